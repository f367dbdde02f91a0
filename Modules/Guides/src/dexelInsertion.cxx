// Searches a cone of directions for the one from which most of the pads' surface can be seen.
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
constexpr double ConeAngle = Pi / 6;

/** The pads are judged by about this many points. */
constexpr double SampleCount = 1500;

/** Adds the parts of a triangle that lie in a shape, to within a millimetre or a twentieth of the shape. */
void
Clip(const Facet & corners, const Convex & shape, std::vector<Facet> & inside)
{
  const Bounds & bounds = shape.GetBounds();
  const Vector   lengths{ Norm(corners[1] - corners[0]), Norm(corners[2] - corners[1]), Norm(corners[0] - corners[2]) };
  const auto     side = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
  if (IsEmpty(Common(BoundsAround(corners), bounds)))
  {
    return;
  }
  if (lengths[side] > std::max(1.0, Norm(bounds.upper - bounds.lower) / 40))
  {
    const Vector middle = 0.5 * (corners[side] + corners[(side + 1) % 3]);
    Clip({ corners[side], middle, corners[(side + 2) % 3] }, shape, inside);
    Clip({ middle, corners[(side + 1) % 3], corners[(side + 2) % 3] }, shape, inside);
  }
  else if (shape.Holds(CentreOf(corners)))
  {
    inside.push_back(corners);
  }
}

/** Only a closed mesh can be told to face inward. An open one may as well be a socket as a dome. */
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

/** The mean way into the bone: under a curve, or within a solid pad. */
Vector
FindInwardWay(const Mesh & anatomy, const GuidePlan & plan)
{
  const Frame        lps({ 1, 0, 0 });
  std::vector<Facet> facets;
  for (const GuidePad & pad : ListPads(plan))
  {
    const auto * curve = std::get_if<CurveFootprint>(&pad);
    const Convex shape =
      curve != nullptr ? Convex::Cuboid(Grown(BoundsAround(curve->points), 1)) : Pad(pad, {}, lps, 0).solid.value();
    for (const Triangle & triangle : anatomy.triangles)
    {
      Clip(CornersOf(anatomy, triangle), shape, facets);
    }
  }
  Vector sum{};
  for (const Facet & facet : facets)
  {
    sum = sum + AreaVector(facet);
  }
  return IsInsideOut(anatomy) ? sum : -1 * sum;
}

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
  sum = Norm(sum) > 0.1 ? sum : FindInwardWay(anatomy, plan);
  if (Norm(sum) < 1e-3)
  {
    throw Error(
      R"("insertion" cannot be found, as "footprint" misses the anatomy or holds it from all sides; give a direction, or a tool)");
  }
  return sum;
}

std::vector<SurfaceSample>
SamplePads(const IndexedMesh & anatomy, const Frame & frame, const GuidePlan & plan, const Task & task)
{
  std::vector<Facet> facets;
  for (const Pad & pad : ListPads(plan, frame))
  {
    const std::size_t before = facets.size();
    const Mesh        patch = pad.solid ? Mesh{} : FindPatch(pad.curve, plan.clearance + plan.thickness, anatomy, task);
    for (const Triangle & triangle : pad.solid ? anatomy.mesh.triangles : patch.triangles)
    {
      pad.solid ? Clip(CornersOf(anatomy.mesh, triangle), *pad.solid, facets)
                : facets.push_back(CornersOf(patch, triangle));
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

/** A stable seat beats a larger one. Of two that are alike, the one nearer to the cone's axis wins. */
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
  const double share = static_cast<double>(seat.size()) / SampleCount;
  return share - 2 * Stability(std::move(seat)).CountFreeMotions() - 0.01 * std::acos(direction[0]) / ConeAngle;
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

  // A direction is a point of the disc under the cone. Each round spreads a spiral round the best one so far.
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
