// A flood fill from the border, 64 voxels at a time. Background that the flood has not reached is called dry.
//
// The flood visits a ray, spreads along it, and marks the neighbouring rays that it may now enter. Passes over the
// marked rays are repeated until none is left. Unlike connected components, this never looks into the holes, which
// noise has by the million.
#include "Pieces/dexelFlood.h"

#include "Pieces/dexelNeighbours.h"

namespace dexel::detail
{
namespace
{

/** Grows each seed to the whole stretch of set bits of `ray` around it, and clears those stretches from the ray. Every
 * seed must be a set bit of the ray. */
void
ClearStretches(Word * ray, Word * seeds, int words)
{
  // Toward higher bits: adding a seed to its stretch sends a carry to the stretch's end, which flips the bits on the
  // way.
  Word carry = 0;
  for (int i = 0; i < words; ++i)
  {
    seeds[i] |= carry & ray[i];
    seeds[i] |= ((ray[i] + seeds[i]) ^ ray[i]) & ray[i];
    carry = seeds[i] >> (WordBits - 1);
  }

  // Toward lower bits there is no carry to use. A Kogge-Stone fill doubles its reach at each step instead.
  carry = 0;
  for (int i = words - 1; i >= 0; --i)
  {
    Word open = ray[i];
    Word reached = seeds[i] | (carry & open);
    for (int step = 1; step < WordBits && reached != 0 && reached != ray[i]; step *= 2)
    {
      reached |= open & reached >> step;
      open &= open >> step;
    }
    ray[i] &= ~reached;
    seeds[i] = reached;
    carry = reached << (WordBits - 1);
  }
}

/** Returns whether two rays have a set bit in common. */
bool
Intersect(const Word * a, const Word * b, int words)
{
  Word any = 0;
  for (int i = 0; i < words; ++i)
  {
    any |= a[i] & b[i];
  }
  return any != 0;
}

/** Clears from `dry` what can be reached from the border. `dry` starts as the complement of the mask. */
class Flood
{
public:
  Flood(const Bits & mask, Bits & dry, std::vector<Neighbour> neighbours)
    : m_Mask(mask)
    , m_Dry(dry)
    , m_Size(mask.GetSize())
    , m_Words(mask.GetWordsInRow())
    , m_Neighbours(std::move(neighbours))
    , m_Waiting(m_Size[1] * m_Size[2], 1)
    , m_WaitingInSlice(m_Size[2], m_Size[0] > 0 ? m_Size[1] : 0)
    , m_Seeds(m_Words + 2)
  {}

  /** Floods the parts of a ray that touch the border or the flood, and marks the neighbours that the flood may enter
   * next. */
  void
  Visit(int row, int slice)
  {
    m_Waiting[slice * m_Size[1] + row] = 0;
    --m_WaitingInSlice[slice];
    Word *       ray = m_Dry.Row(row, slice);
    Word *       seeds = m_Seeds.data() + 1;
    const Word * own = m_Mask.Row(row, slice);
    std::fill_n(seeds, m_Words, 0);
    if (!Intersect(own, own, m_Words))
    {
      // Most rays of a scan hold no label. Such a ray is open at both ends, so all of it floods.
      std::swap_ranges(ray, ray + m_Words, seeds);
    }
    else if (FindSeeds(row, slice, seeds))
    {
      ClearStretches(ray, seeds, m_Words);
    }
    else
    {
      return;
    }
    for (const Neighbour & n : m_Neighbours)
    {
      const int otherRow = row + n.row;
      const int otherSlice = slice + n.slice;
      if (Exists(otherRow, otherSlice) && m_Waiting[otherSlice * m_Size[1] + otherRow] == 0)
      {
        const Word * other = m_Dry.Row(otherRow, otherSlice);
        // With diagonal steps the flood can enter beside what it has just reached, so any dry voxel is reason enough.
        const Word * entrances = n.widening != 0 ? other : seeds;
        if (Intersect(other, entrances, m_Words))
        {
          m_Waiting[otherSlice * m_Size[1] + otherRow] = 1;
          ++m_WaitingInSlice[otherSlice];
        }
      }
    }
  }

  /** Visits the waiting rays, taking rows and slices in rising or falling order. Returns false if no ray was
   * waiting. */
  bool
  Pass(bool rowsUp, bool slicesUp, const Task & task)
  {
    bool visited = false;
    for (std::int64_t k = 0; k < m_Size[2]; ++k)
    {
      const auto slice = static_cast<int>(slicesUp ? k : m_Size[2] - 1 - k);
      for (std::int64_t j = 0; j < m_Size[1] && m_WaitingInSlice[slice] > 0; ++j)
      {
        const auto row = static_cast<int>(rowsUp ? j : m_Size[1] - 1 - j);
        if (m_Waiting[slice * m_Size[1] + row] != 0)
        {
          Visit(row, slice);
          visited = true;
        }
      }
      task.Report(static_cast<double>(k + 1) / static_cast<double>(m_Size[2]));
    }
    return visited;
  }

private:
  [[nodiscard]] bool
  Exists(int row, int slice) const
  {
    return row >= 0 && row < m_Size[1] && slice >= 0 && slice < m_Size[2];
  }

  /** Sets `seeds` to the dry voxels of a ray that touch the border or the flood. Returns false if there are none. */
  bool
  FindSeeds(int row, int slice, Word * seeds) const
  {
    const int words = m_Words;

    // Both ends of the ray lie on the border, and so does all of a ray that lacks a neighbour.
    seeds[0] = 1;
    seeds[words - 1] |= Word{ 1 } << (m_Size[0] - 1) % WordBits;
    for (const Neighbour & n : m_Neighbours)
    {
      if (!Exists(row + n.row, slice + n.slice))
      {
        std::fill_n(seeds, words, ~Word{ 0 });
        break;
      }
      const Word * mask = m_Mask.Row(row + n.row, slice + n.slice);
      const Word * dry = m_Dry.Row(row + n.row, slice + n.slice);
      for (int i = 0; i < words; ++i)
      {
        // The bits past a ray's end look flooded, and reach only its last voxel, which is on the border anyway.
        const Word flooded = ~(mask[i] | dry[i]);
        seeds[i] |= flooded;
        if (n.widening != 0)
        {
          seeds[i] |= flooded << 1 | flooded >> 1;
          seeds[i + 1] |= flooded >> (WordBits - 1);
          seeds[i - 1] |= flooded << (WordBits - 1);
        }
      }
    }
    Word         any = 0;
    const Word * ray = m_Dry.Row(row, slice);
    for (int i = 0; i < words; ++i)
    {
      seeds[i] &= ray[i];
      any |= seeds[i];
    }
    return any != 0;
  }

  const Bits &                 m_Mask;
  Bits &                       m_Dry;
  const Index                  m_Size;
  const int                    m_Words;
  const std::vector<Neighbour> m_Neighbours;

  /** For each ray, whether it is marked for a visit; and for each slice, how many of its rays are. */
  std::vector<std::uint8_t> m_Waiting;
  std::vector<std::int64_t> m_WaitingInSlice;

  /** Room for one ray, with a spare word at each end for the bits that spill from a diagonal step. */
  std::vector<Word> m_Seeds;
};

} // namespace

Bits
FindEnclosed(const Bits & mask, unsigned int dimension, const Holes & holes, const Task & task)
{
  const Index & size = mask.GetSize();
  Bits          dry(size, Buffer::Unknown);
  Complement(mask, dry, task.Part(0, 0));
  Flood flood(mask, dry, ListNeighbours(holes.connectivity, dimension == 2 ? 2 : holes.perSlice));

  // A pass carries the flood far only in its own direction, so the four diagonal directions take turns.
  constexpr std::array rowsUp{ true, false, false, true };
  constexpr std::array slicesUp{ true, false, true, false };
  std::size_t          turn = 0;
  while (flood.Pass(rowsUp[turn], slicesUp[turn], task))
  {
    turn = (turn + 1) % rowsUp.size();
  }
  return dry;
}

} // namespace dexel::detail
