// Closed polygons in a plane: their measures, nesting and simplification, and the distance to their edges.
#ifndef dexelPolygons_h
#define dexelPolygons_h

#include "Structures/dexelPlanarContours.h"

#include <limits>

namespace dexel::detail::planar
{

constexpr double Infinity = std::numeric_limits<double>::infinity();

/** A rectangle along the axes, which is empty at first. */
struct Rectangle
{
  PlanePoint lower{ Infinity, Infinity };
  PlanePoint upper{ -Infinity, -Infinity };

  /** Grows to hold a point, another rectangle, or every point of a region. */
  void
  Add(const PlanePoint & point);
  void
  Add(const Rectangle & other);
  void
  Add(const PlaneRegion & region);

  [[nodiscard]] bool
  IsEmpty() const
  {
    return lower[0] > upper[0];
  }
};

/** A directed side of a polygon. */
struct Edge
{
  PlanePoint from;
  PlanePoint to;
};

/** Returns the edges of all the contours, in their order. */
std::vector<Edge>
ListEdges(const PlaneRegion & region);

/** Returns twice the area of the triangle, which is positive if a, b and c run counter-clockwise. */
inline double
Turn(const PlanePoint & a, const PlanePoint & b, const PlanePoint & c)
{
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** Returns the area of a contour, which is negative if it runs clockwise. */
double
SignedArea(const Contour2D & contour);

/** Returns the length of a contour. */
double
Perimeter(const Contour2D & contour);

/** Returns whether the point lies inside the contour, by the even-odd rule. */
bool
Encloses(const Contour2D & contour, const PlanePoint & point);

/** Returns whether the point lies inside an odd number of the region's contours. */
bool
Contains(const PlaneRegion & region, const PlanePoint & point);

/** Returns whether any two edges touch or cross, other than neighbours at the point that they share. No contour may
 * have the same point twice in a row. */
bool
HasTouchingEdges(const PlaneRegion & region);

/** Turns the contours of pieces counter-clockwise, and those of holes clockwise. No two edges may touch. */
void
OrientByNesting(PlaneRegion & region);

/** Returns some of the contour's points, such that none of the rest is further than `tolerance` from the new edges. It
 * may have fewer than three points. */
Contour2D
Simplify(const Contour2D & contour, double tolerance);

/** Joins each hole to the contour around it by a keyhole. The region is oriented as by OrientByNesting. */
PlaneRegion
CutKeyholes(const PlaneRegion & region);

/** Finds the distance to the nearest edge of a region, in a tree of rectangles over stretches of its contours. */
class EdgeTree
{
public:
  explicit EdgeTree(const PlaneRegion & region);

  /** Returns the distance, which is infinite if the region is empty. `hint` starts at zero and receives the nearest
   * edge. Passing it to the next call speeds up the search from a point nearby. */
  [[nodiscard]] double
  FindDistance(const PlanePoint & point, std::size_t & hint) const;

private:
  std::vector<Edge> m_Edges;

  /** A full binary tree. The root is node 1, and the children of node n are 2 n and 2 n + 1. */
  std::vector<Rectangle> m_Nodes;
  std::size_t            m_FirstLeaf = 1;
};

} // namespace dexel::detail::planar

#endif
