#ifndef dexelConsole_h
#define dexelConsole_h

#include <chrono>
#include <set>
#include <string>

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

  /** Each different note is printed once. */
  void
  Note(const std::string & message);

  void
  Fail(const std::string & message);

  void
  ClearProgress();

private:
  std::chrono::steady_clock::time_point m_NextBar;
  bool                                  m_Terminal;
  bool                                  m_BarShown = false;
  std::set<std::string>                 m_Notes;
};

/** Makes Ctrl-C, termination and a crash remove unfinished outputs and say so. */
void
HandleSignals();

} // namespace dexel::cli

#endif
