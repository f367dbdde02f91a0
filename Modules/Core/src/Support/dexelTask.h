// Parallel loops, progress, notes and cancelling, on oneTBB.
//
// A public function makes a Task from its caller's Context, and hands a part of it to each of its stages. Each stage
// reports its own progress from 0 to 1, and the Task maps that to the stage's stretch of the caller's progress bar.
#ifndef dexelTask_h
#define dexelTask_h

#include "Support/dexelText.h"
#include "dexelContext.h"

#include <cstddef>
#include <memory>

namespace dexel::detail
{

/** Passes a note to the context's callback, if it has one. Call it outside parallel loops. */
void
Note(const Context & context, const Message & message);

/** Passes on a note that is composed from its code and its parts, as by Compose. */
template <typename TFirst, typename... TRest>
void
Note(const Context & context, const std::string & code, const TFirst & first, const TRest &... rest)
{
  Note(context, Compose(code, first, rest...));
}

/** Returns a copy of the context that passes each note on only once. Its own copies share the record of what has been
 * said. */
Context
WithoutRepeats(const Context & context);

/** Returns a context with the same threads and notes, for a step that takes no share of the progress bar. */
inline Context
WithoutProgress(const Context & context)
{
  return { context.threads, {}, context.note, context.message };
}

/** Returns a context with the same threads, for a short step that gives no notes and takes no share of the progress
 * bar. */
inline Context
Quietly(const Context & context)
{
  return { context.threads, {}, {} };
}

/** A context that uses one thread and reports nothing, for calls from inside a parallel loop. */
inline const Context OneThread{ 1, {}, {} };

/** The threads of one call, and a stretch of its progress bar. Every parallel loop of the library runs through it.
 * Copies are cheap. If the progress callback throws, the loop stops and the exception reaches the caller. */
class Task
{
public:
  /** Makes the task for the whole of a call. Make it on the calling thread, which is the only one that reports. */
  explicit Task(const Context & context = {});

  /** Returns a task for the stretch [from, to] of this task's progress, where the whole of it is [0, 1]. */
  [[nodiscard]] Task
  Part(double from, double to) const;

  /** Returns a task with the same threads, for a short step that takes no share of the progress. It can still be
   * cancelled. */
  [[nodiscard]] Task
  Aside() const
  {
    return Part(0, 0);
  }

  /** Returns the task for step `index` of `count` steps that share this task's progress equally. */
  [[nodiscard]] Task
  Step(std::size_t index, std::size_t count) const
  {
    const auto steps = static_cast<double>(count);
    return Part(static_cast<double>(index) / steps, static_cast<double>(index + 1) / steps);
  }

  /** Returns a context that reports to this task, so that its share can be handed to a public function. */
  [[nodiscard]] Context
  ToContext() const;

  /** Calls body(begin, end) in parallel, on ranges that cover [0, count). Each range but the last holds `grain` items,
   * and a grain of 0 is taken as 1. Progress is reported after each range. */
  void
  ForRanges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)> & body) const;

  /** Calls body(i) for each i below count, in parallel. */
  void
  For(std::size_t count, const std::function<void(std::size_t)> & body) const;

  /** Reports that this fraction of the task is done, which also lets the caller cancel. It does nothing on any thread
   * but the calling one. */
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

  /** Returns the most threads that the loops may use, which is at least 1. */
  [[nodiscard]] unsigned int
  GetThreads() const;

private:
  /** What all the parts of one call share. */
  struct Call;
  std::shared_ptr<Call> m_Call;

  /** The stretch of the whole call's progress that this task stands for. */
  double m_From = 0;
  double m_To = 1;
};

} // namespace dexel::detail

#endif
