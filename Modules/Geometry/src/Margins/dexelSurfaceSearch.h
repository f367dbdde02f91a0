// Finds which surfaces of labels are in reach of voxels, and which is the nearest, for sixteen voxels at a time.
#ifndef dexelSurfaceSearch_h
#define dexelSurfaceSearch_h

#include "Margins/dexelShapeMeasure.h"

namespace dexel::detail
{

/** Voxels that lie close together, counted from the image's first voxel, each with the rank of a surface. */
struct VoxelPacket
{
  static constexpr int Size = 16;

  int                             count = 0;
  std::array<Index, Size>         voxels{};
  std::array<std::uint32_t, Size> ranks{};
};

/** Asks a tree about one packet after another. It remembers its last answer, which speeds up the next for voxels nearby
 * and never changes it. Each thread needs its own copy. The tree must outlive it. */
class SurfaceSearch
{
public:
  SurfaceSearch(const SurfaceTree & tree, const ShapeMeasure & measure)
    : m_State{ tree, measure }
  {}

  /** Replaces each voxel's rank by that of a surface in reach of it, or by AnyRank if there is none. If the voxel comes
   * with a rank, only that surface counts. */
  void
  FindAnyInReach(VoxelPacket & packet);

  /** Gives each voxel the rank of the surface that costs the least, and the lower rank on a tie. Each voxel must have
   * some surface in reach. */
  void
  FindNearest(VoxelPacket & packet);

  /** Returns the cost of the way from a voxel to one surface, in reach or not. It is infinite if zero radii hide it. */
  float
  FindCost(const Index & voxel, std::uint32_t rank);

  /** A cell that may hold the nearest point of some voxels, and the least that it can cost each of them. */
  struct Candidate
  {
    std::array<float, VoxelPacket::Size> leastCosts;
    std::uint32_t                        cell;
  };

  /** It is public for the sake of the code that is compiled once for each instruction set. */
  struct State
  {
    const SurfaceTree &    tree;
    ShapeMeasure           measure;
    std::uint32_t          lastCell = 0;
    std::vector<Candidate> candidates{};
  };

private:
  State m_State;
};

} // namespace dexel::detail

#endif
