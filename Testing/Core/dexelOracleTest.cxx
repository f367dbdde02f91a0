// Holds every operation on label images to brute force, with every option, method and instruction set.

#include "dexelForSeeds.h"
#include "dexelRun.h"

#include <numeric>
#include <utility>

using namespace dexel;
using oracle::ForSeeds;
using oracle::PartOf;
using oracle::Random;
using oracle::Same;
using oracle::ToLabels;
using oracle::ToVolume;
using oracle::Volume;

namespace
{
/** A random image and a random operation on it. */
struct Case
{
  Grid       grid;
  Volume     input;
  Radii      radii;
  Morphology how;

  Case(Random & random, Operation operation, int labels)
    : grid(random.MakeGrid(operation == Operation::Close ? 500 : 1500))
    , input(random.MakeVolume(grid.box, labels))
  {
    // Brute-force closing pads by the whole radius.
    const double finest = *std::min_element(grid.spacing.begin(), grid.spacing.end());
    double       most = 4.5 * finest;
    if (operation != Operation::Close)
    {
      most = random.OneIn(12) ? 250 : 10;
    }
    radii = random.MakeRadii(grid, most);
    how.operation = operation;
    how.shape = oracle::ToShape(radii);
    how.from = random.MakeRadius(grid, 6) * random.Pick({ -1, 1 });
    how.to = random.MakeRadius(grid, 6) * random.Pick({ -1, 1 });
    if (how.from >= how.to)
    {
      how.to = std::exchange(how.from, how.to) + 0.5;
    }
    how.border = random.Pick({ Border::Foreground, Border::Background });
  }

  /** Compares each method, and each way in and out of pixels, with brute force. `mask` holds the voxels of how.mask. */
  void
  Check(Random & random, const Volume * mask, const Box & output)
  {
    const Volume expected = oracle::Apply(input, grid, radii, how, mask, output);
    for (const Method method : { Method::Auto, Method::PowerDiagram })
    {
      how.method = method;
      const Context context{ random.Pick({ 1U, 2U, 16U }), {}, {} };
      EXPECT_TRUE(Same(ToVolume(Apply(ToLabels(input, grid), how, output, context)), expected))
        << "method " << static_cast<int>(method);
    }
    how.method = Method::Auto;
    EXPECT_TRUE(Same(ToVolume(ApplyToPixels({ input.values.data(), PixelType::Int64 }, grid, how, output)), expected));

    Volume written(output);
    std::fill(written.values.begin(), written.values.end(), 77);
    // The pipeline has short cuts of its own from pixels to pixels.
    const detail::Step step{ detail::NameOffset(how.operation), how.labels, how.binary, how };
    detail::Inputs     inputs{ detail::PixelImage{ { input.values.data(), PixelType::Int64 }, grid, {} } };
    if (how.mask)
    {
      inputs.second = detail::LabelImage{ *how.mask };
    }
    detail::Wanted wanted{ detail::ValueKind::Image, output };
    wanted.target = { { written.values.data(), PixelType::Int64 } };
    RunJob(detail::FrontEnd::Filters, step, inputs, wanted, {});
    EXPECT_TRUE(Same(written, expected));
  }
};

class Each : public testing::TestWithParam<Operation>
{};

std::string
NameOf(const testing::TestParamInfo<Operation> & info)
{
  return std::array{ "Dilate", "Erode", "Open", "Close", "Shell" }[info.index];
}

/** Returns how many labelled voxels of `part` are background in `whole`. */
std::int64_t
CountOutside(const Volume & part, const Volume & whole)
{
  return std::inner_product(part.values.begin(),
                            part.values.end(),
                            whole.values.begin(),
                            std::int64_t{ 0 },
                            std::plus<>(),
                            [](Label a, Label b) { return a != 0 && b == 0; });
}
} // namespace

INSTANTIATE_TEST_SUITE_P(
  Operation,
  Each,
  testing::Values(Operation::Dilate, Operation::Erode, Operation::Open, Operation::Close, Operation::Shell),
  NameOf);

TEST_P(Each, OnAMaskEqualsBruteForce)
{
  ForSeeds(600, [](Random & random) {
    Case example(random, GetParam(), 1);
    example.Check(random, nullptr, example.grid.box);
  });
}

TEST_P(Each, OnSeveralLabelsEqualsBruteForce)
{
  ForSeeds(400, [](Random & random) {
    Case        example(random, GetParam(), random.Between(2, 5));
    const Label scale = random.Pick({ 1, 1, 200, 256, 65536, -70000 });
    for (Label & value : example.input.values)
    {
      value *= scale;
    }
    example.Check(random, nullptr, example.grid.box);
  });
}

TEST(NearestLabels, EqualBruteForceWhereTheirStripsMeet)
{
  ForSeeds(20, [](Random & random) {
    Case example(random, random.Pick({ Operation::Dilate, Operation::Dilate, Operation::Close }), 1);
    example.grid.box = { {},
                         { random.Between(60, 70), random.Between(128, 200), example.grid.dimension == 2 ? 1 : 2 } };
    example.input =
      Volume::From(example.grid.box, [&](const Index &) { return random.OneIn(9) ? random.Between(1, 3) : 0; });
    example.radii = random.MakeRadii(example.grid, 2);
    example.how.shape = oracle::ToShape(example.radii);
    example.Check(random, nullptr, example.grid.box);
  });
}

TEST(Erosion, OfSeveralLabelsEqualsBruteForceWhereItsBlocksMeet)
{
  ForSeeds(8, [](Random & random) {
    Case example(random, Operation::Erode, 1);
    example.grid = { { {}, { random.Between(63, 66), random.Between(64, 66), random.Between(32, 34) } } };
    example.input = Volume(example.grid.box);
    const Label scale = random.Pick({ 1, 256, -1 });
    for (Label & value : example.input.values)
    {
      value = scale * (random.OneIn(50) ? random.Between(0, 3) : 1);
    }
    example.radii = random.MakeRadii(example.grid, 2);
    example.how.shape = oracle::ToShape(example.radii);
    example.Check(random, nullptr, example.grid.box);
  });
}

TEST_P(Each, WithAnyOptionsEqualsBruteForce)
{
  ForSeeds(300, [](Random & random) {
    Case example(random, GetParam(), 4);
    for (int count = random.Between(0, 3); count > 0; --count)
    {
      example.how.labels.push_back(random.Between(1, 5));
    }
    example.how.binary = random.OneIn(3);
    example.how.overwrite = random.OneIn(2);
    const Volume mask = random.MakeVolume(example.grid.box, 2);
    if (random.OneIn(2))
    {
      example.how.mask = ToLabels(mask, example.grid);
    }
    Box output = example.grid.box;
    for (unsigned int axis = 0; axis < example.grid.dimension && random.OneIn(2); ++axis)
    {
      output.start[axis] -= 2;
      output.size[axis] += random.Between(0, 5);
    }
    example.Check(random, example.how.mask ? &mask : nullptr, output);
  });
}

TEST_P(Each, OnTheRequiredInputEqualsTheWholeImage)
{
  ForSeeds(300, [](Random & random) {
    const Case   example(random, GetParam(), 3);
    const Labels whole = ToLabels(example.input, example.grid);
    const Box    output = PartOf(example.grid.box, random);
    const Labels part = whole.Reframe(RequiredInput(example.grid, example.how, output));
    EXPECT_TRUE(Same(ToVolume(Apply(part, example.how, output)), ToVolume(Apply(whole, example.how).Reframe(output))));
  });
}

TEST(Padding, IsJustEnoughToCutNothing)
{
  ForSeeds(200, [](Random & random) {
    Case example(random, Operation::Dilate, 3);
    example.how.shape = oracle::ToShape(random.MakeRadii(example.grid, 6));
    example.how.labels = { 1, 2 };
    const Labels input = ToLabels(example.input, example.grid);
    Box          ample = example.grid.box;
    for (unsigned int axis = 0; axis < example.grid.dimension; ++axis)
    {
      ample.start[axis] -= 25;
      ample.size[axis] += 50;
    }
    Box expected = example.grid.box;
    for (const LabelSummary & summary : Apply(input, example.how, ample).Summarize())
    {
      expected = Enclose(expected, summary.bounds);
    }
    EXPECT_EQ(PaddedBox(input, example.how), expected);
  });
}

TEST(Algebra, DualityMonotonyAndIdempotenceHold)
{
  ForSeeds(300, [](Random & random) {
    const Grid   grid = random.MakeGrid(20000);
    const Labels mask = ToLabels(random.MakeVolume(grid.box, 1), grid);
    const Labels more = Combine(mask, ToLabels(random.MakeVolume(grid.box, 1), grid), Boolean::Union);
    const double radius = random.MakeRadius(grid, 9);
    const auto   run = [&](Operation operation, const Labels & labels, double extra = 0) {
      Morphology how;
      how.operation = operation;
      how.shape = Shape::Ball(radius + extra);
      return Apply(labels, how);
    };
    EXPECT_TRUE(
      Same(ToVolume(run(Operation::Erode, mask)), ToVolume(Complement(run(Operation::Dilate, Complement(mask))))));
    EXPECT_EQ(CountOutside(ToVolume(run(Operation::Dilate, mask)), ToVolume(run(Operation::Dilate, mask, 0.4))), 0);
    for (const Operation operation : { Operation::Dilate, Operation::Erode, Operation::Open, Operation::Close })
    {
      EXPECT_EQ(CountOutside(ToVolume(run(operation, mask)), ToVolume(run(operation, more))), 0);
    }
    const Labels opened = run(Operation::Open, mask);
    const Labels closed = run(Operation::Close, mask);
    EXPECT_TRUE(Same(ToVolume(run(Operation::Open, opened)), ToVolume(opened)));
    EXPECT_TRUE(Same(ToVolume(run(Operation::Close, closed)), ToVolume(closed)));
    EXPECT_EQ(CountOutside(ToVolume(opened), ToVolume(mask)), 0);
    EXPECT_EQ(CountOutside(ToVolume(mask), ToVolume(closed)), 0);
  });
}

TEST(Pixels, ComeBackUnchangedInEveryTypeAndLayout)
{
  ForSeeds(300, [](Random & random) {
    const Grid   grid = random.MakeGrid(3000);
    const Volume volume = random.MakeVolume(grid.box, random.Pick({ 1, 100 }));
    const auto   check = [&](auto zero) {
      using T = decltype(zero);
      const std::int64_t row = grid.box.size[0] + random.Between(0, 3);
      const std::int64_t slice = row * grid.box.size[1] + random.Between(0, 3);
      const Buffer       buffer = random.Pick({ Buffer::Unknown, Buffer::Zeroed });
      std::vector<T>     in(slice * grid.box.size[2], 111);
      std::vector<T>     out = in;
      oracle::ForEachIndex({ {}, grid.box.size }, [&](const Index & i) {
        in[i[0] + i[1] * row + i[2] * slice] = static_cast<T>(volume.Get(oracle::Move(i, grid.box.start, 1)));
        out[i[0] + i[1] * row + i[2] * slice] = buffer == Buffer::Zeroed ? 0 : 99;
      });
      const Labels labels = Labels::FromPixels({ in.data(), PixelTypeOf<T>(), row, slice }, grid);
      EXPECT_TRUE(Same(ToVolume(labels), volume));
      labels.ToPixels({ out.data(), PixelTypeOf<T>(), row, slice }, buffer);
      EXPECT_EQ(out, in);

      const Labels band = Labels::FromThreshold({ in.data(), PixelTypeOf<T>(), row, slice }, grid, 1, 40);
      const auto   inBand = [&](const Index & i) { return volume.Get(i) >= 1 && volume.Get(i) <= 40; };
      EXPECT_TRUE(Same(ToVolume(band), Volume::From(grid.box, inBand)));
    };
    std::apply([&](auto... zeros) { (check(zeros), ...); },
               std::tuple<std::uint8_t, std::int8_t, std::int16_t, std::uint32_t, std::uint64_t, float, double>{});
  });
}

TEST(Booleans, EqualTheirTruthTables)
{
  ForSeeds(200, [](Random & random) {
    const Grid   grid = random.MakeGrid(3000);
    const Volume a = random.MakeVolume(grid.box, random.Between(1, 3));
    const Volume b = random.MakeVolume(grid.box, random.Between(1, 3));
    const auto   check = [&](Boolean operation, const auto & rule) {
      EXPECT_TRUE(Same(ToVolume(Combine(ToLabels(a, grid), ToLabels(b, grid), operation)),
                       Volume::From(grid.box, [&](const Index & i) { return rule(a.Get(i), b.Get(i)); })));
    };
    check(Boolean::Union, [](Label x, Label y) { return x != 0 ? x : y; });
    check(Boolean::Intersection, [](Label x, Label y) { return y != 0 ? x : 0; });
    check(Boolean::Difference, [](Label x, Label y) { return y != 0 ? 0 : x; });
  });
}
