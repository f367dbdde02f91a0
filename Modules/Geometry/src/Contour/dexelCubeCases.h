// The table of marching cubes: the triangles that a cell has for each choice of inside corners.
#ifndef dexelCubeCases_h
#define dexelCubeCases_h

#include <array>
#include <cstdint>

namespace dexel::detail
{

/** The triangles in one cell, each given by the three edges that its vertices lie on. Edge 4 a + k runs along axis
 * a. The two bits of k give its place on the other two axes, the lower axis first. */
struct CubeCase
{
  std::uint8_t                               count = 0;
  std::array<std::array<std::uint8_t, 3>, 5> edges{};
};

/** Returns the cases, indexed by the corners that are inside. The corner (x, y, z) is bit 4 x + y + 2 z. */
const std::array<CubeCase, 256> &
CubeCases();

} // namespace dexel::detail

#endif
