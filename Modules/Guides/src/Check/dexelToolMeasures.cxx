// Probes a tool's walls with lines along its axis, and finds distances to its path by alternating projections.
#include "Check/dexelToolMeasures.h"

namespace dexel::detail
{
namespace
{
using Runs = std::vector<RealRun>;

/** Millimetres between lines. */
constexpr double LineGap = 0.2;

Runs
Combined(const Runs & a, const Runs & b, Boolean operation)
{
  Runs result;
  Combine<double>(a, b, operation, result);
  return result;
}

double
Longest(const Runs & runs)
{
  double longest = 0;
  for (const RealRun & run : runs)
  {
    longest = std::max(longest, run.end - run.begin);
  }
  return longest;
}

class WallProbe
{
public:
  WallProbe(const Tool & tool, const std::vector<Tool> & tools, const IndexedMesh & guide, double skin)
    : m_Tool(tool)
    , m_Guide(guide)
    , m_Skin(skin)
  {
    for (const Tool & other : tools)
    {
      if (&other != &tool && !tool.channel.round && !other.channel.round)
      {
        m_Junctions.push_back(other.channel.Between(-Endless, other.GetReach(), other.GetMargin() + 1));
      }
    }
  }

  /** The depths at which there is material all round, this far into the wall. */
  Runs
  FindWhole(double into)
  {
    Runs bore = FindCommon(into);
    if (m_Tool.ledge == 0)
    {
      return bore;
    }
    const Runs seat =
      Combined(FindCommon(m_Tool.ledge + into), { { -Endless, m_Tool.shoulder + m_Skin } }, Boolean::Intersection);
    return Combined(bore, seat, Boolean::Union);
  }

  /** The least is taken next to the bore, where the tool's collar lands; the most is over the whole wall. */
  [[nodiscard]] std::optional<std::array<double, 2>>
  FindStop() const
  {
    std::array<double, 2> heights{ Bounds::Far, -Bounds::Far };
    constexpr int         rings = 4;
    for (int ring = 0; ring < rings; ++ring)
    {
      const double inset = std::min(2 * m_Skin, m_Tool.wall / 2);
      for (const Vector & start : ListLines(m_Tool.ledge + inset + (m_Tool.wall - 2 * inset) * ring / (rings - 1)))
      {
        if (const auto hit = m_Guide.FindHit(start, m_Tool.channel.axes[0], -Endless, 0))
        {
          heights = { ring == 0 ? std::min(heights[0], -hit->at) : heights[0], std::max(heights[1], -hit->at) };
        }
      }
    }
    return heights[0] <= heights[1] ? std::optional(heights) : std::nullopt;
  }

  [[nodiscard]] const Vector &
  GetWeakest() const
  {
    return m_Weakest;
  }

private:
  /** Slots that meet are open to each other by design, and share the lower stop, so no line is put there. */
  [[nodiscard]] std::vector<Vector>
  ListLines(double margin) const
  {
    std::vector<Vector> starts = m_Tool.channel.Outline(margin, LineGap);
    const auto          isOpen = [&](const Vector & start) {
      return std::any_of(m_Junctions.begin(), m_Junctions.end(), [&](const Convex & junction) {
        return junction.Holds(start) || junction.Holds(start - m_Tool.height / 2 * m_Tool.channel.axes[0]) ||
               junction.Holds(start - m_Tool.height * m_Tool.channel.axes[0]);
      });
    };
    const auto last = std::remove_if(starts.begin(), starts.end(), isOpen);
    starts.erase(last, starts.end());
    return starts;
  }

  Runs
  FindCommon(double margin)
  {
    const Vector &      way = m_Tool.channel.axes[0];
    const Runs          planned{ { -m_Tool.height, 0 } };
    std::optional<Runs> common;
    for (const Vector & start : ListLines(margin))
    {
      Runs   inside;
      double entered = Bounds::Far;
      for (const Hit & hit : m_Guide.FindHits(start, way, -Endless, Endless))
      {
        if (Dot(hit.normal, way) < 0)
        {
          entered = std::min(entered, hit.at);
        }
        else if (entered < Bounds::Far)
        {
          Append(inside, { std::exchange(entered, Bounds::Far), hit.at });
        }
      }
      if (const double length = Longest(Combined(inside, planned, Boolean::Intersection)); length < m_Shortest)
      {
        m_Shortest = length;
        m_Weakest = start - m_Tool.height / 2 * way;
      }
      common = common ? Combined(*common, inside, Boolean::Intersection) : inside;
    }
    // What lies wholly past the entry is the far side of the guide.
    Runs runs = common.value_or(Runs{});
    runs.erase(std::find_if(runs.begin(), runs.end(), [](const RealRun & run) { return run.begin > 0; }), runs.end());
    return runs;
  }

  const Tool &        m_Tool;
  const IndexedMesh & m_Guide;
  double              m_Skin;
  std::vector<Convex> m_Junctions;
  double              m_Shortest = Bounds::Far;
  Vector              m_Weakest = m_Tool.channel.entry;
};

/** Both sets are convex, so the steps converge on the nearest pair. */
template <typename TNearest>
Approach
Alternate(const Convex & shape, Vector at, const TNearest & nearestOfOther)
{
  constexpr int mostSteps = 20000;
  for (int step = 0; step < mostSteps; ++step)
  {
    const Vector before = std::exchange(at, nearestOfOther(shape.FindNearest(at)));
    if (Norm(at - before) < 1e-5)
    {
      break;
    }
  }
  return { Norm(at - shape.FindNearest(at)), at };
}
} // namespace

ToolWalls
MeasureTool(const Tool & tool, const std::vector<Tool> & tools, const IndexedMesh & guide, const GuidePlan & plan)
{
  // Lines keep this far from faces that they run along.
  const double skin = plan.spacing / 2;
  WallProbe    probe(tool, tools, guide, skin);
  const Runs   guided = probe.FindWhole(skin);
  const Runs   backed = probe.FindWhole(std::max(MinWallOf(plan) - plan.spacing, skin));
  return {
    Longest(guided), Longest(Combined(guided, backed, Boolean::Intersection)), probe.GetWeakest(), probe.FindStop()
  };
}

Approach
FindApproach(const Convex & a, const Convex & b)
{
  const Vector middle = 0.5 * (b.GetBounds().lower + b.GetBounds().upper);
  return Alternate(a, middle, [&](const Vector & point) { return b.FindNearest(point); });
}

Approach
FindApproach(const Convex & shape, const IndexedMesh & mesh)
{
  Approach nearest;
  // A first guess from a few vertices lets the search skip most boxes.
  const std::vector<Triangle> & triangles = mesh.mesh.triangles;
  for (std::size_t i = 0; i < triangles.size(); i += 1 + triangles.size() / 256)
  {
    const Vector & vertex = mesh.mesh.vertices[triangles[i][0]];
    const double   distance = Norm(vertex - shape.FindNearest(vertex));
    nearest = distance < nearest.distance ? Approach{ distance, vertex } : nearest;
  }
  const auto mayBeNearer = [&](const Bounds & box) {
    const Vector middle = 0.5 * (box.lower + box.upper);
    return nearest.distance > 0 &&
           Norm(middle - shape.FindNearest(middle)) - Norm(box.upper - middle) < nearest.distance;
  };
  mesh.Search(mayBeNearer, [&](const Facet & corners) {
    if (mayBeNearer(BoundsAround(corners)))
    {
      const Approach found =
        Alternate(shape, CentreOf(corners), [&](const Vector & point) { return NearestOnTriangle(point, corners); });
      nearest = found.distance < nearest.distance ? found : nearest;
    }
  });
  return nearest;
}

} // namespace dexel::detail
