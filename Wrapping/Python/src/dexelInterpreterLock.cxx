// Counts the threads that work without the GIL, and puts to sleep those that the exiting interpreter tries to end.
#include "dexelInterpreterLock.h"

#include <atomic>
#include <chrono>
#include <thread>

namespace dexel::python
{
namespace
{
using namespace std::chrono_literals;

/** A working thread asks for the GIL at its next report of progress, which comes much sooner than this. */
constexpr auto LongestWaitAtExit = 2s;

std::atomic<int> workingThreads{ 0 };
thread_local int releasesOfThisThread = 0;

/** Its destructor sleeps for ever if it runs while the thread is being ended. */
struct Trap
{
  bool isSet = true;

  ~Trap()
  {
    if (!isSet)
    {
      return;
    }
    workingThreads -= releasesOfThisThread;
    while (true)
    {
      std::this_thread::sleep_for(1h);
    }
  }
};

/** Calls a function that takes the GIL. It is called through a pointer, so that it is never inlined into a destructor,
 * where unwinding would abort before it reached the trap. */
void (*volatile const takeOrSleep)(void (*)(void *), void *) = [](void (*take)(void *), void * argument) {
  Trap trap;
  take(argument);
  trap.isSet = false;
};

void
WaitForThreads()
{
  const auto deadline = std::chrono::steady_clock::now() + LongestWaitAtExit;
  while (workingThreads > 0 && std::chrono::steady_clock::now() < deadline)
  {
    std::this_thread::sleep_for(1ms);
  }
}

} // namespace

ReleasedLock::ReleasedLock()
{
  ++workingThreads;
  ++releasesOfThisThread;
  m_State = PyEval_SaveThread();
}

ReleasedLock::~ReleasedLock()
{
  takeOrSleep([](void * state) { PyEval_RestoreThread(static_cast<PyThreadState *>(state)); }, m_State);
  --releasesOfThisThread;
  --workingThreads;
}

HeldLock::HeldLock()
{
  takeOrSleep([](void * state) { *static_cast<PyGILState_STATE *>(state) = PyGILState_Ensure(); }, &m_State);
}

HeldLock::~HeldLock()
{
  PyGILState_Release(m_State);
}

void
WaitForThreadsAtExit()
{
  Py_AtExit(WaitForThreads);
}

} // namespace dexel::python
