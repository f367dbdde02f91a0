// Restores the sharp edges and corners of a contour, by extended marching cubes (Kobbelt et al. 2001).
//
// A crease is a line along which two faces of the solid meet at an angle. Marching cubes cuts across it with triangles
// that we call bevels. The tangent planes at the corners of a bevel meet in a point of the crease, which is called a
// feature. The surface is then fanned out to that point. All lengths here are in steps of the lattice.
#ifndef dexelFeatures_h
#define dexelFeatures_h

#include "Contour/dexelContour.h"
#include "Contour/dexelContourSlabs.h"

namespace dexel::detail
{

/** Two normals belong to different faces if their cosine is less than this, which is 14 degrees. A shallower crease
 * is bevelled by less than a tenth of a step. */
constexpr double CreaseCosine = 0.97;

/** A crease is sharp if the cosine is less than this, which is 41 degrees. No smooth surface that the lattice can
 * hold turns that far across one cell. */
constexpr double SharpCosine = 0.75;

/** No feature lies further than this from its bevel's slab. */
constexpr int FeatureReach = 3;

/** The plane that touches the solid at a vertex. */
struct Tangent
{
  /** Values of `surface` that name none of the solid's. The first three are for a vertex whose surface has not been
   * looked for: it need not be, it is to be, or it is to be and lies beside a steep edge. The last is for a vertex that
   * lies on no known surface. */
  static constexpr std::uint32_t Unasked = 0xffffffff;
  static constexpr std::uint32_t Wanted = 0xfffffffe;
  static constexpr std::uint32_t WantedAtEdge = 0xfffffffd;
  static constexpr std::uint32_t Unknown = 0xfffffffc;

  [[nodiscard]] Vector
  GetNormal() const
  {
    return { normal[0], normal[1], normal[2] };
  }

  /** The outward normal. It is the mean over the vertex's triangles, unless `surface` names one of the solid's. */
  std::array<float, 3> normal{};

  /** The height of the plane over the vertex. For a mean normal, it is how far the triangles' normals spread, in
   * radians. */
  float height = 0;

  /** The index of the solid's surface that the vertex lies on. */
  std::uint32_t surface = Unasked;
};

/** A point on a crease. */
struct Feature
{
  Vector point{};

  /** The bevel, and the planes at its corners, with their heights over the point. */
  std::uint32_t          triangle = 0;
  std::array<Tangent, 3> tangents{};

  /** Whether three faces meet in it. */
  bool isCorner = false;

  /** Whether much of the surface around it is flat. Only there are shallow creases and narrow faces part of the
   * shape. */
  bool isAmongFlatFaces = false;
};

/** What FindFeatures finds. */
struct Features
{
  /** The tangent plane at each vertex of the contour. */
  std::vector<Tangent> tangents;

  /** The features of the bevels in each slab. */
  std::vector<std::vector<Feature>> bySlab;
};

/** Finds the features of a contour, each of which lies on the solid's exact surfaces. The vertices beside a crease
 * are moved onto those surfaces too, where `allows` lets them, but stay `margin` away from the nodes. */
Features
FindFeatures(Mesh &            mesh,
             const SolidData & solid,
             Creases           creases,
             double            margin,
             const Allows &    allows,
             const Task &      task);

/** Fans the mesh out to each feature that `allows` lets through, wherever that keeps the mesh manifold and its
 * triangles `margin` apart. */
void
InsertFeatures(Mesh & mesh, const Features & features, double margin, const Allows & allows, const Task & task);

} // namespace dexel::detail

#endif
