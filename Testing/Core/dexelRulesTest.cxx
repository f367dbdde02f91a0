// Small inputs with known answers, most of them from faults that users met in other tools.
#include "dexelRandomCases.h"

#include <thread>

using namespace dexel;
using oracle::Count;
using oracle::Same;
using oracle::ToLabels;
using oracle::ToVolume;
using oracle::Volume;

namespace
{
/** A block of `value` with `margin` background voxels on every side. */
Volume
Block(const Index & size, std::int64_t margin, Label value = 1)
{
  const Box    around{ { -margin, -margin, -margin }, oracle::Move(size, { margin, margin, margin }, 2) };
  const Volume block({ {}, size });
  return Volume::From(around, [&](const Index & index) { return block.Place(index) >= 0 ? value : 0; });
}

Volume
Row(const std::vector<Label> & values)
{
  Volume row({ {}, { static_cast<std::int64_t>(values.size()), 1, 1 } });
  row.values = values;
  return row;
}

Morphology
By(Operation operation, const Shape & shape, Border border = Border::Foreground)
{
  Morphology how;
  how.operation = operation;
  how.shape = shape;
  how.border = border;
  return how;
}

Morphology
Grow(double radius)
{
  return By(Operation::Dilate, Shape::Ball(radius));
}

Volume
Result(const Volume & input, const Morphology & how, const Vector & spacing = { 1, 1, 1 })
{
  Grid grid;
  grid.spacing = spacing;
  return ToVolume(Apply(ToLabels(input, grid), how));
}

Box
BoundsOf(const Volume & volume)
{
  return ToLabels(volume).Summarize().at(0).bounds;
}

template <typename TCall>
testing::AssertionResult
Refuses(const std::string & words, const TCall & call)
{
  try
  {
    call();
  }
  catch (const Error & error)
  {
    const bool named = std::string(error.what()).find(words) != std::string::npos;
    return named ? testing::AssertionSuccess() : testing::AssertionFailure() << error.what();
  }
  return testing::AssertionFailure() << "no error";
}
} // namespace

TEST(Distance, ABallHoldsTheLatticePointsWithinItsRadius)
{
  const std::map<int, int> counts{ { 0, 1 },   { 1, 7 },     { 2, 33 },    { 3, 123 },
                                   { 5, 515 }, { 10, 4169 }, { 13, 9171 }, { 17, 20479 } };
  for (const auto & [radius, count] : counts)
  {
    const Volume ball = Result(Block({ 1, 1, 1 }, 18, 70000), Grow(radius));
    EXPECT_EQ(std::count(ball.values.begin(), ball.values.end(), 70000), count);
    EXPECT_EQ(Count(ball), count);
  }
}

TEST(Distance, ARadiusBelowTheSliceGapStaysInItsSlice)
{
  const Volume disc = Result(Block({ 1, 1, 1 }, 8), Grow(3), { 0.5, 0.5, 4 });
  EXPECT_EQ(Count(disc), 113);
  EXPECT_EQ(BoundsOf(disc).size[2], 1);
}

TEST(Distance, ASpacingStoredAsFloatLosesNothing)
{
  EXPECT_EQ(Count(Result(Block({ 1, 1, 1 }, 5), Grow(0.3), { 0.1F, 0.1F, 0.1F })), 123);
}

TEST(Distance, TheSlackIsOnePartInAMillion)
{
  EXPECT_EQ(Count(Result(Block({ 1, 1, 1 }, 2), Grow(1 - 0.9e-6))), 7);
  EXPECT_EQ(Count(Result(Block({ 1, 1, 1 }, 2), Grow(1 - 1.1e-6))), 1);
}

TEST(Distance, AnAbsurdRadiusFillsOrEmptiesTheImage)
{
  EXPECT_EQ(Count(Result(Block({ 1, 1, 1 }, 2), Grow(1e300))), 125);
  EXPECT_EQ(Count(Result(Block({ 3, 3, 3 }, 1), By(Operation::Erode, Shape::Ball(1e300)))), 0);
  EXPECT_EQ(Result(Row({ 2, 0, 0, 0, 0, 1 }), Grow(1e300)).values, (std::vector<Label>{ 2, 2, 2, 1, 1, 1 }));
  EXPECT_TRUE(Refuses("smaller radius", [] { Result(Block({ 1, 1, 1 }, 2), By(Operation::Close, Shape::Ball(1e5))); }));
}

TEST(Erosion, TakesMillimetresNotVoxels)
{
  const Volume box = Result(Block({ 21, 21, 7 }, 2), By(Operation::Erode, Shape::Ball(3)), { 1, 1, 3 });
  EXPECT_EQ(BoundsOf(box).size, (Index{ 15, 15, 5 }));
  EXPECT_EQ(Count(box), 15 * 15 * 5);
}

TEST(Ellipsoid, MayHaveAZeroRadius)
{
  const Volume box = Result(Block({ 9, 9, 9 }, 2), By(Operation::Erode, Shape::Ellipsoid({ 2, 2, 0 })));
  EXPECT_EQ(BoundsOf(box).size, (Index{ 5, 5, 9 }));
  EXPECT_EQ(Count(box), 5 * 5 * 9);
}

TEST(Ellipsoid, HoldsTheLatticePointsWithinIt)
{
  EXPECT_EQ(Count(Result(Block({ 1, 1, 1 }, 4), By(Operation::Dilate, Shape::Ellipsoid({ 1, 2, 3 })))), 21);
}

TEST(Margins, ErodeFromTheSideThatTheyName)
{
  const Volume box = Result(Block({ 9, 9, 9 }, 1), By(Operation::Erode, Shape::FromMargins({ 5, 0, 2, 0, 1, 0 })));
  EXPECT_EQ(BoundsOf(box), (Box{ { 0, 2, 0 }, { 4, 7, 8 } }));
}

TEST(Margins, FollowTheDirectionMatrixAndNoteItsAngle)
{
  std::string   notes;
  const Context context{ 0, {}, [&](const std::string & note) { notes += note; } };
  const Shape   shape = Shape::FromMargins({ 1, 2, 3, 4, 5, 6 });
  Grid          grid;
  grid.axes = { { { 0, 0, -1 }, { 1, 0, 0 }, { 0, -1, 0 } } };
  EXPECT_EQ(shape.Resolve(grid, context).upper, (Vector{ 6, 1, 3 }));
  EXPECT_EQ(shape.Resolve(grid, context).lower, (Vector{ 5, 2, 4 }));
  EXPECT_EQ(notes, "");

  const double angle = 5 * std::acos(-1.0) / 180;
  grid.axes = { { { std::cos(angle), std::sin(angle), 0 }, { -std::sin(angle), std::cos(angle), 0 }, { 0, 0, 1 } } };
  EXPECT_EQ(shape.Resolve(grid, context).upper, (Vector{ 1, 4, 5 }));
  EXPECT_NE(notes.find("5 degrees"), std::string::npos) << notes;
}

TEST(Border, IsForegroundUnlessAsked)
{
  const Volume full = Block({ 9, 9, 9 }, 0);
  EXPECT_TRUE(Same(Result(full, By(Operation::Erode, Shape::Ball(2))), full));
  const Volume core = Result(full, By(Operation::Erode, Shape::Ball(2), Border::Background));
  EXPECT_EQ(BoundsOf(core), (Box{ { 2, 2, 2 }, { 5, 5, 5 } }));
  EXPECT_EQ(Count(core), 125);
  EXPECT_EQ(Count(Result(Block({ 80, 80, 80 }, 0), By(Operation::Open, Shape::Ball(20)))), 80 * 80 * 80);
}

TEST(Border, DoesNotAttractAClosing)
{
  EXPECT_TRUE(Same(Result(Block({ 6, 6, 6 }, 2), By(Operation::Close, Shape::Ball(5))), Block({ 6, 6, 6 }, 2)));
}

TEST(Labels, TheSmallerWinsATie)
{
  EXPECT_EQ(Result(Row({ 1, 0, 0, 0, 2 }), Grow(2)).values, (std::vector<Label>{ 1, 1, 1, 2, 2 }));
  EXPECT_EQ(Result(Row({ 1, 0, -2 }), Grow(2)).values, (std::vector<Label>{ 1, -2, -2 }));

  std::array<std::uint64_t, 3> pixels{ UINT64_MAX, 0, 5 };
  const Labels input = Labels::FromPixels({ pixels.data(), PixelType::UInt64 }, { { {}, { 3, 1, 1 } } });
  Apply(input, Grow(1)).ToPixels({ pixels.data(), PixelType::UInt64 });
  EXPECT_EQ(pixels, (std::array<std::uint64_t, 3>{ UINT64_MAX, 5, 5 }));
}

TEST(Labels, TiesSurviveASpacingStoredAsFloat)
{
  for (const auto & [alongRay, acrossSlices] : { std::pair{ 1, 2 }, std::pair{ 2, 1 } })
  {
    Volume input({ {}, { 4, 2, 2 } });
    input.values[input.Place({ 3, 0, 0 })] = alongRay;
    input.values[input.Place({ 0, 0, 1 })] = acrossSlices;
    EXPECT_EQ(Result(input, Grow(1), { 0.1F, 0.7123457, 0.3F }).Get({ 0, 0, 0 }), 1);
  }
}

TEST(Labels, ThousandsKeepTheirValues)
{
  const auto   own = [](const Index & i) { return 1000003 * (1 + i[0] / 3 + 100 * (i[1] / 3)); };
  const Box    box{ {}, { 240, 240, 1 } };
  const Volume seeds = Volume::From(box, [&](const Index & i) { return i[0] % 3 == 1 && i[1] % 3 == 1 ? own(i) : 0; });
  EXPECT_TRUE(Same(Result(seeds, Grow(9), { 1, 1.01234567, 1 }), Volume::From(box, own)));
}

TEST(Labels, AreSummarizedByRisingValue)
{
  Volume row = Row({ 7, 7, 0, 3, 7 });
  row.box.start = { 10, 20, 30 };
  const auto summaries = ToLabels(row).Summarize();
  ASSERT_EQ(summaries.size(), 2U);
  EXPECT_EQ(summaries[0].label, 3);
  EXPECT_EQ(summaries[0].bounds, (Box{ { 13, 20, 30 }, { 1, 1, 1 } }));
  EXPECT_EQ(summaries[1].voxels, 3);
  EXPECT_EQ(summaries[1].bounds, row.box);
  EXPECT_EQ(ToLabels(row).Select({ 7 }).GetRuns(0, 0).size(), 2U);
  EXPECT_EQ(ToLabels(row).Merge(4).GetRuns(0, 0).at(1).end, 5);
  EXPECT_TRUE(Apply(Labels(), Grow(1)).Summarize().empty());
}

TEST(Pixels, ALargeFreshBufferKeepsNothingOfWhatItHeld)
{
  const Box                 box{ { -200, -200, -125 }, { 401, 401, 251 } };
  std::vector<std::uint8_t> bytes(CountVoxels(box) + 2, 7);
  ToLabels(Block({ 3, 3, 3 }, 0)).Reframe(box).ToPixels({ bytes.data() + 1, PixelType::UInt8 }, Buffer::Fresh);
  EXPECT_EQ(std::count(bytes.begin(), bytes.end(), 0), CountVoxels(box) - 27);
  EXPECT_EQ(bytes.front() + bytes.back(), 14);
}

TEST(Mask, ConfinesAnErosionToItsHalf)
{
  const Volume ball = Result(Block({ 1, 1, 1 }, 10), Grow(8));
  Morphology   how = By(Operation::Erode, Shape::Ball(3));
  const Volume eroded = Result(ball, how);
  how.mask = ToLabels(Volume::From(ball.box, [](const Index & i) { return i[0] > 0; }));
  const auto half = [&](const Index & i) { return (i[0] > 0 ? eroded : ball).Get(i); };
  EXPECT_TRUE(Same(Result(ball, how), Volume::From(ball.box, half)));
}

TEST(BadInput, IsRefusedWithItsCause)
{
  EXPECT_TRUE(Refuses("radius is -1", [] { Shape::Ball(-1); }));
  EXPECT_TRUE(Refuses("radius is nan", [] { Shape::Ball(std::nan("")); }));
  EXPECT_TRUE(Refuses("superior margin", [] { Shape::FromMargins({ 0, 0, 0, 0, HUGE_VAL, 0 }); }));
  EXPECT_TRUE(Refuses("lower one first", [] { Result(Row({ 1 }), By(Operation::Shell, {})); }));
  EXPECT_TRUE(Refuses("spacing", [] { Result(Row({ 1 }), Grow(1), { 1, 0, 1 }); }));
  EXPECT_TRUE(Refuses("limits", [] { RequireValid(Grid{ { {}, { 1 << 20, 1 << 20, 1 << 20 } } }); }));

  Grid tilted;
  tilted.axes[2] = { 0, std::sin(0.3), std::cos(0.3) };
  EXPECT_TRUE(Refuses("sheared by 17.1", [&] { ToLabels(Row({ 1 }), tilted); }));

  Grid moved;
  moved.origin[1] = 0.5;
  EXPECT_TRUE(Refuses("origin", [&] { Combine(ToLabels(Row({ 1 })), ToLabels(Row({ 1 }), moved), Boolean::Union); }));
  Grid finer;
  finer.spacing[0] = 0.5;
  EXPECT_TRUE(Refuses("spacing", [&] {
    Combine(ToLabels(Row({ 1, 1 })), ToLabels(Row({ 1, 1 }), finer), Boolean::Union);
  }));

  const Grid pair{ { {}, { 2, 1, 1 } } };
  const auto read = [&](std::array<float, 2> pixels) {
    return Labels::FromPixels({ pixels.data(), PixelType::Float32 }, pair, Negatives::Refuse);
  };
  EXPECT_THROW(read({ 0, 0.5 }), GreyValuesError);
  EXPECT_THROW(read({ 1, -1000 }), GreyValuesError);
  EXPECT_THROW(read({ 1, INFINITY }), GreyValuesError);
  EXPECT_EQ(read({ 1, NAN }).Summarize().at(0).voxels, 1);
  EXPECT_TRUE(read({ 0, -0.0F }).Summarize().empty());

  std::array<std::uint8_t, 2> narrow{ 9, 9 };
  EXPECT_TRUE(Refuses("label 300", [&] { read({ 1, 300 }).ToPixels({ narrow.data(), PixelType::UInt8 }); }));
  EXPECT_EQ(narrow[0], 9);
}

TEST(Progress, RisesToOneOnTheCallingThreadAndCanCancel)
{
  const Labels        input = ToLabels(Block({ 100, 100, 100 }, 20));
  const auto          caller = std::this_thread::get_id();
  std::vector<double> seen;
  Context             context;
  context.progress = [&](double fraction) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    seen.push_back(fraction);
  };
  Apply(input, By(Operation::Close, Shape::Ball(3)), context);
  EXPECT_GT(seen.size(), 3U);
  EXPECT_TRUE(std::is_sorted(seen.begin(), seen.end()));
  EXPECT_EQ(seen.back(), 1);

  context.progress = [](double) { throw std::domain_error("stop"); };
  EXPECT_THROW(Apply(input, Grow(3), context), std::domain_error);
}
