// Checks of a guide that share only vector arithmetic with the library. They meet its mesh with lines and sample it.
#ifndef dexelGuideChecks_h
#define dexelGuideChecks_h

#include "Mesh/dexelVectors.h"
#include "dexelGuide.h"
#include "dexelMeshOracle.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

namespace dexel::test
{
using namespace dexel::detail;

/** Two unit vectors square to a direction and to each other. */
inline std::array<Vector, 2>
Across(const Vector & direction)
{
  const Vector first = Normalized(Cross(direction, { 0.3, 0.5, 0.1 }));
  return { first, Normalized(Cross(direction, first)) };
}

/** Meets a mesh with lines of one direction. */
class LineProbe
{
public:
  LineProbe(const Mesh & mesh, const Vector & direction)
    : m_Mesh(mesh)
    , m_Direction(Normalized(direction))
    , m_Across(Across(direction))
  {
    for (const Triangle & triangle : mesh.triangles)
    {
      Bounds bounds;
      for (const std::uint32_t vertex : triangle)
      {
        bounds.Add(CellOf(mesh.vertices[vertex]));
      }
      for (auto u = static_cast<int>(bounds.lower[0]); u <= bounds.upper[0]; ++u)
      {
        for (auto v = static_cast<int>(bounds.lower[1]); v <= bounds.upper[1]; ++v)
        {
          m_Cells[{ u, v }].push_back(triangle);
        }
      }
    }
  }

  /** The millimetres from `point` to each crossing, in order. */
  [[nodiscard]] std::vector<double>
  Cross(const Vector & point) const
  {
    std::vector<double> hits;
    const Vector        cell = CellOf(point);
    const auto          found = m_Cells.find({ static_cast<int>(cell[0]), static_cast<int>(cell[1]) });
    for (std::size_t i = 0; found != m_Cells.end() && i < found->second.size(); ++i)
    {
      const auto   corner = [&](int c) { return m_Mesh.vertices[found->second[i][c]] - point; };
      const auto   turn = [&](int a, int b) { return Dot(detail::Cross(corner(a), corner(b)), m_Direction); };
      const Vector w{ turn(1, 2), turn(2, 0), turn(0, 1) };
      if ((w[0] > 0 && w[1] > 0 && w[2] > 0) || (w[0] < 0 && w[1] < 0 && w[2] < 0))
      {
        hits.push_back(Dot(w[0] * corner(0) + w[1] * corner(1) + w[2] * corner(2), m_Direction) / (w[0] + w[1] + w[2]));
      }
    }
    std::sort(hits.begin(), hits.end());
    return hits;
  }

private:
  [[nodiscard]] Vector
  CellOf(const Vector & point) const
  {
    return { std::floor(2 * Dot(point, m_Across[0])), std::floor(2 * Dot(point, m_Across[1])), 0 };
  }

  const Mesh &                                         m_Mesh;
  Vector                                               m_Direction;
  std::array<Vector, 2>                                m_Across;
  std::map<std::pair<int, int>, std::vector<Triangle>> m_Cells;
};

/** How true a guide's seat, bores and stops must be, in millimetres. */
constexpr double GuideTolerance = 0.02;

/** A sleeve or slot as the manual defines it. */
struct PlannedTool
{
  Vector                entry;
  Vector                direction;
  std::array<Vector, 2> across;
  std::array<double, 2> half;
  bool                  round;
  double                ledge, wall, height;

  /** A point at the entry's depth, `margin` outside the bore or slot, for i from 0 to 200. */
  [[nodiscard]] Vector
  Around(int i, double margin) const
  {
    const double side = i / 25 % 2 == 0 ? 1 : -1;
    const double share = (i % 25 - 12) / 12.0;
    const auto   onRectangle = i / 50 % 2 == 0 ? std::pair(side, share) : std::pair(share, side);
    const auto [u, v] = round ? std::pair(std::cos(i), std::sin(i)) : onRectangle;
    return entry + u * (half[0] + margin) * across[0] + v * (half[1] + margin) * across[1];
  }

  /** How far a point lies outside the bore or slot, sideways. */
  [[nodiscard]] double
  Outside(const Vector & point) const
  {
    const double u = std::abs(Dot(point - entry, across[0]));
    const double v = std::abs(Dot(point - entry, across[1]));
    return round ? std::hypot(u, v) - half[0] : std::max(u - half[0], v - half[1]);
  }
};

inline std::vector<PlannedTool>
ToolsOf(const GuidePlan & plan)
{
  std::vector<PlannedTool> tools;
  for (const Sleeve & s : plan.sleeves)
  {
    const double radius = (s.bore + plan.fit) / 2;
    tools.push_back({ s.entry,
                      Normalized(s.direction),
                      Across(s.direction),
                      { radius, radius },
                      true,
                      s.seat ? (s.seat->bore - s.bore) / 2 : 0,
                      s.wall,
                      s.height });
  }
  for (const Slot & s : plan.slots)
  {
    const Vector along = Normalized(Cross(s.direction, s.normal));
    tools.push_back({ s.entry,
                      Normalized(Cross(s.normal, along)),
                      { Normalized(s.normal), along },
                      { (s.width + plan.fit) / 2, s.length / 2 },
                      false,
                      0,
                      s.wall,
                      s.height });
  }
  return tools;
}

/** Lines just inside each bore and slot pass through the guide to the entry, and lines just outside meet it. Nothing
 * stands over a stop, and next to the bore it lies at its height. Where a wall may be `breached`, lines may miss it. */
inline void
ExpectToolsOpenAndTrue(const Mesh & guide, const GuidePlan & plan, bool breached = false)
{
  for (const PlannedTool & tool : ToolsOf(plan))
  {
    const LineProbe probe(guide, tool.direction);
    const auto      first = [&](const Vector & point) {
      const std::vector<double> hits = probe.Cross(point);
      return hits.empty() ? 1e9 : hits[0];
    };
    std::string blocked;
    int         loose = 0;
    double      highest = 0;
    double      lowest = 1e9;
    for (int i = 0; i < 200; ++i)
    {
      // The whole width is held to the tolerance, and at a slot's corner each face is.
      const bool   isCorner = !tool.round && (i % 25 == 0 || i % 25 == 24);
      const double slack = isCorner ? GuideTolerance : GuideTolerance / 2;
      for (const Vector & start : { tool.Around(i, -slack), tool.Around(i, -tool.half[0] * (i + 10) / 210) })
      {
        blocked += first(start) < 1 ? testing::PrintToString(start + first(start) * tool.direction) : "";
      }
      loose += first(tool.Around(i, slack)) > 1;
      highest = std::max(highest, -first(tool.Around(i, tool.ledge + tool.wall * (i + 1) / 200)));
      lowest = std::min(lowest, -first(tool.Around(i, tool.ledge + 0.15)));
    }
    EXPECT_EQ(blocked, "");
    EXPECT_NEAR(highest, tool.height, GuideTolerance);
    if (!breached)
    {
      EXPECT_EQ(loose, 0);
      EXPECT_NEAR(lowest, tool.height, GuideTolerance);
    }
  }
}

/** Calls visit(point, normal, area) for about `count` points, spread evenly over a mesh. */
template <typename TVisit>
void
ForSamples(const Mesh & mesh, int count, const TVisit & visit)
{
  const auto facing = [&](const Triangle & t) {
    return Cross(mesh.vertices[t[1]] - mesh.vertices[t[0]], mesh.vertices[t[2]] - mesh.vertices[t[0]]);
  };
  double each = 0;
  for (const Triangle & triangle : mesh.triangles)
  {
    each += Norm(facing(triangle)) / 2 / count;
  }
  std::mt19937 random(1);
  const auto   share = [&] { return (static_cast<double>(random() % 1000) + 0.5) / 1000; };
  double       due = 0;
  for (const Triangle & t : mesh.triangles)
  {
    for (due += Norm(facing(t)) / 2; due > each; due -= each)
    {
      const double out = std::sqrt(share());
      const double side = share();
      visit((1 - out) * mesh.vertices[t[0]] + out * (1 - side) * mesh.vertices[t[1]] + out * side * mesh.vertices[t[2]],
            Normalized(facing(t)),
            each);
    }
  }
}

/** Tells the inside of a closed mesh by counting crossings. */
class Inside
{
public:
  explicit Inside(const Mesh & mesh)
    : m_Probe(mesh, { 0.31, 0.17, 0.93 })
  {}

  bool
  operator()(const Vector & point) const
  {
    const std::vector<double> hits = m_Probe.Cross(point);
    return (std::lower_bound(hits.begin(), hits.end(), 0.0) - hits.begin()) % 2 == 1;
  }

private:
  LineProbe m_Probe;
};

/** Contouring leaves a few specks of a cell's size, so this many square millimetres of thin surface need no finding. */
constexpr double ThinSpecks = 0.5;

/** The points of the surface under which the guide is thinner than `least`, and the area that they stand for. */
inline std::pair<std::vector<Vector>, double>
FindThinPoints(const Mesh & guide, double least, int count)
{
  const Inside        inside(guide);
  const MeshDistance  distance(guide);
  std::vector<Vector> thin;
  double              area = 0;
  ForSamples(guide, count, [&](const Vector & point, const Vector & normal, double each) {
    // Under a square edge, a point may lie a hair outside the other face.
    const auto isAir = [&](double depth) {
      return !inside(point - depth * normal) && distance(point - depth * normal) > GuideTolerance;
    };
    if (isAir(least / 3) || isAir(2 * least / 3) || isAir(least))
    {
      thin.push_back(point);
      area += each;
    }
  });
  return { thin, area };
}

/** Returns the edges that only one triangle has, each as a triangle with no area. */
inline Mesh
FindOpenEdges(const Mesh & mesh)
{
  std::vector<std::pair<Vector, Vector>> edges;
  for (std::size_t i = 0; i < 3 * mesh.triangles.size(); ++i)
  {
    const Triangle & t = mesh.triangles[i / 3];
    edges.emplace_back(std::minmax(mesh.vertices[t[i % 3]], mesh.vertices[t[(i + 1) % 3]]));
  }
  std::sort(edges.begin(), edges.end());
  Mesh open;
  for (std::size_t i = 0; i < edges.size(); ++i)
  {
    if ((i == 0 || edges[i - 1] != edges[i]) && (i + 1 == edges.size() || edges[i + 1] != edges[i]))
    {
      const auto first = static_cast<std::uint32_t>(open.vertices.size());
      open.vertices.insert(open.vertices.end(), { edges[i].first, edges[i].second });
      open.triangles.push_back({ first, first + 1, first + 1 });
    }
  }
  return open;
}

/** Returns the number of connected pieces, by union-find over the vertices. */
inline std::size_t
CountPieces(const Mesh & mesh)
{
  std::vector<std::uint32_t> parent(mesh.vertices.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::uint32_t at) {
    while (parent[at] != at)
    {
      at = parent[at] = parent[parent[at]];
    }
    return at;
  };
  std::size_t pieces = parent.size();
  for (std::size_t i = 0; i < 2 * mesh.triangles.size(); ++i)
  {
    const std::uint32_t a = root(mesh.triangles[i / 2][2]);
    const std::uint32_t b = root(mesh.triangles[i / 2][i % 2]);
    pieces -= a != b;
    parent[a] = b;
  }
  return pieces;
}

struct Fit
{
  double smallestClearance = 1e9;
  double seatingArea = 0;
};

/** The guide keeps its clearance, at `count` points, also while it is drawn back. */
inline Fit
ExpectClear(const Mesh & guide, const Mesh & anatomy, const MeshDistance & distance, const GuidePlan & plan, int count)
{
  const Vector    down = Normalized(plan.insertion);
  const LineProbe bone(anatomy, down);
  Fit             fit;
  double          whileDrawnBack = 1e9;
  int             collisions = 0;
  ForSamples(guide, count, [&](const Vector & point, const Vector &, double area) {
    const auto hits = bone.Cross(point);
    collisions += !hits.empty() && hits[0] < 0;
    const double gap = distance.Swept(point, {}, plan.clearance + 0.1);
    fit.smallestClearance = std::min(fit.smallestClearance, gap);
    fit.seatingArea += gap < plan.clearance + 0.03 ? area : 0;
    whileDrawnBack = std::min(whileDrawnBack, distance.Swept(point, 500 * down, plan.clearance));
  });
  EXPECT_EQ(collisions, 0);
  EXPECT_GT(fit.smallestClearance, plan.clearance - GuideTolerance);
  EXPECT_GT(whileDrawnBack, plan.clearance - GuideTolerance);
  return fit;
}

/** One watertight piece that keeps its clearance, can be drawn back, and leads its tools. */
inline Fit
ExpectSoundGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, int count = 4000)
{
  EXPECT_EQ(FindFault(guide), "");
  EXPECT_EQ(CountPieces(guide), 1U);
  ExpectToolsOpenAndTrue(guide, plan);
  return ExpectClear(guide, anatomy, MeshDistance(anatomy), plan, count);
}

/** Whether a ball lies in the plan's box or sphere, and clear of its tools. */
inline bool
IsOverSeat(const Vector & at, double radius, const GuidePlan & plan)
{
  const auto tools = ToolsOf(plan);
  const auto meets = [&](const PlannedTool & tool) {
    const bool isHigh = Dot(at - tool.entry, tool.direction) < radius - tool.height;
    return tool.Outside(at) < 2 * radius + (isHigh ? tool.ledge + tool.wall : 0);
  };
  if (std::any_of(tools.begin(), tools.end(), meets))
  {
    return false;
  }
  if (const auto * sphere = std::get_if<SphereFootprint>(&plan.footprint))
  {
    return Norm(at - sphere->center) < sphere->radius - radius;
  }
  const auto & box = std::get<BoxFootprint>(plan.footprint);
  const auto   within = [&](int axis) {
    return std::abs(Dot(at - box.center, Normalized(box.axes[axis]))) < box.size[axis] / 2 - radius;
  };
  return within(0) && within(1) && within(2);
}

/** Lowers balls of the minimum wall's diameter along the insertion until they are at the clearance from the bone. The
 * guide's surface must be at the side of each that faces the bone. Returns the distances to it. A ball that passes near
 * `cracks` does not count, as the guide spans those. */
inline std::vector<double>
MeasureFromSeat(const Mesh &         guide,
                const MeshDistance & toBone,
                const GuidePlan &    plan,
                int                  count,
                const MeshDistance * cracks = nullptr)
{
  const auto *        box = std::get_if<BoxFootprint>(&plan.footprint);
  const Vector        centre = box != nullptr ? box->center : std::get<SphereFootprint>(plan.footprint).center;
  const double        width = box != nullptr ? Norm(box->size) : 2 * std::get<SphereFootprint>(plan.footprint).radius;
  const double        radius = plan.minWall.value_or(1) / 2;
  const Vector        down = Normalized(plan.insertion);
  const auto          across = Across(down);
  const MeshDistance  toGuide(guide);
  std::vector<double> errors;
  for (int i = 0; i < count; ++i)
  {
    const auto spread = [&](double step) { return (std::fmod(i * step, 1.0) - 0.5) * width; };
    Vector     at = centre + spread(0.7548777) * across[0] + spread(0.5698403) * across[1] - 400 * down;
    double     gap = toBone(at) - plan.clearance - radius;
    for (int step = 0; step < 60 && gap > 1e-4 && gap < 1000; ++step)
    {
      at = at + gap * down;
      gap = toBone(at) - plan.clearance - radius;
    }
    if (gap <= 1e-4 && IsOverSeat(at, radius + 0.3, plan) &&
        (cracks == nullptr || cracks->Swept(at, 500 * down, 3) >= 3))
    {
      const auto slope = [&](const Vector & step) { return toBone(at + 1e-6 * step) - toBone(at - 1e-6 * step); };
      errors.push_back(
        toGuide(at - radius * Normalized({ slope({ 1, 0, 0 }), slope({ 0, 1, 0 }), slope({ 0, 0, 1 }) })));
    }
  }
  return errors;
}

/** All that is asked of a guide on real bone, at the default spacing. */
inline Fit
ExpectGuideSeats(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan)
{
  const Fit                 fit = ExpectSoundGuide(guide, anatomy, plan, 20000);
  const std::vector<double> errors = MeasureFromSeat(guide, MeshDistance(anatomy), plan, 4000);
  const double              worst =
    std::accumulate(errors.begin(), errors.end(), 0.0, [](double a, double b) { return std::max(a, b); });
  EXPECT_GT(errors.size(), 200U);
  EXPECT_LT(worst, GuideTolerance);
  std::cout << "smallest clearance " << fit.smallestClearance << "; seat off by " << worst << " at most, over "
            << errors.size() << " points\n";
  return fit;
}

/** Returns the codes of some findings as one text, in the order of the alphabet and each once. */
inline std::string
CodesOf(const std::vector<GuideFinding> & findings)
{
  std::set<std::string> codes;
  for (const GuideFinding & finding : findings)
  {
    codes.insert(finding.code);
  }
  std::string text;
  for (const std::string & code : codes)
  {
    text += (text.empty() ? "" : " ") + code;
  }
  return text;
}

inline std::string
CodesOf(const GuideReport & report)
{
  return CodesOf(report.findings);
}

inline bool
Says(const std::string & message, const std::string & words)
{
  return message.find(words) != std::string::npos;
}

} // namespace dexel::test

#endif
