// Takes page faults ahead of time, by asking Linux to populate one huge page after another on each thread.
#include "Mesh/dexelLargeArrays.h"

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace dexel::detail
{

void
Prefault([[maybe_unused]] void * data, [[maybe_unused]] std::size_t bytes, [[maybe_unused]] const Task & task)
{
#ifdef MADV_POPULATE_WRITE
  if (task.GetThreads() > 1 && std::align(HugePage, HugePage, data, bytes) != nullptr)
  {
    // An older kernel refuses the advice, and the pages then come when they are first touched.
    task.For(bytes / HugePage, [&](std::size_t page) {
      madvise(static_cast<char *>(data) + page * HugePage, HugePage, MADV_POPULATE_WRITE);
    });
  }
#endif
}

} // namespace dexel::detail
