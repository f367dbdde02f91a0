// Builds a fence as a ruled surface. Each post has its foot on the curve, and leans so that its head gets as far from
// the bone as it can. The leans are smoothed along the curve.
#include "Build/dexelFence.h"

#include "Cast/dexelLattice.h"

namespace dexel::detail
{
namespace
{
/** Posts are this many reaches long, to clear a base that bulges over the curve. */
constexpr double PostLength = 1.5;

/** The millimetres between posts, and how many posts to each side one is averaged with. */
constexpr double PostGap = 0.5;
constexpr int    Smoothing = 4;

/** Returns the area inside a curve as it is seen along axis 0. It is positive if the curve turns from axis
 * 1 to axis 2. */
double
SignedArea(const std::vector<Vector> & curve)
{
  double area = 0;
  for (std::size_t i = 2; i < curve.size(); ++i)
  {
    area += Cross(curve[i - 1] - curve[0], curve[i] - curve[0])[0] / 2;
  }
  return area;
}

/** Returns the direction of a post that gets farthest from the bone. It lies in the plane of the insertion and
 * `outward`. Unlike the normals of triangles, this needs no oriented mesh and is blind to small bumps. */
Vector
FindLean(const Vector & foot, const Vector & outward, double reach, const IndexedMesh & bone)
{
  Vector lean{ -1, 0, 0 };
  if (!bone.FindNearest(foot, reach))
  {
    return lean;
  }
  // The angles count from against the insertion toward `outward`.
  constexpr int mostOutward = 90;
  constexpr int mostInward = -45;
  constexpr int degreesInStep = 5;
  double        farthest = 0;
  for (int degrees = mostOutward; degrees >= mostInward; degrees -= degreesInStep)
  {
    const double angle = degrees * Pi / 180;
    const Vector tried = std::sin(angle) * outward + Vector{ -std::cos(angle), 0, 0 };
    const Vector head = foot + reach * tried;
    const double distance = Norm(head - bone.FindNearest(head, 2 * reach).value_or(foot));
    if (distance > farthest)
    {
      farthest = distance;
      lean = tried;
    }
  }
  return lean;
}
} // namespace

std::vector<Vector>
DivideCurve(std::vector<Vector> curve, double gap)
{
  curve.push_back(curve.front());
  double length = 0;
  for (std::size_t i = 1; i < curve.size(); ++i)
  {
    length += Norm(curve[i] - curve[i - 1]);
  }
  constexpr double mostPoints = 10000;
  gap = std::max(gap, length / mostPoints);
  std::vector<Vector> points;
  for (std::size_t i = 1; i < curve.size(); ++i)
  {
    const Vector side = curve[i] - curve[i - 1];
    const auto   steps = static_cast<int>(std::ceil(Norm(side) / gap));
    for (int step = 0; step < steps; ++step)
    {
      points.push_back(curve[i - 1] + (static_cast<double>(step) / steps) * side);
    }
  }
  return points;
}

Bounds
FenceBounds(const std::vector<Vector> & curve, double reach)
{
  Bounds       bounds = BoundsAround(curve);
  const Vector size = bounds.upper - bounds.lower;
  const double area = std::abs(SignedArea(curve));
  if (area <= 1e-6 * Dot(size, size))
  {
    return {};
  }
  bounds = Grown(bounds, PostLength * reach);
  bounds.lower[0] = -Bounds::Far;
  // This is deep enough for a socket, yet stops short of other bones further on.
  bounds.upper[0] += std::sqrt(area) / 2;
  return bounds;
}

Mesh
BuildFence(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy)
{
  const std::vector<Vector> feet =
    DivideCurve(SignedArea(curve) < 0 ? std::vector(curve.rbegin(), curve.rend()) : curve, PostGap);
  const auto count = static_cast<std::uint32_t>(feet.size());
  const auto around = [&](std::uint32_t i, int step) { return (i + Smoothing * count + step) % count; };

  std::vector<Vector> leans;
  double              top = BoundsOf(anatomy.mesh).lower[0];
  for (std::uint32_t i = 0; i < count; ++i)
  {
    const Vector tangent = feet[around(i, Smoothing)] - feet[around(i, -Smoothing)];
    leans.push_back(FindLean(feet[i], Normalized({ 0, tangent[2], -tangent[1] }), reach, anatomy));
    top = std::min(top, feet[i][0]);
  }
  top -= 2 * PostLength * reach;
  const double bottom = FenceBounds(curve, reach).upper[0];

  std::vector<Vector> heads;
  for (std::uint32_t i = 0; i < count; ++i)
  {
    Vector lean{};
    for (int step = -Smoothing; step <= Smoothing; ++step)
    {
      lean = lean + leans[around(i, step)];
    }
    heads.push_back(feet[i] + PostLength * reach * Normalized(lean));
  }
  // Heads that went backward would curl, and each curl would be a pinhole through the base.
  for (std::uint32_t i = 0; i < count; ++i)
  {
    const Vector & before = heads[around(i, -1)];
    const Vector   step = heads[i] - before;
    const Vector   tangent = feet[around(i, Smoothing)] - feet[around(i, -Smoothing)];
    if (step[1] * tangent[1] + step[2] * tangent[2] < 0 && Norm(step) < reach)
    {
      heads[i] = { heads[i][0], before[1], before[2] };
    }
  }

  // Four rings of vertices run round the fence: over the heads, through the heads, through the feet and under the feet.
  constexpr std::uint32_t rings = 4;
  Mesh                    fence;
  for (std::uint32_t i = 0; i < count; ++i)
  {
    const Vector & head = heads[i];
    fence.vertices.insert(fence.vertices.end(),
                          { { top, head[1], head[2] }, head, feet[i], { bottom, feet[i][1], feet[i][2] } });

    const std::uint32_t here = rings * i;
    const std::uint32_t next = rings * around(i, 1);
    for (std::uint32_t ring = 0; ring + 1 < rings; ++ring)
    {
      fence.triangles.push_back({ here + ring, next + ring, next + ring + 1 });
      fence.triangles.push_back({ here + ring, next + ring + 1, here + ring + 1 });
    }
    // Two fans close the ends. Where the fans of a concave outline overlap, they face opposite ways and cancel.
    if (here != 0 && next != 0)
    {
      fence.triangles.push_back({ 0, next, here });
      fence.triangles.push_back({ rings - 1, here + rings - 1, next + rings - 1 });
    }
  }
  return fence;
}

} // namespace dexel::detail
