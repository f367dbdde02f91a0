// A mask as a packed bitmap, one bit a voxel, with its booleans and its conversions to and from rays.
#ifndef dexelBits_h
#define dexelBits_h

#include "Storage/dexelRays.h"
#include "Support/dexelMemory.h"
#include "dexelLabels.h"

namespace dexel::detail
{

using Word = std::uint64_t;
constexpr int WordBits = 64;

/** A mask with each ray held as bits, which costs the same however fragmented it is. Bits past a ray's end are zero. */
class Bits
{
public:
  /** All clear, unless the caller is about to write every word. */
  explicit Bits(const Index & size, Buffer buffer = Buffer::Zeroed);

  [[nodiscard]] const Index &
  GetSize() const
  {
    return m_Size;
  }

  [[nodiscard]] int
  GetWordsInRow() const
  {
    return m_WordsInRow;
  }

  [[nodiscard]] Word *
  Row(std::int64_t row, std::int64_t slice)
  {
    return m_Block.As<Word>() + Offset(row, slice);
  }

  [[nodiscard]] const Word *
  Row(std::int64_t row, std::int64_t slice) const
  {
    return m_Block.As<Word>() + Offset(row, slice);
  }

  /** The bits of a ray's last word that stand for voxels. */
  [[nodiscard]] Word
  GetLastWordMask() const
  {
    return ~Word{ 0 } >> (m_WordsInRow * WordBits - m_Size[0]);
  }

private:
  /** Rays follow one another, so a row may count on into later slices, and as far as the end of the last. */
  [[nodiscard]] std::int64_t
  Offset(std::int64_t row, std::int64_t slice) const
  {
    assert(row >= 0 && slice >= 0 && slice * m_Size[1] + row <= m_Size[1] * m_Size[2]);
    return (slice * m_Size[1] + row) * m_WordsInRow;
  }

  Index        m_Size;
  int          m_WordsInRow;
  AlignedBlock m_Block;
};

/** The invariant of a mask: no bit is set past the end of a ray. */
bool
HasClearTails(const Bits & bits);

/** Calls body(slice, firstRow, lastRow) in parallel on blocks of rays that cover an image of this size. */
void
ForRowBlocks(const Index & size, const Task & task, const std::function<void(int, int, int)> & body);

/** Sets the bits [begin, end) of a ray. */
void
SetRun(Word * row, int begin, int end);

/** Replaces `runs` with those of one ray. */
void
GetRuns(const Bits & bits, int row, int slice, std::vector<VoxelRun> & runs);

VoxelRays
ToRays(const Bits & bits, const Task & task);

template <typename TRun>
Bits
ToBits(const Rays<TRun> & rays, const Index & size, const Task & task)
{
  Bits bits(size);
  ForRowBlocks(size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      for (const TRun & run : rays(row, slice))
      {
        SetRun(bits.Row(row, slice), run.begin, run.end);
      }
    }
  });
  return bits;
}

/** Writes to `result`, which may be either input. */
void
Combine(const Bits & a, const Bits & b, Boolean operation, Bits & result, const Task & task);

/** Writes to `result`, which may be the input. */
void
Complement(const Bits & bits, Bits & result, const Task & task);

/** `box` as seen from the first voxel of `frame`. */
Box
Within(const Box & box, const Box & frame);

/** The part in `box`, which counts from the mask's first voxel and may reach outside it. */
Bits
Reframe(const Bits & bits, const Box & box, const Task & task);

/** The smallest box that holds every set bit. */
Box
GetBounds(const Bits & bits, const Task & task = Task(OneThread));

std::int64_t
CountVoxels(const Bits & bits, const Task & task = Task(OneThread));

/** Roughly: from a sample of the rays. */
double
EstimateRuns(const Bits & bits);

} // namespace dexel::detail

#endif
