// Probes a tool's walls with a ring of lines along its axis. The wall is whole at the depths where every line of the
// ring is inside the guide.
#include "Check/dexelToolMeasures.h"

namespace dexel::detail
{
namespace
{
using Runs = std::vector<RealRun>;

/** The millimetres between lines. */
constexpr double LineGap = 0.2;

/** Where two slots meet, this many millimetres round the other's wall are left out too, as the rounding takes them. */
constexpr double JunctionMargin = 1;

Runs
Combined(const Runs & a, const Runs & b, Boolean operation)
{
  Runs result;
  Combine<double>(a, b, operation, result);
  return result;
}

double
LengthOf(const RealRun & run)
{
  return run.end - run.begin;
}

/** Returns the longest run, or one of no length at depth 0 if there is none. */
RealRun
FindLongest(const Runs & runs)
{
  RealRun longest{};
  for (const RealRun & run : runs)
  {
    if (LengthOf(run) > LengthOf(longest))
    {
      longest = run;
    }
  }
  return longest;
}

class WallProbe
{
public:
  /** `skin` is how far lines keep from faces that they run along, in millimetres. */
  WallProbe(const Tool & tool, const std::vector<Tool> & tools, const IndexedMesh & guide, double skin)
    : m_Tool(tool)
    , m_Guide(guide)
    , m_Skin(skin)
  {
    for (const Tool & other : tools)
    {
      if (&other != &tool && !tool.IsDrill() && !other.IsDrill())
      {
        m_Junctions.push_back(other.channel.Between(-Endless, other.GetReach(), other.GetMargin() + JunctionMargin));
      }
    }
  }

  /** Returns the depths at which there is material all round, this far into the wall. A metal sleeve counts as wall. */
  Runs
  FindWhole(double intoWall)
  {
    Runs roundBore = FindCommon(intoWall);
    if (m_Tool.ledge == 0)
    {
      return roundBore;
    }
    const Runs aboveShoulder{ { -Endless, m_Tool.shoulder + m_Skin } };
    const Runs roundSeat = Combined(FindCommon(m_Tool.ledge + intoWall), aboveShoulder, Boolean::Intersection);
    return Combined(roundBore, roundSeat, Boolean::Union);
  }

  /** Returns the stop's lowest point next to the bore, where the instrument's collar lands, and its
   * highest anywhere. */
  [[nodiscard]] std::optional<std::array<double, 2>>
  FindStop() const
  {
    constexpr int rings = 4;
    const double  inset = std::min(2 * m_Skin, m_Tool.wall / 2);
    double        lowest = Bounds::Far;
    double        highest = -Bounds::Far;
    for (int ring = 0; ring < rings; ++ring)
    {
      for (const Vector & start : ListLines(m_Tool.ledge + inset + (m_Tool.wall - 2 * inset) * ring / (rings - 1)))
      {
        if (const auto hit = m_Guide.FindHit(start, m_Tool.channel.axes[0], -Endless, 0))
        {
          highest = std::max(highest, -hit->at);
          if (ring == 0)
          {
            lowest = std::min(lowest, -hit->at);
          }
        }
      }
    }
    return lowest <= highest ? std::optional(std::array{ lowest, highest }) : std::nullopt;
  }

  /** Returns a place on the line that has met the least wall so far. */
  [[nodiscard]] const Vector &
  GetWeakest() const
  {
    return m_Weakest;
  }

private:
  /** Returns where a ring's lines pass depth 0. Slots that meet are open to each other by design, and share the lower
   * stop, so no line is put there. */
  [[nodiscard]] std::vector<Vector>
  ListLines(double margin) const
  {
    const Vector toStop = -m_Tool.height * m_Tool.channel.axes[0];
    const auto   isInJunction = [&](const Vector & start) {
      return std::any_of(m_Junctions.begin(), m_Junctions.end(), [&](const Convex & junction) {
        return junction.Holds(start) || junction.Holds(start + 0.5 * toStop) || junction.Holds(start + toStop);
      });
    };
    std::vector<Vector> starts = m_Tool.channel.Outline(margin, LineGap);
    starts.erase(std::remove_if(starts.begin(), starts.end(), isInJunction), starts.end());
    return starts;
  }

  /** Returns the depths at which one line is inside the guide, going by which way the triangles face. */
  [[nodiscard]] Runs
  FindMaterial(const Vector & start) const
  {
    const Vector & way = m_Tool.channel.axes[0];
    Runs           inside;
    double         entered = Bounds::Far;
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
    return inside;
  }

  /** Returns the depths at which all the lines of a ring are inside the guide. */
  Runs
  FindCommon(double margin)
  {
    const Runs          planned{ { -m_Tool.height, 0 } };
    std::optional<Runs> common;
    for (const Vector & start : ListLines(margin))
    {
      const Runs material = FindMaterial(start);
      if (const double length = LengthOf(FindLongest(Combined(material, planned, Boolean::Intersection)));
          length < m_Shortest)
      {
        m_Shortest = length;
        m_Weakest = start - m_Tool.height / 2 * m_Tool.channel.axes[0];
      }
      common = Combined(common.value_or(material), material, Boolean::Intersection);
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
} // namespace

ToolWalls
MeasureTool(const Tool & tool, const std::vector<Tool> & tools, const IndexedMesh & guide, const GuidePlan & plan)
{
  const double skin = plan.spacing / 2;
  WallProbe    probe(tool, tools, guide, skin);
  const Runs   guided = probe.FindWhole(skin);
  const Runs   backed = probe.FindWhole(std::max(MinWallOf(plan) - plan.spacing, skin));
  return { FindLongest(guided),
           LengthOf(FindLongest(Combined(guided, backed, Boolean::Intersection))),
           probe.GetWeakest(),
           probe.FindStop() };
}

} // namespace dexel::detail
