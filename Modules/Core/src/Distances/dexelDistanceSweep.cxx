// A separable distance transform, by the lower envelope of the envelope sweep with floats as keys and no limit on the
// reach. The first pass measures along the rays and then across rows, and leaves squared distances in the output. The
// second pass reads those, and measures across slices. Both take lines that are one word (64 voxels) wide.
//
// Highway compiles this file once for each instruction set, and SweepDistances picks the best one at run time.
#include "Distances/dexelDistanceSweep.h"

#include "Support/dexelText.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Distances/dexelDistanceSweep.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Sweeps/Envelope/dexelLowerEnvelope-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** One distance transform of a mask that has at least one seed. */
class DistanceSweep
{
public:
  DistanceSweep(const Bits & seeds, const StepLengths & steps, DistanceForm form, const FloatRows & output)
    : m_Seeds(seeds)
    , m_Form(form)
    , m_Output(output)
    , m_Scale(static_cast<float>(form == DistanceForm::NegativeMillimetres ? -steps.unit : steps.unit))
    , m_Length(static_cast<int>(seeds.GetSize()[0]))
    , m_Rows(static_cast<int>(seeds.GetSize()[1]))
    , m_Slices(static_cast<int>(seeds.GetSize()[2]))
    , m_Words(seeds.GetWordsInRow())
    , m_Costs{ CostsAlong(steps, 0, m_Words * WordBits), CostsAlong(steps, 1, m_Rows), CostsAlong(steps, 2, m_Slices) }
    , m_SliceHasSeeds(m_Slices)
  {
    for (int slice = 0; slice < m_Slices; ++slice)
    {
      m_SliceHasSeeds[slice] =
        std::any_of(seeds.Row(0, slice), seeds.Row(m_Rows, slice), [](Word w) { return w != 0; });
    }
  }

  void
  Run(const Task & task) const
  {
    // A thread takes about this many words at a time, which outweighs allocating its tiles.
    constexpr std::size_t wordsInRange = 1 << 13;
    const std::size_t     passes = m_Slices > 1 ? 2 : 1;
    const std::size_t     lines = static_cast<std::size_t>(m_Slices) * m_Words;
    task.Step(0, passes).ForRanges(lines, wordsInRange / m_Rows, [&](std::size_t first, std::size_t last) HWY_ATTR {
      const Tiles tiles(m_Rows);
      for (std::size_t line = first; line < last; ++line)
      {
        SweepAcrossRows(static_cast<int>(line % m_Words), static_cast<int>(line / m_Words), tiles);
      }
    });
    if (passes == 1)
    {
      return;
    }
    task.Step(1, passes).ForRanges(m_Rows, wordsInRange / lines, [&](std::size_t first, std::size_t last) HWY_ATTR {
      const Tiles tiles(m_Slices);
      for (std::size_t row = first; row < last; ++row)
      {
        SweepAcrossSlices(static_cast<int>(row), tiles);
      }
    });
  }

private:
  static constexpr std::ptrdiff_t Stride = TileStride<float>;

  /** The key of a voxel that has met no seed yet. It is above every squared distance, and twice it is still a float. */
  static constexpr float Unreached = 1e37F;

  /** Room for the keys of a line of rays, and for their lower envelope. */
  struct Tiles
  {
    explicit Tiles(int rays)
      : block(sizeof(float) * Stride * (2 * rays + RaysAtOnce), false)
      , keys(block.As<float>())
      , least(keys + Stride * rays)
    {}

    AlignedBlock block;
    float *      keys;
    float *      least;
  };

  static StepCosts<float>
  CostsAlong(const StepLengths & steps, int axis, int length)
  {
    return { { length, length, 0 }, Unreached, [&](int count) { return steps.Square(axis, count); } };
  }

  /** Returns the number of voxels in one word of a ray. */
  [[nodiscard]] int
  GetWidth(int word) const
  {
    return std::min(m_Length - word * WordBits, WordBits);
  }

  /** Returns the bits of one word of a ray when all of its voxels are seeds. */
  [[nodiscard]] Word
  GetFullWord(int word) const
  {
    return word + 1 < m_Words ? ~Word{ 0 } : m_Seeds.GetLastWordMask();
  }

  /** Finds the lower envelope across a line of `count` rays, each `width` voxels wide. A ray that is all seeds hides
   * the rays on its two sides from each other, so each gap between such rays is solved alone. \param isFull Given a
   * ray's index, returns whether it is all seeds. Nothing is stored for such a ray. \param load Given a ray's index and
   * room for its keys, writes them. It returns false instead if it has none. \param store Given a ray's index and its
   * envelope, writes that to the output. \param upcoming Memory that the next line will read, with the step from ray to
   * ray. */
  template <typename TIsFull, typename TLoad, typename TStore>
  static HWY_INLINE void
  SolveLine(const StepCosts<float> & costs,
            int                      count,
            int                      width,
            const Tiles &            tiles,
            const TIsFull &          isFull,
            const TLoad &            load,
            const TStore &           store,
            const Upcoming &         upcoming)
  {
    for (int begin = 0; begin < count; ++begin)
    {
      int end = begin;
      while (end < count && !isFull(end))
      {
        ++end;
      }
      if (end == begin)
      {
        continue;
      }

      // The candidates run from the first ray that has keys to the last. They include the full rays beside the gap.
      int lowest = count;
      int highest = -1;
      for (int ray = std::max(begin - 1, 0); ray < std::min(end + 1, count); ++ray)
      {
        float * keys = tiles.keys + ray * Stride;
        if (ray < begin || ray == end)
        {
          std::fill_n(keys, WordBits, 0.0F);
        }
        else if (!load(ray, keys))
        {
          continue;
        }
        for (int skipped = highest + 1; highest >= 0 && skipped < ray; ++skipped)
        {
          std::fill_n(tiles.keys + skipped * Stride, WordBits, Unreached);
        }
        lowest = std::min(lowest, ray);
        highest = ray;
      }

      for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(KeyTag<float>())))
      {
        LowerEnvelope<float> column{ costs, tiles.keys + x, Stride, tiles.least + x, Stride, begin };
        if (upcoming.first != nullptr && x % Line<float> == 0)
        {
          const char * gap = static_cast<const char *>(upcoming.first) + begin * upcoming.stride;
          column.upcoming[0] = { gap + x * sizeof(float), upcoming.stride };
        }
        column.Solve(begin, end, lowest, highest);
      }
      for (int ray = begin; ray < end; ++ray)
      {
        store(ray, tiles.least + (ray - begin) * Stride);
      }
      begin = end;
    }
  }

  /** Writes `width` squared distances to the output: in their final form if `isLastPass`, and otherwise for Load. */
  HWY_INLINE void
  Store(const float * squares, int width, bool isLastPass, float * output) const
  {
    const KeyTag<float> d;
    const bool          negative = m_Form == DistanceForm::NegativeMillimetres;
    const bool          takesRoot = isLastPass && m_Form != DistanceForm::Squared;
    const auto          scale = hn::Set(d, m_Scale);

    // A short word goes through a copy, so that whole vectors can be read and written.
    HWY_ALIGN float copy[WordBits];
    float *         to = output;
    if (width < WordBits)
    {
      to = copy;
      std::fill_n(copy, WordBits, 0.0F);
      std::copy_n(output, negative ? width : 0, copy);
    }
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d)))
    {
      const auto square = hn::Load(d, squares + x);
      auto       value = square;
      if (takesRoot)
      {
        value = hn::Mul(hn::Sqrt(square), scale);
      }
      else if (negative)
      {
        value = hn::Neg(square);
      }
      if (negative)
      {
        value = hn::IfThenElse(hn::Gt(square, hn::Zero(d)), value, hn::LoadU(d, to + x));
      }
      hn::StoreU(value, d, to + x);
    }
    if (width < WordBits)
    {
      std::copy_n(copy, width, output);
    }
  }

  /** Reads back the squared distances that the first pass stored. */
  HWY_INLINE void
  Load(const float * output, int width, float * squares) const
  {
    const KeyTag<float> d;
    if (width == WordBits)
    {
      std::memcpy(squares, output, WordBits * sizeof(float));
    }
    else
    {
      // The spare lanes repeat the last voxel, so that they do not widen the range of the envelope's winners.
      std::fill_n(squares, WordBits, output[width - 1]);
      std::copy_n(output, width, squares);
    }
    if (m_Form == DistanceForm::NegativeMillimetres)
    {
      // A seed holds something that is not negative, and its own distance is zero.
      for (int x = 0; x < WordBits; x += static_cast<int>(hn::Lanes(d)))
      {
        hn::Store(hn::Max(hn::Neg(hn::Load(d, squares + x)), hn::Zero(d)), d, squares + x);
      }
    }
  }

  /** Runs the first pass for one word of the rays of a slice. A slice that has no seed is left unwritten. */
  void
  SweepAcrossRows(int word, int slice, const Tiles & tiles) const
  {
    if (!m_SliceHasSeeds[slice])
    {
      return;
    }
    const int  start = word * WordBits;
    const int  width = GetWidth(word);
    const auto isFull = [&, full = GetFullWord(word)](int row) { return m_Seeds.Row(row, slice)[word] == full; };
    const auto load = [&](int row, float * keys)
                        HWY_ATTR { return MeasureBits(m_Costs[0], start, m_Seeds.Row(row, slice), m_Length, keys); };
    const auto store = [&](int row, const float * squares)
                         HWY_ATTR { Store(squares, width, m_Slices == 1, m_Output(row, slice) + start); };
    SolveLine(m_Costs[1], m_Rows, width, tiles, isFull, load, store, {});
    for (int row = 0; row < m_Rows && m_Form != DistanceForm::NegativeMillimetres; ++row)
    {
      if (isFull(row))
      {
        std::fill_n(m_Output(row, slice) + start, width, 0.0F);
      }
    }
  }

  /** Runs the second pass for one row of every slice. */
  void
  SweepAcrossSlices(int row, const Tiles & tiles) const
  {
    // The row's seeds are copied first, since those of different slices compete for the same cache sets.
    std::vector<Word> seeds(static_cast<std::size_t>(m_Slices) * m_Words);
    for (int slice = 0; slice < m_Slices; ++slice)
    {
      std::copy_n(m_Seeds.Row(row, slice), m_Words, &seeds[static_cast<std::size_t>(slice) * m_Words]);
    }
    for (int word = 0; word < m_Words; ++word)
    {
      const int  start = word * WordBits;
      const int  width = GetWidth(word);
      const auto isFull = [&, full = GetFullWord(word)](int slice) {
        return seeds[static_cast<std::size_t>(slice) * m_Words + word] == full;
      };
      const auto load = [&](int slice, float * keys) HWY_ATTR {
        if (!m_SliceHasSeeds[slice])
        {
          return false;
        }
        Load(m_Output(row, slice) + start, width, keys);
        return true;
      };
      const auto store = [&](int slice, const float * squares)
                           HWY_ATTR { Store(squares, width, true, m_Output(row, slice) + start); };
      const float * next =
        word + 1 < m_Words ? m_Output(row, 0) + start + width : m_Output(std::min(row + 1, m_Rows - 1), 0);
      const auto sliceBytes = static_cast<std::ptrdiff_t>(m_Output.sliceStride * sizeof(float));
      SolveLine(m_Costs[2], m_Slices, width, tiles, isFull, load, store, { next, sliceBytes });
    }
  }

  const Bits &       m_Seeds;
  const DistanceForm m_Form;
  const FloatRows    m_Output;

  /** The factor that turns a distance in steps into what is written. */
  const float m_Scale;
  const int   m_Length;
  const int   m_Rows;
  const int   m_Slices;
  const int   m_Words;

  const std::array<StepCosts<float>, 3> m_Costs;
  std::vector<bool>                     m_SliceHasSeeds;
};

void
SweepDistances(const Bits &        seeds,
               const StepLengths & steps,
               DistanceForm        form,
               const FloatRows &   output,
               const Task &        task)
{
  DistanceSweep(seeds, steps, form, output).Run(task);
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(SweepDistances);

StepLengths::StepLengths(const Grid & grid)
  : unit(*std::min_element(grid.spacing.begin(), grid.spacing.begin() + grid.dimension))
{
  // At this ratio, the squared diagonal of the largest grid is still far below the largest float.
  constexpr double mostRatio = 1e9;
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    if (grid.spacing[axis] > mostRatio * unit)
    {
      throw Error(Text("the spacing ", grid.spacing, " is too unequal to measure distances on; check its units"));
    }
    lengths[axis] = static_cast<float>(grid.spacing[axis] / unit);
  }
}

void
SweepDistances(const Bits &        seeds,
               const StepLengths & steps,
               DistanceForm        form,
               const FloatRows &   output,
               const Task &        task)
{
  const Index & size = seeds.GetSize();
  if (std::any_of(seeds.Row(0, 0), seeds.Row(0, size[2]), [](Word word) { return word != 0; }))
  {
    HWY_DYNAMIC_DISPATCH(SweepDistances)(seeds, steps, form, output, task);
    return;
  }
  constexpr float infinity = std::numeric_limits<float>::infinity();
  ForRowBlocks(size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      std::fill_n(output(row, slice), size[0], form == DistanceForm::NegativeMillimetres ? -infinity : infinity);
    }
  });
}

Box
AddRim(const Box & bounds, const Index & size)
{
  Box wider = bounds;
  for (int axis = 0; axis < 3; ++axis)
  {
    wider.start[axis] -= 1;
    wider.size[axis] += 2;
  }
  return Overlap(wider, { {}, size });
}
} // namespace dexel::detail
#endif
