// Boxes and drilled plates in random poses keep their edges and corners through each kind of step.
// DEXEL_POSES asks for more poses than the usual few.
#include "dexelMeshChecks.h"
#include "dexelSharpParts.h"

namespace dexel::test
{
namespace
{

constexpr double Pitch = 0.25;
constexpr Vector Halves{ 3.1, 2.6, 2.2 };
constexpr Vector PlateHalves{ 4, 4, 1.5 };
constexpr double Hole = 1.75;

Vector
Plus(const Vector & halves, double offset)
{
  return { halves[0] + offset, halves[1] + offset, halves[2] + offset };
}

/** The triangles on one side of a level of the part's distance. */
Mesh
SurfaceWithin(const Mesh & mesh, const Part & part, const Pose & pose, double level, bool within)
{
  Mesh kept{ mesh.vertices, {}, {} };
  std::copy_if(mesh.triangles.begin(),
               mesh.triangles.end(),
               std::back_inserter(kept.triangles),
               [&](const Triangle & t) { return (part.Distance(pose.Undo(mesh.vertices[t[0]])) < level) == within; });
  return kept;
}

class SharpEdges : public testing::TestWithParam<unsigned int>
{
protected:
  void
  Expect(const char * step, const Mesh & result, const Part & part) const
  {
    EXPECT_EQ(FindFault(result), "") << step;
    EXPECT_LT(EdgeError(result, part, m_Pose), 0.1 * Pitch) << step;
  }

  void
  ExpectCavity(const char * step, const Mesh & result, const Part & part) const
  {
    EXPECT_EQ(FindFault(result), "") << step;
    EXPECT_LT(EdgeError(SurfaceWithin(result, part, m_Pose, 0.5, true), part, m_Pose), 0.1 * Pitch) << step;
  }

  /** The box, with each face moved in by the reach of the shape toward it. */
  [[nodiscard]] Part
  Eroded(const Vector & lower, const Vector & upper) const
  {
    const auto reach = [&](const Vector & normal) {
      const auto along = [&](int i) { return normal[i] * (normal[i] < 0 ? lower : upper)[i]; };
      return Length({ along(0), along(1), along(2) });
    };
    Part part = Centred(Halves);
    for (int i = 0; i < 3; ++i)
    {
      part.lower[i] += reach(Minus({}, m_Pose.axes[i]));
      part.upper[i] -= reach(m_Pose.axes[i]);
    }
    return part;
  }

  const Pose m_Pose{ GetParam() };
  const Mesh m_Box = m_Pose(MakeBox(Halves));
  const Mesh m_Plate = m_Pose(MakeDrilledPlate(PlateHalves[0], PlateHalves[2], Hole));
  const Mesh m_Hollow = m_Pose(Joined(MakeBox(Plus(Halves, 1.6)), Inverted(MakeBox(Halves))));
};

TEST_P(SharpEdges, SurviveCastingAndBalls)
{
  Expect("box", ToMesh(ToSolid(m_Box, Pitch)), Centred(Halves));
  Expect("plate", ToMesh(ToSolid(m_Plate, Pitch)), Centred(PlateHalves, Hole));
  Expect("eroded box", Apply(m_Box, ByOffset(-0.7), Pitch), Centred(Plus(Halves, -0.7)));
  Expect("eroded plate", Apply(m_Plate, ByOffset(-0.4), Pitch), Centred(Plus(PlateHalves, -0.4), Hole + 0.4));
  ExpectCavity("dilated cavity", Apply(m_Hollow, ByOffset(0.7), Pitch), Centred(Plus(Halves, -0.7)));

  const Mesh shell = Apply(m_Box, ShellOf(-1, 0), Pitch);
  ExpectCavity("inside of a shell", shell, Centred(Plus(Halves, -1)));
  EXPECT_LT(EdgeError(SurfaceWithin(shell, Centred(Halves), m_Pose, -0.5, false), Centred(Halves), m_Pose),
            0.1 * Pitch);
}

TEST_P(SharpEdges, SurviveSecondSteps)
{
  Expect("closed box", Apply(m_Box, ByBall(Operation::Close, 0.8), Pitch), Centred(Halves));
  Expect("closed plate", Apply(m_Plate, ByBall(Operation::Close, 1), Pitch), Centred(PlateHalves, Hole));
  ExpectCavity("opened cavity", Apply(m_Hollow, ByBall(Operation::Open, 0.5), Pitch), Centred(Halves));

  const auto rounded = [&](const Vector & p) { return FromBox(m_Pose.Undo(p), Plus(Halves, -1)) - 1; };
  ExpectSurface(Apply(m_Box, ByBall(Operation::Open, 1), Pitch), rounded, 0.1 * Pitch, 0.1 * Pitch);
  const Mesh closed = Apply(m_Hollow, ByBall(Operation::Close, 1), Pitch);
  EXPECT_LT(VertexErrors(closed, [&](const Vector & p) { return rounded(p) < 1 ? rounded(p) : 0; }).back(),
            0.1 * Pitch);
}

TEST_P(SharpEdges, SurviveEllipsoidsAndMargins)
{
  Morphology morphology = ByOffset(-1);
  morphology.shape = Shape::Ellipsoid({ 1, 0.6, 0.3 });
  const Part smaller = Eroded({ 1, 0.6, 0.3 }, { 1, 0.6, 0.3 });
  Expect("eroded by an ellipsoid", Apply(m_Box, morphology, Pitch), smaller);
  morphology.operation = Operation::Dilate;
  ExpectCavity("dilated by an ellipsoid", Apply(m_Hollow, morphology, Pitch), smaller);

  morphology.operation = Operation::Erode;
  morphology.shape = Shape::FromMargins({ 1.1, 0, 0.3, 0.7, 0.9, 0.45 });
  Expect("eroded by margins", Apply(m_Box, morphology, Pitch), Eroded({ 0, 0.3, 0.45 }, { 1.1, 0.7, 0.9 }));
}

TEST_P(SharpEdges, SurviveBooleans)
{
  const Mesh octant = m_Pose(MakeBox({ 0, 0, 0 }, { 9, 9, 9 }));
  Expect("notch", Combine(m_Box, octant, Boolean::Difference, Pitch), Centred(Halves, 0, true));
  Expect("corner", Combine(m_Box, octant, Boolean::Intersection, Pitch), { {}, Halves });

  const Mesh more = m_Pose(MakeBox({ 1, -Halves[1], -Halves[2] }, { 5, Halves[1], Halves[2] }));
  Expect("union", Combine(m_Box, more, Boolean::Union, Pitch), { Minus({}, Halves), { 5, Halves[1], Halves[2] } });

  const Solid drilled = Combine(
    ToSolid(m_Pose(MakeBox(PlateHalves)), Pitch), ToSolid(m_Pose(MakeCylinder(Hole, 3)), Pitch), Boolean::Difference);
  Expect("drilled", ToMesh(drilled), Centred(PlateHalves, Hole));
  Expect("drilled and eroded", ToMesh(Apply(drilled, ByOffset(-0.4))), Centred(Plus(PlateHalves, -0.4), Hole + 0.4));
}

/** Returns how far a circle around the z axis lies from the mesh at most. */
double
RimError(const Mesh & mesh, double radius, double z, const Pose & pose)
{
  Mesh rim;
  for (int i = 0; i < 200; ++i)
  {
    rim.vertices.push_back({ radius * std::cos(Angle(i / 200.0)), radius * std::sin(Angle(i / 200.0)), z });
  }
  return VertexErrors(pose(rim), MeshDistance(mesh)).back();
}

TEST_P(SharpEdges, SurviveWhereNothingIsFlat)
{
  const Mesh tube = Combine(m_Pose(MakeCylinder(3, 5)), m_Pose(MakeCylinder(2, 6)), Boolean::Difference, Pitch);
  EXPECT_LT(RimError(tube, 3, 5, m_Pose), 0.1 * Pitch);
  EXPECT_LT(RimError(tube, 2, -5, m_Pose), 0.1 * Pitch);

  const Mesh balls = m_Pose(Joined(MakeSphere({ 0, 0, -3 }, 4), MakeSphere({ 0, 0, 3 }, 4)));
  EXPECT_LT(RimError(Apply(balls, ByOffset(0.5), Pitch), std::sqrt(4.5 * 4.5 - 9), 0, m_Pose), 0.1 * Pitch);
}

/** A ball whose every vertex is moved in or out by up to a pitch, as noise moves those of a scan. */
Mesh
MakeRoughBall(const Vector & centre, double radius)
{
  Mesh ball = MakeSphere({}, radius, 48);
  for (Vector & v : ball.vertices)
  {
    const double scale = 1 + Pitch / radius * std::sin(1e3 * v[0] + 2e3 * v[1] + 3e3 * v[2]);
    v = { centre[0] + scale * v[0], centre[1] + scale * v[1], centre[2] + scale * v[2] };
  }
  return ball;
}

TEST_P(SharpEdges, DoNotDependOnARoughSurfaceElsewhere)
{
  const Mesh both = Joined(m_Plate, m_Pose(MakeRoughBall({ 25, 0, 0 }, 12)));
  const Part plate = Centred(Plus(PlateHalves, -0.4), Hole + 0.4);
  const Mesh eroded = SurfaceWithin(Apply(both, ByOffset(-0.4), Pitch), plate, m_Pose, 1, true);
  EXPECT_LT(EdgeError(eroded, plate, m_Pose), 0.1 * Pitch);
}

TEST_P(SharpEdges, FollowACutThroughARoughSurface)
{
  // The seam is where the ball's edges cross the plane of the cut. A bevel would miss it by about a third of a pitch.
  const Mesh ball = m_Pose(MakeRoughBall({}, 12));
  const Mesh cut = Combine(ball, m_Pose(MakeBox({ -20, -20, 0.3 }, { 20, 20, 20 })), Boolean::Difference, Pitch);
  EXPECT_EQ(FindFault(cut), "");
  Mesh seam;
  for (const Triangle & t : ball.triangles)
  {
    const Vector a = m_Pose.Undo(ball.vertices[t[0]]);
    const Vector b = m_Pose.Undo(ball.vertices[t[2]]);
    if (const double share = (0.3 - a[2]) / (b[2] - a[2]); share > 0 && share < 1)
    {
      seam.vertices.push_back({ a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), 0.3 });
    }
  }
  const std::vector<double> errors = VertexErrors(m_Pose(seam), MeshDistance(cut));
  ASSERT_GT(errors.size(), 90);
  EXPECT_LT(errors[errors.size() / 2], 0.15 * Pitch);
}

const char * const Poses = std::getenv("DEXEL_POSES");
INSTANTIATE_TEST_SUITE_P(Poses, SharpEdges, testing::Range(0U, Poses != nullptr ? unsigned(std::stoul(Poses)) : 3U));

} // namespace
} // namespace dexel::test
