#include "Offset/dexelRefineEnds.h"

#include "Cast/dexelLattice.h"
#include "Search/dexelPacketSearch.h"

#include <atomic>

namespace dexel::detail
{
namespace
{

constexpr int TileSize = 8;

struct End
{
  double * position;
  int      row;
  int      slice;
};

/** The ends in one tile of rays that face one way and lie on about the same sheet of the surface. */
struct Cluster
{
  int              step = 0;
  double           position = 0;
  std::vector<End> ends;
};

bool
IsWhole(double node)
{
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): nodes are not negative, and std::round is a call
  return std::abs(node - static_cast<double>(static_cast<std::int64_t>(node + 0.5))) < 1e-6;
}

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

/** Refines the rays along one axis, a tile's depth of slices at a time. */
class Mover
{
public:
  Mover(const Grid & grid, int axis, const PacketSearch & search, double radius, Pass pass)
    : m_Search(search)
    , m_Pass(pass)
    , m_Origin(search.GetTree().ToFrame(FromLattice(grid, {})))
    , m_Direction(grid.axes[axis])
    , m_Pitch(grid.spacing[axis] * search.GetTree().scale)
    , m_SquaredRadius(static_cast<float>(std::pow(radius * search.GetTree().scale, 2)))
  {
    const auto stepAlong = [&](int a) { return (grid.spacing[a] * search.GetTree().scale) * grid.axes[a]; };
    m_Steps = { stepAlong(axis), stepAlong(RowAxis(axis)), stepAlong(SliceAxis(axis)) };
  }

  /** Returns whether a marked end has passed a node. */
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
      // In Z order, so that each packet is a square of rays.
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
        Settle(m_Clusters[m_Used - 1]);
      }
    }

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
  void
  Gather(const End & end, int step)
  {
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

  /** `outward` is the part along the ray of the vector from the nearest point. Returns the steps that the end went, or
   * 0 if a node stopped it. */
  double
  Move(double & position, int step, double outward, float squared)
  {
    constexpr double wellInside = 0.15;

    const double move = (std::sqrt(outward * outward + (m_SquaredRadius - squared)) - outward) / m_Pitch;
    const double toNode = m_Pass == Pass::First ? Bounds::Far : std::floor(step * position) + 1 - step * position;
    if (move >= toNode)
    {
      const double run = toNode * m_Pitch;
      const double depth = std::sqrt(m_SquaredRadius) - std::sqrt(std::max(squared + run * (2 * outward + run), 0.0));
      if (m_Pass == Pass::Last || depth < wellInside * m_Pitch)
      {
        position += step * std::max(toNode - PastNode, 0.0);
        return 0;
      }
      m_PassedNode = true;
    }
    position += step * move;
    return move;
  }

  /** An end that has moved far may have a new nearest point, so it goes round again. */
  void
  Settle(Cluster & cluster)
  {
    constexpr int    rounds = 4;
    constexpr double settled = 0.2;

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
          const End &  end = ends[first + lane];
          const Vector point =
            m_Origin + *end.position * m_Steps[0] + 1.0 * end.row * m_Steps[1] + 1.0 * end.slice * m_Steps[2];
          for (int axis = 0; axis < 3; ++axis)
          {
            packet.points[axis][lane] = static_cast<float>(point[axis]);
          }
          packet.squared[lane] = m_SquaredRadius;
        }
        m_Search.Find(packet);
        for (std::size_t lane = 0; lane < count; ++lane)
        {
          const auto & away = packet.away[lane];
          const double outward = cluster.step * Dot({ away[0], away[1], away[2] }, m_Direction);
          const bool   distant =
            Move(*ends[first + lane].position, cluster.step, outward, packet.squared[lane]) > settled;
          ends[unsettled] = ends[first + lane];
          unsettled += distant;
        }
      }
      ends.resize(unsettled);
    }
  }

  const PacketSearch &  m_Search;
  Pass                  m_Pass;
  bool                  m_PassedNode = false;
  Vector                m_Origin;
  Vector                m_Direction;
  double                m_Pitch;
  float                 m_SquaredRadius;
  std::array<Vector, 3> m_Steps{};
  std::vector<Cluster>  m_Clusters;
  std::size_t           m_Used = 0;
};

bool
MoveEnds(SolidData & grown, const PacketSearch & search, double radius, Pass pass, const Task & task)
{
  std::atomic<bool> passedNode = false;
  for (int axis = 0; axis < 3; ++axis)
  {
    RealRays & rays = grown.rays[axis];
    task.Part(axis / 3.0, (axis + 1) / 3.0)
      .ForRanges(rays.GetSlices(), TileSize, [&](std::size_t first, std::size_t last) {
        if (Mover(grown.grid, axis, search, radius, pass).Run(rays, static_cast<int>(first), static_cast<int>(last)))
        {
          passedNode = true;
        }
      });
  }
  return passedNode;
}

} // namespace

void
RefineEnds(SolidData & grown, const Mesh & mesh, const std::vector<bool> & chosen, double radius, const Task & task)
{
  const PacketSearch search(mesh, chosen, radius, task.Part(0, 0.05));

  // A node that one direction finds may give another direction its first run there, which then finds more nodes.
  constexpr int passes = 3;
  bool          again = true;
  MoveEnds(grown, search, radius, Pass::First, task.Part(0.05, 0.55));
  for (int i = 0; i < passes && again; ++i)
  {
    const Task part = task.Part(0.55, 1).Part(1.0 * i / passes, (i + 1.0) / passes);
    Reconcile(grown, Ends::Marked, part.Part(0, 0.7));
    again = MoveEnds(grown, search, radius, i + 1 < passes ? Pass::Middle : Pass::Last, part.Part(0.7, 1));
  }
  task.Report(1);
}

} // namespace dexel::detail
