// Mistakes that an engineer makes. Each is a finding in a plan of version 2, and a note in one of version 1.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"
#include "dexelPhantoms.h"
#include "dexelSurfaces.h"

#include <sstream>

namespace
{
using namespace dexel;
using namespace dexel::test;

GuidePlan
ReadMistake(const std::string & name)
{
  return ReadGuidePlan(DEXEL_PLANS_DIR "/../Mistakes/" + name + ".json");
}

/** Returns the plan in version 2, in which its tools may cut only label 1. */
GuidePlan
InVersion2(GuidePlan plan)
{
  plan.version = 2;
  for (Sleeve & sleeve : plan.sleeves)
  {
    sleeve.cuts = { 1 };
  }
  for (Slot & slot : plan.slots)
  {
    slot.cuts = { 1 };
    slot.depth = 5;
  }
  return plan;
}

/** The phantom's bone and teeth bear the guide, and its nerve canal is not chosen. */
const GuideAnatomy &
Jaw()
{
  static const GuideAnatomy anatomy{ ToMesh(PhantomJaw().Select({ 1, 2 }).Merge()), { { PhantomJaw() } }, { 1, 2 } };
  return anatomy;
}

using JawMistake = testing::TestWithParam<std::pair<std::string, std::string>>;

TEST_P(JawMistake, IsANoteInVersion1AndAFindingInVersion2)
{
  GuidePlan plan = ReadMistake(GetParam().first);
  plan.spacing = 0.2;
  plan.tolerance = 0;
  if (GetParam().first == "mirrored_canal")
  {
    plan.keepOut[0].surface.mesh = ToMesh(PhantomJaw().Select({ 3 }));
    for (Vector & vertex : plan.keepOut[0].surface.mesh.vertices)
    {
      vertex = { -vertex[0], -vertex[1], vertex[2] };
    }
  }
  const GuideReport  first = MakeGuideOn(Jaw(), plan).report;
  const GuideReport  second = MakeGuideOn(Jaw(), InVersion2(plan)).report;
  std::istringstream codes(GetParam().second);
  for (std::string code; codes >> code;)
  {
    EXPECT_PRED2(Says, CodesOf(first.notes), code);
    EXPECT_FALSE(Says(CodesOf(first), code));
    EXPECT_PRED2(Says, CodesOf(second), code);
  }
  EXPECT_PRED2(Says, first.unchecked.at(0), "Version 2 checks more");
}

INSTANTIATE_TEST_SUITE_P(,
                         JawMistake,
                         testing::Values(std::pair("down_a_tooth", "near-protected"),
                                         std::pair("into_a_root", "near-protected"),
                                         std::pair("undeclared_canal", "near-protected"),
                                         std::pair("mirrored_canal", "wrong-space"),
                                         std::pair("rocking", "loose near-keep-out"),
                                         std::pair("thin_bridge", "weak-neck")),
                         [](const auto & test) { return test.param.first; });

TEST(GuideMistakes, BumpsWithinTheScansErrorDoNotHoldAGuideButAKnobDoes)
{
  const auto reportOn = [](double knob, double scanError) {
    // The rod is oval, so that it does not spin. Its bumps are 0.4 mm from trough to crest.
    const Mesh rod = MakeSheet(120, 200, [&](double u, double v) {
      const double x = 50 * v - 25;
      const double rise = 0.2 * std::sin(1.7 * x) * std::sin(9 * Angle(u)) + knob * std::exp(-(x - 5) * (x - 5) / 6);
      return Vector{ x, (9 + rise) * std::cos(Angle(u)), (5 + rise) * std::sin(Angle(u)) };
    });
    GuidePlan  plan{ 0.3, 2, 0.15, { 0, 0, -1 }, BoxFootprint{ { 0, 0, 6 }, { 24, 30, 12 } }, {}, {} };
    plan.version = 2;
    plan.scanError = scanError;
    return MakeGuide(rod, plan).report;
  };
  EXPECT_EQ(reportOn(0, 0).freeMotions, 0);
  EXPECT_EQ(CodesOf(reportOn(0, 0.4)), "unstable");
  EXPECT_EQ(CodesOf(reportOn(2.5, 0.4)), "");
}

/** Returns how far a guide reaches from its thick parts, going by balls at the nodes of a lattice. What lies within 2
 * mm of a tool's walls does not count. */
double
MeasureLongestProng(const Mesh & guide, const GuidePlan & plan)
{
  constexpr double   step = 0.25;
  const double       radius = plan.thickness / 3;
  const MeshDistance toSurface(guide);
  const LineProbe    probe(guide, { 0, 0, 1 });
  const Bounds       bounds = BoundsAround(guide.vertices);
  Mesh               centres;
  for (double x = bounds.lower[0]; x < bounds.upper[0]; x += step)
  {
    for (double y = bounds.lower[1]; y < bounds.upper[1]; y += step)
    {
      const std::vector<double> hits = probe.Cross({ x, y, 0 });
      for (std::size_t i = 0; i + 1 < hits.size(); i += 2)
      {
        for (double z = hits[i] + radius - step / 2; z < hits[i + 1] - radius + step; z += step)
        {
          if (toSurface.Swept({ x, y, z }, {}, radius) > radius - step / 2)
          {
            const auto index = static_cast<std::uint32_t>(centres.vertices.size());
            centres.vertices.insert(centres.vertices.end(), { { x, y, z }, { x + 1e-3, y, z }, { x, y + 1e-3, z } });
            centres.triangles.push_back({ index, index + 1, index + 2 });
          }
        }
      }
    }
  }
  const MeshDistance toCentres(centres);
  const PlannedTool  tool = ToolsOf(plan)[0];
  double             longest = 0;
  for (const Vector & vertex : guide.vertices)
  {
    if (tool.Outside(vertex) > tool.ledge + tool.wall + 2)
    {
      longest = std::max(longest, toCentres(vertex) - radius);
    }
  }
  return longest;
}

TEST(GuideMistakes, ACurveOffTheSurfaceGrowsNoProngInEitherVersion)
{
  GuidePlan plan = ReadMistake("loose_curve");
  plan.spacing = 0.15;
  EXPECT_LT(MeasureLongestProng(MakeGuideOn(Jaw(), plan).mesh, plan), 2.1);

  const Guide laid = MakeGuideOn(Jaw(), InVersion2(plan));
  EXPECT_LT(MeasureLongestProng(laid.mesh, plan), 2.1);
  const MeshDistance          toJaw(Jaw().surface);
  const std::vector<Vector> & points = std::get<CurveFootprint>(laid.report.plan.footprint).points;
  EXPECT_GT(points.size(), 60U);
  for (const Vector & point : points)
  {
    EXPECT_LT(toJaw(point), 1e-6);
  }
}

TEST(GuideMistakes, ABaseThatIsThinAllOverStaysAndIsReported)
{
  const Mesh slab = MakeBox({ -15, -15, -3 }, { 15, 15, 3 });
  for (const auto & [name, volume] :
       { std::pair("shallow_base_no_tool", 230.4), { "narrow_pad", 43.2 }, { "shallow_base", 353.6 } })
  {
    const GuideReport report = MakeGuide(slab, ReadMistake(name)).report;
    EXPECT_NEAR(report.volume, volume, 0.015 * volume) << name;
    EXPECT_PRED2(Says, CodesOf(report), "thin-wall");
  }
}
} // namespace
