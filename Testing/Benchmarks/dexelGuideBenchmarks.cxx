// Times a guide over a box of 40 x 30 x 20 mm at 0.1 mm, from mesh to mesh with all its checks.
// `Utilities/run bench release` compares the time of a guide with that of a release.
#include "../Support/dexelMeshShapes.h"
#include "dexelGuide.h"
#include "dexelMeasure.h"

namespace
{
using namespace dexel;

const BoxFootprint Footprint{ { 92, 45, 50 }, { 40, 30, 20 } };
constexpr double   Spacing = 0.1;

const Context TwoThreads{ 2, {}, {} };

/** Returns a plan with one sleeve and one slot. */
GuidePlan
PlanAlong(const Vector & insertion)
{
  GuidePlan plan{ 0.3, 3, Spacing, insertion, Footprint, {}, {} };
  plan.version = 2;
  plan.sleeves = { { { 85, 38, 55.8 }, { 0.1, 0.15, -1 } } };
  plan.slots = { { { 101, 40, 55 }, { 0, 0, -1 }, { 1, 0.4, 0 } } };
  plan.sleeves[0].depth = 20;
  plan.slots[0].depth = 20;
  return plan;
}

std::function<void()>
PrepareGuide(const Vector & insertion)
{
  return [plan = PlanAlong(insertion), bone = test::ReadDataStl("mandible_closed.stl")] {
    MakeGuide(bone, plan, TwoThreads);
  };
}

/** Each run moves the sleeve. */
std::function<void()>
PrepareDraft()
{
  const auto drafter = std::make_shared<GuideDrafter>(test::ReadDataStl("mandible_closed.stl"));
  GuidePlan  plan = PlanAlong({ 0, 0, -1 });
  drafter->Draft(plan, 0.25, TwoThreads);
  return [drafter, plan]() mutable {
    plan.sleeves[0].entry[0] += 0.3;
    drafter->Draft(plan, 0.25, TwoThreads);
  };
}

/** Returns the bytes that a splint over all the lower teeth takes as a binary STL file. */
double
WeighFullArch()
{
  const GuidePlan plan{ 0.3, 3, Spacing, { 0, 0, -1 }, BoxFootprint{ { 92, 55, 58 }, { 80, 60, 14 } }, {}, {} };
  return 84 + 50.0 * static_cast<double>(
                       MakeGuide(test::ReadDataStl("mandible_closed.stl"), plan, TwoThreads).mesh.triangles.size());
}

const bool Registered = [] {
  measure::Add("Guide/straight", 5, [] { return PrepareGuide({ 0, 0, -1 }); });
  measure::Add("Guide/oblique", 5, [] { return PrepareGuide({ 0.2, 0.3, -1 }); });
  measure::Add("Guide/draft", 5, PrepareDraft);
  static double archBytes = std::numeric_limits<double>::quiet_NaN();
  measure::Add("Guide/arch", 1, [] { return [] { archBytes = WeighFullArch(); }; });
  measure::AddSummary([] {
    for (const std::string name : { "Guide/straight", "Guide/oblique", "Guide/draft" })
    {
      measure::Target(name + ", GB", measure::Bytes(name) / 1e9, "<=", 1);
    }
    measure::Target("Guide/arch, MB as STL", archBytes / 1e6, "<=", 10);
  });
  return true;
}();
} // namespace
