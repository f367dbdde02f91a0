// Large buffers that are cheap to touch for the first time. The operating system maps each page when it is first used,
// and for an image that can take longer than the operation itself.
#ifndef dexelMemory_h
#define dexelMemory_h

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace dexel::detail
{

/** The size of a transparent huge page on x86-64 Linux, in bytes. */
constexpr std::size_t HugePage = std::size_t{ 2 } << 20;

/** Asks the operating system to use huge pages for a large buffer that is about to be filled. It changes no content,
 * and does nothing where the system has no such request. */
void
AdviseHugePages(void * data, std::size_t bytes);

/** Tries to zero a large buffer without touching it, by handing its pages back to the operating system. Returns false
 * if that cannot be done, and the caller must then write the zeros. */
bool
ZeroLazily(void * data, std::size_t bytes);

/** Owns memory that starts on a cache line. A large block is made of whole huge pages. */
class AlignedBlock
{
public:
  /** Allocates at least `bytes`, which are all zero if `zeroed` is set. Throws std::bad_alloc if it cannot. */
  AlignedBlock(std::size_t bytes, bool zeroed);

  /** Returns the start of the block, as an array of T. */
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
