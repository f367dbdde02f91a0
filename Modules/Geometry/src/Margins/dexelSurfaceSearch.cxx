// A packet of voxels goes down the tree as one, a voxel to each vector lane. The vertices of a cell bracket the cost of
// its triangles: that is no more than the cheapest vertex's, and no less than that minus the cost of half the cell's
// diagonal. Triangles are measured exactly only where this leaves the answer in doubt, which is seldom.
#include "Margins/dexelSurfaceSearch.h"

#include <algorithm>
#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Margins/dexelSurfaceSearch.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

constexpr int Size = VoxelPacket::Size;

using D = hn::CappedTag<float, Size>;
using V = hn::Vec<D>;
using Lanes = std::array<float, Size>;

constexpr float Infinity = std::numeric_limits<float>::infinity();

/** Bounds are found in floats. They decide only if they are clear of the limit by this factor. */
constexpr float RoundingAllowance = 1.001F;

/** What a zero radius hides costs more than this, and nothing that a real radius comes near does. */
constexpr float Dearest = 1e16F;

/** The limit of a voxel that looks for nothing. No cost is below it. */
constexpr float NoLimit = -1;

/** One packet's walk through the tree. */
class Walk
{
public:
  /** Each voxel of the packet looks for what costs no more than `limit`. */
  Walk(const SurfaceSearch::State & state, const VoxelPacket & packet, float limit)
    : m_Tree(state.tree)
    , m_Measure(state.measure)
    , m_Packet(packet)
  {
    assert(packet.count > 0);
    for (int axis = 0; axis < 3; ++axis)
    {
      const std::array<double, 2> & weights = m_Measure.weights[axis];
      m_Origin[axis] = static_cast<float>(packet.voxels[0][axis]);
      for (int side = 0; side < 2; ++side)
      {
        m_Weights[axis][side] = static_cast<float>(weights[side]);
        m_Starts[axis][side] = static_cast<float>(m_Measure.starts[axis][side]);

        // Toward a side with no radius, the vertices that count lie in one plane, and are not spread along the axis.
        if (weights[side] != ShapeMeasure::ZeroRadiusWeight)
        {
          m_SpreadWeights[axis] = std::max(m_SpreadWeights[axis], m_Weights[axis][side] / 2);
        }
      }
      for (int lane = 0; lane < packet.count; ++lane)
      {
        m_Places[axis][lane] = static_cast<float>(packet.voxels[lane][axis] - packet.voxels[0][axis]);
      }
    }
    for (int lane = 0; lane < Size; ++lane)
    {
      limits[lane] = lane < packet.count ? RoundingAllowance * limit : NoLimit;
    }
  }

  /** Calls visit(cell) for each cell whose box is within the limit of some voxel, nearer parts of the tree
   * first, until it returns true. It may lower the limits. wanted(rank) says whether to look at a part of the tree that
   * has only this rank. Returns whether it was stopped. */
  template <typename TWanted, typename TVisit>
  HWY_INLINE bool
  Run(const TWanted & wanted, const TVisit & visit)
  {
    // Each level adds at most seven. There are 21 levels of cells, and fewer than 11 for cells that labels share.
    std::array<std::uint32_t, std::size_t{ 32 } * SurfaceTree::Branches> stack; // NOLINT(*-member-init): too slow
    std::size_t                                                          waiting = 0;
    stack[waiting++] = m_Tree.root;
    while (waiting > 0)
    {
      const std::uint32_t node = stack[--waiting];
      const std::uint32_t last = m_Tree.FirstChildOf(node + 1);
      std::size_t         nearest = waiting;
      float               nearestCost = Infinity;
      for (std::uint32_t item = m_Tree.FirstChildOf(node); item < last; ++item)
      {
        const SurfaceTree::Item & child = m_Tree.items[item];
        if ((child.rank != AnyRank && !wanted(child.rank)) || !MeasureBox(child))
        {
          continue;
        }
        if (m_Tree.IsCell(item))
        {
          if (visit(item))
          {
            return true;
          }
          continue;
        }
        if (const float cost = leastCosts[m_Packet.count / 2]; cost < nearestCost)
        {
          nearestCost = cost;
          nearest = waiting;
        }
        stack[waiting++] = item;
      }
      if (nearest < waiting)
      {
        std::swap(stack[nearest], stack[waiting - 1]);
      }
    }
    return false;
  }

  /** Sets `leastCosts` to the costs of a box, and returns whether it is within the limit of any voxel. */
  HWY_INLINE bool
  MeasureBox(const SurfaceTree::Item & box)
  {
    std::array<float, 3> lower{};
    std::array<float, 3> upper{};
    for (int axis = 0; axis < 3; ++axis)
    {
      lower[axis] = box.lower[axis] - m_Origin[axis] - m_Starts[axis][1];
      upper[axis] = box.upper[axis] - m_Origin[axis] + m_Starts[axis][0];
    }
    auto within = hn::FirstN(D(), 0);
    for (std::size_t i = 0; i < Size; i += hn::Lanes(D()))
    {
      const V cost = CostsOf(lower, upper, i);
      hn::StoreU(cost, D(), &leastCosts[i]);
      within = hn::Or(within, hn::Le(cost, hn::LoadU(D(), &limits[i])));
    }
    return !hn::AllFalse(D(), within);
  }

  /** After MeasureBox of a cell: sets `mostCosts` and raises `leastCosts`, both from the cell's vertices. Returns
   * whether the cell may still be within the limit of any voxel. */
  HWY_INLINE bool
  MeasureVertices(std::uint32_t item)
  {
    const SurfaceTree::Cell & cell = m_Tree.cells[item];
    const Mesh &              mesh = m_Tree.surfaces[cell.rank];
    mostCosts.fill(Infinity);
    for (std::uint32_t triangle = cell.first; triangle < cell.first + cell.count; ++triangle)
    {
      for (const std::uint32_t vertex : mesh.triangles[triangle])
      {
        MeasureVertex(mesh.vertices[vertex]);
      }
    }

    // A point of a triangle is a weighted mean of its vertices. The same mean of their costs exceeds the point's cost
    // by their variance, which along each axis is at most the square of half the cell's width.
    const SurfaceTree::Item & box = m_Tree.items[item];
    float                     variance = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      const float share = (box.upper[axis] - box.lower[axis]) * m_SpreadWeights[axis];
      variance += share * share;
    }
    auto within = hn::FirstN(D(), 0);
    for (std::size_t i = 0; i < Size; i += hn::Lanes(D()))
    {
      const V below = hn::Sub(hn::LoadU(D(), &mostCosts[i]), hn::Set(D(), RoundingAllowance * variance));
      const V least = hn::Max(hn::LoadU(D(), &leastCosts[i]), below);
      hn::StoreU(least, D(), &leastCosts[i]);
      within = hn::Or(within, hn::Le(least, hn::LoadU(D(), &limits[i])));
    }
    return !hn::AllFalse(D(), within);
  }

  /** After MeasureVertices: lowers each voxel's limit to what the cell costs at most. Returns whether any fell. */
  HWY_INLINE bool
  LowerLimits()
  {
    auto fell = hn::FirstN(D(), 0);
    for (std::size_t i = 0; i < Size; i += hn::Lanes(D()))
    {
      const V most = hn::Mul(hn::LoadU(D(), &mostCosts[i]), hn::Set(D(), RoundingAllowance));
      const V limit = hn::LoadU(D(), &limits[i]);
      fell = hn::Or(fell, hn::Lt(most, limit));
      hn::StoreU(hn::Min(most, limit), D(), &limits[i]);
    }
    return !hn::AllFalse(D(), fell);
  }

  /** Returns whether any of these costs is within its voxel's limit. */
  [[nodiscard]] HWY_INLINE bool
  IsAnyWithin(const Lanes & costs) const
  {
    auto within = hn::FirstN(D(), 0);
    for (std::size_t i = 0; i < Size; i += hn::Lanes(D()))
    {
      within = hn::Or(within, hn::Le(hn::LoadU(D(), &costs[i]), hn::LoadU(D(), &limits[i])));
    }
    return !hn::AllFalse(D(), within);
  }

  /** Returns the exact cost of a cell for one voxel, if that is within the voxel's limit. */
  [[nodiscard]] float
  CostOf(int lane, std::uint32_t item) const
  {
    const SurfaceTree::Cell & cell = m_Tree.cells[item];
    return m_Measure.CostOf(m_Packet.voxels[lane], m_Tree.surfaces[cell.rank], cell, limits[lane]);
  }

  /** For each voxel: the most that it looks for, and the least and the most that the last box or cell can cost it. */
  Lanes limits{};
  Lanes leastCosts{};
  Lanes mostCosts{};

private:
  /** Returns the costs of a box, which counts from the packet's first voxel, for the voxels from `lane` on. */
  [[nodiscard]] HWY_INLINE V
  CostsOf(const std::array<float, 3> & lower, const std::array<float, 3> & upper, std::size_t lane) const
  {
    V cost = hn::Zero(D());
    for (int axis = 0; axis < 3; ++axis)
    {
      const V place = hn::LoadU(D(), &m_Places[axis][lane]);
      const V below = hn::Mul(hn::Sub(place, hn::Set(D(), upper[axis])), hn::Set(D(), m_Weights[axis][0]));
      const V above = hn::Mul(hn::Sub(hn::Set(D(), lower[axis]), place), hn::Set(D(), m_Weights[axis][1]));
      const V share = hn::Max(hn::Max(below, above), hn::Zero(D()));
      cost = hn::Add(cost, hn::Mul(share, share));
    }
    return cost;
  }

  HWY_INLINE void
  MeasureVertex(const Vector & vertex)
  {
    if (!m_Measure.Counts(vertex))
    {
      return;
    }
    std::array<float, 3> lower{};
    std::array<float, 3> upper{};
    for (int axis = 0; axis < 3; ++axis)
    {
      const auto place = static_cast<float>(vertex[axis] - m_Origin[axis]);
      lower[axis] = place - m_Starts[axis][1];
      upper[axis] = place + m_Starts[axis][0];
    }
    for (std::size_t i = 0; i < Size; i += hn::Lanes(D()))
    {
      hn::StoreU(hn::Min(CostsOf(lower, upper, i), hn::LoadU(D(), &mostCosts[i])), D(), &mostCosts[i]);
    }
  }

  const SurfaceTree &  m_Tree;
  const ShapeMeasure & m_Measure;
  const VoxelPacket &  m_Packet;

  /** The packet's first voxel, and each voxel as seen from it, which keeps the floats precise. */
  std::array<float, 3> m_Origin{};
  std::array<Lanes, 3> m_Places{};

  std::array<std::array<float, 2>, 3> m_Weights{};
  std::array<std::array<float, 2>, 3> m_Starts{};
  std::array<float, 3>                m_SpreadWeights{};
};

/** Returns the rank that costs one voxel the least, among the candidates that are within its limit. */
std::uint32_t
ChooseNearest(const SurfaceSearch::State & state, const Walk & walk, int lane)
{
  const auto counts = [&](const SurfaceSearch::Candidate & one) { return one.leastCosts[lane] <= walk.limits[lane]; };

  // Most often they all have one rank, and need not be measured.
  std::uint32_t lowest = AnyRank;
  std::uint32_t highest = 0;
  for (const SurfaceSearch::Candidate & candidate : state.candidates)
  {
    const std::uint32_t rank = state.tree.items[candidate.cell].rank;
    const bool          counted = counts(candidate);
    lowest = std::min(lowest, counted ? rank : AnyRank);
    highest = std::max(highest, counted ? rank : 0);
  }
  if (lowest >= highest)
  {
    return lowest;
  }

  std::pair<float, std::uint32_t> nearest{ Infinity, AnyRank };
  for (const SurfaceSearch::Candidate & candidate : state.candidates)
  {
    if (counts(candidate))
    {
      nearest = std::min(nearest, { walk.CostOf(lane, candidate.cell), state.tree.items[candidate.cell].rank });
    }
  }
  return nearest.second;
}

} // namespace

void
FindAnyInReach(SurfaceSearch::State & state, VoxelPacket & packet)
{
  const std::array<std::uint32_t, Size> wanted = packet.ranks;
  const auto [lowest, highest] = std::minmax_element(wanted.begin(), wanted.begin() + packet.count);
  packet.ranks.fill(AnyRank);

  // Other surfaces are passed over only if all the voxels want the same one, as they most often do.
  const auto isWanted = [&, only = *lowest == *highest ? *lowest : AnyRank](std::uint32_t rank) {
    return only == AnyRank || rank == only;
  };
  Walk walk(state, packet, 1);
  int  open = packet.count;
  walk.Run(isWanted, [&](std::uint32_t cell) HWY_ATTR {
    if (!walk.MeasureVertices(cell))
    {
      return false;
    }
    const std::uint32_t rank = state.tree.items[cell].rank;
    for (int lane = 0; lane < packet.count; ++lane)
    {
      if (walk.leastCosts[lane] <= walk.limits[lane] && (wanted[lane] == AnyRank || wanted[lane] == rank) &&
          (RoundingAllowance * walk.mostCosts[lane] <= 1 || walk.CostOf(lane, cell) <= 1))
      {
        packet.ranks[lane] = rank;
        walk.limits[lane] = NoLimit;
        --open;
      }
    }
    return open == 0;
  });
}

void
FindNearest(SurfaceSearch::State & state, VoxelPacket & packet)
{
  // The last packet's nearest cell gives the first limits. If no other surface is within them, its surface wins.
  Walk                walk(state, packet, 1);
  const std::uint32_t lastRank = state.tree.items[state.lastCell].rank;
  walk.MeasureVertices(state.lastCell);
  walk.LowerLimits();
  if (!walk.Run([&](std::uint32_t rank) { return rank != lastRank; },
                [&](std::uint32_t cell) HWY_ATTR { return walk.MeasureVertices(cell); }))
  {
    packet.ranks.fill(lastRank);
    return;
  }

  std::vector<SurfaceSearch::Candidate> & candidates = state.candidates;
  candidates.clear();
  walk.Run([](std::uint32_t) { return true; },
           [&](std::uint32_t cell) HWY_ATTR {
             if (walk.MeasureVertices(cell))
             {
               candidates.push_back({ walk.leastCosts, cell });
               if (walk.LowerLimits())
               {
                 state.lastCell = cell;
               }
             }
             return false;
           });
  std::size_t kept = 0;
  for (const SurfaceSearch::Candidate & candidate : candidates)
  {
    if (walk.IsAnyWithin(candidate.leastCosts))
    {
      candidates[kept++] = candidate;
    }
  }
  candidates.resize(kept);
  for (int lane = 0; lane < packet.count; ++lane)
  {
    packet.ranks[lane] = ChooseNearest(state, walk, lane);
  }
}

float
FindCost(SurfaceSearch::State & state, const Index & voxel, std::uint32_t rank)
{
  const VoxelPacket packet{ 1, { voxel } };
  Walk              walk(state, packet, Dearest);
  float             least = Infinity;
  walk.Run([&](std::uint32_t other) { return other == rank; },
           [&](std::uint32_t cell) HWY_ATTR {
             if (walk.MeasureVertices(cell))
             {
               walk.LowerLimits();
               least = std::min(least, walk.CostOf(0, cell));
             }
             return false;
           });
  return least;
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
namespace
{

HWY_EXPORT(FindAnyInReach);
HWY_EXPORT(FindNearest);
HWY_EXPORT(FindCost);

} // namespace

void
SurfaceSearch::FindAnyInReach(VoxelPacket & packet)
{
  HWY_DYNAMIC_DISPATCH(FindAnyInReach)(m_State, packet);
}

void
SurfaceSearch::FindNearest(VoxelPacket & packet)
{
  HWY_DYNAMIC_DISPATCH(FindNearest)(m_State, packet);
}

float
SurfaceSearch::FindCost(const Index & voxel, std::uint32_t rank)
{
  return HWY_DYNAMIC_DISPATCH(FindCost)(m_State, voxel, rank);
}

} // namespace dexel::detail
#endif
