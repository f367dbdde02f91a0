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

inline constexpr auto IsBefore = [](const Crossing & a, const Crossing & b) { return a.position < b.position; };

/** Every crossing of every ray along `axis`, in order, also those beyond the box's ends. A ray through an edge or a
 * vertex counts once, and one that lies in a triangle's plane misses it. The grid may be turned and may crop the mesh.
 */
Rays<Crossing>
CrossRays(const Mesh & mesh, const Grid & grid, int axis, const Task & task);

class Holes;

/** Takes a mesh for the solid that a person would, on any grid. */
class Caster
{
public:
  /** The mesh and the grid must outlive it. Gives a note if the mesh is open. */
  Caster(const Mesh & mesh, const Grid & grid, const Task & task);

  RealRays
  Cast(int axis, const Task & task);

  SolidData
  CastAll(const Task & task);

  /** The mesh as it was cast, which may be a repaired copy. */
  [[nodiscard]] const Mesh &
  GetMesh() const
  {
    return m_Repaired ? *m_Repaired : m_Mesh;
  }

  /** Which of its triangles an offset may be measured from, going by the rays cast so far. Those buried in the solid
   * would mislead an erosion, and loose flaps a dilation. */
  [[nodiscard]] std::vector<bool>
  FindSkin(bool growing) const;

private:
  void
  TurnStrayPieces(const Task & task);

  const Mesh &                  m_Mesh;
  const Grid &                  m_Grid;
  std::optional<Mesh>           m_Repaired;
  std::shared_ptr<const Holes>  m_Holes;
  std::optional<Rays<Crossing>> m_FirstCrossings;

  /** For each triangle, the bits of what rays have seen of it. */
  std::vector<std::atomic<std::uint8_t>> m_Seen;
};

inline SolidData
CastSolid(const Mesh & mesh, const Grid & grid, const Task & task)
{
  return Caster(mesh, grid, task.Part(0, 0.3)).CastAll(task.Part(0.3, 1));
}

/** Its rays along one axis alone. */
inline RealRays
CastRays(const Mesh & mesh, const Grid & grid, int axis, const Task & task)
{
  return Caster(mesh, grid, task.Part(0, 0.3)).Cast(axis, task.Part(0.3, 1));
}

} // namespace dexel::detail

#endif
