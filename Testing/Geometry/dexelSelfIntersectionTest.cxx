// The count of self-intersections, on meshes whose crossings are known.
#include "dexelMeshChecks.h"

#include <random>

namespace dexel::test
{
namespace
{

void
ExpectCrossings(const Mesh & mesh, std::int64_t count)
{
  EXPECT_EQ(CountCrossings(mesh), count);
  EXPECT_EQ(Inspect(mesh).selfIntersections, count);
}

TEST(SelfIntersections, EachWayForTwoTrianglesToMeet)
{
  const auto beside = [](const Vector & a, const Vector & b, const Vector & c) {
    return Mesh{ { { 0, 0, 0 }, { 4, 0, 0 }, { 0, 4, 0 }, a, b, c }, { { 0, 1, 2 }, { 3, 4, 5 } }, {} };
  };
  ExpectCrossings(beside({ 1, 1, -1 }, { 1, 1, 1 }, { 9, 9, 0 }), 1);   // through
  ExpectCrossings(beside({ 1, 1, 0 }, { 1, 1, 1 }, { 2, 1, 1 }), 1);    // standing on it
  ExpectCrossings(beside({ 1, 1, 1e-6 }, { 1, 1, 1 }, { 2, 1, 1 }), 0); // just above
  ExpectCrossings(beside({ 1, 1, 0 }, { 2, 1, 0 }, { 1, 2, 0 }), 1);    // within it
  ExpectCrossings(beside({ 3, 3, 0 }, { 5, 0, 0 }, { 0, 5, 0 }), 0);    // in its plane
  ExpectCrossings(beside({ 0, 0, 0 }, { 1, 1, 1 }, { 1, 1, -1 }), 1);   // through, from a shared corner
  ExpectCrossings(beside({ 0, 0, 0 }, { -1, 1, 1 }, { -1, 1, -1 }), 0);
  ExpectCrossings(beside({ 0, 0, 0 }, { 4, 0, 0 }, { 9, 1, 0 }), 1); // folded over a shared edge
  ExpectCrossings(beside({ 0, 0, 0 }, { 4, 0, 0 }, { 9, -1, 0 }), 0);
  ExpectCrossings(beside({ 0, 4, 0 }, { 4, 0, 0 }, { 0, 0, 0 }), 1); // back to back
}

TEST(SelfIntersections, AWatertightMeshCanHaveThemButNotBetweenLabels)
{
  ExpectCrossings(Joined(MakeSphere({}, 5, 12), MakeTorus(9, 2, 12)), 0);
  Mesh both = Joined(MakeSphere({ 0.3, 0.17, 0.11 }, 8, 24), MakeTorus(9, 2, 24));
  EXPECT_TRUE(Inspect(both).watertight);
  EXPECT_GT(CountCrossings(both), 200);
  EXPECT_EQ(Inspect(both).selfIntersections, CountCrossings(both));
  both.labels.assign(std::size_t{ 4 } * 24 * 24, 1);
  both.labels.resize(both.triangles.size(), 2);
  ExpectCrossings(both, 0);
}

TEST(SelfIntersections, AgreeWithExactArithmeticOnCrumpledSheets)
{
  // Coarse steps make many exact ties, and fine ones none.
  std::mt19937 random(5);
  std::int64_t total = 0;
  for (int trial = 0; trial < 40; ++trial)
  {
    const int  steps = trial % 2 == 0 ? 2 : 4096;
    const auto jolt = [&] { return static_cast<double>(random() % (2 * steps)) / steps; };
    Mesh       sheet = MakeSheet(16, 16, [&](double u, double v) {
      return Vector{ 16 * u + jolt(), 16 * v + jolt(), trial % 4 < 2 ? jolt() : 0 };
    });
    const auto hasNoArea = [&](const Triangle & t) {
      const Vector u = Minus(sheet.vertices[t[1]], sheet.vertices[t[0]]);
      const Vector v = Minus(sheet.vertices[t[2]], sheet.vertices[t[0]]);
      return Inner(u, u) * Inner(v, v) - Inner(u, v) * Inner(u, v) < 1e-9;
    };
    sheet.triangles.erase(std::remove_if(sheet.triangles.begin(), sheet.triangles.end(), hasNoArea),
                          sheet.triangles.end());
    const std::int64_t count = CountCrossings(sheet);
    ASSERT_EQ(Inspect(sheet).selfIntersections, count) << trial;
    total += count;
  }
  EXPECT_GT(total, 2000);
}

} // namespace
} // namespace dexel::test
