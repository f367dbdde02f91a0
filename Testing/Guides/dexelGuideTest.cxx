// Block-outs and guides on shapes with closed forms, and on a real mandible.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"
#include "dexelSurfaces.h"

namespace
{
using namespace dexel;
using namespace dexel::test;

const Mesh Block = MakeBox({ -20, -20, -10 }, { 20, 20, 0 });

/** Coarse, to be quick, and with square rims, whose volumes have closed forms. */
GuidePlan
PlanOn(const decltype(GuidePlan::footprint) & footprint, const Vector & insertion = { 0, 0, -1 })
{
  GuidePlan plan{ 0.5, 2, 0.25, insertion, footprint, {}, {} };
  plan.minWall = 0;
  return plan;
}

std::string
RefusalOf(const Mesh & anatomy, const GuidePlan & plan)
{
  try
  {
    MakeGuide(anatomy, plan);
  }
  catch (const Error & error)
  {
    return error.what();
  }
  return "accepted";
}

TEST(BlockOut, OfABallIsADomeOnACylinderInEveryDirection)
{
  const Vector centre{ 3, -2, 7 };
  for (const Vector & direction : { Vector{ 0, 0, -1 }, Vector{ 2, 0, 0 }, Vector{ 1, -2, 3 } })
  {
    const Mesh result = BlockOut(MakeSphere(centre, 5), direction, 0.25);
    EXPECT_EQ(FindFault(result), "");
    EXPECT_NEAR(SignedVolume(result), HalfTurn * 125 * 5 / 3, 2);
    const auto error = [&](const Vector & at) {
      const double depth = Dot(at - centre, Normalized(direction));
      const double radial = Norm(Cross(at - centre, Normalized(direction)));
      return depth < 0 ? Norm(at - centre) - 5 : std::max(radial - 5, depth - 5);
    };
    EXPECT_LT(VertexErrors(result, error).back(), 0.015);
  }
}

TEST(BlockOut, KeepsAThroughHoleAndFillsOneAcross)
{
  const Mesh torus = MakeTorus(5, 2, 24);
  EXPECT_EQ(Inspect(BlockOut(torus, { 0, 0, 1 }, 0.25)).genus, 1);
  EXPECT_EQ(Inspect(BlockOut(torus, { 1, 0, 0 }, 0.25)).genus, 0);
}

TEST(BlockOut, MakesASolidOfAnOpenSheetWhicheverWayItFaces)
{
  const Mesh ramp = MakeSheet(3, 3, [](double u, double v) { return Vector{ 10 * u, 8 * v, 4 * u }; });
  for (const Mesh & sheet : { ramp, Inverted(ramp) })
  {
    const Mesh wedge = BlockOut(sheet, { 0, 0, -1 }, 0.1);
    EXPECT_EQ(FindFault(wedge), "");
    EXPECT_NEAR(SignedVolume(wedge), 160, 0.5);
  }
}

TEST(BlockOut, RefusesWhatHasNoResult)
{
  EXPECT_THROW(BlockOut(Block, { 0, 0, 0 }, 1), Error);
  EXPECT_THROW(BlockOut(Block, { 0, 0, 1 }, 0), Error);
  EXPECT_THROW(BlockOut(Block, { 0, 0, 1 }, 1e-6), Error);
  EXPECT_THROW(BlockOut({}, { 0, 0, 1 }, 1), Error);
  const Mesh flat = MakeSheet(1, 1, [](double u, double v) { return Vector{ 5 * u, 5 * v, 0 }; });
  EXPECT_THROW(BlockOut(flat, { 0, 0, 1 }, 0.5), Error);
}

TEST(Guide, OnAFlatBoneReportsTheClosedForms)
{
  GuidePlan plan = PlanOn(BoxFootprint{ { 0, 0, 0 }, { 16, 10, 10 } });
  plan.spacing = 0.1;
  plan.sleeves = { { { -4, 0, 0 }, { 0, 0, -1 }, 2.2, 1.5, 5 } };
  plan.slots = { { { 4, 0, 0 }, { 0, 0, -1 }, { 1, 0, 0 }, 1, 4, 2.5, 4 } };
  const auto [mesh, report] = MakeGuide(Block, plan);
  ExpectSoundGuide(mesh, Block, plan);

  const double bore = HalfTurn * 1.1 * 1.1;
  const double seat = 160 - bore - 4;
  EXPECT_NEAR(report.smallestClearance, 0.5, 1e-3);
  EXPECT_NEAR(report.seatingArea, seat, 0.03 * seat);
  EXPECT_NEAR(report.volume, 2 * seat + 2.5 * (HalfTurn * 2.6 * 2.6 - bore) + 1.5 * (6 * 9 - 4), 1);
  EXPECT_NEAR(report.thinnestWall.value(), 1.5, 0.02);
  EXPECT_LT(std::hypot(report.thinnestWallAt[0] + 4, report.thinnestWallAt[1]), 2.6);
  EXPECT_EQ(report.pieces, 1);
  EXPECT_TRUE(report.watertight);
  EXPECT_EQ(report.crumbsDropped, 0);
  EXPECT_EQ(CodesOf(report), "unstable");
  EXPECT_EQ(report.insertion, plan.insertion);
  ASSERT_EQ(report.tools.size(), 2U);
  EXPECT_EQ(report.tools[1].name, "slots[0]");
  EXPECT_NEAR(report.tools[0].guidedLength, 4.5, 0.02);
  EXPECT_NEAR(report.tools[1].guidedLength, 3.5, 0.02);
  EXPECT_NEAR(report.tools[0].stopHeight.value()[0], 5, 0.005);
  EXPECT_NEAR(report.tools[0].stopHeight.value()[1], 5, 0.005);
  EXPECT_FALSE(report.tools[0].keepOutDistance);
}

TEST(Guide, ObliqueToolsKeepTheirSize)
{
  GuidePlan plan = PlanOn(SphereFootprint{ { 0, 0, 0 }, 7 }, { 0.3, -0.2, -1 });
  plan.spacing = 0.1;
  plan.sleeves = { { { -3, 0, 0 }, { 0.4, 0.3, -1 }, 2, 1, 4 } };
  plan.slots = { { { 3, 0, 0 }, { -0.2, 0.5, -1 }, { 1, 0, -0.2 }, 0.8, 4, 1, 4 } };
  ExpectSoundGuide(MakeGuide(Block, plan).mesh, Block, plan);
}

TEST(Guide, OverABallLosesItsUndercutAndNoMore)
{
  const Mesh      ball = MakeSphere({ 0, 0, 0 }, 5, 32);
  const GuidePlan plan = PlanOn(SphereFootprint{ { 0, 0, 0 }, 1000 }, { 1, 2, -2 });
  const Guide     guide = MakeGuide(ball, plan);
  const Fit       fit = ExpectSoundGuide(guide.mesh, ball, plan, 15000);

  // Half a shell, and half of the ring that is left of a ball once it is drilled through.
  const double ring = std::pow(7.5 * 7.5 - 5.5 * 5.5, 1.5);
  EXPECT_NEAR(guide.report.volume, 2 * HalfTurn / 3 * (std::pow(7.5, 3) - std::pow(5.5, 3) + ring), 8);
  EXPECT_NEAR(guide.report.seatingArea, fit.seatingArea, 0.05 * fit.seatingArea);
  EXPECT_NEAR(guide.report.smallestClearance, fit.smallestClearance, 0.005);
}

TEST(Guide, ReachesIntoTheCreasesAndThePitBetweenThreeBalls)
{
  const std::array<Vector, 3> centres{ { { 0, 0, 0 }, { 3.1, 0.2, 0.1 }, { 1.4, 2.7, -0.2 } } };
  Mesh                        balls;
  for (const Vector & centre : centres)
  {
    balls = Joined(balls, MakeSphere(centre, 2, 48));
  }
  GuidePlan plan{ 0.3, 1, 0.1, { 0.1, 0, -1 }, BoxFootprint{ { 1.5, 1, 2 }, { 4, 4, 3.5 } }, {}, {} };
  plan.minWall = 0;
  const Mesh guide = MakeGuide(balls, plan).mesh;
  ExpectSoundGuide(guide, balls, plan);
  const auto errors = MeasureFromSeat(guide, MeshDistance(balls), plan, 4000);
  ASSERT_GT(errors.size(), 500U);
  EXPECT_LT(*std::max_element(errors.begin(), errors.end()), 0.02);
}

TEST(Guide, ClearsAnatomyFarAboveTheFootprint)
{
  const Mesh      anatomy = Joined(Block, MakeSphere({ 0, 0, 300 }, 2, 16));
  const GuidePlan plan = PlanOn(BoxFootprint{ { 0, 0, 0 }, { 10, 10, 10 } });
  const Guide     guide = MakeGuide(anatomy, plan);
  ExpectSoundGuide(guide.mesh, anatomy, plan);
  EXPECT_NEAR(guide.report.volume, 2 * (100 - HalfTurn * 2.5 * 2.5), 1.5);
}

TEST(Guide, MayHaveNoClearance)
{
  GuidePlan plan = PlanOn(BoxFootprint{ { 0, 0, 0 }, { 10, 10, 10 }, { { { 1, 1, 0 }, { -1, 1, 0 }, { 0, 0, 1 } } } });
  plan.clearance = 0;
  const Guide guide = MakeGuide(Block, plan);
  EXPECT_NEAR(guide.report.smallestClearance, 0, 1e-3);
  EXPECT_NEAR(guide.report.volume, 200, 1.5);
  EXPECT_NEAR(Inspect(guide.mesh).upper[0], std::sqrt(50), 0.15);
}

TEST(Guide, FollowsAConcaveCurveDrawnEitherWayRound)
{
  CurveFootprint curve{ { { 0, 0, 0 }, { 12, 0, 0 }, { 12, 4, 0 }, { 4, 4, 0 }, { 4, 12, 0 }, { 0, 12, 0 } } };
  for (int way = 0; way < 2; ++way)
  {
    std::rotate(curve.points.begin(), curve.points.begin() + 2, curve.points.end());
    std::reverse(curve.points.begin(), curve.points.end());
    const Guide guide = MakeGuide(Block, PlanOn(curve));
    EXPECT_EQ(FindFault(guide.mesh), "");
    EXPECT_NEAR(guide.report.volume, 2 * 80, 2);
  }
}

TEST(Guide, KeepsItsThicknessDownToACurveOnASteepSide)
{
  const Mesh     ball = MakeSphere({ 0, 0, 0 }, 5, 32);
  CurveFootprint curve;
  for (int i = 0; i < 48; ++i)
  {
    curve.points.push_back({ 4.899 * std::cos(Angle(i / 48.0)), 4.899 * std::sin(Angle(i / 48.0)), 1 });
  }
  const Guide guide = MakeGuide(ball, PlanOn(curve));
  ExpectSoundGuide(guide.mesh, ball, PlanOn(curve));
  const double sector = 2 * HalfTurn / 3 * (std::pow(7.5, 3) - std::pow(5.5, 3)) * (1 - 1.0 / 5);
  EXPECT_NEAR(guide.report.volume, sector, 0.03 * sector);
  EXPECT_NEAR(guide.report.thinnestWall.value(), 2, 0.1);
}

TEST(Guide, DropsCrumbsAndSaysSo)
{
  std::string notes;
  const Mesh  anatomy = Joined(MakeBox({ -20, -20, -10 }, { 0, 20, 0 }), MakeBox({ 7, -0.5, -10 }, { 20, 0.5, 0 }));
  const Guide guide = MakeGuide(anatomy,
                                PlanOn(BoxFootprint{ { -6.7, 0, 1 }, { 26, 30, 4 } }),
                                { 0, {}, [&](const std::string & note) { notes += note; } });
  EXPECT_EQ(guide.report.crumbsDropped, 1);
  EXPECT_EQ(CountPieces(guide.mesh), 1U);
  EXPECT_TRUE(Says(notes, "1 loose crumb")) << notes;
}

TEST(Guide, WarnsOfPiecesAndOfAToolThatMissesTheBase)
{
  GuidePlan plan = PlanOn(BoxFootprint{ { 0, 0, 0 }, { 16, 12, 10 } });
  plan.sleeves = { { { -4, 0, 0 }, { 0, 0, -1 } }, { { 14, 0, 0 }, { 0, 0, -1 }, 1, 0.6, 3 } };
  const GuideReport loose = MakeGuide(Block, plan).report;
  EXPECT_EQ(loose.pieces, 2);
  ASSERT_EQ(CodesOf(loose), "pieces tool-detached unstable");
  EXPECT_TRUE(Says(loose.warnings[0], "2 pieces"));
  EXPECT_TRUE(Says(loose.warnings[1], "\"sleeves[1]\" misses the base"));

  plan.sleeves.clear();
  plan.slots = { { { 0, 0, -6 }, { 0.2, 0, -1 }, { 1, 0, 0 }, 1, 20, 1, 2 } };
  const GuideReport cut = MakeGuide(Block, plan).report;
  EXPECT_EQ(cut.pieces, 2);
  ASSERT_EQ(CodesOf(cut), "entry-off-surface pieces slot-direction tool-detached tool-hits-anatomy unstable");
  EXPECT_TRUE(Says(cut.warnings[3], "\"slots[0]\" misses the base"));
  EXPECT_TRUE(Says(cut.warnings[4], "11 degrees"));
}

TEST(Guide, NamesTheFieldThatLeavesNoGuide)
{
  // Far away, inside the bone, behind it, and hovering over it.
  for (const double height : { 500.0, -5.0, -11.0, 3.0 })
  {
    EXPECT_TRUE(Says(RefusalOf(Block, PlanOn(SphereFootprint{ { 0, 0, height }, 2 })), "\"footprint\" misses"))
      << height;
  }
  EXPECT_TRUE(Says(RefusalOf(Block, PlanOn(CurveFootprint{ { { 0, 0, 0 }, { 5, 0, 0 }, { 0, 0, 5 } } })), "footprint"));

  GuidePlan plan = PlanOn(SphereFootprint{ { 0, 0, 0 }, 5 });
  plan.sleeves = { { { 0, 0, 0 }, { 0, 0, -1 }, 0.3 } };
  EXPECT_TRUE(Says(RefusalOf(Block, plan), "sleeves[0].bore"));
  plan.spacing = 1e-6;
  EXPECT_TRUE(Says(RefusalOf(Block, plan), "\"spacing\" is too fine"));
}

TEST(Guide, OnLabelsIsThatOnTheirWholeSurfaceWithAnyThreads)
{
  Grid grid{
    { { -7, 5, 0 }, { 90, 20, 12 } }, { 1, 1, 1.5 }, { 0, 0, 0 }, { { { 0, 1, 0 }, { -1, 0, 0 }, { 0, 0, 1 } } }
  };
  std::vector<std::uint8_t> pixels(CountVoxels(grid.box));
  for (std::size_t i = 0; i < pixels.size(); ++i)
  {
    const auto x = static_cast<double>(i % 90);
    const auto z = static_cast<int>(i / 1800);
    pixels[i] = z < 6 + 2 * std::sin(x / 3) ? 1 + (z > 4) : 0;
  }
  const Labels labels = Labels::FromPixels({ pixels.data() }, grid);
  GuidePlan    plan = PlanOn(SphereFootprint{ ToPoint(grid, { 38, 15, 6 }), 6 }, { 0.1, 0.2, -1 });
  EXPECT_EQ(MakeGuide(labels, plan, { 1, {}, {} }).mesh.vertices, MakeGuide(labels, plan, { 2, {}, {} }).mesh.vertices);
  plan.tolerance = 0;
  EXPECT_NEAR(MakeGuide(labels, plan).report.volume, MakeGuide(ToMesh(labels.Merge()), plan).report.volume, 0.01);
  EXPECT_THROW(MakeGuide(labels, PlanOn(SphereFootprint{ { 900, 0, 0 }, 6 })), Error);
}

class GuideOnMandible : public testing::Test
{
protected:
  void
  SetUp() override
  {
    if (m_Mandible.triangles.empty())
    {
      GTEST_SKIP() << "set DEXEL_DATA_DIR to run the tests on real scans";
    }
  }

  void
  ExpectSeats(const Mesh & anatomy) const
  {
    const auto [mesh, report] = MakeGuide(anatomy, m_Plan);
    const Fit fit = ExpectGuideSeats(mesh, anatomy, m_Plan);
    EXPECT_NEAR(report.smallestClearance, fit.smallestClearance, 0.005);
    EXPECT_NEAR(report.seatingArea, fit.seatingArea, 0.06 * fit.seatingArea);
    EXPECT_EQ(CodesOf(report), "");
  }

  Mesh      m_Mandible = ReadDataStl("mandible_closed.stl");
  GuidePlan m_Plan = ReadGuidePlan(DEXEL_PLANS_DIR "/mandible.json");
};

TEST_F(GuideOnMandible, SeatsOnTheClosedMesh)
{
  ExpectSeats(m_Mandible);
}

TEST_F(GuideOnMandible, SeatsObliquelyOnAnOpenArch)
{
  Mesh       arch = m_Mandible;
  const auto low = [&](const Triangle & t) { return arch.vertices[t[0]][2] < 44 || arch.vertices[t[0]][1] > 78; };
  arch.triangles.erase(std::remove_if(arch.triangles.begin(), arch.triangles.end(), low), arch.triangles.end());
  ASSERT_GT(Inspect(arch).openEdges, 100);
  m_Plan.insertion = { 0.2, 0.3, -1 };
  ExpectSeats(arch);
}
} // namespace
