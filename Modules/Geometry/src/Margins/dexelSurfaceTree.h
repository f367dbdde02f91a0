// Finds the surface of a label that is nearest to a voxel, by the measure of a ball, an ellipsoid or six margins.
#ifndef dexelSurfaceTree_h
#define dexelSurfaceTree_h

#include "Support/dexelTask.h"
#include "dexelMesh.h"
#include "dexelShape.h"

#include <limits>
#include <optional>

namespace dexel::detail
{

/** How a shape measures the way from a voxel to a point. The cost of a way is the sum of (length / radius)^2 along the
 * three axes, each with the radius of the side that it goes toward. The shape reaches what costs no more than 1. */
struct Reach
{
  /** In steps of the lattice, from the voxel toward the surface. Any may be zero. */
  Radii radii;

  /** Measure from the voxel's faces and not from its centre, toward the sides whose radius is not zero. A way that is
   * shorter than a step along some axis may then be given less than its true cost, but never more. */
  bool fromFaces = false;

  /** If it is set, only the parts of the surfaces that lie between the centres of this box's voxels count. */
  std::optional<Box> field{};
};

/** An octree over the cells of the lattice that the surfaces of some labels pass through. A surface is known by its
 * place in the list, which is its rank. Threads may share the tree. */
class SurfaceTree
{
public:
  /** Stands for any surface in a question, and for several in the tree. */
  static constexpr std::uint32_t AnyRank = std::numeric_limits<std::uint32_t>::max();

  /** The meshes are as MakeVoxelSurface gives them, in steps from the image's first voxel. There is at least one. They
   * must outlive the tree. */
  SurfaceTree(const std::vector<Mesh> & surfaces, const Task & task);

  /** Asks the tree about one voxel after another. It remembers its last answer, which speeds up the next for a voxel
   * nearby and never changes it. Each thread needs its own copy. */
  class Search
  {
  public:
    Search(const SurfaceTree & tree, const Reach & reach);

    struct Nearest
    {
      float         cost;
      std::uint32_t rank;
    };

    /** Returns whether the surface of this rank is in reach of the voxel. */
    bool
    IsInReach(const Index & voxel, std::uint32_t rank);

    /** Returns the surface that costs the least, in reach or not, and the lower rank on a tie. Only that of `rank` is
     * looked at, unless it is AnyRank. If zero radii hide them all, the rank is AnyRank and the cost is infinite. */
    Nearest
    FindNearest(const Index & voxel, std::uint32_t rank = AnyRank);

    /** Returns the rank of the surface that is the nearest to each voxel of `block` that has any in reach. Returns
     * AnyRank if that cannot be told for the block as a whole. `voxel` is one of its voxels. */
    std::uint32_t
    FindNearestToAll(const Box & block, const Index & voxel);

  private:
    /** The voxels that a walk through the tree measures from. */
    struct Probe
    {
      std::array<float, 3> lower;
      std::array<float, 3> upper;
    };

    [[nodiscard]] Probe
    ProbeOf(const Box & voxels) const;

    /** Calls visit(cell) for each cell that may cost no more than `limit`, nearer ones first, until it returns true.
     * It may lower the limit. wanted(rank) says whether to look at a part of the tree that has only this rank. */
    template <typename TWanted, typename TVisit>
    bool
    Walk(const Probe & probe, const float & limit, const TWanted & wanted, const TVisit & visit) const;

    /** Returns the least cost of a cell's triangles. Any cost above `limit` may stand for another that is. */
    [[nodiscard]] float
    CostOfCell(const Index & voxel, std::uint32_t cell, float limit) const;

    const SurfaceTree & m_Tree;

    /** For each axis, toward lower and higher indices: one over the radius, and the way from a voxel's centre to where
     * the measure starts. */
    std::array<std::array<double, 2>, 3> m_Weights{};
    std::array<std::array<double, 2>, 3> m_Starts{};
    bool                                 m_FromFaces;
    std::optional<Box>                   m_Field;
    std::uint32_t                        m_LastCell = 0;
  };

private:
  static constexpr int Branches = 8;

  /** The triangles [first, first + count) of one surface, which all lie in one cell of the lattice. */
  struct Cell
  {
    /** The cell's place along the Z-order curve. */
    std::uint64_t code;
    std::uint32_t first;
    std::uint32_t count : 4;
    std::uint32_t rank : 28;
  };

  /** The boxes around up to eight children, which follow one another in m_Nodes or, at the lowest level, in m_Cells. */
  struct Node
  {
    std::array<std::array<float, Branches>, 3> lower;
    std::array<std::array<float, Branches>, 3> upper;
    std::array<std::uint32_t, Branches>        ranks;
    std::uint32_t                              first;
    std::uint32_t                              count;
  };

  void
  FindCells(const Task & task);

  void
  SetBoxesOfCells(Node & node) const;

  void
  SetBoxesOfNodes(Node & node) const;

  const std::vector<Mesh> & m_Surfaces;
  std::vector<Cell>         m_Cells;

  /** The nodes level by level, from the m_LowestNodes whose children are cells up to the root. */
  std::unique_ptr<Node[]> m_Nodes;
  std::uint32_t           m_LowestNodes = 0;
  std::uint32_t           m_Root = 0;
};

} // namespace dexel::detail

#endif
