#ifndef dexelGuideCommand_h
#define dexelGuideCommand_h

#include "dexelCommands.h"
#include "dexelMeshInput.h"

namespace dexel::cli
{

/** The result of `dexel guide`, which is still to be written. */
struct GuideOutcome
{
  Mesh        mesh;
  std::string text;

  /** That of the anatomy, if it is an image. */
  std::optional<Grid> grid;
};

/** Writes the report and the preview. With --strict, throws Error if there is a finding. */
GuideOutcome
RunGuide(const Options & options, const Outputs & outputs, const detail::Task & task);

} // namespace dexel::cli

#endif
