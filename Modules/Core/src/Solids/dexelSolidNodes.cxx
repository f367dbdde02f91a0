// Finds which nodes of a solid are inside, and makes its three directions of rays agree about them.
//
// To reconcile the directions, the nodes that each holds are transposed onto the rays along axis 0 and united there.
// The union is transposed back, and each direction's runs are extended over the nodes that they lack.
#include "Solids/dexelSolidData.h"

#include <cmath>
#include <numeric>

namespace dexel::detail
{
namespace
{

/** Returns the same nodes on rays that run across the old rows. source(row, slice) gives a ray of up to `length` nodes.
 * A new run starts or stops only where one row differs from the next, so the work follows the surface. */
template <typename TSource>
VoxelRays
Transpose(const TSource & source, int length, int rows, int slices, const Task & task)
{
  VoxelRays             turned(length, slices);
  constexpr std::size_t slicesInRange = 8;
  task.ForRanges(slices, slicesInRange, [&](std::size_t first, std::size_t last) {
    // The new runs are found row by row, and then put in the order of their rays by a counting sort.
    std::vector<std::int32_t>                      runStarts(length);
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
            std::fill(runStarts.begin() + begin, runStarts.begin() + end, row);
          }
          for (std::int32_t at = begin; is == nullptr && at < end; ++at)
          {
            found.emplace_back(at, VoxelRun{ runStarts[at], row });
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

/** Estimates where the surface crosses an edge of the lattice along one axis, from the rays that pass sideways through
 * the edge's two nodes.
 *
 * One sideways ray leaves the solid at some depth past the inside node. The parallel ray through the outside node left
 * it at some height before that node. The straight line between those two ends stands for the surface. */
class EdgeCrossings
{
public:
  EdgeCrossings(const SolidData & solid, int axis)
    : m_Solid(solid)
    , m_Axis(axis)
  {}

  /** Returns how far the solid reaches from an inside node toward its neighbour at `step` (1 or -1), as a fraction of
   * the edge. It uses the pair of ends that lie closest together. Returns 0 if every pair is `gap` or more steps
   * apart. */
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
  /** Returns the ray along `axis` that passes through a node. */
  [[nodiscard]] Ray<RealRun>
  Through(const Index & node, int axis) const
  {
    return m_Solid.rays[axis].At(node[RowAxis(axis)], node[SliceAxis(axis)]);
  }

  const SolidData & m_Solid;
  int               m_Axis;
};

/** Returns the runs along one axis, extended from the nodes that they hold to all the nodes that are wanted. */
RealRays
Extend(const SolidData & solid,
       int               axis,
       const VoxelRays & held,
       const VoxelRays & wanted,
       Ends              ends,
       const Task &      task)
{
  // These are gaps for EdgeCrossings::Reach. An end that exists is improved only where the surface is well within 45
  // degrees of its ray, since the ray itself is more exact elsewhere. An end that is missing takes a rougher estimate
  // too.
  constexpr double shallow = 0.7;
  constexpr double steep = 3;

  const EdgeCrossings crossings(solid, axis);
  const auto fill = [&, patches = std::vector<RealRun>()](int row, int slice, std::vector<RealRun> & runs) mutable {
    const auto reach = [&](std::int32_t from, int step, double gap) {
      Index node{};
      node[axis] = from;
      node[RowAxis(axis)] = row;
      node[SliceAxis(axis)] = slice;
      return std::min(crossings.Reach(node, step, gap), 1 - PastNode);
    };
    const auto missingReach = [&](std::int32_t from, int step) {
      return ends == Ends::Marked ? PastNode : std::max(reach(from, step, steep), PastNode);
    };

    // A patch covers a stretch of wanted nodes that the ray lacks, or improves an end that it has. `whole` is the run
    // of wanted nodes, and `own` is null where the ray lacks them.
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
  // This rounds up, and is faster than std::ceil where the compiler may not use SSE4.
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

  // Each of the eleven steps below gets an equal share of the progress.
  auto nextPart = [&, done = 0]() mutable {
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
