// Smooths a marching cubes surface by sliding each vertex along the edge of the lattice that it lies on. No vertex
// leaves its edge, so the surface still separates the same voxels and cannot come to cross itself.
#ifndef dexelSlidingVertices_h
#define dexelSlidingVertices_h

#include "Support/dexelTask.h"

#include <array>
#include <cstdint>

namespace dexel::detail
{

/** The vertices of a marching cubes surface, as one array for each of their properties. Lengths are in steps of the
 * lattice. A vertex's slide is its distance from the middle of its edge, toward higher indices. */
struct SlidingVertices
{
  /** The arrays hold a multiple of this many items, so that vector instructions never run past their ends. */
  static constexpr std::size_t Padding = 16;

  /** The longest slide that smoothing makes. It keeps the surface a twentieth of a step from the voxels' centres. */
  static constexpr float LongestSlide = 0.45F;

  /** Four cell faces meet at a vertex's edge, and in each the vertex has one neighbour. That neighbour lies on the
   * opposite edge of the face, or on the edge that starts at the lower or the upper end of the vertex's own. */
  enum Side : std::int32_t
  {
    Below,
    Opposite,
    Above
  };

  /** Returns the entry of `links` that stands for a neighbour. */
  static std::int32_t
  LinkTo(std::size_t neighbour, std::int32_t side)
  {
    return static_cast<std::int32_t>(4 * neighbour) + side;
  }

  /** Sets only the padding. The caller sets the links, the freedom and the first slide of each of the `vertices`. */
  explicit SlidingVertices(std::size_t vertices);

  /** Evens out the curvature, which takes away the steps of the voxels and leaves round shapes their size. It changes
   * `slides` and sets `gains`. */
  void
  Smooth(const Task & task);

  /** The length of the arrays, with their padding. */
  std::size_t count;

  /** The neighbour in each of the four faces. They lie toward the next axis after that of the vertex's edge, toward the
   * axis after that, and then backward along those two. */
  std::array<std::unique_ptr<std::int32_t[]>, 4> links;

  /** The longest slide that each vertex may have. A vertex whose freedom is zero keeps its first slide. The sign, also
   * of a zero, is that of the way out of the solid along the vertex's edge. */
  std::unique_ptr<float[]> freedoms;

  std::unique_ptr<float[]> slides;

  /** The change of slide that moves the surface outward by one step at each vertex. */
  std::unique_ptr<float[]> gains;
};

} // namespace dexel::detail

#endif
