// An octree over the cells of an image's lattice that the surfaces of its labels pass through.
#ifndef dexelSurfaceTree_h
#define dexelSurfaceTree_h

#include "Support/dexelTask.h"
#include "dexelMesh.h"

#include <limits>

namespace dexel::detail
{

/** A surface is known by its place in a list, which is its rank. This stands for any of them, for several, or for none.
 */
constexpr std::uint32_t AnyRank = std::numeric_limits<std::uint32_t>::max();

/** The tree that SurfaceSearch walks. It never changes, so threads may share it. */
struct SurfaceTree
{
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

  /** The box around the triangles of a cell or a node, and their rank if they have only one. */
  struct Item
  {
    std::array<float, 3> lower;
    std::array<float, 3> upper;
    std::uint32_t        rank;
  };

  /** The meshes are as MakeVoxelSurface gives them, in steps from the image's first voxel. There is at least one. They
   * must outlive the tree. Throws Error if they have too many triangles. */
  SurfaceTree(const std::vector<Mesh> & meshes, const Task & task);

  [[nodiscard]] bool
  IsCell(std::uint32_t item) const
  {
    return item < cells.size();
  }

  /** Returns the first child of a node. The next node's first child ends its children. */
  [[nodiscard]] std::uint32_t
  FirstChildOf(std::uint32_t item) const
  {
    return firstChildren[item - cells.size()];
  }

  const std::vector<Mesh> & surfaces;
  std::vector<Cell>         cells;

  /** The items of the tree are its cells and then its nodes, level by level, so the last is the root. */
  std::unique_ptr<Item[]>    items;
  std::vector<std::uint32_t> firstChildren;
  std::uint32_t              root = 0;
};

} // namespace dexel::detail

#endif
