#ifndef dexelMemory_h
#define dexelMemory_h

#include <cstddef>

namespace dexel::detail
{

constexpr std::size_t HugePage = std::size_t{ 2 } << 20;

/** Asks for huge pages under a large buffer that is about to be filled. With small ones, the page faults of its first
 * use take longer than a whole sweep. */
void
AdviseHugePages(void * data, std::size_t bytes);

/** Zeroes a large buffer without touching it, by handing its pages back; says whether that could be done. */
bool
ZeroLazily(void * data, std::size_t bytes);

} // namespace dexel::detail

#endif
