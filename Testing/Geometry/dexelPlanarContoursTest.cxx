// Structures as contours, against closed forms and against distances that are found by trying every edge.
#include "Structures/dexelPlanarContours.h"
#include "Margins/dexelPatientSides.h"
#include "dexelMeshChecks.h"

#include <random>

namespace dexel::test
{
namespace
{
using detail::Contour2D;
using detail::ContourRounding;
using detail::PlanarContours;
using detail::PlanePoint;
using detail::PlaneRegion;

constexpr double Pi = 3.14159265358979323846;

Contour2D
Ellipse(double x, double y, double a, double b, int corners = 120)
{
  Contour2D contour;
  for (int i = 0; i < corners; ++i)
  {
    contour.push_back({ x + a * std::cos(2 * Pi * i / corners), y + b * std::sin(2 * Pi * i / corners) });
  }
  return contour;
}

Contour2D
Square(double left, double bottom, double right, double top)
{
  return { { left, bottom }, { right, bottom }, { right, top }, { left, top } };
}

/** A contour with random corners, which never crosses itself. */
Contour2D
Star(std::mt19937 & random, double x, double y, double least, double most, int corners)
{
  Contour2D contour;
  for (int i = 0; i < corners; ++i)
  {
    const double radius = least + (most - least) * static_cast<double>(random() % 1000) / 1000;
    contour.push_back({ x + radius * std::cos(2 * Pi * i / corners), y + radius * std::sin(2 * Pi * i / corners) });
  }
  return contour;
}

/** Planes `gap` apart from -extent to extent, with draw(height) on each. */
template <typename TDraw>
PlanarContours
Draw(double gap, double extent, const TDraw & draw)
{
  PlanarContours contours;
  contours.grid.spacing[2] = gap;
  const auto steps = static_cast<int>(extent / gap);
  for (int step = -steps; step <= steps; ++step)
  {
    contours.heights.push_back(step * gap);
    contours.regions.push_back(draw(step * gap));
  }
  return contours;
}

PlanarContours
DrawEllipsoid(const Vector & radii, double centre, double gap)
{
  return Draw(gap, radii[2] + 18, [&](double z) {
    const double squared = 1 - std::pow((z - centre) / radii[2], 2);
    return squared > 0 ? PlaneRegion{ Ellipse(0, 0, radii[0] * std::sqrt(squared), radii[1] * std::sqrt(squared)) }
                       : PlaneRegion{};
  });
}

PlanarContours
DrawPrism(const PlaneRegion & region, double gap, double halfHeight, double extent)
{
  return Draw(gap, extent, [&](double z) { return std::abs(z) <= halfHeight ? region : PlaneRegion{}; });
}

PlanarContours
OnOnePlane(const PlaneRegion & region)
{
  return DrawPrism(region, 3, 0, 0);
}

PlanarContours
Offset(const PlanarContours & contours,
       const Morphology &     morphology,
       ContourRounding        rounding = ContourRounding::Nearest)
{
  return detail::OffsetContours(contours, morphology, rounding, {});
}

Morphology
ByMargins(Operation operation, const Margins & margins)
{
  Morphology morphology;
  morphology.operation = operation;
  morphology.shape = Shape::FromMargins(margins);
  return morphology;
}

Margins
MeasureMargins(const PlanarContours & inner, const PlanarContours & outer)
{
  return detail::ToMargins(detail::MeasureReach(inner, outer), inner.grid);
}

std::array<double, 6>
ListSides(const Margins & m)
{
  return { m.left, m.right, m.anterior, m.posterior, m.superior, m.inferior };
}

/** The distance from a region's contours, which is negative inside an odd number of them. */
double
SignedDistance(const PlaneRegion & region, const PlanePoint & p)
{
  double least = 1e18;
  bool   inside = false;
  for (const Contour2D & contour : region)
  {
    for (std::size_t i = 0; i < contour.size(); ++i)
    {
      const PlanePoint & a = contour[i];
      const PlanePoint & b = contour[(i + 1) % contour.size()];
      const double       x = b[0] - a[0];
      const double       y = b[1] - a[1];
      const double       t = std::clamp(((p[0] - a[0]) * x + (p[1] - a[1]) * y) / (x * x + y * y + 1e-30), 0.0, 1.0);
      least = std::min(least, std::pow(p[0] - a[0] - t * x, 2) + std::pow(p[1] - a[1] - t * y, 2));
      inside = inside != ((a[1] > p[1]) != (b[1] > p[1]) && a[0] + (p[1] - a[1]) / y * x > p[0]);
    }
  }
  return inside ? -std::sqrt(least) : std::sqrt(least);
}

/** Points along the contours, at most `step` apart. */
std::vector<PlanePoint>
Sample(const PlaneRegion & region, double step)
{
  std::vector<PlanePoint> points;
  for (const Contour2D & contour : region)
  {
    for (std::size_t i = 0; i < contour.size(); ++i)
    {
      const PlanePoint & a = contour[i];
      const PlanePoint & b = contour[(i + 1) % contour.size()];
      const int          count = 1 + static_cast<int>(std::hypot(b[0] - a[0], b[1] - a[1]) / step);
      for (int k = 0; k < count; ++k)
      {
        points.push_back({ a[0] + (b[0] - a[0]) * k / count, a[1] + (b[1] - a[1]) * k / count });
      }
    }
  }
  return points;
}

/** The distance of a point outside an ellipsoid, by bisecting for the Lagrange multiplier. */
double
FromEllipsoid(const Vector & point, const Vector & radii)
{
  double low = -0.99 * std::pow(*std::min_element(radii.begin(), radii.end()), 2);
  double high = 1e4;
  Vector foot{};
  for (int step = 0; step < 40; ++step)
  {
    const double multiplier = (low + high) / 2;
    double       level = 0;
    for (int i = 0; i < 3; ++i)
    {
      foot[i] = point[i] / (1 + multiplier / (radii[i] * radii[i]));
      level += std::pow(foot[i] / radii[i], 2);
    }
    (level > 1 ? low : high) = multiplier;
  }
  return std::copysign(Length(Minus(point, foot)), low);
}

int
CountPlanes(const PlanarContours & contours)
{
  return static_cast<int>(std::count_if(
    contours.regions.begin(), contours.regions.end(), [](const PlaneRegion & one) { return !one.empty(); }));
}

TEST(PlanarContours, MarginsOnBallsAndEllipsoidsAreTrueOnAverage)
{
  for (const Vector & radii : { Vector{ 5, 5, 5 }, { 15, 15, 15 }, { 30, 30, 30 }, { 20, 8, 12 }, { 6, 10, 25 } })
  {
    for (const double gap : { 1.0, 2.0, 3.0 })
    {
      for (const double margin : { 1.0, 3.0, 10.0 })
      {
        for (const double centre : { 0.07 * gap, 0.41 * gap })
        {
          const PlanarContours grown = Offset(DrawEllipsoid(radii, centre, gap), ByOffset(margin));
          double               sum = 0;
          double               count = 0;
          for (std::size_t plane = 0; plane < grown.heights.size(); ++plane)
          {
            for (const PlanePoint & p : Sample(grown.regions[plane], 2))
            {
              sum += FromEllipsoid({ p[0], p[1], grown.heights[plane] - centre }, radii);
              ++count;
            }
          }
          EXPECT_NEAR(sum / count, margin, 0.2) << radii[0] << " on slices of " << gap << " about " << centre;
        }
      }
    }
  }
}

TEST(PlanarContours, ShrinkingABallLeavesASmallerBall)
{
  const PlanarContours shrunk = Offset(DrawEllipsoid({ 20, 20, 20 }, 0.4, 2), ByOffset(-5));
  EXPECT_NEAR(std::cbrt(detail::MeasureVolume(shrunk) * 3 / 4 / Pi), 15, 0.1);
  EXPECT_TRUE(detail::HasNoContours(Offset(shrunk, ByOffset(-16))));
}

TEST(PlanarContours, WithinAPlaneAnOffsetIsTheDistanceAsked)
{
  std::mt19937 random(1);
  for (const double offset : { 0.3, 1.0, 3.0, 9.0, -0.3, -1.0, -3.0 })
  {
    for (int trial = 0; trial < 4; ++trial)
    {
      const PlaneRegion region{ Star(random, 0, 0, 14, 24, 12 + 20 * trial),
                                Star(random, 1, 0, 3, 6, 9),
                                Star(random, 33, 5, 1, 6, 7),
                                Square(-40, -3, -30, 4) };
      const PlaneRegion result = Offset(OnOnePlane(region), ByOffset(offset)).regions[0];
      ASSERT_FALSE(result.empty());
      for (const PlanePoint & p : Sample(result, 0.2))
      {
        const double gap = std::copysign(1, offset) * SignedDistance(region, p);
        ASSERT_GE(gap, std::abs(offset) - 0.04) << offset;
        // More than the margin is left only in the tip of a crease.
        ASSERT_LE(gap, std::abs(offset) + 0.35) << offset;
      }
      for (int i = 0; i < 500; ++i)
      {
        const PlanePoint p{ static_cast<double>(random() % 1000) / 10 - 50,
                            static_cast<double>(random() % 700) / 10 - 35 };
        if (const double beyond = SignedDistance(region, p) - offset; std::abs(beyond) > 0.35)
        {
          ASSERT_EQ(SignedDistance(result, p) > 0, beyond > 0) << offset;
        }
      }
    }
  }
}

TEST(PlanarContours, MarginsWithinAPlaneAddTheShapesOwnReach)
{
  // The furthest that a Minkowski sum reaches in any direction is the sum of how far its parts do.
  std::mt19937 random(2);
  for (const Margins & m : { Margins{ 5, 2, 7, 3 }, { 4, 0, 0, 0 }, { 0, 0, 3, 3 }, { 0, 6, 2, 0 }, { 3, 3, 0, 1 } })
  {
    const PlaneRegion region{ Ellipse(0, 0, 12, 7, 5 + static_cast<int>(random() % 9)) };
    const PlaneRegion result = Offset(OnOnePlane(region), ByMargins(Operation::Dilate, m)).regions[0];
    ASSERT_EQ(result.size(), 1U);
    for (double angle = 0; angle < 2 * Pi; angle += 0.05)
    {
      const double x = std::cos(angle);
      const double y = std::sin(angle);
      const auto   reach = [&](const Contour2D & contour) {
        double most = -1e9;
        for (const PlanePoint & p : contour)
        {
          most = std::max(most, p[0] * x + p[1] * y);
        }
        return most;
      };
      const double ofShape = std::hypot(x * (x > 0 ? m.left : m.right), y * (y > 0 ? m.posterior : m.anterior));
      EXPECT_NEAR(reach(result[0]), reach(region[0]) + ofShape, 0.1) << m.left << ' ' << angle;
    }
  }
}

TEST(PlanarContours, EachMarginGoesTowardItsSideHoweverTheScanLies)
{
  const Margins asked{ 1, 2, 3, 4, 6, 2 };
  for (const auto & axes : { std::array<Vector, 3>{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } },
                             std::array<Vector, 3>{ { { -1, 0, 0 }, { 0, 1, 0 }, { 0, 0, -1 } } },
                             std::array<Vector, 3>{ { { 1, 0, 0 }, { 0, 0, -1 }, { 0, 1, 0 } } } })
  {
    PlanarContours box = DrawPrism({ Square(-10, -10, 10, 10) }, 1, 9, 20);
    box.grid.axes = axes;
    const MeshSummary before = Inspect(detail::LoftContours(box, 1, {}));
    for (const double sign : { 1, -1 })
    {
      const PlanarContours result = Offset(box, ByMargins(sign > 0 ? Operation::Dilate : Operation::Erode, asked));
      const MeshSummary    after = Inspect(detail::LoftContours(result, 1, {}));
      const Vector         up = Minus(after.upper, before.upper);
      const Vector         down = Minus(before.lower, after.lower);
      const std::array     moved{ up[0], down[0], down[1], up[1], up[2], down[2] };
      const Margins        said = sign > 0 ? MeasureMargins(box, result) : MeasureMargins(result, box);
      EXPECT_GT(after.volume, 0);
      for (std::size_t side = 0; side < 6; ++side)
      {
        EXPECT_NEAR(sign * moved[side], ListSides(asked)[side], 0.05) << side;
        EXPECT_NEAR(ListSides(said)[side], ListSides(asked)[side], 0.05) << side;
      }
    }
  }
}

TEST(PlanarContours, RoundingOutwardNeverDeliversLess)
{
  std::mt19937   random(3);
  PlanarContours ragged = Draw(
    3, 36, [&](double z) { return std::abs(z) < 14 ? PlaneRegion{ Star(random, 0, 0, 14, 20, 17) } : PlaneRegion{}; });
  PlanarContours uneven = ragged;
  for (double & height : uneven.heights)
  {
    height = height > 12 ? 12 + (height - 12) / 2.5 : height;
  }
  EXPECT_EQ(MeasureMargins(ragged, Offset(ragged, ByOffset(1))).superior, 0);
  EXPECT_NEAR(MeasureMargins(ragged, Offset(ragged, ByOffset(1), ContourRounding::Outward)).superior, 3, 1e-9);
  for (const PlanarContours & contours : { ragged, uneven })
  {
    for (const Margins & asked : { Margins{ 1, 1, 1, 1, 1, 1 }, { 4, 4, 4, 4, 4, 4 }, { 5, 0, 0, 0, 3.1, 0 } })
    {
      const auto grown = Offset(contours, ByMargins(Operation::Dilate, asked), ContourRounding::Outward);
      const auto shrunk = Offset(contours, ByMargins(Operation::Erode, asked), ContourRounding::Outward);
      for (std::size_t side = 0; side < 6; ++side)
      {
        if (const double wanted = ListSides(asked)[side]; wanted > 0)
        {
          EXPECT_GE(ListSides(MeasureMargins(contours, grown))[side], wanted) << side;
          EXPECT_GE(ListSides(MeasureMargins(shrunk, contours))[side], wanted) << side;
        }
      }
    }
  }
}

TEST(PlanarContours, GrowingTwiceAgreesWithGrowingOnce)
{
  for (const double gap : { 1.0, 2.5, 3.0 })
  {
    const PlanarContours tumour = DrawEllipsoid({ 9, 6, 7 }, 0.3, gap);
    const double         once = detail::MeasureVolume(Offset(tumour, ByOffset(10)));
    EXPECT_NEAR(detail::MeasureVolume(Offset(Offset(tumour, ByOffset(5)), ByOffset(5))), once, 0.05 * once) << gap;
  }
}

TEST(PlanarContours, TheLoftOfABallIsRoundAndThatOfACylinderIsFlat)
{
  // The poles lie half a slice beyond the last contours.
  const Mesh ball = detail::LoftContours(DrawEllipsoid({ 15, 15, 15 }, 0, 2), 0, {});
  ExpectSurface(
    ball, [](const Vector & p) { return Length(p) - 15; }, 0.25, 0.3);
  const Mesh cylinder = detail::LoftContours(DrawPrism({ Ellipse(0, 0, 8, 8) }, 3, 6, 6), 0, {});
  EXPECT_EQ(FindFault(cylinder), "");
  EXPECT_NEAR(SignedVolume(cylinder), Pi * 64 * 15, 30);
}

TEST(PlanarContours, BranchesHolesAndGapsGiveTheRightSurface)
{
  const PlaneRegion trunk{ Ellipse(0, 0, 12, 6) };
  const PlaneRegion legs{ Ellipse(-7, 0, 4, 4), Ellipse(7, 0, 4, 4) };
  const PlaneRegion hollow{ Ellipse(0, 0, 12, 6), Ellipse(0, 0, 3, 3) };
  struct Case
  {
    std::vector<PlaneRegion> regions;
    int                      pieces;
    int                      genus;
  };
  for (const auto & [regions, pieces, genus] : { Case{ { trunk, legs, legs }, 1, 0 },
                                                 Case{ { trunk, legs, trunk }, 1, 1 },
                                                 Case{ { hollow, hollow }, 1, 1 },
                                                 Case{ { trunk, hollow, trunk }, 2, 0 },
                                                 Case{ { trunk, {}, legs }, 3, 0 } })
  {
    PlanarContours contours{ {}, { 0, 2, 5 }, regions };
    contours.heights.resize(regions.size());
    const Mesh mesh = detail::LoftContours(contours, 0, {});
    EXPECT_EQ(FindFault(mesh), "");
    EXPECT_EQ(Inspect(mesh).pieces, pieces);
    EXPECT_EQ(Inspect(mesh).genus, genus);
    EXPECT_NEAR(SignedVolume(mesh), detail::MeasureVolume(contours), 0.12 * SignedVolume(mesh));
  }
}

TEST(PlanarContours, APieceThatEndsBesideAnotherGetsItsWholeMargin)
{
  const Contour2D      node = Ellipse(30, 0, 4, 4);
  const PlanarContours both = Draw(3, 12, [&](double z) {
    return std::abs(z) < 4 ? PlaneRegion{ Ellipse(0, 0, 6, 6), node } : PlaneRegion{ Ellipse(0, 0, 6, 6) };
  });
  const PlanarContours grown = Offset(both, ByOffset(2));
  // The node is a cylinder that ends at 4.5 mm, so 1.5 mm below the plane at 6.
  EXPECT_NEAR(SignedDistance(grown.regions[6], { 30, 0 }), -4 - std::sqrt(4 - 2.25), 0.08);
  EXPECT_EQ(grown.regions[7].size(), 1U);
}

TEST(PlanarContours, TheEndOfTheScanIsABorder)
{
  const PlanarContours body = DrawPrism({ Ellipse(0, 0, 20, 20) }, 2, 10, 10);
  Morphology           shrink = ByOffset(-4);
  EXPECT_NEAR(detail::MeasureVolume(Offset(body, shrink)), Pi * 256 * 22, 80);
  shrink.border = Border::Background;
  EXPECT_EQ(CountPlanes(Offset(body, shrink)), 7);

  std::vector<std::string> codes;
  Context                  context;
  context.message = [&](const Message & note) { codes.push_back(note.GetCode()); };
  detail::OffsetContours(DrawPrism(body.regions[0], 2, 4, 10), ByOffset(6), ContourRounding::Nearest, context);
  EXPECT_TRUE(codes.empty());
  detail::OffsetContours(DrawPrism(body.regions[0], 2, 4, 10), ByOffset(8), ContourRounding::Nearest, context);
  EXPECT_EQ(codes, std::vector<std::string>{ "cut-off" });
}

TEST(PlanarContours, OpeningClosingAndShellsHaveTheirClosedForms)
{
  // Opening a long prism rounds its four corners, and closing fills a narrower bore.
  const PlanarContours prism = DrawPrism({ Square(-10, -10, 10, 10) }, 2, 8, 8);
  EXPECT_NEAR(detail::MeasureVolume(Offset(prism, ByBall(Operation::Open, 4))) / 18, 400 - (4 - Pi) * 16, 3);
  EXPECT_NEAR(detail::MeasureVolume(Offset(prism, ByBall(Operation::Close, 4))) / 18, 400, 0.5);
  EXPECT_NEAR(detail::MeasureVolume(Offset(prism, ShellOf(-3, 0))) / 18, 400 - 196, 2);
  const PlanarContours tube = DrawPrism({ Ellipse(0, 0, 10, 10), Ellipse(0, 0, 2, 2) }, 2, 8, 16);
  EXPECT_EQ(Offset(tube, ByBall(Operation::Close, 3)).regions[8].size(), 1U);
  EXPECT_EQ(CountPlanes(Offset(tube, ByBall(Operation::Close, 3))), 9);
  EXPECT_EQ(Offset(tube, ByBall(Operation::Close, 1.5)).regions[8].size(), 2U);

  PlanarContours skipping = tube;
  skipping.regions[8].clear();
  EXPECT_FALSE(Offset(skipping, ByBall(Operation::Close, 2)).regions[8].empty());
  EXPECT_TRUE(Offset(skipping, ByBall(Operation::Close, 0.8)).regions[8].empty());

  const PlanarContours ball = DrawEllipsoid({ 12, 12, 12 }, 0.5, 2);
  const double         volume = detail::MeasureVolume(ball);
  EXPECT_NEAR(detail::MeasureVolume(Offset(ball, ByBall(Operation::Open, 5))), volume, 0.02 * volume);
  EXPECT_NEAR(detail::MeasureVolume(Offset(ball, ByBall(Operation::Close, 5))), volume, 0.01 * volume);
  EXPECT_NEAR(detail::MeasureVolume(Offset(ball, ShellOf(2, 6))), 4 * Pi / 3 * (18 * 18 * 18 - 14 * 14 * 14), 250);
}

TEST(PlanarContours, BooleansAndMasksAgreeWithTheirOperandsPointByPoint)
{
  std::mt19937 random(4);
  for (int trial = 0; trial < 6; ++trial)
  {
    // The contours of `a` cross each other.
    const auto a = OnOnePlane({ Star(random, 0, 0, 8, 15, 14), Star(random, 9, 2, 3, 7, 8) });
    const auto b = OnOnePlane({ Star(random, 6, 3, 6, 12, 11) });
    const auto mask = OnOnePlane({ Star(random, -2, 4, 6, 10, 9) });
    const auto united = detail::CombineContours(a, b, Boolean::Union, {});
    const auto shared = detail::CombineContours(a, b, Boolean::Intersection, {});
    const auto rest = detail::CombineContours(a, b, Boolean::Difference, {});
    const auto confined = detail::ConfineContours(a, b, mask, {});
    for (int i = 0; i < 2000; ++i)
    {
      const PlanePoint p{ static_cast<double>(random() % 4000) / 100 - 20,
                          static_cast<double>(random() % 4000) / 100 - 20 };
      const auto       from = [&](const PlanarContours & contours) { return SignedDistance(contours.regions[0], p); };
      if (std::min({ std::abs(from(a)), std::abs(from(b)), std::abs(from(mask)) }) > 0.06)
      {
        ASSERT_EQ(from(united) < 0, from(a) < 0 || from(b) < 0);
        ASSERT_EQ(from(shared) < 0, from(a) < 0 && from(b) < 0);
        ASSERT_EQ(from(rest) < 0, from(a) < 0 && from(b) > 0);
        ASSERT_EQ(from(confined) < 0, from(from(mask) < 0 ? b : a) < 0);
      }
    }
    EXPECT_TRUE(detail::HasNoContours(detail::CombineContours(a, a, Boolean::Difference, {})));
  }
  const auto nested = OnOnePlane({ Ellipse(0, 0, 3, 2) });
  EXPECT_EQ(detail::CombineContours(nested, OnOnePlane({ Square(-4, -4, 4, 4) }), Boolean::Intersection, {}).regions,
            nested.regions);
  const auto corner = detail::CombineContours(
    OnOnePlane({ Square(0, 0, 10, 10) }), OnOnePlane({ Square(5, 5, 10, 20) }), Boolean::Difference, {});
  EXPECT_EQ(corner.regions[0].at(0).size(), 6U);
  EXPECT_NEAR(detail::MeasureVolume(corner), 3 * 75, 1e-6);
}

TEST(PlanarContours, AKeyholeIsNoBoundary)
{
  const PlaneRegion nested{ Ellipse(0, 0, 30, 20), Ellipse(-12, 0, 8, 8), Ellipse(10, 1, 6, 6), Ellipse(-12, 0, 3, 3) };
  const PlaneRegion joined = detail::JoinHolesByKeyholes(nested);
  ASSERT_EQ(joined.size(), 2U);
  for (const PlanePoint & p : Sample({ Ellipse(0, 0, 25, 3), Ellipse(-12, 0, 2, 12) }, 0.5))
  {
    const bool inEither = SignedDistance({ joined[0] }, p) < 0 || SignedDistance({ joined[1] }, p) < 0;
    EXPECT_EQ(inEither, SignedDistance(nested, p) < 0);
  }
  const auto shrunk = Offset(OnOnePlane(joined), ByOffset(-1));
  EXPECT_EQ(shrunk.regions[0].size(), 4U);
  EXPECT_NEAR(detail::MeasureVolume(shrunk), detail::MeasureVolume(Offset(OnOnePlane(nested), ByOffset(-1))), 3);
}

TEST(PlanarContours, AMeshIsCutAtThePlanes)
{
  PlanarContours scan = DrawPrism({}, 2, 0, 14);
  scan.grid.origin = { 5, -3, 1 };
  scan.grid.axes = { { { 0.8, 0.6, 0 }, { -0.48, 0.64, 0.6 }, { 0.36, -0.48, 0.8 } } };
  const Mesh ball = MakeSphere(scan.grid.origin, 9);
  Mesh       open = ball;
  open.triangles.erase(open.triangles.begin() + 4000, open.triangles.begin() + 4040);
  for (const Mesh & mesh : { ball, Inverted(ball), Joined(ball, MakeSphere(scan.grid.origin, 4)), open })
  {
    const PlanarContours cut = detail::SliceMesh(mesh, scan, {});
    EXPECT_EQ(CountPlanes(cut), 9);
    for (std::size_t plane = 0; plane < cut.heights.size(); ++plane)
    {
      for (const PlanePoint & p : Sample(cut.regions[plane], 1))
      {
        ASSERT_NEAR(Length({ p[0], p[1], cut.heights[plane] }), 9, 0.1);
      }
    }
  }

  // An operand on other planes is lofted, and cut again.
  const PlanarContours other = DrawEllipsoid({ 9, 9, 9 }, 0.2, 1);
  EXPECT_NEAR(detail::MeasureVolume(detail::CombineContours(scan, other, Boolean::Union, {})), 972 * Pi, 60);
}

TEST(PlanarContours, VoxelsAreThoseWhoseCentresAreInside)
{
  const PlanarContours ball = DrawEllipsoid({ 9, 9, 9 }, 0.3, 2);
  Grid                 own = ball.grid;
  own.box = { { -12, -11, -20 }, { 24, 23, 40 } };
  for (const Grid & grid : { own, CubicGrid(30, 0.7, -10.1) })
  {
    const detail::Bits mask = detail::FillContours(ball, grid, {});
    for (std::int64_t i = 0; i < CountVoxels(grid.box); ++i)
    {
      const Index & size = grid.box.size;
      const Index   at{ i % size[0], i / size[0] % size[1], i / size[0] / size[1] };
      const auto    index = [&](int axis) { return static_cast<double>(at[axis] + grid.box.start[axis]); };
      const double  beyond = Length(Minus(ToPoint(grid, { index(0), index(1), index(2) }), { 0, 0, 0.3 })) - 9;
      if (std::abs(beyond) > (grid.spacing == own.spacing ? 0.01 : 0.4))
      {
        ASSERT_EQ((mask.Row(at[1], at[2])[0] >> at[0] & 1) != 0, beyond < 0);
      }
    }
  }
}

TEST(PlanarContours, ScribblesOnUnevenPlanesKeepEveryPromise)
{
  std::mt19937 random(5);
  const auto   between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 41) / 40;
  };
  for (int trial = 0; trial < 12; ++trial)
  {
    // The contours cross and touch, and their points are round numbers, which often coincide.
    PlanarContours scribbles;
    for (double height = 0; height < 12; height += between(0.5, 4.5))
    {
      scribbles.heights.push_back(height);
      for (Contour2D & contour : scribbles.regions.emplace_back(random() % 4))
      {
        contour.resize(3 + random() % 5);
        std::generate(contour.begin(), contour.end(), [&] { return PlanePoint{ between(0, 20), between(0, 20) }; });
      }
    }
    scribbles.regions[1].push_back(Square(2, 2, 12, 12));
    ASSERT_EQ(FindFault(detail::LoftContours(scribbles, 0.4, {})), "") << trial;

    const double radius = between(0.5, 4.5);
    const auto   grown = Offset(scribbles, ByOffset(radius));
    double       volume = 0;
    for (const Operation operation : { Operation::Erode, Operation::Open, Operation::Close, Operation::Dilate })
    {
      const double next = detail::MeasureVolume(Offset(scribbles, ByBall(operation, radius)));
      EXPECT_GE(next, volume) << trial;
      volume = next;
    }
    for (std::size_t plane = 0; plane < scribbles.heights.size(); ++plane)
    {
      for (const PlanePoint & p : Sample(detail::JoinHolesByKeyholes(scribbles.regions[plane]), 1))
      {
        ASSERT_LE(SignedDistance(grown.regions[plane], p), 0.04 - radius) << trial;
      }
    }
  }
}

TEST(PlanarContours, DegenerateContoursHoldNothingAndHugeOnesAreRefused)
{
  const PlaneRegion degenerate{
    {}, { { 1, 1 } }, { { 0, 0 }, { 2, 2 }, { 4, 4 } }, { { 0, 5 }, { 9, 5 }, { 3, 5 }, { 7, 5 } }
  };
  EXPECT_TRUE(detail::HasNoContours(Offset(OnOnePlane(degenerate), ByOffset(2))));
  EXPECT_TRUE(detail::LoftContours(OnOnePlane(degenerate), 0, {}).triangles.empty());
  EXPECT_REFUSAL(Offset(OnOnePlane({ Square(0, 0, 1e20, 1) }), ByOffset(1)), "check the units");
  EXPECT_REFUSAL(Offset(OnOnePlane({ Square(0, 0, 1, 1) }), ByOffset(1e12)), "check the units");
}

} // namespace
} // namespace dexel::test
