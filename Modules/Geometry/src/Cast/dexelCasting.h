// Casts a mesh to a solid, which means finding the stretches of each ray that lie inside it.
//
// A ray is inside wherever it has entered more or fewer triangles than it has left. That count is the winding number.
#ifndef dexelCasting_h
#define dexelCasting_h

#include "Cast/dexelLattice.h"
#include "Solids/dexelSolidData.h"

#include <atomic>

namespace dexel::detail
{

/** Where a ray passes through a triangle. */
struct Crossing
{
  /** Along the ray, in steps from the start of the box. */
  double position;

  /** 1 where the ray enters through the triangle's front, and -1 where it leaves. */
  std::int32_t  sign;
  std::uint32_t triangle;
};

/** Orders crossings along their ray. */
inline constexpr auto IsBefore = [](const Crossing & a, const Crossing & b) { return a.position < b.position; };

/** Returns every crossing of every ray along `axis`, in order, including those beyond the ends of the box. A ray
 * through an edge or a vertex crosses once, and a ray that lies in a triangle's plane misses it. The grid may be
 * turned, and may crop the mesh. */
Rays<Crossing>
CrossRays(const Mesh & mesh, const Grid & grid, int axis, const Task & task);

class Holes;

/** Casts a mesh on any grid, and takes it for the solid that a person would. It repairs the mesh first if it must:
 * stray and inside-out triangles are turned, back faces are removed, and holes are closed. */
class Caster
{
public:
  /** Prepares a mesh, with a note if it is open. The mesh and the grid must outlive this object. */
  Caster(const Mesh & mesh, const Grid & grid, const Task & task);

  /** Returns the runs of the rays along one axis. */
  RealRays
  Cast(int axis, const Task & task);

  /** Returns the runs along all three axes. */
  SolidData
  CastAll(const Task & task);

  /** Returns the mesh as it was cast, which may be a repaired copy. */
  [[nodiscard]] const Mesh &
  GetMesh() const
  {
    return m_Repaired ? *m_Repaired : m_Mesh;
  }

  /** Returns, for each triangle of GetMesh, whether an erosion may be measured from it. A triangle that is buried in
   * the solid, or that encloses nothing, would mislead one. The answer goes by the rays that have been cast so far. */
  [[nodiscard]] std::vector<bool>
  FindBoundingTriangles() const;

  /** Returns the triangles that the rays met outside the solid, such as a flap or the far side of a sheet. They enclose
   * nothing, but a dilation must hold them. */
  [[nodiscard]] Mesh
  FindLooseTriangles() const;

private:
  /** What a ray can find a triangle to be. Different rays may find different things. */
  enum Role : std::uint8_t
  {
    /** The ray enters or leaves the solid there. */
    Bounding = 1,

    /** The solid lies on both sides of it. */
    Buried = 2,

    /** It lies back to back with another, and the solid lies on neither side. */
    Flap = 4,

    /** No run of the finished ray holds it. */
    Loose = 8
  };

  /** Repairs a mesh that has no boundary, if the rays along axis 0 show that it needs it. */
  void
  RepairClosedMesh(const Task & task);

  /** Turns the pieces that are inside out, in a mesh that also has proper ones. */
  void
  TurnStrayPieces(const Task & task);

  /** Records a role of the triangle of a crossing. Threads may call it at the same time. */
  void
  Mark(const Crossing & crossing, Role role);

  /** Appends the stretches between a ray's crossings that are inside, and records the roles of their triangles. */
  void
  FindRuns(Ray<Crossing> ray, std::vector<RealRun> & runs);

  /** Marks the triangles whose crossings lie in none of a ray's finished runs. */
  void
  MarkLoose(Ray<Crossing> ray, const std::vector<RealRun> & runs);

  const Mesh &                 m_Mesh;
  const Grid &                 m_Grid;
  std::optional<Mesh>          m_Repaired;
  std::shared_ptr<const Holes> m_Holes;

  /** The crossings along axis 0, if they were found while checking the mesh and have not been used yet. */
  std::optional<Rays<Crossing>> m_FirstCrossings;

  /** For each triangle, the bits of the roles that rays have found it in, and the same over all triangles. */
  std::vector<std::atomic<std::uint8_t>> m_Roles;
  std::atomic<std::uint8_t>              m_AllRoles = 0;
};

/** Returns the rays of a mesh along all three axes. The solid does not keep the triangles. */
inline SolidData
CastSolid(const Mesh & mesh, const Grid & grid, const Task & task)
{
  return Caster(mesh, grid, task.Part(0, 0.3)).CastAll(task.Part(0.3, 1));
}

/** Returns the rays of a mesh along one axis. */
inline RealRays
CastRays(const Mesh & mesh, const Grid & grid, int axis, const Task & task)
{
  return Caster(mesh, grid, task.Part(0, 0.3)).Cast(axis, task.Part(0.3, 1));
}

} // namespace dexel::detail

#endif
