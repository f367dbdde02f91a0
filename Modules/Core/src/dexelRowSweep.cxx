#include "dexelRowSweep.h"

#include "dexelRowTables.h"

#include <hwy/aligned_allocator.h>

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dexelRowSweep.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "dexelLanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
#if HWY_TARGET == HWY_SCALAR

bool
SweepTiles(const Bits &, const RowTables &, Bits &, const Task &)
{
  return false;
}

#else

using Byte = std::uint8_t;
using D = hn::CappedTag<Byte, WordBits>;
using V = hn::Vec<D>;
constexpr D   d;
constexpr int Further = RowTables::Further;

/** Rows that go through the tables together, so that each table is loaded once for them all. */
constexpr int Group = 4;

/** Sweeps one tile: a vector wide, a band of rows high and every slice deep, so that its state stays in cache. For each
 * slice it finds distances along the rays, turns them into reach across slices, and carries `max(state - 1, reach)`
 * forward; the reach is stacked for the same sweep backward. */
class TileSweep
{
public:
  TileSweep(const Bits & input, const RowTables & tables, Bits & output, int firstRow, int rows)
    : m_Input(input)
    , m_Tables(tables)
    , m_Output(output)
    , m_FirstRow(firstRow)
    , m_Rows(rows)
    , m_Groups((rows + Group - 1) / Group)
    , m_Above(tables.rowLevels.back().upper)
    , m_Sources(m_Above + m_Groups * Group + tables.rowLevels.back().lower)
    , m_Planes(Allocate(tables.reach.size() * m_Sources))
    , m_State(Allocate(m_Groups * Group))
    , m_Stack(Allocate(m_Groups * Group * input.GetSize()[2]))
    , m_Kinds(m_Sources)
    , m_Gaps(m_Sources)
    , m_Lives(m_Groups)
    , m_Stacked(m_Groups * input.GetSize()[2])
  {
    std::memset(m_Planes.get(), Further, tables.reach.size() * m_Sources * Lanes());
  }

  static int
  Lanes()
  {
    return static_cast<int>(hn::Lanes(d));
  }

  /** Sweeps the tile that starts at this voxel of the rays. */
  void
  Run(int x)
  {
    m_X = x;
    m_Inside = ~Word{ 0 } >> (WordBits - std::min<std::int64_t>(Lanes(), m_Input.GetSize()[0] - x));
    m_Top = m_Stack.get();
    const auto slices = static_cast<int>(m_Input.GetSize()[2]);

    Restart();
    for (int slice = 0; slice < slices; ++slice)
    {
      const bool seeds = MeasureRays(slice);
      for (int group = 0; group < m_Groups; ++group)
      {
        const Kind kind = seeds ? FindReach(group) : Kind::Empty;
        m_Stacked[slice * m_Groups + group] = kind;
        Carry<Upper>(kind, group, slice);
        m_Top += kind == Kind::Mixed ? Group * Lanes() : 0;
      }
    }
    Restart();
    for (int slice = slices - 1; slice >= 0 && m_Tables.sliceReach.lower > 0; --slice)
    {
      for (int group = m_Groups - 1; group >= 0; --group)
      {
        const Kind kind = m_Stacked[slice * m_Groups + group];
        m_Top -= kind == Kind::Mixed ? Group * Lanes() : 0;
        Carry<Lower>(kind, group, slice);
      }
    }
  }

private:
  enum class Kind : Byte
  {
    Empty,
    Solid,
    Mixed
  };

  static hwy::AlignedFreeUniquePtr<Byte[]>
  Allocate(std::size_t vectors)
  {
    auto bytes = hwy::AllocateAligned<Byte>(vectors * Lanes());
    if (!bytes)
    {
      throw std::bad_alloc();
    }
    return bytes;
  }

  void
  Restart()
  {
    std::memset(m_State.get(), 0, m_Groups * Group * Lanes());
    std::fill(m_Lives.begin(), m_Lives.end(), 0);
  }

  /** The distance from each voxel of the tile's part of a ray to the nearest seed on that ray. */
  HWY_INLINE Kind
  MeasureRay(const Word * ray, V & distance) const
  {
    const int  word = m_X / WordBits;
    const int  offset = m_X % WordBits;
    const Word own = ray[word];
    if ((~own >> offset & m_Inside) == 0)
    {
      distance = hn::Zero(d);
      return Kind::Solid;
    }
    const Byte * after = m_Tables.after.data() + m_Tables.rampCentre + offset;
    const Byte * before = m_Tables.before.data() + m_Tables.rampCentre + offset;
    Kind         kind = own != 0 ? Kind::Mixed : Kind::Empty;
    distance = hn::Set(d, 255);

    // Of the other words, only the nearest seed on each side matters.
    const int upper = m_Tables.rayReach.upper;
    for (int other = word - 1; other >= 0 && (word - 1 - other) * WordBits < upper; --other)
    {
      if (ray[other] != 0)
      {
        const int steps = (word - 1 - other) * WordBits + 1 + hwy::Num0BitsAboveMS1Bit_Nonzero64(ray[other]);
        if (steps <= upper)
        {
          distance = hn::LoadU(d, after + steps);
          kind = Kind::Mixed;
        }
        break;
      }
    }
    const int lower = m_Tables.rayReach.lower;
    for (int other = word + 1; other < m_Input.GetWordsInRow() && (other - 1 - word) * WordBits < lower; ++other)
    {
      if (ray[other] != 0)
      {
        const int at = (other - word) * WordBits + hwy::Num0BitsBelowLS1Bit_Nonzero64(ray[other]);
        if (at < WordBits + lower)
        {
          distance = hn::Min(distance, hn::LoadU(d, before - at));
          kind = Kind::Mixed;
        }
        break;
      }
    }
    for (Word firsts = own & ~(own << 1), lasts = own & ~(own >> 1); firsts != 0;
         firsts &= firsts - 1, lasts &= lasts - 1)
    {
      distance = hn::Min(distance,
                         hn::Max(hn::LoadU(d, before - hwy::Num0BitsBelowLS1Bit_Nonzero64(firsts)),
                                 hn::LoadU(d, after - hwy::Num0BitsBelowLS1Bit_Nonzero64(lasts))));
    }
    return kind;
  }

  /** Fills the planes for one slice, and says whether any seed is in reach. */
  bool
  MeasureRays(int slice)
  {
    const int    origin = m_FirstRow - m_Above;
    const int    first = std::max(0, -origin);
    const auto   last = static_cast<int>(std::min<std::int64_t>(m_Sources, m_Input.GetSize()[1] - origin));
    const auto   planes = static_cast<int>(m_Tables.reach.size());
    const int    stride = m_Input.GetWordsInRow();
    const Word * ray = m_Input.Row(origin + first, slice);
    int          gap = m_Sources;
    for (int source = first; source < last; ++source, ray += stride)
    {
      V          distance;
      const Kind kind = MeasureRay(ray, distance);
      if (kind == Kind::Mixed || kind != m_Kinds[source])
      {
        m_Kinds[source] = kind;
        Byte * to = m_Planes.get() + source * Lanes();
        for (int plane = 0; plane < planes; ++plane, to += m_Sources * Lanes())
        {
          hn::Store(hn::Min(distance, hn::Set(d, Further)), d, to);
          distance = hn::SaturatedSub(distance, hn::Set(d, Further));
        }
      }
      gap = kind == Kind::Empty ? gap + 1 : 0;
      m_Gaps[source] = gap;
    }
    if (gap >= m_Sources)
    {
      return false;
    }
    gap = m_Sources;
    for (int source = last - 1; source >= m_Above; --source)
    {
      gap = std::min(gap + 1, m_Gaps[source]);
      m_Gaps[source] = gap;
    }
    return true;
  }

  /** Puts the reach of a group of rows on top of the stack, unless it is the same everywhere. */
  HWY_INLINE Kind
  FindReach(int group)
  {
    const int source = m_Above + group * Group;
    const int rows = std::min(Group, m_Rows - group * Group);
    if (std::all_of(&m_Kinds[source], &m_Kinds[source] + rows, [](Kind kind) { return kind == Kind::Solid; }))
    {
      return Kind::Solid;
    }
    // A level is no more rows away than its number, so the levels before the nearest seed have nothing to add.
    const auto nearest = static_cast<std::size_t>(*std::min_element(&m_Gaps[source], &m_Gaps[source] + rows));
    if (nearest >= m_Tables.rowLevels.size())
    {
      return Kind::Empty;
    }
    const std::ptrdiff_t n = Lanes();
    const Level *        levels = m_Tables.rowLevels.data();
    const Byte *         centre = m_Planes.get() + source * n;

    V reach0 = hn::Zero(d);
    V reach1 = reach0;
    V reach2 = reach0;
    V reach3 = reach0;
    for (const auto & plane : m_Tables.reach)
    {
      for (std::size_t level = nearest; level < plane.size(); ++level)
      {
        constexpr std::size_t levelsBetweenChecks = 8;
        if (level % levelsBetweenChecks == 0)
        {
          const V least = hn::Min(hn::Min(reach0, reach1), hn::Min(reach2, reach3));
          if (hn::AllFalse(d, hn::Lt(least, hn::Set(d, plane[level][0]))))
          {
            break;
          }
        }
        const V      table = hn::LoadDup128(d, plane[level].data());
        const Byte * above = centre - levels[level].upper * n;
        const Byte * below = centre + levels[level].lower * n;
        const auto   lookUp = [&](int row) HWY_ATTR {
          return hn::TableLookupBytes(table, hn::Min(hn::Load(d, above + row * n), hn::Load(d, below + row * n)));
        };
        reach0 = hn::Max(reach0, lookUp(0));
        reach1 = hn::Max(reach1, lookUp(1));
        reach2 = hn::Max(reach2, lookUp(2));
        reach3 = hn::Max(reach3, lookUp(3));
      }
      centre += m_Sources * n;
    }
    hn::Store(reach0, d, m_Top);
    hn::Store(reach1, d, m_Top + n);
    hn::Store(reach2, d, m_Top + 2 * n);
    hn::Store(reach3, d, m_Top + 3 * n);
    return Kind::Mixed;
  }

  template <Side VSide>
  HWY_INLINE V
  LevelsToSlices(V levels) const
  {
    if (m_Tables.slices[VSide].empty())
    {
      return levels;
    }
    V slices = hn::Zero(d);
    for (const RowTables::Table & table : m_Tables.slices[VSide])
    {
      const V index = hn::Min(levels, hn::Set(d, Further));
      slices = hn::Max(slices, hn::TableLookupBytes(hn::LoadDup128(d, table.data()), index));
      levels = hn::SaturatedSub(levels, hn::Set(d, Further));
    }
    return slices;
  }

  /** One step of the half-sweep toward a side, for a group of rows. */
  template <Side VSide>
  HWY_INLINE void
  Carry(Kind kind, int group, int slice)
  {
    const int longest = 1 + (VSide == Upper ? m_Tables.sliceReach.upper : m_Tables.sliceReach.lower);
    int &     life = m_Lives[group];
    if (kind == Kind::Empty && life == 0)
    {
      return;
    }
    life = kind == Kind::Empty ? life - 1 : longest;

    const int    n = Lanes();
    const int    rows = std::min(Group, m_Rows - group * Group);
    const int    stride = m_Output.GetWordsInRow();
    const int    offset = m_X % WordBits;
    const Word   inside = m_Inside;
    const Byte * reach = m_Top;
    Byte *       states = m_State.get() + group * Group * n;
    Word *       out = m_Output.Row(m_FirstRow + group * Group, slice) + m_X / WordBits;
    const V      least = hn::Set(d, static_cast<Byte>(kind == Kind::Solid ? longest : 0));
    for (int row = 0; row < rows; ++row)
    {
      const V own = kind == Kind::Mixed ? LevelsToSlices<VSide>(hn::Load(d, reach + row * n)) : least;
      const V state = hn::Max(hn::SaturatedSub(hn::Load(d, states + row * n), hn::Set(d, 1)), own);
      hn::Store(state, d, states + row * n);
      out[row * stride] |= (~MaskToWord(d, hn::Eq(state, hn::Zero(d))) & inside) << offset;
    }
  }

  const Bits &      m_Input;
  const RowTables & m_Tables;
  Bits &            m_Output;
  const int         m_FirstRow;
  const int         m_Rows;
  const int         m_Groups;
  const int         m_Above;   // source rows before the band's first
  const int         m_Sources; // rows that can reach the band

  hwy::AlignedFreeUniquePtr<Byte[]> m_Planes; // [plane][source]
  hwy::AlignedFreeUniquePtr<Byte[]> m_State;  // [row]
  hwy::AlignedFreeUniquePtr<Byte[]> m_Stack;
  std::vector<Kind>                 m_Kinds;   // [source]: what the planes hold
  std::vector<int>                  m_Gaps;    // [source]: rows to the nearest that is not empty
  std::vector<int>                  m_Lives;   // [group]: slices until its state is surely zero
  std::vector<Kind>                 m_Stacked; // [slice][group]

  int    m_X = 0;
  Word   m_Inside = 0;
  Byte * m_Top = nullptr;
};

bool
SweepTiles(const Bits & input, const RowTables & tables, Bits & output, const Task & task)
{
  const Index & size = input.GetSize();

  // Tall bands measure fewer rays twice; short ones keep the stack small.
  const std::int64_t wanted = std::clamp<std::int64_t>(4 * tables.rowLevels.back().upper, 32, 128);
  const std::int64_t bands = (size[1] + wanted - 1) / wanted;
  const auto         height = static_cast<int>((size[1] + bands * Group - 1) / (bands * Group) * Group);

  // Threads share out whole words, and far apart, so that they do not write to the same cache lines.
  const std::size_t      words = input.GetWordsInRow();
  constexpr std::int64_t voxelsInRange = 1 << 21;
  const std::size_t      grain = voxelsInRange / (WordBits * height * size[2]);
  task.ForRanges((size[1] + height - 1) / height * words, grain, [&](std::size_t first, std::size_t last) HWY_ATTR {
    while (first < last)
    {
      const std::size_t band = first / words;
      const int         row = static_cast<int>(band) * height;
      const std::size_t past = std::min(last, (band + 1) * words);
      const auto        end = std::min<std::int64_t>(size[0], (past - band * words) * WordBits);
      TileSweep         sweep(input, tables, output, row, std::min(height, static_cast<int>(size[1]) - row));
      for (auto x = static_cast<int>(first % words) * WordBits; x < end; x += TileSweep::Lanes())
      {
        sweep.Run(x);
      }
      first = past;
    }
  });
  return true;
}

#endif
} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(SweepTiles);

std::optional<Bits>
SweepRows(const Bits & bits, const Kernel & kernel, const Task & task)
{
  if (const auto tables = RowTables::Make(kernel, bits.GetSize()))
  {
    Bits result(bits.GetSize());
    if (HWY_DYNAMIC_DISPATCH(SweepTiles)(bits, *tables, result, task))
    {
      return result;
    }
  }
  return std::nullopt;
}
} // namespace dexel::detail
#endif
