// Releases and takes Python's global interpreter lock (GIL) in a way that survives the interpreter's exit.
//
// A daemon thread that asks for the GIL once the interpreter is shutting down is ended by unwinding its stack. Through
// C++ frames that would abort the process. So such a thread is made to sleep instead, as Python itself does from 3.14.
#ifndef dexelInterpreterLock_h
#define dexelInterpreterLock_h

#include <Python.h>

namespace dexel::python
{

/** Lets other Python threads run while it lives. */
class ReleasedLock
{
public:
  ReleasedLock();
  ~ReleasedLock();
  ReleasedLock(const ReleasedLock &) = delete;
  ReleasedLock &
  operator=(const ReleasedLock &) = delete;

private:
  PyThreadState * m_State;
};

/** Holds the GIL while it lives, for a callback from within a ReleasedLock or from a call that holds the GIL already.
 */
class HeldLock
{
public:
  HeldLock();
  ~HeldLock();
  HeldLock(const HeldLock &) = delete;
  HeldLock &
  operator=(const HeldLock &) = delete;

private:
  PyGILState_STATE m_State{};
};

/** Makes the process wait, as it exits, until no daemon thread is at work in the library. Call it once. */
void
WaitForThreadsAtExit();

} // namespace dexel::python

#endif
