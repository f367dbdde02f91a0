// Holds distance maps, local thickness, dilation by a map of radii and the comparison of labels to brute force.

#include "Distances/dexelCompare.h"
#include "Distances/dexelDistanceMap.h"
#include "Distances/dexelRadiusMap.h"
#include "Distances/dexelThickness.h"
#include "dexelForSeeds.h"
#include "dexelPiecesOracle.h"

#include <numeric>

using namespace dexel;
using namespace dexel::detail;
using oracle::ForEachIndex;
using oracle::ForSeeds;
using oracle::Random;
using oracle::Same;
using oracle::ToLabels;
using oracle::ToVolume;
using oracle::Volume;

namespace
{
constexpr double Infinity = std::numeric_limits<double>::infinity();

double
Between(const Index & a, const Index & b, const Grid & grid)
{
  double squared = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    const double length = static_cast<double>(a[axis] - b[axis]) * grid.spacing[axis];
    squared += length * length;
  }
  return std::sqrt(squared);
}

/** Returns the voxels for which takes(value) is true. */
template <typename TTakes>
std::vector<Index>
ListVoxels(const Volume & volume, const TTakes & takes)
{
  std::vector<Index> voxels;
  ForEachIndex(volume.box, [&](const Index & at) {
    if (takes(volume.Get(at)))
    {
      voxels.push_back(at);
    }
  });
  return voxels;
}

double
ToNearest(const Index & at, const std::vector<Index> & voxels, const Grid & grid)
{
  double nearest = Infinity;
  for (const Index & voxel : voxels)
  {
    nearest = std::min(nearest, Between(at, voxel, grid));
  }
  return nearest;
}

bool
AgreeAsFloats(double got, double expected)
{
  return got == expected || (std::isfinite(expected) && std::abs(got - expected) <= 5e-7 * std::abs(expected));
}

testing::AssertionResult
AllAgree(const std::vector<float> & got, const std::vector<double> & expected)
{
  const auto [a, b] = std::mismatch(got.begin(), got.end(), expected.begin(), AgreeAsFloats);
  if (a == got.end())
  {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "voxel " << a - got.begin() << " is " << *a << ", not " << *b;
}

Context
SomeThreads(Random & random)
{
  return { random.Pick({ 1U, 2U }), {}, {} };
}

void
CheckDistances(const Volume & input, const Grid & grid, Inside inside, const Context & context)
{
  const auto          foreground = ListVoxels(input, [](Label value) { return value != 0; });
  const auto          background = ListVoxels(input, [](Label value) { return value == 0; });
  std::vector<double> expected;
  ForEachIndex(grid.box, [&](const Index & at) {
    if (input.Get(at) == 0)
    {
      expected.push_back(ToNearest(at, foreground, grid));
    }
    else
    {
      expected.push_back(inside == Inside::Negative ? -ToNearest(at, background, grid) : 0);
    }
  });
  std::vector<float> got(expected.size(), std::numeric_limits<float>::quiet_NaN());
  MapDistance(ToLabels(input, grid), inside, got.data(), context);
  EXPECT_TRUE(AllAgree(got, expected));
}

/** Paints the open ball of every labelled voxel. */
std::vector<double>
ThicknessByBruteForce(const Volume & input, const Grid & grid)
{
  std::vector<double> thickness(input.values.size());
  for (const Label label : std::set<Label>(input.values.begin(), input.values.end()))
  {
    const auto own = ListVoxels(input, [&](Label value) { return value == label && label != 0; });
    const auto others = ListVoxels(input, [&](Label value) { return value != label; });
    for (const Index & centre : own)
    {
      const double radius = ToNearest(centre, others, grid);
      for (const Index & at : own)
      {
        if (Between(at, centre, grid) <= radius * (1 - 1e-6))
        {
          thickness[input.Place(at)] = std::max(thickness[input.Place(at)], 2 * radius);
        }
      }
    }
  }
  return thickness;
}

/** Of the labels whose balls reach a voxel, gives it the one that has the nearest voxel. */
Volume
GrowByBruteForce(const Volume & input, const std::vector<float> & radii, const Grid & grid)
{
  const auto seeds = ListVoxels(input, [](Label value) { return value != 0; });
  return Volume::From(input.box, [&](const Index & at) {
    std::map<Label, double> nearest;
    std::set<Label>         reaching;
    for (const Index & seed : seeds)
    {
      const double distance = Between(at, seed, grid);
      double &     own = nearest.try_emplace(input.Get(seed), Infinity).first->second;
      own = std::min(own, distance);
      if (distance <= radii[input.Place(seed)] * (1 + 1e-6))
      {
        reaching.insert(input.Get(seed));
      }
    }
    Label winner = 0;
    for (const Label label : reaching)
    {
      if (winner == 0 || nearest[label] < nearest[winner] * (1 - 1e-12))
      {
        winner = label;
      }
    }
    return winner;
  });
}

std::vector<Index>
ListSurface(const Volume & volume, Label label, const Grid & grid)
{
  std::vector<Index> surface;
  const auto         steps = oracle::StepsOf(Connectivity::Face);
  for (const Index & at : ListVoxels(volume, [&](Label value) { return value == label; }))
  {
    const auto leaves = [&](const Index & step) {
      return (step[2] == 0 || grid.dimension == 3) && volume.Get(oracle::Move(at, step, 1)) != label;
    };
    if (std::any_of(steps.begin(), steps.end(), leaves))
    {
      surface.push_back(at);
    }
  }
  return surface;
}

/** Returns the distance from each voxel of `from` to the nearest of `to`, in rising order. */
std::vector<double>
ListDistances(const std::vector<Index> & from, const std::vector<Index> & to, const Grid & grid)
{
  std::vector<double> distances;
  for (const Index & at : from)
  {
    distances.push_back(ToNearest(at, to, grid));
  }
  std::sort(distances.begin(), distances.end());
  return distances;
}

double
Percentile95(const std::vector<double> & sorted)
{
  const double place = 0.95 * static_cast<double>(sorted.size() - 1);
  const double below = sorted[static_cast<std::size_t>(std::floor(place))];
  return below + (place - std::floor(place)) * (sorted[static_cast<std::size_t>(std::ceil(place))] - below);
}

void
CheckComparison(const Comparison & got, const Volume & a, const Volume & b, const Grid & grid, double tolerance)
{
  const auto isLabel = [&](Label value) { return value == got.label; };
  const auto inA = ListVoxels(a, isLabel);
  const auto inB = ListVoxels(b, isLabel);
  EXPECT_EQ(got.voxelsInA, static_cast<std::int64_t>(inA.size()));
  EXPECT_EQ(got.voxelsInB, static_cast<std::int64_t>(inB.size()));
  if (inA.empty() || inB.empty())
  {
    EXPECT_EQ(got.dice, 0);
    EXPECT_EQ(got.surfaceDice, 0);
    for (const double distance : { got.hausdorff, got.hausdorff95, got.meanDistance, got.gap, got.margin })
    {
      EXPECT_TRUE(std::isnan(distance));
    }
    return;
  }
  const auto toB = ListDistances(inA, inB, grid);
  const auto shared = static_cast<double>(std::count(toB.begin(), toB.end(), 0.0));
  EXPECT_DOUBLE_EQ(got.dice, 2 * shared / static_cast<double>(inA.size() + inB.size()));
  EXPECT_PRED2(AgreeAsFloats, got.gap, toB.front());
  const auto notB = ListVoxels(b, [&](Label value) { return value != got.label; });
  EXPECT_PRED2(AgreeAsFloats, got.margin, toB.back() > 0 ? -toB.back() : ListDistances(inA, notB, grid).front());

  const auto fromA = ListDistances(ListSurface(a, got.label, grid), ListSurface(b, got.label, grid), grid);
  const auto fromB = ListDistances(ListSurface(b, got.label, grid), ListSurface(a, got.label, grid), grid);
  auto       both = fromA;
  both.insert(both.end(), fromB.begin(), fromB.end());
  const auto count = static_cast<double>(both.size());
  const auto near = std::count_if(both.begin(), both.end(), [&](double d) { return d <= tolerance * (1 + 1e-6); });
  EXPECT_DOUBLE_EQ(got.surfaceDice, static_cast<double>(near) / count);
  EXPECT_PRED2(AgreeAsFloats, got.hausdorff, std::max(fromA.back(), fromB.back()));
  EXPECT_PRED2(AgreeAsFloats, got.hausdorff95, std::max(Percentile95(fromA), Percentile95(fromB)));
  EXPECT_PRED2(AgreeAsFloats, got.meanDistance, std::accumulate(both.begin(), both.end(), 0.0) / count);
}

/** Returns six labels, each made of a few small boxes that lie far apart. */
Volume
MakeScattered(const Box & box, Random & random)
{
  Volume volume(box);
  for (int blob = 0; blob < 24; ++blob)
  {
    const Box place{ oracle::PartOf(box, random).start, { random.Between(1, 4), random.Between(1, 3), 3 } };
    ForEachIndex(Overlap(place, box), [&](const Index & at) { volume.values[volume.Place(at)] = 1 + blob % 6; });
  }
  return volume;
}
} // namespace

TEST(DistanceMap, EqualsBruteForce)
{
  ForSeeds(400, [](Random & random) {
    const Grid   grid = random.MakeGrid(1500);
    const Volume input = random.MakeVolume(grid.box, random.Between(1, 3));
    CheckDistances(input, grid, random.Pick({ Inside::Zero, Inside::Negative }), SomeThreads(random));
  });
}

TEST(DistanceMap, EqualsBruteForceFarFromFewVoxels)
{
  ForSeeds(20, [](Random & random) {
    Grid grid = random.MakeGrid(1);
    grid.box.size = { random.Between(60, 140),
                      random.Between(40, 70),
                      grid.dimension == 2 ? 1 : random.Between(30, 50) };
    const bool fewAreLabelled = random.OneIn(2);
    Volume     input = Volume::From(grid.box, [&](const Index &) { return !fewAreLabelled; });
    for (int count = random.Between(1, 12); count > 0; --count)
    {
      input.values[input.Place(oracle::PartOf(grid.box, random).start)] = fewAreLabelled;
    }
    CheckDistances(input, grid, Inside::Negative, SomeThreads(random));
  });
}

TEST(Thickness, EqualsBruteForce)
{
  ForSeeds(400, [](Random & random) {
    const Grid         grid = random.MakeGrid(random.OneIn(20) ? 5000 : 1200);
    const Volume       input = random.MakeVolume(grid.box, random.Between(1, 3));
    const auto         expected = ThicknessByBruteForce(input, grid);
    std::vector<float> got(expected.size(), -1);
    const auto         summaries = MapThickness(ToLabels(input, grid), got.data(), SomeThreads(random));
    EXPECT_TRUE(AllAgree(got, expected));

    std::set<Label> labels(input.values.begin(), input.values.end());
    labels.erase(0);
    ASSERT_EQ(summaries.size(), labels.size());
    for (const ThicknessSummary & summary : summaries)
    {
      std::vector<double> own;
      for (const Index & at : ListVoxels(input, [&](Label value) { return value == summary.label; }))
      {
        own.push_back(expected[input.Place(at)]);
      }
      const auto   count = static_cast<double>(own.size());
      const double mean = std::accumulate(own.begin(), own.end(), 0.0) / count;
      EXPECT_PRED2(AgreeAsFloats, summary.mean, mean);
      EXPECT_PRED2(AgreeAsFloats, summary.maximum, *std::max_element(own.begin(), own.end()));
      if (std::isfinite(mean))
      {
        const auto addSquare = [&](double sum, double value) { return sum + (value - mean) * (value - mean); };
        EXPECT_NEAR(
          summary.deviation, std::sqrt(std::accumulate(own.begin(), own.end(), 0.0, addSquare) / count), 1e-5 * mean);
      }
    }
  });
}

TEST(Thickness, OfASlabIsItsDepthRoundedToAnEvenNumberOfVoxels)
{
  for (const int depth : { 1, 2, 7, 40, 41 })
  {
    const Grid         grid{ { {}, { 70, 45, 66 } }, { 0.5, 0.7, 0.3 } };
    const Volume       slab = Volume::From(grid.box, [&](const Index & at) { return at[2] >= 9 && at[2] < 9 + depth; });
    std::vector<float> got(slab.values.size());
    const ThicknessSummary summary = MapThickness(ToLabels(slab, grid), got.data()).at(0);
    const int              even = depth + depth % 2;
    EXPECT_NEAR(summary.mean, even * 0.3, 1e-5);
    EXPECT_NEAR(summary.deviation, 0, 1e-4);
  }
}

TEST(RadiusMap, EqualsBruteForce)
{
  ForSeeds(300, [](Random & random) {
    const Grid         grid = random.MakeGrid(700);
    const Volume       input = random.MakeVolume(grid.box, random.Between(1, 3));
    const double       most = random.Pick({ 1.5, 4.0, 60.0 });
    const int          changes = random.Pick({ 1, 50 });
    std::vector<float> radii(input.values.size());
    float              radius = 1;
    for (float & value : radii)
    {
      if (random.OneIn(changes))
      {
        radius = static_cast<float>(random.MakeRadius(grid, most));
      }
      value = radius;
    }
    const Labels grown =
      DilateByRadii(ToLabels(input, grid), { radii.data(), PixelType::Float32 }, SomeThreads(random));
    EXPECT_TRUE(Same(ToVolume(grown), GrowByBruteForce(input, radii, grid)));
  });
}

TEST(RadiusMap, OfOneRadiusIsAPlainDilation)
{
  ForSeeds(40, [](Random & random) {
    const Grid                      grid = random.MakeGrid(40000);
    const Labels                    input = ToLabels(random.MakeVolume(grid.box, random.Between(1, 3)), grid);
    const std::vector<std::uint8_t> radii(CountVoxels(grid.box), random.Between(0, 12));
    Morphology                      how;
    how.shape = Shape::Ball(radii[0]);
    EXPECT_TRUE(Same(ToVolume(DilateByRadii(input, { radii.data(), PixelType::UInt8 })), ToVolume(Apply(input, how))));
  });
}

TEST(RadiusMap, RefusesABadRadiusOnlyOnALabel)
{
  const Volume input = Volume::From({ {}, { 3, 1, 1 } }, [](const Index & at) { return at[0] == 0; });
  for (const double bad : { -1.0, Infinity, std::nan("") })
  {
    const std::array onLabel{ bad, 1.0, 1.0 };
    const std::array onBackground{ 1.0, bad, bad };
    EXPECT_THROW(DilateByRadii(ToLabels(input), { onLabel.data(), PixelType::Float64 }), Error);
    EXPECT_EQ(oracle::Count(ToVolume(DilateByRadii(ToLabels(input), { onBackground.data(), PixelType::Float64 }))), 2);
  }
}

TEST(ScatteredLabels, HaveTheThicknessAndTheRadiusMapOfBruteForce)
{
  ForSeeds(6, [](Random & random) {
    const Grid         grid{ { {}, { 70, 20, 14 } }, { 1, 0.8, 1.3 } };
    const Volume       input = MakeScattered(grid.box, random);
    std::vector<float> values(input.values.size());
    MapThickness(ToLabels(input, grid), values.data());
    EXPECT_TRUE(AllAgree(values, ThicknessByBruteForce(input, grid)));

    std::generate(values.begin(), values.end(), [&] { return static_cast<float>(random.Real(0, 4)); });
    EXPECT_TRUE(Same(ToVolume(DilateByRadii(ToLabels(input, grid), { values.data(), PixelType::Float32 })),
                     GrowByBruteForce(input, values, grid)));
  });
}

TEST(Compare, EqualsBruteForce)
{
  int positiveMargins = 0;
  int gaps = 0;
  ForSeeds(300, [&](Random & random) {
    const Grid   grid = random.MakeGrid(900);
    const Volume a = random.MakeVolume(grid.box, random.Between(1, 3));
    Morphology   growth;
    growth.shape = Shape::Ball(random.Real(0, 4));
    const Volume b = random.OneIn(3) ? ToVolume(Apply(ToLabels(a, grid), growth)) : random.MakeVolume(grid.box, 3);
    const double tolerance = random.MakeRadius(grid, 4);

    std::set<Label> expected(a.values.begin(), a.values.end());
    expected.insert(b.values.begin(), b.values.end());
    expected.erase(0);
    std::vector<Label> reported;
    for (const Comparison & got : Compare(ToLabels(a, grid), ToLabels(b, grid), tolerance, SomeThreads(random)))
    {
      reported.push_back(got.label);
      CheckComparison(got, a, b, grid, tolerance);
      positiveMargins += got.margin > 0;
      gaps += got.gap > 0;
    }
    EXPECT_EQ(reported, std::vector<Label>(expected.begin(), expected.end()));
  });
  EXPECT_GT(positiveMargins, 30);
  EXPECT_GT(gaps, 10);
}

TEST(Compare, RefusesOtherGridsAndBadTolerances)
{
  const Labels a = ToLabels(Volume({ {}, { 3, 2, 2 } }));
  EXPECT_THROW(Compare(a, ToLabels(Volume({ {}, { 4, 2, 2 } })), 1), Error);
  EXPECT_THROW(Compare(a, a, -1), Error);
  EXPECT_THROW(Compare(a, a, std::nan("")), Error);
}

TEST(Distances, TakeAnImageWithNoVoxels)
{
  const Labels none;
  MapDistance(none, Inside::Negative, nullptr);
  EXPECT_TRUE(MapThickness(none, nullptr).empty());
  EXPECT_TRUE(DilateByRadii(none, {}).Summarize().empty());
  EXPECT_TRUE(Compare(none, none, 1).empty());
}
