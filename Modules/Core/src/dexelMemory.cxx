#include "dexelMemory.h"

#include <memory>

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace dexel::detail
{

void
AdviseHugePages([[maybe_unused]] void * data, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{ 2 } << 20;
  if (std::align(hugePage, hugePage, data, bytes) != nullptr)
  {
    madvise(data, bytes / hugePage * hugePage, MADV_HUGEPAGE);
  }
#endif
}

} // namespace dexel::detail
