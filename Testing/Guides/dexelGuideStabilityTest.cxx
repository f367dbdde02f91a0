// Free motions and play against closed forms.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"

namespace
{
using namespace dexel;
using namespace dexel::test;

constexpr double Gap = 0.3;
const Vector     Down{ 0, 0, -1 };

GuideReport
ReportOn(const Mesh & bone, const GuidePad & pad, const Vector & entry, const Vector & way = Down)
{
  GuidePlan plan{ Gap, 1.5, 0.15, way, pad, { { entry, way, 1, 1, 4 } }, {} };
  plan.minWall = 0;
  return MakeGuide(bone, plan).report;
}

TEST(GuideStability, APlaneLeavesThreeMotionsAndNoBoundToThePlay)
{
  const GuideReport report = ReportOn(MakeBox({ -20, -20, -9 }, { 20, 20, 0 }), SphereFootprint{ {}, 6 }, {});
  EXPECT_EQ(report.freeMotions, 3);
  EXPECT_FALSE(report.tools[0].play);
}

// The seat reaches 60 degrees from the top. A shift sideways closes the gap there by its sine, and a turn about the
// centre, which the tools are measured at, moves nothing.
const double OnArc = Gap / std::sin(HalfTurn / 3);
const double Rim = (10 + Gap) / 2;

TEST(GuideStability, ACylinderLeavesTwoAndBoundsOnlyACutAlongIt)
{
  const Mesh rod = MakeSheet(128, 1, [](double u, double v) {
    return Vector{ 60 * v - 30, 10 * std::cos(Angle(u)), 10 * std::sin(Angle(u)) };
  });
  GuidePlan  plan{ Gap, 1.5, 0.15, Down, BoxFootprint{ { 0, 0, Rim + 5 }, { 24, 30, 10 } }, {}, {} };
  plan.minWall = 0;
  plan.slots = { { { 0, 0, 10 }, Down, { 0, 1, 0 }, 1, 4, 1, 4 }, { { -7, 0, 10 }, Down, { 1, 0, 0 }, 1, 4, 1, 4 } };
  const GuideReport report = MakeGuide(rod, plan).report;
  EXPECT_EQ(report.freeMotions, 2);
  EXPECT_NEAR(report.tools[0].play.value(), OnArc, 0.03 * OnArc);
  EXPECT_FALSE(report.tools[1].play);
}

TEST(GuideStability, ASphereLeavesThreeAndBoundsADrillAtItsCentre)
{
  const Mesh         ball = MakeSphere({}, 10);
  const BoxFootprint cap{ { 0, 0, Rim + 5 }, { 30, 30, 10 } };
  const GuideReport  report = ReportOn(ball, cap, { 0, 0, 10 });
  EXPECT_EQ(report.freeMotions, 3);
  EXPECT_NEAR(report.tools[0].play.value(), OnArc, 0.03 * OnArc);
  EXPECT_FALSE(ReportOn(ball, cap, { 6, 0, 8 }).tools[0].play);
}

TEST(GuideStability, ACornerLeavesNone)
{
  // A cap on a cube, and a drill down its diagonal.
  GuidePlan plan{ Gap, 1.5, 0.1, { -1, -1, -1 }, BoxFootprint{ { -6, -6, -6 }, { 16, 16, 16 } }, {}, {} };
  plan.minWall = 0;
  plan.sleeves = { { {}, plan.insertion, 1, 1, 4 } };
  const GuideReport report = MakeGuide(MakeBox({ -40, -40, -40 }, {}), plan).report;
  EXPECT_EQ(report.freeMotions, 0);
  EXPECT_EQ(CodesOf(report), "");
  // The guide slides off one face, without lifting, until it meets the edge across from it: by (2, -1, -1) / sqrt(2)
  // gaps.
  EXPECT_NEAR(report.tools[0].play.value(), std::sqrt(3.0) * Gap, 0.03);

  // Nothing stands against the insertion now, yet the seat that holds the guide is the same.
  plan.insertion = { -0.05, -0.05, -1 };
  EXPECT_NEAR(MakeGuide(MakeBox({ -40, -40, -40 }, {}), plan).report.tools[0].play.value(), std::sqrt(3.0) * Gap, 0.03);
}
} // namespace
