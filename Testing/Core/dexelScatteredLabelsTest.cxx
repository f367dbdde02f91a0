// Closing and hole filling split a scattered label into clusters. These tests hold both to brute force on such labels,
// with blobs at the distances where they begin to affect each other.

#include "Labels/dexelClusters.h"
#include "dexelForSeeds.h"
#include "dexelPiecesOracle.h"

using namespace dexel;
using oracle::ForEachIndex;
using oracle::ForSeeds;
using oracle::Move;
using oracle::PartOf;
using oracle::Random;
using oracle::Same;
using oracle::ToLabels;
using oracle::ToVolume;
using oracle::Volume;

namespace
{
/** Returns a grid that is large enough for a label's bounds to be cut. */
Grid
MakeGrid(Random & random)
{
  Grid grid = random.MakeGrid(1);
  grid.box.size = { random.Between(66, 140), random.Between(14, 20), random.Between(12, 16) };
  if (grid.dimension == 2)
  {
    grid.box.size = { random.Between(130, 200), random.Between(90, 120), 1 };
  }
  return grid;
}

/** Returns four labels, each made of a few porous or hollow boxes. A box often lies just beside the one before it. */
Volume
MakeScattered(const Grid & grid, Random & random)
{
  Volume volume(grid.box);
  Box    blob{ grid.box.start, {} };
  Label  label = 1;
  for (int count = 0; count < 20; ++count)
  {
    if (random.OneIn(2))
    {
      const int axis = random.Between(0, static_cast<int>(grid.dimension) - 1);
      blob.start[axis] += blob.size[axis] + random.Between(-3, 5);
    }
    else
    {
      blob.start = PartOf(grid.box, random).start;
    }
    if (random.OneIn(3))
    {
      label = random.Between(1, 4);
    }
    blob.size = { random.Between(1, 6), random.Between(1, 5), random.Between(1, 5) };
    const bool   hollow = random.OneIn(2);
    const Volume inside({ Move(blob.start, { 1, 1, grid.dimension == 3 }, 1),
                          { std::max<std::int64_t>(blob.size[0] - 2, 0),
                            std::max<std::int64_t>(blob.size[1] - 2, 0),
                            std::max<std::int64_t>(blob.size[2] - 2, 0) } });
    ForEachIndex(Overlap(blob, grid.box), [&](const Index & at) {
      if (hollow ? inside.Place(at) < 0 : !random.OneIn(4))
      {
        volume.values[volume.Place(at)] = label;
      }
    });
  }
  return volume;
}

/** Fills holes as docs/rules.md says: the smallest hole wins, and of equal ones that of the smaller label. */
Volume
FillByFlooding(const Volume & labels, const Grid & grid, const Holes & holes)
{
  std::vector<int>   axes;
  std::vector<Index> steps = oracle::StepsOf(holes.connectivity);
  for (int axis = 0; axis < static_cast<int>(grid.dimension); ++axis)
  {
    if (holes.perSlice != axis)
    {
      axes.push_back(axis);
    }
  }
  const auto leavesSlice = [&](const Index & step) { return holes.perSlice && step[*holes.perSlice] != 0; };
  steps.erase(std::remove_if(steps.begin(), steps.end(), leavesSlice), steps.end());

  Volume                   filled = labels;
  std::vector<std::size_t> smallest(labels.values.size(), SIZE_MAX);
  for (Label label = 1; label <= 4; ++label)
  {
    const Volume others = Volume::From(labels.box, [&](const Index & at) { return labels.Get(at) != label; });
    for (const std::vector<Index> & hole : oracle::ListPieces(others, steps))
    {
      if (oracle::TouchesBorder(hole, labels.box, axes))
      {
        continue;
      }
      for (const Index & at : hole)
      {
        if (labels.Get(at) == 0 && hole.size() < smallest[labels.Place(at)])
        {
          smallest[labels.Place(at)] = hole.size();
          filled.values[labels.Place(at)] = label;
        }
      }
    }
  }
  return filled;
}
} // namespace

TEST(ScatteredLabels, CloseAsByBruteForce)
{
  std::int64_t gained = 0;
  ForSeeds(60, [&](Random & random) {
    const Grid   grid = MakeGrid(random);
    const Volume input = MakeScattered(grid, random);
    Radii        radii;
    for (int axis = 0; axis < 3; ++axis)
    {
      radii.lower[axis] = random.Real(0.5, 2.6) * grid.spacing[axis];
      radii.upper[axis] = random.Real(0.5, 2.6) * grid.spacing[axis];
    }
    Morphology how;
    how.operation = Operation::Close;
    how.shape = oracle::ToShape(radii);
    const Volume expected = oracle::Apply(input, grid, radii, how, nullptr, grid.box);
    EXPECT_TRUE(Same(ToVolume(Apply(ToLabels(input, grid), how)), expected));
    gained += oracle::Count(expected) - oracle::Count(input);
  });
  EXPECT_GT(gained, 1000);
}

TEST(ScatteredLabels, FillAsByBruteForce)
{
  std::int64_t gained = 0;
  ForSeeds(60, [&](Random & random) {
    const Grid   grid = MakeGrid(random);
    const Volume input = MakeScattered(grid, random);
    Holes        holes;
    holes.connectivity = random.Pick({ Connectivity::Face, Connectivity::Edge, Connectivity::Corner });
    if (grid.dimension == 3 && random.OneIn(2))
    {
      holes.perSlice = random.Between(0, 2);
    }
    const Volume expected = FillByFlooding(input, grid, holes);
    EXPECT_TRUE(Same(ToVolume(FillHoles(ToLabels(input, grid), holes)), expected));
    gained += oracle::Count(expected) - oracle::Count(input);
  });
  EXPECT_GT(gained, 300);
}

TEST(ScatteredLabels, AreCutOnlyAtGapsThatAreWideEnough)
{
  // Label 1 is three diagonal lines, with 4 and then 5 voxels between them along the rays. Label 2 is a single voxel.
  Volume volume({ {}, { 100, 30, 30 } });
  for (std::int64_t i = 0; i < 30; ++i)
  {
    for (const std::int64_t start : { 0, 34, 69 })
    {
      volume.values[volume.Place({ start + i, i, i })] = 1;
    }
  }
  volume.values[volume.Place({ 50, 0, 0 })] = 2;
  const Labels labels = ToLabels(volume);
  const auto   everyLabel = [](Label) { return true; };

  std::map<std::int64_t, Box> boundsByStart;
  for (const detail::Cluster & cluster :
       FindClusters(*detail::LabelData::Of(labels).rays, everyLabel, { 5, 1, 1 }, detail::Task()))
  {
    boundsByStart[cluster.bounds.start[0]] = cluster.bounds;
  }
  const std::map<std::int64_t, Box> expected{ { 0, { {}, { 64, 30, 30 } } },
                                              { 50, { { 50, 0, 0 }, { 1, 1, 1 } } },
                                              { 69, { { 69, 0, 0 }, { 30, 30, 30 } } } };
  EXPECT_EQ(boundsByStart, expected);
}
