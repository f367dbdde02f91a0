#ifndef dexelSolid_h
#define dexelSolid_h

#include "dexelExport.h"
#include "dexelMorphology.h"

namespace dexel
{

/** The most rays that a solid's lattice may have along one direction: 4096 squared. */
constexpr std::int64_t MaximumRayCount = std::int64_t{ 1 } << 24;

namespace detail
{
struct SolidData;
}

/** A shape as dexels with real endpoints, along the three axes of one lattice. It never changes, so copies are cheap
 * and share storage. dexelSurfaces.h makes one from a mesh, and a mesh from one. */
class DEXEL_EXPORT Solid
{
public:
  /** Empty, on a lattice with no nodes. */
  Solid();

  /** Rays run through the centres of this grid's voxels. */
  [[nodiscard]] const Grid &
  GetGrid() const;

  /** Whether no node of the lattice is inside. */
  [[nodiscard]] bool
  IsEmpty() const;

  /** In cubic millimetres, from the lengths of the dexels. */
  [[nodiscard]] double
  GetVolume() const;

  /** Label 1, of type UInt8, at the nodes that are inside. */
  [[nodiscard]] Labels
  ToLabels(const Context & context = {}) const;

private:
  friend struct detail::SolidData;
  explicit Solid(std::shared_ptr<const detail::SolidData> data);

  std::shared_ptr<const detail::SolidData> m_Data;
};

/** The lattice grows to hold the result, so there is no border. Throws Error for `labels`, `overwrite` and `mask`,
 * which need voxels. */
DEXEL_EXPORT Solid
Apply(const Solid & input, const Morphology & morphology, const Context & context = {});

/** Throws Error unless the two share a lattice, as all solids made from meshes at one spacing do. */
DEXEL_EXPORT Solid
Combine(const Solid & a, const Solid & b, Boolean operation, const Context & context = {});

} // namespace dexel

#endif
