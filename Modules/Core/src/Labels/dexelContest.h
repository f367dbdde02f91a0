// Settles the voxels that the closings of several labels would fill.
#ifndef dexelContest_h
#define dexelContest_h

#include "Storage/dexelPixelRows.h"

#include <hwy/base.h>

#include <mutex>

namespace dexel::detail
{

/** The voxels that are claimed more than once, and the least key that has been offered for each. Calls may come from
 * any thread: first all the claims, then all the offers. A place is that of a word within its slice. */
class Contest
{
public:
  /** Words of voxels, in one slice. */
  struct Claims
  {
    std::vector<std::uint32_t> places;
    std::vector<Word>          words;
  };

  Contest(const Index & size, int keyBits)
    : m_Claimed(size)
    , m_Contested(size)
    , m_KeyBytes(ForWidth((keyBits + 7) / 8, [](auto zero) { return sizeof zero; }))
    , m_Slices(size[2])
  {}

  void
  Claim(std::int64_t slice, const Claims & claims)
  {
    const std::lock_guard lock(m_Slices[slice].turn);
    Word *                claimed = m_Claimed.Row(0, slice);
    Word *                contested = m_Contested.Row(0, slice);
    for (std::size_t i = 0; i < claims.places.size(); ++i)
    {
      contested[claims.places[i]] |= claimed[claims.places[i]] & claims.words[i];
      claimed[claims.places[i]] |= claims.words[i];
    }
  }

  [[nodiscard]] Word
  GetContested(std::int64_t slice, std::size_t place) const
  {
    return m_Contested.Row(0, slice)[place];
  }

  /** `keys` has one for each voxel of the word, which lacks its rank. Those of `voxels` count. */
  void
  Offer(std::int64_t slice, std::size_t place, Word voxels, const std::int64_t * keys, std::size_t rank)
  {
    Slice &               held = m_Slices[slice];
    const std::lock_guard lock(held.turn);
    if (held.before.empty())
    {
      std::size_t count = 0;
      held.before.reserve(m_Contested.Row(0, slice + 1) - m_Contested.Row(0, slice));
      std::for_each(m_Contested.Row(0, slice), m_Contested.Row(0, slice + 1), [&](Word contested) {
        held.before.push_back(count);
        count += contested != 0 ? hwy::PopCount(contested) : 0;
      });
      held.least.assign(count * m_KeyBytes, UINT8_MAX);
    }
    ForWidth(m_KeyBytes, [&](auto least) {
      using Key = decltype(least);
      std::uint8_t * bytes = &held.least[held.before[place] * sizeof least];
      for (Word left = GetContested(slice, place); left != 0; left &= left - 1, bytes += sizeof least)
      {
        // Whether a voxel counts is a coin toss on noise, so one that does not offers the highest key.
        const std::size_t at = hwy::Num0BitsBelowLS1Bit_Nonzero64(left);
        std::memcpy(&least, bytes, sizeof least);
        least = std::min(least, static_cast<Key>(keys[at] | rank | ((voxels >> at & 1) - 1)));
        std::memcpy(bytes, &least, sizeof least);
      }
    });
  }

  /** Calls visit(place, bit, least key) for the contested voxels of a slice. */
  template <typename TVisit>
  void
  ForWinners(int slice, const TVisit & visit) const
  {
    const Slice &        held = m_Slices[slice];
    const std::uint8_t * bytes = held.least.data();
    ForWidth(m_KeyBytes, [&](auto least) {
      for (std::size_t place = 0; place < held.before.size(); ++place)
      {
        for (Word left = GetContested(slice, place); left != 0; left &= left - 1, bytes += sizeof least)
        {
          std::memcpy(&least, bytes, sizeof least);
          visit(place, static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(left)), std::uint64_t{ least });
        }
      }
    });
  }

private:
  struct Slice
  {
    std::mutex                turn;
    std::vector<std::size_t>  before; // [place]: the contested voxels before it
    std::vector<std::uint8_t> least;  // keys, each no wider than it must be
  };

  Bits               m_Claimed;
  Bits               m_Contested;
  std::size_t        m_KeyBytes;
  std::vector<Slice> m_Slices;
};

} // namespace dexel::detail

#endif
