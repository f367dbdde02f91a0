// Casting sound and faulty meshes to rays and voxels, and what Inspect says of them.
#include "Cast/dexelCasting.h"
#include "Contour/dexelContour.h"
#include "Search/dexelPacketSearch.h"
#include "Search/dexelWindingTree.h"
#include "dexelMeshChecks.h"

#include <random>

namespace dexel::test
{
namespace
{

double
VolumeOf(const Mesh & mesh, double spacing = 0.25)
{
  return ToSolid(mesh, spacing).GetVolume();
}

/** Without the triangles whose first corner satisfies `drop`. */
template <typename TDrop>
Mesh
Without(Mesh mesh, const TDrop & drop)
{
  auto & all = mesh.triangles;
  all.erase(std::remove_if(all.begin(), all.end(), [&](const Triangle & t) { return drop(mesh.vertices[t[0]]); }),
            all.end());
  return mesh;
}

TEST(Casting, RaysThroughVerticesEdgesAndFacesCountOnce)
{
  // A U, with every vertex on a voxel's centre.
  const Mesh u = Joined(Joined(MakeBox({ 1, 1, 1 }, { 9, 3, 5 }), MakeBox({ 1, 3, 1 }, { 3, 9, 5 })),
                        MakeBox({ 7, 3, 1 }, { 9, 9, 5 }));
  const auto inU = [](const Vector & p) {
    return p[0] >= 1 && p[0] < 9 && p[1] >= 1 && p[1] < 9 && p[2] >= 1 && p[2] < 5 &&
           (p[1] < 3 || p[0] < 3 || p[0] >= 7);
  };
  for (const double spacing : { 1.0, 0.5 })
  {
    const Grid grid = CubicGrid(22, spacing);
    EXPECT_EQ(PixelsOf(ToLabels(u, grid)), PixelsOf(Paint(grid, inU)));
    EXPECT_DOUBLE_EQ(detail::SolidData::Wrap(detail::CastSolid(u, grid, detail::Task())).GetVolume(), 160);
  }
}

TEST(Casting, EveryRayLeavesAsOftenAsItEnters)
{
  // Tetrahedra on whole and on tenth coordinates: rays meet their edges exactly, or within rounding.
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial)
  {
    const double unit = trial % 2 == 0 ? 1 : 0.1;
    Mesh         mesh{ {}, { { 0, 1, 2 }, { 0, 3, 1 }, { 1, 3, 2 }, { 2, 3, 0 } }, {} };
    while (mesh.vertices.size() < 4)
    {
      mesh.vertices.push_back({ unit * (random() % 16), unit * (random() % 16), unit * (random() % 16) });
    }
    const auto rays = detail::CrossRays(mesh, CubicGrid(16, unit), trial % 3, detail::Task());
    for (int i = 0; i < 256; ++i)
    {
      const auto ray = rays(i % 16, i / 16);
      ASSERT_EQ(std::accumulate(ray.begin(), ray.end(), 0, [](int sum, const auto & c) { return sum + c.sign; }), 0);
    }
  }
}

TEST(Casting, AnyGridGivesTheVoxelsWhoseCentresAreInside)
{
  const Mesh sphere = MakeSphere({ 2, 1, 3 }, 6.3, 12);
  Grid       grid{ { { -7, -3, -11 }, { 14, 9, 16 } }, { 0.9, 1.3, 0.7 }, { 1, 0.5, 2 } };
  for (const double mirror : { 1.0, -1.0 })
  {
    grid.axes = { { { 0.6, 0.8, 0 }, { 0, 0, mirror }, { 0.8, -0.6, 0 } } };
    EXPECT_EQ(PixelsOf(ToLabels(sphere, grid)),
              PixelsOf(Paint(grid, [&](const Vector & p) { return WindingNumber(sphere, p) > 0.5; })));
    const Mesh box = detail::Contour(detail::CastSolid(sphere, grid, detail::Task()), detail::Task());
    EXPECT_EQ(FindFault(box), "");
  }
}

TEST(Casting, AStartIndexDoesNotMoveTheVoxels)
{
  const Mesh sphere = MakeSphere({ 10, 10, 10 }, 7.2, 16);
  Grid       shifted = CubicGrid(20);
  shifted.box.start = { 5, -3, 100 };
  shifted.origin = { -5, 3, -100 };
  const auto pixels = PixelsOf(ToLabels(sphere, shifted));
  EXPECT_EQ(pixels, PixelsOf(ToLabels(sphere, CubicGrid(20))));
  EXPECT_NEAR(std::count(pixels.begin(), pixels.end(), 1), SignedVolume(sphere), 30);
}

TEST(Casting, OverlapsAndInwardNormalsGiveTheUnion)
{
  const Mesh a = MakeBox({ 0, 0, 0 }, { 4, 4, 4 });
  const Mesh b = MakeBox({ 2, 2, 2 }, { 6, 6, 6 });
  for (const Mesh & both : { Joined(a, b), Inverted(Joined(a, b)), Joined(a, Inverted(b)), Joined(Joined(a, b), a) })
  {
    EXPECT_NEAR(VolumeOf(both), 120, 1e-9);
  }

  Mesh patchy = a;
  std::swap(patchy.triangles[3][0], patchy.triangles[3][1]);
  std::swap(patchy.triangles[8][0], patchy.triangles[8][1]);
  EXPECT_NEAR(VolumeOf(patchy), 64, 1e-9);
}

TEST(Casting, CavitiesStayCavities)
{
  const Mesh hollow = Joined(MakeBox({ 0, 0, 0 }, { 6, 6, 6 }), Inverted(MakeBox({ 2, 2, 2 }, { 4, 4, 4 })));
  EXPECT_NEAR(VolumeOf(hollow), 208, 1e-9);
  EXPECT_NEAR(VolumeOf(Inverted(hollow)), 208, 1e-9);
  EXPECT_NEAR(VolumeOf(Joined(Inverted(hollow), MakeBox({ 7, 0, 0 }, { 8, 1, 1 }))), 209, 1e-9);

  // A cavity whose wall pokes out a little is still one.
  const Mesh poking = Joined(MakeBox({ 0, 0, 0 }, { 6, 6, 6 }), Inverted(MakeBox({ -0.5, 2, 2 }, { 4, 4, 4 })));
  EXPECT_NEAR(WindingNumber(ToMesh(ToSolid(poking, 0.25)), { 3, 3, 3 }), 0, 1e-6);
}

TEST(Casting, BuriedFacesAreNotErodedFrom)
{
  const Mesh left = MakeBox({ -5, -3, -3 }, { 0, 3, 3 });
  Mesh       sharedWall = Joined(left, MakeBox({ 0, -3, -3 }, { 5, 3, 3 }));
  const Mesh touching = sharedWall;
  sharedWall.triangles.erase(sharedWall.triangles.begin() + 10, sharedWall.triangles.begin() + 12);
  for (const Mesh & mesh : { touching, sharedWall, Joined(left, MakeBox({ -2, -3, -3 }, { 5, 3, 3 })) })
  {
    const Mesh eroded = Apply(mesh, ByOffset(-1), 0.2);
    ExpectSurface(
      eroded,
      [](const Vector & p) {
        return FromBox(p, { 4, 2, 2 });
      },
      0.01,
      0.01);
  }
}

TEST(Casting, ASphereWithHolesErodesAsTheWholeOneWithANote)
{
  std::mt19937             random(2);
  std::vector<std::string> notes;
  const Context            context{ 0, {}, [&](const std::string & note) { notes.push_back(note); } };
  const Mesh               whole = MakeSphere({}, 8, 32);
  const Mesh               eroded =
    Apply(Without(whole, [&](const Vector &) { return random() % 20 == 0; }), ByOffset(-2), 0.25, context);
  ExpectSurface(
    eroded, [](const Vector & p) { return Length(p) - 6; }, 0.05, 0.1);
  EXPECT_EQ(Inspect(eroded).pieces, 1);
  ASSERT_EQ(notes.size(), 1U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "open", notes[0]);

  ToSolid(whole, 0.25, context);
  EXPECT_EQ(notes.size(), 1U);
}

TEST(Casting, OpenMeshesFollowTheWindingNumber)
{
  const Mesh sphere = MakeSphere({ 0.1, 0.2, 0.3 }, 8, 12);
  const Grid grid = CubicGrid(24, 0.8, -9.2);
  const Mesh tube = Without(sphere, [](const Vector & p) { return std::abs(p[0]) > 6; });
  const Mesh split = Without(sphere, [](const Vector & p) { return std::abs(p[2] - 0.3) < 1; });
  const Mesh bitten = Without(sphere, [](const Vector & p) { return p[0] > 0 && p[1] > 0; });
  for (const Mesh & open : { tube, split, bitten, Inverted(bitten) })
  {
    const auto percent =
      PixelsOf(Paint(grid, [&](const Vector & p) { return std::lround(100 * std::abs(WindingNumber(open, p))); }));
    const auto inside = PixelsOf(ToLabels(open, grid));
    for (std::size_t i = 0; i < inside.size(); ++i)
    {
      ASSERT_TRUE(inside[i] == 1 ? percent[i] >= 47 : percent[i] <= 53)
        << "voxel " << i << " winds " << percent[i] << '%';
    }
  }
}

TEST(Casting, TheTreeAgreesWithEveryTriangleInTurn)
{
  const Mesh                             torus = MakeTorus(6, 2, 12);
  const detail::WindingTree              tree(torus);
  const detail::PacketSearch             search(torus, detail::Task());
  const MeshDistance                     oracle(torus);
  std::mt19937                           random(3);
  std::uniform_real_distribution<double> within(-10, 10);
  for (int trial = 0; trial < 300; ++trial)
  {
    const Vector point{ within(random), within(random), within(random) / 3 };
    double       least = 1e9;
    for (const Triangle & t : torus.triangles)
    {
      least =
        std::min(least, DistanceToTriangle(point, torus.vertices[t[0]], torus.vertices[t[1]], torus.vertices[t[2]]));
    }
    EXPECT_NEAR(oracle(point), least, 1e-9);
    EXPECT_NEAR(search.FindDistance(point), least, 1e-5);
    EXPECT_TRUE(std::isinf(search.FindDistance(point, 0.99 * least)));
    EXPECT_NEAR(tree.Winding(point), WindingNumber(torus, point), 0.03);
  }
}

TEST(Inspect, CountsWhatIsWrongAfterWelding)
{
  const Mesh        box = MakeBox({ 0, 0, 0 }, { 1, 2, 3 });
  const MeshSummary both = Inspect(Joined(MakeTorus(20, 2, 8), box));
  EXPECT_TRUE(both.watertight);
  EXPECT_EQ(both.pieces, 2);
  EXPECT_EQ(both.genus, 1);
  EXPECT_DOUBLE_EQ(Inspect(box).area, 22);
  EXPECT_DOUBLE_EQ(Inspect(Inverted(box)).volume, -6);
  EXPECT_EQ(Inspect(box).upper, (Vector{ 1, 2, 3 }));
  EXPECT_EQ(Inspect(Joined(box, MakeBox({ 1, 2, 0 }, { 2, 3, 3 }))).nonManifoldEdges, 1);

  Mesh damaged = box;
  std::swap(damaged.triangles[11][0], damaged.triangles[11][1]);
  EXPECT_EQ(Inspect(damaged).misorientedEdges, 3);
  damaged.triangles.pop_back();
  EXPECT_EQ(Inspect(damaged).openEdges, 3);
  EXPECT_FALSE(Inspect(damaged).watertight);
  EXPECT_FALSE(Inspect({}).watertight);
}

TEST(Casting, BadInputIsRefusedWithARemedy)
{
  Mesh box = MakeBox({ 0, 0, 0 }, { 100, 50, 20 });
  for (const double spacing : { 0.0, 1e-6, -1.0, std::nan("") })
  {
    EXPECT_REFUSAL(Apply(box, ByOffset(0), spacing), "100 x 50 x 20 mm");
    EXPECT_REFUSAL(ToLabels(box, spacing), "use a spacing of 0.02 mm or more");
  }
  EXPECT_REFUSAL(Apply(box, ByOffset(1e7), 1), "use a spacing of");
  EXPECT_REFUSAL(Apply(box, ByOffset(-1e7), 1), "empty");
  EXPECT_REFUSAL(Apply(MakeBox({ 1e7, 0, 0 }, { 1e7 + 2, 2, 2 }), ByOffset(1), 0.1), "from the origin");
  EXPECT_REFUSAL(Apply(Mesh{}, ByOffset(1), 1), "no triangles");
  EXPECT_REFUSAL(Thicken(box, 0, 1), "slip between rays");

  Morphology chosen = ByOffset(1);
  chosen.labels = { 2 };
  EXPECT_REFUSAL(Apply(box, chosen, 1), "label");
  EXPECT_REFUSAL(Apply(ToSolid(box, 1), chosen), "label");
  EXPECT_REFUSAL(Combine(ToSolid(box, 1), ToSolid(box, 2), Boolean::Union), "same spacing");

  box.labels = { 1 };
  EXPECT_REFUSAL(ToSolid(box, 1), "1 labels for 12 triangles");
  box.triangles[4][1] = 8;
  EXPECT_REFUSAL(Inspect(box), "triangle 4 uses vertex 8");
  box.vertices[2][1] = std::nan("");
  EXPECT_REFUSAL(DefaultSpacing(box), "vertex 2");
}

} // namespace
} // namespace dexel::test
