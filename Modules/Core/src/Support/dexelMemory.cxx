// Large buffers, through Linux's madvise. On other systems the advice does nothing, and buffers are zeroed by writing.
#include "Support/dexelMemory.h"

#include "Support/dexelIntegerMath.h"

#include <cstring>
#include <new>

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace dexel::detail
{

void
AdviseHugePages([[maybe_unused]] void * data, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  if (std::align(HugePage, HugePage, data, bytes) != nullptr)
  {
    madvise(data, bytes / HugePage * HugePage, MADV_HUGEPAGE);
  }
#endif
}

bool
ZeroLazily([[maybe_unused]] void * data, [[maybe_unused]] std::size_t bytes)
{
#if defined(__linux__) && defined(MADV_FREE)

  // Allocators recycle buffers below this size (it is glibc's highest mmap threshold). Their pages are cheaper to
  // overwrite than to fault in again.
  constexpr std::size_t leastBytes = std::size_t{ 32 } << 20;

  // This is a multiple of every usual page size.
  constexpr std::size_t pageAlignment = std::size_t{ 64 } << 10;
  void *                inner = data;
  std::size_t           rest = bytes;
  if (bytes >= leastBytes && std::align(pageAlignment, pageAlignment, inner, rest) != nullptr)
  {
    // MADV_FREE succeeds only on private anonymous memory, the one kind that MADV_DONTNEED leaves zero.
    const std::size_t whole = rest / pageAlignment * pageAlignment;
    if (madvise(inner, whole, MADV_FREE) == 0 && madvise(inner, whole, MADV_DONTNEED) == 0)
    {
      // The two ends of the buffer that are less than a page are written.
      std::memset(data, 0, bytes - rest);
      std::memset(static_cast<char *>(inner) + whole, 0, rest - whole);
      return true;
    }
  }
#endif
  return false;
}

AlignedBlock::AlignedBlock(std::size_t bytes, bool zeroed)
{
  // One unit more is allocated than is needed, so that the start can be aligned. No aligned allocator offers calloc's
  // untouched zero pages.
  const std::size_t unit = bytes >= HugePage ? HugePage : CacheLineBytes;
  const std::size_t whole = DivideUp(bytes, unit) * unit;
  std::size_t       space = whole + unit;
  m_Block.reset(zeroed ? std::calloc(space, 1) : std::malloc(space));
  m_Start = m_Block.get();
  if (m_Start == nullptr)
  {
    throw std::bad_alloc();
  }
  AdviseHugePages(std::align(unit, whole, m_Start, space), whole);
}

} // namespace dexel::detail
