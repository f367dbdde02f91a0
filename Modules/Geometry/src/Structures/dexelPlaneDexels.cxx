// Polygons become dexels by scan conversion, are offset by walking their convolution with the shape (Guibas, Ramshaw
// and Stolfi 1983), and become polygons again by marching squares on the dexels' own endpoints.
#include "Structures/dexelPlaneDexels.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dexel::detail::planar
{
namespace
{

/** At the finest pitch this is 26 m, which only a damaged file or a mistaken unit reaches. */
constexpr double MostRays = 1 << 18;

/** Where the rays lie between the multiples of the pitch. The fractions are irrational, so that no ray runs along an
 * edge or a diagonal with round coordinates. */
constexpr PlanePoint RayPhase{ 0.3819660112501051, 0.4142135623730951 };

/** In pitches: runs that are closer than this are one. It closes the gap that rounding leaves in a keyhole. */
constexpr double Hairline = 1e-4;

/** Traced contours are left out below this area in mm², or below this mean width in mm. Such specks and slivers arise
 * where two boundaries nearly coincide, and planning systems refuse them. */
constexpr double LeastArea = 0.02;
constexpr double LeastWidth = 0.02;

int
Ceiling(double place)
{
  return static_cast<int>(std::ceil(place));
}

int
Floor(double place)
{
  return static_cast<int>(std::floor(place));
}

/** Unites a run with those of a ray. */
void
AddRun(std::vector<RealRun> & ray, RealRun run)
{
  const auto first = std::lower_bound(
    ray.begin(), ray.end(), run.begin - Hairline, [](const RealRun & held, double place) { return held.end < place; });
  auto last = first;
  for (; last != ray.end() && last->begin <= run.end + Hairline; ++last)
  {
    run = { std::min(run.begin, last->begin), std::max(run.end, last->end) };
  }
  if (first == last)
  {
    ray.insert(first, run);
    return;
  }
  *first = run;
  ray.erase(first + 1, last);
}

/** Unites with a ray all that lies before, between and after some runs. */
void
AddGaps(std::vector<RealRun> & ray, const std::vector<RealRun> & runs)
{
  double begin = -Infinity;
  for (const RealRun & run : runs)
  {
    if (run.begin > begin)
    {
      AddRun(ray, { begin, run.begin });
    }
    begin = run.end;
  }
  if (begin < Infinity)
  {
    AddRun(ray, { begin, Infinity });
  }
}

/** Calls visit(ray, runs) for every ray along an axis, with the runs that the edges enclose. */
template <typename TVisit>
void
ScanConvert(const std::vector<Edge> & edges,
            const PlaneLattice &      lattice,
            int                       axis,
            FillRule                  rule,
            const TVisit &            visit)
{
  struct Crossing
  {
    double place;
    int    winding;
  };
  const int  across = 1 - axis;
  const int  rays = lattice.size[across];
  const auto firstRayFrom = [&](double place) { return Ceiling(std::clamp<double>(place, 0, rays)); };
  const auto forEachCrossing = [&](const auto & take) {
    for (const Edge & edge : edges)
    {
      // Always from the lower end, so that the two sides of a keyhole cross a ray at the very same place.
      const bool       rises = edge.from[across] < edge.to[across];
      const PlanePoint a = lattice.ToLattice(rises ? edge.from : edge.to);
      const PlanePoint b = lattice.ToLattice(rises ? edge.to : edge.from);
      for (int ray = firstRayFrom(a[across]), end = firstRayFrom(b[across]); ray < end; ++ray)
      {
        take(ray,
             Crossing{ a[axis] + (ray - a[across]) / (b[across] - a[across]) * (b[axis] - a[axis]), rises ? 1 : -1 });
      }
    }
  };

  // A counting sort by ray. Each count first becomes the end of its ray's crossings, and then their start.
  std::vector<std::size_t> starts(rays + 1);
  forEachCrossing([&](int ray, const Crossing &) { ++starts[ray]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Crossing> crossings(starts.back());
  forEachCrossing([&](int ray, const Crossing & crossing) { crossings[--starts[ray]] = crossing; });

  const auto isInside = [&](int winding) { return rule == FillRule::EvenOdd ? winding % 2 != 0 : winding != 0; };
  std::vector<RealRun> runs;
  for (int ray = 0; ray < rays; ++ray)
  {
    Crossing * const first = crossings.data() + starts[ray];
    Crossing * const last = crossings.data() + starts[ray + 1];
    std::sort(first, last, [](const Crossing & a, const Crossing & b) { return a.place < b.place; });
    runs.clear();
    int winding = 0;
    for (const Crossing * crossing = first; crossing != last; ++crossing)
    {
      if (!isInside(winding) && (runs.empty() || crossing->place > runs.back().end + Hairline))
      {
        runs.push_back({ crossing->place, crossing->place });
      }
      runs.back().end = crossing->place;
      winding += crossing->winding;
    }
    const auto isHairline = [](const RealRun & run) { return run.end - run.begin < Hairline; };
    runs.erase(std::remove_if(runs.begin(), runs.end(), isHairline), runs.end());
    visit(ray, runs);
  }
}

/** Moves a shape along contours, and adds what it covers to the rays of one axis. Here x runs along the rays and y
 * across them, both in pitches.
 *
 * While the shape stays in touch with a ray, it covers one run of it. Each end of that run lies on the convolution
 * curve: the edges, each moved to where the shape is tangent to it, joined by arcs about the vertices. So a ray is
 * visited only where that curve crosses it, and not once for each edge in reach. */
class Sweep
{
public:
  Sweep(const Radii & radii, int axis, double pitch, std::vector<std::vector<RealRun>> & rays)
    : m_Along{ radii.lower[axis] / pitch, radii.upper[axis] / pitch }
    , m_Below(radii.lower[1 - axis] / pitch)
    , m_Above(radii.upper[1 - axis] / pitch)
    , m_Rays(rays)
    , m_Open(rays.size(), Nothing)
  {}

  void
  Follow(const Contour2D & points)
  {
    // The walk starts and ends with the whole shape at the first point.
    const PlanePoint & start = points[0];
    CoverWhole(start);
    Tangents before = FindTangents(points.back(), start);
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      const PlanePoint & from = points[i];
      const PlanePoint & to = points[i + 1 < points.size() ? i + 1 : 0];
      const Tangents     tangents = FindTangents(from, to);
      for (const int end : { Rear, Front })
      {
        CoverCorner(from, end, before, tangents);
        CoverEdge(from, to, end, tangents.points[end]);
      }
      // These rays are now out of the shape's reach.
      if (tangents.rises)
      {
        Close(Ceiling(from[1] - m_Below), Ceiling(to[1] - m_Below) - 1);
      }
      else
      {
        Close(Floor(to[1] + m_Above) + 1, Floor(from[1] + m_Above));
      }
      before = tangents;
    }
    CoverWhole(start);
    Close(Ceiling(start[1] - m_Below), Floor(start[1] + m_Above));
  }

private:
  /** The two ends of a run. */
  static constexpr int Rear = 0;
  static constexpr int Front = 1;

  static constexpr RealRun Nothing{ Infinity, -Infinity };

  /** The two points of the shape, counted from its centre, at which it is parallel to an edge. */
  struct Tangents
  {
    std::array<PlanePoint, 2> points;
    bool                      rises;
  };

  [[nodiscard]] Tangents
  FindTangents(const PlanePoint & from, const PlanePoint & to) const
  {
    Tangents     tangents{ {}, to[1] >= from[1] };
    const double rise = std::abs(to[1] - from[1]);
    const double run = tangents.rises ? to[0] - from[0] : from[0] - to[0];
    for (const int end : { Rear, Front })
    {
      const double     sign = end == Front ? 1 : -1;
      const PlanePoint normal{ sign * rise, -sign * run };
      const double     across = normal[1] > 0 ? m_Above : m_Below;
      const double     x = m_Along[end] * normal[0];
      const double     y = across * normal[1];
      if (const double length = std::sqrt(x * x + y * y); length > 0)
      {
        tangents.points[end] = { m_Along[end] * (x / length), across * std::clamp(y / length, -1.0, 1.0) };
      }
    }
    return tangents;
  }

  void
  Extend(int ray, int end, double place)
  {
    assert(ray >= 0 && static_cast<std::size_t>(ray) < m_Open.size());
    RealRun & run = m_Open[ray];
    if (end == Front)
    {
      run.end = std::max(run.end, place);
    }
    else
    {
      run.begin = std::min(run.begin, place);
    }
  }

  /** Covers the arc of the shape about `centre` that lies from `lowest` to `highest` above it. */
  void
  CoverArc(const PlanePoint & centre, int end, double lowest, double highest)
  {
    const double along = end == Front ? m_Along[Front] : -m_Along[Rear];
    for (int ray = Ceiling(centre[1] + lowest), last = Floor(centre[1] + highest); ray <= last; ++ray)
    {
      const double height = ray - centre[1];
      const double across = height > 0 ? m_Above : m_Below;
      const double sine = across > 0 ? height / across : 0;
      Extend(ray, end, centre[0] + along * std::sqrt(std::max(1 - sine * sine, 0.0)));
    }
  }

  void
  CoverWhole(const PlanePoint & centre)
  {
    CoverArc(centre, Rear, -m_Below, m_Above);
    CoverArc(centre, Front, -m_Below, m_Above);
  }

  /** An edge that lies below a vertex serves the rays below its tangent point, and an edge above serves those above.
   * The arc about the vertex serves the rest. */
  void
  CoverCorner(const PlanePoint & vertex, int end, const Tangents & arriving, const Tangents & leaving)
  {
    double lowest = -m_Below;
    double highest = m_Above;
    for (const auto & [height, liesBelow] :
         { std::pair(arriving.points[end][1], arriving.rises), std::pair(leaving.points[end][1], !leaving.rises) })
    {
      if (liesBelow)
      {
        lowest = std::max(lowest, height);
      }
      else
      {
        highest = std::min(highest, height);
      }
    }
    CoverArc(vertex, end, lowest, highest);
  }

  void
  CoverEdge(const PlanePoint & from, const PlanePoint & to, int end, const PlanePoint & tangent)
  {
    const double first = from[1] + tangent[1];
    const double last = to[1] + tangent[1];
    for (int ray = Ceiling(std::min(first, last)), lastRay = Floor(std::max(first, last)); ray <= lastRay; ++ray)
    {
      const double share = first != last ? (ray - first) / (last - first) : 0;
      Extend(ray, end, from[0] + tangent[0] + share * (to[0] - from[0]));
    }
  }

  /** Adds the open runs of the rays from `first` to `last`, inclusive. */
  void
  Close(int first, int last)
  {
    for (int ray = first; ray <= last; ++ray)
    {
      if (m_Open[ray].begin < m_Open[ray].end)
      {
        AddRun(m_Rays[ray], m_Open[ray]);
      }
      m_Open[ray] = Nothing;
    }
  }

  /** The shape's radii along the rays, toward the rear and the front, and across them. */
  std::array<double, 2> m_Along;
  double                m_Below;
  double                m_Above;

  std::vector<std::vector<RealRun>> & m_Rays;

  /** For each ray, what the shape has covered since it came in touch with it. */
  std::vector<RealRun> m_Open;
};

/** Where two straight stretches of a traced contour meet between the rays, inserts the point in which they meet. */
Contour2D
RestoreCorners(const Contour2D & traced, double pitch)
{
  // Points that were cut from one edge are in line to within rounding.
  const double inLine = 1e-7 * pitch * pitch;

  // A corner this far from the traced points has an angle of about 20 degrees. A sharper one may be a real, short edge.
  const double farthest = 6 * pitch;

  const std::size_t count = traced.size();
  const auto        at = [&](std::size_t i) -> const PlanePoint & { return traced[i < count ? i : i % count]; };
  std::vector<bool> straight(count);
  for (std::size_t i = 0; i < count; ++i)
  {
    straight[i] = std::abs(Turn(at(i + count - 1), at(i), at(i + 1))) <= inLine;
  }

  Contour2D restored;
  for (std::size_t i = 0; i < count; ++i)
  {
    // A point in the middle of a straight stretch adds nothing.
    if (straight[i])
    {
      continue;
    }
    restored.push_back(traced[i]);
    if (straight[(i + 1) % count] || !straight[(i + count - 1) % count] || !straight[(i + 2) % count])
    {
      continue;
    }
    // The lines run through a and b, and through c and d. The corner must lie beyond b, and before c.
    const PlanePoint & a = at(i + 2 * count - 2);
    const PlanePoint & b = at(i);
    const PlanePoint & c = at(i + 1);
    const PlanePoint & d = at(i + 3);
    const double       beyond = Turn(c, d, b) / (Turn(c, d, a) - Turn(c, d, b));
    const double       before = Turn(a, b, c) / (Turn(a, b, d) - Turn(a, b, c));
    const PlanePoint   corner{ b[0] + beyond * (b[0] - a[0]), b[1] + beyond * (b[1] - a[1]) };
    if (beyond > 0 && before > 0 && std::hypot(corner[0] - b[0], corner[1] - b[1]) < farthest)
    {
      restored.push_back(corner);
    }
  }
  return restored;
}

/** Simplifies a traced contour, and adds it to a region unless it is a speck or a sliver. */
void
AddSimplified(const Contour2D & contour, double tolerance, PlaneRegion & region)
{
  if (contour.size() < 3)
  {
    return;
  }
  Contour2D simple = Simplify(contour, tolerance);
  if (std::abs(SignedArea(simple)) >= std::max(LeastArea, LeastWidth * Perimeter(simple) / 2))
  {
    region.push_back(std::move(simple));
  }
}

} // namespace

PlaneLattice::PlaneLattice(const Rectangle & covered, double pitch)
  : pitch(pitch)
{
  assert(!covered.IsEmpty());
  constexpr int spare = 3;
  for (std::size_t axis = 0; axis < 2; ++axis)
  {
    origin[axis] = (std::floor(covered.lower[axis] / pitch) - spare + RayPhase[axis]) * pitch;
    const double width = covered.upper[axis] - covered.lower[axis];
    const double farthest = std::max(std::abs(covered.lower[axis]), std::abs(covered.upper[axis]));
    if (!(farthest / pitch < MostRays))
    {
      throw Error(Text("the contours would span ",
                       width,
                       " mm and reach ",
                       farthest,
                       " mm from the scan's corner, which is too far at a pitch of ",
                       pitch,
                       " mm; check the units of the file and of the distances"));
    }
    size[axis] = Ceiling(width / pitch) + 2 * spare + 1;
  }
}

PlaneRegion
TraceNodes(const VoxelRays & nodes, const PlaneLattice & lattice, const FindShare & findShare)
{
  // The boundary crosses a row at each end of a run. Crossing 2 n is the beginning of run n, and 2 n + 1 is its end.
  // With the inside on its left, the boundary runs down through a beginning and up through an end.
  std::vector<int>         columns;
  std::vector<int>         rows;
  std::vector<std::size_t> rowStarts{ 0 };
  for (int row = 0; row < nodes.GetRows(); ++row)
  {
    for (const VoxelRun & run : nodes(row, 0))
    {
      columns.insert(columns.end(), { run.begin, run.end });
    }
    rows.resize(columns.size(), row);
    rowStarts.push_back(columns.size());
  }

  // Between two rows, the boundary joins the crossings of both in pairs, from left to right.
  std::vector<std::size_t> next(columns.size());
  for (int row = 0; row + 1 < nodes.GetRows(); ++row)
  {
    std::size_t       lower = rowStarts[row];
    std::size_t       upper = rowStarts[row + 1];
    const std::size_t lowerEnd = upper;
    const std::size_t upperEnd = rowStarts[row + 2];
    const auto        takeLeftmost = [&] {
      const bool fromLower = upper == upperEnd || (lower < lowerEnd && columns[lower] <= columns[upper]);
      return fromLower ? lower++ : upper++;
    };
    while (lower < lowerEnd || upper < upperEnd)
    {
      const std::size_t left = takeLeftmost();
      const std::size_t right = takeLeftmost();
      const bool        entersAtLeft = (left < lowerEnd) == (left % 2 != 0);
      next[entersAtLeft ? left : right] = entersAtLeft ? right : left;
    }
  }

  PlaneRegion       region;
  std::vector<bool> visited(columns.size());
  for (std::size_t start = 0; start < columns.size(); ++start)
  {
    if (visited[start])
    {
      continue;
    }
    Contour2D & contour = region.emplace_back();
    const auto  addPoint = [&](const PlaneNode & node, int axis, bool leaving) {
      PlanePoint place{ static_cast<double>(node[0]), static_cast<double>(node[1]) };
      place[axis] += findShare(node, axis, leaving);
      contour.push_back(lattice.ToPlane(place));
    };
    for (std::size_t crossing = start; !visited[crossing]; crossing = next[crossing])
    {
      visited[crossing] = true;
      const bool isEnd = crossing % 2 != 0;
      addPoint({ columns[crossing] - 1, rows[crossing] }, 0, isEnd);

      // On its way to the next crossing, the boundary cuts the columns between the two.
      const int rowBelow = isEnd ? rows[crossing] : rows[crossing] - 1;
      const int goal = columns[next[crossing]];
      for (int column = columns[crossing]; column < goal; ++column)
      {
        addPoint({ column, rowBelow }, 1, false);
      }
      for (int column = columns[crossing] - 1; column >= goal; --column)
      {
        addPoint({ column, rowBelow }, 1, true);
      }
    }
  }
  return region;
}

PlaneDexels::PlaneDexels(const PlaneLattice & lattice)
  : m_Lattice(lattice)
{
  m_Rays[0].resize(lattice.size[1]);
  m_Rays[1].resize(lattice.size[0]);
}

void
PlaneDexels::AddInside(const std::vector<Edge> & edges, FillRule rule)
{
  for (int axis = 0; axis < 2; ++axis)
  {
    ScanConvert(edges, m_Lattice, axis, rule, [&](int ray, const std::vector<RealRun> & runs) {
      for (const RealRun & run : runs)
      {
        AddRun(m_Rays[axis][ray], run);
      }
    });
  }
}

void
PlaneDexels::AddOutside(const std::vector<Edge> & edges)
{
  for (int axis = 0; axis < 2; ++axis)
  {
    ScanConvert(edges, m_Lattice, axis, FillRule::EvenOdd, [&](int ray, const std::vector<RealRun> & runs) {
      AddGaps(m_Rays[axis][ray], runs);
    });
  }
}

void
PlaneDexels::AddSweep(const PlaneRegion & region, const Radii & radii)
{
  Contour2D points;
  for (int axis = 0; axis < 2; ++axis)
  {
    Sweep sweep(radii, axis, m_Lattice.pitch, m_Rays[axis]);
    for (const Contour2D & contour : region)
    {
      points.clear();
      for (const PlanePoint & point : contour)
      {
        const PlanePoint place = m_Lattice.ToLattice(point);
        points.push_back({ place[axis], place[1 - axis] });
      }
      sweep.Follow(points);
    }
  }
}

void
PlaneDexels::Add(const PlaneDexels & other)
{
  for (int axis = 0; axis < 2; ++axis)
  {
    assert(m_Rays[axis].size() == other.m_Rays[axis].size());
    for (std::size_t ray = 0; ray < m_Rays[axis].size(); ++ray)
    {
      for (const RealRun & run : other.m_Rays[axis][ray])
      {
        AddRun(m_Rays[axis][ray], run);
      }
    }
  }
}

bool
PlaneDexels::operator==(const PlaneDexels & other) const
{
  const auto sameRun = [](const RealRun & a, const RealRun & b) { return a.begin == b.begin && a.end == b.end; };
  const auto sameRay = [&](const std::vector<RealRun> & a, const std::vector<RealRun> & b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), sameRun);
  };
  return std::equal(m_Rays[0].begin(), m_Rays[0].end(), other.m_Rays[0].begin(), sameRay) &&
         std::equal(m_Rays[1].begin(), m_Rays[1].end(), other.m_Rays[1].begin(), sameRay);
}

void
PlaneDexels::Invert()
{
  std::vector<RealRun> runs;
  for (auto & rays : m_Rays)
  {
    for (std::vector<RealRun> & ray : rays)
    {
      runs = ray;
      ray.clear();
      AddGaps(ray, runs);
    }
  }
}

VoxelRays
PlaneDexels::GetNodes() const
{
  VoxelRays nodes(m_Lattice.size[1], 1);
  nodes.SetSlice(0, [&](int row, std::vector<VoxelRun> & runs) {
    for (const RealRun & run : m_Rays[0][row])
    {
      assert(run.begin > 0 && run.end < m_Lattice.size[0] - 1 && row > 0 && row < m_Lattice.size[1] - 1);
      const VoxelRun held{ Ceiling(run.begin), Floor(run.end) + 1 };
      if (!runs.empty() && runs.back().end >= held.begin)
      {
        runs.back().end = held.end;
      }
      else if (held.begin < held.end)
      {
        runs.push_back(held);
      }
    }
  });
  return nodes;
}

PlaneRegion
PlaneDexels::Trace() const
{
  return TraceNodes(GetNodes(), m_Lattice, [&](const PlaneNode & node, int axis, bool leaving) {
    const std::vector<RealRun> & ray = m_Rays[axis][node[1 - axis]];
    const int                    inside = leaving ? node[axis] : node[axis] + 1;
    const auto                   run = std::lower_bound(
      ray.begin(), ray.end(), inside - Hairline, [](const RealRun & held, double place) { return held.end < place; });
    if (run == ray.end() || run->begin > inside + Hairline)
    {
      // A column can disagree with a row about a node on a boundary that it grazes.
      return leaving ? 0.0 : 1.0;
    }
    return std::clamp((leaving ? run->end : run->begin) - node[axis], 0.0, 1.0);
  });
}

PlaneRegion
PlaneDexels::TraceCurves(double tolerance) const
{
  PlaneRegion region;
  for (const Contour2D & contour : Trace())
  {
    AddSimplified(contour, tolerance, region);
  }
  return region;
}

PlaneRegion
PlaneDexels::TracePolygons(double tolerance) const
{
  PlaneRegion region;
  for (const Contour2D & contour : Trace())
  {
    AddSimplified(RestoreCorners(contour, m_Lattice.pitch), tolerance, region);
  }
  return region;
}

PlaneRegion
Untangle(const PlaneRegion & region)
{
  PlaneRegion plain;
  for (Contour2D contour : region)
  {
    contour.erase(std::unique(contour.begin(), contour.end()), contour.end());
    if (contour.size() > 1 && contour.front() == contour.back())
    {
      contour.pop_back();
    }
    if (contour.size() > 3 || SignedArea(contour) != 0)
    {
      plain.push_back(std::move(contour));
    }
  }
  if (!HasTouchingEdges(plain))
  {
    OrientByNesting(plain);
    return plain;
  }
  Rectangle bounds;
  bounds.Add(plain);
  PlaneDexels dexels(PlaneLattice(bounds, FinestPitch));
  dexels.AddInside(ListEdges(plain));
  return dexels.TracePolygons();
}

PlanarContours
Untangle(const PlanarContours & contours, const Task & task)
{
  assert(!contours.heights.empty() && contours.regions.size() == contours.heights.size());
  PlanarContours plain{ contours.grid, contours.heights, std::vector<PlaneRegion>(contours.heights.size()) };
  task.For(plain.regions.size(), [&](std::size_t plane) { plain.regions[plane] = Untangle(contours.regions[plane]); });
  return plain;
}

} // namespace dexel::detail::planar
