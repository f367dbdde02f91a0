// Keeps the segments of a sweep line in a sorted list. A segment is dropped when a nearer one hides it, when its two
// neighbours squeeze out its Voronoi cell, or when it is out of reach.
#include "Sweeps/Diagrams/dexelVoronoiSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** Returns the point of the sweep line at which `b` becomes nearer than `a`, which lies before it along the ray. The
 * bisector is straight between two endpoints, and a parabola beside a segment.
 * \param rise The squared distance of `b` from the line, less that of `a`, in steps along the ray. */
double
Bisector(const SeedSegment & a, const SeedSegment & b, double rise)
{
  const auto between = [rise](double p, double q) {
    return p < q ? (p + q) / 2 + rise / (2 * (q - p)) : std::copysign(std::numeric_limits<double>::infinity(), rise);
  };
  const double gap = b.begin - a.end;
  if (std::abs(rise) <= gap * gap)
  {
    return gap > 0 ? between(a.end, b.begin) : a.end;
  }
  if (rise > 0)
  {
    const double beside = a.end + std::sqrt(rise);
    return beside <= b.end ? beside : between(a.end, b.end);
  }
  const double beside = b.begin - std::sqrt(-rise);
  return beside >= a.begin ? beside : between(a.begin, b.begin);
}

/** Adds a segment at the end of a line, and drops the segments before it whose cells no longer meet the line. `scale`
 * turns a cost into squared steps along the ray. It is zero if the kernel has no diagram, and nothing is dropped
 * then. */
void
Push(const SeedSegment & segment, double scale, std::vector<SeedSegment> & line)
{
  while (line.size() >= 2 && scale > 0)
  {
    // Once the line has passed the vertex of three seeds, the middle one's cell never meets it again.
    const SeedSegment & middle = line.back();
    const SeedSegment & left = line[line.size() - 2];
    if (!(Bisector(left, middle, (middle.cost - left.cost) * scale) >
          Bisector(middle, segment, (segment.cost - middle.cost) * scale)))
    {
      break;
    }
    line.pop_back();
  }
  line.push_back(segment);
}

/** Reads the segments of a line in order. `head` is a copy of the current one, so that it can be cut. */
struct Cursor
{
  explicit Cursor(Ray<SeedSegment> line)
    : next(line.begin())
    , past(line.end())
  {
    Step();
  }

  void
  Step()
  {
    done = next == past;
    if (!done)
    {
      head = *next++;
    }
  }

  const SeedSegment * next;
  const SeedSegment * past;
  SeedSegment         head{};
  bool                done = false;
};
} // namespace

void
KeepNearest(Ray<SeedSegment>           preferred,
            Ray<SeedSegment>           others,
            const Kernel &             kernel,
            std::vector<SeedSegment> & nearest)
{
  const double scale = kernel.HasDiagram() ? kernel.GetRadius(0, Upper) * kernel.GetRadius(0, Upper) : 0;
  const auto   take = [&](Cursor & cursor) {
    Push(cursor.head, scale, nearest);
    cursor.Step();
  };
  nearest.clear();
  Cursor a(preferred);
  Cursor b(others);
  while (!a.done && !b.done)
  {
    Cursor & nearer = a.head.cost <= b.head.cost ? a : b;
    Cursor & further = &nearer == &a ? b : a;
    if (further.head.end < nearer.head.begin ||
        (further.head.end == nearer.head.begin && further.head.begin < further.head.end))
    {
      // The further segment lies wholly before the nearer one.
      take(further);
    }
    else if (further.head.begin < nearer.head.begin)
    {
      // Its start sticks out before the nearer one.
      Push({ further.head.begin, nearer.head.begin, further.head.slice, further.head.cost }, scale, nearest);
      further.head.begin = nearer.head.begin;
    }
    else if (further.head.end <= nearer.head.end)
    {
      // It is hidden.
      further.Step();
    }
    else
    {
      // It goes on past the end of the nearer one.
      further.head.begin = std::max(further.head.begin, nearer.head.end);
      take(nearer);
    }
  }
  for (Cursor & rest = a.done ? b : a; !rest.done;)
  {
    take(rest);
  }
}

void
Advance(std::vector<SeedSegment> & before,
        Ray<SeedSegment>           seeds,
        int                        slice,
        const Kernel &             kernel,
        std::vector<SeedSegment> & after)
{
  // Bring each segment's cost up to date, and drop those that are now out of reach.
  const double ownRow = kernel.Cost(1, 0);
  std::size_t  kept = 0;
  for (SeedSegment segment : before)
  {
    segment.cost = kernel.Cost(2, slice - segment.slice);
    before[kept] = segment;
    kept += kernel.Extent(Upper, ownRow, segment.cost) >= 0;
  }
  before.resize(kept);
  KeepNearest(seeds, before, kernel, after);
}

} // namespace dexel::detail
