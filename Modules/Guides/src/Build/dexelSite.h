// The site of a guide: the anatomy under it, cast to rays. It holds all that stays the same while a plan's tools move.
#ifndef dexelSite_h
#define dexelSite_h

#include "Build/dexelIndexedMesh.h"
#include "Build/dexelPad.h"
#include "Build/dexelTool.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{

/** While rims are rounded, each tool's wall goes on above its stop by this many minimum walls. This "cap" is rounded in
 * place of the stop, and is then cut off, so that the stop keeps its sharp edges. */
constexpr double CapHeightInWalls = 1.5;

/** Returns the frame in which a plan's guide is built. Its axis 0 is the insertion. */
Frame
FrameOf(const GuidePlan & plan);

/** Returns a box, in the plan's frame, that holds all the anatomy that can shape the guide or meet a tool, if tools may
 * move by `slack` millimetres. It has no end against the insertion, since the guide passes all that lies that way. */
Bounds
FindInfluence(const GuidePlan & plan, double slack = 0);

/** Casting the site is the slow part of making a guide. All of its places are in its frame. */
class Site
{
public:
  /** The plan has its insertion found and its entries snapped, and its tools may later move by `slack` millimetres. The
   * anatomy is in LPS. Throws Error if a pad holds no base. */
  Site(const Mesh & wholeAnatomy, const GuidePlan & plan, double slack, const Task & task);

  /** Whether the rays are right wherever this tool may have walls, and the anatomy is known wherever it goes. */
  [[nodiscard]] bool
  Covers(const Tool & tool) const;

  /** Returns the depth past which a tool's walls do not go in search of the base. */
  [[nodiscard]] double
  LimitOfWalls(const Tool & tool) const;

  Frame            frame;
  std::vector<Pad> pads;
  Bounds           influence;

  /** Whether the anatomy is an open scan, which encloses nothing. */
  bool isOpen;

  /** The anatomy within `influence`, with its cracks spanned, and a point of each open edge that is left. */
  IndexedMesh         anatomy;
  std::vector<Vector> openEdges;

  /** Searches of that anatomy: for nearest points, and for where a ball of the clearance first touches it. */
  PacketSearch nearest;
  BallDrop     drop;

  /** The surfaces of the plan's keep-outs and protected structures, in its order. That of a protected
   * label is empty. */
  std::vector<IndexedMesh> keepOuts;
  std::vector<IndexedMesh> protectedMeshes;

  /** A shape that holds each pad's base, and shapes that hold the bridges and the added parts. */
  std::vector<Convex> padRegions;
  std::vector<Convex> attachments;

  /** The pads and bridges, and the user's own parts. These solids and the next lie on one lattice. */
  SolidData base;
  SolidData added;
  SolidData cut;

  /** Where the guide would come too near to the anatomy or to a keep-out, as it is seated or on its way there. */
  SolidData forbidden;

private:
  /** Lays the plan's bridges, and returns their balls and cylinders. Appends a box round each bridge to `regions`. */
  std::vector<Convex>
  LayBridges(const GuidePlan & plan, std::vector<Convex> & regions);

  /** How far walls may stand above their stops while the rims are rounded. */
  double m_CapHeight;

  Bounds m_BaseBounds;

  /** For each tool that the site was cast for, the space within which it may move. */
  std::vector<Convex> m_ToolRegions;
};

} // namespace dexel::detail

#endif
