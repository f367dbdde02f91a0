#ifndef dexelShells_h
#define dexelShells_h

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{

/** A connected surface. */
struct Shell
{
  Vector point{};
  Bounds bounds;

  /** Negative for the wall of a cavity. */
  double volume = 0;

  /** The smallest shell around it. */
  std::uint32_t parent = NoIndex;
};

/** `shellOf` is what FindPieces gives for the welded mesh. */
std::vector<Shell>
FindShells(const Mesh & mesh, const std::vector<std::uint32_t> & shellOf);

} // namespace dexel::detail

#endif
