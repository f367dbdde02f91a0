// Margins that are measured from surfaces or rounded outward, and the margins delivered, held to brute force.
#include "Margins/dexelMeasuredMorphology.h"
#include "Margins/dexelDeliveredMargins.h"
#include "dexelMeshChecks.h"

#include <map>
#include <random>

namespace dexel::test
{
namespace
{
using detail::LabelData;
using detail::Measuring;

constexpr Measuring FromSurface{ true, false };
constexpr Measuring VoxelsOutward{ false, true };
constexpr Measuring SurfaceOutward{ true, true };

Labels
Measured(const Labels & labels, const Morphology & morphology, const Measuring & measuring, const Box & frame = {})
{
  const Box box = Enclose(labels.GetGrid().box, frame);
  return detail::OperateMeasured(LabelData::Of(labels), morphology, measuring, box, detail::Task()).ToLabels();
}

Morphology
ByMargins(Operation operation, const Margins & margins, Border border = Border::Foreground)
{
  Morphology morphology = ByBall(operation, 0);
  morphology.shape = Shape::FromMargins(margins);
  morphology.border = border;
  return morphology;
}

std::array<double, 6>
SidesOf(const Margins & m)
{
  return { m.left, m.right, m.anterior, m.posterior, m.superior, m.inferior };
}

Index
IndexOf(const Box & box, std::int64_t i)
{
  return { box.start[0] + i % box.size[0],
           box.start[1] + i / box.size[0] % box.size[1],
           box.start[2] + i / box.size[0] / box.size[1] };
}

Vector
CentreOf(const Grid & grid, std::int64_t i)
{
  const Index index = IndexOf(grid.box, i);
  return ToPoint(grid, { 1.0 * index[0], 1.0 * index[1], 1.0 * index[2] });
}

/** Divides a way in LPS by the margins of the sides that it goes toward, so that the shape becomes a ball of radius 1.
 */
Vector
InRadii(const Vector & way, const Margins & m)
{
  const auto share = [](double length, double lower, double upper) {
    return std::abs(length) < 1e-9 ? 0 : length / std::max(length < 0 ? lower : upper, 1e-6);
  };
  return { share(way[0], m.right, m.left),
           share(way[1], m.anterior, m.posterior),
           share(way[2], m.inferior, m.superior) };
}

/** A few overlapping balls with three labels, some cut by the border, on a grid that is flipped and permuted. */
Labels
RandomBlobs(std::mt19937 & random, int labels)
{
  Grid grid{ { { 2, -1, 3 }, { 14, 12, 7 } }, { 0.8, 1, 2.2 }, { 5, -3, 1 } };
  grid.axes = { { { 0, -1, 0 }, { 1, 0, 0 }, { 0, 0, random() % 2 == 0 ? 1.0 : -1.0 } } };
  std::vector<std::pair<Vector, double>> balls(5);
  for (auto & [centre, radius] : balls)
  {
    centre = CentreOf(grid, static_cast<std::int64_t>(random() % CountVoxels(grid.box)));
    radius = 1 + static_cast<double>(random() % 400) / 100;
  }
  return Paint(grid, [&](const Vector & point) {
    int label = 0;
    for (int i = 0; i < 5; ++i)
    {
      if (Length(Minus(point, balls[i].first)) < balls[i].second)
      {
        label = 7 * (1 + i % labels);
      }
    }
    return label;
  });
}

/** Balls, unequal margins, and margins of which some are zero. */
Margins
RandomMargins(std::mt19937 & random, int trial)
{
  const double radius = 0.4 + static_cast<double>(random() % 300) / 100;
  const auto   next = [&] {
    if (trial % 3 == 0)
    {
      return radius;
    }
    return trial % 3 == 2 && random() % 3 == 0 ? 0 : 0.4 + static_cast<double>(random() % 300) / 100;
  };
  return { next(), next(), next(), next(), next(), next() };
}

/** The distance in radii from each label's triangles to a point, or with `toward` from the point to them. */
template <typename TCounts>
std::map<Label, double>
DistancesOf(const Mesh & surface, const Vector & point, const Margins & margins, bool toward, const TCounts & counts)
{
  std::vector<Vector> ways;
  ways.reserve(surface.vertices.size());
  for (const Vector & vertex : surface.vertices)
  {
    ways.push_back(InRadii(toward ? Minus(vertex, point) : Minus(point, vertex), margins));
  }
  std::map<Label, double> distances;
  for (std::size_t i = 0; i < surface.triangles.size(); ++i)
  {
    const Triangle & t = surface.triangles[i];
    double &         least = distances.try_emplace(surface.labels[i], 1e300).first->second;
    if (counts(surface.vertices[t[0]]) && counts(surface.vertices[t[1]]) && counts(surface.vertices[t[2]]))
    {
      least = std::min(least, DistanceToTriangle({}, ways[t[0]], ways[t[1]], ways[t[2]]));
    }
  }
  return distances;
}

/** In radii. The product reaches a thousandth of a slice further than it is asked, to settle ties. */
constexpr double Doubt = 0.008;

TEST(SurfaceMargins, ADilationTakesWhatIsInReachOfTheNearestSurface)
{
  std::mt19937 random(1);
  for (int trial = 0; trial < 12; ++trial)
  {
    const Labels     input = RandomBlobs(random, trial % 4 == 0 ? 1 : 3);
    const Margins    margins = RandomMargins(random, trial);
    const Morphology dilation = ByMargins(Operation::Dilate, margins);
    const Box        frame = trial % 2 == 0 ? input.GetGrid().box : Box{ { 0, -2, 2 }, { 17, 15, 9 } };
    const Labels     result = Measured(input, dilation, FromSurface, frame);
    const Mesh       surface = ToMesh(input);
    const auto       before = PixelsOf(input.Reframe(frame));
    const auto       after = PixelsOf(result);
    for (std::int64_t i = 0; i < CountVoxels(frame); ++i)
    {
      if (before[i] != 0)
      {
        ASSERT_EQ(after[i], before[i]);
        continue;
      }
      const auto distances =
        DistancesOf(surface, CentreOf(result.GetGrid(), i), margins, false, [](auto &) { return true; });
      double nearest = 1e300;
      for (const auto & [label, distance] : distances)
      {
        nearest = std::min(nearest, distance);
      }
      if (after[i] == 0)
      {
        ASSERT_GT(nearest, 1) << trial << " " << i;
      }
      else
      {
        ASSERT_LE(distances.at(after[i]), std::min(nearest, 1.0) + Doubt) << trial << " " << i;
      }
    }
  }
}

TEST(SurfaceMargins, AnErosionTakesWhatIsInReachOfALabelsOwnSurface)
{
  std::mt19937 random(2);
  for (int trial = 0; trial < 24; ++trial)
  {
    const Labels  input = RandomBlobs(random, trial % 4 == 0 ? 1 : 3);
    const Grid &  grid = input.GetGrid();
    const Margins margins = RandomMargins(random, trial);
    const Border  border = trial % 2 == 0 ? Border::Foreground : Border::Background;
    const Mesh    surface = ToMesh(input);
    const auto    before = PixelsOf(input);
    const auto    after = PixelsOf(Measured(input, ByMargins(Operation::Erode, margins, border), FromSurface));
    const Vector  first = CentreOf(grid, 0);
    const Vector  last = CentreOf(grid, CountVoxels(grid.box) - 1);
    const auto    counts = [&](const Vector & p) {
      const auto within = [&](int axis) { return (p[axis] - first[axis]) * (p[axis] - last[axis]) < 1e-9; };
      return border == Border::Background || (within(0) && within(1) && within(2));
    };
    for (std::int64_t i = 0; i < CountVoxels(grid.box); ++i)
    {
      const double depth =
        before[i] == 0 ? 0 : DistancesOf(surface, CentreOf(grid, i), margins, true, counts).at(before[i]);
      ASSERT_TRUE(after[i] == 0 ? depth <= 1 + Doubt : after[i] == before[i] && depth > 1)
        << trial << " " << i << " " << depth;
    }
  }
}

double
VolumeOf(const Labels & labels)
{
  const Grid & grid = labels.GetGrid();
  return static_cast<double>(labels.Merge().Summarize().at(0).voxels) * grid.spacing[0] * grid.spacing[1] *
         grid.spacing[2];
}

TEST(SurfaceMargins, ABallOnThickSlicesGetsItsMargin)
{
  const auto radiusOf = [](const Labels & ball) { return std::cbrt(VolumeOf(ball) * 3 / (4 * HalfTurn)); };
  for (const double shift : { 0.0, 0.7, 1.4 })
  {
    const Grid   grid{ { { -20, -20, -8 }, { 41, 41, 17 } }, { 1.17, 1.17, 3 }, { 0.3 * shift, 0.1, shift } };
    const Labels ball = Paint(grid, [](const Vector & p) { return Length(p) <= 15; });
    EXPECT_NEAR(radiusOf(Measured(ball, ByOffset(3), FromSurface)) - radiusOf(ball), 3, 0.1);
    EXPECT_NEAR(radiusOf(Measured(ball, ByOffset(-3), FromSurface)) - radiusOf(ball), -3, 0.15);
    EXPECT_LT(radiusOf(Apply(ball, ByOffset(3))) - radiusOf(ball), 2.5);

    const Labels wall =
      Combine(Measured(ball, ByOffset(2), FromSurface), Measured(ball, ByOffset(-1), FromSurface), Boolean::Difference);
    EXPECT_EQ(PixelsOf(Measured(ball, ShellOf(-1, 2), FromSurface)), PixelsOf(wall));
    EXPECT_EQ(PixelsOf(Measured(ball, ByOffset(0), FromSurface)), PixelsOf(ball));
  }
}

TEST(SurfaceMargins, AGreyEdgeGivesTheVoxelsOfTheTrueOffset)
{
  const Grid         grid{ { { -20, -20, -8 }, { 41, 41, 17 } }, { 1.17, 1.17, 3 }, { 0.2, 0.1, 0.7 } };
  std::vector<float> scan(CountVoxels(grid.box));
  for (std::int64_t i = 0; i < CountVoxels(grid.box); ++i)
  {
    scan[i] = static_cast<float>(Length(CentreOf(grid, i)));
  }
  const detail::GreyEdge edge{ { scan.data(), PixelType::Float32 }, grid, 0, 15 };
  const auto             after =
    PixelsOf(Measured(Labels::FromThreshold(edge.pixels, grid, 0, 15), ByOffset(4), { true, false, &edge }));
  for (std::size_t i = 0; i < scan.size(); ++i)
  {
    // Flat triangles and the linear interpolation leave the surface up to 0.15 mm inside the ball.
    ASSERT_TRUE(after[i] != 0 ? scan[i] < 19.01 : scan[i] > 18.85) << scan[i];
  }
}

TEST(SurfaceMargins, AFlatImageHasAnOutline)
{
  Grid grid{ { { -40, -30, 0 }, { 81, 61, 1 } }, { 0.6, 0.9, 5 }, { 0.13, 0.31, 0 } };
  grid.dimension = 2;
  const double thirdOfPixel = 0.3;
  const Labels disc = Paint(grid, [](const Vector & p) { return Length(p) <= 15; });
  for (const double offset : { 0.5, 4.0, -0.5, -4.0 })
  {
    Morphology morphology = ByOffset(offset);
    morphology.border = Border::Background;
    const Labels result = Measured(disc, morphology, FromSurface);
    EXPECT_NEAR(std::sqrt(VolumeOf(result) / 5 / HalfTurn), 15 + offset, 0.06);
    const auto after = PixelsOf(result);
    for (std::int64_t i = 0; i < CountVoxels(grid.box); ++i)
    {
      const double beyond = Length(CentreOf(grid, i)) - 15 - offset;
      ASSERT_TRUE(after[i] != 0 ? beyond < thirdOfPixel : beyond > -thirdOfPixel) << offset << " " << beyond;
    }
  }

  // A closing fills a narrow slot and keeps a wide one, and an opening does the same with bars.
  const auto   inSlots = [](const Vector & p) { return std::abs(p[0] + 8) < 1.5 || std::abs(p[0] - 8) < 3; };
  const auto   middleRow = [](const Labels & labels) { return labels.GetRuns(30, 0).size(); };
  const Labels slotted = Paint(grid, [&](const Vector & p) { return Length(p) < 20 && !inSlots(p); });
  const Labels bars = Paint(grid, inSlots);
  EXPECT_EQ(middleRow(slotted), 3U);
  EXPECT_EQ(middleRow(Measured(slotted, ByBall(Operation::Close, 2.2), FromSurface)), 2U);
  EXPECT_EQ(PixelsOf(Measured(bars, ByBall(Operation::Open, 2.2), FromSurface)),
            PixelsOf(Paint(grid, [](const Vector & p) { return std::abs(p[0] - 8) < 3; })));
}

TEST(SurfaceMargins, OpeningAndClosingSeeBetweenTheSlices)
{
  // The plate is two slices, or 6 mm, thick. So is the gap in its complement.
  const Grid   grid{ { {}, { 30, 30, 12 } }, { 1, 1, 3 } };
  const Labels plate = Paint(grid, [](const Vector & p) { return p[2] == 15 || p[2] == 18; });
  const auto   inMiddle = [](const Labels & input, Operation operation, double radius) {
    return PixelsOf(Measured(input, ByBall(operation, radius), FromSurface)).at(15 + 30 * (15 + 30 * 5));
  };
  EXPECT_EQ(inMiddle(plate, Operation::Open, 2.8), 1);
  EXPECT_EQ(inMiddle(plate, Operation::Open, 3.2), 0);
  EXPECT_EQ(inMiddle(Complement(plate), Operation::Close, 2.8), 0);
  EXPECT_EQ(inMiddle(Complement(plate), Operation::Close, 3.2), 1);

  // A ball is its own opening and closing, but for the bumps that the slices leave on its surface.
  const Labels ball = Paint(grid, [](const Vector & p) { return Length(Minus(p, { 14.2, 14.6, 16 })) < 12; });
  for (const auto & [radius, share] : { std::pair{ 0.3, 0.0 }, { 2.0, 0.001 }, { 4.0, 0.005 } })
  {
    for (const Operation operation : { Operation::Open, Operation::Close })
    {
      EXPECT_NEAR(VolumeOf(Measured(ball, ByBall(operation, radius), FromSurface)) / VolumeOf(ball), 1, share)
        << radius;
    }
  }
}

TEST(SurfaceMargins, OpeningAndClosingAgreeWithThoseOfAFineMesh)
{
  std::mt19937 random(3);
  for (int trial = 0; trial < 6; ++trial)
  {
    const Labels       input = RandomBlobs(random, 1);
    const bool         closing = trial % 2 == 0;
    const Morphology   morphology = trial < 4
                                      ? ByBall(closing ? Operation::Close : Operation::Open, 2.1)
                                      : ByMargins(closing ? Operation::Close : Operation::Open, { 1, 2, 3, 1, 2, 1.5 });
    const Mesh         fine = ApplyToSurface(input, morphology, 0.25);
    const MeshDistance distance(fine);
    const auto         expected = PixelsOf(ToLabels(fine, input.GetGrid()));
    const auto         before = PixelsOf(input);
    const auto         after = PixelsOf(Measured(input, morphology, FromSurface));
    for (std::int64_t i = 0; i < CountVoxels(input.GetGrid().box); ++i)
    {
      ASSERT_TRUE(closing ? after[i] >= before[i] : after[i] <= before[i]);
      if (after[i] != expected[i])
      {
        EXPECT_LT(distance(CentreOf(input.GetGrid(), i)), 0.2) << trial << " " << i;
      }
    }
  }
}

TEST(SurfaceMargins, TheNearestLabelWinsWhatSeveralWouldClose)
{
  // Label 5 has a wall on either side of a gap, and so has label 2, with its walls nearer to the left.
  const Grid   grid{ { {}, { 22, 40, 3 } } };
  const Labels walls = Paint(grid, [](const Vector & p) {
    const std::map<double, int> labelAt{ { 3, 5 },  { 4, 5 },  { 5, 2 },  { 6, 2 },
                                         { 13, 5 }, { 14, 5 }, { 15, 2 }, { 16, 2 } };
    return labelAt.count(p[0]) > 0 ? labelAt.at(p[0]) : 0;
  });
  const auto   after = PixelsOf(Measured(walls, ByMargins(Operation::Close, { 6, 6, 6, 6, 0, 0 }), FromSurface));
  const auto   row = after.begin() + std::ptrdiff_t{ 22 } * (40 + 20);
  EXPECT_EQ(std::vector<int>(row + 2, row + 18), (std::vector<int>{ 0, 5, 5, 2, 2, 2, 2, 2, 5, 5, 5, 5, 5, 2, 2, 0 }));
}

TEST(SurfaceMargins, AnyImageAndRadiusKeepTheRulesOnAnyThreads)
{
  constexpr std::array<Index, 5>     sizes{ { { 5, 5, 5 }, { 1, 1, 1 }, { 5, 1, 3 }, { 66, 2, 1 }, { 1, 4, 3 } } };
  constexpr std::array<double, 4>    radii{ 1e-12, 0.6, 2.5, 1e12 };
  constexpr std::array<Operation, 4> operations{
    Operation::Dilate, Operation::Erode, Operation::Open, Operation::Close
  };
  std::mt19937 random(8);
  for (std::size_t trial = 0; trial < sizes.size() * radii.size() * operations.size(); ++trial)
  {
    Grid grid{ { { -3, 4, 0 }, sizes[trial % 5] }, { trial % 5 == 2 ? 1.3 : 0.8, 0.8, 1.1 } };
    grid.dimension = grid.box.size[2] == 1 && random() % 2 == 0 ? 2 : 3;
    const auto   values = 1 + random() % 4;
    const Labels input = Paint(grid, [&](const Vector &) { return static_cast<int>(random() % values) - 1; });
    Morphology   morphology = ByBall(operations[trial / 20], radii[trial % 4]);
    morphology.border = random() % 2 == 0 ? Border::Foreground : Border::Background;
    if (morphology.operation == Operation::Close && trial % 4 == 3 && !input.Summarize().empty())
    {
      EXPECT_REFUSAL(Measured(input, morphology, FromSurface), "use a smaller radius");
      continue;
    }

    double        progress = 0;
    const Context oneThread{ 1, [&](double done) { EXPECT_GE(done, std::exchange(progress, done)); }, {} };
    const auto    alone =
      detail::OperateMeasured(LabelData::Of(input), morphology, FromSurface, grid.box, detail::Task(oneThread));
    const auto before = PixelsOf(input);
    const auto after = PixelsOf(Measured(input, morphology, FromSurface));
    ASSERT_EQ(PixelsOf(alone.ToLabels()), after) << trial;
    const bool grows = morphology.operation == Operation::Dilate || morphology.operation == Operation::Close;
    for (std::size_t i = 0; i < before.size(); ++i)
    {
      ASSERT_TRUE(after[i] == before[i] || (trial % 4 != 0 && (grows ? before[i] : after[i]) == 0))
        << trial << " " << i;
    }
  }
}

/** The gap in radii between the boxes of two voxels, on the way from the first to the second. A side with no margin
 * gains nothing. */
double
GapBetween(const Grid & grid, std::int64_t from, std::int64_t to, const Margins & margins)
{
  const Vector way = Minus(CentreOf(grid, to), CentreOf(grid, from));
  const Vector steps{ grid.spacing[1], grid.spacing[0], grid.spacing[2] };
  Vector       gap{};
  for (int axis = 0; axis < 3; ++axis)
  {
    gap[axis] = std::abs(way[axis]) < 1e-9 ? 0 : std::copysign(std::abs(way[axis]) - steps[axis] + 2e-6, way[axis]);
  }
  return Length(InRadii(gap, margins));
}

TEST(OutwardRounding, ChangesTheVoxelsThatTheMarginEnters)
{
  std::mt19937 random(4);
  for (int trial = 0; trial < 12; ++trial)
  {
    const Labels  input = RandomBlobs(random, 1 + trial % 2);
    const Grid &  grid = input.GetGrid();
    const Margins margins = trial == 0 ? Margins{ 2, 1, 1.6, 0.8, 2.2, 4.4 } : RandomMargins(random, trial);
    const auto    before = PixelsOf(input);
    const auto    grown = PixelsOf(Measured(input, ByMargins(Operation::Dilate, margins), VoxelsOutward));
    const auto    shrunk = PixelsOf(Measured(input, ByMargins(Operation::Erode, margins), VoxelsOutward));
    for (std::int64_t i = 0; i < CountVoxels(grid.box); ++i)
    {
      bool entered = false;
      for (std::int64_t j = 0; j < CountVoxels(grid.box) && !entered; ++j)
      {
        entered = before[j] != before[i] &&
                  (before[i] == 0 ? GapBetween(grid, j, i, margins) : GapBetween(grid, i, j, margins)) < 1;
      }
      ASSERT_EQ(before[i] == 0 ? grown[i] != 0 : shrunk[i] == 0, entered) << trial << " " << i;
      ASSERT_EQ(before[i] == 0 ? shrunk[i] : grown[i], before[i]);
    }
  }
}

TEST(OutwardRounding, NeverDeliversLessThanWasAsked)
{
  std::mt19937 random(5);
  for (int trial = 0; trial < 18; ++trial)
  {
    const Labels     input = RandomBlobs(random, 1);
    const Margins    margins = RandomMargins(random, trial);
    const Measuring  measuring = trial % 2 == 0 ? SurfaceOutward : VoxelsOutward;
    const Morphology dilation = ByMargins(Operation::Dilate, margins);
    const Box        frame = detail::MeasuredGrowthOf(input.GetGrid().box, input.GetGrid(), dilation, measuring);
    const Labels     grown = Measured(input, dilation, measuring, frame);
    EXPECT_EQ(VolumeOf(grown), VolumeOf(Measured(input, dilation, measuring, { { -20, -20, -20 }, { 60, 60, 50 } })));

    const Labels shrunk = Measured(grown, ByMargins(Operation::Erode, margins, Border::Background), measuring);
    const auto   gained = detail::MeasureGrowth(LabelData::Of(input), LabelData::Of(grown), detail::Task());
    const auto   lost =
      detail::MeasureShrinkage(LabelData::Of(grown), LabelData::Of(shrunk), Border::Background, detail::Task());
    const std::array<double, 6> steps{ 1, 1, 0.8, 0.8, 2.2, 2.2 };
    for (std::size_t side = 0; side < 6; ++side)
    {
      const double asked = SidesOf(margins)[side];
      EXPECT_GE(SidesOf(gained.at(0).margins)[side], asked - 1e-9) << trial;
      EXPECT_LE(SidesOf(gained.at(0).margins)[side], asked > 0 ? asked + 1.5 * steps[side] : 0) << trial;
      EXPECT_GE(SidesOf(lost.at(0).margins)[side], asked - 1e-9) << trial;
    }
  }
  EXPECT_REFUSAL(Measured(RandomBlobs(random, 1), ByBall(Operation::Close, 1), VoxelsOutward), "no margin to round");
}

TEST(OutwardRounding, TheVoxelsHoldAllOfTheGrownSurface)
{
  std::mt19937 random(6);
  const Labels input = RandomBlobs(random, 1);
  const Labels grown = Measured(input, ByOffset(1.7), SurfaceOutward, { { -4, -6, 0 }, { 26, 22, 13 } });
  const Grid & grid = grown.GetGrid();
  const auto   pixels = PixelsOf(grown);
  for (const Vector & vertex : ApplyToSurface(input, ByOffset(1.68), 0.3).vertices)
  {
    const auto along = [&](int axis) {
      return std::llround(Inner(Minus(vertex, grid.origin), grid.axes[axis]) / grid.spacing[axis]) -
             grid.box.start[axis];
    };
    ASSERT_NE(pixels.at(along(0) + 26 * (along(1) + 22 * along(2))), 0);
  }
}

TEST(DeliveredMargins, AreTheWholeVoxelsThatEachSideGot)
{
  Grid grid{ { { 2, -1, 3 }, { 30, 24, 14 } }, { 0.8, 1, 3 } };
  grid.axes = { { { 0, -1, 0 }, { 1, 0, 0 }, { 0, 0, -1 } } };
  const Vector centre = ToPoint(grid, { 16, 10, 9 });

  // A double cone loses far more of its extent than is asked. Label 9 runs through the image from left to right.
  const Labels  input = Paint(grid, [&](const Vector & point) {
    const Vector p = Minus(point, centre);
    const bool   inCone = std::hypot(p[0], p[1]) + 0.7 * std::abs(p[2] - 3) < 8;
    return p[2] < -14 ? 9 : 4 * inCone;
  });
  const Margins asked{ 2.5, 1, 1.7, 0, 2.9, 3.1 };
  const auto    expectSides = [](const detail::DeliveredMargins & delivered, Label label, const Margins & expected) {
    EXPECT_EQ(delivered.label, label);
    for (std::size_t side = 0; side < 6; ++side)
    {
      const double got = SidesOf(delivered.margins)[side];
      const double wanted = SidesOf(expected)[side];
      EXPECT_TRUE(std::isnan(wanted) ? std::isnan(got) : std::abs(got - wanted) < 1e-9) << side << ": " << got;
    }
  };
  EXPECT_EQ(SidesOf(detail::AskedMargins(Shape::FromMargins(asked), grid)), SidesOf(asked));

  const Morphology dilation = ByMargins(Operation::Dilate, asked);
  const Labels     grown = Apply(input, dilation, PaddedBox(input, dilation));
  expectSides(
    detail::MeasureGrowth(LabelData::Of(input), LabelData::Of(grown), detail::Task()).at(0), 4, { 2, 1, 1.6, 0, 0, 3 });

  for (const Border border : { Border::Foreground, Border::Background })
  {
    const Labels shrunk = Apply(input, ByMargins(Operation::Erode, asked, border));
    const auto   lost = detail::MeasureShrinkage(LabelData::Of(input), LabelData::Of(shrunk), border, detail::Task());
    expectSides(lost.at(0), 4, { 2, 1, 1.6, 0, 0, 3 });
    expectSides(lost.at(1),
                9,
                border == Border::Background ? Margins{ 2, 1, 1.6, 0, 0, 3 } : Margins{ NAN, NAN, NAN, NAN, 0, NAN });
  }
}

} // namespace
} // namespace dexel::test
