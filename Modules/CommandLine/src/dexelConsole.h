#ifndef dexelConsole_h
#define dexelConsole_h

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

  void
  ShowProgress(double fraction);

  /** Each different note is printed once: at once on a terminal, and elsewhere only if the work succeeds. */
  void
  Note(const std::string & message);

  void
  Fail(const std::string & message);

  /** Clears the bar and prints the notes that are waiting. */
  void
  Flush();

private:
  void
  ClearProgress();

  std::chrono::steady_clock::time_point m_NextBar;
  bool                                  m_Terminal;
  bool                                  m_BarShown = false;
  std::vector<std::string>              m_Notes;
  std::size_t                           m_Printed = 0;
};

constexpr const char * OutOfMemory =
  "out of memory; free some, use fewer --threads, or work on a smaller or coarser grid";

bool
IsOutOfMemory(const std::exception & error);

/** Makes Ctrl-C, termination and a crash remove unfinished outputs and say so. */
void
HandleSignals();

} // namespace dexel::cli

#endif
