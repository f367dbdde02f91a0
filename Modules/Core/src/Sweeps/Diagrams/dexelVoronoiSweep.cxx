#include "Sweeps/Diagrams/dexelVoronoiSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** Where on the line `b` becomes nearer than `a`, which lies before it. `rise` is b's squared distance from the line
 * less a's, in steps along the ray. The bisector is straight between two endpoints and a parabola beside a segment. */
double
Bisector(const Segment & a, const Segment & b, double rise)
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

/** Adds a segment at the end of a line. */
void
Push(const Segment & segment, double scale, std::vector<Segment> & line)
{
  while (line.size() >= 2 && scale > 0)
  {
    // Once the line has passed the vertex of three seeds, the middle one's cell never meets it again.
    const Segment & middle = line.back();
    const Segment & left = line[line.size() - 2];
    if (!(Bisector(left, middle, (middle.cost - left.cost) * scale) >
          Bisector(middle, segment, (segment.cost - middle.cost) * scale)))
    {
      break;
    }
    line.pop_back();
  }
  line.push_back(segment);
}

/** What is left of a line, whose first segment may have been cut. */
struct Cursor
{
  explicit Cursor(Ray<Segment> line)
    : next(line.begin())
    , past(line.end())
  {
    Step();
  }

  void
  Step()
  {
    done = next == past;
    head = done ? head : *next++;
  }

  const Segment * next;
  const Segment * past;
  Segment         head{};
  bool            done = false;
};
} // namespace

void
KeepNearest(Ray<Segment> preferred, Ray<Segment> others, const Kernel & kernel, std::vector<Segment> & nearest)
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
    Cursor & front = a.head.cost <= b.head.cost ? a : b;
    Cursor & back = &front == &a ? b : a;
    if (back.head.end < front.head.begin || (back.head.end == front.head.begin && back.head.begin < back.head.end))
    {
      take(back);
    }
    else if (back.head.begin < front.head.begin)
    {
      Push({ back.head.begin, front.head.begin, back.head.slice, back.head.cost }, scale, nearest);
      back.head.begin = front.head.begin;
    }
    else if (back.head.end <= front.head.end)
    {
      back.Step();
    }
    else
    {
      back.head.begin = std::max(back.head.begin, front.head.end);
      take(front);
    }
  }
  for (Cursor & rest = a.done ? b : a; !rest.done;)
  {
    take(rest);
  }
}

void
Advance(std::vector<Segment> & before,
        Ray<Segment>           seeds,
        int                    slice,
        const Kernel &         kernel,
        std::vector<Segment> & after)
{
  const double ownRow = kernel.Cost(1, 0);
  std::size_t  kept = 0;
  for (Segment segment : before)
  {
    segment.cost = kernel.Cost(2, slice - segment.slice);
    before[kept] = segment;
    kept += kernel.Extent(Upper, ownRow, segment.cost) >= 0;
  }
  before.resize(kept);
  KeepNearest(seeds, before, kernel, after);
}

} // namespace dexel::detail
