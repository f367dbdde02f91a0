// The limits of a guide's plan, the names by which messages call its parts, and the sizes that follow from it.
#ifndef dexelPlanRules_h
#define dexelPlanRules_h

#include "dexelGuidePlan.h"

namespace dexel::detail
{

constexpr int NewestPlanVersion = 2;

/** The most items in each list of a plan. Only the points of a curve may be more. */
constexpr std::size_t MaximumItems = 100;
constexpr std::size_t MaximumCurvePoints = 20000;

/** What an error says after the name of a key that version 1 lacks. */
constexpr const char * NeedsVersion2 = R"(needs a plan of version 2; add "version": 2)";

/** Returns the name of a list's item in messages, as in "sleeves[0]". */
std::string
ItemName(const std::string & key, std::size_t index);

/** Returns the name of a sleeve or slot in the report: its own, or else its place in the list `key`. */
template <typename TTool>
std::string
ToolName(const TTool & tool, const std::string & key, std::size_t index)
{
  return tool.name.empty() ? ItemName(key, index) : tool.name;
}

/** Returns the footprint's first pad and the others as one list. */
std::vector<GuidePad>
ListPads(const GuidePlan & plan);

/** Returns the name in messages of the pad that has this place in ListPads. */
std::string
PadName(const GuidePlan & plan, std::size_t index);

/** Calls visit(mesh, key) for the user's parts, the keep-outs and the protected meshes. A keep-out that is a label is
 * among them, since it gets that label's surface. A protected label is not. */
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
  for (std::size_t i = 0; i < plan.protect.size(); ++i)
  {
    if (!plan.protect[i].label)
    {
      visit(plan.protect[i].surface, ItemName("protect", i) + ".mesh");
    }
  }
}

/** Returns what ToJson does, but calls a mesh or an image that has no file "(in memory)", and so never throws. */
std::string
DescribePlan(const GuidePlan & plan);

/** A size in millimetres, and its key in the plan. */
using NamedSize = std::pair<double, std::string>;

/** Returns the thinnest wall of the base and the tools. Walls that the plan's own minimum removes do not count. */
double
FindThinnestWall(const GuidePlan & plan);

/** Returns the thinnest wall, or the narrowest bore or slot. Under two pitches, it could fall between the rays. */
NamedSize
FindFinestSize(const GuidePlan & plan);

} // namespace dexel::detail

#endif
