// Offsets, booleans and drains of meshes, against closed forms and against distances that are measured independently.
#include "dexelMeshChecks.h"

namespace dexel::test
{
namespace
{

constexpr double Pitch = 0.25;

Mesh
Cube(double half)
{
  return MakeBox({ -half, -half, -half }, { half, half, half });
}

TEST(MeshOffset, SpheresBoxesAndToriMatchTheirClosedForms)
{
  const auto fromSphere = [](const Vector & p) { return Length(p) - 5; };
  const auto fromBox = [](const Vector & p) { return FromBox(p, { 3.1, 4, 2.37 }); };
  const auto fromTorus = [](const Vector & p) { return std::hypot(std::hypot(p[0], p[1]) - 5, p[2]) - 2; };
  const std::vector<std::pair<Mesh, std::function<double(const Vector &)>>> shapes{
    { MakeSphere({}, 5), fromSphere },
    { MakeBox({ -3.1, -4, -2.37 }, { 3.1, 4, 2.37 }), fromBox },
    { MakeTorus(5, 2), fromTorus }
  };
  for (const auto & [mesh, distance] : shapes)
  {
    for (const double offset : { 0.0, 0.1, 0.37, 1.6, -0.1, -0.37, -1.3 })
    {
      SCOPED_TRACE(testing::Message() << mesh.triangles.size() << " triangles by " << offset);
      const auto error = [&, &signedDistance = distance](const Vector & p) { return signedDistance(p) - offset; };
      ExpectSurface(Apply(mesh, ByOffset(offset), Pitch), error, Pitch / 10, Pitch / 2);

      const Solid solid = ToSolid(mesh, Pitch);
      ExpectSurface(ToMesh(Apply(solid, ByOffset(offset))), error, Pitch / 10, Pitch / 2);

      // After a boolean, offsets are measured from the solid's own contour.
      const Mesh fromRays = ToMesh(Apply(Combine(solid, solid, Boolean::Union), ByOffset(offset)));
      ExpectSurface(fromRays, error, Pitch / 10, Pitch / 2);
    }
  }
}

TEST(MeshOffset, ADilatedBoxHasSteinersVolume)
{
  const double volume = 216 + 216 * 2 + 18 * HalfTurn * 4 + 4 * HalfTurn * 8 / 3;
  EXPECT_NEAR(SignedVolume(Apply(Cube(3), ByOffset(2), Pitch)), volume, volume / 500);
}

TEST(MeshOffset, AVertexThatNoTriangleUsesChangesNothing)
{
  Mesh       cube = Cube(3);
  const Mesh expected = Apply(cube, ByOffset(1), Pitch);
  cube.vertices.push_back({ -1e9, 0, 1e25 });
  EXPECT_EQ(Apply(cube, ByOffset(1), Pitch).vertices, expected.vertices);
}

TEST(MeshOffset, SpecksAndWiresThatNoRayMeetsStillGrow)
{
  const Mesh parts =
    Joined(Joined(Cube(0.02), MakeBox({ 5, 0, 0 }, { 5.03, 0.03, 7 })), MakeBox({ 0, 5, 0 }, { 1, 6, 1 }));
  const MeshDistance distance(parts);
  for (const double radius : { 0.4, 1.7 })
  {
    const Mesh grown = Apply(parts, ByOffset(radius), Pitch);
    ExpectSurface(
      grown, [&](const Vector & p) { return distance(p) - radius; }, Pitch / 4, Pitch / 2);
    EXPECT_EQ(Inspect(grown).pieces, 3);
  }
}

TEST(MeshOffset, NeitherMethodNorThreadsChangeTheResult)
{
  const Mesh torus = MakeTorus(5, 2, 16);
  Morphology morphology = ShellOf(-0.6, 1.1);
  const Mesh expected = Apply(torus, morphology, Pitch, { 1, {}, {} });
  EXPECT_EQ(Apply(torus, morphology, Pitch, { 2, {}, {} }).vertices, expected.vertices);

  morphology.method = Method::PowerDiagram;
  const Mesh published = Apply(torus, morphology, Pitch);
  ASSERT_EQ(published.triangles, expected.triangles);
  for (std::size_t i = 0; i < expected.vertices.size(); ++i)
  {
    ASSERT_LT(Length(Minus(published.vertices[i], expected.vertices[i])), 1e-3 * Pitch);
  }
}

TEST(MeshOffset, MarginsAndEllipsoidsMoveEachSideByItsOwnLength)
{
  const auto expectBounds = [](const Morphology & morphology, const Vector & lower, const Vector & upper) {
    const Mesh result = Apply(Cube(3), morphology, Pitch);
    EXPECT_EQ(FindFault(result), "");
    EXPECT_LT(Length(Minus(Inspect(result).lower, lower)) + Length(Minus(Inspect(result).upper, upper)), 1e-3);
  };
  Morphology morphology;
  morphology.shape = Shape::FromMargins({ 1.1, 0, 0.3, 0.7, 2, 0.45 });
  expectBounds(morphology, { -3, -3.3, -3.45 }, { 4.1, 3.7, 5 });
  morphology.operation = Operation::Erode;
  expectBounds(morphology, { -3, -2.7, -2.55 }, { 1.9, 2.3, 1 });
  morphology.shape = Shape::Ellipsoid({ 1.2, 0.6, 0 });
  expectBounds(morphology, { -1.8, -2.4, -3 }, { 1.8, 2.4, 3 });
}

TEST(MeshOffset, OpeningRoundsABoxAndClosingFillsAHandle)
{
  const auto rounded = [](const Vector & p) { return FromBox(p, { 2, 2, 2 }) - 2; };
  ExpectSurface(Apply(Cube(4), ByBall(Operation::Open, 2), Pitch), rounded, Pitch / 10, Pitch / 4);

  const Mesh ring = MakeTorus(3, 2.5, 32);
  const Mesh closed = Apply(ring, ByBall(Operation::Close, 2), Pitch);
  EXPECT_EQ(FindFault(closed), "");
  EXPECT_EQ(Inspect(ring).genus, 1);
  EXPECT_EQ(Inspect(closed).genus, 0);
  EXPECT_EQ(Inspect(closed).pieces, 1);

  const auto fromSphere = [](const Vector & p) { return Length(p) - 5; };
  for (const Operation operation : { Operation::Open, Operation::Close })
  {
    ExpectSurface(Apply(MakeSphere({}, 5), ByBall(operation, 1.3), Pitch), fromSphere, Pitch / 10, Pitch / 4);
  }
}

TEST(MeshOffset, AnInnerShellLiesUnderBothSurfacesOfAHollowCube)
{
  const Mesh shell = Apply(Joined(Cube(6), Inverted(Cube(2))), ShellOf(-1, 0), Pitch);
  EXPECT_EQ(FindFault(shell), "");
  EXPECT_EQ(Inspect(shell).pieces, 4);
  for (const auto & [x, inside] : { std::pair{ 1.5, 0 }, { 2.5, 1 }, { 4, 0 }, { 5.5, 1 } })
  {
    EXPECT_NEAR(WindingNumber(shell, { x, 0.1, 0.2 }), inside, 1e-6);
  }
}

TEST(MeshOffset, AThickenedPatchIsClosedAndTwoRadiiThick)
{
  const Mesh flat = MakeSheet(2, 2, [](double u, double v) { return Vector{ 8 * u, 6 * v, 0 }; });
  const Mesh saddle = MakeSheet(8, 8, [](double u, double v) {
    return Vector{ 8 * u, 6 * v, 8 * (u - 0.5) * (v - 0.5) };
  });
  for (const Mesh & patch : { flat, saddle })
  {
    const MeshDistance distance(patch);
    const Mesh         thick = Thicken(patch, 1, Pitch);
    ExpectSurface(
      thick, [&](const Vector & p) { return distance(p) - 1; }, Pitch / 10, Pitch / 2);
    EXPECT_EQ(Inspect(thick).pieces, 1);
  }
  const MeshSummary slab = Inspect(Thicken(flat, 1, Pitch));
  EXPECT_NEAR(slab.upper[2] - slab.lower[2], 2, 1e-3);
}

TEST(MeshBoolean, SolidsAndMeshesGiveTheRightVolumes)
{
  const Mesh a = MakeBox({ 0, 0, 0 }, { 8, 8, 8 });
  const Mesh b = MakeBox({ 4, 4, 0 }, { 12, 12, 8 });
  for (const auto & [operation, volume] :
       { std::pair{ Boolean::Union, 896 }, { Boolean::Intersection, 128 }, { Boolean::Difference, 384 } })
  {
    EXPECT_NEAR(Combine(ToSolid(a, Pitch), ToSolid(b, Pitch), operation).GetVolume(), volume, 1e-9);
    const Mesh result = Combine(a, b, operation, Pitch);
    EXPECT_EQ(FindFault(result), "");
    EXPECT_NEAR(SignedVolume(result), volume, 2);
  }
  EXPECT_REFUSAL(Combine(a, a, Boolean::Difference, Pitch), "empty");
  EXPECT_TRUE(Combine(ToSolid(a, Pitch), ToSolid(a, Pitch), Boolean::Difference).IsEmpty());
  EXPECT_DOUBLE_EQ(Combine(Solid(), ToSolid(a, Pitch), Boolean::Union).GetVolume(), 512);
  EXPECT_EQ(ToSolid(a, Pitch).ToLabels().Summarize().at(0).voxels, 32 * 32 * 32);
  EXPECT_TRUE(ToMesh(Apply(Solid(), ByOffset(1))).triangles.empty());
}

TEST(MeshBoolean, AShellSurvivesAMissAndACoplanarCut)
{
  const Mesh shell = Apply(Cube(4), ShellOf(-1, 0), Pitch);
  const Mesh missed = Combine(shell, MakeSphere({ 20, 0, 0 }, 2, 8), Boolean::Difference, Pitch);
  ASSERT_EQ(missed.triangles, shell.triangles);
  EXPECT_NEAR(SignedVolume(missed), SignedVolume(shell), 1e-6);

  const Mesh cut = Combine(shell, MakeBox({ -2, -2, 3 }, { 2, 2, 4 }), Boolean::Difference, Pitch);
  EXPECT_EQ(FindFault(cut), "");
  EXPECT_EQ(Inspect(cut).pieces, 1);
  EXPECT_EQ(Inspect(cut).genus, 0);
  EXPECT_NEAR(SignedVolume(cut), SignedVolume(shell) - 16, 0.5);
}

TEST(MeshOffset, ProgressRisesToOneAndCanCancel)
{
  std::vector<double> seen;
  Apply(Cube(3), ShellOf(-1, 1), Pitch, { 1, [&](double fraction) { seen.push_back(fraction); }, {} });
  EXPECT_TRUE(std::is_sorted(seen.begin(), seen.end()));
  EXPECT_NEAR(seen.back(), 1, 1e-9);

  const auto cancel = [](double fraction) { return fraction > 0.5 ? throw Error("cancelled") : 0; };
  EXPECT_REFUSAL(Apply(Cube(3), ByOffset(1), Pitch, { 2, cancel, {} }), "cancelled");
}

TEST(MeshOffset, TheDefaultSpacingFollowsSizeAndRadius)
{
  EXPECT_EQ(DefaultSpacing(Cube(60)), 0.4);
  EXPECT_EQ(DefaultSpacing(Cube(60), ByOffset(0.5)), 0.25);
  EXPECT_EQ(DefaultSpacing(Cube(60), ShellOf(3, 3.5)), 0.25);
  EXPECT_EQ(DefaultSpacing(Cube(60), ByOffset(1e-4)), 0.1);
  EXPECT_EQ(DefaultSpacing(Cube(1), ByOffset(300)), 2);
  EXPECT_EQ(DefaultSpacing(Cube(1), Cube(60)), 0.4);
}

/** The result, and the notes joined. */
template <typename TCall>
std::pair<Mesh, std::string>
WithNotes(const TCall & call)
{
  std::string notes;
  Mesh        result = call(Context{ 0, {}, [&](const std::string & note) { notes += note + '\n'; } });
  return { std::move(result), notes };
}

TEST(MeshBoolean, TheDefaultSpacingFollowsTheResult)
{
  const Mesh cube = Cube(5);
  const Mesh huge = MakeBox({ 0, -500, -500 }, { 1000, 500, 500 });
  EXPECT_EQ(DefaultSpacing(cube, huge, Boolean::Difference), DefaultSpacing(cube));
  EXPECT_EQ(DefaultSpacing(huge, cube, Boolean::Intersection), DefaultSpacing(cube));
  EXPECT_EQ(DefaultSpacing(cube, huge, Boolean::Union), DefaultSpacing(huge));
  EXPECT_NEAR(SignedVolume(Combine(cube, huge, Boolean::Difference, 0.2)), 500, 0.01);
  EXPECT_NEAR(SignedVolume(Combine(huge, cube, Boolean::Intersection, 0.2)), 500, 0.01);
  EXPECT_REFUSAL(Combine(cube, MakeSphere({ 20, 0, 0 }, 2, 8), Boolean::Intersection, Pitch), "empty");
}

TEST(MeshBoolean, AThinCutGetsAFinerSpacingOrANote)
{
  const Mesh bar = MakeBox({ -4, -4, 0 }, { 4, 4, 350 });
  for (const double slope : { 0.0, 0.3, 0.8 })
  {
    SCOPED_TRACE(slope);
    const auto plate = [&](double thickness) {
      Mesh mesh = MakeBox({ -20, -20, 20.5 }, { 20, 20, 20.5 + thickness * std::hypot(1, slope) });
      for (Vector & vertex : mesh.vertices)
      {
        vertex[2] += slope * vertex[0];
      }
      return mesh;
    };
    const auto cut = [&](double thickness, double spacing) {
      return WithNotes(
        [&](const Context & c) { return Combine(bar, plate(thickness), Boolean::Difference, spacing, c); });
    };
    const auto [halves, silence] = cut(0.6, DefaultSpacing(bar, plate(0.6), Boolean::Difference));
    EXPECT_EQ(Inspect(halves).pieces, 2);
    EXPECT_EQ(silence, "");
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "gaps of about 0.6 mm", cut(0.6, 1).second);

    EXPECT_EQ(DefaultSpacing(bar, plate(0.05), Boolean::Difference), 1);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "gaps of about 0.05 mm", cut(0.05, 1).second);

    // A wall, and by way of a solid.
    const Mesh finned = Joined(bar, plate(0.6));
    const auto cast = [&](double spacing) {
      return WithNotes([&](const Context & c) { return ToMesh(ToSolid(finned, spacing), c); });
    };
    const auto [whole, none] = cast(DefaultSpacing(finned));
    EXPECT_NEAR(SignedVolume(whole), 64 * 350 + (1600 - 64) * 0.6 * std::hypot(1, slope), 5);
    EXPECT_EQ(none, "");
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "too thin", cast(1).second);
  }
}

TEST(MeshOffset, ASolidOutlivesTheMeshThatWasRepairedForIt)
{
  Mesh open = Cube(3);
  std::swap(open.triangles[0][1], open.triangles[0][2]);
  auto        source = std::make_unique<Mesh>(open);
  const Solid solid = ToSolid(*source, Pitch);
  source->vertices.assign(source->vertices.size(), { 1e9, 1e9, 1e9 });
  source.reset();

  // Where no sanitizer watches, this takes the memory that was freed.
  const Solid other = ToSolid(MakeBox({ 20, 20, 20 }, { 21, 21, 21 }), Pitch);
  for (const double offset : { 1.0, -1.0 })
  {
    const auto error = [&](const Vector & p) { return FromBox(p, { 3, 3, 3 }) - offset; };
    ExpectSurface(ToMesh(Apply(solid, ByOffset(offset))), error, Pitch / 100, Pitch / 10);
  }
}

TEST(MeshOffset, OffsetsThatGoByACoarseLatticeAreAsExact)
{
  const Mesh         parts = Joined(MakeTorus(2, 0.4, 12), MakeBox({ 5, 0, 0 }, { 5.03, 0.03, 3 }));
  const MeshDistance distance(parts);
  const auto         error = [&](const Vector & p) { return distance(p) - 26 * Pitch; };
  ExpectSurface(Apply(parts, ByOffset(26 * Pitch), Pitch), error, Pitch / 100, Pitch / 10, 7);

  const auto inner = [](const Vector & p) { return FromBox(p, { 8, 8, 8 }) + 6.6; };
  ExpectSurface(Apply(Cube(8), ByOffset(-6.6), Pitch), inner, Pitch / 100, Pitch / 10);
}

TEST(MeshOffset, AShellHasNoStrayVoidsButKeepsSmallParts)
{
  const Mesh parts =
    Joined(Joined(Cube(6), MakeBox({ 8, 0, 0 }, { 11.9, 3.9, 3.9 })), MakeBox({ 0, 8, 0 }, { 1, 9, 1 }));
  const auto [shell, notes] = WithNotes([&](const Context & c) { return Apply(parts, ShellOf(-1.5, 0), Pitch, c); });
  EXPECT_EQ(FindFault(shell), "");
  EXPECT_EQ(Inspect(shell).pieces, 4);
  EXPECT_NEAR(SignedVolume(shell), SignedVolume(parts) - 729, 0.05);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "filled 1 stray void", notes);

  // The only cavity is no stray, however small, and nor is the place of a coated part.
  EXPECT_EQ(Inspect(Apply(Cube(1.95), ShellOf(-1.5, 0), Pitch)).pieces, 2);
  EXPECT_EQ(Inspect(Apply(Joined(Cube(4), MakeBox({ 9, 0, 0 }, { 10, 1, 1 })), ShellOf(0, 1.5), Pitch)).pieces, 4);
}

TEST(MeshDrain, OpensTheCavityStraightThroughTheNearestWall)
{
  const Mesh   hollow = Apply(Cube(5), ShellOf(-1.5, 0), Pitch);
  const double plug = HalfTurn * 1.5;
  for (const double height : { 2.0, 4.2, 5.0, 40.0 })
  {
    const auto [drained, notes] = WithNotes([&](const Context & c) {
      return Drain(hollow, { { { 1, -1, height }, 2 } }, Pitch, c);
    });
    EXPECT_EQ(FindFault(drained), "");
    EXPECT_EQ(notes, "");
    EXPECT_EQ(Inspect(drained).pieces, 1);
    EXPECT_NEAR(SignedVolume(hollow) - SignedVolume(drained), plug, plug / 50);
    EXPECT_NEAR(WindingNumber(drained, { 1.9, -1, 4.2 }), 0, 1e-6);
    EXPECT_NEAR(WindingNumber(drained, { 2.1, -1, 4.2 }), 1, 1e-6);
  }
  EXPECT_EQ(Inspect(Drain(hollow, { { { 0, 0, 5 }, 2 }, { { -5, 0, 0 }, 1 } }, Pitch)).genus, 1);

  // The drill is wider than this cavity is deep, and spares its floor.
  const Mesh flat = Apply(MakeBox({ -5, -5, -1.5 }, { 5, 5, 1.5 }), ShellOf(-1, 0), Pitch);
  EXPECT_NEAR(SignedVolume(flat) - SignedVolume(Drain(flat, { { { 0, 0, 2 }, 6 } }, Pitch)), 9 * HalfTurn, 0.3);

  // Nor does it go right through a part where the cavity ends in a knife edge.
  Mesh lens = MakeSphere({}, 8, 16);
  for (Vector & vertex : lens.vertices)
  {
    vertex[2] *= 0.25;
  }
  const MeshSummary tipped = Inspect(Drain(Apply(lens, ShellOf(-1, 0), Pitch), { { { 99, 0, 0 }, 3 } }, Pitch));
  EXPECT_EQ(std::pair(tipped.pieces, tipped.genus), (std::pair<std::int64_t, std::int64_t>(1, 0)));

  EXPECT_REFUSAL(Drain(Cube(5), { { {}, 2 } }, Pitch), "no closed cavity");
  EXPECT_REFUSAL(Drain(hollow, { { {}, 0.3 } }, Pitch), "too narrow");
  EXPECT_REFUSAL(Drain(hollow, { { { NAN, 0, 0 }, 2 } }, Pitch), "finite");
  EXPECT_REFUSAL(Drain(hollow, {}, Pitch), "no drain");
}

TEST(MeshDrain, KeepsLabelsAndNamesTheCavityThatStaysClosed)
{
  Mesh two = Joined(Joined(Cube(3), Inverted(Cube(2))),
                    Joined(MakeBox({ 7, -3, -3 }, { 13, 3, 3 }), Inverted(MakeBox({ 9, -1, -1 }, { 11, 1, 1 }))));
  two.labels.resize(24, 5);
  two.labels.resize(48, 9);
  const auto [drained, notes] = WithNotes([&](const Context & c) {
    return Drain(two, { { { 0, 0, 3 }, 2 } }, Pitch, c);
  });
  EXPECT_EQ(Inspect(drained).pieces, 3);
  EXPECT_EQ(std::count(drained.labels.begin(), drained.labels.end(), 9), 24);
  EXPECT_EQ(std::count(drained.labels.begin(), drained.labels.end(), 5), drained.triangles.size() - 24);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "1 cavity has no drain: 8 mm3", notes);
}

class RealMeshOffset : public testing::TestWithParam<std::tuple<std::string, double>>
{};

TEST_P(RealMeshOffset, LiesWithinAFiftiethOfThePitch)
{
  const double offset = std::get<1>(GetParam());
  const Mesh   bone = ReadDataStl(std::get<0>(GetParam()) + ".stl");
  if (bone.triangles.empty())
  {
    GTEST_SKIP() << "DEXEL_DATA_DIR does not hold the mesh";
  }
  const MeshDistance distance(bone);
  const Mesh         result = Apply(bone, ByOffset(offset), 0.2);
  EXPECT_EQ(SignedVolume(result) > SignedVolume(bone), offset > 0);

  // DEXEL_EVERY_VERTEX makes the check whole, and takes minutes.
  const std::size_t stride = std::getenv("DEXEL_EVERY_VERTEX") != nullptr ? 1 : result.vertices.size() / 50000 + 1;
  ExpectSurface(
    result, [&](const Vector & p) { return distance(p) - std::abs(offset); }, 0.02 * 0.2, 0.2, stride);
}

INSTANTIATE_TEST_SUITE_P(Bones,
                         RealMeshOffset,
                         testing::Combine(testing::Values("pelvis", "mandible_closed"),
                                          testing::Values(0.3, -0.3, 3.0, -3.0)));

TEST(RealMesh, AnOpenVertebraGivesASolidThatHollowsAndCuts)
{
  const Mesh bone = ReadDataStl("vertebra_L3.stl");
  if (bone.triangles.empty())
  {
    GTEST_SKIP() << "DEXEL_DATA_DIR does not hold the mesh";
  }
  const MeshSummary summary = Inspect(bone);
  EXPECT_EQ(summary.openEdges, 564);

  const Labels voxels = ToLabels(bone, 6.0);
  const auto   inside = PixelsOf(voxels);
  const auto   percent = PixelsOf(
    Paint(voxels.GetGrid(), [&](const Vector & p) { return std::lround(100 * std::abs(WindingNumber(bone, p))); }));
  for (std::size_t i = 0; i < inside.size(); ++i)
  {
    ASSERT_TRUE(inside[i] == 1 ? percent[i] >= 47 : percent[i] <= 53)
      << "voxel " << i << " winds " << percent[i] << '%';
  }

  const Mesh solid = ToMesh(ToSolid(bone, 0.4));
  const Mesh shell = Apply(bone, ShellOf(-1.5, 0), 0.4);
  const Mesh core = Combine(solid, shell, Boolean::Difference, 0.4);
  for (const Mesh * mesh : { &solid, &shell, &core })
  {
    EXPECT_EQ(FindFault(*mesh), "");
  }
  EXPECT_EQ(Inspect(shell).pieces, 2);
  EXPECT_EQ(Inspect(Drain(shell, { { summary.upper, 3 } }, 0.4)).pieces, 1);
  EXPECT_NEAR(SignedVolume(solid), 1.0 * ToLabels(bone, 1.0).Summarize().at(0).voxels, 0.02 * SignedVolume(solid));
  EXPECT_NEAR(SignedVolume(shell) + SignedVolume(core), SignedVolume(solid), 0.005 * SignedVolume(solid));
}

} // namespace
} // namespace dexel::test
