// Writes to standard error by its file descriptor, which is safe in a signal handler too.
#include "dexelConsole.h"

#include "dexelFrontEnd.h"
#include "dexelOutputFile.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <tuple>

namespace dexel::cli
{
namespace
{
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

/** The progress bar appears only once the work has proved long, and is then redrawn at this interval. */
constexpr auto DelayOfBar = 500ms;
constexpr auto IntervalOfBar = 100ms;

/** The descriptor of the user's standard error. While a Console lives, the usual one leads nowhere. */
volatile std::sig_atomic_t user = STDERR_FILENO;

void
Print(std::string_view text)
{
  std::ignore = write(user, text.data(), text.size());
}

/** Prints one line. Names from files and arguments can hold line ends and terminal codes, which become spaces. */
void
PrintLine(std::string text)
{
  std::replace_if(
    text.begin(), text.end(), [](unsigned char c) { return c < ' '; }, ' ');
  Print("dexel: " + text + '\n');
}

/** Removes unfinished outputs, and clears the progress bar. */
void
Abandon()
{
  io::DiscardUnfinishedOutputs();
  Print(isatty(user) != 0 ? "\r\033[K" : "");
}

/** For an exception that nothing can catch, as when one of oneTBB's threads cannot start the next. */
[[noreturn]] void
Terminate()
{
  try
  {
    if (const auto thrown = std::current_exception())
    {
      std::rethrow_exception(thrown);
    }
  }
  catch (const std::exception & error)
  {
    if (IsOutOfMemory(error))
    {
      Abandon();
      for (const char * part : { "dexel: ", OutOfMemory, "\n" })
      {
        Print(part);
      }
      _exit(1);
    }
  }
  std::abort();
}

/** The signals by which the system ends a faulty program. */
constexpr std::array CrashSignals{ SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS, SIGTRAP };

/** Returns every other signal that ends a program by default and can be caught. Schedulers send several of them. */
std::vector<int>
ListInterruptions()
{
  std::vector<int> signals{ SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU, SIGUSR1, SIGUSR2 };
#ifdef __linux__
  signals.insert(signals.end(), { SIGIO, SIGPWR });
  for (int signal = SIGRTMIN; signal <= SIGRTMAX; ++signal)
  {
    signals.push_back(signal);
  }
#endif
  return signals;
}

/** Cleans up, says why, and then lets the signal end the program. */
void
Stop(int signal)
{
  Abandon();
  const bool crashed = std::find(CrashSignals.begin(), CrashSignals.end(), signal) != CrashSignals.end();
  Print(crashed ? "dexel: crashed; earlier files are whole. Please report this, with the command\n"
                : "dexel: interrupted; unfinished output was discarded, and earlier files are whole\n");
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}
} // namespace

Console::Console()
  : m_NextBar(Clock::now() + DelayOfBar)
  , m_Terminal(isatty(STDERR_FILENO) != 0)
{
  user = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const int nowhere = open("/dev/null", O_WRONLY);
  if (nowhere >= 0 && nowhere != STDERR_FILENO)
  {
    dup2(nowhere, STDERR_FILENO);
    close(nowhere);
  }
}

Console::~Console()
{
  ClearProgress();
  const int kept = user;
  dup2(kept, STDERR_FILENO);
  user = STDERR_FILENO;
  close(kept);
}

void
Console::ShowProgress(double fraction)
{
  if (!m_Terminal || Clock::now() < m_NextBar)
  {
    return;
  }
  constexpr std::size_t width = 40;
  std::string           bar(static_cast<std::size_t>(std::clamp(fraction, 0.0, 1.0) * width), '#');
  bar.resize(width, '.');
  Print("\r[" + bar + "] " + std::to_string(static_cast<int>(100 * fraction)) + "%\033[K");
  m_BarShown = true;
  m_NextBar = Clock::now() + IntervalOfBar;
}

void
Console::Tell(const char * kind, const Message & message)
{
  const std::string line = kind + (": " + SpellFor(detail::FrontEnd::Program, message));
  if (std::find(m_Lines.begin(), m_Lines.end(), line) == m_Lines.end())
  {
    m_Lines.push_back(line);
  }
  if (m_Terminal)
  {
    Flush();
  }
}

void
Console::Flush()
{
  ClearProgress();
  for (; m_Printed < m_Lines.size(); ++m_Printed)
  {
    PrintLine(m_Lines[m_Printed]);
  }
}

void
Console::Fail(const Message & message)
{
  ClearProgress();
  PrintLine(SpellFor(detail::FrontEnd::Program, message));
}

void
Console::ClearProgress()
{
  if (m_BarShown)
  {
    Print("\r\033[K");
    m_BarShown = false;
  }
}

bool
IsOutOfMemory(const std::exception & error)
{
  // oneTBB reports a thread that it cannot start by the name of the call.
  return dynamic_cast<const std::bad_alloc *>(&error) != nullptr || std::strstr(error.what(), "pthread_") != nullptr;
}

void
HandleSignals()
{
  std::set_terminate(Terminate);
  // The handler needs a stack of its own, for a crash that has used up the program's.
  static std::array<char, 1 << 16> spare;
  stack_t                          stack = {};
  stack.ss_sp = spare.data();
  stack.ss_size = spare.size();
  sigaltstack(&stack, nullptr);
  struct sigaction action = {};
  action.sa_handler = Stop;
  action.sa_flags = SA_ONSTACK;
  std::vector<int> signals = ListInterruptions();
  signals.insert(signals.end(), CrashSignals.begin(), CrashSignals.end());
  for (const int signal : signals)
  {
    // A signal that is ignored, as under nohup, or that a profiler or sanitizer handles, stays as it is.
    if (struct sigaction before = {}; sigaction(signal, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
    {
      sigaction(signal, &action, nullptr);
    }
  }
  // These become failed writes, which are reported.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

} // namespace dexel::cli
