// A solid as the nodes of a coarse lattice that lie inside it, for questions about its bulk: where it is thick, and
// what hangs together. Voxel morphology answers those at a small part of the cost of working on the solid's own rays.
#ifndef dexelNodeMask_h
#define dexelNodeMask_h

#include "Build/dexelCarving.h"

namespace dexel::detail
{

class NodeMask
{
public:
  /** Takes the nodes of a solid after some carving steps. The lattice is the coarsest part of the solid's own that is
   * no coarser than `step` millimetres. */
  NodeMask(const SolidData & solid, const std::vector<CarvingStep> & steps, double step, const Task & task);

  /** Returns the millimetres between nodes. */
  [[nodiscard]] double
  GetStep() const
  {
    return m_Grid.spacing[0];
  }

  [[nodiscard]] const VoxelRays &
  GetRays() const
  {
    return m_Rays;
  }

  /** Returns the place of the node that is `along` steps along a ray. It may lie between nodes. */
  [[nodiscard]] Vector
  PlaceOf(double along, double row, double slice) const
  {
    return m_Grid.origin + GetStep() * Vector{ along, row, slice };
  }

  /** Returns the nodes within `radius` millimetres of a node of the mask. */
  [[nodiscard]] NodeMask
  Dilated(double radius, const Task & task) const;

  /** Returns the nodes at which a ball of this radius holds only nodes of the mask. */
  [[nodiscard]] NodeMask
  Eroded(double radius, const Task & task) const;

  /** Returns the nodes that are not in another mask of the same lattice. */
  [[nodiscard]] NodeMask
  Without(const NodeMask & other, const Task & task) const;

  /** Returns the nodes that are in none of the shapes. */
  [[nodiscard]] NodeMask
  Without(const std::vector<Convex> & shapes, const Task & task) const;

  /** Calls visit(run, part, row, slice) for each run of the mask that meets a shape. `part` is its part
   * in the shape. */
  template <typename TVisit>
  void
  ForRunsIn(const Convex & shape, const TVisit & visit) const
  {
    for (int slice = 0; slice < m_Rays.GetSlices(); ++slice)
    {
      for (int row = 0; row < m_Rays.GetRows(); ++row)
      {
        const Ray<VoxelRun> ray = m_Rays(row, slice);
        const VoxelRun      inside = ray.empty() ? VoxelRun{} : FindNodesIn(shape, row, slice);
        for (const VoxelRun & run : ray)
        {
          const VoxelRun part{ std::max(run.begin, inside.begin), std::min(run.end, inside.end) };
          if (part.begin < part.end)
          {
            visit(run, part, row, slice);
          }
        }
      }
    }
  }

  /** Returns a smooth solid that holds the mask's nodes, on a grid as CastLevelSet takes it. */
  [[nodiscard]] SolidData
  ToSolid(const Grid & grid, const Task & task) const;

private:
  NodeMask(const Grid & grid, VoxelRays rays);

  [[nodiscard]] int
  GetLength() const
  {
    return static_cast<int>(m_Grid.box.size[0]);
  }

  /** Returns the nodes of one ray that lie in a shape. The run is empty if there are none. */
  [[nodiscard]] VoxelRun
  FindNodesIn(const Convex & shape, int row, int slice) const;

  /** Returns the nodes of one ray that lie from `begin` to `end` steps along it. */
  [[nodiscard]] VoxelRun
  ToNodes(double begin, double end) const;

  Grid      m_Grid;
  VoxelRays m_Rays;
};

} // namespace dexel::detail

#endif
