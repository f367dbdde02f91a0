#ifndef dexelCones_h
#define dexelCones_h

#include "Mesh/dexelCornerLists.h"
#include "Mesh/dexelTopology.h"
#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** A new vertex, joined to the rim of the triangles that it covers. Side i runs from rim[i] to the next vertex. */
struct Cone
{
  Vector                     apex;
  std::vector<std::uint32_t> rim;
  std::vector<std::uint32_t> covered;
};

/** Adds cones to a contoured mesh, which stays closed and manifold, and does not come to cross itself. */
class ConeBuilder
{
public:
  /** The mesh must outlive it. `pitch` is that of the lattice that it was contoured on. */
  ConeBuilder(Mesh & mesh, double pitch);

  /** Over one triangle. */
  [[nodiscard]] Cone
  Start(std::uint32_t triangle, const Vector & apex) const;

  /** The triangle beyond a side of the rim, and its corner that is not on that side. */
  std::pair<std::uint32_t, std::uint32_t>
  Beyond(const Cone & cone, std::size_t side);

  [[nodiscard]] Vector
  NormalOf(std::uint32_t triangle) const;

  [[nodiscard]] double
  HeightOver(std::uint32_t triangle, const Vector & point) const;

  /** Covers each neighbour that faces the apex, if wanted(from, to, corner) says so of the side that it hides and of
   * the corner that it adds to the rim. */
  void
  Widen(Cone & cone, const std::function<bool(const Vector &, const Vector &, const Vector &)> & wanted);

  /** Refuses a cone that would fold onto the mesh or cross it. New triangles go to the end, and the covered ones are
   * only marked as removed. */
  bool
  TryToAdd(const Cone & cone);

  /** Takes the covered triangles out. Call it last. */
  void
  Finish();

private:
  [[nodiscard]] Facet
  FaceOf(const Cone & cone, std::size_t side) const;

  [[nodiscard]] Index
  CellOf(const Vector & point) const;

  bool
  Folds(const Cone & cone);

  [[nodiscard]] bool
  Crosses(const Cone & cone, const Triangle & triangle) const;

  /** Each triangle whose box meets this one, once. */
  std::vector<std::uint32_t>
  FindTrianglesNear(const Bounds & bounds);

  Mesh &      m_Mesh;
  double      m_Pitch;
  CornerLists m_Corners;
  /** How many vertices contouring gave, and those by the hash of their cell. */
  std::size_t m_Contoured;
  Groups      m_Cells;
};

} // namespace dexel::detail

#endif
