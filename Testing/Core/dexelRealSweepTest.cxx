// Holds the sweeps of runs with real ends to brute force, which widens each run by the shape's chord on every ray in
// reach.
#include "Storage/dexelRayBooleans.h"
#include "Sweeps/dexelSweep.h"
#include "dexelRandomCases.h"

using namespace dexel;
using namespace dexel::detail;

namespace
{
constexpr double Infinity = std::numeric_limits<double>::infinity();

/** Returns either noise, with single points and endless runs, or wavy sheets whose runs drift from ray to ray. */
RealRays
MakeRays(int rows, int slices, oracle::Random & random)
{
  const bool   smooth = random.OneIn(2);
  const int    sparse = random.Pick({ 1, 2, 30 });
  const double slope = random.Real(-3, 3);
  const double thickness = random.Pick({ 0.0, 0.5, 9.0 });
  const bool   whole = random.OneIn(4);
  RealRays     rays(rows, slices);
  for (int slice = 0; slice < slices; ++slice)
  {
    rays.SetSlice(slice, [&](int row, std::vector<RealRun> & runs) {
      double at = smooth ? slope * slice + 7 * std::sin(0.3 * row + 0.2 * slice) : 0;
      int    count = 3;
      if (!smooth)
      {
        count = random.OneIn(sparse) ? random.Between(1, 12) : 0;
      }
      for (; count > 0; --count)
      {
        const double begin = at + (smooth ? 25 : random.Real(1.1, 30));
        double       length = thickness;
        if (!smooth)
        {
          length = random.OneIn(4) ? 0 : random.Real(0, 8);
        }
        at = begin + length;
        runs.push_back(whole ? RealRun{ std::floor(begin), std::floor(at) } : RealRun{ begin, at });
      }
      if (!runs.empty() && random.OneIn(40))
      {
        if (random.OneIn(2))
        {
          runs.front().begin = -Infinity;
        }
        else
        {
          runs.back().end = Infinity;
        }
      }
    });
  }
  return rays;
}

/** Returns the interval that each run in reach covers on one ray. They may overlap. */
std::vector<RealRun>
BruteForce(const RealRays & rays, const Radii & radii, const Vector & pitch, int row, int slice)
{
  const auto share = [&](int axis, int steps) {
    const double radius = steps > 0 ? radii.upper[axis] : radii.lower[axis];
    if (steps == 0)
    {
      return 0.0;
    }
    return radius == 0 ? Infinity : std::pow(steps * pitch[axis] / radius, 2);
  };
  std::vector<RealRun> pieces;
  for (int z = 0; z < rays.GetSlices(); ++z)
  {
    for (int y = 0; y < rays.GetRows(); ++y)
    {
      const double left = 1 - share(1, row - y) - share(2, slice - z);
      for (const RealRun & run : left >= -1e-14 ? rays(y, z) : Ray<RealRun>())
      {
        const double chord = std::sqrt(std::max(left, 0.0)) / pitch[0];
        pieces.push_back({ run.begin - radii.lower[0] * chord, run.end + radii.upper[0] * chord });
      }
    }
  }
  return pieces;
}

/** Returns the union of intervals. Gaps below the tolerance are closed, since rounding decides whether touching runs
 * join. */
std::vector<RealRun>
Tidy(std::vector<RealRun> pieces)
{
  std::sort(pieces.begin(), pieces.end(), [](const RealRun & a, const RealRun & b) { return a.begin < b.begin; });
  std::vector<RealRun> runs;
  for (const RealRun & piece : pieces)
  {
    if (runs.empty() || piece.begin > runs.back().end + 1e-6)
    {
      runs.push_back(piece);
    }
    runs.back().end = std::max(runs.back().end, piece.end);
  }
  return runs;
}

bool
Near(const RealRun & a, const RealRun & b)
{
  return (a.begin == b.begin || std::abs(a.begin - b.begin) <= 1e-6) &&
         (a.end == b.end || std::abs(a.end - b.end) <= 1e-6);
}
} // namespace

TEST(RealEndpoints, EveryMethodEqualsBruteForceToAMillionthOfThePitch)
{
  for (unsigned int seed = 0; seed < 1000; ++seed)
  {
    oracle::Random random(seed);
    const bool     large = seed % 125 == 0;
    const int      rows = large ? 60 : random.Between(1, 14);
    const int      slices = large ? 24 : random.Between(1, 14);
    const Grid     grid = random.MakeGrid(1);
    const RealRays rays = MakeRays(rows, slices, random);
    Radii          radii = random.MakeRadii(grid, 15);
    if (large)
    {
      radii.lower[1] = radii.upper[1] = 55 * grid.spacing[1];
      radii.lower[2] = radii.upper[2] = 20 * grid.spacing[2];
    }
    const Kernel   kernel = Kernel::ForReals(radii, grid.spacing);
    const RealRays swept[] = { Dilate(rays, kernel, Method::Auto, Task()),
                               Dilate(rays, kernel, Method::PowerDiagram, Task()) };
    for (int ray = 0; ray < rows * slices; ray += large ? 13 : 1)
    {
      const auto expected = Tidy(BruteForce(rays, radii, grid.spacing, ray % rows, ray / rows));
      for (const RealRays & result : swept)
      {
        const Ray<RealRun> runs = result(ray % rows, ray / rows);
        const auto         got = Tidy({ runs.begin(), runs.end() });
        const auto         overlap = [](const RealRun & a, const RealRun & b) { return a.end >= b.begin; };
        ASSERT_EQ(std::adjacent_find(runs.begin(), runs.end(), overlap), runs.end());
        ASSERT_TRUE(std::equal(got.begin(), got.end(), expected.begin(), expected.end(), Near))
          << "seed " << seed << ", ray " << ray << ", method " << &result - swept;
      }
    }
  }
}

TEST(RealEndpoints, BooleansEqualTheirTruthTables)
{
  for (unsigned int seed = 0; seed < 100; ++seed)
  {
    oracle::Random random(seed);
    const RealRays a = MakeRays(3, 3, random);
    const RealRays b = MakeRays(3, 3, random);
    const RealRays either = Combine(a, b, Boolean::Union, Task());
    const RealRays both = Combine(a, b, Boolean::Intersection, Task());
    const RealRays onlyA = Combine(a, b, Boolean::Difference, Task());
    const RealRays notA = Complement(a, { -Infinity, Infinity }, Task());
    for (int probe = 0; probe < 1000; ++probe)
    {
      const double x = random.Real(-20, 200);
      const auto   holds = [&](const RealRays & rays) {
        const Ray<RealRun> ray = rays(probe % 3, probe / 3 % 3);
        return std::any_of(ray.begin(), ray.end(), [&](const RealRun & run) { return run.begin < x && x < run.end; });
      };
      ASSERT_EQ(holds(either), holds(a) || holds(b));
      ASSERT_EQ(holds(both), holds(a) && holds(b));
      ASSERT_EQ(holds(onlyA), holds(a) && !holds(b));
      ASSERT_EQ(holds(notA), !holds(a));
    }
  }
}
