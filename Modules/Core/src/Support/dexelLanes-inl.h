// Converts between the lane masks of Highway, the SIMD library, and words that have one bit for each lane.
// This file is included once for each instruction set. Highway flips HWY_TARGET_TOGGLE between them.
#if defined(dexelLanes_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef dexelLanes_inl_h
#    undef dexelLanes_inl_h
#  else
#    define dexelLanes_inl_h
#  endif

#  include <hwy/highway.h>

#  if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#    error "Lane masks are read as little-endian words"
#  endif

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Returns a word whose bit i is set if lane i of the mask is true. The tag `d` has at most 64 lanes. */
template <typename D, typename TMask>
HWY_INLINE std::uint64_t
           MaskToWord(D d, TMask mask)
{
  std::uint64_t word = 0;
  hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t *>(&word));
  return word;
}

/** Returns a mask whose lane i is true if bit i of the word is set. */
template <typename D>
HWY_INLINE auto
WordToMask(D d, std::uint64_t word)
{
  return hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t *>(&word));
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
