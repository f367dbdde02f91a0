// Runs loops in a oneTBB arena of the size that the caller asked for. Only the calling thread reports progress, so a
// callback that draws a window, or takes Python's lock, is safe.
#include "Support/dexelTask.h"

#include "Support/dexelThreads.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <map>
#include <set>
#include <thread>

namespace dexel::detail
{

void
Note(const Context & context, const Message & message)
{
  if (context.message)
  {
    context.message(message);
  }
  else if (context.note)
  {
    context.note(message.GetText());
  }
}

Context
WithoutRepeats(const Context & context)
{
  const auto given = std::make_shared<std::set<std::string>>();
  return { context.threads, context.progress, {}, [context, given](const Message & message) {
            if (given->insert(message.GetText()).second)
            {
              Note(context, message);
            }
          } };
}

struct Task::Call
{
  Context         context;
  std::thread::id caller = std::this_thread::get_id();

  /** The highest progress reported so far, which keeps the progress bar from falling. */
  double            reported = 0;
  tbb::task_arena * arena = nullptr;
};

namespace
{
/** Returns an arena for this many threads. Workers take a while to join a new arena, so each calling thread keeps the
 * ones that it has used. */
tbb::task_arena &
ArenaOf(unsigned int threads)
{
  thread_local std::map<int, tbb::task_arena> arenas;

  // oneTBB prints a warning when it is asked for more threads than it has.
  const auto allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  const auto size = static_cast<int>(std::min<std::size_t>(threads, allowed));
  return arenas.try_emplace(size, size).first->second;
}
} // namespace

Task::Task(const Context & context)
  : m_Call(std::make_shared<Call>())
{
  m_Call->context = context;
  if (HasLostWorkers())
  {
    m_Call->context.threads = 1;
    return;
  }
  if (context.threads == 0)
  {
    m_Call->context.threads =
      std::min(static_cast<unsigned int>(tbb::this_task_arena::max_concurrency()), GetDefaultThreadLimit());
  }
  m_Call->arena = &ArenaOf(m_Call->context.threads);
}

Task
Task::Part(double from, double to) const
{
  Task part = *this;
  part.m_From = m_From + from * (m_To - m_From);
  part.m_To = m_From + to * (m_To - m_From);
  return part;
}

Context
Task::ToContext() const
{
  return { GetThreads(),
           [task = *this](double fraction) { task.Report(fraction); },
           {},
           [task = *this](const Message & message) { task.Note(message); } };
}

void
Task::ForRanges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)> & body) const
{
  grain = std::max<std::size_t>(grain, 1);
  const std::size_t        ranges = (count + grain - 1) / grain;
  std::atomic<std::size_t> done{ 0 };

  const auto run = [&](std::size_t range) {
    body(range * grain, std::min(count, (range + 1) * grain));
    Report(static_cast<double>(++done) / static_cast<double>(ranges));
  };
  if (ranges <= 1 || GetThreads() == 1 || HasLostWorkers())
  {
    for (std::size_t range = 0; range < ranges; ++range)
    {
      run(range);
    }
    return;
  }
  NoteWorkers();
  m_Call->arena->execute([&] { tbb::parallel_for(std::size_t{ 0 }, ranges, run, tbb::simple_partitioner()); });

  // The last range may have ended on a worker, which cannot report.
  Report(1);
}

void
Task::For(std::size_t count, const std::function<void(std::size_t)> & body) const
{
  ForRanges(count, 1, [&](std::size_t i, std::size_t) { body(i); });
}

void
Task::Report(double fraction) const
{
  if (m_Call->context.progress && std::this_thread::get_id() == m_Call->caller)
  {
    m_Call->reported = std::clamp(m_From + fraction * (m_To - m_From), m_Call->reported, 1.0);
    m_Call->context.progress(m_Call->reported);
  }
}

void
Task::Note(const Message & message) const
{
  detail::Note(m_Call->context, message);
}

unsigned int
Task::GetThreads() const
{
  return m_Call->context.threads;
}

} // namespace dexel::detail
