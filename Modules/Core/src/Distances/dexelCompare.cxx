// Each label is compared within the box that holds it in both images. One distance transform of each surface is read at
// the voxels of the other. The gap and a negative margin come from the same maps, because the nearest voxel of a label,
// seen from outside it, always lies on its surface.
#include "Distances/dexelCompare.h"

#include "Distances/dexelDistanceSweep.h"
#include "Labels/dexelLabelParts.h"
#include "Support/dexelText.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <cmath>
#include <map>
#include <numeric>

namespace dexel::detail
{
namespace
{

/** Returns the boolean of two masks as a new one. */
Bits
Combined(const Bits & a, const Bits & b, Boolean operation, const Task & task)
{
  Bits result(a.GetSize(), Buffer::Unknown);
  Combine(a, b, operation, result, task);
  return result;
}

/** Returns the voxels of a mask that share a face with its background, or with the outside of its box. */
Bits
FindSurface(const Bits & mask, unsigned int dimension, const Task & task)
{
  const Kernel faces = FaceNeighbours(dimension);
  Bits         inner = Erode(mask, faces, Method::Auto, task);
  ClearBorder(inner, faces, task);
  return Combined(mask, inner, Boolean::Difference, task);
}

/** A map of the distance to some seeds, which is used for one set of seeds after another. */
class DistanceProbe
{
public:
  DistanceProbe(const Index & size, const StepLengths & steps)
    : m_Squares(size)
    , m_Steps(steps)
  {}

  void
  SetSeeds(const Bits & seeds, const Task & task)
  {
    SweepDistances(seeds, m_Steps, DistanceForm::Squared, m_Squares.rows, task);
  }

  /** Returns the distance in millimetres at each voxel of a mask. */
  [[nodiscard]] std::vector<double>
  ListAt(const Bits & mask) const
  {
    std::vector<double> distances;
    ForSquares(mask, [&](float square) { distances.push_back(ToMillimetres(square)); });
    return distances;
  }

  /** Returns the least and the greatest distance in millimetres at the voxels of a mask, which must have some. */
  [[nodiscard]] std::pair<double, double>
  FindRangeAt(const Bits & mask) const
  {
    float least = std::numeric_limits<float>::infinity();
    float greatest = 0;
    ForSquares(mask, [&](float square) {
      least = std::min(least, square);
      greatest = std::max(greatest, square);
    });
    return { ToMillimetres(least), ToMillimetres(greatest) };
  }

private:
  [[nodiscard]] double
  ToMillimetres(double square) const
  {
    return std::sqrt(square) * m_Steps.unit;
  }

  template <typename TVisit>
  void
  ForSquares(const Bits & mask, const TVisit & visit) const
  {
    std::vector<VoxelRun> runs;
    for (int slice = 0; slice < mask.GetSize()[2]; ++slice)
    {
      for (int row = 0; row < mask.GetSize()[1]; ++row)
      {
        GetRuns(mask, row, slice, runs);
        for (const VoxelRun & run : runs)
        {
          std::for_each(m_Squares.rows(row, slice) + run.begin, m_Squares.rows(row, slice) + run.end, visit);
        }
      }
    }
  }

  FloatImage  m_Squares;
  StepLengths m_Steps;
};

/** Returns a quantile of at least one value, interpolated linearly as NumPy and PyTorch do. It reorders the values. */
double
FindQuantile(std::vector<double> & values, double share)
{
  const double place = share * static_cast<double>(values.size() - 1);
  const auto   below = values.begin() + static_cast<std::ptrdiff_t>(place);
  std::nth_element(values.begin(), below, values.end());
  if (below + 1 == values.end())
  {
    return *below;
  }
  const double above = *std::min_element(below + 1, values.end());
  return *below + (place - std::floor(place)) * (above - *below);
}

/** Sets the four measures that come from the surface distances of the two directions. */
void
SummarizeSurfaces(std::vector<double> fromA, std::vector<double> fromB, double tolerance, Comparison & result)
{
  constexpr double percentile = 0.95;
  result.hausdorff95 = std::max(FindQuantile(fromA, percentile), FindQuantile(fromB, percentile));

  std::vector<double> both = std::move(fromA);
  both.insert(both.end(), fromB.begin(), fromB.end());
  const auto count = static_cast<double>(both.size());
  result.hausdorff = *std::max_element(both.begin(), both.end());
  result.meanDistance = std::accumulate(both.begin(), both.end(), 0.0) / count;

  // The slack is that of a dilation, so that a spacing stored as float does not decide a tie.
  constexpr double slack = 1 + 1e-6;
  const auto       agrees = [&](double distance) { return distance <= tolerance * slack; };
  result.surfaceDice = static_cast<double>(std::count_if(both.begin(), both.end(), agrees)) / count;
}

/** Sets the measures of a label that both images have. The masks lie on one box, which has a rim around the label
 * wherever the image does. */
void
CompareMasks(const Bits & a,
             const Bits & b,
             const Grid & grid,
             double       tolerance,
             Comparison & result,
             const Task & task)
{
  const Task         aside = task.Aside();
  const Bits         onlyA = Combined(a, b, Boolean::Difference, aside);
  const std::int64_t shared = result.voxelsInA - CountVoxels(onlyA, aside);
  result.dice = 2 * static_cast<double>(shared) / static_cast<double>(result.voxelsInA + result.voxelsInB);

  const Bits    surfaceA = FindSurface(a, grid.dimension, aside);
  const Bits    surfaceB = FindSurface(b, grid.dimension, aside);
  DistanceProbe probe(a.GetSize(), StepLengths(grid));
  probe.SetSeeds(surfaceA, task.Step(0, 3));
  std::vector<double> fromB = probe.ListAt(surfaceB);
  probe.SetSeeds(surfaceB, task.Step(1, 3));
  SummarizeSurfaces(probe.ListAt(surfaceA), std::move(fromB), tolerance, result);

  result.gap = 0;
  if (shared < result.voxelsInA)
  {
    const auto [nearest, furthest] = probe.FindRangeAt(onlyA);
    result.margin = -furthest;
    if (shared == 0)
    {
      result.gap = nearest;
    }
    return;
  }
  Bits outsideB(b.GetSize(), Buffer::Unknown);
  Complement(b, outsideB, aside);
  probe.SetSeeds(outsideB, task.Step(2, 3));
  result.margin = probe.FindRangeAt(surfaceA).first;
}

} // namespace

std::vector<Comparison>
Compare(const Labels & a, const Labels & b, double tolerance, const Context & context)
{
  if (!(tolerance >= 0) || std::isinf(tolerance))
  {
    throw Error(Compose("invalid-input",
                        OptionName{ "tolerance" },
                        " is ",
                        tolerance,
                        "; give zero or a positive number of millimetres"));
  }
  RequireSameVoxels(a.GetGrid(), b.GetGrid());
  const Task        task(context);
  const Task        aside = task.Aside();
  const LabelData & dataA = LabelData::Of(a);
  const LabelData & dataB = LabelData::Of(b);
  const Grid &      grid = dataA.grid;

  // For each label, its summary in A and in B. An image that lacks it has no voxels there.
  std::map<Label, std::array<LabelSummary, 2>, LabelOrder> byLabel(LabelOrder{ dataA.type });
  for (const LabelSummary & summary : Summarize(dataA, aside))
  {
    byLabel[summary.label][0] = summary;
  }
  for (const LabelSummary & summary : Summarize(dataB, aside))
  {
    byLabel[summary.label][1] = summary;
  }

  std::vector<Comparison> results;
  std::vector<LabelPart>  inBoth;
  for (const auto & [label, sides] : byLabel)
  {
    if (sides[0].voxels > 0 && sides[1].voxels > 0)
    {
      const Box box = AddRim(Enclose(sides[0].bounds, sides[1].bounds), grid.box.size);
      inBoth.push_back({ label, results.size(), box, sides[0].voxels });
    }
    results.push_back({ label, sides[0].voxels, sides[1].voxels });
  }
  ForParts(inBoth, grid.box.size, task, [&](std::size_t index, const Task & share) {
    const LabelPart & part = inBoth[index];
    CompareMasks(DrawPart(dataA, part, part.bounds, aside),
                 DrawPart(dataB, part, part.bounds, aside),
                 grid,
                 tolerance,
                 results[part.rank],
                 share);
  });
  task.Report(1);
  return results;
}

} // namespace dexel::detail
