// Each key of a plan of version 2, and each new part of the report, on a block whose right results are known.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"
#include "dexelPhantoms.h"
#include "dexelSurfaces.h"

namespace
{
using namespace dexel;
using namespace dexel::test;

const Vector Down{ 0, 0, -1 };
const Mesh   Block = MakeBox({ -7, -10, -20 }, { 7, 10, 0 });

/** Label 1 is the block. Label 2 is a bar across it, from 12 to 14 mm deep and for x over 3, and label 3
 * floats over it. */
Labels
MakeBlockLabels()
{
  const Grid grid{ { {}, { 40, 48, 80 } }, { 0.5, 0.5, 0.5 }, { -9.75, -11.75, -21.75 } };
  return SampleLabels(grid, [](double x, double y, double z) {
    if (std::abs(x) < 7 && std::abs(y) < 10 && z > -20 && z < 0)
    {
      return x > 3 && z < -12 && z > -14 ? 2 : 1;
    }
    return z > 14 && z < 17 && x > 4 && std::abs(y) < 3 ? 3 : 0;
  });
}

const GuideAnatomy &
LabelledBlock()
{
  static const GuideAnatomy anatomy{ Block, { { MakeBlockLabels() }, { { 1, "bone" } } }, { 1, 2 } };
  return anatomy;
}

/** Returns a cap over the block's top, with one drill down its middle. */
GuidePlan
MakeCap()
{
  GuidePlan plan{ 0.3, 2, 0.15, Down, BoxFootprint{ { 0, 0, 0 }, { 30, 30, 14 } }, {}, {} };
  plan.version = 2;
  plan.tolerance = 0;
  plan.sleeves = { { { 0, 0, 0 }, Down, 2, 2, 8, 15, false, "drill" } };
  plan.sleeves[0].cuts = { 1 };
  return plan;
}

GuideReport
DraftOn(const GuideAnatomy & anatomy, const GuidePlan & plan)
{
  GuideDrafter drafter(anatomy.surface);
  drafter.SetImage(anatomy.image, anatomy.chosen);
  return drafter.Draft(plan, 0.4).report;
}

std::string
RefusalOf(const GuideAnatomy & anatomy, const GuidePlan & plan)
{
  try
  {
    MakeGuideOn(anatomy, plan);
  }
  catch (const Error & error)
  {
    return error.what();
  }
  return "accepted";
}

TEST(GuideVersion2, TheReportSaysWhatAToolPassesAndMisses)
{
  GuidePlan plan = MakeCap();
  plan.protect = { { {}, 1.5, 2, "nerve" } };
  const GuideReport report = MakeGuideOn(LabelledBlock(), plan).report;
  EXPECT_EQ(CodesOf(report) + CodesOf(report.notes), "");
  const ToolReport & tool = report.tools[0];
  ASSERT_EQ(tool.passes.size(), 1U);
  EXPECT_EQ(tool.passes[0].name, "bone");
  EXPECT_NEAR(tool.passes[0].enters, 0, 0.1);
  EXPECT_EQ(tool.passes[0].leaves, 15);
  EXPECT_NEAR(tool.boneLeft.value(), 5, 1e-6);
  ASSERT_EQ(tool.distances.size(), 2U);
  EXPECT_EQ(tool.distances[0].name + ", " + tool.distances[1].name, "nerve, label 3");
  EXPECT_NEAR(tool.distances[0].fromPath, 2, 0.15);
  EXPECT_NEAR(tool.distances[0].fromPath - tool.distances[0].fromEnvelope, tool.play.value(), 0.4);

  plan.protect[0].distance = 2.5;
  EXPECT_EQ(CodesOf(DraftOn(LabelledBlock(), plan)), "near-protected");
  plan.sleeves[0].cuts = { 1, 2 };
  plan.sleeves[0].entry[0] = 2.5;
  const GuideReport allowed = DraftOn(LabelledBlock(), plan);
  EXPECT_EQ(CodesOf(allowed), "");
  EXPECT_NEAR(allowed.tools[0].passes.at(1).enters, 12, 0.2);
  EXPECT_NEAR(allowed.tools[0].passes.at(1).leaves, 14, 0.2);
  EXPECT_PRED2(Says, testing::PrintToString(allowed.unchecked), "is not kept away from it");
}

TEST(GuideVersion2, AThinDrillAnImplantAndABladeReachFurther)
{
  GuidePlan plan = MakeCap();
  plan.sleeves[0].bore = 3;
  EXPECT_EQ(CodesOf(DraftOn(LabelledBlock(), plan)), "");
  plan.sleeves[0].drill = 2;
  EXPECT_PRED2(Says, DraftOn(LabelledBlock(), plan).warnings.at(0), "can stray into it");
  plan.sleeves[0].drill.reset();
  plan.sleeves[0].implant = SleeveImplant{ 7, 11 };
  EXPECT_EQ(CodesOf(DraftOn(LabelledBlock(), plan)), "");
  plan.sleeves[0].implant->length = 13;
  EXPECT_PRED2(Says, DraftOn(LabelledBlock(), plan).warnings.at(0), "runs into label 2");

  plan.sleeves.clear();
  plan.slots = { { { -2, 0, 0 }, Down, { 0, 1, 0 }, 1, 6, 2, 8, 14 } };
  plan.slots[0].cuts = { 1 };
  EXPECT_EQ(CodesOf(DraftOn(LabelledBlock(), plan)), "");
  plan.slots[0].blade = 4;
  EXPECT_EQ(CodesOf(DraftOn(LabelledBlock(), plan)), "near-protected");
}

TEST(GuideVersion2, AStructureInAnotherLayerOrRoundTheWholeToolIsProtected)
{
  const Labels labels = MakeBlockLabels();
  GuidePlan    plan = MakeCap();
  plan.sleeves[0].entry[0] = 2.5;
  const GuideAnatomy layered{ Block, { { labels.Select({ 1, 2 }).Merge(1), labels.Select({ 2 }) } }, { 1 } };
  EXPECT_EQ(DraftOn(layered, plan).findings.at(0).label, 2);

  plan.protect = { { { MakeBox({ -90, -90, -90 }, { 90, 90, 90 }) } } };
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan)), "near-protected");
}

TEST(GuideVersion2, AToolMayLeaveTheBoneOnlyIfItIsMeantToGoThrough)
{
  GuidePlan plan = MakeCap();
  plan.slots = { { { 0, 6, 0 }, Down, { 0, 1, 0 }, 1, 16, 2, 8, 23 } };
  plan.sleeves[0].depth = 23;
  EXPECT_EQ(DraftOn({ Block }, plan).findings.size(), 2U);
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan)), "past-far-side");
  plan.slots[0].through = true;
  plan.sleeves[0].through = true;
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan)), "");
  EXPECT_PRED2(Says, DraftOn({ Block }, plan).unchecked.back(), "3 mm beyond the far side");
  plan.sleeves[0].entry[0] = 6.5;
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan)), "breaks-out");

  plan.sleeves[0].entry[0] = 0;
  plan.sleeves[0].depth = 18;
  plan.slots.clear();
  EXPECT_EQ(CodesOf(MakeGuide(Block, plan).report.notes), "not-through");
}

TEST(GuideVersion2, AWireThatCanStrayOutOfTheBoneBreaksOut)
{
  GuidePlan plan = MakeCap();
  plan.sleeves[0].entry[0] = 4;
  plan.sleeves[0].bore = 3.2;
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan)), "");
  plan.sleeves[0].drill = 1.5;
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan)), "breaks-out");
}

TEST(GuideVersion2, ATipJustOutOfTheBoneAndAPathNearALabelGetNotes)
{
  GuidePlan plan = MakeCap();
  plan.sleeves[0].depth = 20.5;
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan).notes), "little-bone");
  plan = MakeCap();
  plan.sleeves[0].entry[0] = 0.5;
  EXPECT_EQ(CodesOf(DraftOn(LabelledBlock(), plan).notes), "no-margin");
}

TEST(GuideVersion2, DrillsThatCanStrayIntoEachOtherCross)
{
  GuidePlan plan = MakeCap();
  plan.sleeves.push_back({ { 0, 7, 0 }, { 0, -0.28, -1 }, 2, 2, 8, 15 });
  EXPECT_EQ(CodesOf(DraftOn({ Block }, plan)), "");
  EXPECT_EQ(CodesOf(MakeGuide(Block, plan).report), "tools-cross");
}

TEST(GuideVersion2, TheGuideIsCutAwayForAHandpieceAndAnatomyInItsWayIsFound)
{
  GuidePlan plan = MakeCap();
  plan.add = { { MakeBox({ -6, -1, 1 }, { -4.5, 1, 12 }) } };
  plan.sleeves[0].handpiece = 7;
  const auto  topOfPost = [](const Guide & guide) { return -LineProbe(guide.mesh, Down).Cross({ -5, 0.01, 0 }).at(0); };
  const Guide narrow = MakeGuideOn(LabelledBlock(), plan);
  EXPECT_EQ(CodesOf(narrow.report), "");
  EXPECT_NEAR(topOfPost(narrow), 12, 0.02);

  plan.sleeves[0].handpiece = 14;
  const Guide wide = MakeGuideOn(LabelledBlock(), plan);
  EXPECT_NEAR(topOfPost(wide), 8, 0.02);
  ASSERT_EQ(CodesOf(wide.report), "handpiece");
  EXPECT_EQ(wide.report.findings[0].label, 3);
  EXPECT_PRED2(Says, CodesOf(DraftOn({ Joined(Block, MakeBox({ 6, -1, 14 }, { 7, 1, 16 })) }, plan)), "handpiece");
}

TEST(GuideVersion2, AnAcceptedFindingKeepsItsReasonAndMustMatch)
{
  GuidePlan plan = MakeCap();
  plan.maxPlay = 0.1;
  plan.protect = { { {}, 5, 2 }, { {}, 5, 3 } };
  plan.accept = { { "loose", "a pilot hole", "drill" }, { "near-protected", "moved aside", "drill", 3 } };
  const GuideReport report = MakeGuideOn(LabelledBlock(), plan).report;
  EXPECT_EQ(CodesOf(report.accepted), "loose near-protected");
  EXPECT_EQ(report.accepted[0].reason, "a pilot hole");
  ASSERT_EQ(report.findings.size(), 1U);
  EXPECT_EQ(report.findings[0].label, 2);
  EXPECT_EQ(report.warnings.size(), 1U);

  plan.accept[0].tool = "another";
  try
  {
    MakeGuideOn(LabelledBlock(), plan);
    ADD_FAILURE() << "an acceptance that matches nothing was not refused";
  }
  catch (const Error & error)
  {
    EXPECT_PRED2(Says, error.what(), R"("accept[0]" matches no finding)");
  }
}

TEST(GuideVersion2, AScanIsCheckedAgainstTheBoneUnderIt)
{
  // The scan lies on the block's sides, and over 2 mm of gum on its top.
  const auto scanAt = [](double x) { return MakeBox({ x - 7, x - 10, -20 }, { x + 7, x + 10, 2 }); };
  GuidePlan  plan = MakeCap();
  plan.bone = PlanImage{ { { MakeBlockLabels() } } };
  plan.sleeves[0].entry = { 2.5, 0, 2 };
  const GuideReport report = MakeGuide(scanAt(0), plan).report;
  EXPECT_EQ(CodesOf(report), "near-protected");
  EXPECT_NEAR(report.tools[0].passes.at(0).enters, 2, 0.1);
  EXPECT_NEAR(report.tools[0].boneLeft.value(), 7, 0.1);
  EXPECT_EQ(report.sha256.bone.size(), 64U);
  EXPECT_PRED2(Says, CodesOf(MakeGuide(scanAt(2.5), plan).report), "not-registered");
}

TEST(GuideVersion2, MarksStandOnTheOuterFaceAndReadTheRightWayRound)
{
  GuidePlan   plan = MakeCap();
  const Guide plain = MakeGuide(Block, plan);
  plan.marks = { { "L", { 7, 0, -3 }, 4 } };
  const Guide marked = MakeGuide(Block, plan);
  ExpectSoundGuide(marked.mesh, Block, plan);
  EXPECT_EQ(CodesOf(marked.report), "");
  EXPECT_NEAR(marked.report.seatingArea, plain.report.seatingArea, 0.01 * plain.report.seatingArea);

  // Seen from +x with +z up, +y is to the right. The stem of an L is on its left, and its foot at its bottom.
  const LineProbe probe(marked.mesh, { -1, 0, 0 });
  const auto      reliefAt = [&](double y, double z) { return -probe.Cross({ 0, y, z }).at(0) - 9.3; };
  EXPECT_NEAR(reliefAt(-0.72, -1.6), 0.6, 0.1);
  EXPECT_NEAR(reliefAt(0.9, -4.8), 0.6, 0.1);
  EXPECT_NEAR(reliefAt(0.9, -1.6), 0, 0.05);

  plan.marks[0].text = "A text that is too long for this guide";
  EXPECT_PRED2(Says, RefusalOf({ Block }, plan), R"("marks[0]" has no room)");
  plan.marks = { { "L", { 0, 0, 8 }, 4 } };
  EXPECT_PRED2(Says, RefusalOf({ Block }, plan), R"("marks[0]" has no room)") << "it would stand on the stop";
  plan.marks[0].text = "\xE5\xB7\xA6";
  EXPECT_PRED2(Says, RefusalOf({ Block }, plan), "marks[0].text");
}

TEST(GuideVersion2, APlanMustSuitItsAnatomy)
{
  GuidePlan plan = MakeCap();
  plan.sleeves[0].cuts.clear();
  EXPECT_PRED2(Says, RefusalOf(LabelledBlock(), plan), R"("sleeves[0].cuts" is missing)");
  plan.sleeves[0].cuts = { 1, 9 };
  EXPECT_PRED2(Says, RefusalOf(LabelledBlock(), plan), R"("sleeves[0].cuts[1]" is 9)");
  plan = MakeCap();
  plan.protect = { { {}, 2, 9 } };
  EXPECT_PRED2(Says, RefusalOf(LabelledBlock(), plan), R"("protect[0].label" is 9)");
  EXPECT_PRED2(Says, RefusalOf({ Block }, plan), "needs a label image");
  plan = MakeCap();
  plan.footprint = CurveFootprint{ { { -5, -5, 0 }, { 5, -5, 1 }, { 0, 5, 5.5 } } };
  EXPECT_PRED2(Says, RefusalOf({ Block }, plan), "footprint.curve.points[2]");
  plan.version = 1;
  EXPECT_PRED2(Says, RefusalOf({ Block }, plan), R"("sleeves[0].cuts" needs a plan of version 2)");
}

TEST(GuideVersion2, TheReportSaysWhatItCouldNotCheck)
{
  const auto uncheckedOn = [](const GuideAnatomy & anatomy) {
    return testing::PrintToString(DraftOn(anatomy, MakeCap()).unchecked);
  };
  const Mesh sheet = MakeSheet(1, 1, [](double u, double v) { return Vector{ 20 * u - 10, 20 * v - 10, 0 }; });
  EXPECT_PRED2(Says, uncheckedOn({ sheet }), "nothing is known under it");
  EXPECT_PRED2(Says, uncheckedOn({ Block }), "a mesh with no labels");
  EXPECT_PRED2(Says, uncheckedOn({ Block, { { MakeBlockLabels().Merge() } } }), "The image has one label");
  const Labels cropped = MakeBlockLabels().Reframe({ { 0, 0, 20 }, { 40, 48, 60 } });
  EXPECT_PRED2(Says, uncheckedOn({ Block, { { cropped } } }), "ends outside the image");
  EXPECT_FALSE(Says(uncheckedOn(LabelledBlock()), "ends outside the image"));
}
} // namespace
