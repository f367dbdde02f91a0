// The booleans and measures of a structure's contours, and its conversions to and from meshes and voxels.
#include "Structures/dexelPlanarContours.h"

#include "Mesh/dexelVectors.h"
#include "Storage/dexelLabelData.h"
#include "Structures/dexelLoft.h"
#include "dexelSurfaces.h"

#include <algorithm>
#include <cmath>

namespace dexel::detail
{
namespace
{
using namespace planar;

/** In millimetres: how far the contours that are cut from a mesh may lie from its triangles. */
constexpr double SliceTolerance = 0.01;

PlanarContours
EmptyLike(const PlanarContours & like)
{
  return { like.grid, like.heights, std::vector<PlaneRegion>(like.heights.size()) };
}

bool
HaveSameFrame(const Grid & a, const Grid & b)
{
  return a.origin == b.origin && a.axes == b.axes;
}

/** Returns the structure on the planes of `like`. */
PlanarContours
MoveToPlanes(const PlanarContours & contours, const PlanarContours & like, const Task & task)
{
  if (HaveSamePlanes(contours, like))
  {
    return contours;
  }
  return SliceMesh(LoftContours(contours, 0, task.Part(0, 0.5).ToContext()), like, task.Part(0.5, 1).ToContext());
}

PlaneRegion
CombineRegions(const PlaneRegion & a, const PlaneRegion & b, Boolean operation)
{
  Rectangle bounds;
  bounds.Add(a);
  if (bounds.IsEmpty() || b.empty())
  {
    if (operation == Boolean::Intersection)
    {
      return {};
    }
    return bounds.IsEmpty() && operation == Boolean::Union ? b : a;
  }
  const bool isUnion = operation == Boolean::Union;
  if (isUnion)
  {
    bounds.Add(b);
  }

  // An intersection or a difference is found as the union of what it leaves out.
  PlaneDexels ofA(PlaneLattice(bounds, FinestPitch));
  if (isUnion)
  {
    ofA.AddInside(ListEdges(a));
  }
  else
  {
    ofA.AddOutside(ListEdges(a));
  }
  PlaneDexels ofBoth = ofA;
  if (operation == Boolean::Intersection)
  {
    ofBoth.AddOutside(ListEdges(b));
  }
  else
  {
    ofBoth.AddInside(ListEdges(b));
  }
  if (ofBoth == ofA)
  {
    return a;
  }
  if (!isUnion)
  {
    ofBoth.Invert();
  }
  return ofBoth.TracePolygons();
}

/** Both parts are united on the same rays, so no seam is left along the mask's contours. */
PlaneRegion
ConfineRegion(const PlaneRegion & before, const PlaneRegion & after, const PlaneRegion & mask)
{
  if (mask.empty() || before == after)
  {
    return before;
  }
  Rectangle bounds;
  bounds.Add(before);
  bounds.Add(after);
  const PlaneLattice lattice(bounds, FinestPitch);

  PlaneDexels changed(lattice);
  changed.AddOutside(ListEdges(after));
  changed.AddOutside(ListEdges(mask));
  changed.Invert();

  PlaneDexels kept(lattice);
  kept.AddOutside(ListEdges(before));
  kept.AddInside(ListEdges(mask));
  kept.Invert();

  kept.Add(changed);
  return kept.TracePolygons();
}

/** Returns, for each plane, the edges in which it cuts the triangles. A vertex on a plane counts as lying below it. */
std::vector<std::vector<Edge>>
CutTriangles(const Mesh & mesh, const PlanarContours & like)
{
  std::vector<Vector> vertices;
  for (const Vector & vertex : mesh.vertices)
  {
    vertices.push_back(ToScanAxes(like.grid, vertex));
  }
  const std::vector<double> &    heights = like.heights;
  std::vector<std::vector<Edge>> edges(heights.size());
  for (const Triangle & triangle : mesh.triangles)
  {
    const Facet corners{ vertices[triangle[0]], vertices[triangle[1]], vertices[triangle[2]] };
    const auto [lowest, highest] = std::minmax({ corners[0][2], corners[1][2], corners[2][2] });
    for (auto height = std::lower_bound(heights.begin(), heights.end(), lowest);
         height != heights.end() && *height < highest;
         ++height)
    {
      Edge & edge = edges[height - heights.begin()].emplace_back();
      for (std::size_t i = 0; i < 3; ++i)
      {
        const Vector & from = corners[i];
        const Vector & to = corners[(i + 1) % 3];
        const bool     rises = to[2] > *height;
        if (rises == (from[2] > *height))
        {
          continue;
        }
        // Always from the lower end, so that the two triangles of an edge get the very same point.
        const Vector & below = rises ? from : to;
        const Vector & above = rises ? to : from;
        const Vector   point = below + (*height - below[2]) / (above[2] - below[2]) * (above - below);
        PlanePoint &   end = rises ? edge.to : edge.from;
        end = PlanePoint{ point[0], point[1] };
      }
    }
  }
  return edges;
}

/** Returns whether as many edges leave each point as arrive there, so that they form closed contours. */
bool
AreClosed(const std::vector<Edge> & edges)
{
  std::vector<PlanePoint> starts;
  std::vector<PlanePoint> ends;
  for (const Edge & edge : edges)
  {
    starts.push_back(edge.from);
    ends.push_back(edge.to);
  }
  std::sort(starts.begin(), starts.end());
  std::sort(ends.begin(), ends.end());
  return starts == ends;
}

/** Calls visit(row, begin, end) for each run of a slice's voxels whose centres lie inside an odd number of the
 * contours. A centre on a contour is inside if the region lies toward the higher indices. */
template <typename TVisit>
void
ForRunsInside(const PlaneRegion & region, const Grid & grid, const TVisit & visit)
{
  const auto toIndex = [&](const PlanePoint & point) {
    return PlanePoint{ point[0] / grid.spacing[0] - static_cast<double>(grid.box.start[0]),
                       point[1] / grid.spacing[1] - static_cast<double>(grid.box.start[1]) };
  };
  const auto firstFrom = [&](double place, std::size_t axis) {
    return place > 0 ? static_cast<int>(std::min(std::ceil(place), static_cast<double>(grid.box.size[axis]))) : 0;
  };
  std::vector<std::pair<int, int>> crossings;
  for (const Edge & edge : ListEdges(region))
  {
    // Always from the lower end, so that the two sides of a keyhole cross a row at the very same place.
    const bool       rises = edge.from[1] <= edge.to[1];
    const PlanePoint a = toIndex(rises ? edge.from : edge.to);
    const PlanePoint b = toIndex(rises ? edge.to : edge.from);
    for (int row = firstFrom(a[1], 1), end = firstFrom(b[1], 1); row < end; ++row)
    {
      crossings.emplace_back(row, firstFrom(a[0] + (row - a[1]) / (b[1] - a[1]) * (b[0] - a[0]), 0));
    }
  }
  std::sort(crossings.begin(), crossings.end());
  for (std::size_t i = 0; i + 1 < crossings.size(); i += 2)
  {
    if (crossings[i].second < crossings[i + 1].second)
    {
      visit(crossings[i].first, crossings[i].second, crossings[i + 1].second);
    }
  }
}

} // namespace

bool
HasNoContours(const PlanarContours & contours)
{
  return std::all_of(
    contours.regions.begin(), contours.regions.end(), [](const PlaneRegion & region) { return region.empty(); });
}

bool
HaveSamePlanes(const PlanarContours & a, const PlanarContours & b)
{
  return HaveSameFrame(a.grid, b.grid) && a.heights == b.heights;
}

Vector
ToPatient(const Grid & grid, const PlanePoint & point, double height)
{
  return grid.origin + point[0] * grid.axes[0] + point[1] * grid.axes[1] + height * grid.axes[2];
}

Vector
ToScanAxes(const Grid & grid, const Vector & point)
{
  // By Cramer's rule, since axes that were stored with few digits are not quite perpendicular.
  const Vector offset = point - grid.origin;
  Vector       place{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const Vector normal = Cross(grid.axes[(axis + 1) % 3], grid.axes[(axis + 2) % 3]);
    place[axis] = Dot(offset, normal) / Dot(grid.axes[axis], normal);
  }
  return place;
}

PlanarContours
CombineContours(const PlanarContours & a, const PlanarContours & b, Boolean operation, const Context & context)
{
  const Task           task(context);
  PlanarContours       result = a;
  const PlanarContours other = MoveToPlanes(b, a, task.Part(0, 0.2));
  task.Part(0.2, 1).For(result.regions.size(), [&](std::size_t plane) {
    result.regions[plane] = CombineRegions(result.regions[plane], other.regions[plane], operation);
  });
  return result;
}

PlanarContours
ConfineContours(const PlanarContours & before,
                const PlanarContours & after,
                const PlanarContours & mask,
                const Context &        context)
{
  const Task           task(context);
  PlanarContours       result = before;
  const PlanarContours changed = MoveToPlanes(after, before, task.Part(0, 0.2));
  const PlanarContours allowed = MoveToPlanes(mask, before, task.Part(0.2, 0.3));
  task.Part(0.3, 1).For(result.regions.size(), [&](std::size_t plane) {
    result.regions[plane] = ConfineRegion(result.regions[plane], changed.regions[plane], allowed.regions[plane]);
  });
  return result;
}

Mesh
LoftContours(const PlanarContours & contours, double spacing, const Context & context)
{
  if (!(spacing >= 0) || !std::isfinite(spacing))
  {
    throw Error(Text("the spacing is ", spacing, "; give a positive number of millimetres"));
  }
  const Task           task(context);
  const PlanarContours plain = Untangle(contours, task.Part(0, 0.05));
  if (HasNoContours(plain))
  {
    return {};
  }
  const Loft loft(plain, spacing > 0 ? spacing : ChooseLoftPitch(plain), Border::Background, task.Part(0.05, 0.5));
  return loft.ToMesh(task.Part(0.5, 1));
}

PlanarContours
SliceMesh(const Mesh & mesh, const PlanarContours & like, const Context & context)
{
  RequireValid(mesh);
  const Task task(context);
  auto       edges = CutTriangles(mesh, like);
  if (!std::all_of(edges.begin(), edges.end(), AreClosed))
  {
    // Casting closes the holes and settles which side is inside, with the notes that every operation on meshes gives.
    const Solid solid = ToSolid(mesh, DefaultSpacing(mesh), task.Part(0, 0.3).ToContext());
    edges = CutTriangles(ToMesh(solid, task.Part(0.3, 0.6).ToContext()), like);
  }
  PlanarContours result = EmptyLike(like);
  task.Part(0.6, 1).For(edges.size(), [&](std::size_t plane) {
    Rectangle bounds;
    for (const Edge & edge : edges[plane])
    {
      bounds.Add(edge.from);
    }
    if (bounds.IsEmpty())
    {
      return;
    }
    PlaneDexels dexels(PlaneLattice(bounds, FinestPitch));
    dexels.AddInside(edges[plane], FillRule::NonZero);
    result.regions[plane] = dexels.TracePolygons(SliceTolerance);
  });
  return result;
}

Bits
FillContours(const PlanarContours & contours, const Grid & grid, const Context & context)
{
  const Task task(context);
  Bits       mask(grid.box.size);
  if (HasNoContours(contours))
  {
    return mask;
  }
  if (!HaveSameFrame(contours.grid, grid) || contours.grid.spacing != grid.spacing)
  {
    const Mesh mesh = LoftContours(contours, 0, task.Part(0, 0.5).ToContext());
    if (!mesh.triangles.empty())
    {
      const Labels labels = ToLabels(mesh, grid, task.Part(0.5, 1).ToContext());
      Combine(mask, *GetMask(LabelData::Of(labels), task.Part(1, 1)), Boolean::Union, mask, task.Part(1, 1));
    }
    return mask;
  }

  // A slice that lies midway between two planes, to within the rounding of their places, takes the lower one.
  const double              slack = 1e-4 * grid.spacing[2];
  const std::vector<double> padded = PadHeights(contours);
  task.For(grid.box.size[2], [&](std::size_t index) {
    const auto   slice = static_cast<std::int64_t>(index);
    const double height = static_cast<double>(grid.box.start[2] + slice) * grid.spacing[2];
    auto         nearest = std::lower_bound(padded.begin() + 1, padded.end() - 1, height);
    if (height - nearest[-1] <= *nearest - height + slack)
    {
      --nearest;
    }
    // Where the gaps are uneven, the scan's own grid may reach a little past its last plane.
    const bool isInScan = grid.box.start[2] + slice < contours.grid.box.start[2] + contours.grid.box.size[2];
    if (nearest == padded.end() - 1 && isInScan)
    {
      --nearest;
    }
    if (nearest != padded.begin() && nearest != padded.end() - 1)
    {
      ForRunsInside(contours.regions[nearest - padded.begin() - 1], grid, [&](int row, int begin, int end) {
        SetRun(mask.Row(row, slice), begin, end);
      });
    }
  });
  return mask;
}

bool
HaveSameVoxels(const Bits & a, const Bits & b)
{
  assert(a.GetSize() == b.GetSize());
  return std::equal(a.Row(0, 0), a.Row(0, a.GetSize()[2]), b.Row(0, 0));
}

double
MeasureVolume(const PlanarContours & contours)
{
  const std::vector<double> padded = PadHeights(contours);
  double                    volume = 0;
  for (std::size_t plane = 0; plane < contours.regions.size(); ++plane)
  {
    for (const Contour2D & contour : Untangle(contours.regions[plane]))
    {
      volume += SignedArea(contour) * (padded[plane + 2] - padded[plane]) / 2;
    }
  }
  return volume;
}

Bounds
BoundsOfLoft(const PlanarContours & contours)
{
  const std::vector<double> padded = PadHeights(contours);
  Bounds                    bounds;
  for (std::size_t plane = 0; plane < contours.regions.size(); ++plane)
  {
    Rectangle rectangle;
    rectangle.Add(contours.regions[plane]);
    if (!rectangle.IsEmpty())
    {
      bounds.Add({ rectangle.lower[0], rectangle.lower[1], (padded[plane] + padded[plane + 1]) / 2 });
      bounds.Add({ rectangle.upper[0], rectangle.upper[1], (padded[plane + 1] + padded[plane + 2]) / 2 });
    }
  }
  return bounds;
}

Radii
MeasureReach(const PlanarContours & inner, const PlanarContours & outer)
{
  assert(!HasNoContours(inner) && !HasNoContours(outer));
  const Bounds small = BoundsOfLoft(inner);
  const Bounds large = BoundsOfLoft(outer);
  return { small.lower - large.lower, large.upper - small.upper };
}

PlanarContours
DropContours(const PlanarContours & contours, ContourKind kind, const Bits & voxels, const Context & context)
{
  const Grid & grid = contours.grid;
  assert(voxels.GetSize() == grid.box.size);
  PlanarContours result = contours;
  Task(context).For(contours.heights.size(), [&](std::size_t plane) {
    const std::int64_t slice = std::clamp<std::int64_t>(
      std::llround(contours.heights[plane] / grid.spacing[2]) - grid.box.start[2], 0, grid.box.size[2] - 1);
    const bool        dropsHoles = kind == ContourKind::Hole;
    const PlaneRegion region = Untangle(contours.regions[plane]);
    PlaneRegion       dropped;
    for (const Contour2D & contour : region)
    {
      bool isGone = (SignedArea(contour) < 0) == dropsHoles;
      ForRunsInside({ contour }, grid, [&](int row, int begin, int end) {
        for (int x = begin; x < end && isGone; ++x)
        {
          isGone = ((voxels.Row(row, slice)[x / WordBits] >> (x % WordBits) & 1) != 0) == dropsHoles;
        }
      });
      if (isGone)
      {
        dropped.push_back(contour);
      }
    }
    if (dropped.empty())
    {
      return;
    }
    result.regions[plane].clear();
    for (const Contour2D & contour : region)
    {
      const auto holdsIt = [&](const Contour2D & gone) { return gone == contour || Encloses(gone, contour[0]); };
      if (std::none_of(dropped.begin(), dropped.end(), holdsIt))
      {
        result.regions[plane].push_back(contour);
      }
    }
  });
  return result;
}

PlaneRegion
JoinHolesByKeyholes(const PlaneRegion & region)
{
  return CutKeyholes(Untangle(region));
}

} // namespace dexel::detail
