#include "Solids/dexelSolidData.h"

#include <cmath>
#include <numeric>

namespace dexel::detail
{
namespace
{

/** The same nodes, with the parts of position and row exchanged. `source(row, slice)` gives a ray of up to `length`
 * nodes. A turned ray starts or stops wherever one row differs from the next, so the work follows the surface. */
template <typename TSource>
VoxelRays
Transpose(const TSource & source, int length, int rows, int slices, const Task & task)
{
  VoxelRays turned(length, slices);
  task.ForRanges(slices, 8, [&](std::size_t first, std::size_t last) {
    std::vector<std::int32_t>                      since(length);
    std::vector<std::uint32_t>                     next(length + 1);
    std::vector<std::pair<std::int32_t, VoxelRun>> found;
    std::vector<VoxelRun>                          sorted;
    for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
    {
      found.clear();
      std::fill(next.begin(), next.end(), 0);
      Ray<VoxelRun> before;
      for (int row = 0; row <= rows; ++row)
      {
        const Ray<VoxelRun> now = row < rows ? source(row, slice) : Ray<VoxelRun>{};
        Overlay(before, now, [&](std::int32_t begin, std::int32_t end, const VoxelRun * was, const VoxelRun * is) {
          if (was == nullptr)
          {
            std::fill(since.begin() + begin, since.begin() + end, row);
          }
          for (std::int32_t at = begin; is == nullptr && at < end; ++at)
          {
            found.emplace_back(at, VoxelRun{ since[at], row });
            ++next[at + 1];
          }
        });
        before = now;
      }
      if (found.empty())
      {
        continue;
      }
      std::partial_sum(next.begin(), next.end(), next.begin());
      sorted.resize(found.size());
      for (const auto & [at, run] : found)
      {
        sorted[next[at]++] = run;
      }
      turned.SetSlice(slice, [&](int at, std::vector<VoxelRun> & runs) {
        runs.assign(sorted.begin() + (at > 0 ? next[at - 1] : 0), sorted.begin() + next[at]);
      });
    }
  });
  return turned;
}

/** Places the surface on lattice edges from the rays that cross those edges' nodes sideways. */
class Chords
{
public:
  Chords(const SolidData & solid, int axis)
    : m_Solid(solid)
    , m_Axis(axis)
  {}

  /** How far the solid reaches from an inside node toward the next one at `step`, as a fraction of the edge; 0 if the
   * sideways rays through the two nodes leave the solid more than `gap` steps apart. */
  [[nodiscard]] double
  Reach(const Index & inside, int step, double gap) const
  {
    Index outside = inside;
    outside[m_Axis] += step;
    double reach = 0;
    for (const int across : { RowAxis(m_Axis), SliceAxis(m_Axis) })
    {
      const auto      at = static_cast<double>(inside[across]);
      const auto      past = [at](const RealRun & run) { return run.end > at; };
      const auto      in = Through(inside, across);
      const RealRun * held = std::find_if(in.begin(), in.end(), past);
      if (held == in.end() || held->begin > at || std::min(held->end - at, at - held->begin) >= gap)
      {
        continue;
      }
      const auto      out = Through(outside, across);
      const RealRun * ahead = std::find_if(out.begin(), out.end(), past);
      const auto      consider = [&](double depth, double height) {
        if (height >= 0 && depth + height > 0 && depth + height < gap)
        {
          gap = depth + height;
          reach = depth / gap;
        }
      };
      if (ahead != out.begin())
      {
        consider(held->end - at, at - ahead[-1].end);
      }
      if (ahead != out.end())
      {
        consider(at - held->begin, ahead->begin - at);
      }
    }
    return reach;
  }

private:
  [[nodiscard]] Ray<RealRun>
  Through(const Index & node, int axis) const
  {
    return m_Solid.rays[axis].At(node[RowAxis(axis)], node[SliceAxis(axis)]);
  }

  const SolidData & m_Solid;
  int               m_Axis;
};

/** One direction's runs, extended from the nodes that they hold to the nodes that are wanted. */
RealRays
Extend(const SolidData & solid,
       int               axis,
       const VoxelRays & held,
       const VoxelRays & wanted,
       Ends              ends,
       const Task &      task)
{
  // An end is improved only where the surface is well within 45 degrees of its ray; a missing end takes what there is.
  constexpr double shallow = 0.7;
  constexpr double steep = 3;

  const Chords chords(solid, axis);
  const auto   fill = [&, patches = std::vector<RealRun>()](int row, int slice, std::vector<RealRun> & runs) mutable {
    const auto reach = [&](std::int32_t from, int step, double gap) {
      Index node{};
      node[axis] = from;
      node[RowAxis(axis)] = row;
      node[SliceAxis(axis)] = slice;
      return std::min(chords.Reach(node, step, gap), 1 - PastNode);
    };
    const auto missingReach = [&](std::int32_t from, int step) {
      return ends == Ends::Marked ? PastNode : std::max(reach(from, step, steep), PastNode);
    };

    patches.clear();
    const auto patch = [&](std::int32_t begin, std::int32_t end, const VoxelRun * whole, const VoxelRun * own) {
      if (own == nullptr)
      {
        Append(patches,
               { begin - (begin == whole->begin ? missingReach(begin, -1) : 1),
                 end - 1 + (end == whole->end ? missingReach(end - 1, 1) : 1) });
      }
      else if (ends == Ends::Interpolated)
      {
        if (begin == whole->begin)
        {
          Append(patches, { begin - reach(begin, -1, shallow), 1.0 * begin });
        }
        if (end == whole->end)
        {
          Append(patches, { end - 1.0, end - 1 + reach(end - 1, 1, shallow) });
        }
      }
    };
    Overlay(wanted(row, slice), held(row, slice), patch);

    const Ray<RealRun> own = solid.rays[axis](row, slice);
    if (patches.empty())
    {
      runs.assign(own.begin(), own.end());
    }
    else
    {
      Combine<double>(own, patches, Boolean::Union, runs);
    }
  };
  return RealRays::Generate(held.GetRows(), held.GetSlices(), task, fill);
}

} // namespace

VoxelRays
InsideNodes(const RealRays & rays, std::int64_t length, const Task & task)
{
  const auto firstNodeFrom = [length](double position) {
    const double clamped = std::clamp(position, 0.0, static_cast<double>(length));
    const auto   whole = static_cast<std::int32_t>(clamped);
    return whole + (whole < clamped);
  };
  return VoxelRays::Generate(
    rays.GetRows(), rays.GetSlices(), task, [&](int row, int slice, std::vector<VoxelRun> & runs) {
      for (const RealRun & run : rays(row, slice))
      {
        const VoxelRun nodes{ firstNodeFrom(run.begin), firstNodeFrom(run.end) };
        if (nodes.begin < nodes.end)
        {
          Append(runs, nodes);
        }
      }
    });
}

void
Reconcile(SolidData & solid, Ends ends, const Task & task)
{
  const auto & size = solid.grid.box.size;
  const auto   x = static_cast<int>(size[0]);
  const auto   y = static_cast<int>(size[1]);
  const auto   z = static_cast<int>(size[2]);
  auto         nextPart = [&, done = 0]() mutable {
    constexpr double parts = 11;
    ++done;
    return task.Part((done - 1) / parts, done / parts);
  };

  std::array<VoxelRays, 3> held;
  for (int axis = 0; axis < 3; ++axis)
  {
    held[axis] = InsideNodes(solid.rays[axis], size[axis], nextPart());
  }

  std::array<VoxelRays, 3> wanted;
  {
    const VoxelRays fromY = Transpose(held[1], y, x, z, nextPart());
    const VoxelRays fromZ = Transpose(held[2], z, x, y, nextPart());
    wanted[0] = VoxelRays::Generate(
      y, z, nextPart(), [&, two = std::vector<VoxelRun>()](int j, int k, std::vector<VoxelRun> & runs) mutable {
        two.clear();
        Combine(held[0](j, k), fromY(j, k), Boolean::Union, two);
        Combine<std::int32_t>(two, fromZ(k, j), Boolean::Union, runs);
      });
  }
  wanted[1] = Transpose(wanted[0], x, y, z, nextPart());
  wanted[2] = Transpose([&](int k, int j) { return wanted[0](j, k); }, x, z, y, nextPart());

  std::array<RealRays, 3> extended;
  for (int axis = 0; axis < 3; ++axis)
  {
    extended[axis] = Extend(solid, axis, held[axis], wanted[axis], ends, nextPart());
  }
  solid.rays = std::move(extended);
}

} // namespace dexel::detail
