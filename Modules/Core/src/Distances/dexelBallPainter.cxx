// The balls are sorted, largest first, and handed down an octree of cubes. Each cube keeps the balls that meet it, up
// to the first one that holds all of it, since no later ball can win there. In the smallest cubes, the balls are tried
// in order until every voxel has one. So the work follows the edges of the balls, and not their volume.
//
// Highway compiles this file once for each instruction set, and PaintBalls picks the best one at run time.
#include "Distances/dexelBallPainter.h"

#include "Support/dexelIntegerMath.h"

#include <cstring>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Distances/dexelBallPainter.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Support/dexelLanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** The side of the smallest cube. One slice of it fills the widest vector. */
constexpr int LeafSide = 4;
constexpr int LeafArea = LeafSide * LeafSide;

using FloatTag = hn::CappedTag<float, LeafArea>;

/** Balls are filtered this many at a time, at most. */
constexpr int FilterLanes = 8;

using FilterTag = hn::CappedTag<float, FilterLanes>;

/** For each mask of lanes, the indices of its set lanes in order. Highway's own Compress is many times slower on AVX2,
 * where GCC copies its table for each call. */
constexpr auto LanesOfMask = [] {
  std::array<std::array<std::int32_t, FilterLanes>, 1 << FilterLanes> table{};
  for (std::size_t mask = 0; mask < table.size(); ++mask)
  {
    for (std::int32_t lane = 0, count = 0; lane < FilterLanes; ++lane)
    {
      if ((mask >> lane & 1) != 0)
      {
        table[mask][count++] = lane;
      }
    }
  }
  return table;
}();

/** Balls, largest first, with one array for each coordinate and one for the limits. */
class BallList
{
public:
  static constexpr int Limits = 3;

  /** Makes room for this many balls, and for a vector after them. What the list held is lost. */
  void
  Reserve(std::size_t balls)
  {
    if (balls + LeafArea > m_Room)
    {
      m_Room = balls + LeafArea;
      m_Values.reset(new float[(Limits + 1) * m_Room]);
    }
  }

  /** Ends the list. A vector of balls that hold nothing follows it, so that it can be read in whole vectors. */
  void
  SetCount(std::size_t count)
  {
    m_Count = count;
    for (int array = 0; array <= Limits; ++array)
    {
      std::fill_n((*this)[array] + count, LeafArea, -1.0F);
    }
  }

  [[nodiscard]] std::size_t
  GetCount() const
  {
    return m_Count;
  }

  /** Returns the coordinates along an axis, or the limits. */
  float *
  operator[](int array) const
  {
    return m_Values.get() + array * m_Room;
  }

private:
  std::unique_ptr<float[]> m_Values;
  std::size_t              m_Room = 0;
  std::size_t              m_Count = 0;
};

class BallPainter
{
public:
  BallPainter(const StepLengths & steps, const Bits & wanted, const FloatRows & output)
    : m_Steps(steps)
    , m_Wanted(wanted)
    , m_Output(output)
  {}

  /** Paints the cube with this first voxel and side, which is a power of two. The threads share its eight parts. */
  void
  PaintInParallel(const BallList & balls, const Index & start, int side, const Task & task) const
  {
    // A cube of this side is left to one thread. It has one list for each level of the octree down to the leaves.
    constexpr int serialSide = 32;
    constexpr int serialLevels = 4;
    static_assert(LeafSide << (serialLevels - 1) == serialSide);
    if (side <= serialSide)
    {
      std::array<BallList, serialLevels> lists;
      Paint(balls, start, side, lists.data());
      return;
    }
    const Box box = Clip(start, side);
    BallList  own;
    if (CountVoxels(box) > 0 && !PaintIfUniform(balls, box, own))
    {
      task.For(8, [&](std::size_t part) HWY_ATTR {
        PaintInParallel(own, StartOfPart(start, side, static_cast<int>(part)), side / 2, task.Aside());
      });
    }
  }

private:
  /** Returns the part of a cube that lies in the image. */
  [[nodiscard]] Box
  Clip(const Index & start, int side) const
  {
    Box box{ start, {} };
    for (int axis = 0; axis < 3; ++axis)
    {
      box.size[axis] = std::clamp<std::int64_t>(m_Wanted.GetSize()[axis] - start[axis], 0, side);
    }
    return box;
  }

  /** Returns the first voxel of one of a cube's eight parts. */
  static Index
  StartOfPart(const Index & start, int side, int part)
  {
    const int half = side / 2;
    return { start[0] + half * (part & 1), start[1] + half * (part >> 1 & 1), start[2] + half * (part >> 2) };
  }

  /** Returns the wanted voxels of one ray of a box, which lies within one word, in the lowest bits. */
  [[nodiscard]] Word
  GetWanted(const Box & box, std::int64_t row, std::int64_t slice) const
  {
    const Word word = m_Wanted.Row(box.start[1] + row, box.start[2] + slice)[box.start[0] / WordBits];
    return (word >> (box.start[0] % WordBits)) & ((Word{ 1 } << box.size[0]) - 1);
  }

  [[nodiscard]] bool
  HasWanted(const Box & box) const
  {
    for (std::int64_t slice = 0; slice < box.size[2] && box.size[0] > 0; ++slice)
    {
      for (std::int64_t row = 0; row < box.size[1]; ++row)
      {
        if (GetWanted(box, row, slice) != 0)
        {
          return true;
        }
      }
    }
    return false;
  }

  /** Sets `kept` to the balls that meet a box, up to the first that holds all of it. Returns whether there is one. */
  bool
  KeepMeeting(const BallList & balls, const Box & box, BallList & kept) const
  {
    const FilterTag d;
    kept.Reserve(balls.GetCount());
    std::array<float, 3> middle{};
    std::array<float, 3> half{};
    for (int axis = 0; axis < 3; ++axis)
    {
      half[axis] = 0.5F * static_cast<float>(box.size[axis] - 1);
      middle[axis] = static_cast<float>(box.start[axis]) + half[axis];
    }
    const std::array<float, 3>         lengths = m_Steps.lengths;
    const std::array<const float *, 4> from{ balls[0], balls[1], balls[2], balls[BallList::Limits] };
    const std::array<float *, 4>       to{ kept[0], kept[1], kept[2], kept[BallList::Limits] };

    std::size_t count = 0;
    Word        holding = 0;
    for (std::size_t i = 0, past = balls.GetCount(); i < past && holding == 0; i += hn::Lanes(d))
    {
      // These are the squared distances from each centre to the box's nearest voxel and to its furthest.
      auto nearest = hn::Zero(d);
      auto furthest = hn::Zero(d);
      HWY_UNROLL(3)
      for (int axis = 0; axis < 3; ++axis)
      {
        const auto away = hn::Abs(hn::Sub(hn::LoadU(d, from[axis] + i), hn::Set(d, middle[axis])));
        const auto least =
          hn::Mul(hn::Max(hn::Sub(away, hn::Set(d, half[axis])), hn::Zero(d)), hn::Set(d, lengths[axis]));
        const auto most = hn::Mul(hn::Add(away, hn::Set(d, half[axis])), hn::Set(d, lengths[axis]));
        nearest = hn::Add(nearest, hn::Mul(least, least));
        furthest = hn::Add(furthest, hn::Mul(most, most));
      }
      const auto limit = hn::LoadU(d, from[BallList::Limits] + i);
      holding = MaskToWord(d, hn::Le(furthest, limit));

      // This has the bits up to the first holder's, or all bits if there is none.
      const Word upToHolder = holding ^ (holding - 1);
      const Word meeting = MaskToWord(d, hn::Le(nearest, limit)) & upToHolder;
      const auto lanes = hn::SetTableIndices(d, LanesOfMask[meeting].data());
      HWY_UNROLL(4)
      for (int array = 0; array <= BallList::Limits; ++array)
      {
        hn::StoreU(hn::TableLookupLanes(hn::LoadU(d, from[array] + i), lanes), d, to[array] + count);
      }
      count += hwy::PopCount(meeting);
    }
    kept.SetCount(count);
    return holding != 0;
  }

  /** Sets `kept` to the balls that can win in a box. If all of the box has one value, paints it and returns true. */
  bool
  PaintIfUniform(const BallList & balls, const Box & box, BallList & kept) const
  {
    const bool    held = KeepMeeting(balls, box, kept);
    const float * limits = kept[BallList::Limits];
    if (kept.GetCount() > 0 && !(held && limits[0] == limits[kept.GetCount() - 1]))
    {
      return false;
    }
    const FloatRows rows = m_Output.From(box.start);
    for (std::int64_t slice = 0; slice < box.size[2]; ++slice)
    {
      for (std::int64_t row = 0; row < box.size[1]; ++row)
      {
        std::fill_n(rows(row, slice), box.size[0], held ? limits[0] : 0.0F);
      }
    }
    return true;
  }

  /** Paints a cube on one thread. `lists` has one list for this cube, and one for each smaller level. */
  void
  Paint(const BallList & balls, const Index & start, int side, BallList * lists) const
  {
    const Box box = Clip(start, side);
    if (!HasWanted(box) || PaintIfUniform(balls, box, *lists))
    {
      return;
    }
    if (side == LeafSide)
    {
      PaintLeaf(*lists, box);
      return;
    }
    for (int part = 0; part < 8; ++part)
    {
      Paint(*lists, StartOfPart(start, side, part), side / 2, lists + 1);
    }
  }

  /** Tries the balls in order until every wanted voxel of a smallest cube has one. */
  void
  PaintLeaf(const BallList & balls, const Box & box) const
  {
    HWY_ALIGN static constexpr float columns[LeafArea]{ 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3 };
    HWY_ALIGN static constexpr float rows[LeafArea]{ 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3 };
    std::array<Word, LeafSide>       wanted{};
    for (std::int64_t slice = 0; slice < box.size[2]; ++slice)
    {
      for (std::int64_t row = 0; row < box.size[1]; ++row)
      {
        wanted[slice] |= GetWanted(box, row, slice) << (LeafSide * row);
      }
    }

    const FloatTag  d;
    HWY_ALIGN float found[LeafSide][LeafArea];
    for (std::size_t first = 0; first < LeafArea; first += hn::Lanes(d))
    {
      // A voxel that is not wanted starts with a positive value, as if it had its ball already. Vectors of unknown size
      // cannot be put in an array, which is why the four slices have four names.
      const auto startOf = [&](int slice) HWY_ATTR {
        return hn::IfThenZeroElse(WordToMask(d, wanted[slice] >> first), hn::Set(d, 1));
      };
      auto       best0 = startOf(0);
      auto       best1 = startOf(1);
      auto       best2 = startOf(2);
      auto       best3 = startOf(3);
      const auto x = hn::Add(hn::Load(d, columns + first), hn::Set(d, static_cast<float>(box.start[0])));
      const auto y = hn::Add(hn::Load(d, rows + first), hn::Set(d, static_cast<float>(box.start[1])));
      const auto z = static_cast<float>(box.start[2]);
      const auto square = [&](auto steps, int axis) HWY_ATTR {
        const auto length = hn::Mul(steps, hn::Set(d, m_Steps.lengths[axis]));
        return hn::Mul(length, length);
      };
      for (std::size_t i = 0; i < balls.GetCount(); ++i)
      {
        const auto limit = hn::Set(d, balls[BallList::Limits][i]);
        const auto inSlice =
          hn::Add(square(hn::Sub(x, hn::Set(d, balls[0][i])), 0), square(hn::Sub(y, hn::Set(d, balls[1][i])), 1));
        const auto toFirstSlice = hn::Sub(hn::Set(d, z), hn::Set(d, balls[2][i]));
        const auto paint = [&](auto best, float slice) HWY_ATTR {
          const auto squared = hn::Add(inSlice, square(hn::Add(toFirstSlice, hn::Set(d, slice)), 2));
          return hn::IfThenElse(hn::Le(squared, limit), hn::Max(best, limit), best);
        };
        best0 = paint(best0, 0);
        best1 = paint(best1, 1);
        best2 = paint(best2, 2);
        best3 = paint(best3, 3);
        if (hn::AllTrue(d, hn::Gt(hn::Min(hn::Min(best0, best1), hn::Min(best2, best3)), hn::Zero(d))))
        {
          break;
        }
      }
      hn::Store(best0, d, found[0] + first);
      hn::Store(best1, d, found[1] + first);
      hn::Store(best2, d, found[2] + first);
      hn::Store(best3, d, found[3] + first);
    }

    const FloatRows output = m_Output.From(box.start);
    for (std::int64_t slice = 0; slice < box.size[2]; ++slice)
    {
      for (std::int64_t row = 0; row < box.size[1]; ++row)
      {
        // A copy of a fixed size is a single move.
        if (box.size[0] == LeafSide)
        {
          std::memcpy(output(row, slice), found[slice] + LeafSide * row, LeafSide * sizeof(float));
        }
        else
        {
          std::copy_n(found[slice] + LeafSide * row, box.size[0], output(row, slice));
        }
      }
    }
  }

  const StepLengths m_Steps;
  const Bits &      m_Wanted;
  const FloatRows   m_Output;
};

void
PaintSortedBalls(std::vector<VoxelBall> sorted,
                 const StepLengths &    steps,
                 const Bits &           wanted,
                 const FloatRows &      output,
                 const Task &           task)
{
  BallList balls;
  balls.Reserve(sorted.size());
  for (std::size_t i = 0; i < sorted.size(); ++i)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      balls[axis][i] = sorted[i].centre[axis];
    }
    balls[BallList::Limits][i] = sorted[i].limit;
  }
  balls.SetCount(sorted.size());
  sorted = std::vector<VoxelBall>();

  const Index & size = wanted.GetSize();
  int           side = LeafSide;
  while (side < *std::max_element(size.begin(), size.end()))
  {
    side *= 2;
  }
  BallPainter(steps, wanted, output).PaintInParallel(balls, {}, side, task);
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(PaintSortedBalls);

namespace
{
/** Sorts balls by falling limit, with a radix sort. Positive floats have the same order as their bit patterns. */
void
SortLargestFirst(std::vector<VoxelBall> & balls)
{
  constexpr int           digitBits = 8;
  constexpr std::uint32_t highestDigit = (1 << digitBits) - 1;
  std::vector<VoxelBall>  spare(balls.size());
  for (int shift = 0; shift < 32; shift += digitBits)
  {
    const auto bucketOf = [shift](const VoxelBall & ball) {
      std::uint32_t bits = 0;
      std::memcpy(&bits, &ball.limit, sizeof bits);
      return highestDigit - ((bits >> shift) & highestDigit);
    };
    std::array<std::size_t, highestDigit + 2> starts{};
    for (const VoxelBall & ball : balls)
    {
      ++starts[bucketOf(ball) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const VoxelBall & ball : balls)
    {
      spare[starts[bucketOf(ball)]++] = ball;
    }
    balls.swap(spare);
  }
}
} // namespace

void
PaintBalls(std::vector<std::vector<VoxelBall>> balls,
           const StepLengths &                 steps,
           const Bits &                        wanted,
           const FloatRows &                   output,
           const Task &                        task)
{
  std::size_t count = 0;
  for (const std::vector<VoxelBall> & list : balls)
  {
    count += list.size();
  }
  std::vector<VoxelBall> all;
  all.reserve(count);
  for (const std::vector<VoxelBall> & list : balls)
  {
    all.insert(all.end(), list.begin(), list.end());
  }
  balls.clear();
  SortLargestFirst(all);
  HWY_DYNAMIC_DISPATCH(PaintSortedBalls)(std::move(all), steps, wanted, output, task);
}
} // namespace dexel::detail
#endif
