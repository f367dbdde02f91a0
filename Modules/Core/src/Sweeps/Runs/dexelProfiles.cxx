// The SIMD loops of the run sweep. Each end of a profile is the outermost of (position + extent) over a peak's seeds.
//
// Highway compiles this file once for each instruction set, and the functions at its end pick the best one at run time.
#include "Sweeps/Runs/dexelProfiles.h"

#include "Support/dexelIntegerMath.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Sweeps/Runs/dexelProfiles.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Support/dexelLanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

constexpr hn::CappedTag<double, MostLanes> d;

/** Writes to `ends` the outermost end that any of the seeds gives, for each of the rows [first, last). Lower ends are
 * mirrored, so that the outermost is always the greatest. */
template <Side VSide>
void
Envelope(const Seed * seeds, const Seed * past, const ExtentTable & table, int first, int last, double * ends)
{
  constexpr double  sign = VSide == Upper ? 1 : -1;
  const double *    extents = table.extents[VSide].data();
  const std::size_t stride = table.stride;
  const auto        n = static_cast<int>(hn::Lanes(d));

  // Further rows are won by nearer slices, so the winner of the middle row splits the seeds between the two halves of
  // the rows. With few rows or few seeds, trying them all is faster.
  constexpr int fewRows = 4 * MostLanes;
  constexpr int fewSeeds = 12;
  if (last - first > fewRows && past - seeds > fewSeeds)
  {
    const int    middle = first + (last - first) / (2 * MostLanes) * MostLanes;
    const Seed * winner = seeds;
    double       best = -std::numeric_limits<double>::infinity();
    for (const Seed * seed = seeds; seed != past; ++seed)
    {
      const double end = sign * seed->position + extents[seed->level * stride + middle];
      if (end > best)
      {
        winner = seed;
      }
      best = std::max(best, end);
    }
    Envelope<VSide>(winner, past, table, first, middle, ends);
    Envelope<VSide>(seeds, winner + 1, table, middle, last, ends);
    return;
  }

  const auto store = [&](auto outer, int row) HWY_ATTR {
    hn::StoreU(hn::Mul(table.wholeNumbers ? hn::Floor(outer) : outer, hn::Set(d, sign)), d, ends + row);
  };
  for (int row = first; row < last; row += 2 * n)
  {
    // The second vector may lie past `last`. It is there so that the processor has two chains of work to overlap.
    auto outer0 = hn::Set(d, -std::numeric_limits<double>::infinity());
    auto outer1 = outer0;
    for (const Seed * seed = seeds; seed != past; ++seed)
    {
      const auto     position = hn::Set(d, sign * seed->position);
      const double * extent = extents + seed->level * stride + row;
      outer0 = hn::Max(outer0, hn::Add(position, hn::LoadU(d, extent)));
      outer1 = hn::Max(outer1, hn::Add(position, hn::LoadU(d, extent + n)));
    }
    store(outer0, row);
    if (row + n < last)
    {
      store(outer1, row + n);
    }
  }
}

int
TracePeak(const Peak & peak, const ExtentTable & table, Profile & profile)
{
  // The nearest seed reaches the most rows.
  const int count = table.rowsReached[peak.first[Lower]->level];
  Envelope<Lower>(peak.first[Lower], peak.past[Lower], table, 0, count, profile.begins.data());
  Envelope<Upper>(peak.first[Upper], peak.past[Upper], table, 0, count, profile.ends.data());
  return count;
}

int
JoinProfile(const Profile & peak, int count, Profile & into, int offset, int * apart)
{
  double * begins = into.begins.data() + offset;
  double * ends = into.ends.data() + offset;
  int      listed = 0;
  for (int row = 0; row < count; row += static_cast<int>(hn::Lanes(d)))
  {
    const auto begin = hn::LoadU(d, peak.begins.data() + row);
    const auto end = hn::LoadU(d, peak.ends.data() + row);
    const auto oldBegin = hn::LoadU(d, begins + row);
    const auto oldEnd = hn::LoadU(d, ends + row);
    const auto bothHeld = hn::And(hn::Le(begin, end), hn::Le(oldBegin, oldEnd));
    const auto disjoint = hn::And(bothHeld, hn::Or(hn::Gt(begin, oldEnd), hn::Lt(end, oldBegin)));
    hn::StoreU(hn::IfThenElse(disjoint, oldBegin, hn::Min(begin, oldBegin)), d, begins + row);
    hn::StoreU(hn::IfThenElse(disjoint, oldEnd, hn::Max(end, oldEnd)), d, ends + row);
    for (auto lanes = MaskToWord(d, disjoint); lanes != 0; lanes &= lanes - 1)
    {
      apart[listed++] = row + LowestSetBit(lanes);
    }
  }
  return listed;
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(TracePeak);
HWY_EXPORT(JoinProfile);

ExtentTable::ExtentTable(const Kernel &             kernel,
                         const std::vector<Level> & sliceLevels,
                         Side                       rowSide,
                         int                        rows,
                         bool                       voxels)
  : wholeNumbers(voxels)
  , stride((kernel.Reach(1, rowSide, rows - 1) / MostLanes + 2) * MostLanes)
  , rowsReached(sliceLevels.size())
{
  for (const Side side : { Lower, Upper })
  {
    extents[side].assign(sliceLevels.size() * stride, -std::numeric_limits<double>::infinity());
    for (std::size_t level = 0; level < sliceLevels.size(); ++level)
    {
      for (int row = 0; row < rows; ++row)
      {
        const double extent =
          kernel.Extent(side, kernel.Cost(1, rowSide == Upper ? row : -row), sliceLevels[level].cost);
        if (extent < 0)
        {
          break;
        }
        extents[side][level * stride + row] = extent;
        rowsReached[level] = row + 1;
      }
    }
  }
}

int
TracePeak(const Peak & peak, const ExtentTable & table, Profile & profile)
{
  return HWY_DYNAMIC_DISPATCH(TracePeak)(peak, table, profile);
}

int
JoinProfile(const Profile & peak, int count, Profile & into, int offset, int * apart)
{
  return HWY_DYNAMIC_DISPATCH(JoinProfile)(peak, count, into, offset, apart);
}
} // namespace dexel::detail
#endif
