// A region of a plane as dexels with real endpoints along both axes. Polygons are offset and combined in this form,
// where no case is special, and are then traced again.
#ifndef dexelPlaneDexels_h
#define dexelPlaneDexels_h

#include "Structures/dexelPolygons.h"

namespace dexel::detail::planar
{

/** The pitch in millimetres at which polygons are combined. It is a tenth of a common pixel of a planning scan. */
constexpr double FinestPitch = 0.1;

/** In millimetres: enough to drop the points that tracing puts along a straight edge, and too little to move it. */
constexpr double PolygonTolerance = 0.003;

/** A square lattice of nodes in a plane. Its rows and columns are the rays. Places on it are counted in pitches from
 * its first node. */
struct PlaneLattice
{
  /** Covers the rectangle, which is not empty, with nodes to spare all round. Throws Error if that takes too many. */
  PlaneLattice(const Rectangle & covered, double pitch);

  [[nodiscard]] PlanePoint
  ToLattice(const PlanePoint & point) const
  {
    return { (point[0] - origin[0]) / pitch, (point[1] - origin[1]) / pitch };
  }

  [[nodiscard]] PlanePoint
  ToPlane(const PlanePoint & place) const
  {
    return { origin[0] + place[0] * pitch, origin[1] + place[1] * pitch };
  }

  double             pitch;
  PlanePoint         origin{};
  std::array<int, 2> size{};
};

/** A node of a lattice: its column and its row. */
using PlaneNode = std::array<int, 2>;

/** Says where the boundary crosses the lattice's edge from `node` to the next one along `axis`, from 0 to 1. `leaving`
 * says that `node` is the one inside. */
using FindShare = std::function<double(const PlaneNode & node, int axis, bool leaving)>;

/** Marching squares over runs. `nodes` has one slice, which holds the nodes that are inside; none lies on the lattice's
 * border. Returns the contours in millimetres, oriented as by OrientByNesting. */
PlaneRegion
TraceNodes(const VoxelRays & nodes, const PlaneLattice & lattice, const FindShare & findShare);

/** Which points a set of closed contours holds. */
enum class FillRule
{
  /** Those inside an odd number of contours. */
  EvenOdd,

  /** Those that the contours wind around, in either direction. */
  NonZero
};

/** What is added to a lattice's rays is united with what they hold. They start empty. */
class PlaneDexels
{
public:
  explicit PlaneDexels(const PlaneLattice & lattice);

  /** Adds what the edges enclose. They form closed contours, in any order, and may reach beyond the lattice. */
  void
  AddInside(const std::vector<Edge> & edges, FillRule rule = FillRule::EvenOdd);

  /** Adds all that the edges do not enclose, by the even-odd rule. */
  void
  AddOutside(const std::vector<Edge> & edges);

  /** Adds what a shape covers as its centre moves along the contours: their Minkowski sum. The shape is four quarters
   * of ellipses, given by the first two axes of `radii`, any of which may be zero. The lattice must cover the sum. */
  void
  AddSweep(const PlaneRegion & region, const Radii & radii);

  /** Adds the contents of other rays of the same lattice. */
  void
  Add(const PlaneDexels & other);

  /** Returns whether other rays of the same lattice hold the very same runs. */
  [[nodiscard]] bool
  operator==(const PlaneDexels & other) const;

  /** Swaps the inside and the outside. */
  void
  Invert();

  /** Returns the nodes that are inside, as one slice. */
  [[nodiscard]] VoxelRays
  GetNodes() const;

  /** Returns the contours of a region with curved sides, which stays within the lattice. Their points lie on its
   * boundary. They are simplified by `tolerance` millimetres, and specks and slivers are left out. */
  [[nodiscard]] PlaneRegion
  TraceCurves(double tolerance) const;

  /** The same for a region that was made of polygons, whose corners are restored where they fall between the rays. */
  [[nodiscard]] PlaneRegion
  TracePolygons(double tolerance = PolygonTolerance) const;

private:
  [[nodiscard]] PlaneRegion
  Trace() const;

  PlaneLattice m_Lattice;

  /** For each axis, the rays that run along it. Their runs are in order and apart, and may be infinite. */
  std::array<std::vector<std::vector<RealRun>>, 2> m_Rays;
};

/** Returns the same region as contours that neither touch nor cross, oriented as by OrientByNesting. So keyholes are
 * gone. Contours that were so already keep their points. */
PlaneRegion
Untangle(const PlaneRegion & region);

/** Returns the structure with each of its regions untangled. */
PlanarContours
Untangle(const PlanarContours & contours, const Task & task);

} // namespace dexel::detail::planar

#endif
