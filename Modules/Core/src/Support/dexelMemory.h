// Large buffers that are cheap to touch for the first time.
#ifndef dexelMemory_h
#define dexelMemory_h

#include <cstddef>
#include <cstdlib>
#include <memory>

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

/** Memory that starts on a cache line, and takes whole huge pages if it is large. */
class AlignedBlock
{
public:
  AlignedBlock(std::size_t bytes, bool zeroed);

  template <typename T>
  [[nodiscard]] T *
  As() const
  {
    return static_cast<T *>(m_Start);
  }

private:
  struct Free
  {
    void
    operator()(void * block) const
    {
      std::free(block);
    }
  };

  std::unique_ptr<void, Free> m_Block;
  void *                      m_Start;
};

} // namespace dexel::detail

#endif
