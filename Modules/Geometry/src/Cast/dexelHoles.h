#ifndef dexelHoles_h
#define dexelHoles_h

#include "Cast/dexelCasting.h"
#include "Search/dexelTriangleTree.h"

namespace dexel::detail
{

/** Turns the triangles of a welded mesh that face against most of their neighbours' area. */
void
OrientTriangles(Mesh & mesh);

/** Closes the holes of a mesh where its generalised winding number passes a half.
 *
 * With any patches that close it, the mesh's winding number is a count of crossings, less the winding number of the
 * patches alone. So only the patches need a tree, and only rays that pass near them need to ask it. */
class Holes
{
public:
  /** The mesh is welded, and the grid must outlive this. */
  Holes(const Mesh & mesh, const Grid & grid, const Task & task);

  /** The triangle of a crossing that lies on none. */
  static constexpr std::uint32_t NoTriangle = std::numeric_limits<std::uint32_t>::max();

  /** The crossings that the mesh's own lack: with them, the count along a ray is the rounded winding number. */
  [[nodiscard]] Rays<Crossing>
  Cross(int axis, const Task & task) const;

  /** Cuts a ray's runs to the mesh's box. Stacked sheets can wind past a half well outside it. */
  void
  Confine(int axis, int row, int slice, std::vector<RealRun> & runs) const;

  [[nodiscard]] std::int64_t
  CountOpenEdges() const
  {
    return m_OpenEdges;
  }

private:
  void
  AddSamples(int axis, const Vector & node, std::vector<double> & positions) const;

  const Grid & m_Grid;
  std::int64_t m_OpenEdges = 0;
  Mesh         m_Patches;
  TriangleTree m_Tree;

  /** Of the mesh, in steps. */
  Bounds m_Bounds;

  /** Coarse cells over the lattice, each marked if the patches' winding number comes near a half in it. */
  std::int64_t              m_CellSize = 1;
  Index                     m_Cells{};
  std::vector<std::uint8_t> m_Doubtful;
};

} // namespace dexel::detail

#endif
