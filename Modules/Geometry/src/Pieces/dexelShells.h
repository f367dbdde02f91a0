// Finds the shells of a mesh, which are its connected surfaces, and how they are nested.
#ifndef dexelShells_h
#define dexelShells_h

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{

/** One connected surface: the outside of a piece, or the wall of a cavity. */
struct Shell
{
  /** A point on the surface. */
  Vector point{};
  Bounds bounds;

  /** The volume that it encloses, which is negative for the wall of a cavity. */
  double volume = 0;

  /** The index of the smallest shell around it, or NoIndex. */
  std::uint32_t parent = NoIndex;
};

/** Returns the shells of a welded mesh. `shellOf` is what FindPieces returns for it. */
std::vector<Shell>
FindShells(const Mesh & mesh, const std::vector<std::uint32_t> & shellOf);

} // namespace dexel::detail

#endif
