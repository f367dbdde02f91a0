#include "dexelConsole.h"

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

/** Where the user's standard error is. */
volatile std::sig_atomic_t user = STDERR_FILENO;

void
Print(std::string_view text)
{
  std::ignore = write(user, text.data(), text.size());
}

/** Names from files and arguments can hold line ends and terminal codes. */
void
PrintLine(std::string text)
{
  std::replace_if(
    text.begin(), text.end(), [](unsigned char c) { return c < ' '; }, ' ');
  Print("dexel: " + text + '\n');
}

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

void
Stop(int signal)
{
  Abandon();
  const bool asked = signal == SIGINT || signal == SIGTERM || signal == SIGHUP || signal == SIGQUIT;
  Print(asked ? "dexel: interrupted; unfinished output was discarded, and earlier files are whole\n"
              : "dexel: crashed; earlier files are whole. Please report this, with the command\n");
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}
} // namespace

Console::Console()
  : m_NextBar(Clock::now() + 500ms)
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
  m_NextBar = Clock::now() + 100ms;
}

void
Console::Note(const std::string & message)
{
  if (std::find(m_Notes.begin(), m_Notes.end(), message) == m_Notes.end())
  {
    m_Notes.push_back(message);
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
  for (; m_Printed < m_Notes.size(); ++m_Printed)
  {
    PrintLine("note: " + m_Notes[m_Printed]);
  }
}

void
Console::Fail(const std::string & message)
{
  ClearProgress();
  PrintLine(message);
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
  for (const int signal : { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL })
  {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (struct sigaction before = {}; sigaction(signal, &action, &before) == 0 && before.sa_handler == SIG_IGN)
    {
      std::signal(signal, SIG_IGN);
    }
  }
  // These become failed writes, which are reported.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

} // namespace dexel::cli
