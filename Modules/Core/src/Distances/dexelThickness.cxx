// Each label is measured within its own bounds, in three steps. A distance transform gives every voxel's ball. The
// balls that lie within a neighbour's ball are dropped, which leaves those near the medial axis. The rest are painted.
#include "Distances/dexelThickness.h"

#include "Distances/dexelBallPainter.h"
#include "Labels/dexelLabelParts.h"

#include <cmath>
#include <mutex>

namespace dexel::detail
{
namespace
{

/** A ball is open, so it holds the voxels with d <= r (1 - 1e-6). This is the square of that factor. The slack decides
 * ties the same way however they were rounded, as it does for dilation. */
constexpr float OpenBall = 1 - 2e-6F;

/** A neighbour's kind has bit i set if it is a step away along axis i. So the kinds are 1 to 7. */
constexpr int Kinds = 8;

/** Tells whether all the voxels of a ball lie in the ball of a neighbour. That is true far more often than it is of the
 * continuous balls. */
class Containment
{
public:
  /** Makes the table for balls up to a limit, in a box of this size. */
  Containment(const StepLengths & steps, float mostLimit, const Index & size)
    : m_Scale(std::min(BinsInUnit, MostBins / mostLimit))
    , m_Needed(BinOf(mostLimit) + 1)
  {
    // By symmetry, the furthest voxel from any neighbour is found in one octant of the ball.
    for (std::int64_t z = 0; z < size[2] && steps.Square(2, z) <= mostLimit; ++z)
    {
      for (std::int64_t y = 0; y < size[1] && steps.Square(1, y) + steps.Square(2, z) <= mostLimit; ++y)
      {
        for (std::int64_t x = 0; x < size[0]; ++x)
        {
          const auto squaredFrom = [&](int kind) {
            return (steps.Square(0, x + (kind & 1)) + steps.Square(1, y + (kind >> 1 & 1))) +
                   steps.Square(2, z + (kind >> 2));
          };
          if (squaredFrom(0) > mostLimit)
          {
            break;
          }
          std::array<float, Kinds> & needed = m_Needed[BinOf(squaredFrom(0))];
          for (int kind = 1; kind < Kinds; ++kind)
          {
            needed[kind] = std::max(needed[kind], squaredFrom(kind));
          }
        }
      }
    }
    for (std::size_t bin = 1; bin < m_Needed.size(); ++bin)
    {
      for (int kind = 1; kind < Kinds; ++kind)
      {
        m_Needed[bin][kind] = std::max(m_Needed[bin][kind], m_Needed[bin - 1][kind]);
      }
    }
  }

  /** Returns, for each kind of neighbour, a limit at which its ball is sure to hold a ball of the given limit. */
  [[nodiscard]] const std::array<float, Kinds> &
  GetNeeded(float limit) const
  {
    return m_Needed[BinOf(limit)];
  }

private:
  /** Limits are sorted into bins, and each is treated as the largest of its bin. Finer bins drop more balls. */
  static constexpr float BinsInUnit = 4;
  static constexpr float MostBins = 1 << 17;

  [[nodiscard]] std::size_t
  BinOf(float limit) const
  {
    return static_cast<std::size_t>(static_cast<int>(limit * m_Scale));
  }

  float                                 m_Scale;
  std::vector<std::array<float, Kinds>> m_Needed;
};

/** Appends the balls of one slice that lie in no neighbour's ball. `squares` holds each voxel's squared radius. */
void
ListMaximalBalls(const Bits &             mask,
                 const FloatRows &        squares,
                 const Containment &      containment,
                 int                      slice,
                 std::vector<VoxelBall> & balls)
{
  // For the ray itself, and for its neighbours across rows, across slices and across both: the largest squared radius
  // among them at each position. There is a zero beyond each end.
  const Index &                     size = mask.GetSize();
  const std::vector<float>          outside(size[0]);
  std::array<std::vector<float>, 4> beside;
  beside.fill(std::vector<float>(size[0] + 2));
  float * const own = beside[0].data() + 1;
  float * const byRow = beside[1].data() + 1;
  float * const bySlice = beside[2].data() + 1;
  float * const byBoth = beside[3].data() + 1;

  std::vector<VoxelRun>  runs;
  std::vector<VoxelBall> found(size[0] + 1);
  for (int row = 0; row < size[1]; ++row)
  {
    GetRuns(mask, row, slice, runs);
    if (runs.empty())
    {
      continue;
    }
    const auto rayAt = [&](int rowStep, int sliceStep) -> const float * {
      const bool exists =
        row + rowStep >= 0 && row + rowStep < size[1] && slice + sliceStep >= 0 && slice + sliceStep < size[2];
      return exists ? squares(row + rowStep, slice + sliceStep) : outside.data();
    };
    const int  first = std::max(runs.front().begin - 1, 0);
    const int  past = std::min(runs.back().end + 1, static_cast<int>(size[0]));
    const auto takeLarger = [&](const float * a, const float * b, float * larger) {
      std::transform(a + first, a + past, b + first, larger + first, [](float p, float q) { return p > q ? p : q; });
    };
    takeLarger(rayAt(-1, -1), rayAt(1, -1), byRow);
    takeLarger(rayAt(-1, 1), rayAt(1, 1), bySlice);
    takeLarger(byRow, bySlice, byBoth);
    takeLarger(rayAt(-1, 0), rayAt(1, 0), byRow);
    takeLarger(rayAt(0, -1), rayAt(0, 1), bySlice);
    std::copy(rayAt(0, 0) + first, rayAt(0, 0) + past, own + first);

    // Whether a ball is kept is hard to predict, so each is written, and counted only if it is.
    std::size_t count = 0;
    for (const VoxelRun & run : runs)
    {
      for (int x = run.begin; x < run.end; ++x)
      {
        const float                      limit = own[x] * OpenBall;
        const auto                       diagonal = [x](const float * ray) { return std::max(ray[x - 1], ray[x + 1]); };
        const std::array<float, Kinds>   neighbours{ 0,          diagonal(own),     byRow[x],  diagonal(byRow),
                                                   bySlice[x], diagonal(bySlice), byBoth[x], diagonal(byBoth) };
        const std::array<float, Kinds> & needed = containment.GetNeeded(limit);

        // Only a larger ball may drop this one, so that two equal balls cannot drop each other.
        int holders = 0;
        for (int kind = 0; kind < Kinds; ++kind)
        {
          holders += (neighbours[kind] * OpenBall >= needed[kind]) & (neighbours[kind] > own[x]);
        }
        found[count] = { { static_cast<float>(x), static_cast<float>(row), static_cast<float>(slice) }, limit };
        count += holders == 0;
      }
    }
    balls.insert(balls.end(), found.begin(), found.begin() + static_cast<std::ptrdiff_t>(count));
  }
}

/** Returns the largest of the floats in a box of this size. */
float
FindLargest(const FloatRows & values, const Index & size, const Task & task)
{
  float      largest = 0;
  std::mutex joining;
  ForRowBlocks(size, task, [&](int slice, int firstRow, int lastRow) {
    // Keeping the largest of each column makes a loop that the compiler vectorises.
    std::vector<float> columns(size[0]);
    for (int row = firstRow; row < lastRow; ++row)
    {
      std::transform(columns.begin(), columns.end(), values(row, slice), columns.begin(), [](float a, float b) {
        return a > b ? a : b;
      });
    }
    const std::lock_guard lock(joining);
    largest = std::max(largest, *std::max_element(columns.begin(), columns.end()));
  });
  return largest;
}

/** Writes to `limits`, for each voxel of the mask, the limit of the largest ball that holds it. */
void
FindLargestBalls(const Bits & mask, const StepLengths & steps, const FloatRows & limits, const Task & task)
{
  const Index & size = mask.GetSize();
  Bits          others(size, Buffer::Unknown);
  Complement(mask, others, task.Aside());
  SweepDistances(others, steps, DistanceForm::Squared, limits, task.Part(0, 0.2));
  const float largest = FindLargest(limits, size, task.Aside());
  if (std::isinf(largest))
  {
    // There is no other value in the image, and every voxel holds infinity already.
    return;
  }
  const Containment                   containment(steps, largest * OpenBall, size);
  std::vector<std::vector<VoxelBall>> balls(size[2]);
  task.Part(0.2, 0.4).For(size[2], [&](std::size_t slice) {
    ListMaximalBalls(mask, limits, containment, static_cast<int>(slice), balls[slice]);
  });
  PaintBalls(std::move(balls), steps, mask, limits, task.Part(0.4, 1));
}

/** The sums that a ThicknessSummary is made from. */
struct Sums
{
  double sum = 0;
  double squares = 0;
  double maximum = 0;

  void
  Add(const Sums & more)
  {
    sum += more.sum;
    squares += more.squares;
    maximum = std::max(maximum, more.maximum);
  }
};

/** Writes the thickness of the voxels of a mask, and leaves the other voxels of `output` as they are. */
Sums
MapMask(const Bits & mask, const StepLengths & steps, const FloatRows & output, const Task & task)
{
  const Index &    size = mask.GetSize();
  const FloatImage limits(size);
  FindLargestBalls(mask, steps, limits.rows, task.Part(0, 0.9));

  // Each slice has its own sums, so that they are added up in the same order on any number of threads.
  const double      toDiameter = 2 * steps.unit / std::sqrt(double{ OpenBall });
  std::vector<Sums> bySlice(size[2]);
  task.Part(0.9, 1).For(size[2], [&](std::size_t slice) {
    Sums                  sums;
    std::vector<VoxelRun> runs;
    for (int row = 0; row < size[1]; ++row)
    {
      GetRuns(mask, row, static_cast<int>(slice), runs);
      const float * from = limits.rows(row, static_cast<std::int64_t>(slice));
      float *       to = output(row, static_cast<std::int64_t>(slice));
      for (const VoxelRun & run : runs)
      {
        for (int x = run.begin; x < run.end; ++x)
        {
          to[x] = static_cast<float>(toDiameter * std::sqrt(double{ from[x] }));
          const double thickness = to[x];
          sums.Add({ thickness, thickness * thickness, thickness });
        }
      }
    }
    bySlice[slice] = sums;
  });
  Sums total;
  for (const Sums & sums : bySlice)
  {
    total.Add(sums);
  }
  return total;
}

} // namespace

std::vector<ThicknessSummary>
MapThickness(const Labels & labels, float * output, const Context & context)
{
  const Task        task(context);
  const Task        aside = task.Aside();
  const LabelData & data = LabelData::Of(labels);
  const Index &     size = data.grid.box.size;
  const StepLengths steps(data.grid);
  const FloatRows   rows = FloatRows::Dense(output, size);
  AdviseHugePages(output, CountVoxels(data.grid.box) * sizeof(float));
  ForRowBlocks(size, aside, [&](int slice, int firstRow, int lastRow) {
    std::fill(rows(firstRow, slice), rows(lastRow, slice), 0.0F);
  });

  // No ball reaches across a gap in its label, so clusters need only one voxel between them.
  const std::vector<LabelSummary> present = Summarize(data, aside);
  const std::vector<LabelPart>    parts = ListParts(data, present, { 1, 1, 1 }, aside);
  std::vector<Sums>               byPart(parts.size());
  ForParts(parts, size, task, [&](std::size_t i, const Task & share) {
    const Box box = AddRim(parts[i].bounds, size);
    byPart[i] = MapMask(DrawPart(data, parts[i], box, aside), steps, rows.From(box.start), share);
  });

  std::vector<Sums> byLabel(present.size());
  for (std::size_t i = 0; i < parts.size(); ++i)
  {
    byLabel[parts[i].rank].Add(byPart[i]);
  }
  std::vector<ThicknessSummary> summaries;
  for (std::size_t rank = 0; rank < present.size(); ++rank)
  {
    const Sums & sums = byLabel[rank];
    const auto   voxels = static_cast<double>(present[rank].voxels);
    const double mean = sums.sum / voxels;
    const double variance = std::isinf(mean) ? 0 : std::max(sums.squares / voxels - mean * mean, 0.0);
    summaries.push_back({ present[rank].label, present[rank].voxels, mean, std::sqrt(variance), sums.maximum });
  }
  task.Report(1);
  return summaries;
}

} // namespace dexel::detail
