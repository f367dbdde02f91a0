// A far offset of a mesh, from its distances on a coarse lattice.
#include "Build/dexelEnvelope.h"

#include "Build/dexelLevelSet.h"

namespace dexel::detail
{
namespace
{
constexpr Index Tile{ 4, 2, 2 };
static_assert(Tile[0] * Tile[1] * Tile[2] == Packet::Size);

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
    const Index node{ first[0] + lane % 4, first[1] + lane / 4 % 2, first[2] + lane / 8 };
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
CastEnvelope(const PacketSearch & search,
             double               reach,
             const Convex &       wanted,
             const Bounds &       bounds,
             const Grid &         grid,
             const Task &         task)
{
  // Interpolating over a step falls short by up to step^2 / (4 reach).
  const double step = std::sqrt(reach * grid.spacing[0] / 2);
  Index        size{};
  for (int axis = 0; axis < 3; ++axis)
  {
    size[axis] =
      (static_cast<std::int64_t>((bounds.upper[axis] - bounds.lower[axis]) / step) / Tile[axis] + 2) * Tile[axis];
  }
  LevelSet field(bounds.lower, size, step);

  // From the middle of a tile to the far corner of a cell that touches it.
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
