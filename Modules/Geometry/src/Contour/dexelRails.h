#ifndef dexelRails_h
#define dexelRails_h

#include "Support/dexelTask.h"

#include <array>
#include <cstdint>

namespace dexel::detail
{

/** The vertices of a marching cubes surface, each of which slides along its edge of the lattice, its rail. Lengths are
 * in steps of the lattice. The arrays hold a multiple of `Padding` items, for the sake of vector lanes. */
struct Rails
{
  static constexpr std::size_t Padding = 16;

  /** How far a vertex may slide from the middle of its rail. */
  static constexpr float Freedom = 0.45F;

  /** Where the rail of a neighbour lies in the cell face that the two share: on the far side, or at an end of ours. */
  enum Side : std::int32_t
  {
    Below,
    Opposite,
    Above
  };

  /** One step of a pass. Each vertex is to rise by `rate` times its dip, and `after` gets the dips that this leaves.
   * The last step takes back `total` times those, which undoes the shrinking, and slides the vertices. */
  struct Step
  {
    float * before;
    float * after;
    float * rises;
    float   rate = 0;
    float   total = 0;
    bool    isFirst = false;
    bool    isLast = false;
  };

  /** The padding is set, and the rest is left for the caller to set. */
  explicit Rails(std::size_t vertices);

  /** Evens out the curvature, which takes away the steps of the voxels and leaves round shapes their size. */
  void
  Smooth(const Task & task);

  std::size_t count;

  /** 4 times the neighbour, plus its Side, across each of the four faces that meet at a rail: along the next axis, the
   * one after that, and back along each. */
  std::array<std::unique_ptr<std::int32_t[]>, 4> links;

  /** How far each may slide, with the sign of the way out of the solid along its axis. That holds for zero too. */
  std::unique_ptr<float[]> plays;

  /** Set by Smooth: each vertex's place from the middle of its rail, and the slide that moves it outward by 1. */
  std::unique_ptr<float[]> slides;
  std::unique_ptr<float[]> gains;
};

} // namespace dexel::detail

#endif
