#ifndef dexelProgramTest_h
#define dexelProgramTest_h

#include <gtest/gtest.h>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <set>
#include <sstream>
#include <string>
#include <vector>

namespace dexel::test
{

using Arguments = std::vector<std::string>;

inline std::string
ReadBytes(const std::filesystem::path & path)
{
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline void
WriteBytes(const std::filesystem::path & path, const std::string & bytes)
{
  std::ofstream(path, std::ios::binary) << bytes;
}

struct Outcome
{
  /** The exit status, or 128 plus the signal. */
  int         status = 0;
  std::string out;
  std::string err;
  long        peakKilobytes = 0;
};

/** Runs each test in an empty folder of its own, and `dexel` there as a user would. */
class ProgramTest : public ::testing::Test
{
protected:
  void
  SetUp() override
  {
    std::string name = std::filesystem::temp_directory_path() / "dexel-test-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    m_Root = name;
    m_Before = std::filesystem::current_path();
    std::filesystem::create_directory(m_Root / "work");
    std::filesystem::current_path(m_Root / "work");
  }

  void
  TearDown() override
  {
    std::filesystem::current_path(m_Before);
    std::filesystem::remove_all(m_Root);
  }

  /** `prepare` runs in the new process before the program does, to set limits. */
  pid_t
  Start(Arguments arguments, const std::function<void()> & prepare = {})
  {
    arguments.insert(arguments.begin(), DEXEL_PROGRAM);
    std::vector<char *> pointers(arguments.size() + 1);
    std::transform(arguments.begin(), arguments.end(), pointers.begin(), [](std::string & one) { return one.data(); });
    const std::string out = m_Root / "out";
    const std::string err = m_Root / "err";

    const pid_t child = fork();
    if (child == 0)
    {
      dup2(open(out.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600), STDOUT_FILENO);
      dup2(open(err.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600), STDERR_FILENO);
      if (prepare)
      {
        prepare();
      }
      execv(pointers[0], pointers.data());
      _exit(127);
    }
    return child;
  }

  Outcome
  Wait(pid_t child)
  {
    int    status = 0;
    rusage usage = {};
    wait4(child, &status, 0, &usage);
    return { WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
             ReadBytes(m_Root / "out"),
             ReadBytes(m_Root / "err"),
             usage.ru_maxrss };
  }

  Outcome
  Dexel(const Arguments & arguments, const std::function<void()> & prepare = {})
  {
    return Wait(Start(arguments, prepare));
  }

  /** Expects status 0. */
  Outcome
  Succeeds(const Arguments & arguments, const std::function<void()> & prepare = {})
  {
    Outcome outcome = Dexel(arguments, prepare);
    EXPECT_EQ(outcome.status, 0) << ::testing::PrintToString(arguments) << '\n' << outcome.err;
    return outcome;
  }

  /** Expects the status, one line that holds all the words, and no new file. */
  Outcome
  Fails(int status, const Arguments & arguments, const Arguments & words, const std::function<void()> & prepare = {})
  {
    SCOPED_TRACE(::testing::PrintToString(arguments));
    const auto before = ListFolder();
    Outcome    outcome = Dexel(arguments, prepare);
    EXPECT_EQ(outcome.status, status) << outcome.err;
    EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1) << outcome.err;
    for (const std::string & word : words)
    {
      EXPECT_NE(outcome.err.find(word), std::string::npos) << "no \"" << word << "\" in: " << outcome.err;
    }
    EXPECT_EQ(ListFolder(), before);
    return outcome;
  }

  static std::set<std::filesystem::path>
  ListFolder()
  {
    return { std::filesystem::directory_iterator("."), std::filesystem::directory_iterator() };
  }

private:
  std::filesystem::path m_Root;
  std::filesystem::path m_Before;
};

/** For tests on the real scans, which skip without them. */
class ProgramDataTest : public ProgramTest
{
protected:
  void
  SetUp() override
  {
    ProgramTest::SetUp();
    if (std::getenv("DEXEL_DATA_DIR") == nullptr)
    {
      GTEST_SKIP() << "set DEXEL_DATA_DIR to run the tests on real scans";
    }
  }

  static std::string
  Data(const std::string & name)
  {
    const char * folder = std::getenv("DEXEL_DATA_DIR");
    return std::filesystem::path(folder != nullptr ? folder : "") / name;
  }
};

} // namespace dexel::test

#endif
