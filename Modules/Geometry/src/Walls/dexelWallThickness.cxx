// Casts rays into the material from beside each corner of each triangle, and finds where they come out with a BVH.
#include "Walls/dexelWallThickness.h"

#include "Cast/dexelOrientation.h"
#include "Mesh/dexelBvh.h"
#include "Mesh/dexelTopology.h"

#include <map>

namespace dexel::detail
{
namespace
{

constexpr float NoWall = std::numeric_limits<float>::infinity();

/** A corner's rays start these shares of the way to the middle of its triangle, until one crosses a wall. The first is
 * just enough to keep off the next triangle. */
constexpr std::array<double, 3> CornerInsets{ 1e-3, 1.0 / 16, 1 };

/** A ray has crossed a wall if the cosine between it and the normal where it comes out is at least this. */
constexpr double LeastCosine = 0.5;

/** Where a ray comes out of the material. */
struct WallExit
{
  float length = NoWall;
  bool  isHeadOn = false;
};

/** Follows rays through a mesh whose triangles face outward. The mesh must outlive it, and threads may share it. */
class WallProbe
{
public:
  WallProbe(const Mesh & mesh, const Task & task)
    : m_Mesh(mesh)
    , m_Tree(mesh, 0, task)
  {}

  /** Follows the ray from a point of a triangle along a unit vector. */
  [[nodiscard]] WallExit
  Follow(std::size_t from, const Vector & start, const Vector & direction) const
  {
    const Vector inFrame = m_Tree.ToFrame(start);
    Vector       inverse{};
    for (int axis = 0; axis < 3; ++axis)
    {
      constexpr double tiny = 1e-30;
      inverse[axis] = 1 / (std::abs(direction[axis]) < tiny ? tiny : direction[axis]);
    }
    WallExit exit;
    for (std::uint32_t node = 0; node < m_Tree.CountNodes();)
    {
      if (!MeetsBox(m_Tree.nodes[node], inFrame, inverse, exit.length * m_Tree.scale))
      {
        node = m_Tree.nodes[node].after;
        continue;
      }
      for (std::uint32_t place = m_Tree.nodes[node].first; place < m_Tree.nodes[node + 1].first; ++place)
      {
        const std::uint32_t triangle = m_Tree.order[place];
        if (m_Mesh.labels.empty() || m_Mesh.labels[triangle] == m_Mesh.labels[from])
        {
          TryExit(CornersOf(m_Mesh, m_Mesh.triangles[triangle]), start, direction, exit);
        }
      }
      ++node;
    }
    return exit;
  }

private:
  /** Returns whether a ray meets a box within `limit`. All are in the tree's frame, where the mesh is of size 1. */
  static bool
  MeetsBox(const Bvh::Node & box, const Vector & start, const Vector & inverse, double limit)
  {
    // The boxes are floats, and may be rounded by less than this.
    constexpr double rounding = 1e-6;
    double           enters = 0;
    double           leaves = limit;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double lower = (box.lower[axis] - rounding - start[axis]) * inverse[axis];
      const double upper = (box.upper[axis] + rounding - start[axis]) * inverse[axis];
      enters = std::max(enters, std::min(lower, upper));
      leaves = std::min(leaves, std::max(lower, upper));
    }
    return enters <= leaves;
  }

  /** Replaces `exit` if the ray comes out through this triangle sooner. The test is Moller and Trumbore's. */
  void
  TryExit(const Facet & corners, const Vector & start, const Vector & direction, WallExit & exit) const
  {
    const Vector first = corners[1] - corners[0];
    const Vector second = corners[2] - corners[0];
    const Vector normal = Cross(first, second);
    const double facing = Dot(normal, direction);
    if (facing <= 0)
    {
      return;
    }
    const Vector offset = corners[0] - start;
    const double length = Dot(normal, offset) / facing;
    // A face that lies on the ray's own start, back to back with its triangle, is no wall.
    constexpr double shortestInFrame = 1e-7;
    if (length * m_Tree.scale < shortestInFrame || length >= exit.length)
    {
      return;
    }
    // The slack keeps a ray from slipping between two triangles.
    constexpr double slack = 1e-9;
    const Vector     across = Cross(offset, direction);
    const double     u = Dot(across, second) / facing;
    const double     v = -Dot(across, first) / facing;
    if (u >= -slack && v >= -slack && u + v <= 1 + slack)
    {
      exit = { static_cast<float>(length), facing >= LeastCosine * Norm(normal) };
    }
  }

  const Mesh & m_Mesh;
  const Bvh    m_Tree;
};

/** Returns, for each vertex, the first one that has the same coordinates and belongs to the same label. */
std::vector<std::uint32_t>
FindFirstEqualOfLabel(const Mesh & mesh, const Task & task)
{
  std::vector<std::uint32_t> first = FindFirstEqual(mesh, task);
  std::vector<Label>         labelOf(mesh.vertices.size());
  for (std::size_t i = 0; i < mesh.labels.size(); ++i)
  {
    for (const std::uint32_t vertex : mesh.triangles[i])
    {
      labelOf[vertex] = mesh.labels[i];
    }
  }
  std::map<std::pair<std::uint32_t, Label>, std::uint32_t> ofOtherLabels;
  for (std::uint32_t vertex = 0; vertex < first.size(); ++vertex)
  {
    if (labelOf[vertex] != labelOf[first[vertex]])
    {
      first[vertex] = ofOtherLabels.try_emplace({ first[vertex], labelOf[vertex] }, vertex).first->second;
    }
  }
  return first;
}

/** Returns the mesh with its vertices as they are, but with triangles that use only the first of equal vertices, and
 * that face outward. */
Mesh
JoinAndOrient(const Mesh & mesh, const std::vector<std::uint32_t> & firstEqual, const Task & task)
{
  Mesh joined{ mesh.vertices, {}, {} };
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    const Triangle & own = mesh.triangles[i];
    const Triangle   triangle{ firstEqual[own[0]], firstEqual[own[1]], firstEqual[own[2]] };
    if (triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[2] != triangle[0])
    {
      joined.triangles.push_back(triangle);
      if (!mesh.labels.empty())
      {
        joined.labels.push_back(mesh.labels[i]);
      }
    }
  }
  if (HasBoundary(joined, task))
  {
    OrientTriangles(joined);
    if (HasBoundary(joined, task))
    {
      task.Note("open-mesh", "the mesh has holes, so a ray may leave through one and find no wall");
    }
  }
  if (joined.triangles.empty())
  {
    return joined;
  }

  const Bounds bounds = BoundsOf(joined);
  const Vector centre = 0.5 * (bounds.lower + bounds.upper);
  double       volume = 0;
  for (const Triangle & triangle : joined.triangles)
  {
    volume += VolumeUnder(CornersOf(joined, triangle), centre);
  }
  if (volume < 0)
  {
    for (Triangle & triangle : joined.triangles)
    {
      std::swap(triangle[1], triangle[2]);
    }
  }
  return joined;
}

/** Returns what a triangle says of the wall at each of its corners. */
std::array<WallExit, 3>
MeasureCorners(const Mesh & mesh, std::size_t triangle, const WallProbe & probe)
{
  const Facet  corners = CornersOf(mesh, mesh.triangles[triangle]);
  const Vector area = AreaVector(corners);
  if (!(Norm(area) > 0))
  {
    return {};
  }
  const Vector            inward = (-1 / Norm(area)) * area;
  const Vector            middle = (1.0 / 3) * (corners[0] + corners[1] + corners[2]);
  std::array<WallExit, 3> exits;
  for (int corner = 0; corner < 3; ++corner)
  {
    for (const double inset : CornerInsets)
    {
      exits[corner] = probe.Follow(triangle, corners[corner] + inset * (middle - corners[corner]), inward);
      if (exits[corner].isHeadOn)
      {
        break;
      }
    }
  }
  return exits;
}

} // namespace

std::vector<float>
MeasureWalls(const Mesh & mesh, const Task & task)
{
  RequireValid(mesh);
  const std::vector<std::uint32_t> firstEqual = FindFirstEqualOfLabel(mesh, task.Aside());
  const Mesh                       joined = JoinAndOrient(mesh, firstEqual, task.Aside());
  std::vector<WallExit>            best(mesh.vertices.size());
  if (!joined.triangles.empty())
  {
    constexpr std::size_t                trianglesInRange = 256;
    const WallProbe                      probe(joined, task.Part(0, 0.1));
    std::vector<std::array<WallExit, 3>> exits(joined.triangles.size());
    task.Part(0.1, 1).ForRanges(exits.size(), trianglesInRange, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        exits[i] = MeasureCorners(joined, i, probe);
      }
    });
    for (std::size_t i = 0; i < exits.size(); ++i)
    {
      for (int corner = 0; corner < 3; ++corner)
      {
        const WallExit & exit = exits[i][corner];
        WallExit &       known = best[joined.triangles[i][corner]];
        if (exit.isHeadOn == known.isHeadOn ? exit.length < known.length : exit.isHeadOn)
        {
          known = exit;
        }
      }
    }
  }

  std::vector<float> thickness(best.size());
  for (std::size_t vertex = 0; vertex < best.size(); ++vertex)
  {
    thickness[vertex] = best[firstEqual[vertex]].length;
  }
  return thickness;
}

std::optional<WallSummary>
SummarizeWalls(const Mesh & mesh, const std::vector<float> & thickness)
{
  // These are the thickness in the middle of each triangle that has a wall, and its area. Counting by vertices would
  // give a knife edge's zero to a third of each triangle beside it.
  std::vector<std::pair<double, double>> samples;
  double                                 total = 0;
  WallSummary                            summary{ NoWall };
  for (const Triangle & triangle : mesh.triangles)
  {
    double sum = 0;
    int    count = 0;
    for (const std::uint32_t vertex : triangle)
    {
      if (const double length = thickness[vertex]; std::isfinite(length))
      {
        summary.minimum = std::min(summary.minimum, length);
        summary.maximum = std::max(summary.maximum, length);
        sum += length;
        ++count;
      }
    }
    if (const double area = Norm(AreaVector(CornersOf(mesh, triangle))); count > 0 && area > 0)
    {
      samples.emplace_back(sum / count, area);
      total += area;
    }
  }
  if (samples.empty())
  {
    return std::nullopt;
  }
  std::sort(samples.begin(), samples.end());

  constexpr double hundredth = 0.01;
  double           thinner = 0;
  double           squares = 0;
  for (const auto & [length, area] : samples)
  {
    if (thinner < hundredth * total)
    {
      summary.firstPercentile = length;
    }
    thinner += area;
    summary.mean += length * area / total;
    squares += length * length * area / total;
  }
  summary.deviation = std::sqrt(std::max(squares - summary.mean * summary.mean, 0.0));
  return summary;
}

} // namespace dexel::detail
