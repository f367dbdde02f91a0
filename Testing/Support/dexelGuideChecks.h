#ifndef dexelGuideChecks_h
#define dexelGuideChecks_h

#include "Mesh/dexelVectors.h"
#include "dexelGuide.h"
#include "dexelMeshOracle.h"

#include <gtest/gtest.h>

#include <map>

// Checks of a guide that use no dexels.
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

constexpr double GuideTolerance = 0.03;

/** Lines just inside each bore and slot pass right through the guide, and lines just outside meet it. */
inline void
ExpectToolsOpenAndTrue(const Mesh & guide, const GuidePlan & plan)
{
  for (const Sleeve & sleeve : plan.sleeves)
  {
    const LineProbe probe(guide, sleeve.direction);
    const auto      across = Across(sleeve.direction);
    for (int i = 0; i < 200; ++i)
    {
      const Vector out = std::cos(i) * across[0] + std::sin(i) * across[1];
      const double inner = (sleeve.bore - GuideTolerance) / 2;
      EXPECT_TRUE(probe.Cross(sleeve.entry + inner * out).empty());
      EXPECT_TRUE(probe.Cross(sleeve.entry + inner * i / 200 * out).empty());
      EXPECT_FALSE(probe.Cross(sleeve.entry + (inner + GuideTolerance) * out).empty());
    }
  }
  for (const Slot & slot : plan.slots)
  {
    const LineProbe probe(guide, slot.direction);
    const auto      isOpen = [&](double across, double along) {
      const Vector offset =
        across / 2 * Normalized(slot.normal) + along / 2 * Normalized(Cross(slot.direction, slot.normal));
      return probe.Cross(slot.entry + offset).empty();
    };
    for (const double side : { -1, 1 })
    {
      for (int i = -50; i <= 50; ++i)
      {
        // At the corners each face is held to the tolerance; elsewhere the whole width and length are.
        const double along = i / 50.0 * (slot.length - 0.5);
        const double across = i / 50.0 * (slot.width - 0.5);
        EXPECT_TRUE(isOpen(side * (slot.width - GuideTolerance), along));
        EXPECT_FALSE(isOpen(side * (slot.width + GuideTolerance), along));
        EXPECT_TRUE(isOpen(across, side * (slot.length - GuideTolerance)));
        EXPECT_FALSE(isOpen(across, side * (slot.length + GuideTolerance)));
        EXPECT_TRUE(isOpen(side * (slot.width - 2 * GuideTolerance), i / 50.0 * (slot.length - 2 * GuideTolerance)));
      }
      for (const double end : { -1, 1 })
      {
        EXPECT_FALSE(isOpen(side * (slot.width + 2 * GuideTolerance), end * (slot.length - 0.1)));
      }
    }
  }
}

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

/** One watertight piece that keeps its clearance, seats, can be drawn back, and leads its tools. Every `stride`th
 * triangle is measured, at a corner and at its centre. */
inline Fit
ExpectSoundGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, std::size_t stride)
{
  EXPECT_EQ(FindFault(guide), "");
  EXPECT_EQ(CountPieces(guide), 1U);
  ExpectToolsOpenAndTrue(guide, plan);

  const Vector       down = Normalized(plan.insertion);
  const MeshDistance distance(anatomy);
  const LineProbe    bone(anatomy, down);
  Fit                fit;
  double             whileDrawnBack = 1e9;
  int                collisions = 0;
  for (std::size_t i = 0; i < guide.triangles.size(); i += stride)
  {
    const auto   corner = [&](int c) { return guide.vertices[guide.triangles[i][c]]; };
    const Vector centre = (1.0 / 3) * (corner(0) + corner(1) + corner(2));
    const Vector normal = Cross(corner(1) - corner(0), corner(2) - corner(0));
    const auto   hits = bone.Cross(centre);
    collisions += !hits.empty() && hits[0] < 0;

    const double gap = distance(centre);
    fit.smallestClearance = std::min(fit.smallestClearance, gap);
    fit.seatingArea += gap < plan.clearance + GuideTolerance ? static_cast<double>(stride) * Norm(normal) / 2 : 0;
    if (gap < plan.clearance + 0.5)
    {
      fit.smallestClearance = std::min(fit.smallestClearance, distance(corner(0)));
      whileDrawnBack = std::min(whileDrawnBack, distance(centre - 0.02 * static_cast<double>(i % 199) * down));
    }
  }
  EXPECT_EQ(collisions, 0);
  EXPECT_GT(fit.smallestClearance, plan.clearance - GuideTolerance);
  EXPECT_GT(whileDrawnBack, plan.clearance - GuideTolerance);
  return fit;
}

/** Inside the plan's box and out of its tools' paths, with room for the bevels at their rims. */
inline bool
IsOverSeat(const Vector & at, const GuidePlan & plan)
{
  const auto & box = std::get<BoxFootprint>(plan.footprint);
  const auto   inBore = [&](const Sleeve & s) {
    return Norm(Cross(at - s.entry, Normalized(s.direction))) < s.bore / 2 + 0.3;
  };
  const auto inSlot = [&](const Slot & s) {
    return std::abs(Dot(at - s.entry, Normalized(s.normal))) < s.width / 2 + 0.3 &&
           std::abs(Dot(at - s.entry, Normalized(Cross(s.direction, s.normal)))) < s.length / 2 + 0.3;
  };
  const auto within = [&](int axis) { return std::abs(at[axis] - box.center[axis]) < box.size[axis] / 2 - 0.3; };
  return within(0) && within(1) && within(2) && std::none_of(plan.sleeves.begin(), plan.sleeves.end(), inBore) &&
         std::none_of(plan.slots.begin(), plan.slots.end(), inSlot);
}

/** Lowers points along the insertion until they are at the clearance from the bone. The guide's surface must be there.
 * Returns the distances to it. */
inline std::vector<double>
MeasureFromSeat(const Mesh & guide, const MeshDistance & toBone, const GuidePlan & plan)
{
  const auto &        box = std::get<BoxFootprint>(plan.footprint);
  const Vector        down = Normalized(plan.insertion);
  const MeshDistance  toGuide(guide);
  std::vector<double> errors;
  for (int i = 0; i < 3000; ++i)
  {
    const auto spread = [&](int axis, double step) { return (std::fmod(i * step, 1.0) - 0.5) * box.size[axis]; };
    Vector     at = box.center + Vector{ spread(0, 0.7548777), spread(1, 0.5698403), 0 } - 200 * down;
    double     gap = toBone(at) - plan.clearance;
    for (int step = 0; step < 100 && gap > 1e-4 && gap < 1000; ++step)
    {
      at = at + gap * down;
      gap = toBone(at) - plan.clearance;
    }
    if (gap <= 1e-4 && IsOverSeat(at, plan))
    {
      errors.push_back(toGuide(at));
    }
  }
  return errors;
}

/** How far from the clearance the guide's inner side lies, over the blocked-out bone, at the middle of each edge. To
 * save time, only one in 20 is measured where the surface is flat at both ends. */
inline std::vector<double>
MeasureToSeat(const Mesh & guide, const MeshDistance & toBone, const GuidePlan & plan)
{
  std::vector<Bounds> normals(guide.vertices.size());
  for (const Triangle & triangle : guide.triangles)
  {
    const Vector normal = Normalized(AreaVector(CornersOf(guide, triangle)));
    for (const std::uint32_t vertex : triangle)
    {
      normals[vertex].Add(normal);
    }
  }
  const auto isFlat = [&](std::uint32_t vertex) { return Norm(normals[vertex].upper - normals[vertex].lower) < 0.5; };

  const Vector        sweep = 100 * Normalized(plan.insertion);
  const double        outerSide = plan.clearance + plan.thickness - 0.3;
  std::vector<double> errors;
  for (std::size_t i = 0; i < 3 * guide.triangles.size(); ++i)
  {
    const std::uint32_t a = guide.triangles[i / 3][i % 3];
    const std::uint32_t b = guide.triangles[i / 3][(i + 1) % 3];
    const Vector        middle = 0.5 * (guide.vertices[a] + guide.vertices[b]);
    if (a > b || (i % 20 != 0 && isFlat(a) && isFlat(b)) || !IsOverSeat(middle, plan))
    {
      continue;
    }
    const double near = toBone.Swept(middle, {}, plan.clearance + GuideTolerance / 2);
    const double gap = near < plan.clearance + GuideTolerance / 2 ? near : toBone.Swept(middle, sweep, 1);
    if (gap < plan.clearance + GuideTolerance / 2 || (gap < 1 && toBone.Swept(middle, {}, outerSide) < outerSide))
    {
      errors.push_back(std::abs(gap - plan.clearance));
    }
  }
  return errors;
}

/** All that is asked of a guide on real bone, at a spacing of 0.1 mm. */
inline Fit
ExpectGuideSeats(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan)
{
  const Fit          fit = ExpectSoundGuide(guide, anatomy, plan, 11);
  const MeshDistance toBone(anatomy);
  std::cout << "smallest clearance " << fit.smallestClearance << '\n';
  for (const auto & errors : { MeasureFromSeat(guide, toBone, plan), MeasureToSeat(guide, toBone, plan) })
  {
    const double worst =
      std::accumulate(errors.begin(), errors.end(), 0.0, [](double a, double b) { return std::max(a, b); });
    EXPECT_GT(errors.size(), 500U);
    EXPECT_LT(worst, GuideTolerance);
    std::cout << "seat off by " << worst << " at most, over " << errors.size() << " points\n";
  }
  return fit;
}

} // namespace dexel::test

#endif
