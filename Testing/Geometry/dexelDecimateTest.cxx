// Decimation keeps its tolerance, its topology and its labels, and makes no triangles cross.
#include "Mesh/dexelDecimate.h"
#include "Mesh/dexelTopology.h"
#include "dexelMeshChecks.h"

#include <random>

namespace dexel::test
{
namespace
{

/** Points on the edges and inside of each triangle. */
Mesh
SamplesOf(const Mesh & mesh)
{
  Mesh samples;
  for (const Triangle & t : mesh.triangles)
  {
    for (const double share : { 0.0, 1.0 / 3, 0.6, 1.0 })
    {
      Vector & point = samples.vertices.emplace_back();
      for (int axis = 0; axis < 3; ++axis)
      {
        point[axis] =
          share * mesh.vertices[t[0]][axis] + (1 - share) * (mesh.vertices[t[1]][axis] + mesh.vertices[t[2]][axis]) / 2;
      }
    }
  }
  return samples;
}

/** Sound, of the same topology, and within the tolerance both ways. */
void
ExpectFaithful(const Mesh & coarse, const Mesh & fine, double tolerance)
{
  EXPECT_EQ(FindFault(coarse), "");
  const MeshSummary before = detail::InspectSurface(fine);
  EXPECT_EQ(Inspect(coarse).genus, before.genus);
  EXPECT_EQ(Inspect(coarse).pieces, before.pieces);
  EXPECT_LE(VertexErrors(SamplesOf(fine), MeshDistance(coarse), 1 + 2 * (fine.triangles.size() / 10000)).back(),
            tolerance);
  EXPECT_LE(VertexErrors(SamplesOf(coarse), MeshDistance(fine)).back(), tolerance);
}

/** The solid between corners place(0 or 1, 0 or 1, 0 or 1), with each face cut into squares. */
template <typename TPlace>
Mesh
MakeFineBlock(unsigned int cuts, const TPlace & place)
{
  Mesh block;
  for (int face = 0; face < 6; ++face)
  {
    block = Joined(block, MakeSheet(cuts, cuts, [&, axis = face / 2, side = face % 2](double u, double v) {
                     Vector p{};
                     p[axis] = side;
                     p[(axis + 2 - side) % 3] = u;
                     p[(axis + 1 + side) % 3] = v;
                     return place(p);
                   }));
  }
  return block;
}

TEST(Decimate, StaysWithinTheToleranceBothWaysAndKeepsTheTopology)
{
  const Mesh fine = Apply(Joined(MakeTorus(5, 1.5, 24), MakeBox({ 9, 0, 0 }, { 12, 3, 3 })), ByOffset(0.4), 0.25);
  for (const auto & [tolerance, factor] : { std::pair{ 0.02, 2U }, { 0.1, 8U }, { 50.0, 100U } })
  {
    const Mesh coarse = Decimate(fine, tolerance);
    ExpectFaithful(coarse, fine, tolerance);
    EXPECT_LT(coarse.triangles.size(), fine.triangles.size() / factor);
  }
  EXPECT_REFUSAL(Decimate(fine, -1), "tolerance");
  EXPECT_TRUE(Decimate({}, 1).triangles.empty());
}

TEST(Decimate, MergesFlatFacesFullyAndKeepsEachCorner)
{
  // Leaning more and more, down to edges of 14 degrees. The tolerance is wider than a square.
  for (const double lean : { 0.0, 1.0, 4.0 })
  {
    const auto place = [&](const Vector & p) {
      const double x = 9 * p[0] + 5 * lean * p[2];
      return Vector{ 0.6 * x - 4.8 * p[1] + 100, 0.64 * x + 2.88 * p[1] - 3 * p[2], 0.48 * x + 2.16 * p[1] + 4 * p[2] };
    };
    const Mesh coarse = Decimate(MakeFineBlock(lean == 0 ? 90 : 40, place), 0.2);
    EXPECT_EQ(FindFault(coarse), "");
    EXPECT_LE(coarse.triangles.size(), lean < 2 ? 12U : 36U) << lean;
    for (const Vector & corner : MakeBox({}, { 1, 1, 1 }).vertices)
    {
      // A bend of 14 degrees is not sharp.
      const bool blunt = lean > 2 && corner[0] != corner[2];
      EXPECT_TRUE(blunt || std::count(coarse.vertices.begin(), coarse.vertices.end(), place(corner)) == 1) << lean;
    }
  }
}

TEST(Decimate, AContouredBoxIsAFewDozenTriangles)
{
  constexpr double                 pitch = 0.25;
  std::mt19937                     random(2);
  std::normal_distribution<double> normal;
  for (int trial = 0; trial < 3; ++trial)
  {
    // Two reflections make a rotation.
    const std::array<Vector, 2> mirrors{ { { normal(random), normal(random), normal(random) },
                                           { normal(random), normal(random), normal(random) } } };
    const auto                  turnedBox = [&](const Vector & lower, const Vector & upper) {
      Mesh box = MakeBox(lower, upper);
      for (Vector & p : box.vertices)
      {
        for (const Vector & n : mirrors)
        {
          const double twice = 2 * Inner(p, n) / Inner(n, n);
          p = Minus(p, { twice * n[0], twice * n[1], twice * n[2] });
        }
      }
      return box;
    };
    const Mesh box = turnedBox({ -4, -3, -2 }, { 4, 3, 2 });
    for (const Mesh & fine : { ToMesh(ToSolid(box, pitch)),
                               Apply(turnedBox({ -4.5, -3.5, -2.5 }, { 4.5, 3.5, 2.5 }), ByOffset(-0.5), pitch),
                               Apply(box, ByBall(Operation::Close, 1), pitch),
                               Combine(turnedBox({ -4, -3, -2 }, { 6, 3, 2 }),
                                       turnedBox({ 4, -5, -5 }, { 9, 5, 5 }),
                                       Boolean::Difference,
                                       pitch) })
    {
      const Mesh coarse = Decimate(fine, pitch / 4);
      ExpectFaithful(coarse, fine, pitch / 4);
      EXPECT_LE(coarse.triangles.size(), 36U) << trial;
      EXPECT_LE(VertexErrors(SamplesOf(box), MeshDistance(coarse)).back(), pitch / 10) << trial;
    }
  }
}

TEST(Decimate, WallsThinnerThanTheToleranceDoNotCross)
{
  for (const double wall : { 0.02, 0.1 })
  {
    const Mesh fine = Joined(MakeSphere({}, 10, 70), Inverted(MakeSphere({}, 10 - wall, 61)));
    const Mesh coarse = Decimate(fine, 0.5);
    ExpectFaithful(coarse, fine, 0.5);
    EXPECT_LT(static_cast<double>(coarse.triangles.size()), 500 / wall);
  }
}

TEST(Decimate, CrumbsAndFlakesStaySoundAtAnyTolerance)
{
  std::mt19937 random(8);
  for (int trial = 0; trial < 20; ++trial)
  {
    const Mesh   fine = ToMesh(Paint(CubicGrid(9), [&](const Vector &) { return random() % (2 + trial % 5) == 0; }));
    const double tolerance = trial % 2 == 0 ? 0.7 : 30;
    const Mesh   coarse = Decimate(fine, tolerance);
    ExpectFaithful(coarse, fine, tolerance);
    EXPECT_LT(coarse.triangles.size(), fine.triangles.size());
  }

  // Bowls, whose outer side can be flattened right through the inner one.
  for (unsigned int cuts = 2; cuts < 9; ++cuts)
  {
    const Mesh bowl = MakeFineBlock(cuts, [](const Vector & p) {
      return Vector{ p[0], p[1], 0.01 * p[2] + p[0] * (1 - p[0]) * p[1] * (1 - p[1]) };
    });
    ExpectFaithful(Decimate(bowl, 1), bowl, 1);
  }
}

TEST(Decimate, EachPlaceKeepsItsOwnToleranceOnAnyThreads)
{
  const Mesh         fine = detail::Weld(MakeTorus(5, 1.5, 110));
  std::vector<float> tolerances;
  for (const Vector & p : fine.vertices)
  {
    tolerances.push_back(p[0] > 0 ? 0.004F : 0.1F);
  }
  const Mesh         coarse = DecimateWithin(fine, tolerances, detail::Task());
  const MeshDistance distance(coarse);
  ExpectFaithful(coarse, fine, 0.1);
  EXPECT_LE(VertexErrors(fine, [&](const Vector & p) { return p[0] > 0 ? distance(p) : 0; }).back(), 0.004);
  EXPECT_GT(VertexErrors(fine, distance, 7).back(), 0.03);

  const Mesh alone = DecimateWithin(fine, tolerances, detail::Task(detail::OneThread));
  EXPECT_EQ(alone.vertices, coarse.vertices);
  EXPECT_EQ(alone.triangles, coarse.triangles);
}

TEST(Decimate, KeepsRimsAndTheLinesBetweenLabels)
{
  Mesh sheet = MakeSheet(10, 10, [](double u, double v) { return Vector{ u, v, 0 }; });
  sheet.labels.assign(60, 1);
  sheet.labels.resize(200, 2);
  const Mesh coarse = Decimate(sheet, 0.01);
  EXPECT_EQ(Inspect(coarse).openEdges, 40);
  EXPECT_LT(coarse.vertices.size(), sheet.vertices.size() / 2);
  double area = 0;
  for (std::size_t i = 0; i < coarse.triangles.size(); ++i)
  {
    area += coarse.labels[i] == 1 ? Inspect({ coarse.vertices, { coarse.triangles[i] }, {} }).area : 0;
  }
  EXPECT_NEAR(area, 0.3, 1e-12);
}

TEST(Decimate, LabelsStayApartUnlessTheyOverlapped)
{
  const auto pair = [](double shift, double radius) {
    Mesh both = Joined(MakeSphere({}, 10, 40), MakeSphere({ shift, 0, 0 }, radius, 37));
    both.labels.assign(std::size_t{ 4 } * 40 * 40, 1);
    both.labels.resize(both.triangles.size(), 2);
    return Decimate(both, 0.5);
  };
  Mesh apart = pair(0, 9.9);
  apart.labels.clear();
  EXPECT_EQ(CountCrossings(apart), 0);
  EXPECT_LT(pair(0.001, 10).triangles.size(), 2000U);
}

TEST(Decimate, LeavesWhatIsWrongWithItsInputNoWorse)
{
  // Two balls that overlap, and two blocks that share an edge.
  const auto block = [](double shift) {
    return MakeFineBlock(8, [=](const Vector & p) { return Vector{ p[0] + shift, p[1] + shift, p[2] + 20 }; });
  };
  const Mesh fine = Joined(Joined(MakeSphere({}, 5, 40), MakeSphere({ 4, 1, 0 }, 5, 40)), Joined(block(0), block(1)));
  const MeshSummary before = Inspect(fine);
  const MeshSummary after = Inspect(Decimate(fine, 0.1));
  EXPECT_EQ(after.selfIntersections, before.selfIntersections);
  EXPECT_EQ(after.nonManifoldEdges, before.nonManifoldEdges);
  EXPECT_EQ(after.openEdges + after.misorientedEdges, 0);
  EXPECT_LT(after.triangles, before.triangles / 3);
}

TEST(Decimate, AddsNoFaultToADamagedMesh)
{
  std::mt19937 random(3);
  for (int trial = 0; trial < 30; ++trial)
  {
    Mesh mesh = detail::Weld(MakeTorus(5, 2, 10));
    for (int damage = 0; damage < 2 * trial; ++damage)
    {
      // A triangle is turned over, doubled, given a fin, or stretched to any vertex.
      const std::size_t at = random() % mesh.triangles.size();
      const auto [a, b, c] = mesh.triangles[at];
      const auto     any = static_cast<std::uint32_t>(random() % mesh.vertices.size());
      const Triangle wrong = std::array<Triangle, 3>{ { { b, a, c }, { a, b, c }, { a, b, any } } }[random() % 3];
      (random() % 2 == 0 ? mesh.triangles[at] : mesh.triangles.emplace_back()) = wrong;
    }
    const Mesh        coarse = Decimate(mesh, trial % 2 == 0 ? 0.4 : 9);
    const MeshSummary before = Inspect(mesh);
    const MeshSummary after = Inspect(coarse);
    EXPECT_LT(after.triangles, before.triangles);
    EXPECT_EQ(after.openEdges, before.openEdges);
    EXPECT_EQ(after.nonManifoldEdges, before.nonManifoldEdges);
    EXPECT_EQ(after.misorientedEdges, before.misorientedEdges);
    EXPECT_LE(CountCrossings(coarse), CountCrossings(mesh));
  }
}

} // namespace
} // namespace dexel::test
