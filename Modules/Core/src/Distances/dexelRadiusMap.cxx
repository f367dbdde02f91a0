// Each label is grown alone, by painting the balls of its voxels. Where several labels reach a voxel, it is settled as
// in a closing.
#include "Distances/dexelRadiusMap.h"

#include "Distances/dexelBallPainter.h"
#include "Labels/dexelLabelClaims.h"
#include "Labels/dexelLabelPixels.h"
#include "Support/dexelText.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** The factor by which a distance may exceed a radius and still be in reach, as in a plain dilation. */
constexpr double Slack = 1 + 1e-6;

/** The radii of an image, in any pixel type. */
class RadiusImage
{
public:
  RadiusImage(const ConstPixels & pixels, const Index & size)
    : m_Rows(pixels, size)
    , m_Type(pixels.type)
  {}

  /** Calls visit(voxel, radius) in parallel, for each voxel of a mask whose first voxel lies at `start` in the image.
   * `voxel` counts within the mask. */
  template <typename TVisit>
  void
  ForVoxels(const Bits & mask, const Index & start, const Task & task, const TVisit & visit) const
  {
    ForRowBlocks(mask.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
      std::vector<VoxelRun> runs;
      std::vector<double>   radii;
      for (int row = firstRow; row < lastRow; ++row)
      {
        GetRuns(mask, row, slice, runs);
        const void * pixels = m_Rows(static_cast<int>(start[1] + row), static_cast<int>(start[2] + slice));
        for (const VoxelRun & run : runs)
        {
          ForType(m_Type, [&](auto zero) {
            const auto * ray = static_cast<const decltype(zero) *>(pixels) + start[0];
            radii.assign(ray + run.begin, ray + run.end);
          });
          for (int x = run.begin; x < run.end; ++x)
          {
            visit(Index{ x, row, slice }, radii[x - run.begin]);
          }
        }
      }
    });
  }

private:
  Rows<const void> m_Rows;
  PixelType        m_Type;
};

/** Returns the largest radius of a labelled voxel. Throws Error if one of them is negative or not finite. */
double
FindLargestRadius(const LabelData & labels, const RadiusImage & radii, const Task & task)
{
  std::atomic<double> largest{ 0 };
  radii.ForVoxels(*GetMask(labels, task), {}, task, [&](const Index &, double radius) {
    if (!(radius >= 0) || std::isinf(radius))
    {
      throw Error(Text(
        "the radius map holds ", radius, " on a label; each radius must be zero or a positive number of millimetres"));
    }
    // A failed exchange reads the largest value again.
    double known = largest;
    while (radius > known && !largest.compare_exchange_weak(known, radius))
    {}
  });
  return largest;
}

/** Appends the balls of one slice that can add to the union. A ball cannot if all six neighbours have balls as large,
 * since each of its other voxels is nearer to one of those neighbours. `limits` is zero where there is no ball. */
void
ListOuterBalls(const Bits & mask, const FloatRows & limits, int slice, std::vector<VoxelBall> & balls)
{
  const Index &         size = mask.GetSize();
  const Index           strides{ 1, limits.rowStride, limits.sliceStride };
  std::vector<VoxelRun> runs;
  for (int row = 0; row < size[1]; ++row)
  {
    GetRuns(mask, row, slice, runs);
    for (const VoxelRun & run : runs)
    {
      for (int x = run.begin; x < run.end; ++x)
      {
        const Index   voxel{ x, row, slice };
        const float * own = limits(row, slice) + x;
        const auto    exceedsNeighbour = [&](int axis) {
          return (voxel[axis] > 0 && own[-strides[axis]] < *own) ||
                 (voxel[axis] + 1 < size[axis] && own[strides[axis]] < *own);
        };
        if (exceedsNeighbour(0) || exceedsNeighbour(1) || exceedsNeighbour(2))
        {
          balls.push_back({ { static_cast<float>(x), static_cast<float>(row), static_cast<float>(slice) }, *own });
        }
      }
    }
  }
}

/** Returns a mask with each voxel grown by its radius, on the same box. Its first voxel lies at `start` in the image.
 */
Bits
GrowMask(const Bits &        mask,
         const Index &       start,
         const RadiusImage & radii,
         const StepLengths & steps,
         const Task &        task)
{
  const Index &    size = mask.GetSize();
  const FloatImage limits(size);
  ForRowBlocks(size, task.Aside(), [&](int slice, int firstRow, int lastRow) {
    std::fill(limits.rows(firstRow, slice), limits.rows(lastRow, slice), 0.0F);
  });
  radii.ForVoxels(mask, start, task.Part(0, 0.1), [&](const Index & voxel, double radius) {
    // The longest reach spans any grid, and its square is still a float.
    constexpr double longest = 1e18;
    const double     reach = std::min(radius * Slack / steps.unit, longest);
    limits.rows(voxel[1], voxel[2])[voxel[0]] = static_cast<float>(reach * reach);
  });
  std::vector<std::vector<VoxelBall>> balls(size[2]);
  task.Part(0.1, 0.2).For(
    size[2], [&](std::size_t slice) { ListOuterBalls(mask, limits.rows, static_cast<int>(slice), balls[slice]); });

  Bits background(size, Buffer::Unknown);
  Complement(mask, background, task.Aside());
  PaintBalls(std::move(balls), steps, background, limits.rows, task.Part(0.2, 0.9));

  Bits grown(size, Buffer::Unknown);
  ForRowBlocks(size, task.Part(0.9, 1), [&](int slice, int firstRow, int lastRow) {
    const RowLayout layout{
      sizeof(float), static_cast<int>(size[0]), lastRow - firstRow, size[0] * std::int64_t{ sizeof(float) }
    };
    PackRows(limits.rows(firstRow, slice), layout, grown.Row(firstRow, slice));
  });
  Combine(grown, mask, Boolean::Union, grown, task.Aside());
  return grown;
}

} // namespace

Labels
DilateByRadii(const Labels & labels, const ConstPixels & radii, const Context & context)
{
  const Task        task(context);
  const Task        aside = task.Aside();
  const LabelData & data = LabelData::Of(labels);
  const Box         image{ {}, data.grid.box.size };
  const StepLengths steps(data.grid);
  const RadiusImage radiusImage(radii, image.size);

  // The kernel is a little larger than every ball, so that it holds whatever the painter's floats round to.
  constexpr double rounding = 1 + 1e-5;
  const double     largest =
    std::min(FindLargestRadius(data, radiusImage, aside) * rounding, std::numeric_limits<double>::max());
  const Kernel kernel = Kernel::ForVoxels(Shape::Ball(largest).Resolve(data.grid), data.grid.spacing);

  std::vector<LabelSummary> summaries = Summarize(data, aside);
  std::vector<LabelPart>    parts = ListParts(data, summaries, Grow({ {}, { 1, 1, 1 } }, kernel).size, aside);
  for (LabelPart & part : parts)
  {
    part.bounds = Overlap(Grow(part.bounds, kernel), image);
  }
  const auto grow = [&](const LabelPart & part, const Bits & voxels, const Task & share) {
    return GrowMask(voxels, part.bounds.start, radiusImage, steps, share);
  };
  if (data.rays)
  {
    return LabelClaims(data, std::move(summaries), std::move(parts), kernel, grow, task).AddToLabels(aside).ToLabels();
  }
  if (parts.empty())
  {
    task.Report(1);
    return labels;
  }
  const LabelPart & whole = parts.front();
  const Bits        grown = grow(whole, DrawPart(data, whole, whole.bounds, aside), task);
  return data.With(Share(Reframe(grown, Within(image, whole.bounds), aside)), data.label).ToLabels();
}

bool
GrowsPastEdge(const Labels & labels, const ConstPixels & radii, const Context & context)
{
  const Task        task(context);
  const Grid &      grid = labels.GetGrid();
  std::atomic<bool> reachesOut{ false };
  const auto        check = [&](const Index & voxel, double radius) {
    for (unsigned int axis = 0; axis < grid.dimension; ++axis)
    {
      const std::int64_t stepsOut = std::min(voxel[axis] + 1, grid.box.size[axis] - voxel[axis]);
      if (static_cast<double>(stepsOut) * grid.spacing[axis] <= radius * Slack)
      {
        reachesOut.store(true, std::memory_order_relaxed);
      }
    }
  };
  RadiusImage(radii, grid.box.size).ForVoxels(*GetMask(LabelData::Of(labels), task.Aside()), {}, task, check);
  return reachesOut;
}

} // namespace dexel::detail
