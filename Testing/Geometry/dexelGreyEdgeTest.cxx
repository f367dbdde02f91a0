// Surfaces that follow the grey values of a scan, held to closed forms and to a plain interpolation of those values.
#include "Offset/dexelLabelSurfaces.h"
#include "dexelMeshChecks.h"
#include "dexelPieces.h"

#include <random>

namespace dexel::test
{
namespace
{
using detail::GreyEdge;
using detail::ToGreyMesh;

constexpr double Infinity = std::numeric_limits<double>::infinity();

/** Calls visit(place in memory, centre) for each voxel. */
template <typename TVisit>
void
ForVoxels(const Grid & grid, const TVisit & visit)
{
  const auto & [start, size] = grid.box;
  for (std::int64_t i = 0; i < CountVoxels(grid.box); ++i)
  {
    const Index index{ start[0] + i % size[0], start[1] + i / size[0] % size[1], start[2] + i / size[0] / size[1] };
    visit(i, ToPoint(grid, { 1.0 * index[0], 1.0 * index[1], 1.0 * index[2] }));
  }
}

/** A scan whose value at the centre of each voxel is valueAt(point). */
template <typename T>
struct Scan
{
  template <typename TValueAt>
  Scan(const Grid & on, const TValueAt & valueAt)
    : grid(on)
    , values(CountVoxels(on.box))
  {
    ForVoxels(grid, [&](std::int64_t i, const Vector & point) { values[i] = static_cast<T>(valueAt(point)); });
  }

  [[nodiscard]] GreyEdge
  EdgeAt(double lower, double upper = Infinity) const
  {
    return { { values.data(), PixelTypeOf<T>() }, grid, lower, upper };
  }

  [[nodiscard]] Labels
  Threshold(double lower, double upper = Infinity) const
  {
    return Labels::FromThreshold({ values.data(), PixelTypeOf<T>() }, grid, lower, upper);
  }

  [[nodiscard]] bool
  IsGradualAt(double lower, double upper = Infinity) const
  {
    return detail::IsGradual(EdgeAt(lower, upper), Threshold(lower, upper));
  }

  Grid           grid;
  std::vector<T> values;
};

double
FromTorus(const Vector & point)
{
  // Its axis is tilted, so that it meets the slices at every angle.
  const double height = 0.6 * point[1] + 0.8 * point[2];
  return std::hypot(std::hypot(point[0], 0.8 * point[1] - 0.6 * point[2]) - 11, height) - 5;
}

/** Bone of 1000 in tissue of 0, blurred in proportion to the slices, with noise of 20. The edge is at 500. */
Scan<std::int16_t>
ScanTorus(double pixel, double slice)
{
  const auto   across = [](double step) { return static_cast<std::int64_t>(38 / step); };
  const Grid   grid{ { {}, { across(pixel), across(pixel), across(slice) } },
                   { pixel, pixel, slice },
                   { -18.6, -18.7, -18.3 } };
  std::mt19937 random(7);
  return { grid, [&](const Vector & point) {
            const double noise = (static_cast<double>(random() % 1024 + random() % 1024) - 1023) / 20.9;
            return std::round(500 * std::erfc(FromTorus(point) / (0.4 + 0.6 * slice)) + noise);
          } };
}

/** The sorted errors of the points at which the scan's values, interpolated along each axis, cross a level. These are
 * the vertices of marching cubes. */
std::vector<double>
ErrorsOfCrossings(const Scan<std::int16_t> & scan, double level)
{
  const Index &       size = scan.grid.box.size;
  const Index         strides{ 1, size[0], size[0] * size[1] };
  std::vector<double> errors;
  ForVoxels(scan.grid, [&](std::int64_t i, const Vector & centre) {
    for (int axis = 0; axis < 3; ++axis)
    {
      const double here = scan.values[i];
      const double next = i / strides[axis] % size[axis] + 1 < size[axis] ? scan.values[i + strides[axis]] : here;
      if ((here >= level) != (next >= level))
      {
        Vector point = centre;
        point[axis] += scan.grid.spacing[axis] * (level - here) / (next - here);
        errors.push_back(std::abs(FromTorus(point)));
      }
    }
  });
  std::sort(errors.begin(), errors.end());
  return errors;
}

TEST(GreyEdge, ANoisyTorusIsAsTrueAsByMarchingCubesAlsoAfterCleaning)
{
  for (const auto & [pixel, slice] : { std::pair{ 0.4, 0.4 }, { 0.5, 1.0 }, { 0.8, 2.5 } })
  {
    const Scan                scan = ScanTorus(pixel, slice);
    const std::vector<double> plain = ErrorsOfCrossings(scan, 500);
    const Labels              mask = scan.Threshold(500);
    Islands                   largest;
    largest.largest = 1;
    const Labels cleaned = FillHoles(RemoveIslands(Apply(mask, ByBall(Operation::Close, 3)), largest), {});
    for (const Labels & labels : { mask, cleaned })
    {
      const Mesh surface = ToGreyMesh(labels, scan.EdgeAt(500), {});
      ExpectSurface(surface, FromTorus, 1.1 * plain[plain.size() * 99 / 100], 2 * plain.back());
      EXPECT_EQ(PixelsOf(ToLabels(surface, scan.grid)), PixelsOf(labels));
    }
    EXPECT_TRUE(scan.IsGradualAt(500));
  }
}

TEST(GreyEdge, AnyScanGivesASoundSurfaceThatGivesTheVoxelsBack)
{
  // With so few values, many voxels lie just at a level. Some are not finite.
  constexpr std::array<float, 8> values{ 0, 0.7F, 0.7F, 1, 2, 3, NAN, INFINITY };
  std::mt19937                   random(5);
  for (int trial = 0; trial < 16; ++trial)
  {
    Grid grid{ { { 3, -2, 0 }, { 11, 10, trial % 8 == 0 ? 1 : 9 } }, { 0.5, 0.7, 2 }, { -200, 150, 900 } };
    grid.axes = { { { 0.6, 0.8, 0 }, { -0.8, 0.6, 0 }, { 0, 0, trial % 3 == 0 ? -1.0 : 1.0 } } };
    const Scan<float> scan(grid, [&](const Vector &) { return values[random() % (trial < 8 ? 6 : 8)]; });
    const double      upper = trial % 4 < 2 ? 2 : Infinity;
    const Labels      labels =
      trial % 2 == 0 ? scan.Threshold(0.7, upper) : Paint(grid, [&](const Vector &) { return random() % 2; });
    const Mesh surface = ToGreyMesh(labels, scan.EdgeAt(0.7, upper), {});
    ASSERT_EQ(FindFault(surface), "") << trial;
    ASSERT_EQ(PixelsOf(ToLabels(surface, grid)), PixelsOf(labels)) << trial;
  }
}

TEST(GreyEdge, ARangeHasAnEdgeAtEachEnd)
{
  const Scan<double> scan(CubicGrid(30, 1, -14.3), Length);
  const Mesh         surface = ToGreyMesh(scan.Threshold(7.25, 11.5), scan.EdgeAt(7.25, 11.5), {});
  ExpectSurface(
    surface, [](const Vector & p) { return std::abs(Length(p) - 9.375) - 2.125; }, 0.02, 0.02);
  EXPECT_EQ(Inspect(surface).pieces, 2);
}

TEST(GreyEdge, TheScanMayBeFlippedPermutedAndOfAnotherSize)
{
  const auto        ramp = [](const Vector & p) { return 1000 - 100 * Length({ p[0], 1.3 * p[1], p[2] - 1 }); };
  const Grid        grid{ { { -2, 1, 0 }, { 20, 16, 11 } }, { 1, 1.25, 2 }, { -7.4, -10.1, -9.2 } };
  const Scan<float> straight(grid, ramp);
  const Labels      mask = straight.Threshold(300);
  const Mesh        expected = ToGreyMesh(mask, straight.EdgeAt(300), {});

  Grid turned{ { { 5, -3, 2 }, { 14, 25, 18 } }, { 2, 1, 1.25 }, { -8.4, 13.65, 24.8 } };
  turned.axes = { { { 0, 0, -1 }, { 1, 0, 0 }, { 0, -1, 0 } } };
  const Scan<float> other(turned, ramp);
  const Mesh        surface = ToGreyMesh(mask, other.EdgeAt(300), {});
  ASSERT_EQ(surface.triangles, expected.triangles);
  for (std::size_t i = 0; i < surface.vertices.size(); ++i)
  {
    ASSERT_LT(Length(Minus(surface.vertices[i], expected.vertices[i])), 1e-3);
  }

  // A mask that is cropped to its own voxels, as Slicer saves it, still has the edge all round.
  const Mesh cropped = ToGreyMesh(mask.Reframe(mask.Summarize().at(0).bounds), other.EdgeAt(300), {});
  EXPECT_NEAR(SignedVolume(cropped), SignedVolume(expected), 0.05);

  // The same scan as a part of a larger buffer.
  GreyEdge part = straight.EdgeAt(300);
  part.pixels.rowStride = 20;
  part.pixels.sliceStride = 320;
  part.grid.box.size = { 19, 15, 11 };
  EXPECT_NEAR(SignedVolume(ToGreyMesh(mask, part, {})), SignedVolume(expected), 1e-9);

  turned.origin[0] += 0.3;
  EXPECT_REFUSAL(ToGreyMesh(mask, Scan<float>(turned, ramp).EdgeAt(300), {}), "the scan does not fit the image");
  EXPECT_REFUSAL(ToGreyMesh(mask, straight.EdgeAt(3, 2), {}), "the lower one first");
  EXPECT_REFUSAL(ToGreyMesh(mask, straight.EdgeAt(NAN), {}), "the lower one first");
}

TEST(GreyEdge, WhereTheScanHasNoEdgeTheSurfaceIsSmooth)
{
  const Grid   grid = CubicGrid(30, 1, -14.3);
  const Labels ball = Paint(grid, [](const Vector & p) { return Length(p) <= 12; });

  // The scan covers only half of the ball. The ball is dark in it, as an airway is.
  Grid half = grid;
  half.box.size[0] = 15;
  const Scan<float>        scan(half, Length);
  std::vector<std::string> codes;
  const Context            context{ 0, {}, {}, [&](const Message & note) { codes.push_back(note.GetCode()); } };
  const Mesh               surface = ToGreyMesh(ball, scan.EdgeAt(12), context);
  ExpectSurface(
    surface, [](const Vector & p) { return Length(p) - 12; }, 0.2, 0.25);
  ExpectSurface(
    surface, [](const Vector & p) { return p[0] < -0.3 ? Length(p) - 12 : 0; }, 0.015, 0.015);
  EXPECT_TRUE(codes.empty());

  EXPECT_EQ(ToGreyMesh(ball, scan.EdgeAt(50), context).vertices, ToMesh(ball).vertices);
  EXPECT_EQ(codes, std::vector<std::string>{ "no-grey-edge" });
}

TEST(GreyEdge, OffsetsAreMeasuredFromIt)
{
  const Scan<float> scan({ { {}, { 26, 26, 11 } }, { 0.8, 0.8, 2 }, { -10.1, -10.2, -10.3 } }, Length);
  for (const double offset : { 1.0, -1.0 })
  {
    const Mesh result = detail::ApplyToGreySurface(scan.Threshold(0, 8), scan.EdgeAt(0, 8), ByOffset(offset), 0.4, {});

    // A chord of 2.3 mm, which is a cell's diagonal, lies 0.08 mm inside a ball of 8 mm.
    ExpectSurface(
      result, [&](const Vector & p) { return Length(p) - 8 - offset; }, 0.13, 0.15);
  }
}

TEST(GreyEdge, TheValuesOfALabelImageAreNotGradual)
{
  const Grid               grid = CubicGrid(30, 1, -14.3);
  const Scan<std::uint8_t> labels(
    grid, [](const Vector & p) { return Length(p) < 12 ? 1 + (p[0] > 0) + 2 * (p[2] > 3) : 0; });
  EXPECT_FALSE(labels.IsGradualAt(1));
  EXPECT_FALSE(labels.IsGradualAt(2, 3));
  EXPECT_FALSE(labels.IsGradualAt(9));

  // One voxel of partial volume is enough, also where the edge is parallel to the slices.
  const auto partial = [](double depth) { return 100 * std::clamp(depth, 0.0, 1.0); };
  EXPECT_TRUE(Scan<std::uint8_t>(grid, [&](const Vector & p) { return partial(12 - Length(p)); }).IsGradualAt(50));
  EXPECT_TRUE(Scan<std::uint8_t>(grid, [&](const Vector & p) { return partial(p[2]); }).IsGradualAt(50));
}

} // namespace
} // namespace dexel::test
