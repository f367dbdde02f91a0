// Parallel loops, progress and cancelling, on oneTBB.
#ifndef dexelTask_h
#define dexelTask_h

#include "Support/dexelText.h"
#include "dexelContext.h"

#include <cstddef>
#include <memory>

namespace dexel::detail
{

/** Passes a note on, if anyone listens. Call it outside parallel loops. */
void
Note(const Context & context, const Message & message);

/** Passes on a note that is composed from its code and its parts, as by Compose. */
template <typename TFirst, typename... TRest>
void
Note(const Context & context, const std::string & code, const TFirst & first, const TRest &... rest)
{
  Note(context, Compose(code, first, rest...));
}

/** The same context, but it passes each note on only once. Its copies share the notes that have been given. */
Context
WithoutRepeats(const Context & context);

/** The same threads and notes, for a step that takes no share of the progress bar. */
inline Context
WithoutProgress(const Context & context)
{
  return { context.threads, {}, context.note, context.message };
}

/** The same threads, for a short step that gives no notes and takes no share of the progress bar. */
inline Context
Quietly(const Context & context)
{
  return { context.threads, {}, {} };
}

/** For calls from inside a parallel loop. */
inline const Context OneThread{ 1, {}, {} };

/** The one parallel layer: a share of a call's threads and of its progress bar. */
class Task
{
public:
  /** The whole of a call. Make it on the calling thread. */
  explicit Task(const Context & context = {});

  /** The stretch [from, to] of this task's progress. */
  [[nodiscard]] Task
  Part(double from, double to) const;

  /** The same threads, for a short step that takes no share of the progress. It can still be cancelled. */
  [[nodiscard]] Task
  Aside() const
  {
    return Part(0, 0);
  }

  /** One of `count` steps that share this task's progress equally. */
  [[nodiscard]] Task
  Step(std::size_t index, std::size_t count) const
  {
    const auto steps = static_cast<double>(count);
    return Part(static_cast<double>(index) / steps, static_cast<double>(index + 1) / steps);
  }

  /** For handing this task's share to a public function. */
  [[nodiscard]] Context
  ToContext() const;

  /** Calls body(begin, end) on ranges that cover [0, count), in parallel. A range holds `grain` items, or the rest. */
  void
  ForRanges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)> & body) const;

  /** Calls body(i) for each i below count, in parallel. */
  void
  For(std::size_t count, const std::function<void(std::size_t)> & body) const;

  /** Reports progress from serial work, which lets the caller cancel. */
  void
  Report(double fraction) const;

  /** Passes a note on to the caller. Call it outside parallel loops. */
  void
  Note(const Message & message) const;

  /** Passes on a note that is composed from its code and its parts, as by Compose. */
  template <typename TFirst, typename... TRest>
  void
  Note(const std::string & code, const TFirst & first, const TRest &... rest) const
  {
    Note(Compose(code, first, rest...));
  }

  [[nodiscard]] unsigned int
  GetThreads() const;

private:
  struct Call;
  std::shared_ptr<Call> m_Call;
  double                m_From = 0;
  double                m_To = 1;
};

} // namespace dexel::detail

#endif
