// Measures a guide's surface at samples: gaps by nearest points, and walls by rays along the inward normal.
#include "Check/dexelGuideMeasures.h"

#include "Check/dexelSamples.h"

namespace dexel::detail
{
namespace
{
constexpr std::size_t Grain = 1024;

/** Each stands for an area within these square millimetres, so that several fall on the least that makes a finding. */
constexpr double SampleCount = 40000;
constexpr double FinestSample = 0.04;
constexpr double CoarsestSample = 0.12;

/** Cosines. Every wall meets other faces in wedges of no thickness, so only faces within 15 degrees of parallel make
 * the thinnest wall. An edge of about a right angle is no wedge at all. */
constexpr double Parallel = -0.966;
constexpr double Wedge = -0.2;

/** For each sample, the way to it from the nearest point of the bone; infinite if none lies within `limit`. */
std::vector<Vector>
FindGaps(const std::vector<SurfaceSample> & samples, const PacketSearch & bone, double limit, const Task & task)
{
  const double        scale = bone.GetTree().scale;
  const auto          squared = static_cast<float>(limit * scale * limit * scale);
  std::vector<Vector> gaps(samples.size());
  task.ForRanges(samples.size(), Grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t first = begin; first < end; first += Packet::Size)
    {
      const std::size_t count = std::min<std::size_t>(Packet::Size, end - first);
      Packet            packet{};
      for (std::size_t lane = 0; lane < Packet::Size; ++lane)
      {
        const Vector point = bone.GetTree().ToFrame(samples[first + std::min(lane, count - 1)].point);
        for (int axis = 0; axis < 3; ++axis)
        {
          packet.points[axis][lane] = static_cast<float>(point[axis]);
        }
      }
      packet.squared.fill(squared);
      bone.Find(packet);
      for (std::size_t lane = 0; lane < count; ++lane)
      {
        const auto & [x, y, z] = packet.away[lane];
        gaps[first + lane] = packet.squared[lane] < squared ? (1 / scale) * Vector{ x, y, z } : Vector{ Bounds::Far };
      }
    }
  });
  return gaps;
}

/** Follows the tightest samples downhill, by stepping to the nearest point of each mesh in turn. */
void
FindTightest(const IndexedMesh & guide,
             const IndexedMesh & anatomy,
             Measures &          measures,
             GuideReport &       report,
             const Task &        task)
{
  std::vector<SeatPoint> tightest(std::min<std::size_t>(measures.seat.size(), 256));
  const auto             isTighter = [](const SeatPoint & a, const SeatPoint & b) { return a.gap < b.gap; };
  std::partial_sort_copy(measures.seat.begin(), measures.seat.end(), tightest.begin(), tightest.end(), isTighter);
  task.ForRanges(tightest.size(), 32, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      SeatPoint & place = tightest[i];
      for (int step = 0; step < 4; ++step)
      {
        const double limit = place.gap + 1e-3;
        if (const auto bone = anatomy.FindNearest(place.point, limit))
        {
          place.point = guide.FindNearest(*bone, limit).value_or(place.point);
          place.gap = Norm(place.point - *bone);
        }
      }
    }
  });
  const SeatPoint & least = *std::min_element(tightest.begin(), tightest.end(), isTighter);
  report.smallestClearance = least.gap;
  measures.tightestAt = least.point;
}

void
MeasureSeat(const std::vector<SurfaceSample> & samples,
            const Site &                       site,
            double                             clearance,
            Measures &                         measures,
            GuideReport &                      report,
            const Task &                       task)
{
  const std::vector<Vector> gaps = FindGaps(samples, site.nearest, clearance + SeatingTolerance, task);
  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    if (const double gap = Norm(gaps[i]); gap < Bounds::Far)
    {
      // The way from the bone is the truer normal, until it is lost in rounding.
      const Vector normal = gap > 0.02 ? Normalized(gaps[i]) : -1 * samples[i].normal;
      measures.seat.push_back({ samples[i].point, normal, gap, measures.areaOfPlace });
    }
  }
  report.seatingArea = static_cast<double>(measures.seat.size()) * measures.areaOfPlace;
}

/** Contouring leaves burrs within one cell, most of all in narrow creases. A wall goes on beside the sample. */
bool
IsBurr(const SurfaceSample & sample, double thickness, const IndexedMesh & guide, double spacing)
{
  const double reach = 2 * spacing;
  if (thickness > reach)
  {
    return false;
  }
  const auto [inward, first, second] = Frame(-1 * sample.normal).GetAxes();
  int walls = 0;
  for (const Vector & aside : { first, second, -1 * first, -1 * second })
  {
    const std::vector<Hit> hits = guide.FindHits(sample.point + reach * aside, inward, -reach, thickness + reach);
    walls += static_cast<int>(hits.size() > 1 && Dot(hits[0].normal, inward) < 0 &&
                              Dot(hits[0].normal, hits[1].normal) < Parallel);
  }
  return walls < 2;
}

void
MeasureWalls(const std::vector<SurfaceSample> & samples,
             const IndexedMesh &                guide,
             const GuidePlan &                  plan,
             Measures &                         measures,
             GuideReport &                      report,
             const Task &                       task)
{
  const double              thin = MinWallOf(plan) - plan.spacing;
  std::vector<double>       walls(samples.size(), Bounds::Far);
  std::vector<std::uint8_t> isThin(samples.size());
  const auto                probe = [&](std::size_t i, double limit) {
    if (const auto hit = guide.FindHit(samples[i].point, -1 * samples[i].normal, 1e-6, std::max(limit, thin)))
    {
      const double cosine = Dot(hit->normal, samples[i].normal);
      walls[i] = cosine < Parallel && !IsBurr(samples[i], hit->at, guide, plan.spacing) ? hit->at : Bounds::Far;
      isThin[i] = cosine < Wedge && hit->at < thin;
    }
    return std::min(limit, walls[i]);
  };
  // A few long rays bound the thinnest wall, so that the rest can be short.
  double bound = Bounds::Far;
  for (std::size_t i = 0; i < samples.size(); i += 64)
  {
    bound = probe(i, bound);
  }
  task.ForRanges(samples.size(), Grain, [&](std::size_t first, std::size_t last) {
    double limit = bound;
    for (std::size_t i = first; i < last; ++i)
    {
      limit = probe(i, limit);
    }
  });

  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    if (walls[i] < report.thinnestWall.value_or(Bounds::Far))
    {
      report.thinnestWall = walls[i];
      report.thinnestWallAt = samples[i].point - walls[i] / 2 * samples[i].normal;
    }
    if (isThin[i] != 0)
    {
      measures.thinPlaces.push_back(samples[i].point);
    }
  }
  report.thinArea = static_cast<double>(measures.thinPlaces.size()) * measures.areaOfPlace;
}
} // namespace

Measures
MeasureSurface(const IndexedMesh & guide,
               const Site &        site,
               const GuidePlan &   plan,
               GuideReport &       report,
               const Task &        task)
{
  double area = 0;
  for (const Triangle & triangle : guide.mesh.triangles)
  {
    area += Norm(AreaVector(CornersOf(guide.mesh, triangle)));
  }
  Measures measures;
  measures.areaOfPlace = std::clamp(area / SampleCount, FinestSample, CoarsestSample);
  SurfaceSampler sampler(measures.areaOfPlace);
  // In the tree's order, neighbours follow each other, as packets want.
  for (const std::uint32_t triangle : guide.tree->order)
  {
    sampler.Add(CornersOf(guide.mesh, guide.mesh.triangles[triangle]));
  }
  MeasureSeat(sampler.samples, site, plan.clearance, measures, report, task.Part(0, 0.3));
  if (measures.seat.empty())
  {
    site.pads[0].Refuse();
  }
  FindTightest(guide, site.anatomy, measures, report, task.Part(0.3, 0.4));
  MeasureWalls(sampler.samples, guide, plan, measures, report, task.Part(0.4, 1));
  report.thinnestWallAt = site.frame.OutOf(report.thinnestWallAt);
  return measures;
}

} // namespace dexel::detail
