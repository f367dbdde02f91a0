// Finds walls and gaps that slip between the nodes of a lattice. The rays that pass through them still record them.
#include "Cast/dexelThinSheets.h"

#include "Support/dexelText.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** Returns a run or a gap of a ray. Stretch 2 i is run i, and stretch 2 i + 1 is the gap after it. */
RealRun
StretchOf(Ray<RealRun> ray, std::size_t i)
{
  return i % 2 == 0 ? ray[i / 2] : RealRun{ ray[i / 2].end, ray[i / 2 + 1].begin };
}

/** Returns the thickness in steps of the sheet that a stretch passes through, if the contour loses the sheet there.
 * A ray that clips an edge has a short stretch too, but only in a sheet do the rays all round have one of the same
 * length. */
std::optional<double>
MeasureLostSheet(const RealRays & rays, int row, int slice, std::size_t index)
{
  // The stretches of neighbouring rays may differ in length by this share.
  constexpr double parallel = 0.1;

  // They may be shifted by this many steps. A sheet that is steeper than that is measured along another axis.
  constexpr double steepest = 1.1;

  const RealRun own = StretchOf(rays(row, slice), index);
  const double  length = own.end - own.begin;
  bool          lost = std::ceil(own.begin) >= own.end;
  double        slopes = 0;
  for (const auto & [across, down] : { std::pair{ -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } })
  {
    const Ray<RealRun> ray = rays.At(row + across, slice + down);
    std::size_t        i = index % 2;
    while (i + 1 < 2 * ray.size() && StretchOf(ray, i).begin < own.begin - steepest)
    {
      i += 2;
    }
    if (i + 1 >= 2 * ray.size())
    {
      return {};
    }
    const RealRun other = StretchOf(ray, i);
    if (other.begin > own.begin + steepest || std::abs(other.end - other.begin - length) > parallel * length)
    {
      return {};
    }
    slopes += (other.begin - own.begin) * (other.begin - own.begin) / 2;

    // The contour joins inside nodes across the face of a cell, so a gap must hold a node of both rays.
    lost = lost || (index % 2 == 1 && std::ceil(std::max(own.begin, other.begin)) >= std::min(own.end, other.end));
  }
  return lost ? std::optional(length / std::sqrt(1 + slopes)) : std::nullopt;
}

} // namespace

std::vector<double>
MeasureThinSheets(const SolidData & solid, const Task & task)
{
  // A scan pinches to nothing here and there at any pitch, so a few such rays are no cause for a note.
  constexpr std::size_t fewest = 4;
  constexpr std::size_t oneRunIn = 1000;

  std::vector<double> all;
  std::size_t         runs = 0;
  for (const RealRays & rays : solid.rays)
  {
    std::vector<std::vector<double>> found(rays.GetSlices());
    task.ForRanges(found.size(), 16, [&](std::size_t first, std::size_t last) {
      for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
      {
        for (int row = 0; row < rays.GetRows(); ++row)
        {
          const Ray<RealRun> ray = rays(row, slice);
          for (std::size_t i = 0; i + 1 < 2 * ray.size(); ++i)
          {
            if (const RealRun stretch = StretchOf(ray, i); stretch.end - stretch.begin < (i % 2 == 0 ? 1 : 2))
            {
              if (const std::optional<double> steps = MeasureLostSheet(rays, row, slice, i))
              {
                found[slice].push_back(*steps * solid.grid.spacing[0]);
              }
            }
          }
        }
      }
    });
    for (const std::vector<double> & some : found)
    {
      all.insert(all.end(), some.begin(), some.end());
    }
    runs += rays.CountRuns();
  }
  if (all.size() < std::max(fewest, runs / oneRunIn))
  {
    return {};
  }
  std::sort(all.begin(), all.end());
  return all;
}

void
NoteThinSheets(const SolidData & solid, const Task & task)
{
  if (const std::vector<double> thin = MeasureThinSheets(solid, task); !thin.empty())
  {
    const double typical = thin[thin.size() / 2];

    // The note gives two significant digits.
    const double unit = std::pow(10.0, std::floor(std::log10(typical)) - 1);
    task.Note("thin-sheets",
              "walls or gaps of about ",
              std::round(typical / unit) * unit,
              " mm are too thin for rays ",
              solid.grid.spacing[0],
              " mm apart, and are lost or have holes; to keep them, give ",
              OptionName{ "spacing" },
              " half their thickness");
  }
}

} // namespace dexel::detail
