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
} // namespace

void
VoronoiSweep::Push(const Segment & segment)
{
  const double scale = m_Kernel.GetRadius(0, Upper) * m_Kernel.GetRadius(0, Upper);
  while (m_Active.size() >= 2 && m_Kernel.HasDiagram())
  {
    // Once the line has passed the vertex of three seeds, the middle one's cell never meets it again.
    const Segment & middle = m_Active.back();
    const Segment & left = m_Active[m_Active.size() - 2];
    if (!(Bisector(left, middle, (middle.cost - left.cost) * scale) >
          Bisector(middle, segment, (segment.cost - middle.cost) * scale)))
    {
      break;
    }
    m_Active.pop_back();
  }
  m_Active.push_back(segment);
}

const std::vector<Segment> &
VoronoiSweep::Advance(int slice, const std::vector<RealRun> & seeds)
{
  m_Before.swap(m_Active);
  m_Active.clear();

  const double ownCost = m_Kernel.Cost(2, 0);
  auto         seed = seeds.begin();
  for (Segment old : m_Before)
  {
    old.cost = m_Kernel.Cost(2, m_Sign * std::abs(slice - old.slice));
    bool remains = m_Kernel.Extent(Upper, m_Kernel.Cost(1, 0), old.cost) >= 0;

    // A new seed hides the parts of older ones that lie straight behind it.
    for (; remains && seed != seeds.end() && seed->begin <= old.end; ++seed)
    {
      if (old.begin < seed->begin)
      {
        Push({ old.begin, seed->begin, old.slice, old.cost });
      }
      if (seed->end >= old.end)
      {
        remains = false;
        break;
      }
      Push({ seed->begin, seed->end, slice, ownCost });
      old.begin = std::max(old.begin, seed->end);
    }
    if (remains)
    {
      Push(old);
    }
  }
  for (; seed != seeds.end(); ++seed)
  {
    Push({ seed->begin, seed->end, slice, ownCost });
  }
  return m_Active;
}

} // namespace dexel::detail
