// Each rule of the part, on shapes whose right result is known.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"
#include "dexelSurfaces.h"

namespace
{
using namespace dexel;
using namespace dexel::test;

const Mesh   Block = MakeBox({ -30, -20, -10 }, { 30, 20, 0 });
const Vector Down{ 0, 0, -1 };

GuidePlan
PlanOn(const GuidePad & pad)
{
  return { 0.5, 2, 0.2, Down, pad, {}, {} };
}

const GuidePlan Flat = PlanOn(BoxFootprint{ { 0, 0, 0 }, { 16, 12, 10 } });

/** Where a line from `point` along `way` crosses the mesh, against what is expected. */
void
ExpectCrossings(const Mesh & mesh, const Vector & point, const Vector & way, const std::vector<double> & expected)
{
  const std::vector<double> found = LineProbe(mesh, way).Cross(point + Vector{ 1e-5, 2e-5, 3e-5 });
  ASSERT_EQ(found.size(), expected.size()) << testing::PrintToString(point) << testing::PrintToString(found);
  for (std::size_t i = 0; i < found.size(); ++i)
  {
    EXPECT_NEAR(found[i], expected[i], 0.04) << testing::PrintToString(point);
  }
}

TEST(GuidePart, RimsAreRoundedToTheMinimumWall)
{
  GuidePlan plan = PlanOn(BoxFootprint{ { 0, 0, 0 }, { 10, 8, 10 } });
  plan.spacing = 0.1;
  plan.minWall = 1.6;
  const Guide guide = MakeGuide(Block, plan);
  // Steiner's formula for the box of 10 x 8 x 2 mm, opened by a ball. Sampling may round off a pitch more.
  const auto opened = [](double r) {
    const Vector core{ 10 - 2 * r, 8 - 2 * r, 2 - 2 * r };
    return core[0] * core[1] * core[2] + 2 * r * Dot(core, { core[1], core[2], core[0] }) +
           HalfTurn * r * r * (Dot(core, { 1, 1, 1 }) + 4 * r / 3);
  };
  EXPECT_LT(guide.report.volume, opened(0.8));
  EXPECT_GT(guide.report.volume, opened(0.9));
  EXPECT_EQ(guide.report.thinArea, 0);
}

TEST(GuidePart, AFeatherEdgeIsGoneOrElseMeasured)
{
  const Mesh ball = MakeSphere({ 0, 0, 0 }, 5, 32);
  GuidePlan  plan = PlanOn(SphereFootprint{ { 0, 0, 0 }, 100 });
  plan.spacing = 0.1;
  const Guide rounded = MakeGuide(ball, plan);
  EXPECT_EQ(FindThinPoints(rounded.mesh, 0.9, 10000).second, 0);
  EXPECT_EQ(CodesOf(rounded.report), "unstable");

  // The user's own parts are not rounded: here a fin 0.4 mm thick, with 2 x 4 x 3 mm2 in the air.
  plan = Flat;
  plan.spacing = 0.1;
  plan.add = { { MakeBox({ 1, -2, 1 }, { 1.4, 2, 5.5 }) } };
  const GuideReport report = MakeGuide(Block, plan).report;
  EXPECT_NEAR(report.thinArea, 24, 1.5);
  EXPECT_NEAR(report.thinnestWall.value(), 0.4, 0.02);
  EXPECT_EQ(report.findings.back().code, "thin-wall");
  EXPECT_NEAR(report.findings.back().at.value()[0], 1.2, 0.25);
}

TEST(GuidePart, AWallOfJustTheMinimumSurvives)
{
  GuidePlan plan = Flat;
  plan.spacing = 0.1;
  plan.thickness = 1;
  plan.sleeves = { { { 0, 0, 0 }, { 0.2, 0.1, -1 }, 2.2, 1, 6 } };
  const Guide guide = MakeGuide(Block, plan);
  ExpectSoundGuide(guide.mesh, Block, plan);
  EXPECT_EQ(CodesOf(guide.report), "unstable");
}

TEST(GuidePart, AWallUnderTheMinimumAndALoweredStopAreBreaches)
{
  GuidePlan plan = Flat;
  plan.minWall = 1;
  plan.sleeves = { { { 0, 0, 0 }, Down, 2.2, 0.6, 8 } };
  const Guide open = MakeGuide(Block, plan);
  EXPECT_EQ(CodesOf(open.report), "tool-breached unstable");
  EXPECT_LT(Inspect(open.mesh).upper[2], 3);

  plan.sleeves[0].wall = 2;
  plan.cut = { { MakeBox({ -5, -5, 7 }, { 5, 5, 9 }) } };
  const GuideReport lowered = MakeGuide(Block, plan).report;
  EXPECT_EQ(CodesOf(lowered), "tool-breached unstable");
  EXPECT_NEAR(lowered.tools[0].stopHeight.value()[1], 7, GuideTolerance);
}

TEST(GuidePart, ADrillThatClipsAnOverhangHitsTheAnatomy)
{
  GuidePlan plan = Flat;
  plan.sleeves = { { { 0, 0, 0 }, Down, 5, 2, 10 } };
  const auto codesWithLipFrom = [&](double x) {
    return CodesOf(GuideDrafter(Joined(Block, MakeBox({ x, -3, 2 }, { 9, 3, 3 }))).Draft(plan).report);
  };
  EXPECT_EQ(codesWithLipFrom(2.2), "tool-hits-anatomy");
  EXPECT_EQ(codesWithLipFrom(2.6), "");
}

TEST(GuidePart, DoesNotReachIntoACrackOrASmallHoleOfAScan)
{
  const Mesh cracked = Joined(MakeSheet(20,
                                        30,
                                        [](double u, double v) {
                                          return Vector{ 20 * u - 22, 30 * v - 15, 0 };
                                        }),
                              MakeSheet(20, 23, [](double u, double v) {
                                return Vector{ 20 * u + 2, 30 * v - 15, 0 };
                              }));
  const Mesh holed = MakeSheet(24, 2, [](double u, double v) {
    return (2.5 + 20 * v) * Vector{ std::cos(Angle(u)), std::sin(Angle(u)), 0 };
  });
  for (const Mesh & scan : { cracked, holed })
  {
    EXPECT_GT(Inspect(MakeGuide(scan, Flat).mesh).lower[2], Flat.clearance - 0.1);
  }
}

TEST(GuidePart, ACurveHoldsItsPatchAndItsSocketButNotWhatLiesBehind)
{
  // A ring of four bars round a socket, and another bone 4 mm behind it, over which the curve hangs.
  Mesh bones = Joined(MakeBox({ -30, -20, -20 }, { 30, 20, -8 }), MakeBox({ -9, -9, -4 }, { 9, 9, -3 }));
  for (const double side : { -9, 4 })
  {
    bones = Joined(Joined(bones, MakeBox({ side, -9, -3 }, { side + 5, 9, 0 })),
                   MakeBox({ -9, side, -3 }, { 9, side + 5, 0 }));
  }
  const Mesh guide =
    MakeGuide(bones, PlanOn(CurveFootprint{ { { -8, -8, 0 }, { 22, -8, 0 }, { 22, 8, 0 }, { -8, 8, 0 } } })).mesh;
  ExpectCrossings(guide, { 6.5, 0, 0 }, Down, { -2.5, -0.5 });
  ExpectCrossings(guide, { 0, 0, 0 }, Down, { 0.5, 2.5 });
  ExpectCrossings(guide, { 16, 0, 0 }, Down, {});
  EXPECT_GT(Inspect(guide).lower[2], -3);
}

TEST(GuidePart, ABridgeJoinsPadsAndRisesOverTheBone)
{
  const Mesh bone = Joined(Block, MakeSphere({ 0, 0, 0 }, 5, 24));
  GuidePlan  plan = PlanOn(SphereFootprint{ { -16, 0, 0 }, 5 });
  plan.morePads = { BoxFootprint{ { 16, 0, 0 }, { 8, 8, 8 } } };
  EXPECT_EQ(MakeGuide(bone, plan).report.pieces, 2);

  plan.bridges = { { { { -16, 0, 0 }, { 16, 0, 0 } }, 4 } };
  const Mesh guide = MakeGuide(bone, plan).mesh;
  ExpectSoundGuide(guide, bone, plan);
  const std::vector<double> top = LineProbe(guide, Down).Cross({ 0.01, 0.02, 0 });
  ASSERT_EQ(top.size(), 2U);
  EXPECT_NEAR(top[1] - top[0], 4, 0.1);
  EXPECT_NEAR(top[1], -5.8, 0.2);

  GuidePlan overNerve = plan;
  overNerve.keepOut = { { { MakeSphere({ 0, 0, 7 }, 2, 16) }, 1 } };
  EXPECT_EQ(MakeGuide(bone, overNerve).report.pieces, 1);

  GuidePlan uneven = PlanOn(SphereFootprint{ { -16, 0, 0 }, 11 });
  uneven.morePads = { SphereFootprint{ { 16, 0, 0 }, 2.5 } };
  EXPECT_EQ(MakeGuide(Block, uneven).report.pieces, 2) << "a small pad is no crumb";

  plan.morePads.emplace_back(SphereFootprint{ { 0, 0, 90 }, 3 });
  EXPECT_THROW(MakeGuide(bone, plan), Error);
}

TEST(GuidePart, BoresAndWindowsSpareTheFarSideUnlessGivenDepth)
{
  const Mesh ridge = MakeBox({ -3, -20, -20 }, { 3, 20, 0 });
  GuidePlan  plan = PlanOn(BoxFootprint{ { 0, 0, -3 }, { 20, 26, 16 } });
  plan.sleeves = { { { 3, -8, -6 }, { -1, 0, 0 } }, { { 3, 0, -6 }, { -1, 0, 0 } } };
  plan.sleeves[1].depth = 12;
  plan.windows = { { { -3, 8, -6 }, 4, Vector{ 1, 0, 0 } }, { { 0, 8, 7 }, 3 } };
  const Mesh guide = MakeGuide(ridge, plan).mesh;
  ExpectCrossings(guide, { 0, -8, -6 }, { 1, 0, 0 }, { -5.5, -3.5 });
  ExpectCrossings(guide, { 0, 0, -6 }, { 1, 0, 0 }, {});
  ExpectCrossings(guide, { 0, 8, -6 }, { 1, 0, 0 }, { 3.5, 5.5 });
  ExpectCrossings(guide, { 0, 0, 1.5 }, { 0, 1, 0 }, { -13, 6.5, 9.5, 13 });
}

TEST(GuidePart, AMetalSleeveHasItsShoulderAndEveryBoreItsFit)
{
  GuidePlan plan = Flat;
  plan.spacing = 0.1;
  plan.fit = 0.2;
  plan.sleeves = { { { -4, 0, 0 }, Down, 2, 1.5, 7 } };
  plan.sleeves[0].seat = { 4, 3 };
  plan.slots = { { { 4, 0, 0 }, Down, { 1, 0, 0 }, 1, 5, 1.5, 7 } };
  const Guide guide = MakeGuide(Block, plan);
  ExpectSoundGuide(guide.mesh, Block, plan);
  ExpectCrossings(guide.mesh, { 0, 0, 5.5 }, { 1, 0, 0 }, { -7.6, -6.1, -1.9, -0.4, 1.9, 3.4, 4.6, 6.1 });
  for (const double radius : { 1.13, 1.6, 2.07 })
  {
    EXPECT_NEAR(LineProbe(guide.mesh, Down).Cross({ -4 + 0.6 * radius, 0.8 * radius, 0 }).at(0), -4, GuideTolerance);
  }
  EXPECT_NEAR(guide.report.tools[0].guidedLength, 6.25, 0.1);
}

TEST(GuidePart, AStopIsSunkIntoAThickBaseAndWallsRunDownASlope)
{
  GuidePlan plan = Flat;
  plan.spacing = 0.1;
  plan.thickness = 4;
  plan.sleeves = { { { 0, 0, 0 }, Down, 2, 2, 3 } };
  ExpectSoundGuide(MakeGuide(Block, plan).mesh, Block, plan);

  const Mesh roof = MakeSheet(2, 1, [](double u, double v) {
    return Vector{ 40 * u - 20, 20 * v - 10, -std::abs(30 * u - 15) };
  });
  plan = PlanOn(BoxFootprint{ { 0, 0, 0 }, { 30, 12, 40 } });
  plan.slots = { { { 0, 0, 0 }, Down, { 0, 1, 0 }, 1, 16, 2, 5 } };
  ExpectCrossings(MakeGuide(roof, plan).mesh, { 9, 1.5, 0 }, Down, { -5, 9 * 0.75 - 0.5 * 1.25 });
}

TEST(GuidePart, UsersPartsAreAddedClearOfTheBoneAndCutCrisp)
{
  GuidePlan plan = Flat;
  plan.add = { { MakeBox({ 5, -2, -3 }, { 12, 2, 6 }) } };
  plan.cut = { { MakeBox({ -4, -2, 2 }, { -1, 2, 9 }) } };
  const Mesh guide = MakeGuide(Block, plan).mesh;
  ExpectSoundGuide(guide, Block, plan);
  ExpectCrossings(guide, { 11, 0, 0 }, Down, { -6, -0.5 });
  ExpectCrossings(guide, { -2, 0, 0 }, Down, { -2, -0.5 });
  plan.cut = { { {}, "unread.stl" } };
  EXPECT_THROW(MakeGuide(Block, plan), Error);
}

TEST(GuidePart, AKeepOutBearsNothingAndIsMeasuredFromTheDrillsFlatEnd)
{
  const Mesh tooth = MakeSphere({ 8, 0, 1 }, 2, 24);
  GuidePlan  plan = Flat;
  plan.sleeves = { { { -3, 0, 0 }, Down } };
  plan.sleeves[0].depth = 5;
  plan.keepOut = { { { tooth }, 1.5 }, { { MakeBox({ -20, -1, -9 }, { 20, 1, -7.5 }) } } };
  const Guide        guide = MakeGuide(Block, plan);
  const MeshDistance toTooth(tooth);
  EXPECT_NEAR(VertexErrors(guide.mesh, toTooth).front(), 1.52, 0.02);
  EXPECT_NEAR(guide.report.tools[0].keepOutDistance.value(), 2.5, 1e-3);
  EXPECT_EQ(CodesOf(guide.report), "unstable");

  plan.sleeves[0].depth = 6;
  const GuideFinding finding = MakeGuide(Block, plan).report.findings.at(0);
  EXPECT_EQ(finding.code + ' ' + finding.tool, "near-keep-out sleeves[0]");
  EXPECT_NEAR(finding.at.value()[2], -7.5, 1e-3);
}

TEST(GuidePart, ALabelThatIsKeptOutIsNoPartOfTheAnatomy)
{
  Mesh bones = Joined(MakeBox({ -12, -8, -5 }, { 12, 8, 0 }), MakeBox({ 4, -2, 0 }, { 8, 2, 4 }));
  bones.labels.assign(12, 1);
  bones.labels.resize(24, 7);
  const Labels labels = ToLabels(bones, 0.5);
  GuidePlan    plan = Flat;
  plan.keepOut = { { {}, 1, 7 } };
  const Mesh guide = MakeGuide(labels, plan).mesh;
  ExpectCrossings(guide, { 6, 2.6, 0 }, Down, {});
  EXPECT_LT(Inspect(guide).upper[2], 3);

  EXPECT_THROW(MakeGuide(Block, plan), Error);
  plan.keepOut[0].label = 3;
  EXPECT_THROW(MakeGuide(labels, plan), Error);
}

TEST(GuidePart, AnEntrySnapsToWhereItsAxisEntersTheBone)
{
  for (const double height : { 4.0, -1.0, -9.0 })
  {
    GuidePlan plan = Flat;
    plan.sleeves = { { { 1 + 0.1 * height, 0, height }, { -0.1, 0, -1 } } };
    plan.sleeves[0].snap = true;
    const GuideReport report = GuideDrafter(Inverted(Block)).Draft(plan).report;
    EXPECT_LT(Norm(report.tools[0].entry - Vector{ 1, 0, 0 }), 1e-9);
    EXPECT_EQ(CodesOf(report), "");
  }
}

TEST(GuidePart, ASnapDoesNotHideAReversedTool)
{
  for (const double height : { 2.0, 0.0, -0.3 })
  {
    GuidePlan plan = Flat;
    plan.sleeves = { { { 1, 0, height }, { 0, 0, 1 } } };
    plan.sleeves[0].snap = true;
    const GuideReport report = GuideDrafter(Block).Draft(plan).report;
    EXPECT_LT(Norm(report.tools[0].entry - Vector{ 1, 0, 0 }), 1e-9);
    EXPECT_EQ(CodesOf(report), "tool-reversed");
  }
}

TEST(GuidePart, LikelySlipsGetANote)
{
  GuidePlan plan = Flat;
  plan.sleeves = { { { 1, 0, 8 }, { 0, 0, -1 } } };
  plan.sleeves[0].snap = true;
  plan.sleeves[0].depth = 70;
  plan.sleeves[0].height = 2.2;
  plan.keepOut.emplace_back().surface.mesh = Block;
  for (Vector & vertex : plan.keepOut[0].surface.mesh.vertices)
  {
    vertex[0] += 200;
  }
  std::string       notes;
  const GuideReport report = MakeGuide(Block, plan, { 0, {}, [&](const std::string & note) { notes += note; } }).report;
  EXPECT_EQ(CodesOf(report.notes), "far-keep-out long-snap past-far-side short-guidance");
  for (const char * words : { "snapped by 8 mm", "from 10 to 70 mm", "guards nothing", "can tilt" })
  {
    EXPECT_PRED2(Says, notes, words);
  }
}

TEST(GuidePart, TheCropOfALabelImageIsNoFarSide)
{
  GuidePlan plan = Flat;
  plan.sleeves = { { { 0, 0, 0 }, Down } };
  plan.sleeves[0].depth = 45;
  EXPECT_EQ(CodesOf(MakeGuide(ToLabels(MakeBox({ -9, -7, -50 }, { 9, 7, 0 }), 0.5), plan).report.notes), "");
}

TEST(GuidePart, ADrillWhoseSideGrazesACanalGetsANote)
{
  // The canal lies from 12 to 16 mm under the entry, and begins 1 mm from the axis. It is open toward +x.
  const std::array<std::pair<double, double>, 9> outline{
    { { -9, 0 }, { 9, 0 }, { 9, -12 }, { 1, -12 }, { 1, -16 }, { 9, -16 }, { 9, -30 }, { -9, -30 }, { -9, 0 } }
  };
  const Mesh bone = MakeSheet(8, 1, [&](double u, double v) {
    const auto [x, z] = outline[std::lround(8 * u)];
    return Vector{ x, 20 * v - 10, z };
  });
  GuidePlan  plan = Flat;
  plan.sleeves = { { { 0, 0, 0 }, Down, 2.2 } };
  const std::vector<GuideFinding> notes = GuideDrafter(bone).Draft(plan).report.notes;
  ASSERT_EQ(CodesOf(notes), "breaks-out");
  EXPECT_PRED2(Says, notes[0].message, "from 12 to 16 mm");
  EXPECT_NEAR(notes[0].at.value()[2], -14, 1e-9);

  const Mesh marrow =
    Joined(MakeBox({ -9, -40, -30 }, { 9, 40, 0 }), Inverted(MakeBox({ -5, -35, -16 }, { 5, 35, -3 })));
  EXPECT_EQ(CodesOf(GuideDrafter(marrow).Draft(plan).report.notes), "");

  plan.sleeves[0].depth = 15;
  EXPECT_EQ(CodesOf(GuideDrafter(bone).Draft(plan).report.notes), "past-far-side");
  plan.sleeves[0].depth = 13;
  EXPECT_EQ(CodesOf(GuideDrafter(marrow).Draft(plan).report.notes), "");
  EXPECT_EQ(CodesOf(GuideDrafter(bone).Draft(plan).report.notes), "");
  plan.sleeves = { { { 0, 0, 0 }, Down, 1.8 } };
  EXPECT_EQ(CodesOf(GuideDrafter(bone).Draft(plan).report.notes), "");
}

TEST(GuidePart, TheInsertionFoundGoesStraightIntoATiltedWell)
{
  const Vector axis = Normalized({ 0.3, 0.15, -1 });
  const auto   across = Across(axis);
  const Mesh   well = MakeSheet(48, 3, [&](double u, double v) {
    const auto [radius, depth] =
      std::array<std::pair<double, double>, 4>{ { { 0, 9 }, { 3, 9 }, { 3.3, 0 }, { 9, 0 } } }[std::lround(3 * v)];
    return depth * axis + radius * (1.3 * std::cos(Angle(u)) * across[0] + std::sin(Angle(u)) * across[1]);
  });
  GuidePlan    plan = PlanOn(SphereFootprint{ 4 * axis, 8 });
  EXPECT_LT(DegreesBetween(ProposeInsertion(well, plan), axis), 3);

  plan.autoInsertion = true;
  plan.sleeves = { { 6 * across[1], Down } };
  EXPECT_LT(DegreesBetween(MakeGuide(well, plan).report.insertion, axis), 3);
  plan.sleeves[0].direction = { -0.5, 0, -1 };
  EXPECT_LE(DegreesBetween(ProposeInsertion(well, plan), plan.sleeves[0].direction), 30);
}

TEST(GuidePart, TheCompactSurfaceStaysWithinItsToleranceAndSparesTheTools)
{
  const Mesh ball = MakeSphere({ 0, 0, 0 }, 8, 48);
  GuidePlan  plan = PlanOn(SphereFootprint{ { 0, 0, 8 }, 7 });
  plan.spacing = 0.1;
  plan.sleeves = { { { 0, 0, 8 }, { 0.1, 0.2, -1 } } };
  plan.tolerance = 0;
  const Guide full = MakeGuide(ball, plan);
  plan.tolerance = 0.1;
  const Guide compact = MakeGuide(ball, plan);
  EXPECT_LT(compact.mesh.triangles.size(), full.mesh.triangles.size() / 20);
  EXPECT_LE(VertexErrors(full.mesh, MeshDistance(compact.mesh), 5).back(), 0.1);
  EXPECT_GE(compact.report.smallestClearance, full.report.smallestClearance - 0.1);
  ExpectToolsOpenAndTrue(compact.mesh, plan);
}

TEST(GuideDrafter, GivesWhatAFreshGuideDoesAsThePlanChanges)
{
  const Mesh   bone = Joined(Block, MakeSphere({ 0, 3, -1 }, 4, 24));
  GuideDrafter drafter(bone);
  GuidePlan    plan = Flat;
  plan.spacing = 0.25;
  plan.tolerance = 0;
  plan.sleeves = { { { -5, 0, 0 }, Down } };
  const std::vector<std::function<void()>> changes{ [] {},
                                                    [&] { plan.sleeves[0].entry[1] = -2; },
                                                    [&] {
                                                      plan.sleeves[0] = { { 9, -3, 0 }, { -0.3, 0, -1 }, 3, 2, 15 };
                                                    },
                                                    [&] {
                                                      plan.windows = { { { -4, 0, 0 }, 3 } };
                                                    },
                                                    [&] { plan.clearance = 0.8; },
                                                    [&] { plan.autoInsertion = true; },
                                                    [&] {
                                                      plan.sleeves[0].direction = { 0.2, 0.3, -1 };
                                                    },
                                                    [&] {
                                                      plan.cut = { { MakeBox({ -1, -9, 2 }, { 1, 9, 9 }) } };
                                                    },
                                                    [&] {
                                                      plan.cut = { { MakeBox({ -1, -9, 2 }, { 2, 9, 9 }) } };
                                                    } };
  for (const auto & change : changes)
  {
    change();
    EXPECT_THROW(drafter.Draft(plan, 0.25, { 1, [](double) { throw std::range_error("cancelled"); }, {} }),
                 std::range_error);
    const double volume = SignedVolume(drafter.Draft(plan).mesh);
    EXPECT_NEAR(volume, SignedVolume(GuideDrafter(bone).Draft(plan).mesh), 0.002 * volume);
    EXPECT_NEAR(volume, MakeGuide(bone, plan).report.volume, 0.02 * volume);
  }
}
} // namespace
