// What the sheet draws of a guide beyond its mesh and its report.
#ifndef dexelGuideScene_h
#define dexelGuideScene_h

#include "Check/dexelEnvelope.h"

namespace dexel::detail
{

struct GuideScene
{
  /** What each tool can reach, in this frame. */
  Frame                  frame;
  std::vector<ToolReach> reaches;

  /** The labels that the tools were checked against, with the names that the report gives them. */
  NamedLabels image;
};

} // namespace dexel::detail

#endif
