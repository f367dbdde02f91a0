// Offsets a mesh by a level set: exact distances are measured at the nodes of a coarse lattice, and cast to fine rays.
#include "Build/dexelFarOffset.h"

#include "Build/dexelLevelSet.h"

namespace dexel::detail
{
namespace
{
/** Nodes are measured in blocks of this size, each of which is one packet of the search. */
constexpr Index Tile{ 4, 2, 2 };
static_assert(Tile[0] * Tile[1] * Tile[2] == Packet::Size);

/** Sets the field at the tile of nodes that starts at `first`, to their distance from the mesh less `reach`. */
void
MeasureTile(const PacketSearch & search, const Index & first, double reach, LevelSet & field)
{
  // A node any farther off is a corner of no cell that the surface cuts.
  const double                           limit = reach + std::sqrt(3.0) * field.step;
  const Bvh &                            tree = search.GetTree();
  Packet                                 packet{};
  std::array<std::int64_t, Packet::Size> places{};
  for (int lane = 0; lane < Packet::Size; ++lane)
  {
    const Index node{ first[0] + lane % Tile[0],
                      first[1] + lane / Tile[0] % Tile[1],
                      first[2] + lane / (Tile[0] * Tile[1]) };
    for (int axis = 0; axis < 3; ++axis)
    {
      packet.points[axis][lane] =
        static_cast<float>(tree.scale * (field.origin[axis] + node[axis] * field.step - tree.origin[axis]));
      places[lane] += node[axis] * field.GetStride(axis);
    }
  }
  packet.squared.fill(static_cast<float>(limit * tree.scale * limit * tree.scale));
  search.Find(packet);
  for (int lane = 0; lane < Packet::Size; ++lane)
  {
    field.values[places[lane]] =
      LevelSet::Encode(static_cast<float>((std::sqrt(packet.squared[lane]) / tree.scale - reach) / field.step));
  }
}
} // namespace

SolidData
CastFarOffset(const PacketSearch & search,
              double               reach,
              const Convex &       wanted,
              const Bounds &       bounds,
              const Grid &         grid,
              const Task &         task)
{
  // Interpolating over a step falls short by up to step^2 / (4 reach). This step makes that an eighth of the pitch.
  const double step = std::sqrt(reach * grid.spacing[0] / 2);
  Index        size{};
  for (int axis = 0; axis < 3; ++axis)
  {
    size[axis] =
      (static_cast<std::int64_t>((bounds.upper[axis] - bounds.lower[axis]) / step) / Tile[axis] + 2) * Tile[axis];
  }
  LevelSet field(bounds.lower, size, step);

  // A tile matters if its middle is this near, which is as far as the far corner of a cell that touches the tile.
  const Convex nearby = wanted.Grown(3.5 * step);
  task.Part(0, 0.8).For(size[2] / Tile[2], [&](std::size_t layer) {
    for (Index first{ 0, 0, static_cast<std::int64_t>(layer) * Tile[2] }; first[1] < size[1]; first[1] += Tile[1])
    {
      for (first[0] = 0; first[0] < size[0]; first[0] += Tile[0])
      {
        if (nearby.Holds(field.origin + step * Vector{ first[0] + 1.5, first[1] + 0.5, first[2] + 0.5 }))
        {
          MeasureTile(search, first, reach, field);
        }
      }
    }
  });
  return CastLevelSet(field, grid, task.Part(0.8, 1));
}

} // namespace dexel::detail
