// Solids: the inside of a mesh, held as dexels so that it can be offset and combined.
//
// A ray is a line of a regular lattice, and a node is a point where three rays meet. A dexel is a stretch of a ray that
// lies inside the solid. Its ends are real numbers, so the surface is not rounded to the lattice.
#ifndef dexelSolid_h
#define dexelSolid_h

#include "dexelExport.h"
#include "dexelMorphology.h"

namespace dexel
{

/** The most rays that a solid's lattice may have along one direction, which is 4096 squared. */
constexpr std::int64_t MaximumRayCount = std::int64_t{ 1 } << 24;

namespace detail
{
struct SolidData;
}

/** A shape as dexels along all three axes of one lattice. It never changes, so copies are cheap and share storage. The
 * functions of dexelSurfaces.h make a solid from a mesh, and a mesh from a solid. */
class DEXEL_EXPORT Solid
{
public:
  /** Makes an empty solid, on a lattice that has no nodes. */
  Solid();

  /** Returns the lattice as a grid. The nodes are the centres of its voxels. */
  [[nodiscard]] const Grid &
  GetGrid() const;

  /** Returns whether no node of the lattice is inside the solid. */
  [[nodiscard]] bool
  IsEmpty() const;

  /** Returns the volume in cubic millimetres, from the lengths of the dexels. */
  [[nodiscard]] double
  GetVolume() const;

  /** Returns an image on the solid's grid that has label 1, of type UInt8, at the nodes that are inside. */
  [[nodiscard]] Labels
  ToLabels(const Context & context = {}) const;

private:
  friend struct detail::SolidData;
  explicit Solid(std::shared_ptr<const detail::SolidData> data);

  std::shared_ptr<const detail::SolidData> m_Data;
};

/** Applies an operation to a solid.
 * \return The result, on a lattice that has grown to hold it. Nothing is cut off, and `border` has no effect.
 * \throws Error if `morphology` is not valid, if the grown lattice has too many rays, or if `labels`, `overwrite` or
 *   `mask` is set, since those need voxels. */
DEXEL_EXPORT Solid
Apply(const Solid & input, const Morphology & morphology, const Context & context = {});

/** Returns the union, the intersection or the difference of two solids.
 * \throws Error if the result's lattice has too many rays, or unless the two solids share a lattice. All solids that
 *   are made from meshes at one spacing do share one. */
DEXEL_EXPORT Solid
Combine(const Solid & a, const Solid & b, Boolean operation, const Context & context = {});

} // namespace dexel

#endif
