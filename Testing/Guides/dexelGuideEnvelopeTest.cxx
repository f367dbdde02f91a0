// Holds each tool's envelope to poses of its instrument, which are found here with no code of the library. A pose is a
// motion of the guide on its seat, and a position of the instrument in its bore or slot.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"
#include "dexelPhantoms.h"

namespace
{
using namespace dexel;
using namespace dexel::test;

/** The bone is a block, whose top the guide caps on all four sides. */
const Vector BlockLower{ -7, -10, -24 };
const Vector BlockUpper{ 7, 10, 0 };

constexpr double Voxel = 0.25;
const Grid       Image{ { {}, { 96, 160, 104 } }, { Voxel, Voxel, Voxel }, { -11.875, -19.875, -24.875 } };

/** Returns the vector to a point from the nearest point of the block. */
Vector
FromBlock(const Vector & point)
{
  Vector away{};
  for (int axis = 0; axis < 3; ++axis)
  {
    away[axis] = point[axis] - std::clamp(point[axis], BlockLower[axis], BlockUpper[axis]);
  }
  return away;
}

/** The first six numbers give the direction of the guide's motion, and the last four place the instrument. */
using Pose = std::array<double, 10>;

/** Knows the poses that one guide allows to its one tool. */
class Poses
{
public:
  Poses(const Mesh & guide, const GuidePlan & plan)
    : m_Plan(plan)
    , m_Tool(ToolsOf(plan)[0])
  {
    const auto isSeat = [&](const Vector & point) { return Norm(FromBlock(point)) < plan.clearance + 0.03; };
    std::copy_if(guide.vertices.begin(), guide.vertices.end(), std::back_inserter(m_Seat), isSeat);
    ForSamples(guide, 40000, [&](const Vector & point, const Vector &, double area) {
      if (isSeat(point))
      {
        m_NormalSum = m_NormalSum + area * Normalized(FromBlock(point));
        m_MomentSum = m_MomentSum + area * Cross(point, Normalized(FromBlock(point)));
      }
    });
  }

  /** Returns the distance from the instrument, in a pose, to the nearest of some points. */
  [[nodiscard]] double
  FindDistance(const Pose & pose, const std::vector<Vector> & points) const
  {
    // The guide is pressed down if it would lift, and then moves until some gap has closed.
    Vector       shift{ pose[0], pose[1], pose[2] };
    const Vector turn = 0.1 * Vector{ pose[3], pose[4], pose[5] };
    shift[2] -= std::max(Dot(shift, m_NormalSum) + Dot(turn, m_MomentSum), 0.0) / m_NormalSum[2];
    double scale = 1e9;
    for (const Vector & point : m_Seat)
    {
      const Vector gap = FromBlock(point);
      if (const double closing = -Dot(shift + Cross(turn, point), gap); closing > 0)
      {
        scale = std::min(scale, Dot(gap, gap) / closing);
      }
    }
    const Vector axis = Normalized(turn);
    const double angle = -scale * Norm(turn);
    double       least = 1e9;
    for (const Vector & point : points)
    {
      // Rodrigues's formula takes the point back to where it lies as the guide sees it.
      const Vector moved = point - scale * shift;
      const Vector seen = std::cos(angle) * moved + std::sin(angle) * Cross(axis, moved) +
                          (1 - std::cos(angle)) * Dot(axis, moved) * axis;
      least = std::min(least, m_Tool.round ? FromDrill(pose, seen) : FromBlade(pose, seen));
    }
    return least;
  }

private:
  /** The wall leads the instrument from the stop down to about here, where its rim is rounded off. */
  [[nodiscard]] double
  GetMouth() const
  {
    return -m_Plan.clearance - 0.6;
  }

  [[nodiscard]] Vector
  OnAxis(double depth) const
  {
    return m_Tool.entry + depth * m_Tool.direction;
  }

  /** The drill's axis passes the stop and the mouth anywhere that leaves it inside the bore. */
  [[nodiscard]] double
  FromDrill(const Pose & pose, const Vector & point) const
  {
    const Sleeve & sleeve = m_Plan.sleeves[0];
    const double   radius = sleeve.drill.value_or(sleeve.bore) / 2;
    const auto     offset = [&](double u, double v) {
      return 0.98 * (sleeve.bore / 2 - radius) / std::max(std::hypot(u, v), 1.0) *
             (u * m_Tool.across[0] + v * m_Tool.across[1]);
    };
    const Vector top = OnAxis(-m_Tool.height) + offset(pose[6], pose[7]);
    const Vector way = Normalized(OnAxis(GetMouth()) + offset(pose[8], pose[9]) - top);
    const double along = Dot(point - top, way) - m_Tool.height;
    const double aside = Norm(Cross(point - top, way));
    const auto   fromCylinder = [&](double itsRadius, double length) {
      return std::hypot(std::max(aside - itsRadius, 0.0), std::max(along - length, 0.0));
    };
    const double fromDrill = fromCylinder(radius, sleeve.depth.value());
    return sleeve.implant ? std::min(fromDrill, fromCylinder(sleeve.implant->diameter / 2, sleeve.implant->length))
                          : fromDrill;
  }

  /** The blade is a strip at any angle and place that the slot lets pass, and it ends at the planned depth. */
  [[nodiscard]] double
  FromBlade(const Pose & pose, const Vector & point) const
  {
    const Slot & slot = m_Plan.slots[0];
    const double guided = GetMouth() + m_Tool.height;
    const auto   roomAt = [&](double slope) {
      return (slot.length - slot.blade.value() * std::hypot(1.0, slope) - guided * std::abs(slope)) / 2;
    };
    double slope = pose[6];
    while (roomAt(slope) < 0)
    {
      slope *= 0.995;
    }
    const double middle = std::clamp(pose[7], -1.0, 1.0) * roomAt(slope);
    const Vector from = point - m_Tool.entry;
    const double depth = Dot(from, m_Tool.direction);
    const double along = Dot(from, m_Tool.across[1]);

    // Within the plane of the cut, the nearest point is looked for at each depth in turn.
    double inPlane = 1e9;
    for (double level = slot.depth.value(); level > 0; level -= 0.1)
    {
      const double centre = middle + slope * (level - GetMouth() + guided / 2);
      const double beside = std::max(std::abs(along - centre) - *slot.blade / 2 * std::hypot(1.0, slope), 0.0);
      inPlane = std::min(inPlane, beside * beside + (depth - level) * (depth - level));
    }
    return std::hypot(std::sqrt(inPlane), std::max(std::abs(Dot(from, m_Tool.across[0])) - slot.width / 2, 0.0));
  }

  const GuidePlan &   m_Plan;
  PlannedTool         m_Tool;
  std::vector<Vector> m_Seat;

  /** With these, the change of the mean gap is linear in the guide's motion. */
  Vector m_NormalSum{};
  Vector m_MomentSum{};
};

/** Returns the least distance to some points over many random poses, each of which is drawn near the best so far. */
double
FindNearestPose(const Poses & poses, const std::vector<Vector> & points, std::mt19937 & random)
{
  constexpr int tries = 2500;
  Pose          best{ 0, 0, -1 };
  double        least = poses.FindDistance(best, points);
  for (int i = 0; i < tries && least > 0; ++i)
  {
    Pose         pose = best;
    const double step = std::pow(0.5, i % 7);
    for (double & number : pose)
    {
      const double change = static_cast<double>(random() % 2001) / 1000 - 1;
      number = std::clamp(number + (random() % 2 == 0 ? step * change : 0), -1.5, 1.5);
    }
    if (const double distance = poses.FindDistance(pose, points); distance < least)
    {
      least = distance;
      best = pose;
    }
  }
  return least;
}

GuidePlan
DrawPlan(int seed, const std::function<double(double, double)> & between)
{
  GuidePlan plan{
    between(0.2, 0.4), 2, 0.15, { 0, 0, -1 }, BoxFootprint{ { 0, 0, 0 }, { 30, 30, between(10, 14) } }, {}, {}
  };
  plan.version = 2;
  plan.scanError = 0;
  const Vector entry{ between(-1, 1), between(-1, 1), 0 };
  if (seed % 3 == 2)
  {
    Slot & slot = plan.slots.emplace_back(Slot{ entry, { 0, 0, -1 }, { 1, between(-0.2, 0.2), 0 }, 1, 10, 2, 8, 10 });
    slot.blade = between(6, 8);
    slot.cuts = { 1 };
    return plan;
  }
  Sleeve & sleeve = plan.sleeves.emplace_back(Sleeve{ entry, { between(-0.05, 0.05), 0.05, -1 }, 2.4, 2, 8, 14 });
  sleeve.cuts = { 1 };
  if (seed % 3 == 1)
  {
    sleeve.drill = between(1.9, 2.2);
    sleeve.implant = SleeveImplant{ 4, 10 };
  }
  return plan;
}

using GuideEnvelope = testing::TestWithParam<int>;

TEST_P(GuideEnvelope, HoldsEveryPoseAndLittleMore)
{
  std::mt19937 random(GetParam());
  const auto   between = [&](double least, double most) {
    return least + (most - least) * static_cast<double>(random() % 10000) / 10000;
  };
  const GuidePlan   plan = DrawPlan(GetParam(), between);
  const PlannedTool tool = ToolsOf(plan)[0];
  const double      depth = tool.round ? 14 : 10;

  // Each protected label is a cube of eight voxels, beside the planned path or beyond its tip.
  std::vector<Vector> cubes;
  for (int i = 0; i < 12; ++i)
  {
    const double past = i < 2 ? depth + between(0.6, 2) : between(5, depth);
    const double aside = i < 2 ? -0.5 : between(1.2, 3.2);
    const Vector centre = tool.Around(static_cast<int>(random() % 100), aside) + past * tool.direction;
    const Vector onLattice{ std::round(centre[0] / Voxel),
                            std::round(centre[1] / Voxel),
                            std::round(centre[2] / Voxel) };
    if (std::none_of(cubes.begin(), cubes.end(), [&](const Vector & other) { return Norm(other - centre) < 1.5; }))
    {
      cubes.push_back(Voxel * onLattice);
    }
  }
  const Labels labels = SampleLabels(Image, [&](double x, double y, double z) {
    const auto cube = std::find_if(cubes.begin(), cubes.end(), [&](const Vector & centre) {
      return Norm(centre - Vector{ x, y, z }) < Voxel;
    });
    return cube != cubes.end() ? 2 + (cube - cubes.begin()) : Norm(FromBlock({ x, y, z })) == 0;
  });
  const Guide  guide = MakeGuideOn({ MakeBox(BlockLower, BlockUpper), { { labels } } }, plan);
  const Poses  poses(guide.mesh, plan);

  const std::vector<ToolDistance> & distances = guide.report.tools[0].distances;
  ASSERT_EQ(distances.size(), cubes.size());
  for (const ToolDistance & reported : distances)
  {
    std::vector<Vector> voxels;
    for (const Vector & corner : Corners(Grown({ Vector{}, Vector{} }, Voxel / 2)))
    {
      voxels.push_back(cubes.at(reported.label.value() - 2) + corner);
    }
    const double nearest = FindNearestPose(poses, voxels, random);
    const double strayed = reported.fromPath - reported.fromEnvelope;
    EXPECT_GE(nearest, reported.fromEnvelope) << reported.name;
    // A label's surface lies up to half a voxel outside the centres of its voxels.
    EXPECT_LE(nearest, reported.fromEnvelope + Voxel + 0.25 * strayed) << reported.name << " strays by " << strayed;

    const auto isAboutLabel = [&](const GuideFinding & finding) { return finding.label == reported.label; };
    const bool isFound = std::any_of(guide.report.findings.begin(), guide.report.findings.end(), isAboutLabel);
    EXPECT_TRUE(isFound || nearest > 0) << reported.name;
    EXPECT_EQ(isFound, reported.fromEnvelope < 0.01) << reported.name;
  }
}

INSTANTIATE_TEST_SUITE_P(, GuideEnvelope, testing::Range(0, 6));
} // namespace
