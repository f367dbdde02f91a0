// Groups a structure's contours into planes, and gives each slice of the scan the nearest of those.
#include "Segmentations/dexelDrawnContours.h"

#include "Segmentations/dexelOutlines.h"
#include "Support/dexelTask.h"
#include "Support/dexelVectorMath.h"

#include <utility>

namespace dexel::io
{
namespace
{
using namespace detail;

/** In voxels: how far rounding may put a contour from its slice. */
constexpr double OnSlice = 0.1;

/** In millimetres: how far rounding may put two contours of one plane apart, however thick the slices are. */
constexpr double InPlane = 0.2;

const char * const OnlyPoints = "only points, and left out";

/** Returns the region whose contours run along the outer edges of the voxels that `region` and `strokes` hold or run
 * through. */
PlaneRegion
IncludeEdgeVoxels(const PlaneRegion & region, const PlaneRegion & strokes, const Grid & scanGrid)
{
  Grid grid = scanGrid;
  grid.box.start[2] = 0;
  grid.box.size[2] = 1;
  Bits mask = FillContours({ grid, { 0 }, { region } }, grid, OneThread);
  SetVoxelsOnContours(region, grid, mask);
  SetVoxelsOnContours(strokes, grid, mask);
  return TraceOutlines(mask, GetBounds(mask), 0, grid);
}
} // namespace

std::vector<Vector>
ReadContourPoints(Item contour)
{
  const auto numbers = contour.GetNumbers(DCM_ContourData);
  if (numbers.size() % 3 != 0 || (numbers.empty() && contour.GetWhole(DCM_NumberOfContourPoints) > 0))
  {
    RefuseDamaged("a contour's points are not three numbers each");
  }
  std::vector<Vector> points;
  for (std::size_t i = 0; i < numbers.size(); i += 3)
  {
    points.push_back({ numbers[i], numbers[i + 1], numbers[i + 2] });
  }
  return points;
}

PlanarContours
MakeEmptyContours(const Scan & scan)
{
  PlanarContours contours{ scan.grid, {}, std::vector<PlaneRegion>(scan.heights.size()) };
  for (const double height : scan.heights)
  {
    contours.heights.push_back((static_cast<double>(scan.grid.box.start[2]) + height) * scan.grid.spacing[2]);
  }
  return contours;
}

DrawnContours::DrawnContours(const Scan & scan)
  : m_Scan(scan)
{}

void
DrawnContours::Add(Item contour)
{
  const std::string type = contour.GetText(DCM_ContourGeometricType);
  const auto        points = ReadContourPoints(contour);
  if (type.rfind("OPEN", 0) == 0)
  {
    ++m_Remarks["open, and left out"];
    return;
  }
  if (type == "POINT" || points.empty())
  {
    ++m_Remarks[OnlyPoints];
    return;
  }

  const Grid & grid = m_Scan.grid;
  const double height = ToIndex(grid, points[0])[2];
  Contour2D    outline;
  bool         isBeyondImage = false;
  bool         isOnCentres = true;
  for (const Vector & point : points)
  {
    const Vector place = ToScanAxes(grid, point);
    const Vector index = ScanAxesToIndex(grid, place);
    if (!(std::abs(index[2] - height) <= 2 * OnSlice))
    {
      ++m_Remarks["not parallel to the slices, and left out"];
      return;
    }
    for (std::size_t axis = 0; axis < 2; ++axis)
    {
      isBeyondImage = isBeyondImage || index[axis] < -1 || index[axis] > static_cast<double>(grid.box.size[axis]);
      isOnCentres = isOnCentres && std::abs(index[axis] - std::round(index[axis])) <= OnCentre;
    }
    outline.push_back({ place[0], place[1] });
  }
  if (isBeyondImage)
  {
    ++m_Remarks["cut off at the edge of the image when taken as voxels"];
  }
  m_AllOnCentres = m_AllOnCentres && isOnCentres;

  const double sameHeight = std::min(OnSlice, InPlane / grid.spacing[2]);
  const auto   found = m_Planes.lower_bound(height - sameHeight);
  Plane & plane = found != m_Planes.end() && found->first <= height + sameHeight ? found->second : m_Planes[height];
  (outline.size() < 3 ? plane.strokes : plane.region).push_back(std::move(outline));
}

bool
DrawnContours::RunsThroughCentres() const
{
  return m_AllOnCentres && !m_Planes.empty();
}

/** Contours that all lie about half a slice off would go up or down as their heights were rounded, and leave stripes.
 * Returns how far, in voxels, all planes lie above their slices, or zero if they do not agree. */
double
DrawnContours::FindCommonShift() const
{
  // The shifts are averaged as angles, since half a slice up is the same as half a slice down.
  double cosines = 0;
  double sines = 0;
  for (const auto & [height, plane] : m_Planes)
  {
    const double angle = 2 * Pi * (height - m_Scan.heights[FindNearest(m_Scan.heights, height)]);
    cosines += std::cos(angle);
    sines += std::sin(angle);
  }
  const double leastAgreement = std::cos(2 * Pi * OnSlice);
  if (m_Planes.empty() || std::hypot(cosines, sines) < leastAgreement * static_cast<double>(m_Planes.size()))
  {
    return 0;
  }
  // Planes that lie midway go to the slice below.
  constexpr double midway = 0.48;
  const double     shift = std::atan2(sines, cosines) / (2 * Pi);
  return shift < -midway ? shift + 1 : shift;
}

std::map<std::size_t, double>
DrawnContours::AssignSlices()
{
  // A slice takes only one plane, since two planes on one slice would cancel.
  const std::vector<double> &   heights = m_Scan.heights;
  const double                  shift = FindCommonShift();
  std::map<std::size_t, double> assigned;
  for (const auto & [height, plane] : m_Planes)
  {
    if (height - std::max(shift, 0.0) > heights.back() + 0.5 || height < heights[0] - 0.5)
    {
      m_Remarks["off the slices, beyond the first or last, and left out"] += plane.region.size();
      continue;
    }
    const std::size_t slice = FindNearest(heights, height - shift);
    const auto [held, isFirst] = assigned.emplace(slice, height);
    if (!isFirst)
    {
      double leftOut = height;
      if (std::abs(height - heights[slice]) < std::abs(held->second - heights[slice]))
      {
        std::swap(leftOut, held->second);
      }
      m_Remarks["off the slices, and left out for nearer ones"] += m_Planes.at(leftOut).region.size();
    }
  }
  return assigned;
}

/** Remarks on a structure that was drawn only on every second or third slice. One with a gap here and there is whole.
 */
void
DrawnContours::RemarkOnSkippedSlices(const std::map<std::size_t, double> & assigned)
{
  const std::vector<double> & heights = m_Scan.heights;
  bool                        someAreAdjacent = assigned.size() < 3;
  bool                        someAreSkipped = false;
  for (const auto & [slice, height] : assigned)
  {
    const auto next = assigned.find(slice + 1);
    if (next == assigned.end())
    {
      someAreSkipped = someAreSkipped || slice != assigned.rbegin()->first;
    }
    // Planes that are further apart than the slices may still have been moved onto adjacent ones.
    else if (next->second - height <= heights[slice + 1] - heights[slice] + OnSlice)
    {
      someAreAdjacent = true;
    }
  }
  if (someAreSkipped && !someAreAdjacent)
  {
    m_Remarks["on slices that are not adjacent, so those between are empty"] = assigned.size();
  }
}

PlanarContours
DrawnContours::Place(const std::string & name, bool edgeVoxels, const Context & context)
{
  for (auto entry = m_Planes.begin(); entry != m_Planes.end();)
  {
    auto & [region, strokes] = entry->second;
    if (!edgeVoxels)
    {
      m_Remarks[OnlyPoints] += std::exchange(strokes, {}).size();
    }
    // Counted by odd and even, a copy would cancel its original.
    std::sort(region.begin(), region.end());
    const auto copies = std::unique(region.begin(), region.end());
    m_Remarks["drawn twice, and counted once"] += region.end() - copies;
    region.erase(copies, region.end());
    entry = region.empty() && strokes.empty() ? m_Planes.erase(entry) : std::next(entry);
  }

  const std::map<std::size_t, double> assigned = AssignSlices();
  RemarkOnSkippedSlices(assigned);
  PlanarContours contours = MakeEmptyContours(m_Scan);
  for (const auto & [slice, height] : assigned)
  {
    Plane & plane = m_Planes.at(height);
    if (std::abs(height - m_Scan.heights[slice]) > OnSlice)
    {
      m_Remarks["off the slices, and moved to the nearest"] += plane.region.size();
    }
    contours.regions[slice] =
      edgeVoxels ? IncludeEdgeVoxels(plane.region, plane.strokes, m_Scan.grid) : std::move(plane.region);
  }

  for (const auto & [remark, count] : m_Remarks)
  {
    if (count > 0)
    {
      Note(context,
           "odd-contours",
           "structure \"",
           name,
           "\": ",
           count,
           " of its contours ",
           count == 1 ? "is " : "are ",
           remark);
    }
  }
  return contours;
}

} // namespace dexel::io
