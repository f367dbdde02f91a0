#ifndef dexelFreeSpace_h
#define dexelFreeSpace_h

#include "Build/dexelGuideLayout.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{

/** Where a guide may have material: beyond the clearance from the blocked-out anatomy, and out of the tools' paths.
 * Points are in LPS. Threads may share it; each keeps a `hint` of its own, as for BallDrop. */
class FreeSpace
{
public:
  /** The anatomy is in the frame of the layout, which must outlive this. */
  FreeSpace(const Mesh & anatomy, const GuidePlan & plan, const GuideLayout & layout);

  /** The way to a point from the blocked-out anatomy, and how far beyond the clearance the point lies. */
  struct Gap
  {
    Vector normal{};
    double excess = Bounds::Far;
  };

  /** The excess is infinite if it is above `limit`. */
  [[nodiscard]] Gap
  FindGap(const Vector & point, double limit, std::uint32_t & hint) const;

  /** Whether the excess is below `limit`. */
  [[nodiscard]] bool
  IsNearSeat(const Vector & point, double limit, std::uint32_t & hint) const;

  /** Allows as much as a flat triangle sags between vertices that lie at the clearance. */
  [[nodiscard]] bool
  Holds(const Vector & point, std::uint32_t & hint) const;

  /** The point nearest to `target` that keeps the clearance. The bone is taken to be flat, as seen from each of
   * `around` and from the points tried, which errs away from it. */
  [[nodiscard]] Vector
  Approach(const Vector & target, const std::vector<Vector> & around, std::uint32_t & hint) const;

private:
  const GuideLayout & m_Layout;
  double              m_Clearance;
  double              m_Pitch;
  double              m_Sag;
  BallDrop            m_Drop;
};

} // namespace dexel::detail

#endif
