// Whatever a mesh's faults, its dilation holds every one of its triangles, grown by the shape.
// DEXEL_DIRTY_MESHES asks for more random meshes than the usual few.
#include "Mesh/dexelDiagonals.h"
#include "dexelMeshChecks.h"
#include "dexelSharpParts.h"

namespace dexel::test
{
namespace
{

constexpr double Pitch = 0.5;

Mesh
TwoSided(const Mesh & mesh)
{
  return Joined(mesh, Inverted(mesh));
}

Mesh
OneTriangle(const Vector & a, const Vector & b, const Vector & c)
{
  return { { a, b, c }, { { 0, 1, 2 } }, {} };
}

/** Makes parts that each have one kind of fault, in random places and poses. */
class DirtyParts
{
public:
  explicit DirtyParts(unsigned int seed)
    : m_Random(seed)
  {}

  double
  Between(double least, double most)
  {
    return least + (most - least) * static_cast<double>(m_Random()) / 4294967296.0;
  }

  Mesh
  Next()
  {
    Pose pose(m_Random());
    pose.shift = { Between(0, 12), Between(0, 12), Between(0, 12) };
    if (m_Random() % 4 == 0)
    {
      pose.axes = Grid{}.axes;
    }
    return pose(MakePart());
  }

private:
  Mesh
  MakePart()
  {
    const Vector halves{ Between(1, 4), Between(1, 4), Between(1, 4) };
    Mesh         box = MakeBox(halves);
    const Mesh   fin = OneTriangle(box.vertices[0], box.vertices[1], { 0, -halves[1] - Between(1, 6), -halves[2] - 1 });
    const Mesh   sheet = MakeSheet(1 + m_Random() % 12, 3, [&](double u, double v) {
      return Vector{ 2 * halves[0] * u, 2 * halves[1] * v, halves[2] * u * v };
    });
    switch (m_Random() % 14)
    {
      case 0:
        return TwoSided(box);
      case 1:
        return Inverted(box);
      case 2:
        return Joined(box, box);
      case 3:
        return Joined(box, fin);
      case 4:
        return Joined(box, TwoSided(fin));
      case 5:
        return sheet;
      case 6:
        return TwoSided(sheet);
      case 7:
        box.triangles.resize(4 + m_Random() % 8);
        return box;
      case 8:
        std::swap(box.triangles[3][0], box.triangles[3][1]);
        return Joined(box, OneTriangle(box.vertices[0], box.vertices[3], box.vertices[2]));
      case 9: // A wire that stands out of the box.
        return Joined(box, MakeBox({ 0, 0, 0 }, { halves[0] + Between(0, 6), 0.03, 0.03 }));
      case 10: // A speck.
        return MakeBox({ 0.02, 0.02, 0.02 });
      case 11: // A foil, which is far thinner than the pitch.
        return MakeBox({ halves[0], halves[1], std::pow(10, Between(-5, -1)) });
      case 12: // A needle.
        return OneTriangle({}, { 2 * halves[0], 0, 0 }, { Between(0, 2), Between(0.01, 1.5), 0 });
      default:
        return Joined(box, Inverted(MakeBox({ 0.5, 0.5, 0.5 })));
    }
  }

  std::mt19937 m_Random;
};

/** Returns the corners of every triangle, and random points on it. */
std::vector<Vector>
SamplePoints(const Mesh & mesh, DirtyParts & random)
{
  std::vector<Vector> points = mesh.vertices;
  for (const auto & [a, b, c] : mesh.triangles)
  {
    for (int i = 0; i < 4; ++i)
    {
      const double u = random.Between(0, 1);
      const double v = i == 0 ? 0 : random.Between(0, 1 - u);
      Vector &     point = points.emplace_back();
      for (int axis = 0; axis < 3; ++axis)
      {
        point[axis] = u * mesh.vertices[a][axis] + v * mesh.vertices[b][axis] + (1 - u - v) * mesh.vertices[c][axis];
      }
    }
  }
  return points;
}

class DirtyMesh : public testing::TestWithParam<unsigned int>
{};

TEST_P(DirtyMesh, GrowsFromEveryTriangle)
{
  DirtyParts random(GetParam());
  Mesh       mesh;
  for (int part = 0; part < 4; ++part)
  {
    mesh = Joined(mesh, random.Next());
  }

  // One case in eight goes by a coarse lattice, and one in three has an ellipsoid that holds the ball.
  const double radius = Pitch * (GetParam() % 8 == 7 ? random.Between(14, 16) : random.Between(1.5, 6));
  Morphology   dilation = ByOffset(radius);
  if (GetParam() % 3 == 2)
  {
    dilation.shape = Shape::Ellipsoid({ 1.3 * radius, radius, radius });
  }
  const Mesh grown = Apply(mesh, dilation, Pitch);
  ASSERT_EQ(FindFault(grown), "");

  // Flat triangles with sides of up to 1.75 pitches cut this far into a sphere, and an end may settle a little short.
  const double       allowed = Pitch * (0.1 + 0.5 * Pitch / radius);
  const MeshDistance distance(grown);
  double             shortfall = 0;
  for (const Vector & point : SamplePoints(mesh, random))
  {
    shortfall = std::max(shortfall, radius - distance(point));
  }
  EXPECT_LT(shortfall, allowed) << "radius " << radius;

  // No triangle comes near the surface, so each lies wholly on one side of it.
  for (std::size_t i = 0; i < mesh.triangles.size(); i += 5)
  {
    ASSERT_NEAR(WindingNumber(grown, mesh.vertices[mesh.triangles[i][0]]), 1, 1e-6) << "triangle " << i;
  }
  EXPECT_NEAR(WindingNumber(grown, mesh.vertices[mesh.triangles.back()[0]]), 1, 1e-6);
}

const char * const Count = std::getenv("DEXEL_DIRTY_MESHES");
INSTANTIATE_TEST_SUITE_P(Seeds, DirtyMesh, testing::Range(0U, Count != nullptr ? unsigned(std::stoul(Count)) : 48U));

TEST(DirtyMeshes, ADoubledTriangleGrowsAndSoDoesAWireElsewhere)
{
  const Mesh wired = Joined(MakeBox({ 5, 5, 5 }), MakeBox({ 4, 0.145, 0.105 }, { 24, 0.195, 0.155 }));
  const Mesh flap = TwoSided(OneTriangle({ -5, -5, 5 }, { -5, 5, 5 }, { -9, 0, 9 }));

  const MeshSummary grown = Inspect(Apply(Joined(wired, flap), ByOffset(2), Pitch));
  EXPECT_NEAR(grown.upper[0], 26, 0.03);
  EXPECT_NEAR(grown.lower[0], -11, 0.03);
  EXPECT_EQ(grown.pieces, 1);
}

TEST(DirtyMeshes, ACubeWithEachFaceInBothWindingsIsSolid)
{
  const Mesh cube = MakeBox({ 5, 5, 5 });
  const Mesh other = MakeBox({ 15, -5, -5 }, { 25, 5, 5 });
  const Mesh both = Joined(cube, TwoSided(other));
  for (const double offset : { 1.0, 0.0, -1.0 })
  {
    const Mesh result = Apply(both, ByOffset(offset), Pitch);
    EXPECT_NEAR(Inspect(result).upper[0] - Inspect(result).lower[0], 30 + 2 * offset, 1e-3);
    EXPECT_NEAR(SignedVolume(result), SignedVolume(Apply(Joined(cube, other), ByOffset(offset), Pitch)), 1e-3);
  }

  // Within another part it is no cavity, and nor is a two-sided wall.
  const Mesh wall = OneTriangle({ -4, -4, 3 }, { 4, -4, 3 }, { 0, 4, 3 });
  EXPECT_NEAR(ToSolid(Joined(cube, TwoSided(Joined(MakeBox({ 2, 2, 2 }), wall))), Pitch).GetVolume(), 1000, 1e-6);
}

TEST(DirtyMeshes, AWireThatGrowsByLessThanAPitchGetsANote)
{
  const Mesh wired = Joined(MakeBox({ 5, 5, 5 }), MakeBox({ 4, 0.01, 0.01 }, { 24, 0.02, 0.02 }));
  const auto codesFor = [&](const Mesh & mesh, double radius) {
    std::string codes;
    Apply(mesh, ByOffset(radius), Pitch, { 0, {}, {}, [&](const Message & note) { codes += note.GetCode(); } });
    return codes;
  };
  EXPECT_EQ(codesFor(wired, 0.2), "thin-sheets");
  EXPECT_EQ(codesFor(wired, 0.6), "");
  EXPECT_EQ(codesFor(MakeBox({ 5, 5, 5 }), 0.2), "");
}

TEST(DirtyMeshes, QuadsThatShareADiagonalAreSplitApart)
{
  // The base of a pyramid is made of two quads that meet at vertex 4, and both are split from vertex 0 to vertex 2.
  Mesh mesh;
  mesh.vertices = { { 0, 0, 0 }, { 4, -4, 0 }, { 8, 0, 0 }, { 4, 4, 0 }, { 4, 0, 1 }, { 4, 0, -5 } };
  mesh.triangles = { { 0, 1, 2 }, { 0, 2, 4 }, { 0, 4, 2 }, { 0, 2, 3 },
                     { 1, 0, 5 }, { 2, 1, 5 }, { 3, 2, 5 }, { 0, 3, 5 } };
  ASSERT_EQ(Inspect(mesh).nonManifoldEdges, 1);
  detail::SeparateDiagonals(mesh, { { 0, 2 }, { 2, 4 } });
  EXPECT_TRUE(Inspect(mesh).watertight);
  EXPECT_EQ(mesh.triangles.size(), 8);

  // A mesh that is sound stays as it is.
  Mesh box = MakeBox({ 1, 2, 3 });
  detail::SeparateDiagonals(box, { { 0, 2 }, { 2, 4 }, { 4, 6 } });
  EXPECT_EQ(box.triangles, MakeBox({ 1, 2, 3 }).triangles);
}

} // namespace
} // namespace dexel::test
