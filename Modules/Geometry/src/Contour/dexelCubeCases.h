#ifndef dexelCubeCases_h
#define dexelCubeCases_h

#include <array>
#include <cstdint>

namespace dexel::detail
{

/** The triangles in one cell. Edge 4 a + k runs along axis a, and the bits of k give its place on the other two axes,
 * the lower axis first. */
struct CubeCase
{
  std::uint8_t                               count = 0;
  std::array<std::array<std::uint8_t, 3>, 5> edges{};
};

/** By the corners that are inside: the corner (x, y, z) is bit 4 x + y + 2 z. */
const std::array<CubeCase, 256> &
CubeCases();

} // namespace dexel::detail

#endif
