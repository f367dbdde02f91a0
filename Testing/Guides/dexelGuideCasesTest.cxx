// Plans that once gave an unusable guide with a clean report, and the manual's worked parts.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"
#include "dexelPhantoms.h"
#include "dexelSurfaces.h"

namespace
{
using namespace dexel;
using namespace dexel::test;

const Mesh &
Phantom()
{
  static const Mesh mesh = ToMesh(PhantomJaw().Merge());
  return mesh;
}

GuidePlan
Case(const std::string & name)
{
  return ReadGuidePlan(DEXEL_PLANS_DIR "/../Cases/" + name + ".json");
}

std::string
CodesOfDraft(const Mesh & anatomy, const GuidePlan & plan)
{
  return CodesOf(GuideDrafter(anatomy).Draft(plan, 0.4).report);
}

/** The thin area within 5 mm of one point. */
double
MostThinInOnePlace(const Mesh & guide, double least)
{
  const auto [points, area] = FindThinPoints(guide, least, 40000);
  double most = 0;
  for (const Vector & point : points)
  {
    const auto count =
      std::count_if(points.begin(), points.end(), [&](const Vector & other) { return Norm(other - point) < 5; });
    most = std::max(most, area * static_cast<double>(count) / static_cast<double>(points.size()));
  }
  return most;
}

#define READ_OR_SKIP(mesh, file)                                                                                       \
  const Mesh mesh = ReadDataStl(file);                                                                                 \
  if ((mesh).triangles.empty())                                                                                        \
  {                                                                                                                    \
    GTEST_SKIP() << "set DEXEL_DATA_DIR to run the tests on real scans";                                               \
  }

TEST(GuideCases, APedicleGuideGrowsNoNeedle)
{
  READ_OR_SKIP(vertebra, "vertebra_L3.stl")
  const GuidePlan plan = Case("pedicle");
  const Mesh      guide = MakeGuide(vertebra, plan).mesh;
  ExpectSoundGuide(guide, vertebra, plan);
  EXPECT_TRUE(std::all_of(guide.vertices.begin(), guide.vertices.end(), [](const Vector & at) { return at[1] < -40; }));
  EXPECT_LT(MostThinInOnePlace(guide, 0.85), ThinSpecks);
}

TEST(GuideCases, RimsAreRoundedAsWellAtAPitchJustUnderATenth)
{
  READ_OR_SKIP(vertebra, "vertebra_L3.stl")
  EXPECT_LT(FindThinPoints(MakeGuide(vertebra, Case("odd_pitch")).mesh, 0.905, 20000).second, ThinSpecks);
}

TEST(GuideCases, AMandibleGuideIsSoundAndSmall)
{
  READ_OR_SKIP(mandible, "mandible_closed.stl")
  const GuidePlan plan = Case("mandible");
  const Guide     guide = MakeGuide(mandible, plan);
  ExpectGuideSeats(guide.mesh, mandible, plan);
  EXPECT_LT(MostThinInOnePlace(guide.mesh, 0.9), ThinSpecks);
  EXPECT_LT(84 + 50 * guide.mesh.triangles.size(), 5000000U);
  EXPECT_EQ(CodesOf(guide.report) + CodesOf(guide.report.notes), "");
  EXPECT_EQ(CodesOfDraft(mandible, Case("crossing")), "tools-cross");
}

TEST(GuideCases, APelvisGuideHasItsStopsAndNoTunnel)
{
  READ_OR_SKIP(pelvis, "pelvis.stl")
  const GuidePlan plan = Case("pelvis");
  const Mesh      guide = MakeGuide(pelvis, plan).mesh;
  ExpectToolsOpenAndTrue(guide, plan, true);
  const LineProbe probe(guide, plan.insertion);
  const auto      tools = ToolsOf(plan);
  for (std::size_t slot = plan.sleeves.size(); slot < tools.size(); ++slot)
  {
    for (int i = 0; i < 100; ++i)
    {
      const Vector start = tools[slot].Around(i, 1.5);
      const auto   isCut = [&](const PlannedTool & tool) { return tool.Outside(start) < 1; };
      EXPECT_TRUE(probe.Cross(start).size() <= 2 || std::any_of(tools.begin(), tools.end(), isCut)) << slot << ' ' << i;
    }
  }
}

TEST(GuideCases, NoSpikeStandsInTheCornerOfASlot)
{
  READ_OR_SKIP(pelvis, "pelvis.stl")
  ExpectToolsOpenAndTrue(MakeGuide(pelvis, Case("spike")).mesh, Case("spike"));
}

TEST(GuideCases, AStopBetweenCrownsIsNotBuried)
{
  GuidePlan   plan = Case("buried_stop");
  const Guide guide = MakeGuide(Phantom(), plan);
  ExpectToolsOpenAndTrue(guide.mesh, plan, true);
  EXPECT_NEAR(guide.report.tools[0].stopHeight.value()[0], 6, 0.005);
  EXPECT_NEAR(guide.report.tools[0].stopHeight.value()[1], 6, 0.005);

  // The crowns lie 4.33 mm from the axis, which just leaves the clearance round this wall. They cut into a wider one.
  EXPECT_EQ(CodesOf(guide.report), "");
  plan.sleeves[0].bore = 7;
  EXPECT_PRED2(Says, CodesOf(MakeGuide(Phantom(), plan).report), "tool-breached");
}

TEST(GuideCases, AnAnchorPinBoresOnlyTheNearSide)
{
  const GuidePlan           plan = Case("anchor_pin");
  const std::vector<double> hits =
    LineProbe(MakeGuide(Phantom(), plan).mesh, { -1, 0, 0 }).Cross(plan.sleeves[0].entry);
  // The tongue's side of this arm, and both sides of the other.
  ASSERT_EQ(hits.size(), 6U);
  EXPECT_GT(hits[0], 5);
}

TEST(GuideCases, ATightGapIsKept)
{
  const GuidePlan plan = Case("tight");
  const Guide     guide = MakeGuide(Phantom(), plan);
  ExpectClear(guide.mesh, Phantom(), MeshDistance(Phantom()), plan, 20000);
  EXPECT_GE(guide.report.smallestClearance, 0.03);
}

TEST(GuideCases, MisplacedDrillsAreFound)
{
  EXPECT_TRUE(Says(CodesOfDraft(Phantom(), Case("through_crown")), "tool-hits-anatomy"));
  EXPECT_EQ(CodesOfDraft(Phantom(), Case("reversed")), "tool-reversed");
  GuidePlan plan = Case("floating");
  EXPECT_EQ(CodesOfDraft(Phantom(), plan), "entry-off-surface");
  plan.sleeves[0].snap = true;
  const GuideReport report = MakeGuide(Phantom(), plan).report;
  EXPECT_EQ(CodesOf(report), "");
  EXPECT_LT(MeshDistance(Phantom())(report.tools[0].entry), 1e-6);
}

TEST(GuideCases, TheManualsPartsAreSoundAndHaveNoFinding)
{
  for (const std::string name : { "implant", "resection", "pedicle" })
  {
    SCOPED_TRACE(name);
    const Labels & labels = name == "pedicle" ? PhantomVertebra() : PhantomJaw();
    const Guide guide = MakeGuide(labels, ReadGuidePlan(DEXEL_PLANS_DIR "/../../../docs/examples/" + name + ".json"));
    EXPECT_EQ(CodesOf(guide.report) + CodesOf(guide.report.notes), "");
    ExpectSoundGuide(guide.mesh, ToAnatomy(labels, guide.report.plan), guide.report.plan);
  }
}

TEST(GuideCases, AGuideOnARodSlidesAndSpins)
{
  const Mesh        rod = MakeSheet(64, 1, [](double u, double v) {
    return Vector{ 80 * v - 40, 7 * std::cos(Angle(u)), 7 * std::sin(Angle(u)) };
  });
  const GuideReport report = MakeGuide(rod, Case("rod")).report;
  EXPECT_EQ(CodesOf(report), "unstable");
  EXPECT_EQ(report.freeMotions, 2);
}
} // namespace
