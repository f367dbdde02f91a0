// The cells are sorted along the Z-order curve and grouped eight at a time, and a search measures a node's eight boxes
// at once. A triangle lies within one cell, and so wholly to one side of any voxel's centre along each axis. Only one
// octant of the shape can therefore touch it, and scaling by that octant's radii leaves an ordinary distance to find.
#include "Margins/dexelSurfaceTree.h"

#include "Mesh/dexelVectors.h"
#include "Support/dexelMemory.h"

#include <cassert>
#include <numeric>

namespace dexel::detail
{
namespace
{

constexpr float Infinity = std::numeric_limits<float>::infinity();

/** The weight of a side whose radius is zero. Its square still fits a float, and multiplying it by zero gives zero. */
constexpr double ZeroRadiusWeight = 1e15;

/** No image can tell a longer radius from this one, in steps, and its costs do not vanish in a float. */
constexpr double LongestRadius = 1e9;

/** Boxes are measured in floats. One is passed over only if it costs more than the limit times this. */
constexpr float RoundingAllowance = 1.001F;

/** Returns the lowest 21 bits, with two zeros after each. */
std::uint64_t
SpreadBits(std::uint64_t bits)
{
  bits = (bits | bits << 32) & 0x001f00000000ffff;
  bits = (bits | bits << 16) & 0x001f0000ff0000ff;
  bits = (bits | bits << 8) & 0x100f00f00f00f00f;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
  return (bits | bits << 2) & 0x1249249249249249;
}

/** Returns the cell that holds a triangle. Cells count from the one that starts at index -1. */
std::array<std::uint32_t, 3>
CellOf(const Facet & corners)
{
  const Vector sum = corners[0] + corners[1] + corners[2];
  const auto   along = [&](int axis) { return static_cast<std::uint32_t>(static_cast<int>(sum[axis] + 3)) / 3; };
  return { along(0), along(1), along(2) };
}

/** A radix sort, which keeps the order of items that have the same code. */
template <typename TItem>
void
SortByCode(std::vector<TItem> & items)
{
  constexpr int digit = 10;
  std::uint64_t usedBits = 0;
  for (const TItem & item : items)
  {
    usedBits |= item.code;
  }
  std::vector<TItem> sorted;
  sorted.reserve(items.size());
  AdviseHugePages(sorted.data(), items.size() * sizeof(TItem));
  sorted.resize(items.size());
  for (int shift = 0; shift < 64 && usedBits >> shift != 0; shift += digit)
  {
    std::array<std::uint32_t, (1 << digit) + 1> next{};
    const auto digitOf = [shift](const TItem & item) { return item.code >> shift & ((1 << digit) - 1); };
    for (const TItem & item : items)
    {
      ++next[digitOf(item) + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const TItem & item : items)
    {
      sorted[next[digitOf(item)]++] = item;
    }
    items.swap(sorted);
  }
}

/** Groups neighbours in a sorted list, up to `most` at a time, whose codes differ only in the lowest three bits.
 * Returns where each group starts, and then the length of the list. `codes` is left with a shorter code for each group.
 */
std::vector<std::uint32_t>
GroupByParent(std::vector<std::uint64_t> & codes, std::size_t most)
{
  std::vector<std::uint32_t> starts;
  for (std::uint32_t i = 0; i < codes.size(); ++i)
  {
    const std::uint64_t parent = codes[i] >> 3;
    if (starts.empty() || parent != codes[starts.size() - 1] || i - starts.back() == most)
    {
      codes[starts.size()] = parent;
      starts.push_back(i);
    }
  }
  const std::size_t groups = starts.size();
  starts.push_back(static_cast<std::uint32_t>(codes.size()));
  codes.resize(groups);
  return starts;
}

/** Replaces the corners that are not kept by one that is, which leaves an edge or a point. Returns false if none is. */
template <typename TKept>
bool
KeepCorners(Facet & corners, const TKept & kept)
{
  const auto found = std::find_if(corners.begin(), corners.end(), kept);
  if (found == corners.end())
  {
    return false;
  }
  for (Vector & corner : corners)
  {
    if (!kept(corner))
    {
      corner = *found;
    }
  }
  return true;
}

/** Returns the squared distance from the origin to a triangle, or infinity if its plane is further than `limit`. */
double
SquaredDistance(const Facet & corners, double limit)
{
  // The normal of a triangle that has collapsed to an edge is only rounding, and says nothing.
  constexpr double leastSquaredSine = 1e-12;

  const Vector first = corners[1] - corners[0];
  const Vector second = corners[2] - corners[0];
  const Vector normal = Cross(first, second);
  const double squaredNormal = Dot(normal, normal);
  if (squaredNormal <= leastSquaredSine * Dot(first, first) * Dot(second, second))
  {
    double least = Infinity;
    for (int i = 0; i < 3; ++i)
    {
      const Vector nearest = NearestOnSegment({}, corners[i], corners[(i + 1) % 3]);
      least = std::min(least, Dot(nearest, nearest));
    }
    return least;
  }
  const double height = Dot(normal, corners[0]);
  if (height * height > limit * squaredNormal)
  {
    return Infinity;
  }
  const Vector nearest = NearestOnTriangle({}, corners);
  return Dot(nearest, nearest);
}

Vector
ToVector(const Index & index)
{
  return { static_cast<double>(index[0]), static_cast<double>(index[1]), static_cast<double>(index[2]) };
}

} // namespace

SurfaceTree::SurfaceTree(const std::vector<Mesh> & surfaces, const Task & task)
  : m_Surfaces(surfaces)
{
  FindCells(task.Part(0, 0.3));
  assert(!m_Cells.empty());
  SortByCode(m_Cells);

  std::vector<std::uint64_t> codes(m_Cells.size());
  std::transform(m_Cells.begin(), m_Cells.end(), codes.begin(), [](const Cell & cell) { return cell.code; });
  std::vector<std::vector<std::uint32_t>> levels;
  std::size_t                             nodes = 0;
  while (levels.empty() || codes.size() > 1)
  {
    levels.push_back(GroupByParent(codes, Branches));
    nodes += codes.size();
  }

  // The nodes are not cleared, so that the threads that fill them share their page faults.
  m_Nodes.reset(new Node[nodes]);
  AdviseHugePages(m_Nodes.get(), nodes * sizeof(Node));
  m_LowestNodes = static_cast<std::uint32_t>(levels[0].size() - 1);
  m_Root = static_cast<std::uint32_t>(nodes - 1);

  constexpr std::size_t grain = 1024;
  std::uint32_t         firstChild = 0;
  std::uint32_t         firstNode = 0;
  for (const std::vector<std::uint32_t> & starts : levels)
  {
    const bool lowest = firstNode == 0;
    const Task part = lowest ? task.Part(0.6, 1) : task.Aside();
    part.ForRanges(starts.size() - 1, grain, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        Node & node = m_Nodes[firstNode + i];
        node = {};
        node.first = firstChild + starts[i];
        node.count = starts[i + 1] - starts[i];
        if (lowest)
        {
          SetBoxesOfCells(node);
        }
        else
        {
          SetBoxesOfNodes(node);
        }
      }
    });
    firstChild = firstNode;
    firstNode += static_cast<std::uint32_t>(starts.size() - 1);
  }
}

void
SurfaceTree::FindCells(const Task & task)
{
  constexpr std::uint32_t trianglesInPart = 1 << 14;
  constexpr std::uint32_t mostInCell = 15;
  constexpr std::size_t   mostRanks = std::size_t{ 1 } << 28;

  struct Part
  {
    std::uint32_t     rank;
    std::uint32_t     first;
    std::vector<Cell> cells;
  };
  std::vector<Part> parts;
  std::size_t       triangles = 0;
  for (std::uint32_t rank = 0; rank < m_Surfaces.size(); ++rank)
  {
    triangles += m_Surfaces[rank].triangles.size();
    for (std::uint32_t first = 0; first < m_Surfaces[rank].triangles.size(); first += trianglesInPart)
    {
      parts.push_back({ rank, first, {} });
    }
  }
  if (triangles > std::numeric_limits<std::int32_t>::max() || m_Surfaces.size() > mostRanks)
  {
    throw Error(Text("the surfaces would have ", triangles, " triangles, which is too many; choose fewer labels"));
  }

  task.For(parts.size(), [&](std::size_t index) {
    Part &                       part = parts[index];
    const Mesh &                 mesh = m_Surfaces[part.rank];
    const std::size_t            last = std::min<std::size_t>(part.first + trianglesInPart, mesh.triangles.size());
    std::array<std::uint32_t, 3> previous{};
    part.cells.reserve((last - part.first) * 5 / 8);
    for (std::uint32_t i = part.first; i < last; ++i)
    {
      const std::array<std::uint32_t, 3> cell = CellOf(CornersOf(mesh, mesh.triangles[i]));
      const bool same = cell[0] == previous[0] && cell[1] == previous[1] && cell[2] == previous[2];
      if (same && !part.cells.empty() && part.cells.back().count < mostInCell)
      {
        ++part.cells.back().count;
        continue;
      }
      const std::uint64_t code = SpreadBits(cell[0]) | SpreadBits(cell[1]) << 1 | SpreadBits(cell[2]) << 2;
      part.cells.push_back({ code, i, 1, part.rank });
      previous = cell;
    }
  });

  std::size_t cells = 0;
  for (const Part & part : parts)
  {
    cells += part.cells.size();
  }
  m_Cells.reserve(cells);
  AdviseHugePages(m_Cells.data(), cells * sizeof(Cell));
  for (const Part & part : parts)
  {
    m_Cells.insert(m_Cells.end(), part.cells.begin(), part.cells.end());
  }
}

void
SurfaceTree::SetBoxesOfCells(Node & node) const
{
  for (std::uint32_t child = 0; child < node.count; ++child)
  {
    const Cell & cell = m_Cells[node.first + child];
    const Mesh & mesh = m_Surfaces[cell.rank];
    Bounds       bounds;
    for (std::uint32_t i = cell.first; i < cell.first + cell.count; ++i)
    {
      for (const std::uint32_t vertex : mesh.triangles[i])
      {
        bounds.Add(mesh.vertices[vertex]);
      }
    }
    for (int axis = 0; axis < 3; ++axis)
    {
      // The box is widened by more than rounding it to floats can take away.
      const double rounding = (bounds.upper[axis] + 2) * std::numeric_limits<float>::epsilon();
      node.lower[axis][child] = static_cast<float>(bounds.lower[axis] - rounding);
      node.upper[axis][child] = static_cast<float>(bounds.upper[axis] + rounding);
    }
    node.ranks[child] = cell.rank;
  }
}

void
SurfaceTree::SetBoxesOfNodes(Node & node) const
{
  for (std::uint32_t child = 0; child < node.count; ++child)
  {
    const Node & below = m_Nodes[node.first + child];
    for (int axis = 0; axis < 3; ++axis)
    {
      node.lower[axis][child] = *std::min_element(below.lower[axis].begin(), below.lower[axis].begin() + below.count);
      node.upper[axis][child] = *std::max_element(below.upper[axis].begin(), below.upper[axis].begin() + below.count);
    }
    const auto isFirstRank = [&](std::uint32_t rank) { return rank == below.ranks[0]; };
    const bool oneRank = std::all_of(below.ranks.begin(), below.ranks.begin() + below.count, isFirstRank);
    node.ranks[child] = oneRank ? below.ranks[0] : AnyRank;
  }
}

SurfaceTree::Search::Search(const SurfaceTree & tree, const Reach & reach)
  : m_Tree(tree)
  , m_FromFaces(reach.fromFaces)
  , m_Field(reach.field)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int side = 0; side < 2; ++side)
    {
      const double radius = side == 0 ? reach.radii.lower[axis] : reach.radii.upper[axis];
      m_Weights[axis][side] = radius > 1 / LongestRadius ? 1 / std::min(radius, LongestRadius) : ZeroRadiusWeight;
      m_Starts[axis][side] = radius > 0 && reach.fromFaces ? 0.5 : 0;
    }
  }
}

SurfaceTree::Search::Probe
SurfaceTree::Search::ProbeOf(const Box & voxels) const
{
  Probe probe{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto first = static_cast<double>(voxels.start[axis]);
    probe.lower[axis] = static_cast<float>(first - m_Starts[axis][0]);
    probe.upper[axis] = static_cast<float>(first + static_cast<double>(voxels.size[axis] - 1) + m_Starts[axis][1]);
  }
  return probe;
}

template <typename TWanted, typename TVisit>
bool
SurfaceTree::Search::Walk(const Probe & probe, const float & limit, const TWanted & wanted, const TVisit & visit) const
{
  struct Waiting
  {
    float         cost;
    std::uint32_t index;
  };

  // Each level adds at most seven. There are 21 levels of cells, and fewer than 11 for cells that many labels share.
  std::array<Waiting, std::size_t{ 32 } * Branches> stack; // NOLINT(*-member-init): clearing it takes too long
  std::size_t                                       waiting = 0;
  std::array<std::array<float, 2>, 3>               weights{};
  for (int axis = 0; axis < 3; ++axis)
  {
    weights[axis] = { static_cast<float>(m_Weights[axis][0]), static_cast<float>(m_Weights[axis][1]) };
  }

  stack[waiting++] = { 0, m_Tree.m_Root };
  while (waiting > 0)
  {
    const Waiting next = stack[--waiting];
    if (next.cost > RoundingAllowance * limit)
    {
      continue;
    }

    // The compiler turns this loop into vector instructions. (x + |x|) / 2 is x where that is positive, and else zero.
    const Node &                node = m_Tree.m_Nodes[next.index];
    std::array<float, Branches> costs{};
    for (int axis = 0; axis < 3; ++axis)
    {
      for (int child = 0; child < Branches; ++child)
      {
        const float below = probe.lower[axis] - node.upper[axis][child];
        const float above = node.lower[axis][child] - probe.upper[axis];
        const float share = (below + std::abs(below)) * weights[axis][0] + (above + std::abs(above)) * weights[axis][1];
        costs[child] += 0.25F * share * share;
      }
    }

    const std::size_t first = waiting;
    const float       allowed = RoundingAllowance * limit;
    for (std::uint32_t child = 0; child < node.count; ++child)
    {
      const std::uint32_t rank = node.ranks[child];
      stack[waiting] = { costs[child], node.first + child };
      waiting += (costs[child] <= allowed) & ((rank == AnyRank) | wanted(rank));
    }
    if (waiting > first + 1)
    {
      const auto cheaper = [](const Waiting & a, const Waiting & b) { return a.cost < b.cost; };
      std::swap(*std::min_element(&stack[first], &stack[waiting], cheaper), stack[waiting - 1]);
    }
    if (next.index < m_Tree.m_LowestNodes)
    {
      for (; waiting > first; --waiting)
      {
        if (stack[waiting - 1].cost <= RoundingAllowance * limit && visit(stack[waiting - 1].index))
        {
          return true;
        }
      }
    }
  }
  return false;
}

float
SurfaceTree::Search::CostOfCell(const Index & voxel, std::uint32_t index, float limit) const
{
  const Cell & cell = m_Tree.m_Cells[index];
  const Mesh & mesh = m_Tree.m_Surfaces[cell.rank];
  const Vector centre = ToVector(voxel);
  const auto   isInField = [&](const Vector & point) {
    const Vector fromFirst = point - ToVector(m_Field->start);
    const Vector toPast = ToVector(m_Field->size) - fromFirst;
    return std::min({ fromFirst[0], fromFirst[1], fromFirst[2] }) >= 0 &&
           std::min({ toPast[0], toPast[1], toPast[2] }) >= 1;
  };

  double least = Infinity;
  for (std::uint32_t i = cell.first; i < cell.first + cell.count; ++i)
  {
    Facet corners = CornersOf(mesh, mesh.triangles[i]);
    bool  seen = !m_Field || KeepCorners(corners, isInField);
    for (Vector & corner : corners)
    {
      corner = corner - centre;
    }

    // Toward a side with no radius, only what lies in the voxel's own plane can be reached.
    std::array<int, 3> sides{};
    for (int axis = 0; axis < 3; ++axis)
    {
      sides[axis] = corners[0][axis] + corners[1][axis] + corners[2][axis] > 0;
      if (m_Weights[axis][sides[axis]] == ZeroRadiusWeight)
      {
        seen = seen && KeepCorners(corners, [axis](const Vector & corner) { return corner[axis] == 0; });
      }
    }
    if (!seen)
    {
      continue;
    }

    for (int axis = 0; axis < 3; ++axis)
    {
      // If the triangle comes between the voxel's two faces, all of it is taken to lie between them.
      const auto   length = [&](int corner) { return std::abs(corners[corner][axis]); };
      const double start = m_Starts[axis][sides[axis]];
      const bool   between = m_FromFaces && std::min({ length(0), length(1), length(2) }) < start;
      const double weight = between ? 0 : m_Weights[axis][sides[axis]];
      for (int corner = 0; corner < 3; ++corner)
      {
        corners[corner][axis] = weight * (length(corner) - start);
      }
    }
    least = std::min(least, SquaredDistance(corners, RoundingAllowance * limit));
  }
  return static_cast<float>(least);
}

bool
SurfaceTree::Search::IsInReach(const Index & voxel, std::uint32_t rank)
{
  constexpr float limit = 1;
  const auto      wanted = [rank](std::uint32_t other) { return (rank == AnyRank) | (other == rank); };
  return Walk(ProbeOf({ voxel, { 1, 1, 1 } }), limit, wanted, [&](std::uint32_t cell) {
    return CostOfCell(voxel, cell, limit) <= limit;
  });
}

SurfaceTree::Search::Nearest
SurfaceTree::Search::FindNearest(const Index & voxel, std::uint32_t rank)
{
  // A box that a zero radius hides costs more than this, and no triangle in reach of a real radius comes near it.
  constexpr float dearest = 1e16F;

  Nearest    nearest{ dearest, AnyRank };
  const auto wanted = [rank](std::uint32_t other) { return (rank == AnyRank) | (other == rank); };
  const auto visit = [&](std::uint32_t cell) {
    const float         cost = CostOfCell(voxel, cell, nearest.cost);
    const std::uint32_t found = m_Tree.m_Cells[cell].rank;
    if (cost < nearest.cost || (cost == nearest.cost && found < nearest.rank))
    {
      nearest = { cost, found };
      m_LastCell = cell;
    }
    return false;
  };
  if (wanted(m_Tree.m_Cells[m_LastCell].rank))
  {
    visit(m_LastCell);
  }
  Walk(ProbeOf({ voxel, { 1, 1, 1 } }), nearest.cost, wanted, visit);
  return nearest.rank == AnyRank ? Nearest{ Infinity, AnyRank } : nearest;
}

std::uint32_t
SurfaceTree::Search::FindNearestToAll(const Box & block, const Index & voxel)
{
  const std::uint32_t rank = FindNearest(voxel).rank;
  if (rank == AnyRank || m_Tree.m_Surfaces.size() == 1)
  {
    return rank;
  }

  // No voxel of the block is further from that surface than the block's farthest corner is from one point of it.
  const Cell &   cell = m_Tree.m_Cells[m_LastCell];
  const Mesh &   mesh = m_Tree.m_Surfaces[rank];
  const Vector & point = mesh.vertices[mesh.triangles[cell.first][0]];
  double         farthest = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    const double fromFirst = point[axis] - static_cast<double>(block.start[axis]);
    const double fromLast = fromFirst - static_cast<double>(block.size[axis] - 1);
    const double share = std::max(fromFirst * m_Weights[axis][1], -fromLast * m_Weights[axis][0]);
    farthest += share * share;
  }
  const auto limit = static_cast<float>(std::min(farthest, 1.0));
  const auto isOther = [rank](std::uint32_t other) { return other != rank; };
  return Walk(ProbeOf(block), limit, isOther, [](std::uint32_t) { return true; }) ? AnyRank : rank;
}

} // namespace dexel::detail
