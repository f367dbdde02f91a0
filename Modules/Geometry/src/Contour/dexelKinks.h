// Finds the triangles of a contour that may bevel a crease worth restoring. It looks only at the contour, which costs
// far less than asking the exact surfaces.
#ifndef dexelKinks_h
#define dexelKinks_h

#include "Contour/dexelFeatures.h"

namespace dexel::detail
{

/** What the surface is like within about a dozen steps of a cell. That alone decides which of the cell's creases are
 * restored, so a change in one place never alters the result in another. */
enum class Texture : std::uint8_t
{
  /** Much of it is flat, as on a designed part. Every crease counts. */
  Flat,

  /** It curves smoothly. Sharp creases count. */
  Curved,

  /** It is creased all over, as a scan is by its own facets. Those creases are no part of its shape, and restoring them
   * would take many times as long as all the rest. Only steep seams between two surfaces count. */
  Rough
};

/** A triangle across which the surface turns. */
struct Kink
{
  std::uint32_t triangle;

  /** About how far the surface turns, in radians. */
  float   angle;
  Texture texture;
};

/** The contour understates a crease, so a kink of this many radians may be a crease of 60 degrees. */
constexpr float EdgeKink = 0.89F;

/** Returns the kinks of each slab that count for their texture, in order of their triangles. With Creases::All,
 * every kink is treated as one on a flat surface. Sets `tangents` to the mean normal at each vertex. */
std::vector<std::vector<Kink>>
FindKinks(const Mesh &              mesh,
          const std::vector<Slab> & slabs,
          Creases                   creases,
          std::vector<Tangent> &    tangents,
          const Task &              task);

} // namespace dexel::detail

#endif
