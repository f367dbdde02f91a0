// Samples a solid at the nodes of a coarse lattice, and dilates and erodes those as runs of voxels.
#include "Build/dexelNodeMask.h"

#include "Build/dexelLevelSet.h"
#include "Sweeps/dexelSweep.h"

namespace dexel::detail
{

NodeMask::NodeMask(const Grid & grid, VoxelRays rays)
  : m_Grid(grid)
  , m_Rays(std::move(rays))
{}

NodeMask::NodeMask(const SolidData & solid, const std::vector<CarvingStep> & steps, double step, const Task & task)
{
  const int stride = std::max(static_cast<int>(step / solid.grid.spacing[0] + 1e-6), 1);
  m_Grid = Coarsened(solid.grid, stride);
  const RealRays & fine = solid.rays[0];
  const auto       fill = [&, carver = RayCarver(solid, steps, 0), carved = std::vector<RealRun>()](
                      int row, int slice, std::vector<VoxelRun> & runs) mutable {
    if (stride * row >= fine.GetRows() || stride * slice >= fine.GetSlices())
    {
      return;
    }
    carver(stride * row, stride * slice, carved);
    for (const RealRun & run : carved)
    {
      if (const VoxelRun nodes = ToNodes(run.begin / stride, run.end / stride); nodes.begin < nodes.end)
      {
        Append(runs, nodes);
      }
    }
  };
  m_Rays = VoxelRays::Generate(static_cast<int>(m_Grid.box.size[1]), static_cast<int>(m_Grid.box.size[2]), task, fill);
}

VoxelRun
NodeMask::ToNodes(double begin, double end) const
{
  const auto firstFrom = [&](double at) { return static_cast<int>(std::clamp<double>(std::ceil(at), 0, GetLength())); };
  return { firstFrom(begin), firstFrom(end) };
}

VoxelRun
NodeMask::FindNodesIn(const Convex & shape, int row, int slice) const
{
  const std::optional<RealRun> inside = shape.Clip(PlaceOf(0, row, slice), 0);
  return inside ? ToNodes(inside->begin / GetStep(), inside->end / GetStep()) : VoxelRun{};
}

NodeMask
NodeMask::Dilated(double radius, const Task & task) const
{
  const Kernel ball = Kernel::ForVoxels(Shape::Ball(radius).Resolve(m_Grid), m_Grid.spacing);
  return { m_Grid, Dilate(m_Rays, GetLength(), ball, Method::Auto, task) };
}

NodeMask
NodeMask::Eroded(double radius, const Task & task) const
{
  // The lattice has a layer of empty nodes all round, so the background within it is all that can erode.
  const NodeMask background(m_Grid, Complement(m_Rays, VoxelRun{ 0, GetLength() }, task));
  return Without(background.Dilated(radius, task), task);
}

NodeMask
NodeMask::Without(const NodeMask & other, const Task & task) const
{
  return { m_Grid, Combine(m_Rays, other.m_Rays, Boolean::Difference, task) };
}

NodeMask
NodeMask::Without(const std::vector<Convex> & shapes, const Task & task) const
{
  const auto fill = [&, rest = std::vector<VoxelRun>()](int row, int slice, std::vector<VoxelRun> & runs) mutable {
    runs.assign(m_Rays(row, slice).begin(), m_Rays(row, slice).end());
    for (auto shape = shapes.begin(); shape != shapes.end() && !runs.empty(); ++shape)
    {
      if (const VoxelRun inside = FindNodesIn(*shape, row, slice); inside.begin < inside.end)
      {
        rest.clear();
        Combine(Ray<VoxelRun>(runs), Ray<VoxelRun>(&inside, &inside + 1), Boolean::Difference, rest);
        runs.swap(rest);
      }
    }
  };
  return { m_Grid, VoxelRays::Generate(m_Rays.GetRows(), m_Rays.GetSlices(), task, fill) };
}

SolidData
NodeMask::ToSolid(const Grid & grid, const Task & task) const
{
  // The surface lies where half of the 27 nodes round a place are in the mask, which smooths the lattice's stairs. Each
  // node of the mask therefore lowers the field at its 27 neighbours, from a value that 13.5 of them would cancel.
  constexpr std::int16_t share = 256;
  constexpr std::int16_t emptyValue = 27 * share / 2;

  // The field has a border, so that every neighbour is a node of it, and its outermost nodes stay outside.
  constexpr int border = 2;
  const Index & size = m_Grid.box.size;
  LevelSet      field(PlaceOf(-border, -border, -border),
                 { size[0] + 2 * border, size[1] + 2 * border, size[2] + 2 * border },
                 GetStep());
  std::fill(field.values.begin(), field.values.end(), emptyValue);
  const auto lowerRow = [&](const VoxelRun & run, int row, int slice) {
    std::int16_t * values =
      &field.values[border + (row + border) * field.GetStride(1) + (slice + border) * field.GetStride(2)];
    for (int node = run.begin - 1; node <= run.end; ++node)
    {
      const int neighboursInRun = std::min(node + 2, run.end) - std::max(node - 1, run.begin);
      values[node] = static_cast<std::int16_t>(values[node] - share * neighboursInRun);
    }
  };
  for (int slice = 0; slice < m_Rays.GetSlices(); ++slice)
  {
    for (int row = 0; row < m_Rays.GetRows(); ++row)
    {
      for (const VoxelRun & run : m_Rays(row, slice))
      {
        for (int neighbour = 0; neighbour < 9; ++neighbour)
        {
          lowerRow(run, row + neighbour % 3 - 1, slice + neighbour / 3 - 1);
        }
      }
    }
  }
  return CastLevelSet(field, grid, task);
}

} // namespace dexel::detail
