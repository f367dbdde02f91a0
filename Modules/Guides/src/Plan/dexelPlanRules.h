#ifndef dexelPlanRules_h
#define dexelPlanRules_h

#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** Of each list in a plan, but for a curve's points. */
constexpr std::size_t MaximumItems = 100;
constexpr std::size_t MaximumCurvePoints = 20000;

/** As in "sleeves[0]". */
std::string
ItemName(const std::string & key, std::size_t index);

std::vector<GuidePad>
ListPads(const GuidePlan & plan);

std::string
PadName(const GuidePlan & plan, std::size_t index);

/** Calls visit(mesh, key) for the user's parts and the keep-outs. */
template <typename TPlan, typename TVisit>
void
ForEachMesh(TPlan & plan, const TVisit & visit)
{
  for (std::size_t i = 0; i < plan.add.size(); ++i)
  {
    visit(plan.add[i], ItemName("add", i));
  }
  for (std::size_t i = 0; i < plan.cut.size(); ++i)
  {
    visit(plan.cut[i], ItemName("cut", i));
  }
  for (std::size_t i = 0; i < plan.keepOut.size(); ++i)
  {
    visit(plan.keepOut[i].surface, ItemName("keep_out", i) + (plan.keepOut[i].label ? ".label" : ".mesh"));
  }
}

/** Millimetres, and their key in the plan. */
using NamedSize = std::pair<double, std::string>;

/** Of the base and the tools, but for those that the plan's own minimum wall removes. */
double
FindThinnestWall(const GuidePlan & plan);

/** The thinnest wall or narrowest bore or slot. Under two pitches, it could fall between the rays. */
NamedSize
FindFinestSize(const GuidePlan & plan);

} // namespace dexel::detail

#endif
