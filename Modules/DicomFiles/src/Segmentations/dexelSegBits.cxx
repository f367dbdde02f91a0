// By the standard, each frame of a binary SEG starts at the bit after the last one ends, even inside a byte. Some
// writers start each frame on a new byte, and some each segment. Read by the standard, their frames slide along their
// rows by a few pixels, and nothing in the header says so. The length of the pixels mostly tells the three layouts
// apart. Where it does not, a mask that slid over the end of its rows shows the fault.
#include "Segmentations/dexelSegBits.h"

#include "Support/dexelTask.h"

#include <algorithm>
#include <cassert>

namespace dexel::io
{
namespace
{
/** What starts on a new byte. */
enum class Padding
{
  Nothing,
  EachFrame,
  EachSegment
};

std::size_t
CountPixels(const Frames & pixels)
{
  return pixels.GetSize()[0] * pixels.GetSize()[1];
}

FrameStarts
LayOut(const Frames & pixels, const std::vector<std::int64_t> & segments, Padding padding)
{
  FrameStarts starts;
  std::size_t next = 0;
  for (std::size_t frame = 0; frame < segments.size(); ++frame)
  {
    const bool startsSegment = frame > 0 && segments[frame] != segments[frame - 1];
    if (padding == Padding::EachFrame || (padding == Padding::EachSegment && startsSegment))
    {
      next = (next + 7) / 8 * 8;
    }
    starts.push_back(next);
    next += CountPixels(pixels);
  }
  return starts;
}

/** Returns whether frames with these starts take just the bytes that there are. DICOM pads those to an even number. */
bool
FitsLength(const Frames & pixels, const FrameStarts & starts)
{
  const std::size_t bits = starts.back() + CountPixels(pixels);
  return (bits + 15) / 16 * 2 == pixels.CountBytes();
}

/** What the masks of a layout look like at the ends of their rows. */
struct RowEnds
{
  /** Whether any mask reaches the first column, and whether any reaches the last. */
  bool touchesFirst = false;
  bool touchesLast = false;

  /** How often a run goes on from the end of one row into the start of the next. */
  std::int64_t wraps = 0;
};

/** Looks at the frames that two layouts put in different places, as `starts` puts them. */
RowEnds
InspectRowEnds(const Frames & pixels, const FrameStarts & starts, const FrameStarts & rival)
{
  const Index & size = pixels.GetSize();
  RowEnds       ends;
  for (std::size_t frame = 0; frame < starts.size(); ++frame)
  {
    if (starts[frame] == rival[frame])
    {
      continue;
    }
    const detail::Bits mask = ReadBitFrame(pixels, starts[frame]);
    const auto         isSet = [&](std::int64_t column, std::int64_t row) {
      return ((mask.Row(row, 0)[column / detail::WordBits] >> (column % detail::WordBits)) & 1) != 0;
    };
    for (std::int64_t row = 0; row < size[1]; ++row)
    {
      ends.touchesFirst = ends.touchesFirst || isSet(0, row);
      ends.touchesLast = ends.touchesLast || isSet(size[0] - 1, row);
      if (row > 0 && isSet(0, row) && isSet(size[0] - 1, row - 1))
      {
        ++ends.wraps;
      }
    }
  }
  return ends;
}

/** Returns whether the masks wrap around in the `current` layout, and stay clear of a side of the frame in the `other`.
 * Anatomy that truly spans the frame reaches both sides in either. */
bool
IsMendedBy(const Frames & pixels, const FrameStarts & current, const FrameStarts & other)
{
  constexpr std::int64_t leastWraps = 2;
  if (InspectRowEnds(pixels, current, other).wraps < leastWraps)
  {
    return false;
  }
  const RowEnds ends = InspectRowEnds(pixels, other, current);
  return !ends.touchesFirst || !ends.touchesLast;
}
} // namespace

FrameStarts
FindFrameStarts(const Frames & pixels, const std::vector<std::int64_t> & segments, const Context & context)
{
  assert(pixels.HasPackedBits() && !segments.empty());
  FrameStarts chosen = LayOut(pixels, segments, Padding::Nothing);
  bool        isPaddedBySegment = false;
  for (const Padding padding : { Padding::EachFrame, Padding::EachSegment })
  {
    FrameStarts other = LayOut(pixels, segments, padding);
    if (FitsLength(pixels, other) && (!FitsLength(pixels, chosen) || IsMendedBy(pixels, chosen, other)))
    {
      chosen = std::move(other);
      isPaddedBySegment = padding == Padding::EachSegment;
    }
  }
  if (isPaddedBySegment)
  {
    detail::Note(context,
                 "odd-header",
                 "each of its segments starts on a new byte, against the standard; it is read so, but other programs "
                 "will show its segments shifted");
  }
  return chosen;
}

detail::Bits
ReadBitFrame(const Frames & pixels, std::size_t start)
{
  const std::size_t count = CountPixels(pixels);
  const std::size_t skipped = start % 8;
  const std::string bytes = pixels.ReadBytes(start / 8, (skipped + count + 7) / 8);
  const auto        columns = static_cast<std::size_t>(pixels.GetSize()[0]);
  detail::Bits      mask(pixels.GetSize());
  for (std::size_t i = 0; i < bytes.size(); ++i)
  {
    if (bytes[i] == 0)
    {
      continue;
    }
    // The first pixel of a byte is its lowest bit.
    for (std::size_t bit = std::max(8 * i, skipped); bit < std::min(8 * i + 8, skipped + count); ++bit)
    {
      if (((bytes[i] >> (bit % 8)) & 1) != 0)
      {
        const std::size_t pixel = bit - skipped;
        const auto        column = static_cast<int>(pixel % columns);
        detail::SetRun(mask.Row(static_cast<std::int64_t>(pixel / columns), 0), column, column + 1);
      }
    }
  }
  return mask;
}

} // namespace dexel::io
