// A solid's small pieces and voids, which are connected components of its nodes. As in the contour, inside nodes are
// joined across the face of a cell, and outside nodes only along its edges.
#include "Solids/dexelCrumbs.h"

#include "Pieces/dexelComponents.h"
#include "Support/dexelText.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** Null if no run holds the node. */
const VoxelRun *
RunAt(const VoxelRays & nodes, const Index & node)
{
  const Ray<VoxelRun> ray = nodes.At(node[1], node[2]);
  const VoxelRun *    run = std::find_if(ray.begin(), ray.end(), [&](const VoxelRun & r) { return r.end > node[0]; });
  return run != ray.end() && run->begin <= node[0] ? run : nullptr;
}

/** The pieces, or the voids, and which of them go. */
class Crumbs
{
public:
  Crumbs(VoxelRays nodes, bool voids, double stray, const Task & task)
    : m_Nodes(std::move(nodes))
    , m_Pieces(m_Nodes, voids ? Connectivity::Face : Connectivity::Edge, {}, task)
    , m_Sizes(m_Pieces.GetCount())
  {
    constexpr double speck = 8;

    m_Pieces.ForEachRun([&](std::uint32_t i, const VoxelRun & run, int, int) { m_Sizes[i] += run.end - run.begin; });

    // The first void is the outside.
    const auto first = m_Sizes.begin() + (voids && !m_Sizes.empty() ? 1 : 0);
    if (first != m_Sizes.end())
    {
      const double largest = *std::max_element(first, m_Sizes.end());
      m_Least = voids ? std::max(speck, std::min(stray, largest / 100)) : std::min(speck, largest);
      any = std::any_of(first, m_Sizes.end(), [&](double size) { return size < m_Least; });
      strays = std::count_if(first, m_Sizes.end(), [&](double size) { return size >= speck && size < m_Least; });
      std::fill(m_Sizes.begin(), first, m_Least);
    }
  }

  /** Whether a stretch of the ray through `node` along `axis` is part of a crumb. */
  [[nodiscard]] bool
  Holds(Index node, int axis, const RealRun & stretch) const
  {
    node[axis] = static_cast<std::int64_t>(std::ceil(std::clamp<double>(stretch.begin, 0, MaximumAxisLength)));
    const VoxelRun * run = any && static_cast<double>(node[axis]) < stretch.end ? RunAt(m_Nodes, node) : nullptr;
    return run != nullptr && m_Sizes[m_Pieces.Of(*run, static_cast<int>(node[2]))] < m_Least;
  }

  bool           any = false;
  std::ptrdiff_t strays = 0;

private:
  VoxelRays            m_Nodes;
  Components<VoxelRun> m_Pieces;
  std::vector<double>  m_Sizes;
  double               m_Least = 0;
};

/** Whether a node has neighbours of its own kind, but is joined to none. */
bool
IsLone(const VoxelRays & nodes, const Index & node, bool inside)
{
  const int joined = inside ? 2 : 1;
  for (int steps = 1; steps <= 3; ++steps)
  {
    for (int i = 0; i < 27; ++i)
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
  const Crumbs   voids(
    Complement(nodes, { 0, length }, task), true, stray / (spacing[0] * spacing[1] * spacing[2]), task);
  const Crumbs pieces(std::move(nodes), false, 0, task);
  for (int axis = 0; axis < 3 && (voids.any || pieces.any); ++axis)
  {
    const RealRays & rays = solid.rays[axis];
    const auto       fill = [&](int row, int slice, std::vector<RealRun> & runs) {
      Index node{};
      node[RowAxis(axis)] = row;
      node[SliceAxis(axis)] = slice;
      for (const RealRun & run : rays(row, slice))
      {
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
