// Searches a cone of directions for the insertion from which most of the pads' surface can be seen, and so can bear the
// guide. Directions are tried along a spiral, and then along two smaller spirals round the best so far.
#include "Build/dexelCurvePatch.h"
#include "Build/dexelPad.h"
#include "Check/dexelSamples.h"
#include "Check/dexelStability.h"
#include "Mesh/dexelTopology.h"
#include "Plan/dexelPlanRules.h"
#include "dexelGuide.h"

namespace dexel
{
using namespace detail;

namespace
{
/** The insertion lies within this angle of the mean direction. */
constexpr double ConeAngle = Pi / 6;

/** The pads are judged by about this many points. */
constexpr double SampleCount = 1500;

/** Adds the parts of a mesh that lie in a shape. They are true to a millimetre, or to a fortieth of a large shape. */
void
AddFacetsIn(const Mesh & mesh, const Convex & shape, std::vector<Facet> & facets)
{
  const Bounds & bounds = shape.GetBounds();
  const double   longest = std::max(1.0, Norm(bounds.upper - bounds.lower) / 40);
  for (const Triangle & triangle : mesh.triangles)
  {
    ForSmallFacets(CornersOf(mesh, triangle), longest, bounds, [&](const Facet & part) {
      if (shape.Holds(CentreOf(part)))
      {
        facets.push_back(part);
      }
    });
  }
}

/** Whether a mesh faces inward. That can be told only of a closed one, since an open one may as well be a
 * socket as a dome. */
bool
IsInsideOut(const Mesh & mesh)
{
  double volume = 0;
  for (const Triangle & triangle : mesh.triangles)
  {
    volume += VolumeUnder(CornersOf(mesh, triangle));
  }
  return volume < 0 && !HasBoundary(mesh);
}

/** Returns the sum of the inward normals of the anatomy within the pads. A curve counts as the box round it. */
Vector
FindInwardWay(const Mesh & anatomy, const GuidePlan & plan)
{
  std::vector<Facet> facets;
  for (const GuidePad & pad : ListPads(plan))
  {
    const auto * curve = std::get_if<CurveFootprint>(&pad);
    const Convex shape = curve != nullptr ? Convex::Cuboid(Grown(BoundsAround(curve->points), 1))
                                          : Pad(pad, {}, Frame::Lps(), 0).solid.value();
    AddFacetsIn(anatomy, shape, facets);
  }
  Vector sum{};
  for (const Facet & facet : facets)
  {
    sum = sum + AreaVector(facet);
  }
  return IsInsideOut(anatomy) ? sum : -1 * sum;
}

/** Returns the axis of the cone: the tools' mean direction or, if they have none, the way into the anatomy. */
Vector
FindMeanDirection(const Mesh & anatomy, const GuidePlan & plan)
{
  Vector sum{};
  for (const Sleeve & sleeve : plan.sleeves)
  {
    sum = sum + Normalized(sleeve.direction);
  }
  for (const Slot & slot : plan.slots)
  {
    sum = sum + Normalized(slot.direction);
  }
  // Tools that point against each other cancel out.
  constexpr double leastAgreement = 0.1;
  if (Norm(sum) <= leastAgreement)
  {
    sum = FindInwardWay(anatomy, plan);
  }
  if (Norm(sum) < 1e-3)
  {
    throw Error(
      R"("insertion" cannot be found, as "footprint" misses the anatomy or holds it from all sides; give a direction, or a tool)");
  }
  return sum;
}

/** Returns points that are spread over the anatomy within the pads. Throws Error if a pad holds none of it. */
std::vector<SurfaceSample>
SamplePads(const IndexedMesh & anatomy, const Frame & frame, const GuidePlan & plan, const Task & task)
{
  std::vector<Facet> facets;
  for (const Pad & pad : ListPads(plan, frame))
  {
    const std::size_t before = facets.size();
    if (pad.solid)
    {
      AddFacetsIn(anatomy.mesh, *pad.solid, facets);
    }
    else
    {
      const Mesh patch = FindPatch(pad.curve, plan.clearance + plan.thickness, anatomy, task);
      for (const Triangle & triangle : patch.triangles)
      {
        facets.push_back(CornersOf(patch, triangle));
      }
    }
    if (facets.size() == before)
    {
      pad.Refuse();
    }
  }
  double area = 1e-9;
  for (const Facet & facet : facets)
  {
    area += Norm(AreaVector(facet));
  }
  SurfaceSampler sampler(area / SampleCount);
  for (const Facet & facet : facets)
  {
    sampler.Add(facet);
  }
  return sampler.samples;
}

/** Returns how good an insertion is. A stable seat beats a larger one. Of two that are alike, the one nearer to the
 * cone's axis wins. */
double
Score(const Vector & direction, const std::vector<SurfaceSample> & samples, const IndexedMesh & anatomy)
{
  std::vector<SeatPoint> seat;
  for (const SurfaceSample & sample : samples)
  {
    if (!anatomy.FindHit(sample.point, -1 * direction, 1e-3, Bounds::Far))
    {
      seat.push_back({ sample.point, sample.normal, 0, 1 });
    }
  }
  // The share that is seen lies from 0 to 1, so a free motion outweighs it, and the tilt only breaks a tie.
  constexpr double costOfFreeMotion = 2;
  constexpr double costOfFullTilt = 0.01;
  const double     share = static_cast<double>(seat.size()) / SampleCount;
  return share - costOfFreeMotion * Stability(std::move(seat)).CountFreeMotions() -
         costOfFullTilt * std::acos(direction[0]) / ConeAngle;
}
} // namespace

Vector
ProposeInsertion(const Mesh & anatomy, const GuidePlan & plan, const Context & context)
{
  GuidePlan undirected = plan;
  undirected.autoInsertion = true;
  RequireValid(undirected);
  RequireValid(anatomy);
  const Task                       task(context);
  const Frame                      frame(FindMeanDirection(anatomy, plan));
  const IndexedMesh                turned(frame.Into(anatomy));
  const std::vector<SurfaceSample> samples = SamplePads(turned, frame, plan, task.Part(0, 0.1));

  // A direction is a point of the disc under the cone. Each round spreads a spiral round the best one so far. It has a
  // number of directions, a radius, and the share of the progress at which it starts.
  const double widest = std::sin(ConeAngle) - 1e-6;
  Vector       best{ 1, 0, 0 };
  for (const auto & [count, radius, done] :
       { std::tuple(48, widest, 0.1), { 12, widest / 3, 0.7 }, { 12, widest / 8, 0.85 } })
  {
    std::vector<Vector> directions;
    for (int i = 0; i < count; ++i)
    {
      constexpr double goldenAngle = 2.399963229728653;
      Vector           across =
        Vector{ 0, best[1], best[2] } +
        radius * std::sqrt(i / (count - 1.0)) * Vector{ 0, std::cos(i * goldenAngle), std::sin(i * goldenAngle) };
      across = widest / std::max(Norm(across), widest) * across;
      directions.push_back({ std::sqrt(1 - Dot(across, across)), across[1], across[2] });
    }
    std::vector<double> scores(directions.size());
    task.Part(done, done + count / 80.0).For(scores.size(), [&](std::size_t i) {
      scores[i] = Score(directions[i], samples, turned);
    });
    best = directions[std::max_element(scores.begin(), scores.end()) - scores.begin()];
  }
  return frame.OutOf(best);
}

} // namespace dexel
