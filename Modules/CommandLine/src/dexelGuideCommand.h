// dexel guide: makes a surgical guide, and writes it with its report and its preview.
#ifndef dexelGuideCommand_h
#define dexelGuideCommand_h

#include "Support/dexelTask.h"
#include "dexelCommands.h"

namespace dexel::cli
{

/** Writes a guide to the command's output, and returns the summary of that. It is given the grid of the anatomy if that
 * is an image, for an output that is one too. */
using GuideWriter = std::function<Summary(const Mesh &, const std::optional<Grid> &, const Context &)>;

/** Makes and writes the guide, its report and its preview. Findings go to the outputs' `finding`, and notes to the
 * task. With --strict and a finding, it writes only the report and the preview, and throws FileError. */
Summary
RunGuide(const Options & options, const Outputs & outputs, const GuideWriter & write, const detail::Task & task);

} // namespace dexel::cli

#endif
