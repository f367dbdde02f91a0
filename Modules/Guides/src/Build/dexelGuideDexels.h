#ifndef dexelGuideDexels_h
#define dexelGuideDexels_h

#include "Build/dexelGuideLayout.h"

namespace dexel::detail
{

struct GuideDexels
{
  SolidData solid;

  /** For each tool, whether what is left of it overlaps the base. */
  std::vector<bool> attached;
};

/** The anatomy is in the layout's frame. Throws Error if the footprint holds no base. */
GuideDexels
BuildGuideDexels(const Mesh & anatomy, const GuidePlan & plan, const GuideLayout & layout, const Task & task);

[[noreturn]] void
RefuseFootprint();

} // namespace dexel::detail

#endif
