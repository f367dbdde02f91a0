// Finds a solid's small pieces and voids as connected components of its nodes.
//
// Nodes are joined as contouring joins them. Inside nodes are neighbours along an edge of the lattice or across the
// diagonal of a cell's face. Outside nodes are neighbours only along an edge.
#include "Solids/dexelCrumbs.h"

#include "Pieces/dexelComponents.h"
#include "Support/dexelText.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** Returns the run that holds a node, or null if there is none. */
const VoxelRun *
RunAt(const VoxelRays & nodes, const Index & node)
{
  const Ray<VoxelRun> ray = nodes.At(node[1], node[2]);
  const VoxelRun *    run = std::find_if(ray.begin(), ray.end(), [&](const VoxelRun & r) { return r.end > node[0]; });
  return run != ray.end() && run->begin <= node[0] ? run : nullptr;
}

/** A piece or a void with fewer nodes than the corners of one cell is a crumb. */
constexpr double FewestNodes = 8;

/** A larger void can be stray only if the largest void has more than this many times its nodes. */
constexpr double StrayRatio = 100;

enum class CrumbKind
{
  Pieces,
  Voids
};

/** The pieces or the voids of a solid, and which of them are to be removed. */
class Crumbs
{
public:
  /** `nodes` are the inside nodes for pieces, and the outside nodes for voids. `strayNodes` is the size below which a
   * void may be stray. */
  Crumbs(VoxelRays nodes, CrumbKind kind, double strayNodes, const Task & task)
    : m_Nodes(std::move(nodes))
    , m_Pieces(m_Nodes, kind == CrumbKind::Voids ? Connectivity::Face : Connectivity::Edge, {}, task)
    , m_Sizes(m_Pieces.GetCount())
  {
    m_Pieces.ForEachRun([&](std::uint32_t i, const VoxelRun & run, int, int) { m_Sizes[i] += run.end - run.begin; });

    // The first void is the outside, which is never a crumb.
    auto first = m_Sizes.begin();
    if (kind == CrumbKind::Voids && !m_Sizes.empty())
    {
      ++first;
    }
    if (first == m_Sizes.end())
    {
      return;
    }
    const double largest = *std::max_element(first, m_Sizes.end());
    if (kind == CrumbKind::Voids)
    {
      m_Least = std::max(FewestNodes, std::min(strayNodes, largest / StrayRatio));
      m_Sizes.front() = m_Least;
    }
    else
    {
      m_Least = std::min(FewestNodes, largest);
    }
    any = std::any_of(first, m_Sizes.end(), [&](double size) { return size < m_Least; });
    strays = std::count_if(first, m_Sizes.end(), [&](double size) { return size >= FewestNodes && size < m_Least; });
  }

  /** Returns whether a stretch of the ray through `node` along `axis` belongs to a crumb. Its first node decides. */
  [[nodiscard]] bool
  Holds(Index node, int axis, const RealRun & stretch) const
  {
    node[axis] = static_cast<std::int64_t>(std::ceil(std::clamp<double>(stretch.begin, 0, MaximumAxisLength)));
    const VoxelRun * run = any && static_cast<double>(node[axis]) < stretch.end ? RunAt(m_Nodes, node) : nullptr;
    return run != nullptr && m_Sizes[m_Pieces.Of(*run, static_cast<int>(node[2]))] < m_Least;
  }

  /** Whether there is anything to remove. */
  bool any = false;

  /** How many of the voids that are removed are large enough for the user to be told. */
  std::ptrdiff_t strays = 0;

private:
  VoxelRays            m_Nodes;
  Components<VoxelRun> m_Pieces;
  std::vector<double>  m_Sizes;

  /** The fewest nodes that a piece or a void must have to stay. */
  double m_Least = 0;
};

/** Returns whether a node has others of its own kind among the 26 around it, but is joined to none of them. */
bool
IsLone(const VoxelRays & nodes, const Index & node, bool inside)
{
  // Look at the nodes that are a step away along one axis, then along two, and then along all three.
  const int joined = inside ? 2 : 1;
  for (int steps = 1; steps <= 3; ++steps)
  {
    for (int i = 0; i < 3 * 3 * 3; ++i)
    {
      const Index by{ i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1 };
      if (std::abs(by[0]) + std::abs(by[1]) + std::abs(by[2]) == steps &&
          (RunAt(nodes, { node[0] + by[0], node[1] + by[1], node[2] + by[2] }) != nullptr) == inside)
      {
        return steps > joined;
      }
    }
  }
  return false;
}

} // namespace

void
DropCrumbs(SolidData & solid, double stray, const Task & task)
{
  const auto     length = static_cast<std::int32_t>(solid.grid.box.size[0]);
  const Vector & spacing = solid.grid.spacing;
  VoxelRays      nodes = InsideNodes(solid.rays[0], length, task);
  const double   strayNodes = stray / (spacing[0] * spacing[1] * spacing[2]);
  const Crumbs   voids(Complement(nodes, { 0, length }, task), CrumbKind::Voids, strayNodes, task);
  const Crumbs   pieces(std::move(nodes), CrumbKind::Pieces, 0, task);
  for (int axis = 0; axis < 3 && (voids.any || pieces.any); ++axis)
  {
    const RealRays & rays = solid.rays[axis];
    const auto       fill = [&](int row, int slice, std::vector<RealRun> & runs) {
      Index node{};
      node[RowAxis(axis)] = row;
      node[SliceAxis(axis)] = slice;
      for (const RealRun & run : rays(row, slice))
      {
        // A void is filled by joining the runs on its two sides, and a piece is dropped by leaving its run out.
        if (!runs.empty() && voids.Holds(node, axis, { runs.back().end, run.begin }))
        {
          runs.back().end = run.end;
        }
        else if (!pieces.Holds(node, axis, run))
        {
          runs.push_back(run);
        }
      }
    };
    solid.rays[axis] = RealRays::Generate(rays.GetRows(), rays.GetSlices(), task, fill);
    solid.source.reset();
  }
  if (voids.strays > 0)
  {
    task.Note(
      "voids-filled",
      Text("filled ", voids.strays, voids.strays == 1 ? " stray void" : " stray voids", " of under ", stray, " mm3"));
  }
}

VoxelRays
WithoutLoneNodes(const VoxelRays & nodes, const Task & task)
{
  return VoxelRays::Generate(
    nodes.GetRows(), nodes.GetSlices(), task, [&](int row, int slice, std::vector<VoxelRun> & runs) {
      for (const VoxelRun & run : nodes(row, slice))
      {
        // Only a gap or a run of a single node can be lone.
        if (!runs.empty() && runs.back().end + 1 == run.begin && IsLone(nodes, { run.begin - 1, row, slice }, false))
        {
          runs.back().end = run.end;
        }
        else if (run.begin + 1 != run.end || !IsLone(nodes, { run.begin, row, slice }, true))
        {
          runs.push_back(run);
        }
      }
    });
}

} // namespace dexel::detail
