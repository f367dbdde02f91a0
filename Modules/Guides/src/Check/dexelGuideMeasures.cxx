// Spreads samples evenly over a guide's surface. The gap at each is its distance from the anatomy, and the wall under
// it is the length of a ray along the inward normal.
#include "Check/dexelGuideMeasures.h"

#include "Build/dexelCarving.h"
#include "Check/dexelSamples.h"

namespace dexel::detail
{
namespace
{
constexpr std::size_t SamplesInRange = 1024;

/** There are about this many samples, as long as each then stands for an area between these square millimetres. Several
 * of them thus fall on the least thin area that makes a finding. */
constexpr double SampleCount = 40000;
constexpr double FinestSample = 0.04;
constexpr double CoarsestSample = 0.12;

/** Limits to the cosine between the normals of two faces. Every wall meets other faces in wedges of no
 * thickness, so only faces within 15 degrees of parallel make the thinnest wall. An edge of about a right angle
 * is no wedge at all. */
constexpr double ParallelCosine = -0.966;
constexpr double WedgeCosine = -0.2;

/** Over a narrower gap than this, in millimetres, the direction from the anatomy is lost in rounding. */
constexpr double LeastGapForNormal = 0.02;

/** Returns, for each sample, the vector to it from the nearest point of the anatomy. It is infinite if none lies
 * within `limit`. */
std::vector<Vector>
FindGaps(const std::vector<SurfaceSample> & samples, const PacketSearch & anatomy, double limit, const Task & task)
{
  const Bvh &         tree = anatomy.GetTree();
  const auto          squaredLimit = static_cast<float>(limit * tree.scale * limit * tree.scale);
  std::vector<Vector> gaps(samples.size(), Vector{ Bounds::Far });
  task.ForRanges(samples.size(), SamplesInRange, [&](std::size_t begin, std::size_t end) {
    for (std::size_t first = begin; first < end; first += Packet::Size)
    {
      // A last packet that is not full repeats its last sample.
      const std::size_t count = std::min<std::size_t>(Packet::Size, end - first);
      Packet            packet{};
      for (std::size_t lane = 0; lane < Packet::Size; ++lane)
      {
        packet.Set(lane, tree.ToFrame(samples[first + std::min(lane, count - 1)].point), squaredLimit);
      }
      anatomy.Find(packet);
      for (std::size_t lane = 0; lane < count; ++lane)
      {
        if (packet.squared[lane] < squaredLimit)
        {
          gaps[first + lane] = (1 / tree.scale) * packet.GetAway(lane);
        }
      }
    }
  });
  return gaps;
}

std::vector<SeatPoint>
FindSeat(const std::vector<SurfaceSample> & samples,
         double                             areaOfSample,
         const Site &                       site,
         double                             clearance,
         const Task &                       task)
{
  const std::vector<Vector> gaps = FindGaps(samples, site.nearest, clearance + SeatingTolerance, task);
  std::vector<SeatPoint>    seat;
  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    if (const double gap = Norm(gaps[i]); gap < Bounds::Far)
    {
      // The direction from the anatomy is a truer normal than that of the guide's flat triangle.
      const Vector normal = gap > LeastGapForNormal ? Normalized(gaps[i]) : -1 * samples[i].normal;
      seat.push_back({ samples[i].point, normal, gap, areaOfSample });
    }
  }
  return seat;
}

/** Returns the place where the guide comes nearest to the anatomy. That lies between samples, so the tightest samples
 * are followed downhill, by stepping to the nearest point of each mesh in turn. The seat is not empty. */
SeatPoint
FindTightest(const std::vector<SeatPoint> & seat,
             const IndexedMesh &            guide,
             const IndexedMesh &            anatomy,
             const Task &                   task)
{
  constexpr std::size_t  mostFollowed = 256;
  constexpr std::size_t  followedInRange = 32;
  constexpr int          steps = 4;
  std::vector<SeatPoint> tightest(std::min(seat.size(), mostFollowed));
  const auto             isTighter = [](const SeatPoint & a, const SeatPoint & b) { return a.gap < b.gap; };
  std::partial_sort_copy(seat.begin(), seat.end(), tightest.begin(), tightest.end(), isTighter);
  task.ForRanges(tightest.size(), followedInRange, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      SeatPoint & place = tightest[i];
      for (int step = 0; step < steps; ++step)
      {
        const double limit = place.gap + 1e-3;
        if (const auto onAnatomy = anatomy.FindNearest(place.point, limit))
        {
          place.point = guide.FindNearest(*onAnatomy, limit).value_or(place.point);
          place.gap = Norm(place.point - *onAnatomy);
        }
      }
    }
  });
  return *std::min_element(tightest.begin(), tightest.end(), isTighter);
}

/** Whether thin material under a sample is only a burr. Contouring leaves those within one cell, most of all in narrow
 * creases. A true wall goes on to at least two of the four sides of the sample. */
bool
IsBurr(const SurfaceSample & sample, double thickness, const IndexedMesh & guide, double spacing)
{
  const double reach = 2 * spacing;
  if (thickness > reach)
  {
    return false;
  }
  const auto [inward, first, second] = Frame(-1 * sample.normal).GetAxes();
  int sidesWithWall = 0;
  for (const Vector & aside : { first, second, -1 * first, -1 * second })
  {
    const std::vector<Hit> hits = guide.FindHits(sample.point + reach * aside, inward, -reach, thickness + reach);
    if (hits.size() > 1 && Dot(hits[0].normal, inward) < 0 && Dot(hits[0].normal, hits[1].normal) < ParallelCosine)
    {
      ++sidesWithWall;
    }
  }
  return sidesWithWall < 2;
}

/** The material under one sample. */
struct Material
{
  /** Its thickness if it is a wall, which has a parallel face on its other side. */
  double wall = Bounds::Far;
  bool   isThin = false;
};

/** Returns the material under a sample. A wall thicker than `limit` is not looked for. */
Material
ProbeMaterial(const SurfaceSample &            sample,
              double                           limit,
              const IndexedMesh &              guide,
              const std::optional<SolidData> & letters,
              const GuidePlan &                plan)
{
  const double thinLimit = MinWallOf(plan) - plan.spacing;
  const auto   hit = guide.FindHit(sample.point, -1 * sample.normal, 1e-6, std::max(limit, thinLimit));
  if (!hit || (letters && Holds(*letters, sample.point - hit->at / 2 * sample.normal)))
  {
    return {};
  }
  const double cosine = Dot(hit->normal, sample.normal);
  Material     material;
  material.isThin = cosine < WedgeCosine && hit->at < thinLimit;
  if (cosine < ParallelCosine && !IsBurr(sample, hit->at, guide, plan.spacing))
  {
    material.wall = hit->at;
  }
  return material;
}

std::vector<Material>
ProbeMaterials(const std::vector<SurfaceSample> & samples,
               const IndexedMesh &                guide,
               const std::optional<SolidData> &   letters,
               const GuidePlan &                  plan,
               const Task &                       task)
{
  const auto probe = [&](std::size_t i, double limit) {
    return ProbeMaterial(samples[i], limit, guide, letters, plan);
  };

  // A few long rays bound the thinnest wall, so that the rest can be short.
  constexpr std::size_t samplesPerLongRay = 64;
  double                bound = Bounds::Far;
  for (std::size_t i = 0; i < samples.size(); i += samplesPerLongRay)
  {
    bound = std::min(bound, probe(i, bound).wall * (1 + 1e-9));
  }
  std::vector<Material> materials(samples.size());
  task.ForRanges(samples.size(), SamplesInRange, [&](std::size_t first, std::size_t last) {
    double limit = bound;
    for (std::size_t i = first; i < last; ++i)
    {
      materials[i] = probe(i, limit);
      limit = std::min(limit, materials[i].wall);
    }
  });
  return materials;
}

/** Measures the surface again round thin places that lie near each other, with samples that are several times as
 * dense. Whether a place of a few samples makes a finding would otherwise be a matter of chance. */
void
RefineThinPlaces(std::vector<ThinPlace> &         places,
                 const IndexedMesh &              guide,
                 const std::optional<SolidData> & letters,
                 const GuidePlan &                plan,
                 const Task &                     task)
{
  // The new samples lie within this many millimetres of the old ones. With more places than this, no doubt is left.
  constexpr double      radius = 2;
  constexpr double      density = 6;
  constexpr std::size_t mostDoubtfulPlaces = 100;

  std::vector<Vector> centres;
  for (std::size_t i = 0; i < places.size() && places.size() <= mostDoubtfulPlaces; ++i)
  {
    const auto isNear = [&](const ThinPlace & other) { return Norm(other.point - places[i].point) < 2 * radius; };
    if (std::count_if(places.begin(), places.end(), isNear) > 1)
    {
      centres.push_back(places[i].point);
    }
  }
  if (centres.empty())
  {
    return;
  }

  const double   area = places[0].area / density;
  SurfaceSampler sampler(area);
  for (const std::uint32_t triangle : guide.tree->order)
  {
    const Facet  corners = CornersOf(guide.mesh, guide.mesh.triangles[triangle]);
    const Bounds around = Grown(BoundsAround(corners), radius);
    const auto   holds = [&](const Vector & centre) { return !IsEmpty(Common(around, { centre, centre })); };
    if (std::any_of(centres.begin(), centres.end(), holds))
    {
      sampler.Add(corners);
    }
  }
  const auto isRefined = [&](const auto & sample) {
    return std::any_of(
      centres.begin(), centres.end(), [&](const Vector & at) { return Norm(sample.point - at) < radius; });
  };
  std::vector<SurfaceSample> samples;
  std::copy_if(sampler.samples.begin(), sampler.samples.end(), std::back_inserter(samples), isRefined);
  places.erase(std::remove_if(places.begin(), places.end(), isRefined), places.end());

  std::vector<std::uint8_t> isThin(samples.size());
  task.ForRanges(samples.size(), SamplesInRange, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      isThin[i] = static_cast<std::uint8_t>(ProbeMaterial(samples[i], 0, guide, letters, plan).isThin);
    }
  });
  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    if (isThin[i] != 0)
    {
      places.push_back({ samples[i].point, area });
    }
  }
}
} // namespace

double
SumAreas(const std::vector<ThinPlace> & places)
{
  double area = 0;
  for (const ThinPlace & place : places)
  {
    area += place.area;
  }
  return area;
}

Measures
MeasureSurface(const IndexedMesh &              guide,
               const std::optional<SolidData> & letters,
               const Site &                     site,
               GuideReport &                    report,
               const Task &                     task)
{
  double area = 0;
  for (const Triangle & triangle : guide.mesh.triangles)
  {
    area += Norm(AreaVector(CornersOf(guide.mesh, triangle)));
  }
  Measures measures;
  measures.areaOfSample = std::clamp(area / SampleCount, FinestSample, CoarsestSample);

  // In the tree's order, neighbours follow each other, which a search by packets needs to be fast.
  SurfaceSampler sampler(measures.areaOfSample);
  for (const std::uint32_t triangle : guide.tree->order)
  {
    sampler.Add(CornersOf(guide.mesh, guide.mesh.triangles[triangle]));
  }
  const std::vector<SurfaceSample> & samples = sampler.samples;

  measures.seat = FindSeat(samples, measures.areaOfSample, site, report.plan.clearance, task.Part(0, 0.3));
  if (measures.seat.empty())
  {
    site.pads[0].Refuse();
  }
  report.seatingArea = static_cast<double>(measures.seat.size()) * measures.areaOfSample;

  const SeatPoint tightest = FindTightest(measures.seat, guide, site.anatomy, task.Part(0.3, 0.4));
  report.smallestClearance = tightest.gap;
  measures.tightestAt = tightest.point;

  const std::vector<Material> materials = ProbeMaterials(samples, guide, letters, report.plan, task.Part(0.4, 1));
  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    if (const double wall = materials[i].wall; wall < report.thinnestWall.value_or(Bounds::Far))
    {
      report.thinnestWall = wall;
      report.thinnestWallAt = site.frame.OutOf(samples[i].point - wall / 2 * samples[i].normal);
    }
    if (materials[i].isThin)
    {
      measures.thinPlaces.push_back({ samples[i].point, measures.areaOfSample });
    }
  }
  RefineThinPlaces(measures.thinPlaces, guide, letters, report.plan, task.Aside());
  report.thinArea = SumAreas(measures.thinPlaces);
  return measures;
}

} // namespace dexel::detail
