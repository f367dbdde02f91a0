// Holds growth round a barrier to plain dilation where the way is clear, and to closed forms where it is not.

#include "Distances/dexelBarrierGrowth.h"
#include "dexelForSeeds.h"
#include "dexelPiecesOracle.h"

using namespace dexel;
using detail::DilateAround;
using oracle::ForEachIndex;
using oracle::ForSeeds;
using oracle::Random;
using oracle::Same;
using oracle::ToLabels;
using oracle::ToVolume;
using oracle::Volume;

namespace
{
Volume
Grow(const Volume & input, const Volume & barrier, const Grid & grid, const Shape & shape)
{
  return ToVolume(DilateAround(ToLabels(input, grid), ToLabels(barrier, grid), shape));
}

Volume
DilateByBruteForce(const Volume & input, const Grid & grid, const Radii & radii)
{
  return oracle::Dilate(input, { radii, grid, grid.box.size }, grid.box);
}

/** Grows the voxel `seed`, and compares the result with pathTo(voxel), the true length of each path. A voxel may be
 * wrong only if that length is within `slack` of the radius. Returns how many voxels were gained by a path that bends.
 */
template <typename TPathTo>
int
CheckPaths(const Volume &  barrier,
           const Grid &    grid,
           const Index &   seed,
           double          radius,
           double          slack,
           const TPathTo & pathTo)
{
  const Volume input = Volume::From(grid.box, [&](const Index & at) { return at == seed; });
  const Volume grown = Grow(input, barrier, grid, Shape::Ball(radius));
  double       worst = 0;
  int          bent = 0;
  ForEachIndex(grid.box, [&](const Index & at) {
    if (barrier.Get(at) != 0)
    {
      EXPECT_EQ(grown.Get(at), 0);
      return;
    }
    const double path = pathTo(at);
    const auto   along = [&](int axis) { return static_cast<double>(at[axis] - seed[axis]) * grid.spacing[axis]; };
    worst = std::max(worst, grown.Get(at) != 0 ? path - radius : radius - path);
    bent += grown.Get(at) != 0 && path > std::hypot(along(0), along(1), along(2)) + slack;
  });
  EXPECT_LE(worst, slack) << "at a radius of " << radius;
  return bent;
}
} // namespace

TEST(BarrierGrowth, IsAPlainDilationOnEachSideOfAWall)
{
  ForSeeds(300, [](Random & random) {
    const Grid   grid = random.MakeGrid(1500);
    const Volume input = random.MakeVolume(grid.box, random.Between(1, 4));
    const Radii  radii = random.MakeRadii(grid, 8);

    // The wall sometimes lies outside the image, and then there is none.
    const int          axis = random.Between(0, 2);
    const std::int64_t wall = grid.box.start[axis] + random.Between(-1, static_cast<int>(grid.box.size[axis]));
    const Volume       barrier = Volume::From(grid.box, [&](const Index & at) { return at[axis] == wall; });
    const bool         keepsLower = random.OneIn(2);
    const auto         isOnKeptSide = [&](const Index & at) { return keepsLower ? at[axis] < wall : at[axis] > wall; };
    const Volume seeds = Volume::From(grid.box, [&](const Index & at) { return isOnKeptSide(at) ? input.Get(at) : 0; });
    const Volume plain = DilateByBruteForce(seeds, grid, radii);

    // Labels within the wall stay, and do not grow.
    const auto inWall = [&](const Index & at) { return barrier.Get(at) * input.Get(at); };
    EXPECT_TRUE(
      Same(Grow(Volume::From(grid.box, [&](const Index & at) { return seeds.Get(at) + inWall(at); }),
                barrier,
                grid,
                oracle::ToShape(radii)),
           Volume::From(grid.box, [&](const Index & at) { return isOnKeptSide(at) ? plain.Get(at) : inWall(at); })));
  });
}

TEST(BarrierGrowth, NeverCrossesAThinWallAtAnyAngle)
{
  ForSeeds(100, [](Random & random) {
    // The wall is as thin as a wall can be: its voxels share only edges or corners.
    Grid grid = random.MakeGrid(1);
    grid.box = { { -9, -8, 0 }, { 19, 17, grid.dimension == 2 ? 1 : 9 } };
    const Vector normal{ 1, random.Pick({ 1.0, -1.0, random.Real(-1, 1) }), random.Pick({ 1.0, random.Real(-1, 1) }) };
    const auto   layerOf = [&](const Index & at) {
      return std::floor(static_cast<double>(at[0]) + normal[1] * static_cast<double>(at[1]) +
                        normal[2] * static_cast<double>(at[2]));
    };
    const Volume barrier = Volume::From(grid.box, [&](const Index & at) { return layerOf(at) == 0; });
    const auto   sideOf = [&](const Index & at) { return (layerOf(at) < 0) + 2 * (layerOf(at) > 0); };
    const Volume input = Volume::From(grid.box, [&](const Index & at) { return random.OneIn(60) ? sideOf(at) : 0; });

    // With no limit, each label fills just the rooms that it has a voxel in.
    Volume expected(grid.box);
    for (const auto & room : oracle::ListPieces(Volume::From(grid.box, sideOf), oracle::StepsOf(Connectivity::Face)))
    {
      const bool seeded = std::any_of(room.begin(), room.end(), [&](const Index & at) { return input.Get(at) != 0; });
      for (const Index & at : room)
      {
        expected.values[expected.Place(at)] = seeded ? sideOf(at) : 0;
      }
    }
    EXPECT_TRUE(Same(Grow(input, barrier, grid, Shape::Ball(1000)), expected));
  });
}

TEST(BarrierGrowth, FillsJustTheRoomsOfAMazeThatHaveALabel)
{
  ForSeeds(100, [](Random & random) {
    const Grid   grid = random.MakeGrid(2000);
    const int    percent = random.Pick({ 20, 40, 65 });
    const Volume barrier = Volume::From(grid.box, [&](const Index &) { return random.Between(1, 100) <= percent; });
    const Volume open = Volume::From(grid.box, [&](const Index & at) { return barrier.Get(at) == 0; });
    const Volume input = Volume::From(
      grid.box, [&](const Index & at) { return random.OneIn(80) ? open.Get(at) * random.Between(1, 3) : 0; });
    const Volume grown = Grow(input, barrier, grid, Shape::Ball(1e5));
    for (const auto & room : oracle::ListPieces(open, oracle::StepsOf(Connectivity::Face)))
    {
      std::set<Label> before;
      std::set<Label> after;
      for (const Index & at : room)
      {
        before.insert(input.Get(at));
        after.insert(grown.Get(at));
      }
      if (before != std::set<Label>{ 0 })
      {
        before.erase(0);
      }
      EXPECT_EQ(after, before);
    }
  });
}

TEST(BarrierGrowth, GoesRoundAPlateAsItsClosedFormSays)
{
  // The plate covers x = 0 for y <= 0. Its edge may be taken as bevelled, as the library does, or as square.
  using Point = std::array<double, 2>;
  const std::vector<Point> bevelled{ { -0.5, 0 }, { 0, 0.5 }, { 0.5, 0 } };
  const std::vector<Point> square{ { -0.5, 0.5 }, { 0.5, 0.5 } };
  for (const Vector & spacing : { Vector{ 1, 1, 1 }, Vector{ 0.8, 0.6, 1 } })
  {
    const Grid   grid{ { { -25, -30, -20 }, { 51, 51, 41 } }, spacing };
    const Volume plate = Volume::From(grid.box, [](const Index & at) { return at[0] == 0 && at[1] <= 0; });
    const auto   pathRound = [&](const std::vector<Point> & edge) {
      return [&](const Index & at) {
        // Within a slice, the path is the upper hull of its two ends and the edge's corners. Unrolled, it is straight.
        const Point end{ static_cast<double>(at[0]), static_cast<double>(at[1]) };
        Point       from{ -4, -7 };
        double      inSlice = 0;
        while (from != end)
        {
          const auto slopeTo = [&](const Point & point) { return (point[1] - from[1]) / (point[0] - from[0]); };
          Point      to = end;
          for (const Point & corner : edge)
          {
            if (corner[0] > from[0] && corner[0] < end[0] && slopeTo(corner) > slopeTo(to))
            {
              to = corner;
            }
          }
          inSlice += std::hypot((to[0] - from[0]) * spacing[0], (to[1] - from[1]) * spacing[1]);
          from = to;
        }
        return std::hypot(inSlice, static_cast<double>(at[2]) * spacing[2]);
      };
    };
    for (const double radius : { 12.0, 17.3, 24.0 })
    {
      EXPECT_GT(CheckPaths(plate, grid, { -4, -7, 0 }, radius, 0.3, pathRound(bevelled)), 50);
      EXPECT_GT(CheckPaths(plate, grid, { -4, -7, 0 }, radius, 1, pathRound(square)), 50);
    }
  }
}

TEST(BarrierGrowth, GoesRoundACylinderAsItsClosedFormSays)
{
  constexpr double bore = 7.3;
  constexpr double toSeed = 11;
  const Grid       grid{ { { -30, -30, -20 }, { 61, 61, 41 } } };
  const auto       fromAxis = [](const Index & at) { return std::hypot(at[0], at[1]); };
  const Volume     cylinder = Volume::From(grid.box, [&](const Index & at) { return fromAxis(at) <= bore; });
  const auto       pathTo = [&](const Index & at) {
    // Within a slice, the path is two tangents and the arc between them, unless it is straight.
    const double away = fromAxis(at);
    const double arc = std::abs(std::atan2(at[1], at[0])) - std::acos(bore / toSeed) - std::acos(bore / away);
    double       inSlice = std::hypot(static_cast<double>(at[0]) - toSeed, at[1]);
    if (arc > 0)
    {
      inSlice = std::sqrt(toSeed * toSeed - bore * bore) + bore * arc + std::sqrt(away * away - bore * bore);
    }
    return std::hypot(inSlice, at[2]);
  };
  for (const double radius : { 24.0, 27.5, 33.0 })
  {
    EXPECT_GT(CheckPaths(cylinder, grid, { 11, 0, 0 }, radius, 1, pathTo), 50);
  }
}

TEST(BarrierGrowth, GivesAVoxelToTheLabelWithTheShortestPath)
{
  // A corridor runs out along y = 0 and back along y = 2. The two labels are close, but at its opposite ends.
  const Grid   grid{ { {}, { 20, 3, 1 } } };
  const Volume wall = Volume::From(grid.box, [](const Index & at) { return at[1] == 1 && at[0] < 19; });
  Volume       input(grid.box);
  input.values[input.Place({ 0, 0, 0 })] = 1;
  input.values[input.Place({ 11, 2, 0 })] = 2;
  const Volume grown = Grow(input, wall, grid, Shape::Ball(100));

  // The path from label 2 to (x, 0) is about 7 + 1.4 + (18 - x) long, which equals x at 13.2.
  EXPECT_EQ(grown.Get({ 13, 0, 0 }), 1);
  EXPECT_EQ(grown.Get({ 14, 0, 0 }), 2);
  EXPECT_EQ(grown.Get({ 0, 2, 0 }), 2);
}
