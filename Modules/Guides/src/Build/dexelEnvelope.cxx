#include "Build/dexelEnvelope.h"

#include "Search/dexelPacketSearch.h"

namespace dexel::detail
{
namespace
{
/** The distance to a mesh, less the reach, on a coarse lattice. */
class Excess
{
public:
  Excess(const Mesh & mesh, double reach, const Convex & wanted, const Bounds & bounds, double step, const Task & task)
    : origin(bounds.lower)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      size[axis] =
        (static_cast<std::int64_t>((bounds.upper[axis] - origin[axis]) / step) / Tile[axis] + 2) * Tile[axis];
    }
    values.resize(size[0] * size[1] * size[2], static_cast<float>(step));

    // A node any farther off is a corner of no cell that the surface cuts.
    const double       limit = reach + std::sqrt(3.0) * step;
    const PacketSearch search(mesh, std::vector<bool>(mesh.triangles.size(), true), limit, task.Part(0, 0));
    // From the middle of a tile to the far corner of a cell that touches it.
    const Convex near = wanted.Grown(3.5 * step);
    task.For(size[2] / Tile[2], [&](std::size_t layer) {
      for (Index first{ 0, 0, static_cast<std::int64_t>(layer) * Tile[2] }; first[1] < size[1]; first[1] += Tile[1])
      {
        for (first[0] = 0; first[0] < size[0]; first[0] += Tile[0])
        {
          if (near.Holds(origin + step * Vector{ first[0] + 1.5, first[1] + 0.5, first[2] + 0.5 }))
          {
            MeasureTile(search, first, step, reach, limit);
          }
        }
      }
    });
  }

  [[nodiscard]] std::int64_t
  GetStride(int axis) const
  {
    return axis == 0 ? 1 : size[0] * (axis == 1 ? 1 : size[1]);
  }

  Vector             origin;
  Index              size{};
  std::vector<float> values;

private:
  static constexpr Index Tile{ 4, 2, 2 };
  static_assert(Tile[0] * Tile[1] * Tile[2] == Packet::Size);

  void
  MeasureTile(const PacketSearch & search, const Index & first, double step, double reach, double limit)
  {
    const Bvh &                            tree = search.GetTree();
    Packet                                 packet{};
    std::array<std::int64_t, Packet::Size> places{};
    for (int lane = 0; lane < Packet::Size; ++lane)
    {
      const Index node{ first[0] + lane % 4, first[1] + lane / 4 % 2, first[2] + lane / 8 };
      for (int axis = 0; axis < 3; ++axis)
      {
        packet.points[axis][lane] =
          static_cast<float>(tree.scale * (origin[axis] + node[axis] * step - tree.origin[axis]));
        places[lane] += node[axis] * GetStride(axis);
      }
    }
    packet.squared.fill(static_cast<float>(limit * tree.scale * limit * tree.scale));
    search.Find(packet);
    for (int lane = 0; lane < Packet::Size; ++lane)
    {
      values[places[lane]] = static_cast<float>(std::sqrt(packet.squared[lane]) / tree.scale - reach);
    }
  }
};

/** Where a line of values, `scale` positions apart from `first` on, is negative. */
void
FindRuns(const std::vector<float> & line, double first, double scale, std::vector<RealRun> & runs)
{
  const double last = first + scale * static_cast<double>(line.size() - 1);
  bool         inside = line[0] < 0;
  if (inside)
  {
    runs.push_back({ first, last });
  }
  for (std::size_t i = 1; i < line.size(); ++i)
  {
    if ((line[i] < 0) != inside)
    {
      const double at = first + scale * (static_cast<double>(i) - line[i] / (double{ line[i] } - line[i - 1]));
      (inside ? runs.back().end : runs.emplace_back(RealRun{ at, last }).begin) = at;
      inside = !inside;
    }
  }
}
} // namespace

SolidData
CastEnvelope(const Mesh &   mesh,
             double         reach,
             const Convex & wanted,
             const Bounds & bounds,
             const Grid &   grid,
             const Task &   task)
{
  // Interpolating over a step falls short by up to step^2 / (4 reach).
  const double pitch = grid.spacing[0];
  const double step = std::sqrt(reach * pitch / 2);
  const Excess excess(mesh, reach, wanted, bounds, step, task.Part(0, 0.8));

  // The coarse node at or before a fine one, or -1 if there is none, and the weight of the next.
  const auto locate = [&](int axis, int node) {
    const double at = (grid.origin[axis] + node * pitch - excess.origin[axis]) / step;
    const bool   within = at >= 0 && at < static_cast<double>(excess.size[axis] - 1);
    return std::pair(within ? static_cast<std::int64_t>(at) : -1, static_cast<float>(at - std::floor(at)));
  };

  SolidData envelope{ grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const int          rowAxis = RowAxis(axis);
    const int          sliceAxis = SliceAxis(axis);
    const std::int64_t length = excess.size[axis];
    RealRays &         rays = envelope.rays[axis] = RealRays(grid.box.size[rowAxis], grid.box.size[sliceAxis]);
    task.Part(0.8 + axis / 15.0, 0.8 + (axis + 1) / 15.0).For(rays.GetSlices(), [&](std::size_t slice) {
      const auto [layer, above] = locate(sliceAxis, static_cast<int>(slice));
      if (layer < 0)
      {
        return;
      }
      std::vector<float> plane(length * excess.size[rowAxis]);
      const std::int64_t up = excess.GetStride(sliceAxis);
      for (std::int64_t row = 0; row < excess.size[rowAxis]; ++row)
      {
        const float * value = &excess.values[layer * up + row * excess.GetStride(rowAxis)];
        for (std::int64_t i = 0; i < length; ++i)
        {
          const std::int64_t at = i * excess.GetStride(axis);
          plane[row * length + i] = value[at] + above * (value[at + up] - value[at]);
        }
      }
      std::vector<float> line(length);
      rays.SetSlice(static_cast<int>(slice), [&](int row, std::vector<RealRun> & runs) {
        if (const auto [before, beyond] = locate(rowAxis, row); before >= 0)
        {
          const float * value = &plane[before * length];
          const float   weight = beyond;
          int           inside = 0;
          for (std::int64_t i = 0; i < length; ++i)
          {
            line[i] = value[i] + weight * (value[i + length] - value[i]);
            inside |= line[i] < 0;
          }
          if (inside != 0)
          {
            FindRuns(line, (excess.origin[axis] - grid.origin[axis]) / pitch, step / pitch, runs);
          }
        }
      });
    });
  }
  return envelope;
}

} // namespace dexel::detail
