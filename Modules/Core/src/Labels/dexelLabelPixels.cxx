// Converts between a caller's pixels and labels, for every pixel type. The SIMD loops of dexelPixelRows.h find where
// pixels change, so a value is converted and checked only once for each run.
#include "Labels/dexelLabelPixels.h"

#include "Support/dexelIntegerMath.h"
#include "Support/dexelMemory.h"
#include "Support/dexelText.h"
#include <hwy/cache_control.h>

#include <atomic>
#include <cmath>
#include <cstring>

namespace dexel
{
using namespace detail;

namespace
{
/** The first float that is too large for a Label, which is 2^63. */
constexpr double LabelLimit = 0x1p63;

/** Returns the label of one pixel of type T. Throws GreyValuesError if the pixel breaks the rule. */
template <typename T>
Label
ReadLabel(const void * pixel, const LabelRule & rule)
{
  T value;
  std::memcpy(&value, pixel, sizeof value);
  if constexpr (std::is_floating_point_v<T>)
  {
    if (std::isnan(value))
    {
      // The flag is read before it is written, so that threads do not keep taking its cache line from each other.
      if (rule.notANumber != nullptr && !*rule.notANumber)
      {
        *rule.notANumber = true;
      }
      return 0;
    }
    const T whole = std::rint(value);
    if (!(std::abs(value) < LabelLimit) || std::abs(value - whole) > rule.tolerance)
    {
      throw GreyValuesError(Text("the image holds the value ", value, ", which is no label"));
    }
    value = whole;
  }
  if constexpr (std::is_signed_v<T>)
  {
    if (value < 0 && rule.negatives == Negatives::Refuse)
    {
      throw GreyValuesError(Text("the image holds the negative value ", +value, ", so it has grey values, not labels"));
    }
  }
  return static_cast<Label>(value); // NOLINT(bugprone-signed-char-misuse): the pixel is a number
}

/** Throws Error unless a pixel of type T holds the label exactly. `source` is the type that the label was read from. */
template <typename T>
void
RequireFits(Label label, PixelType source)
{
  // A UInt64 value of 2^63 or more is stored as a negative Label.
  const bool huge = source == PixelType::UInt64 && label < 0;
  bool       fits = false;
  if constexpr (std::is_floating_point_v<T>)
  {
    const auto value = static_cast<T>(label);
    fits = !huge && value < LabelLimit && static_cast<Label>(value) == label;
  }
  else if constexpr (std::is_same_v<T, std::uint64_t>)
  {
    fits = huge || label >= 0;
  }
  else
  {
    fits = !huge && label >= std::numeric_limits<T>::lowest() && label <= std::numeric_limits<T>::max();
  }
  if (!fits)
  {
    throw Error(Text("label ",
                     huge ? Text(static_cast<std::uint64_t>(label)) : Text(label),
                     " does not fit the ",
                     8 * sizeof(T),
                     "-bit pixel type of the output; use a wider type"));
  }
}

/** Packs an image that has at most one non-zero value into `bits`, and returns that value's bit pattern, or zero if
 * there is none. Returns nullopt as soon as it meets a second value. */
std::optional<std::uint64_t>
PackMask(const Rows<const void> & rows, Bits & bits, const Task & task)
{
  std::atomic<std::uint64_t> value{ 0 };
  std::atomic<bool>          several{ false };
  ForRowBlocks(bits.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    if (several)
    {
      return;
    }
    const ValueBits seen = PackRows(rows(firstRow, slice), rows.Layout(lastRow - firstRow), bits.Row(firstRow, slice));
    if (seen.any == 0)
    {
      return;
    }
    // The first block that has a value records it, and the others compare theirs with it.
    std::uint64_t recorded = 0;
    const bool    agrees = value.compare_exchange_strong(recorded, seen.any) || recorded == seen.any;
    if (seen.any != seen.all || !agrees)
    {
      several = true;
    }
  });
  return several ? std::nullopt : std::optional(value.load());
}

/** Returns the runs of pixels of type T, on the grid of `frame`. */
template <typename T>
LabelData
FindRuns(const Rows<const void> & rows, const LabelData & frame, const LabelRule & rule, const Task & task)
{
  const auto            length = static_cast<std::int32_t>(frame.grid.box.size[0]);
  std::vector<Word>     changes(DivideUp(length, WordBits));
  std::vector<LabelRun> found(length + 1);
  return frame.Generate(task, [&, changes, found](int row, int slice, std::vector<LabelRun> & runs) mutable {
    const auto * pixels = static_cast<const T *>(rows(row, slice));
    MarkChanges(pixels, rows.Layout(1), changes.data());

    // Each change ends the open run and starts the next. A run of background is overwritten instead of kept, which
    // needs no branch.
    LabelRun * open = found.data();
    Label      label = 0;
    for (std::size_t word = 0; word < changes.size(); ++word)
    {
      for (Word left = changes[word]; left != 0; left &= left - 1)
      {
        const auto at = static_cast<std::int32_t>(word * WordBits + LowestSetBit(left));
        open->end = at;
        open += label != 0;
        label = ReadLabel<T>(pixels + at, rule);
        *open = { at, length, label };
      }
    }
    if constexpr (std::is_floating_point_v<T>)
    {
      // Two values may round to one label.
      std::for_each(found.data(), open + (label != 0), [&](const LabelRun & run) { Append(runs, run); });
    }
    else
    {
      runs.assign(found.data(), open + (label != 0));
    }
  });
}

/** Writes labels that are held as runs to pixels of type T. */
template <typename T>
void
WriteRuns(const LabelData & data, const Rows<void> & rows, Buffer buffer, const Task & task)
{
  ForRowBlocks(data.grid.box.size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      auto * pixels = static_cast<T *>(rows(row, slice));
      if (buffer != Buffer::Zeroed)
      {
        std::fill_n(pixels, data.grid.box.size[0], T{});
      }
      PaintRuns((*data.rays)(row, slice), pixels, data.grid.box.size[0]);
    }
  });
}

/** Returns the lowest and the highest value of type T that lie within a threshold. If there is no such value, the first
 * is above the second. */
template <typename T>
std::array<T, 2>
ThresholdIn(double lower, double upper)
{
  using Limits = std::numeric_limits<T>;
  const auto convert = [](double bound) {
    constexpr T top = Limits::has_infinity ? Limits::infinity() : Limits::max();
    constexpr T bottom = Limits::has_infinity ? -top : Limits::lowest();
    if (bound < static_cast<double>(Limits::lowest()))
    {
      return bottom;
    }
    // As a double, the highest 64-bit integer rounds up to one that does not fit.
    const auto highest = static_cast<double>(Limits::max());
    const bool tooHigh = Limits::is_integer ? bound >= highest : bound > highest;
    return tooHigh ? top : static_cast<T>(bound);
  };
  if constexpr (Limits::is_integer)
  {
    lower = std::ceil(lower);
    upper = std::floor(upper);
    if (lower > static_cast<double>(Limits::max()) || upper < static_cast<double>(Limits::lowest()))
    {
      return { 1, 0 };
    }
  }
  return { convert(lower), convert(upper) };
}

} // namespace

std::size_t
SizeOf(PixelType type)
{
  return ForType(type, [](auto zero) { return sizeof zero; });
}

std::optional<Labels>
detail::ReadMask(const ConstPixels & pixels, const Grid & grid, const LabelRule & rule, const Task & task)
{
  RequireValid(grid);
  const Rows rows(pixels, grid.box.size);
  Bits       bits(grid.box.size, Buffer::Unknown);
  const auto value = PackMask(rows, bits, task);
  if (!value)
  {
    return std::nullopt;
  }
  // An empty mask has the label 1.
  Label label = 1;
  if (*value != 0)
  {
    label = ForType(pixels.type, [&](auto zero) { return ReadLabel<decltype(zero)>(&*value, rule); });
  }
  // A float whose bits are not zero can still be background, such as NaN or a negative zero. The mask is then wrong.
  if (label == 0)
  {
    return std::nullopt;
  }
  return LabelData{ grid, pixels.type, label, Share(std::move(bits)), nullptr }.ToLabels();
}

Labels
detail::ReadRuns(const ConstPixels & pixels, const Grid & grid, const LabelRule & rule, const Task & task)
{
  const LabelData frame{ grid, pixels.type, 1, nullptr, nullptr };
  return ForType(pixels.type, [&](auto zero) {
    return FindRuns<decltype(zero)>(Rows(pixels, grid.box.size), frame, rule, task).ToLabels();
  });
}

LabelData
detail::ReadWithin(const ConstPixels & pixels, const Grid & grid, const Bits & mask, const Task & task)
{
  const Rows rows(pixels, grid.box.size);
  const auto read = ForType(pixels.type, [](auto zero) { return &ReadLabel<decltype(zero)>; });
  const auto width = SizeOf(pixels.type);
  const auto fill = [&, masked = std::vector<VoxelRun>()](int row, int slice, std::vector<LabelRun> & runs) mutable {
    GetRuns(mask, row, slice, masked);
    const auto * first = static_cast<const char *>(rows(row, slice));
    // Each read misses the cache. The runs of a later row start at about the same places, so those are prefetched.
    constexpr int rowsAhead = 4;
    const int     laterRow = std::min(row + rowsAhead, static_cast<int>(grid.box.size[1]) - 1);
    const auto *  later = static_cast<const char *>(rows(laterRow, slice));
    for (const VoxelRun & run : masked)
    {
      hwy::Prefetch(later + run.begin * width);
      Append(runs, { run.begin, run.end, read(first + run.begin * width, {}) });
    }
  };
  return LabelData{ grid, pixels.type, 1, nullptr, nullptr }.Generate(task, fill);
}

Labels
Labels::FromThreshold(const ConstPixels & pixels,
                      const Grid &        grid,
                      double              lower,
                      double              upper,
                      const Context &     context)
{
  RequireValid(grid);
  if (!(lower <= upper))
  {
    throw Error(Text("the threshold runs from ", lower, " to ", upper, "; give two numbers, the lower one first"));
  }
  const Rows rows(pixels, grid.box.size);
  const auto length = static_cast<int>(grid.box.size[0]);
  Bits       bits(grid.box.size, Buffer::Unknown);
  ForRowBlocks(grid.box.size, Task(context), [&](int slice, int firstRow, int lastRow) {
    // Each row is compared into bytes, in a loop that the compiler vectorises, and the bytes are packed into bits.
    std::vector<std::uint8_t> inside(length);
    for (int row = firstRow; row < lastRow; ++row)
    {
      ForType(pixels.type, [&](auto zero) {
        const auto * values = static_cast<const decltype(zero) *>(rows(row, slice));
        std::transform(
          values, values + length, inside.begin(), [range = ThresholdIn<decltype(zero)>(lower, upper)](auto value) {
            return (range[0] <= value) & (value <= range[1]);
          });
      });
      PackRows(inside.data(), { 1, length, 1, 0 }, bits.Row(row, slice));
    }
  });
  return LabelData{ grid, PixelType::UInt8, 1, Share(std::move(bits)), nullptr }.ToLabels();
}

void
Labels::ToPixels(const Pixels & pixels, Buffer buffer, const Context & context) const
{
  const LabelData & data = *m_Data;
  const Task        task(context);
  const Rows        rows(pixels, data.grid.box.size);
  if (pixels.rowStride == 0 && pixels.sliceStride == 0)
  {
    const std::size_t bytes = CountVoxels(data.grid.box) * SizeOf(pixels.type);
    AdviseHugePages(pixels.data, bytes);
    if (buffer == Buffer::Fresh && ZeroLazily(pixels.data, bytes))
    {
      buffer = Buffer::Zeroed;
    }
  }
  ForType(pixels.type, [&](auto zero) {
    using T = decltype(zero);
    if (data.rays)
    {
      // Listing the labels takes a pass over the runs, which is needless if their bits show that they all fit.
      const auto surelyFitBelow = std::uint64_t{ 1 } << std::min(std::numeric_limits<T>::digits, 63);
      if (data.valueBits >= surelyFitBelow)
      {
        for (const Label label : ListLabels(*data.rays, data.type))
        {
          RequireFits<T>(label, data.type);
        }
      }
      WriteRuns<T>(data, rows, buffer, task);
      return;
    }
    RequireFits<T>(data.label, data.type);
    const auto    value = static_cast<T>(data.label);
    std::uint64_t valueBits = 0;
    std::memcpy(&valueBits, &value, sizeof value);
    ForRowBlocks(data.grid.box.size, task, [&](int slice, int firstRow, int lastRow) {
      UnpackRows(
        data.bits->Row(firstRow, slice), valueBits, rows.Layout(lastRow - firstRow), buffer, rows(firstRow, slice));
    });
  });
}

} // namespace dexel
