// The convex shapes that tools' paths and envelopes are made of, and their distances from each other and from meshes.
#ifndef dexelDiscHull_h
#define dexelDiscHull_h

#include "Build/dexelIndexedMesh.h"
#include "Build/dexelTool.h"

namespace dexel::detail
{

/** A disc that stands square to a tool's axis. With a radius of zero it is a point. */
struct Disc
{
  Vector centre;
  double radius;
};

/** The convex hull of parallel discs. Two discs make a cylinder or a cone, and eight points a box. */
class DiscHull
{
public:
  /** The discs stand square to axes[0]. The axes are unit vectors at right angles, and there is at least one disc. */
  DiscHull(const std::array<Vector, 3> & axes, std::vector<Disc> discs);

  /** Makes the stretch of a channel between two depths. */
  DiscHull(const Channel & channel, double from, double to);

  /** Returns a point of the hull that lies farthest along a direction. */
  [[nodiscard]] Vector
  FindFarthest(const Vector & direction) const;

  /** Returns a box or a cylinder that holds the hull. */
  [[nodiscard]] const Convex &
  GetEnclosure() const
  {
    return m_Enclosure;
  }

private:
  [[nodiscard]] Convex
  Enclose(const std::array<Vector, 3> & axes) const;

  Vector            m_Axis;
  std::vector<Disc> m_Discs;
  Convex            m_Enclosure;
};

/** Returns discs whose hull is a channel's section at a depth: one for a bore, and the four corners for a slot. */
std::vector<Disc>
ListSection(const Channel & channel, double depth);

/** How near two things come, and a point of the second where they do. */
struct Approach
{
  double distance = Bounds::Far;
  Vector at{};
};

/** Returns how near two unions of hulls come. The distance is 0 if they meet, and may be short by 0.0001 mm. */
Approach
FindApproach(const std::vector<DiscHull> & first, const std::vector<DiscHull> & second);

/** Returns the same for the triangles of a mesh. The distance is infinite if none lies within `limit`. */
Approach
FindApproach(const std::vector<DiscHull> & hulls, const IndexedMesh & mesh, double limit = Bounds::Far);

} // namespace dexel::detail

#endif
