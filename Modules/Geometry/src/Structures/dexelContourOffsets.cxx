// Offsets of a structure's loft, found only on the planes that the result lies on.
//
// A dilation's region on one plane is a union over the heights in reach: the loft's cut at that height, grown within
// the plane by the shape's own cut at that distance. The plane's own contours are among those, so the margin within a
// plane is exact. An erosion is the dilation of the outside.
#include "Structures/dexelLoft.h"
#include "Support/dexelVectorMath.h"

#include <algorithm>
#include <cmath>

namespace dexel::detail
{
namespace
{
using namespace planar;

/** In millimetres: how far the chords between the rays may cut into a margin, and how far simplifying the contours may.
 * Together they stay under the 0.05 mm to which planning systems show a distance. */
constexpr double ChordTolerance = 0.015;
constexpr double SimplifyTolerance = 0.02;

/** In millimetres: how deep the scallops may be that cutting the loft at only some heights leaves on a slope. */
constexpr double ScallopTolerance = 0.04;

/** In millimetres: a plane is in reach if it is this much too far, since DICOM rounds the places of slices. */
constexpr double ReachSlack = 1e-3;

/** In millimetres: five times the length of a patient. The work grows with the radius, whatever the scan holds. */
constexpr double LargestRadius = 1e4;

/** In millimetres: the coarsest rays for margins of up to 50 mm. A sharp corner of the result is bevelled by up to half
 * a pitch. The second half of an opening or closing spreads such a bevel over a whole arc, so the first half is finer.
 */
constexpr double MarginPitch = 0.5;
constexpr double FirstHalfPitch = 0.2;

/** Which side of the surface grows. */
enum class Growing
{
  Inside,
  Outside
};

struct RadiusRange
{
  double least;
  double most;
};

RadiusRange
RangeInPlane(const Radii & radii)
{
  const auto [least, most] = std::minmax({ radii.lower[0], radii.lower[1], radii.upper[0], radii.upper[1] });
  return { least, most };
}

/** Chooses the pitch of the rays. A chord across a cell lies at most pitch² / (4 radius) inside an arc. */
double
ChoosePitch(const Radii & radii, double usualPitch)
{
  const RadiusRange range = RangeInPlane(radii);
  const double      sharpestCurve = range.most > 0 ? range.least * range.least / range.most : 0;
  const double      coarsest = usualPitch * std::max(1.0, sharpestCurve / 50);
  return std::max(std::min(std::sqrt(4 * ChordTolerance * sharpestCurve), coarsest), FinestPitch);
}

/** A height at which the loft is cut, and the size of the shape's cut there as a share of its largest. */
struct Source
{
  double height;
  double scale;
};

/** Adds the sources on one side of the plane at `height`. `reach` is negative for those below it. They are the loft's
 * bends, and as many more as keep the steps around the shape's profile within `largestAngle`. */
void
AddSources(const Loft & loft, double height, double reach, double largestAngle, std::vector<Source> & sources)
{
  if (reach == 0)
  {
    return;
  }
  const double        farthest = height + reach + std::copysign(ReachSlack, reach);
  std::vector<double> bends = loft.ListBends(std::min(height, farthest), std::max(height, farthest));
  if (reach < 0)
  {
    std::reverse(bends.begin(), bends.end());
  }
  if (bends.empty() || std::abs(bends.back() - height) < std::abs(reach))
  {
    bends.push_back(height + reach);
  }
  double angle = 0;
  for (const double bend : bends)
  {
    if (bend == height)
    {
      continue;
    }
    const double next = std::asin(std::min((bend - height) / reach, 1.0));
    const double steps = std::ceil((next - angle) / largestAngle);
    for (int step = 1; step < steps; ++step)
    {
      const double between = angle + (next - angle) * step / steps;
      sources.push_back({ height + reach * std::sin(between), std::cos(between) });
    }
    sources.push_back({ bend, std::cos(next) });
    angle = next;
  }
}

/** Dilates or erodes untangled contours by `radii`, and returns the result on the planes at `heights`. */
PlanarContours
OffsetOnto(const std::vector<double> & heights,
           const PlanarContours &      contours,
           Radii                       radii,
           Growing                     growing,
           Border                      border,
           double                      usualPitch,
           const Task &                task)
{
  PlanarContours result{ contours.grid, heights, std::vector<PlaneRegion>(heights.size()) };
  if (HasNoContours(contours))
  {
    return result;
  }
  if (radii.lower == Vector{} && radii.upper == Vector{} && heights == contours.heights)
  {
    return contours;
  }
  if (growing == Growing::Outside)
  {
    // To take a margin off the left, the outside grows toward the right.
    std::swap(radii.lower, radii.upper);
  }
  const double pitch = ChoosePitch(radii, usualPitch);
  const double widest = RangeInPlane(radii).most;
  const double largest = std::max({ widest, radii.lower[2], radii.upper[2] });
  if (largest > LargestRadius)
  {
    throw Error(Text("an offset of ", largest, " mm is too large for contours; check the units of the distances"));
  }
  const double largestAngle = std::sqrt(8 * ScallopTolerance / largest);
  const Loft   loft(contours, ChooseLoftPitch(contours), border, task.Part(0, 0.2));

  task.Part(0.2, 1).For(heights.size(), [&](std::size_t plane) {
    std::vector<Source> sources{ { heights[plane], 1 } };
    AddSources(loft, heights[plane], -radii.upper[2], largestAngle, sources);
    AddSources(loft, heights[plane], radii.lower[2], largestAngle, sources);

    std::vector<std::pair<PlaneRegion, double>> cuts;
    Rectangle                                   bounds;
    for (const Source & source : sources)
    {
      const bool isBeyondScan = source.height < contours.heights.front() || source.height > contours.heights.back();
      if (isBeyondScan && border == Border::Foreground)
      {
        continue;
      }
      PlaneRegion cut = loft.Cut(source.height);
      if (!cut.empty())
      {
        bounds.Add(cut);
        cuts.emplace_back(std::move(cut), source.scale);
      }
      else if (growing == Growing::Outside)
      {
        return;
      }
    }
    if (cuts.empty())
    {
      return;
    }

    bounds.Add(PlanePoint{ bounds.lower[0] - widest, bounds.lower[1] - widest });
    bounds.Add(PlanePoint{ bounds.upper[0] + widest, bounds.upper[1] + widest });
    PlaneDexels dexels(PlaneLattice(bounds, pitch));
    for (const auto & [cut, scale] : cuts)
    {
      if (growing == Growing::Inside)
      {
        dexels.AddInside(ListEdges(cut));
      }
      else
      {
        dexels.AddOutside(ListEdges(cut));
      }
      if (scale * widest > ReachSlack)
      {
        dexels.AddSweep(cut, { scale * radii.lower, scale * radii.upper });
      }
    }
    if (growing == Growing::Outside)
    {
      dexels.Invert();
    }
    result.regions[plane] = dexels.TraceCurves(SimplifyTolerance);
  });
  return result;
}

/** Returns the least reach of at least `radius` that ends on a plane from each plane of the structure, going in the
 * direction `step`, which is 1 or -1. */
double
RoundUpToPlanes(const PlanarContours & contours, double radius, std::ptrdiff_t step)
{
  const auto count = static_cast<std::ptrdiff_t>(contours.heights.size());
  double     rounded = radius;
  for (std::ptrdiff_t plane = 0; radius > 0 && plane < count; ++plane)
  {
    for (std::ptrdiff_t other = plane + step; !contours.regions[plane].empty() && other >= 0 && other < count;
         other += step)
    {
      if (const double distance = std::abs(contours.heights[other] - contours.heights[plane]);
          distance >= radius - ReachSlack)
      {
        rounded = std::max(rounded, distance);
        break;
      }
    }
  }
  return rounded;
}

/** Dilates or erodes on the structure's own planes, such that no side gets less than `asked`, unless the scan ends
 * there. */
PlanarContours
OffsetOutward(const PlanarContours & contours, const Radii & asked, Growing growing, Border border, const Task & task)
{
  constexpr double allowance = ChordTolerance + SimplifyTolerance;
  Radii            radii = asked;
  for (Vector * side : { &radii.lower, &radii.upper })
  {
    (*side)[0] += (*side)[0] > 0 ? allowance : 0;
    (*side)[1] += (*side)[1] > 0 ? allowance : 0;
  }
  radii.lower[2] = RoundUpToPlanes(contours, asked.lower[2], -1);
  radii.upper[2] = RoundUpToPlanes(contours, asked.upper[2], 1);

  // That is enough, but where slices become thinner, or where a flat shape meets a sharp corner between two rays.
  constexpr int mostAttempts = 4;
  for (int attempt = 1;; ++attempt)
  {
    PlanarContours result = OffsetOnto(
      contours.heights, contours, radii, growing, border, MarginPitch, attempt == 1 ? task : task.Part(1, 1));
    if (attempt == mostAttempts || HasNoContours(result))
    {
      return result;
    }
    const PlanarContours & outer = growing == Growing::Inside ? result : contours;
    const Radii            reached = MeasureReach(growing == Growing::Inside ? contours : result, outer);
    bool                   isShort = false;
    const auto             makeUp = [&](double wanted, double got, double & radius) {
      if (wanted > 0 && got < wanted - ReachSlack)
      {
        radius += wanted - got + allowance;
        isShort = true;
      }
    };
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      if (axis < 2 || outer.regions.front().empty())
      {
        makeUp(asked.lower[axis], reached.lower[axis], radii.lower[axis]);
      }
      if (axis < 2 || outer.regions.back().empty())
      {
        makeUp(asked.upper[axis], reached.upper[axis], radii.upper[axis]);
      }
    }
    if (!isShort)
    {
      return result;
    }
  }
}

/** Gives a note if a dilation would have had a contour on the next plane beyond the scan. */
void
NoteCutOff(const PlanarContours & contours, const Radii & radii, const Task & task)
{
  const std::vector<double> padded = PadHeights(contours);
  const Bounds              bounds = BoundsOfLoft(contours);
  if (bounds.lower[2] - radii.lower[2] < padded.front() + ReachSlack ||
      bounds.upper[2] + radii.upper[2] > padded.back() - ReachSlack)
  {
    task.Note("cut-off", "growth was cut off where the scan ends, since contours can lie only on its slices");
  }
}

PlanarContours
Offset(const PlanarContours & contours,
       const Radii &          radii,
       Growing                growing,
       Border                 border,
       ContourRounding        rounding,
       const Task &           task)
{
  if (growing == Growing::Inside)
  {
    NoteCutOff(contours, radii, task);
    border = Border::Background;
  }
  if (rounding == ContourRounding::Outward)
  {
    return OffsetOutward(contours, radii, growing, border, task);
  }
  return OffsetOnto(contours.heights, contours, radii, growing, border, MarginPitch, task);
}

/** Returns closer planes for the first half of an opening or closing, so that it is not rounded to whole slices. They
 * include the scan's, and go on for `padding` millimetres beyond each end. */
std::vector<double>
RefinePlanes(const PlanarContours & contours, double padding)
{
  // Planes about 1 mm apart keep the error of lofting them again under that of the first loft.
  constexpr double    wantedGap = 1;
  constexpr double    mostSteps = 6;
  std::vector<double> planes = contours.heights;
  if (padding > 0)
  {
    // Far from the structure, its dilation is smooth, and needs few planes.
    constexpr int mostPlanes = 16;
    planes = PadHeights(contours);
    const double gap = std::max(planes[1] - planes[0], padding / mostPlanes);
    for (int added = 0; added * gap < padding; ++added)
    {
      planes.insert(planes.begin(), planes.front() - gap);
      planes.push_back(planes.back() + gap);
    }
  }
  std::vector<double> refined;
  for (std::size_t i = 0; i + 1 < planes.size(); ++i)
  {
    const double gap = planes[i + 1] - planes[i];
    const int    steps = static_cast<int>(std::clamp(std::round(gap / wantedGap), 1.0, mostSteps));
    for (int step = 0; step < steps; ++step)
    {
      refined.push_back(planes[i] + gap * step / steps);
    }
  }
  refined.push_back(planes.back());
  return refined;
}

/** The result is cut to the input, which the tolerances of the two offsets could otherwise leave. */
PlanarContours
Open(const PlanarContours & contours, const Radii & radii, Border border, const Task & task)
{
  const bool     isFlat = radii.lower[2] == 0 && radii.upper[2] == 0;
  const auto     planes = isFlat ? contours.heights : RefinePlanes(contours, 0);
  PlanarContours core =
    OffsetOnto(planes, contours, radii, Growing::Outside, border, FirstHalfPitch, task.Part(0, 0.5));
  core = Untangle(core, task.Part(0.5, 0.5));
  const auto opened =
    OffsetOnto(contours.heights, core, radii, Growing::Inside, Border::Background, MarginPitch, task.Part(0.5, 0.9));
  return CombineContours(contours, opened, Boolean::Intersection, task.Part(0.9, 1).ToContext());
}

/** The result is united with the input, which the tolerances of the two offsets could otherwise cut into. */
PlanarContours
Close(const PlanarContours & contours, const Radii & radii, const Task & task)
{
  const double   reach = std::max(radii.lower[2], radii.upper[2]);
  const auto     planes = reach == 0 ? contours.heights : RefinePlanes(contours, reach);
  PlanarContours grown =
    OffsetOnto(planes, contours, radii, Growing::Inside, Border::Background, FirstHalfPitch, task.Part(0, 0.5));
  grown = Untangle(grown, task.Part(0.5, 0.5));
  const auto closed =
    OffsetOnto(contours.heights, grown, radii, Growing::Outside, Border::Background, MarginPitch, task.Part(0.5, 0.9));
  return CombineContours(contours, closed, Boolean::Union, task.Part(0.9, 1).ToContext());
}

/** Returns the dilation or erosion that moves a surface by one of a shell's offsets. */
Morphology
MoveBy(double offset, Morphology shell)
{
  shell.operation = offset < 0 ? Operation::Erode : Operation::Dilate;
  shell.shape = Shape::Ball(std::abs(offset));
  return shell;
}

} // namespace

PlanarContours
OffsetContours(const PlanarContours & contours,
               const Morphology &     morphology,
               ContourRounding        rounding,
               const Context &        context)
{
  RequireValid(morphology);
  if (morphology.operation == Operation::Shell)
  {
    return HollowContours(
      contours, MoveBy(morphology.from, morphology), MoveBy(morphology.to, morphology), rounding, context);
  }
  const Task     whole(context);
  PlanarContours plain = Untangle(contours, whole.Part(0, 0.05));
  const Task     task = whole.Part(0.05, 1);
  if (HasNoContours(plain))
  {
    return plain;
  }
  const Radii radii = morphology.shape.Resolve(contours.grid, context);
  if (morphology.operation == Operation::Open)
  {
    return Open(plain, radii, morphology.border, task);
  }
  if (morphology.operation == Operation::Close)
  {
    return Close(plain, radii, task);
  }
  const Growing growing = morphology.operation == Operation::Dilate ? Growing::Inside : Growing::Outside;
  return Offset(plain, radii, growing, morphology.border, rounding, task);
}

PlanarContours
HollowContours(const PlanarContours & contours,
               const Morphology &     inner,
               const Morphology &     outer,
               ContourRounding        rounding,
               const Context &        context)
{
  const Task task(WithoutRepeats(context));
  const auto moveFace = [&](const Morphology & face, Operation thickening, const Task & part) {
    return OffsetContours(
      contours, face, face.operation == thickening ? rounding : ContourRounding::Nearest, part.ToContext());
  };
  const PlanarContours outside = moveFace(outer, Operation::Dilate, task.Part(0, 0.45));
  const PlanarContours inside = moveFace(inner, Operation::Erode, task.Part(0.45, 0.9));
  return CombineContours(outside, inside, Boolean::Difference, task.Part(0.9, 1).ToContext());
}

} // namespace dexel::detail
