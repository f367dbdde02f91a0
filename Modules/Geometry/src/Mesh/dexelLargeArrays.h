// Helpers for arrays that have an item for each vertex or triangle. The first touch of fresh memory costs a page fault,
// which takes longer than most loops over it. So these use huge pages, and let the threads share the faults.
#ifndef dexelLargeArrays_h
#define dexelLargeArrays_h

#include "Support/dexelMemory.h"
#include "Support/dexelTask.h"

#include <vector>

namespace dexel::detail
{

/** The number of vertices or triangles that a thread takes at a time in a simple loop. */
constexpr std::size_t ItemsInChunk = 1 << 14;

/** Returns the number of chunks that hold this many items. */
constexpr std::size_t
CountChunks(std::size_t items)
{
  return (items + ItemsInChunk - 1) / ItemsInChunk;
}

/** Calls body(chunk, first, last) in parallel, for chunks that cover the items from 0 up to `count`. The chunks do not
 * depend on the number of threads, so nor does a result that is joined from them in order. */
template <typename TBody>
void
ForChunks(std::size_t count, const Task & task, const TBody & body)
{
  task.ForRanges(
    count, ItemsInChunk, [&](std::size_t first, std::size_t last) { body(first / ItemsInChunk, first, last); });
}

/** Calls body(i) in parallel for each i below `count`. It suits a body that takes only nanoseconds. */
template <typename TBody>
void
ForItems(std::size_t count, const Task & task, const TBody & body)
{
  task.ForRanges(count, ItemsInChunk, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      body(i);
    }
  });
}

/** Returns an array whose items are not initialised, so that the threads that fill it share its page faults. */
template <typename T>
std::unique_ptr<T[]>
AllocateUncleared(std::size_t count)
{
  std::unique_ptr<T[]> items(new T[count]);
  AdviseHugePages(items.get(), count * sizeof(T));
  return items;
}

/** Makes room in a vector that is about to be filled, and returns the vector. */
template <typename T>
std::vector<T> &
ReserveLarge(std::vector<T> & items, std::size_t count)
{
  items.reserve(count);
  AdviseHugePages(items.data(), count * sizeof(T));
  return items;
}

/** Has the threads take the page faults of a large buffer now, where the system can. Its contents do not change. */
void
Prefault(void * data, std::size_t bytes, const Task & task);

/** Resizes a vector, with its page faults shared among the threads. If a value is given, new items are copies of it. */
template <typename T, typename... TValue>
void
ResizeLarge(std::vector<T> & items, std::size_t count, const Task & task, const TValue &... value)
{
  Prefault(ReserveLarge(items, count).data(), count * sizeof(T), task);
  items.resize(count, value...);
}

} // namespace dexel::detail

#endif
