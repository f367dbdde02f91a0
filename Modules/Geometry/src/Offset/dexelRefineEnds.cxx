// Moves the ends of runs to the exact offset, tile by tile, so that neighbouring ends search the triangles together.
// Between passes, each direction of rays learns of the nodes that the other two have reached.
#include "Offset/dexelRefineEnds.h"

#include "Cast/dexelLattice.h"
#include "Search/dexelShapeDrop.h"

#include <atomic>

namespace dexel::detail
{
namespace
{

/** A tile is a square of this many rays each way. */
constexpr int TileSize = 8;

/** One end of a run, and the ray that it lies on. */
struct End
{
  double * position;
  int      row;
  int      slice;
};

/** The ends in one tile of rays that face one way and lie on about the same sheet of the surface. */
struct Cluster
{
  /** The direction in which the ends move along their rays, 1 or -1. */
  int              step = 0;
  double           position = 0;
  std::vector<End> ends;
};

/** Returns whether a position lies on a node. */
bool
IsWhole(double node)
{
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): nodes are not negative, and std::round is a call
  return std::abs(node - static_cast<double>(static_cast<std::int64_t>(node + 0.5))) < 1e-6;
}

/** Which ends a pass moves, and how far. */
enum class Pass
{
  /** Every end, as far as it goes. */
  First,

  /** The ends that reconciling has marked. They pass a node only if it is well inside, since that calls for another
   * pass. */
  Middle,

  /** The same ends, never past a node. */
  Last
};

/** Refines the rays along one axis, in one row of tiles. */
class EndRefiner
{
public:
  EndRefiner(const Grid & grid, int axis, const Skin & skin, const Radii & radii, Pass pass)
    : m_Search(skin.search)
    , m_Pass(pass)
    , m_Axis(axis)
    , m_Origin(FromLattice(Upright(grid), {}))
    , m_Pitch(grid.spacing[axis])
    , m_Radius(radii.lower[0])
  {
    if (!IsBall(radii))
    {
      m_Drop.emplace(*skin.mesh, skin.search.GetTree(), radii, skin.pitch);
    }
  }

  /** Refines the slices from `firstSlice` up to `lastSlice`. Returns whether a marked end has passed a node. */
  bool
  Run(RealRays & rays, int firstSlice, int lastSlice)
  {
    std::array<std::vector<RealRun>, TileSize> moved;
    for (int slice = firstSlice; slice < lastSlice; ++slice)
    {
      moved[slice - firstSlice].assign(rays.GetSlice(slice).begin(), rays.GetSlice(slice).end());
    }
    for (int firstRow = 0; firstRow < rays.GetRows(); firstRow += TileSize)
    {
      // The rays are taken in Z order, so that each packet is a square of them.
      for (int i = 0; i < TileSize * TileSize; ++i)
      {
        const int row = firstRow + ((i & 1) | (i >> 1 & 2) | (i >> 2 & 4));
        const int slice = firstSlice + ((i >> 1 & 1) | (i >> 2 & 2) | (i >> 3 & 4));
        for (const RealRun & run : slice < lastSlice ? rays.At(row, slice) : Ray<RealRun>{})
        {
          RealRun & copy = moved[slice - firstSlice][&run - rays.GetSlice(slice).begin()];
          Gather({ &copy.begin, row, slice }, -1);
          Gather({ &copy.end, row, slice }, 1);
        }
      }
      for (; m_Used > 0; --m_Used)
      {
        if (m_Drop)
        {
          SettleByDropping(m_Clusters[m_Used - 1]);
        }
        else
        {
          SettleOnBalls(m_Clusters[m_Used - 1]);
        }
      }
    }

    // Runs that have grown into each other are merged.
    for (int slice = firstSlice; slice < lastSlice; ++slice)
    {
      const RealRun * next = moved[slice - firstSlice].data();
      rays.SetSlice(slice, [&](int row, std::vector<RealRun> & runs) {
        for (std::size_t left = rays(row, slice).size(); left > 0; --left)
        {
          RealRun run = *next++;
          for (; !runs.empty() && runs.back().end >= run.begin; runs.pop_back())
          {
            run = { std::min(run.begin, runs.back().begin), std::max(run.end, runs.back().end) };
          }
          runs.push_back(run);
        }
      });
    }
    return m_PassedNode;
  }

private:
  /** Adds an end to its cluster, if this pass is to move it. */
  void
  Gather(const End & end, int step)
  {
    // Ends that lie more than this many steps apart along their rays would share little of a search.
    constexpr double sameSheet = 10;
    if (!std::isfinite(*end.position) || (m_Pass != Pass::First && !IsWhole(*end.position - step * PastNode)))
    {
      return;
    }
    std::size_t i = 0;
    while (i < m_Used && (m_Clusters[i].step != step || std::abs(m_Clusters[i].position - *end.position) > sameSheet))
    {
      ++i;
    }
    if (i == m_Used)
    {
      m_Clusters.resize(std::max(m_Clusters.size(), ++m_Used));
      m_Clusters[i].step = step;
      m_Clusters[i].position = *end.position;
      m_Clusters[i].ends.clear();
    }
    m_Clusters[i].ends.push_back(end);
  }

  /** Returns the place of an end in the skin's coordinates. */
  [[nodiscard]] Vector
  PointOf(const End & end) const
  {
    const double at = *end.position;
    const double row = end.row;
    const double slice = end.slice;
    if (m_Axis == 0)
    {
      return m_Origin + m_Pitch * Vector{ at, row, slice };
    }
    return m_Origin + m_Pitch * (m_Axis == 1 ? Vector{ row, at, slice } : Vector{ row, slice, at });
  }

  /** Moves an end by `length` millimetres, or as far as this pass allows, and returns the number of steps that it went.
   * depthAfter(length) says how far inside the offset the ray is after that length. */
  template <typename TDepthAfter>
  double
  Move(double & position, int step, double length, const TDepthAfter & depthAfter)
  {
    // A node that lies less than this many steps inside is not worth another pass.
    constexpr double wellInside = 0.04;

    const double move = length / m_Pitch;
    const double toNode = m_Pass == Pass::First ? Bounds::Far : std::floor(step * position) + 1 - step * position;
    if (move >= toNode)
    {
      if (m_Pass == Pass::Last || depthAfter(toNode * m_Pitch) < wellInside * m_Pitch)
      {
        const double allowed = std::max(toNode - PastNode, 0.0);
        position += step * allowed;
        return allowed;
      }
      m_PassedNode = true;
    }
    position += step * move;
    return move;
  }

  /** Moves the ends of a cluster for a shape that is not a ball. */
  void
  SettleByDropping(const Cluster & cluster)
  {
    for (const End & end : cluster.ends)
    {
      const ShapeDrop::Exit exit = m_Drop->Leave(PointOf(end), m_Axis, cluster.step, m_Hints[cluster.step > 0]);
      Move(*end.position, cluster.step, exit.length, [&](double run) {
        return (exit.length - run) * std::abs(exit.normal[m_Axis]);
      });
    }
  }

  /** Moves the ends of a cluster for a ball. An end that has moved by more than `settled` steps may have a new nearest
   * point, so it goes round again. */
  void
  SettleOnBalls(Cluster & cluster)
  {
    constexpr int    rounds = 16;
    constexpr double settled = 0.2;

    const Bvh &        tree = m_Search.GetTree();
    const double       unit = 1 / tree.scale;
    const auto         limit = static_cast<float>(m_Radius * tree.scale * m_Radius * tree.scale);
    std::vector<End> & ends = cluster.ends;
    for (int round = 0; round < rounds && !ends.empty(); ++round)
    {
      std::size_t unsettled = 0;
      for (std::size_t first = 0; first < ends.size(); first += Packet::Size)
      {
        const std::size_t count = std::min<std::size_t>(Packet::Size, ends.size() - first);
        Packet            packet{};
        packet.squared.fill(-1);
        for (std::size_t lane = 0; lane < count; ++lane)
        {
          packet.Set(lane, tree.ToFrame(PointOf(ends[first + lane])), limit);
        }
        m_Search.Find(packet);
        for (std::size_t lane = 0; lane < count; ++lane)
        {
          // `outward` is the part along the ray of the vector from the nearest point. `spare` is the squared radius,
          // less that vector's squared length.
          const double outward = cluster.step * unit * packet.away[lane][m_Axis];
          const double spare = unit * unit * (limit - packet.squared[lane]);
          const auto   depthAfter = [&](double run) {
            return m_Radius - std::sqrt(std::max(m_Radius * m_Radius - spare + run * (2 * outward + run), 0.0));
          };
          const End  end = ends[first + lane];
          const bool distant =
            Move(*end.position, cluster.step, std::sqrt(outward * outward + spare) - outward, depthAfter) > settled;
          ends[unsettled] = end;
          unsettled += distant;
        }
      }
      ends.resize(unsettled);
    }
  }

  const PacketSearch &         m_Search;
  std::optional<ShapeDrop>     m_Drop;
  std::array<std::uint32_t, 2> m_Hints{};
  Pass                         m_Pass;
  bool                         m_PassedNode = false;
  int                          m_Axis;
  Vector                       m_Origin;
  double                       m_Pitch;
  double                       m_Radius;
  std::vector<Cluster>         m_Clusters;
  std::size_t                  m_Used = 0;
};

/** Does one pass over all three directions. Returns whether a marked end has passed a node. */
bool
MoveEnds(SolidData & grown, const Skin & skin, const Radii & radii, Pass pass, const Task & task)
{
  std::atomic<bool> passedNode = false;
  for (int axis = 0; axis < 3; ++axis)
  {
    RealRays & rays = grown.rays[axis];
    task.Part(axis / 3.0, (axis + 1) / 3.0)
      .ForRanges(rays.GetSlices(), TileSize, [&](std::size_t first, std::size_t last) {
        if (EndRefiner(grown.grid, axis, skin, radii, pass).Run(rays, static_cast<int>(first), static_cast<int>(last)))
        {
          passedNode = true;
        }
      });
  }
  return passedNode;
}

} // namespace

void
RefineEnds(SolidData & grown, const Skin & skin, const Radii & radii, const Task & task)
{
  // A node that one direction finds may give another direction its first run there, which then finds more nodes.
  constexpr int passes = 3;
  bool          again = true;
  MoveEnds(grown, skin, radii, Pass::First, task.Part(0, 0.55));
  for (int i = 0; i < passes && again; ++i)
  {
    const Task part = task.Part(0.55, 1).Part(1.0 * i / passes, (i + 1.0) / passes);
    Reconcile(grown, Ends::Marked, part.Part(0, 0.7));
    again = MoveEnds(grown, skin, radii, i + 1 < passes ? Pass::Middle : Pass::Last, part.Part(0.7, 1));
  }
  task.Report(1);
}

} // namespace dexel::detail
