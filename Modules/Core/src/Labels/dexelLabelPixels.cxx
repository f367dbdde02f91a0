#include "Labels/dexelLabelPixels.h"

#include "Support/dexelMemory.h"

#include "Support/dexelText.h"

#include <hwy/base.h>
#include <hwy/cache_control.h>

#include <atomic>
#include <cmath>
#include <cstring>

namespace dexel
{
using namespace detail;

namespace
{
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
      if (rule.notANumber != nullptr && !*rule.notANumber)
      {
        *rule.notANumber = true;
      }
      return 0;
    }
    const T whole = std::rint(value);
    if (!(std::abs(value) < 0x1p63) || std::abs(value - whole) > rule.tolerance)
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

template <typename T>
void
RequireFits(Label label, PixelType source)
{
  const bool huge = source == PixelType::UInt64 && label < 0;
  bool       fits = false;
  if constexpr (std::is_floating_point_v<T>)
  {
    const auto value = static_cast<T>(label);
    fits = !huge && value < 0x1p63 && static_cast<Label>(value) == label;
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

/** Packs an image that has at most one non-zero value, and gives that value's bits. Gives up early on any other. */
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
    std::uint64_t   known = 0;
    if (seen.any != 0 &&
        (seen.any != seen.all || (!value.compare_exchange_strong(known, seen.any) && known != seen.any)))
    {
      several = true;
    }
  });
  return several ? std::nullopt : std::optional(value.load());
}

template <typename T>
LabelData
FindRuns(const Rows<const void> & rows, const LabelData & frame, const LabelRule & rule, const Task & task)
{
  const auto            length = static_cast<std::int32_t>(frame.grid.box.size[0]);
  std::vector<Word>     changes((length + WordBits - 1) / WordBits);
  std::vector<LabelRun> found(length + 1);
  return frame.Generate(task, [&, changes, found](int row, int slice, std::vector<LabelRun> & runs) mutable {
    const auto * pixels = static_cast<const T *>(rows(row, slice));
    MarkChanges(pixels, rows.Layout(1), changes.data());
    // Each change ends one stretch and starts the next, in the same place if that one was background.
    LabelRun * open = found.data();
    Label      label = 0;
    for (std::size_t word = 0; word < changes.size(); ++word)
    {
      for (Word left = changes[word]; left != 0; left &= left - 1)
      {
        const auto at = static_cast<std::int32_t>(word * WordBits + hwy::Num0BitsBelowLS1Bit_Nonzero64(left));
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
/** The lowest and highest value of a pixel type within a threshold; the wrong way round if there is none. */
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
    return (Limits::is_integer ? bound >= highest : bound > highest) ? top : static_cast<T>(bound);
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
  const auto read = [&](auto zero) { return ReadLabel<decltype(zero)>(&*value, rule); };
  // Bits that are not zero can still mean it: a float's negative zero.
  if (const Label label = !value ? 0 : *value == 0 ? 1 : ForType(pixels.type, read); label != 0)
  {
    return LabelData{ grid, pixels.type, label, Share(std::move(bits)), nullptr }.ToLabels();
  }
  return std::nullopt;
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
    // Each read misses the cache, and a few rows on, the runs start at about the same places.
    const auto * later =
      static_cast<const char *>(rows(std::min(row + 4, static_cast<int>(grid.box.size[1]) - 1), slice));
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
    buffer = buffer == Buffer::Fresh && ZeroLazily(pixels.data, bytes) ? Buffer::Zeroed : buffer;
  }
  ForType(pixels.type, [&](auto zero) {
    using T = decltype(zero);
    if (data.rays)
    {
      const auto mostThatFit = std::uint64_t{ 1 } << std::min(std::numeric_limits<T>::digits, 63);
      for (const Label label : data.valueBits < mostThatFit ? std::vector<Label>() : ListLabels(*data.rays, data.type))
      {
        RequireFits<T>(label, data.type);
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
