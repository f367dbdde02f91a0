// Union, intersection and difference of rays, by merging their sorted intervals.
#ifndef dexelRayBooleans_h
#define dexelRayBooleans_h

#include "Storage/dexelRays.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** Adds a run that begins no earlier than the last one. The two are joined if they touch or overlap. */
template <typename T>
void
Append(std::vector<Run<T>> & runs, const Run<T> & run)
{
  assert(runs.empty() || runs.back().begin <= run.begin);
  if (!runs.empty() && run.begin <= runs.back().end)
  {
    runs.back().end = std::max(runs.back().end, run.end);
  }
  else
  {
    runs.push_back(run);
  }
}

/** Returns the part of an interval that lies within the limits, which is reversed if there is none. If T is an integer
 * type, the interval's ends must be whole numbers already. */
template <typename T>
Run<T>
Clip(const RealRun & run, const Run<T> & limits)
{
  return { static_cast<T>(std::max<double>(run.begin, limits.begin)),
           static_cast<T>(std::min<double>(run.end, limits.end)) };
}

/** Walks along two rays together, and cuts them wherever a run of either begins or ends. Calls visit(begin, end, inA,
 * inB) in order, for each stretch of positive length that either ray covers. `inA` and `inB` point to the run of each
 * ray that covers the stretch, and are null if there is none. */
template <typename TRunA, typename TRunB, typename TVisit>
void
Overlay(Ray<TRunA> a, Ray<TRunB> b, TVisit && visit)
{
  using T = decltype(TRunA::begin);
  using Limits = std::numeric_limits<T>;
  constexpr T   beyond = Limits::has_infinity ? Limits::infinity() : Limits::max();
  const TRunA * nextA = a.begin();
  const TRunB * nextB = b.begin();
  for (T at = -beyond; nextA != a.end() || nextB != b.end();)
  {
    const T beginA = nextA != a.end() ? std::max(nextA->begin, at) : beyond;
    const T beginB = nextB != b.end() ? std::max(nextB->begin, at) : beyond;
    const T begin = std::min(beginA, beginB);

    // The stretch ends where a covering run ends, or where the other ray's next run begins.
    const TRunA * inA = nextA != a.end() && beginA == begin ? nextA : nullptr;
    const TRunB * inB = nextB != b.end() && beginB == begin ? nextB : nullptr;
    at = std::min(inA ? inA->end : beginA, inB ? inB->end : beginB);
    if (begin < at)
    {
      visit(begin, at, inA, inB);
    }

    // Each ray moves on if its run is used up. Adding the truth value spares a branch that is hard to predict.
    nextA += inA && inA->end <= at;
    nextB += inB && inB->end <= at;
  }
}

/** Returns whether a boolean keeps a point, given whether the point is in `a` and in `b`. For words of bits, it answers
 * for each bit. */
template <typename T>
constexpr T
Keeps(Boolean operation, T a, T b)
{
  switch (operation)
  {
    case Boolean::Union:
      return a | b;
    case Boolean::Intersection:
      return a & b;
    default:
      return a ^ (a & b);
  }
}

/** Appends the boolean of two rays to `result`. Stretches of no length are dropped. */
template <typename T>
void
Combine(Ray<Run<T>> a, Ray<Run<T>> b, Boolean operation, std::vector<Run<T>> & result)
{
  Overlay(a, b, [&](T begin, T end, const Run<T> * inA, const Run<T> * inB) {
    if (Keeps(operation, inA != nullptr, inB != nullptr))
    {
      Append(result, { begin, end });
    }
  });
}

/** Returns the boolean of two grids of rays, which have the same rows and slices. */
template <typename T>
Rays<Run<T>>
Combine(const Rays<Run<T>> & a, const Rays<Run<T>> & b, Boolean operation, const Task & task)
{
  return Rays<Run<T>>::Generate(a.GetRows(), a.GetSlices(), task, [&](int row, int slice, std::vector<Run<T>> & runs) {
    Combine(a(row, slice), b(row, slice), operation, runs);
  });
}

/** Returns, for each ray, the parts of the interval `whole` that its runs do not cover. */
template <typename T>
Rays<Run<T>>
Complement(const Rays<Run<T>> & rays, const Run<T> & whole, const Task & task)
{
  return Rays<Run<T>>::Generate(
    rays.GetRows(), rays.GetSlices(), task, [&](int row, int slice, std::vector<Run<T>> & runs) {
      Combine(Ray<Run<T>>(&whole, &whole + 1), rays(row, slice), Boolean::Difference, runs);
    });
}

} // namespace dexel::detail

#endif
