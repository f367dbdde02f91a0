// Testing/Python/test_guide_pictures.py reads the pixels and parses the page.
#include "dexelGuidePictures.h"
#include "dexelMeshShapes.h"

#include <gtest/gtest.h>

using namespace dexel;

namespace
{
GuidePlan
PlanOnBlock()
{
  return ParseGuidePlan(R"({"insertion": [0, 0, -1], "spacing": 0.25, "clearance": 0.75,
    "footprint": {"box": {"center": [0, 0, 0], "size": [20, 20, 9]}},
    "sleeves": [{"entry": [0, 0, 0], "direction": [0, 0, -1]}]})");
}

TEST(GuidePictures, TakeAnyBytesAsANameAndMeshesWithNoFile)
{
  const Mesh block = test::MakeBox({ -4, -4, -6 }, { 4, 4, 0 });
  GuidePlan  plan = PlanOnBlock();
  plan.keepOut.push_back({ { test::MakeBox({ 20, 0, 0 }, { 22, 2, 2 }) } });
  Guide guide = MakeGuide(block, plan);
  guide.report.tools[0].name = std::string(3000, 'W') + "<b>\n\xFF\xF0\x9F";
  guide.report.findings.push_back(
    { "code", guide.report.tools[0].name, guide.report.tools[0].name, Vector{ 1e4, 0, 0 } });
  EXPECT_EQ(ToPng(guide, block).substr(1, 3), "PNG");
  const std::string page = ToHtml(guide, block);
  EXPECT_NE(page.find("W&#60;b&#62;"), std::string::npos);
  EXPECT_EQ(page.find("<b>"), std::string::npos);
}

TEST(GuidePictures, RefuseADraft)
{
  const Mesh  block = test::MakeBox({ -4, -4, -6 }, { 4, 4, 0 });
  const Guide draft = GuideDrafter(block).Draft(PlanOnBlock());
  EXPECT_THROW(ToPng(draft, block), Error);
  EXPECT_THROW(ToHtml(draft, block), Error);
}

TEST(Undercuts, OfABallAreItsDistancesFromTheCylinderThatItSweeps)
{
  const Mesh                ball = test::MakeSphere({ 0, 0, 0 }, 10);
  const std::vector<double> depths = MeasureUndercuts(ball, { 0, 2, 0 }, 0.25);
  ASSERT_EQ(depths.size(), ball.vertices.size());
  for (std::size_t i = 0; i < depths.size(); ++i)
  {
    const auto & [x, y, z] = ball.vertices[i];
    ASSERT_NEAR(depths[i], y > 0 ? 10 - std::hypot(x, z) : 0, 0.15) << x << ' ' << y << ' ' << z;
  }
}
} // namespace
