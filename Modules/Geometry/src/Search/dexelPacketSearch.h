#ifndef dexelPacketSearch_h
#define dexelPacketSearch_h

#include "Mesh/dexelBvh.h"
#include "Support/dexelTask.h"

namespace dexel::detail
{

/** Points that lie close together, in the frame of a Bvh. They go down the tree as one, a point to a lane. */
struct Packet
{
  static constexpr int Size = 16;
  using Lanes = std::array<float, Size>;

  void
  Set(std::size_t lane, const Vector & point, float squaredLimit)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      points[axis][lane] = static_cast<float>(point[axis]);
    }
    squared[lane] = squaredLimit;
  }

  [[nodiscard]] Vector
  GetAway(std::size_t lane) const
  {
    return { away[lane][0], away[lane][1], away[lane][2] };
  }

  alignas(64) std::array<Lanes, 3> points;

  /** The squared distance within which to look; negative in an unused lane. It becomes the squared distance found. */
  alignas(64) Lanes squared;

  /** From the nearest point of the mesh to the point. It is set only where `squared` has fallen. */
  std::array<std::array<float, 3>, Size> away;

  /** Where the nearest triangle stands in the tree's order; -1 where `squared` has not fallen. */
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

/** Finds the nearest points of a mesh to many points, with the vector instructions of the machine. */
class PacketSearch
{
public:
  /** See Bvh for the arguments. */
  PacketSearch(const Mesh & mesh, const std::vector<bool> & chosen, double reach, const Task & task);
  PacketSearch(const Mesh & mesh, std::shared_ptr<const Bvh> tree, const Task & task);

  void
  Find(Packet & packet) const;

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
