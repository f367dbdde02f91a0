// The solid that a structure's contours stand for, which can be cut at any height.
#ifndef dexelLoft_h
#define dexelLoft_h

#include "Structures/dexelPlaneDexels.h"

namespace dexel::detail::planar
{

/** Returns the heights of the planes, and of one more beyond each end. Those two are as far out as the nearest gap is
 * wide. */
std::vector<double>
PadHeights(const PlanarContours & contours);

/** Returns a pitch in millimetres that resolves the structure's pieces and walls. Its regions are untangled. */
double
ChooseLoftPitch(const PlanarContours & contours);

/** The part of a loft between two neighbouring planes. */
class LoftLayer;

/** Shape-based interpolation (Raya and Udupa 1990), with caps.
 *
 * Where the regions of two neighbouring planes differ, the surface passes from one plane to the other. It does so at
 * the height where the signed distances to the two planes' contours, interpolated linearly, are zero. That joins
 * branches and holes without any matching of contours.
 *
 * A piece or a hole that has nothing to join on the next plane gets a cap, which is half a slice high. The cap
 * continues the taper of the wall below it: it is a dome on a ball, and flat on a cylinder. */
class Loft
{
public:
  /** `contours` is untangled and not empty, and must outlive the loft. The surface between the planes is sampled at
   * `pitch`. With Border::Foreground, nothing is built beyond the first and last plane, and the loft may not be cut
   * there.
   */
  Loft(const PlanarContours & contours, double pitch, Border border, const Task & task);
  ~Loft();

  /** Returns the region at a height. At a plane, that is the plane's own region. Threads may call it at once. */
  [[nodiscard]] PlaneRegion
  Cut(double height) const;

  /** Returns, in rising order, the heights from `lowest` to `highest` at which the surface bends: the planes, and a few
   * heights on each cap. */
  [[nodiscard]] std::vector<double>
  ListBends(double lowest, double highest) const;

  /** Returns the closed surface. The loft was made with Border::Background. */
  [[nodiscard]] Mesh
  ToMesh(const Task & task) const;

private:
  /** Returns the region on one of the padded planes, or an empty one for a number beyond them. */
  [[nodiscard]] const PlaneRegion &
  GetRegion(std::ptrdiff_t plane) const;

  const PlanarContours & m_Contours;
  PlaneLattice           m_Lattice;

  /** As PadHeights gives them. */
  std::vector<double> m_Heights;

  /** Layer n lies between padded planes n and n + 1. It is null if it is empty. */
  std::vector<std::unique_ptr<const LoftLayer>> m_Layers;
};

} // namespace dexel::detail::planar

#endif
