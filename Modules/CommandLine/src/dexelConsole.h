// The program's standard error, and what it does when a signal ends it.
#ifndef dexelConsole_h
#define dexelConsole_h

#include "dexelMessage.h"

#include <chrono>
#include <exception>
#include <string>
#include <vector>

namespace dexel::cli
{

/** Standard error: notes, failures and, on a terminal, a progress bar once the work proves long.
 * While it lives, what libraries print there is dropped, so that a failure is one line. */
class Console
{
public:
  Console();
  ~Console();
  Console(const Console &) = delete;
  Console &
  operator=(const Console &) = delete;

  /** Draws the bar, if it is time to. */
  void
  ShowProgress(double fraction);

  /** Prints a message after its kind, which is "note" or "finding". Each different one is printed once: at once on a
   * terminal, and elsewhere only by Flush, so that a failure is one line. */
  void
  Tell(const char * kind, const Message & message);

  /** Prints why the program fails. */
  void
  Fail(const Message & message);

  /** Clears the bar and prints the notes that are waiting. */
  void
  Flush();

private:
  void
  ClearProgress();

  std::chrono::steady_clock::time_point m_NextBar;
  bool                                  m_Terminal;
  bool                                  m_BarShown = false;
  std::vector<std::string>              m_Lines;
  std::size_t                           m_Printed = 0;
};

constexpr const char * OutOfMemory =
  "out of memory; free some, use fewer --threads, or work on a smaller or coarser grid";

/** Returns whether an exception says that memory, or threads, have run out. */
bool
IsOutOfMemory(const std::exception & error);

/** Makes every signal that ends the program, and can be caught, first remove unfinished outputs and say so. */
void
HandleSignals();

} // namespace dexel::cli

#endif
