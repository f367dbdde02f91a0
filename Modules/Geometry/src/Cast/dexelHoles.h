// Decides what is inside an open mesh, by its generalised winding number (Jacobson et al. 2013).
#ifndef dexelHoles_h
#define dexelHoles_h

#include "Cast/dexelCasting.h"
#include "Search/dexelWindingTree.h"

namespace dexel::detail
{

/** Closes the holes of a mesh where its generalised winding number passes a half.
 *
 * Take any patches of triangles that close the holes. The mesh's winding number is then a count of the crossings of
 * mesh and patches together, less the winding number of the patches alone. So only the patches need a search tree,
 * and only the rays that pass near them need to ask it. */
class Holes
{
public:
  /** Patches the holes of a welded mesh. The grid must outlive this object. */
  Holes(const Mesh & mesh, const Grid & grid, const Task & task);

  /** The triangle of a crossing that closes a hole, and so lies on none. */
  static constexpr std::uint32_t NoTriangle = std::numeric_limits<std::uint32_t>::max();

  /** Returns the crossings that close the holes. With these and the mesh's own, the count along a ray is the rounded
   * winding number. */
  [[nodiscard]] Rays<Crossing>
  Cross(int axis, const Task & task) const;

  /** Cuts a ray's runs to the mesh's bounding box. The winding number of stacked sheets can pass a half well outside
   * it. */
  void
  Confine(int axis, int row, int slice, std::vector<RealRun> & runs) const;

  /** Returns the number of edges that belong to one triangle only. */
  [[nodiscard]] std::int64_t
  CountOpenEdges() const
  {
    return m_OpenEdges;
  }

private:
  /** Appends the positions at which the ray through `node` enters and leaves each doubtful cell. */
  void
  AddSamples(int axis, const Vector & node, std::vector<double> & positions) const;

  const Grid & m_Grid;
  std::int64_t m_OpenEdges = 0;
  Mesh         m_Patches;
  WindingTree  m_Tree;

  /** The bounds of the mesh, in steps. */
  Bounds m_Bounds;

  /** Coarse cells over the lattice. A cell is doubtful if the patches' winding number comes near a half in it. */
  std::int64_t              m_CellSize = 1;
  Index                     m_Cells{};
  std::vector<std::uint8_t> m_Doubtful;
};

} // namespace dexel::detail

#endif
