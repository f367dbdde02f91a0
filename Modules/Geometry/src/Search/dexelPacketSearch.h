// Finds the nearest points of a mesh. Nearby points go down its BVH together as a packet, one in each vector lane.
#ifndef dexelPacketSearch_h
#define dexelPacketSearch_h

#include "Mesh/dexelBvh.h"
#include "Support/dexelTask.h"

#include <optional>

namespace dexel::detail
{

/** The questions and the answers for up to 16 points that lie close together. All lengths are in the frame of the
 * Bvh. */
struct Packet
{
  static constexpr int Size = 16;
  using Lanes = std::array<float, Size>;

  /** Puts a point in a lane, with the squared distance within which to look. */
  void
  Set(std::size_t lane, const Vector & point, float squaredLimit)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      points[axis][lane] = static_cast<float>(point[axis]);
    }
    squared[lane] = squaredLimit;
  }

  /** Returns the vector from the nearest point of the mesh to the point in a lane. */
  [[nodiscard]] Vector
  GetAway(std::size_t lane) const
  {
    return { away[lane][0], away[lane][1], away[lane][2] };
  }

  alignas(64) std::array<Lanes, 3> points;

  /** The squared distance within which to look, which is negative in an unused lane. The search lowers it to the
   * squared distance that it finds. */
  alignas(64) Lanes squared;

  /** The vector from the nearest point of the mesh to each point. It is set only where a triangle was found. */
  std::array<std::array<float, 3>, Size> away;

  /** The place of each point's nearest triangle in the tree's order, or -1 if none lies within the limit. */
  alignas(64) std::array<std::int32_t, Size> places;
};

/** A triangle in a frame of its own, where its corners are (0, 0), (base, 0) and an apex above that side. */
struct FlatTriangle
{
  std::array<float, 3>                origin;
  std::array<std::array<float, 3>, 3> axes;
  float                               base;
  std::array<float, 2>                apex;

  /** From each end of the base to the apex: the cosine and sine of the angle there, which is acute, and the length. */
  std::array<std::array<float, 3>, 2> sides;
};

/** The search for the nearest points of one mesh. It computes in floats, so it is accurate to about 1e-7 of the mesh's
 * size. It keeps its own copy of the triangles, and threads may share it. */
class PacketSearch
{
public:
  /** Prepares a search of all the triangles. */
  PacketSearch(const Mesh & mesh, const Task & task);

  /** Prepares a search of the chosen triangles. Bvh explains `reach`. */
  PacketSearch(const Mesh & mesh, const std::vector<bool> & chosen, double reach, const Task & task);

  /** Prepares a search of the triangles in a tree that was built from this mesh. */
  PacketSearch(const Mesh & mesh, std::shared_ptr<const Bvh> tree, const Task & task);

  /** Answers the questions of a packet. */
  void
  Find(Packet & packet) const;

  /** Returns the point of the mesh that is nearest to one point, or nullopt if none lies within `limit` millimetres. A
   * tight limit is faster. */
  [[nodiscard]] std::optional<Vector>
  FindNearest(const Vector & point, double limit) const;

  /** Returns the distance to that point in millimetres, or infinity if there is none. */
  [[nodiscard]] double
  FindDistance(const Vector & point, double limit = Bounds::Far) const;

  [[nodiscard]] const Bvh &
  GetTree() const
  {
    return *m_Tree;
  }

private:
  std::shared_ptr<const Bvh>      m_Tree;
  std::unique_ptr<FlatTriangle[]> m_Triangles;
};

} // namespace dexel::detail

#endif
