#include "dexelMeasure.h"

#include "dexelSuite.h"
#include "itkMultiThreaderBase.h"

#include <malloc.h>

#include <chrono>
#include <fstream>
#include <map>

namespace measure
{
namespace
{
struct Figures
{
  double seconds = std::nan("");
  double bytes = std::nan("");
};

Figures &
FiguresOf(const std::string & name)
{
  static std::map<std::string, Figures> figures;
  return figures[name];
}

std::vector<std::function<void()>> &
Summaries()
{
  static std::vector<std::function<void()>> summaries;
  return summaries;
}

double
StatusBytes(const std::string & key)
{
  std::ifstream status("/proc/self/status");
  double        kilobytes = std::nan("");
  for (std::string word; status >> word;)
  {
    if (word == key)
    {
      status >> kilobytes;
    }
  }
  return 1024 * kilobytes;
}
} // namespace

double
Time(const std::function<void()> & body)
{
  const auto start = std::chrono::steady_clock::now();
  body();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double
Median(std::vector<double> values)
{
  std::sort(values.begin(), values.end());
  return values[(values.size() - 1) / 2];
}

double
PeakMemory(const std::function<void()> & body)
{
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5"; // resets the peak
  const double before = StatusBytes("VmRSS:");
  body();
  return StatusBytes("VmHWM:") - before;
}

void
Add(const std::string & name, int runs, const std::function<std::function<void()>()> & prepare)
{
  const auto run = [=](benchmark::State & state) {
    if (!suite::HasData())
    {
      state.SkipWithError("set DEXEL_DATA_DIR to the real scans");
      return;
    }
    const auto body = prepare();
    Figures &  figures = FiguresOf(name);
    for ([[maybe_unused]] auto iteration : state)
    {
      std::vector<double> times;
      const auto          timed = [&] { times.push_back(Time(body)); };
      figures.bytes = PeakMemory(timed);
      for (int i = 1; i < runs; ++i)
      {
        timed();
      }
      figures.seconds = Median(times);
      state.SetIterationTime(figures.seconds);
    }
    state.counters["memory"] = figures.bytes;
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);
}

double
Seconds(const std::string & name)
{
  return FiguresOf(name).seconds;
}

double
Bytes(const std::string & name)
{
  return FiguresOf(name).bytes;
}

void
AddSummary(const std::function<void()> & print)
{
  Summaries().push_back(print);
}

void
Target(const std::string & what, double figure, const std::string & relation, double target)
{
  if (!std::isnan(figure))
  {
    const bool met = relation == ">=" ? figure >= target : figure <= target;
    std::printf("%-6s %-72s %8.2f (%s %g)\n", met ? "met" : "MISSED", what.c_str(), figure, relation.c_str(), target);
  }
}
} // namespace measure

int
main(int argc, char ** argv)
{
  itk::MultiThreaderBase::SetGlobalMaximumNumberOfThreads(2);
  itk::MultiThreaderBase::SetGlobalDefaultNumberOfThreads(2);
  itk::Object::GlobalWarningDisplayOff();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv))
  {
    return 2;
  }
  benchmark::RunSpecifiedBenchmarks();
  for (const auto & print : measure::Summaries())
  {
    print();
  }
  benchmark::Shutdown();
}
