#ifndef dexelMeasure_h
#define dexelMeasure_h

#include <benchmark/benchmark.h>

#include <functional>
#include <string>
#include <vector>

namespace measure
{

/** In seconds. */
double
Time(const std::function<void()> & body);

double
Median(std::vector<double> values);

/** The most resident memory, in bytes, that the body adds to the process while it runs. */
double
PeakMemory(const std::function<void()> & body);

/** Registers a case that needs the real data. Its time is the median of `runs` calls of what `prepare` returns, and
 * `memory` is the peak of the first. */
void
Add(const std::string & name, int runs, const std::function<std::function<void()>()> & prepare);

/** A figure of a case that has run, or NaN. */
double
Seconds(const std::string & name);
double
Bytes(const std::string & name);

/** Registers a summary, which is printed after every case has run. */
void
AddSummary(const std::function<void()> & print);

/** Prints a figure beside its target, unless it is NaN. */
void
Target(const std::string & what, double figure, const std::string & relation, double target);

} // namespace measure

#endif
