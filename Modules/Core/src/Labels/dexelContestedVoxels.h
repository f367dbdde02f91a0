// Settles the voxels that the closings of several labels would fill, by giving each to the nearest of those labels.
#ifndef dexelContestedVoxels_h
#define dexelContestedVoxels_h

#include "Storage/dexelPixelRows.h"
#include "Support/dexelIntegerMath.h"

#include <mutex>

namespace dexel::detail
{

/** Finds the voxels that are claimed more than once, and keeps the least key that is offered for each of them. A key is
 * a distance with the label's rank in its low bits, as in dexelNearestSweep.h. A place is the index of a word within
 * its slice.
 *
 * Calls may come from any thread, but all the claims must be made before the first offer. */
class ContestedVoxels
{
public:
  /** Some voxels of one slice. words[i] holds those of the word at places[i]. */
  struct Claims
  {
    std::vector<std::uint32_t> places;
    std::vector<Word>          words;
  };

  /** Starts with no claims, for an image of this size and keys of at most `keyBits` bits. */
  ContestedVoxels(const Index & size, int keyBits)
    : m_Claimed(size)
    , m_Contested(size)
    , m_KeyBytes(ForWidth(DivideUp(keyBits, 8), [](auto zero) { return sizeof zero; }))
    , m_Slices(size[2])
  {}

  /** Records the claims of one label in one slice. */
  void
  Claim(std::int64_t slice, const Claims & claims)
  {
    const std::lock_guard lock(m_Slices[slice].mutex);
    Word *                claimed = m_Claimed.Row(0, slice);
    Word *                contested = m_Contested.Row(0, slice);
    for (std::size_t i = 0; i < claims.places.size(); ++i)
    {
      contested[claims.places[i]] |= claimed[claims.places[i]] & claims.words[i];
      claimed[claims.places[i]] |= claims.words[i];
    }
  }

  /** Returns the voxels of a word that have been claimed more than once. */
  [[nodiscard]] Word
  GetContested(std::int64_t slice, std::size_t place) const
  {
    return m_Contested.Row(0, slice)[place];
  }

  /** Offers one label's keys for the contested voxels of a word.
   * \param voxels The voxels that the offer is for.
   * \param keys A key for each of the word's voxels, with its rank bits clear.
   * \param rank The rank of the label. */
  void
  Offer(std::int64_t slice, std::size_t place, Word voxels, const std::int64_t * keys, std::size_t rank)
  {
    Slice &               held = m_Slices[slice];
    const std::lock_guard lock(held.mutex);

    // The first offer in a slice makes room for one key for each contested voxel.
    if (held.contestedBefore.empty())
    {
      std::size_t count = 0;
      held.contestedBefore.reserve(m_Contested.Row(0, slice + 1) - m_Contested.Row(0, slice));
      std::for_each(m_Contested.Row(0, slice), m_Contested.Row(0, slice + 1), [&](Word contested) {
        held.contestedBefore.push_back(count);
        if (contested != 0)
        {
          count += hwy::PopCount(contested);
        }
      });
      held.least.assign(count * m_KeyBytes, UINT8_MAX);
    }
    ForWidth(m_KeyBytes, [&](auto least) {
      using Key = decltype(least);
      std::uint8_t * bytes = &held.least[held.contestedBefore[place] * sizeof least];
      for (Word left = GetContested(slice, place); left != 0; left &= left - 1, bytes += sizeof least)
      {
        // A voxel that the offer is not for gets the highest key, which never wins. On noise, a branch would be
        // mispredicted half of the time.
        const int  at = LowestSetBit(left);
        const Word onesIfNotOffered = (voxels >> at & 1) - 1;
        std::memcpy(&least, bytes, sizeof least);
        least = std::min(least, static_cast<Key>(keys[at] | rank | onesIfNotOffered));
        std::memcpy(bytes, &least, sizeof least);
      }
    });
  }

  /** Calls visit(place, bit, key) for each contested voxel of a slice, with the least key that was offered for it. */
  template <typename TVisit>
  void
  ForWinners(int slice, const TVisit & visit) const
  {
    const Slice &        held = m_Slices[slice];
    const std::uint8_t * bytes = held.least.data();
    ForWidth(m_KeyBytes, [&](auto least) {
      for (std::size_t place = 0; place < held.contestedBefore.size(); ++place)
      {
        for (Word left = GetContested(slice, place); left != 0; left &= left - 1, bytes += sizeof least)
        {
          std::memcpy(&least, bytes, sizeof least);
          visit(place, LowestSetBit(left), std::uint64_t{ least });
        }
      }
    });
  }

private:
  struct Slice
  {
    std::mutex mutex;

    /** For each place, the number of contested voxels in the words before it. */
    std::vector<std::size_t> contestedBefore;

    /** The least key of each contested voxel, in index order. Each takes m_KeyBytes, which saves memory. */
    std::vector<std::uint8_t> least;
  };

  Bits               m_Claimed;
  Bits               m_Contested;
  std::size_t        m_KeyBytes;
  std::vector<Slice> m_Slices;
};

} // namespace dexel::detail

#endif
