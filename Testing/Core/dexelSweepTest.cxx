// Holds each sweep to brute force by itself, at radii of many voxels. Tests of the public functions would not be
// enough, since Method::Auto takes only one sweep for each input.

#include "Sweeps/dexelSweep.h"
#include "Labels/dexelLabelMorphology.h"
#include "Sweeps/Bits/dexelBitSweep.h"
#include "Sweeps/Bits/dexelCoarseLevel.h"
#include "Sweeps/Envelope/dexelEnvelopeSweep.h"
#include "Sweeps/dexelMaskMorphology.h"
#include "dexelForSeeds.h"

using namespace dexel;
using namespace dexel::detail;
using oracle::ForSeeds;
using oracle::PartOf;
using oracle::Random;
using oracle::Same;
using oracle::ToLabels;
using oracle::ToVolume;
using oracle::Volume;

namespace
{
Volume
ToVolume(const Bits & bits)
{
  return Volume::From({ {}, bits.GetSize() },
                      [&](const Index & i) { return bits.Row(i[1], i[2])[i[0] / 64] >> (i[0] % 64) & 1; });
}

Grid
MakeLargeGrid(Random & random)
{
  Grid grid = random.MakeGrid(random.OneIn(2) ? 60000 : 2000);
  if (random.OneIn(4))
  {
    grid.box.size = { random.Between(1, 140),
                      random.Between(40, 70),
                      grid.dimension == 2 ? 1 : random.Between(20, 40) };
  }
  grid.box.start = {};
  return grid;
}

/** Returns radii of many voxels. Often they are a ball whose surface passes exactly through many voxels. */
Radii
MakeLargeRadii(const Grid & grid, Random & random)
{
  const double tie = random.Pick({ 13.0, 15.0, 25.0, std::sqrt(425.0) }) * grid.spacing[0];
  const Shape  shape =
    random.OneIn(4) ? Shape::Ball(tie) : oracle::ToShape(random.MakeRadii(grid, random.Pick({ 20.0, 90.0 })));
  Radii radii = shape.Resolve(grid);
  for (unsigned int axis = 0; axis < grid.dimension && random.OneIn(3); ++axis)
  {
    radii.lower[axis] = random.Real(0, 40);
    radii.upper[axis] = random.Real(0, 40);
  }
  return radii;
}

/** Returns a few short random walks, with labels up to `labels`. They are sparse because brute force here places the
 * shape at each seed. */
Volume
MakeWalks(const Box & box, int labels, Random & random)
{
  Volume seeds(box);
  for (Index at{}; !random.OneIn(25);)
  {
    const Index next = random.OneIn(6)
                         ? PartOf(box, random).start
                         : oracle::Move(at, { random.Between(-2, 2), random.Between(-2, 2), random.Between(0, 2) }, 1);
    at = seeds.Place(next) < 0 ? at : next;
    seeds.values[seeds.Place(at)] = random.Between(1, labels);
  }
  return seeds;
}

/** Returns the nearest seed in reach of each voxel by brute force, and the smallest of those that are as near. */
Volume
PlaceAtEachSeed(const Volume & seeds, const oracle::Element & element)
{
  Volume              nearest(seeds.box);
  std::vector<double> lengths(nearest.values.size(), 2);
  oracle::ForEachIndex(seeds.box, [&](const Index & at) {
    const Label label = seeds.Get(at);
    for (std::size_t i = 0; label != 0 && i < element.offsets.size(); ++i)
    {
      const auto & [length, offset] = element.offsets[i];
      const std::int64_t place = nearest.Place(oracle::Move(at, offset, 1));
      if (place >= 0 && (std::abs(length - lengths[place]) <= 1e-12 * length ? label < nearest.values[place]
                                                                             : length < lengths[place]))
      {
        lengths[place] = length;
        nearest.values[place] = label;
      }
    }
  });
  return nearest;
}

SharedBits
ToMask(const Volume & volume)
{
  return GetMask(LabelData::Of(ToLabels(volume)), Task());
}

/** Returns the dilation on `box` by the bit sweep, which is run on a frame that holds both the mask and the box. */
Bits
SweepBitsOn(const Bits & mask, const Kernel & kernel, const Box & box)
{
  const Task task;
  const Box  frame = Enclose({ {}, mask.GetSize() }, box);
  return Reframe(SweepBits(Reframe(mask, frame, task), kernel, task), Within(box, frame), task);
}
} // namespace

TEST(Sweeps, EachEqualsBruteForceAtLargeRadii)
{
  ForSeeds(300, [](Random & random) {
    const Grid       grid = MakeLargeGrid(random);
    const Index &    size = grid.box.size;
    const Radii      radii = MakeLargeRadii(grid, random);
    const Kernel     kernel = Kernel::ForVoxels(radii, grid.spacing);
    const Volume     walks = MakeWalks(grid.box, 1, random);
    const Volume     expected = PlaceAtEachSeed(walks, { radii, grid, size });
    const SharedBits seeds = ToMask(walks);
    const Task       task;
    EXPECT_TRUE(Same(ToVolume(SweepBits(*seeds, kernel, task)), expected)) << "bits";
    EXPECT_TRUE(
      Same(ToVolume(SweepEnvelope(*seeds, grid.box, FixedKernel::Fit(kernel, size).value(), grid.box, task)), expected))
      << "envelope";
    for (const Method method : { Method::Auto, Method::PowerDiagram })
    {
      const VoxelRays swept = Dilate(ToRays(*seeds, task), static_cast<int>(size[0]), kernel, method, task);
      EXPECT_TRUE(Same(ToVolume(ToBits(swept, size, task)), expected)) << "method " << static_cast<int>(method);
    }
  });
}

TEST(Sweeps, NearestLabelsEqualBruteForceAtLargeRadii)
{
  ForSeeds(300, [](Random & random) {
    const Grid  grid = MakeLargeGrid(random);
    const Radii radii = MakeLargeRadii(grid, random);
    Volume      seeds = MakeWalks(grid.box, random.Pick({ 2, 3, 200 }), random);
    const Label scale = random.Pick({ 1, 1, 150, -1 });
    std::for_each(seeds.values.begin(), seeds.values.end(), [&](Label & value) { value *= scale; });

    const Volume    expected = PlaceAtEachSeed(seeds, { radii, grid, grid.box.size });
    const Kernel    kernel = Kernel::ForVoxels(radii, grid.spacing);
    const LabelData labels = LabelData::Of(ToLabels(seeds, grid));
    const Task      task({ random.Pick({ 1U, 2U }), {}, {} });
    EXPECT_TRUE(Same(ToVolume(DilateLabels(labels, kernel, Method::Auto, task).ToLabels()), expected));
    if (labels.rays)
    {
      std::vector<std::int16_t> pixels(seeds.values.begin(), seeds.values.end());
      PaintGrowth(labels, kernel, Method::Auto, { pixels.data(), PixelType::Int16 }, task);
      EXPECT_TRUE(std::equal(pixels.begin(), pixels.end(), expected.values.begin()));
    }
  });
}

// With labels in pairs and a radius of many cells, the keys alone tell what is in reach, wherever rounding allows.
TEST(Sweeps, NearestLabelsFindTheirOwnReachExactly)
{
  ForSeeds(40, [](Random & random) {
    Grid grid{ { {}, { random.Between(50, 80), random.Between(30, 50), random.Between(2, 40) } } };
    grid.spacing = random.Pick({ Vector{ 1, 1, 1 }, Vector{ 0.3F, 0.3F, 0.45F }, Vector{ 0.7, 0.5, 0.6 } });
    const double graze = random.Pick({ 1.0, 1 - 0.99e-6, 1 - 1e-6, 1 - 1.01e-6 });
    Radii        radii = Shape::Ball(std::sqrt(random.Between(1100, 2600)) * grid.spacing[0] * graze).Resolve(grid);
    radii.upper[random.Between(0, 2)] *= random.Pick({ 1.0, 1.0, 1.5 });

    Volume seeds(grid.box);
    for (int pair = random.Between(1, 2); pair > 0; --pair)
    {
      const Index at = PartOf({ {}, { 16, grid.box.size[1] - 1, grid.box.size[2] } }, random).start;
      seeds.values[seeds.Place(at)] = 1;
      seeds.values[seeds.Place(oracle::Move(at, { 1, 1, 0 }, 1))] = 2;
    }
    const Kernel    kernel = Kernel::ForVoxels(radii, grid.spacing);
    const LabelData grown = DilateLabels(LabelData::Of(ToLabels(seeds, grid)), kernel, Method::Auto, Task());
    EXPECT_TRUE(Same(ToVolume(grown.ToLabels()), PlaceAtEachSeed(seeds, { radii, grid, grid.box.size })));
  });
}

// Brute force is too slow for solids at these radii, and the bit sweep, which is held to it above, shares no step.
TEST(Sweeps, EachEqualsTheBitSweepOnSolidsAndOnAnyBox)
{
  ForSeeds(300, [](Random & random) {
    const Grid       grid = MakeLargeGrid(random);
    const SharedBits mask = ToMask(random.MakeVolume(grid.box, 1));
    const Kernel     plain = Kernel::ForVoxels(MakeLargeRadii(grid, random), grid.spacing);
    const Kernel     pairs = plain.ForPairs(random.Between(0, 1));
    const Kernel &   kernel = random.OneIn(3) && pairs.Reach(0, Lower, 0) >= 0 ? pairs : plain;
    const Box        box = PartOf({ { -70, -20, -9 }, oracle::Move(grid.box.size, { 140, 40, 18 }, 1) }, random);
    const Volume     expected = ToVolume(SweepBitsOn(*mask, kernel, box));
    const Task       task;
    auto             fixed = FixedKernel::Fit(kernel, Enclose(grid.box, box).size);
    EXPECT_TRUE(Same(ToVolume(SweepEnvelope(*mask, grid.box, fixed.value(), box, task)), expected)) << "envelope";
    // Small kernels seldom need their limits.
    fixed->acrossSlices.front().plain = fixed->acrossSlices.back().plain = false;
    EXPECT_TRUE(Same(ToVolume(SweepEnvelope(*mask, grid.box, *fixed, box, task)), expected)) << "envelope by limits";
    for (const Method method : { Method::Auto, Method::PowerDiagram })
    {
      EXPECT_TRUE(Same(ToVolume(Dilate(*mask, kernel, box, method, task)), expected))
        << "method " << static_cast<int>(method);
    }

    Bits eroded(grid.box.size);
    Complement(*mask, eroded, task);
    Complement(SweepBits(eroded, plain.Reflected(), task), eroded, task);
    EXPECT_TRUE(Same(ToVolume(Erode(*mask, plain, Method::Auto, task)), ToVolume(eroded))) << "erosion";
  });
}

TEST(Sweeps, TheCoarseLevelProvesOnlyWhatIsTrue)
{
  int proofs = 0;
  int partProofs = 0;
  ForSeeds(400, [&](Random & random) {
    const Index  size{ random.Between(1, 90), random.Between(1, 70), random.Between(1, 20) };
    const Box    box = random.OneIn(2) ? PartOf({ {}, size }, random) : Box{ {}, size };
    const Index  at = PartOf({ {}, size }, random).start;
    const Vector lower{ random.Real(20, 90), random.Real(20, 90), random.Real(20, 90) };
    const Kernel plain = Kernel::ForVoxels({ lower, { lower[1], lower[2], lower[0] } }, { 1, 1, 1 });
    const Kernel kernel = random.OneIn(3) ? plain.ForPairs(0) : plain;
    Bits         seed(size);
    SetRun(seed.Row(at[1], at[2]), static_cast<int>(at[0]), static_cast<int>(at[0]) + 1);
    const auto open = FindOpenRows(seed, kernel, box, Task());
    const auto isOpen = [](const std::vector<VoxelRun> & runs) { return !runs.empty(); };
    const auto isWhole = [&](const auto & runs) {
      return runs.size() == 1 && runs[0].end - runs[0].begin == box.size[1];
    };
    proofs += std::none_of(open.begin(), open.end(), isOpen);
    partProofs += std::any_of(open.begin(), open.end(), isOpen) && !std::all_of(open.begin(), open.end(), isWhole);
    const auto fixed = FixedKernel::Fit(kernel, size);
    EXPECT_TRUE(Same(ToVolume(SweepEnvelope(seed, { {}, size }, fixed.value(), box, Task(), open)),
                     ToVolume(SweepBitsOn(seed, kernel, box))));
  });
  EXPECT_GT(proofs, 50);
  EXPECT_GT(partProofs, 50);
}

TEST(Sweeps, SeveralLabelsErodeAsEachWouldAloneAtLargeRadii)
{
  ForSeeds(40, [](Random & random) {
    Grid grid = random.MakeGrid(1);
    grid.box = { {}, { random.Between(60, 130), random.Between(50, 70), grid.dimension == 2 ? 1 : 40 } };
    const Volume blobs = random.MakeVolume(grid.box, 3);
    const Index  cut = PartOf(grid.box, random).start;
    const Labels labels =
      ToLabels(Volume::From(grid.box, [&](const Index & i) { return blobs.Get(i) + (i[0] + i[1] > cut[0]); }), grid);
    Morphology how;
    how.operation = Operation::Erode;
    how.shape = Shape::Ball(random.Real(10, 30) * *std::min_element(grid.spacing.begin(), grid.spacing.end()));
    Labels expected = Apply(labels.Select({ 1 }), how);
    for (const Label label : { 2, 3, 4 })
    {
      expected = Combine(expected, Apply(labels.Select({ label }), how), Boolean::Union);
    }
    EXPECT_TRUE(Same(ToVolume(Apply(labels, how)), ToVolume(expected)));
  });
}

TEST(Sweeps, MoreSlicesInReachThanAByteCountsAreExact)
{
  ForSeeds(10, [](Random & random) {
    const Grid   grid{ { {}, { random.Between(1, 20), random.Between(1, 5), 600 } } };
    const Radii  radii{ { 30, 9, random.Real(250, 260) }, { 30, 9, random.Real(250, 400) } };
    const Volume walks = MakeWalks(grid.box, 1, random);
    const auto   fixed = FixedKernel::Fit(Kernel::ForVoxels(radii, grid.spacing), grid.box.size);
    EXPECT_TRUE(Same(ToVolume(SweepEnvelope(*ToMask(walks), grid.box, fixed.value(), grid.box, Task())),
                     PlaceAtEachSeed(walks, { radii, grid, grid.box.size })));
  });
}

TEST(Sweeps, ALineAcrossSlicesEqualsBruteForce)
{
  ForSeeds(15, [](Random & random) {
    const Grid   grid{ { {}, { random.Between(1, 70), random.Between(1, 140), random.Between(9, 70) } } };
    const Radii  radii{ { 0, 0, random.Real(0, 100) }, { 0, 0, random.Real(8, 100) } };
    const Volume walks = MakeWalks(grid.box, 1, random);
    EXPECT_TRUE(Same(ToVolume(SweepBits(*ToMask(walks), Kernel::ForVoxels(radii, grid.spacing), Task())),
                     PlaceAtEachSeed(walks, { radii, grid, grid.box.size })));
  });
}

TEST(Sweeps, ARadiusTooLongForFixedPointIsStillExact)
{
  const Index  size{ 9000, 3, 2 };
  const Kernel kernel = Kernel::ForVoxels(Shape::Ball(5000).Resolve({}), { 1, 1, 1 });
  EXPECT_FALSE(FixedKernel::Fit(kernel, size));
  Bits seed(size);
  SetRun(seed.Row(0, 0), 0, 1);
  // The slack of a millionth admits all six rays up to 5,000 steps along them.
  EXPECT_EQ(CountVoxels(Dilate(seed, kernel, Method::Auto, Task())), 6 * 5001);
}
