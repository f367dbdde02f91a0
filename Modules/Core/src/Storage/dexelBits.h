// A mask as a packed bitmap with one bit for each voxel, its booleans, and its conversions to and from runs.
#ifndef dexelBits_h
#define dexelBits_h

#include "Storage/dexelRays.h"
#include "Support/dexelMemory.h"
#include "dexelLabels.h"

namespace dexel::detail
{

/** Neighbouring voxels of one ray. The lowest bit is the first of them. */
using Word = std::uint64_t;
constexpr int WordBits = 64;

/** A mask with each ray held as bits, which costs the same however fragmented the mask is. Each ray starts a new word.
 * The bits past a ray's end are always zero. */
class Bits
{
public:
  /** Makes a mask of this many voxels with every bit clear. A caller that is about to write every word can pass
   * Buffer::Unknown, and the words are then left unset. */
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

  /** Returns the first word of a ray. Rays follow one another in memory, so `row` may count on into later slices. */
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

  /** Returns the bits of a ray's last word that stand for voxels. */
  [[nodiscard]] Word
  GetLastWordMask() const
  {
    return ~Word{ 0 } >> (m_WordsInRow * WordBits - m_Size[0]);
  }

private:
  /** Returns the index of a ray's first word. The end of the last ray is allowed too. */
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

/** Returns whether no bit is set past the end of a ray. Every mask must satisfy this. */
bool
HasClearTails(const Bits & bits);

/** Calls body(slice, firstRow, lastRow) in parallel, on blocks of rays that cover an image of this size. A block holds
 * the rows [firstRow, lastRow) of one slice. */
void
ForRowBlocks(const Index & size, const Task & task, const std::function<void(int, int, int)> & body);

/** Sets the bits [begin, end) of a ray. The range must not be empty. */
void
SetRun(Word * row, int begin, int end);

/** Replaces the content of `runs` with the runs of one ray of the mask. */
void
GetRuns(const Bits & bits, int row, int slice, std::vector<VoxelRun> & runs);

/** Returns the mask as runs. */
VoxelRays
ToRays(const Bits & bits, const Task & task);

/** Returns a mask of the given size that holds every run of the rays, whatever its label. */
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

/** Writes the boolean of two masks to `result`, which may be either of them. All three have the same size. */
void
Combine(const Bits & a, const Bits & b, Boolean operation, Bits & result, const Task & task);

/** Writes the complement of a mask to `result`, which has the same size and may be the mask itself. */
void
Complement(const Bits & bits, Bits & result, const Task & task);

/** Returns `box` with its start counted from the first voxel of `frame`. */
Box
Within(const Box & box, const Box & frame);

/** Returns the part of a mask that lies in `box`. The box counts from the mask's first voxel. It may reach outside the
 * mask, and the result is clear there. */
Bits
Reframe(const Bits & bits, const Box & box, const Task & task);

/** Returns the smallest box that holds every set bit, or an empty box if there is none. */
Box
GetBounds(const Bits & bits, const Task & task = Task(OneThread));

/** Returns the number of set bits. */
std::int64_t
CountVoxels(const Bits & bits, const Task & task = Task(OneThread));

/** Returns roughly how many runs the mask has, from a sample of its rays. */
double
EstimateRuns(const Bits & bits);

} // namespace dexel::detail

#endif
