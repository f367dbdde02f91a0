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

  if (std::align(HugePage, HugePage, data, bytes) != nullptr)
  {
    madvise(data, bytes / HugePage * HugePage, MADV_HUGEPAGE);
  }
#endif
}

} // namespace dexel::detail
