#ifndef dexelFeatures_h
#define dexelFeatures_h

#include "Contour/dexelContour.h"

/** \file
 * Sharp edges and corners, after extended marching cubes (Kobbelt et al. 2001): where a triangle bevels a crease, the
 * tangent planes at its corners meet in a feature point, to which the surface is then fanned. All of this is in steps
 * of the lattice, on a mesh as marching cubes leaves it, in order of slices. */

namespace dexel::detail
{

/** The cosine between normals, 14 degrees, from which they belong to different faces. A shallower crease is bevelled by
 * less than a tenth of a step. */
constexpr double CreaseCosine = 0.97;

/** The same for a crease of 40 degrees or more, which no smooth surface that the lattice can hold looks like. */
constexpr double SharpCosine = 0.75;

/** No feature lies further than this from its bevel's slab. */
constexpr int FeatureReach = 3;

/** Threads share out slabs of this many slices. */
constexpr int SlabSize = 16;

/** The vertices and triangles of the cells from slice `lower` up to `upper`. */
struct Slab
{
  Slab(const Mesh & mesh, std::size_t vertexCount, int lower, int upper);

  std::uint32_t firstVertex;
  std::uint32_t lastVertex;
  std::uint32_t firstTriangle;
  std::uint32_t lastTriangle;
};

/** Slabs start at slice -1, as cells do. */
constexpr int
FirstSlice(std::size_t slab)
{
  return static_cast<int>(slab) * SlabSize - 1;
}

/** The even slabs side by side, then the odd ones, so that each may write a little way into its neighbours. */
void
ForAlternateSlabs(std::size_t count, const Task & task, const std::function<void(std::size_t)> & visit);

/** The plane that touches the solid at a vertex. */
struct Tangent
{
  static constexpr std::uint32_t Unasked = 0xffffffff;
  static constexpr std::uint32_t Wanted = 0xfffffffe;
  static constexpr std::uint32_t WantedAtEdge = 0xfffffffd;
  static constexpr std::uint32_t Unknown = 0xfffffffc;

  [[nodiscard]] Vector
  GetNormal() const
  {
    return { normal[0], normal[1], normal[2] };
  }

  /** Outward. It is the mean of the triangles' unless `surface` names one of the solid's. */
  std::array<float, 3> normal{};

  /** Of the plane over the vertex; for a mean normal, how far the triangles' normals spread, in radians. */
  float         height = 0;
  std::uint32_t surface = Unasked;
};

struct Feature
{
  Vector point{};

  /** The bevel, and the planes at its corners, with their heights over the point. */
  std::uint32_t          triangle = 0;
  std::array<Tangent, 3> tangents{};
  bool                   isCorner = false;
};

struct Features
{
  /** One for each vertex. */
  std::vector<Tangent>              tangents;
  std::vector<std::vector<Feature>> bySlab;

  /** Not on a rough surface, where shallow creases and narrow faces are no part of the shape. */
  bool isThorough = false;
};

/** Each point found lies on the solid's exact surfaces. Vertices beside a crease move onto those too, but stay `margin`
 * from the nodes. */
Features
FindFeatures(Mesh & mesh, const SolidData & solid, double margin, const Task & task);

/** Fans the mesh to each feature that `allows` it, where that keeps the mesh manifold and its triangles `margin` apart.
 */
void
InsertFeatures(Mesh & mesh, const Features & features, double margin, const Allows & allows, const Task & task);

} // namespace dexel::detail

#endif
