// Barrier growth, in three stages.
// 1. Each voxel of the plain dilation finds its nearest seed, by the search for nearest labels with a rank for each
// seed.
// 2. A voxel that can see that seed is settled, since no path is shorter than a straight line. The others are in
// shadow.
// 3. The shadows are entered from their edges, nearest first, by the any-angle search Theta* of Nash, Daniel, Koenig
// and
//    Felner. A voxel takes over the last straight stretch of its neighbour's path if it can see where that starts.
//    Otherwise its path gets new bends, on the faces of the barrier that are in the way.
#include "Distances/dexelBarrierGrowth.h"

#include "Distances/dexelLineOfSight.h"
#include "Labels/dexelLabelMorphology.h"
#include "Support/dexelIntegerMath.h"
#include "Support/dexelVectorMath.h"
#include "Sweeps/Envelope/dexelNearestSweep.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <map>
#include <optional>
#include <queue>

namespace dexel::detail
{
namespace
{

/** A point from which paths run straight: a seed, or a bend. */
struct Anchor
{
  Vector point;

  /** The length of the path up to the point, as a share of the shape's radius. */
  double length;
  Label  label;
};

Vector
CentreOf(const Index & voxel)
{
  return { static_cast<double>(voxel[0]), static_cast<double>(voxel[1]), static_cast<double>(voxel[2]) };
}

/** Calls visit(voxel) for each voxel of some rows of one slice of a mask. */
template <typename TVisit>
void
ForVoxels(const Bits & mask, int slice, int firstRow, int lastRow, const TVisit & visit)
{
  for (int row = firstRow; row < lastRow; ++row)
  {
    for (int word = 0; word < mask.GetWordsInRow(); ++word)
    {
      for (Word left = mask.Row(row, slice)[word]; left != 0; left &= left - 1)
      {
        visit(Index{ word * WordBits + LowestSetBit(left), row, slice });
      }
    }
  }
}

/** The paths from some seeds to the voxels in their reach. All of its masks lie on the seeds' box. */
class Paths
{
public:
  Paths(const Bits & barrier, const Kernel & kernel, PixelType type, const Task & task)
    : m_Size(barrier.GetSize())
    , m_Smaller{ type }
    , m_Kernel(kernel)
    , m_Longest(std::sqrt(kernel.GetBudget()))
    , m_Sight(barrier, task)
    , m_Shadow(m_Size)
    , m_Block(CountVoxels(Box{ {}, m_Size }) * sizeof(std::uint32_t), true)
    , m_AnchorOf(m_Block.As<std::uint32_t>())
    , m_Anchors(1)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      for (const Side side : { Lower, Upper })
      {
        // Toward a radius of zero, any move at all is far out of reach.
        constexpr double tiny = 1e-100;
        m_StepShares[axis][side] = 1 / std::max(kernel.GetRadius(axis, side), tiny);
      }
    }
  }

  /** Gives each wanted voxel its nearest seed as its anchor. Every wanted voxel is in reach of a seed. */
  void
  FindNearestSeeds(const LabelData & seeds, const Bits & wanted, const Task & task)
  {
    const LabelRays ranked = AddSeeds(seeds, task.Aside());
    const int       rankBits = CountBits(m_Anchors.size() - 1);
    const Metric    metric = MetricOfKeys(m_Kernel, m_Size, rankBits);
    PaintNearest({ { &ranked }, rankBits, wanted, m_Kernel, metric },
                 {},
                 Rows(Pixels{ m_AnchorOf, PixelType::UInt32 }, m_Size),
                 task);
  }

  /** Takes their anchors from the wanted voxels that cannot see them, and marks those voxels as in shadow. */
  void
  FindShadows(const Bits & wanted, const Task & task)
  {
    ForRowBlocks(m_Size, task, [&](int slice, int firstRow, int lastRow) {
      ForVoxels(wanted, slice, firstRow, lastRow, [&](const Index & voxel) {
        assert(AnchorOf(voxel) != None);
        if (m_Sight.FindBlocker(CentreOf(voxel), m_Anchors[AnchorOf(voxel)].point))
        {
          AnchorOf(voxel) = None;
          m_Shadow.Row(voxel[1], slice)[voxel[0] / WordBits] |= Word{ 1 } << (voxel[0] % WordBits);
        }
      });
    });
  }

  /** Gives an anchor to each voxel in shadow that a path reaches. It uses one thread. */
  void
  EnterShadows(const Task & task)
  {
    for (int slice = 0; slice < m_Size[2]; ++slice)
    {
      ForVoxels(m_Shadow, slice, 0, static_cast<int>(m_Size[1]), [&](const Index & voxel) {
        ForNeighbours(voxel, [&](const Index & neighbour) {
          if (!IsInShadow(neighbour) && AnchorOf(neighbour) != None)
          {
            ExtendPath(neighbour, voxel);
          }
        });
      });
      task.Report(0);
    }
    constexpr std::size_t stepsBetweenReports = 1 << 14;
    for (std::size_t steps = 1; !m_Front.empty(); ++steps)
    {
      const Arrival arrival = m_Front.top();
      m_Front.pop();

      // A voxel that has found a shorter path since has been queued again.
      const Index voxel{ arrival.voxel[0], arrival.voxel[1], arrival.voxel[2] };
      if (AnchorOf(voxel) == arrival.anchor)
      {
        ForNeighbours(voxel, [&](const Index & neighbour) {
          if (IsInShadow(neighbour))
          {
            ExtendPath(voxel, neighbour);
          }
        });
      }
      if (steps % stepsBetweenReports == 0)
      {
        task.Report(arrival.length / m_Longest);
      }
    }
  }

  /** Returns the wanted voxels that have a path, each with the label that the path comes from. */
  [[nodiscard]] LabelRays
  ListGains(const Bits & wanted, const Task & task) const
  {
    const auto fill = [&](int row, int slice, std::vector<LabelRun> & runs) {
      ForVoxels(wanted, slice, row, row + 1, [&](const Index & voxel) {
        if (AnchorOf(voxel) != None)
        {
          const auto x = static_cast<std::int32_t>(voxel[0]);
          Append(runs, { x, x + 1, m_Anchors[AnchorOf(voxel)].label });
        }
      });
    };
    return LabelRays::Generate(static_cast<int>(m_Size[1]), static_cast<int>(m_Size[2]), task, fill);
  }

private:
  /** The index that stands for no anchor. */
  static constexpr std::uint32_t None = 0;

  /** A voxel whose path has just become shorter, and that waits to pass it on. */
  struct Arrival
  {
    float                       length;
    std::uint32_t               anchor;
    std::array<std::int32_t, 3> voxel;

    /** Puts the shortest path on top of a priority queue. */
    bool
    operator<(const Arrival & other) const
    {
      return length > other.length;
    }
  };

  [[nodiscard]] std::uint32_t &
  AnchorOf(const Index & voxel) const
  {
    return m_AnchorOf[(voxel[2] * m_Size[1] + voxel[1]) * m_Size[0] + voxel[0]];
  }

  [[nodiscard]] bool
  IsInShadow(const Index & voxel) const
  {
    return (m_Shadow.Row(voxel[1], voxel[2])[voxel[0] / WordBits] >> (voxel[0] % WordBits) & 1) != 0;
  }

  /** Calls visit(neighbour) for the voxels of the box that share a face with this one. Paths are passed on only across
   * faces, so none can cross a wall. */
  template <typename TVisit>
  void
  ForNeighbours(const Index & voxel, const TVisit & visit) const
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      for (const int step : { -1, 1 })
      {
        Index neighbour = voxel;
        neighbour[axis] += step;
        if (neighbour[axis] >= 0 && neighbour[axis] < m_Size[axis])
        {
          visit(neighbour);
        }
      }
    }
  }

  /** Returns the length of the path that runs through an anchor and then straight to a point. */
  [[nodiscard]] double
  LengthVia(const Anchor & anchor, const Vector & point) const
  {
    Vector shares = point - anchor.point;
    for (int axis = 0; axis < 3; ++axis)
    {
      shares[axis] *= m_StepShares[axis][shares[axis] > 0 ? Upper : Lower];
    }
    return anchor.length + Norm(shares);
  }

  /** Adds an anchor, and returns its index. */
  std::uint32_t
  AddAnchor(const Anchor & anchor)
  {
    if (m_Anchors.size() > std::numeric_limits<std::int32_t>::max())
    {
      throw Error("the labels have too large a surface to grow round a barrier; crop the image");
    }
    m_Anchors.push_back(anchor);
    return static_cast<std::uint32_t>(m_Anchors.size() - 1);
  }

  /** Makes an anchor of each voxel on the seeds' surface, since only those can be nearest to a voxel outside. They are
   * numbered in the order of their labels, so that the smaller label wins a tie. Returns them as runs of one voxel,
   * each labelled with its number. */
  LabelRays
  AddSeeds(const LabelData & seeds, const Task & task)
  {
    const Bits      inner = Erode(*GetMask(seeds, task), FaceNeighbours(seeds.grid.dimension), Method::Auto, task);
    const LabelData surface = Restrict(seeds, inner, Boolean::Difference, task);

    std::map<Label, std::vector<Index>, LabelOrder> byLabel(m_Smaller);
    RayReader                                       read(surface);
    for (int slice = 0; slice < m_Size[2]; ++slice)
    {
      for (int row = 0; row < m_Size[1]; ++row)
      {
        for (const LabelRun & run : read(row, slice))
        {
          std::vector<Index> & voxels = byLabel[run.label];
          for (int x = run.begin; x < run.end; ++x)
          {
            voxels.push_back({ x, row, slice });
          }
        }
      }
    }
    for (const auto & [label, voxels] : byLabel)
    {
      for (const Index & voxel : voxels)
      {
        AnchorOf(voxel) = AddAnchor({ CentreOf(voxel), 0, label });
      }
    }

    const SharedBits mask = GetMask(surface, task);
    const auto       fill = [&](int row, int slice, std::vector<LabelRun> & runs) {
      ForVoxels(*mask, slice, row, row + 1, [&](const Index & voxel) {
        const auto x = static_cast<std::int32_t>(voxel[0]);
        runs.push_back({ x, x + 1, AnchorOf(voxel) });
      });
    };
    return LabelRays::Generate(static_cast<int>(m_Size[1]), static_cast<int>(m_Size[2]), task, fill);
  }

  /** Looks for a path from an anchor to `target` that bends round `blocker`, which is in the way of the straight line.
   * A shortest path hugs the barrier, so the bend is tried at the middle of each exposed face of that voxel.
   * \param bends The most bends that the path may have. A path round an edge needs one on each side of its bevel.
   * \param toBeat The length that the path must not exceed.
   * \return The last bend of the shortest path found, or nullopt if there is none. */
  [[nodiscard]] std::optional<Anchor>
  BendRound(const Index & blocker, const Anchor & anchor, const Vector & target, int bends, double toBeat) const
  {
    std::optional<Anchor> best;
    ForNeighbours(blocker, [&](const Index & neighbour) {
      if (m_Sight.IsBarrier(neighbour))
      {
        return;
      }
      // The bend lies just off the face, in the free voxel.
      constexpr double pastFace = 0.501;
      const Vector     point = CentreOf(blocker) + pastFace * (CentreOf(neighbour) - CentreOf(blocker));
      const double     lastLeg = LengthVia({ point, 0, anchor.label }, target);
      double           length = LengthVia(anchor, point);
      if (length + lastLeg > toBeat || m_Sight.FindBlocker(target, point))
      {
        return;
      }
      if (const std::optional<Index> earlierBlocker = m_Sight.FindBlocker(point, anchor.point))
      {
        const std::optional<Anchor> earlier =
          bends > 1 ? BendRound(*earlierBlocker, anchor, point, bends - 1, toBeat - lastLeg) : std::nullopt;
        if (!earlier)
        {
          return;
        }
        length = LengthVia(*earlier, point);
      }
      best = Anchor{ point, length, anchor.label };
      toBeat = length + lastLeg;
    });
    return best;
  }

  /** Offers the path of the voxel `from` to its neighbour `to`, which takes it if it is in reach and better than its
   * own. */
  void
  ExtendPath(const Index & from, const Index & to)
  {
    std::uint32_t anchor = AnchorOf(from);
    if (anchor == AnchorOf(to))
    {
      return;
    }
    const Vector target = CentreOf(to);
    double       toBeat = m_Longest;
    if (AnchorOf(to) != None)
    {
      // A path must be clearly shorter, which keeps rounding from passing a voxel back and forth. But a smaller label
      // also wins with a path that is as long.
      constexpr double asLong = 1 + 1e-9;
      constexpr double clearlyShorter = 1 - 1e-6;
      const Anchor &   own = m_Anchors[AnchorOf(to)];
      const bool       winsTie = m_Smaller(m_Anchors[anchor].label, own.label);
      toBeat = LengthVia(own, target) * (winsTie ? asLong : clearlyShorter);
    }

    // A bend can only make the path longer, so the straight stretch is tried first.
    double length = LengthVia(m_Anchors[anchor], target);
    if (length > toBeat)
    {
      return;
    }
    if (const std::optional<Index> blocker = m_Sight.FindBlocker(target, m_Anchors[anchor].point))
    {
      // A bend at the centre of `from` always works, and one on the barrier is taken if it is no worse.
      constexpr int  mostBends = 3;
      const Anchor & start = m_Anchors[anchor];
      const Anchor   atCentre{ CentreOf(from), LengthVia(start, CentreOf(from)), start.label };
      const double   longest = std::min(toBeat, LengthVia(atCentre, target));
      const Anchor   bend = BendRound(*blocker, start, target, mostBends, longest).value_or(atCentre);
      length = LengthVia(bend, target);
      if (length > toBeat)
      {
        return;
      }
      anchor = AddAnchor(bend);
    }
    AnchorOf(to) = anchor;
    m_Front.push(
      { static_cast<float>(length),
        anchor,
        { static_cast<std::int32_t>(to[0]), static_cast<std::int32_t>(to[1]), static_cast<std::int32_t>(to[2]) } });
  }

  const Index      m_Size;
  const LabelOrder m_Smaller;
  const Kernel &   m_Kernel;

  /** The length of the longest path that is in reach. */
  const double m_Longest;

  /** For each axis and side, the length of one step as a share of the radius. */
  std::array<std::array<double, 2>, 3> m_StepShares{};

  const LineOfSight m_Sight;
  Bits              m_Shadow;

  /** For each voxel, the index of the anchor from which its path arrives. */
  const AlignedBlock    m_Block;
  std::uint32_t * const m_AnchorOf;

  std::vector<Anchor>          m_Anchors;
  std::priority_queue<Arrival> m_Front;
};

} // namespace

Labels
DilateAround(const Labels & labels, const Labels & barrier, const Shape & shape, const Context & context)
{
  RequireSameVoxels(labels.GetGrid(), barrier.GetGrid());
  const Task        task(context);
  const Task        aside = task.Aside();
  const LabelData & input = LabelData::Of(labels);
  const Kernel      kernel = Kernel::ForVoxels(shape.Resolve(input.grid, context), input.grid.spacing);
  const SharedBits  wholeBarrier = GetMask(LabelData::Of(barrier), aside);

  // Everything is cropped to the box that the plain dilation can reach.
  LabelData seeds = Restrict(input, *wholeBarrier, Boolean::Difference, aside);
  seeds.grid.box.start = {};
  const Box box = Overlap(Grow(GetBounds(*GetMask(seeds, aside), aside), kernel), seeds.grid.box);
  if (CountVoxels(box) == 0)
  {
    task.Report(1);
    return labels;
  }
  seeds = Reframe(seeds, box, aside);
  const Bits       walls = Reframe(*wholeBarrier, box, aside);
  const SharedBits seedMask = GetMask(seeds, aside);
  Bits             wanted = Dilate(*seedMask, kernel, Method::Auto, task.Part(0, 0.05));
  Combine(wanted, *seedMask, Boolean::Difference, wanted, aside);
  Combine(wanted, walls, Boolean::Difference, wanted, aside);

  Paths paths(walls, kernel, input.type, task.Part(0.05, 0.15));
  paths.FindNearestSeeds(seeds, wanted, task.Part(0.15, 0.35));
  paths.FindShadows(wanted, task.Part(0.35, 0.6));
  paths.EnterShadows(task.Part(0.6, 0.95));

  LabelData gains =
    Reframe(seeds.With(paths.ListGains(wanted, task.Part(0.95, 1)), aside), { {}, input.grid.box.size }, aside);
  gains.grid = input.grid;
  return LayOver(input, gains, aside).ToLabels();
}

} // namespace dexel::detail
