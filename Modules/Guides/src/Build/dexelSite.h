#ifndef dexelSite_h
#define dexelSite_h

#include "Build/dexelIndexedMesh.h"
#include "Build/dexelPad.h"
#include "Build/dexelTool.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{

Frame
FrameOf(const GuidePlan & plan);

/** Holds all the anatomy that can shape the guide or meet a tool, in the plan's frame, if tools may move by `slack`. It
 * has no bound against the insertion. */
Bounds
FindInfluence(const GuidePlan & plan, double slack = 0);

/** What stays the same while a plan's tools change, cast to rays in a frame along its insertion. This is the slow part
 * of making a guide. */
class Site
{
public:
  /** The plan is resolved, and its tools may later move by `slack`. Throws Error if a pad holds no base. */
  Site(const Mesh & wholeAnatomy, const GuidePlan & plan, double slack, const Task & task);

  /** Whether the rays are right wherever this tool may have walls. */
  [[nodiscard]] bool
  Covers(const Tool & tool) const;

  /** The depth past which a tool's walls do not go in search of the base. */
  [[nodiscard]] double
  LimitOfWalls(const Tool & tool) const;

  Frame            frame;
  std::vector<Pad> pads;
  Bounds           influence;

  /** The anatomy within `influence`, with its cracks spanned, and points of the open edges that are left. */
  IndexedMesh         anatomy;
  std::vector<Vector> openEdges;
  PacketSearch        nearest;
  BallDrop            drop;

  std::vector<IndexedMesh> keepOuts;

  /** The pads and bridges; the user's parts; and where the guide would come too near to the anatomy or a keep-out as it
   * is seated. All lie on one lattice. */
  SolidData base;
  SolidData added;
  SolidData cut;
  SolidData forbidden;

private:
  /** How far walls may stand above their stops while the rims are rounded. */
  double m_CapHeight;

  Bounds              m_BaseBounds;
  std::vector<Convex> m_Covered;
};

} // namespace dexel::detail

#endif
