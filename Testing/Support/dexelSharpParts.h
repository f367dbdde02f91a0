// Parts with sharp edges in random poses, and a measure of how well a mesh keeps those edges.
#ifndef dexelSharpParts_h
#define dexelSharpParts_h

#include "dexelMeshOracle.h"
#include "dexelMeshShapes.h"

#include <random>

namespace dexel::test
{

/** A rotation and a shift, drawn evenly from a seed by way of a random quaternion (Shoemake 1992). */
struct Pose
{
  explicit Pose(unsigned int seed)
  {
    // The engine's numbers are the same everywhere, and a distribution's are not.
    std::mt19937 random(seed);
    const auto   next = [&] { return static_cast<double>(random()) / 4294967296.0; };
    const double u = next();
    const double first = Angle(next());
    const double second = Angle(next());
    const double w = std::sqrt(1 - u) * std::sin(first);
    const double x = std::sqrt(1 - u) * std::cos(first);
    const double y = std::sqrt(u) * std::sin(second);
    const double z = std::sqrt(u) * std::cos(second);
    axes = { Vector{ 1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w) },
             Vector{ 2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w) },
             Vector{ 2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y) } };
    shift = { 20 * next(), 20 * next(), 20 * next() };
  }

  Vector
  operator()(const Vector & p) const
  {
    const auto along = [&](int i) { return shift[i] + p[0] * axes[0][i] + p[1] * axes[1][i] + p[2] * axes[2][i]; };
    return { along(0), along(1), along(2) };
  }

  Mesh
  operator()(Mesh mesh) const
  {
    std::transform(mesh.vertices.begin(), mesh.vertices.end(), mesh.vertices.begin(), *this);
    return mesh;
  }

  [[nodiscard]] Vector
  Undo(const Vector & p) const
  {
    const Vector q = Minus(p, shift);
    return { Inner(q, axes[0]), Inner(q, axes[1]), Inner(q, axes[2]) };
  }

  std::array<Vector, 3> axes{};
  Vector                shift{};
};

/** Returns a box around the origin, given half of each side. */
inline Mesh
MakeBox(const Vector & halves)
{
  return MakeBox(Minus({}, halves), halves);
}

/** Returns a closed cylinder around the z axis. */
inline Mesh
MakeCylinder(double radius, double halfLength, unsigned int sides = 128)
{
  return MakeSheet(sides, 3, [&](double u, double v) {
    const double ring = v > 0 && v < 1 ? radius : 0;
    return Vector{ ring * std::cos(Angle(u)), ring * std::sin(Angle(u)), v < 0.5 ? -halfLength : halfLength };
  });
}

/** A square plate with a round hole along the z axis. */
inline Mesh
MakeDrilledPlate(double halfWidth, double halfThickness, double radius, unsigned int sides = 128)
{
  return MakeSheet(sides, 4, [&](double u, double v) {
    const double x = std::cos(Angle(u));
    const double y = std::sin(Angle(u));
    const double ring = v == 0.25 || v == 0.5 ? halfWidth / std::max(std::abs(x), std::abs(y)) : radius;
    return Vector{ ring * x, ring * y, v == 0.5 || v == 0.75 ? halfThickness : -halfThickness };
  });
}

/** A shape in closed form: a box, less a round hole along the z axis or less all that lies in the first octant. */
struct Part
{
  Vector lower;
  Vector upper;
  double hole = 0;
  bool   notched = false;

  /** Returns the signed distance, which is exact wherever one face or one of the box's edges is nearest. */
  [[nodiscard]] double
  Distance(const Vector & p) const
  {
    Vector outside{};
    double depth = -1e300;
    for (int i = 0; i < 3; ++i)
    {
      const double past = std::max(lower[i] - p[i], p[i] - upper[i]);
      outside[i] = std::max(past, 0.0);
      depth = std::max(depth, past);
    }
    const double box = depth > 0 ? std::sqrt(Inner(outside, outside)) : depth;
    return std::max(
      { box, hole > 0 ? hole - std::hypot(p[0], p[1]) : box, notched ? std::min({ p[0], p[1], p[2] }) : box });
  }

  /** Returns points all along the part's sharp edges, including its corners. */
  [[nodiscard]] std::vector<Vector>
  SampleEdges() const
  {
    constexpr int       count = 60;
    std::vector<Vector> points;
    const auto          addBox = [&](const Vector & from, const Vector & to) {
      for (int i = 0; i < 12 * (count + 1); ++i)
      {
        const int axis = i % 3;
        const int step = i / 12;
        Vector    p{};
        p[axis] = from[axis] + (to[axis] - from[axis]) * step / count;
        p[(axis + 1) % 3] = (i / 3 % 2 != 0 ? to : from)[(axis + 1) % 3];
        p[(axis + 2) % 3] = (i / 6 % 2 != 0 ? to : from)[(axis + 2) % 3];
        if (std::abs(Distance(p)) < 1e-9)
        {
          points.push_back(p);
        }
      }
    };
    addBox(lower, upper);
    if (notched)
    {
      addBox({}, upper);
    }
    for (int i = 0; hole > 0 && i < 4 * count; ++i)
    {
      const double angle = Angle(0.25 * i / count);
      points.push_back({ hole * std::cos(angle), hole * std::sin(angle), (i % 2 != 0 ? upper : lower)[2] });
    }
    return points;
  }
};

/** Returns a part around the origin, given half of each side. */
inline Part
Centred(const Vector & halves, double hole = 0, bool notched = false)
{
  return { Minus({}, halves), halves, hole, notched };
}

/** Returns the greater of two distances: from the part's edges and corners to the mesh, and from the mesh's vertices
 * and the middles of its sides to the part. */
inline double
EdgeError(const Mesh & mesh, const Part & part, const Pose & pose)
{
  double error = VertexErrors(pose({ part.SampleEdges(), {}, {} }), MeshDistance(mesh)).back();
  for (const Triangle & t : mesh.triangles)
  {
    for (int i = 0; i < 3; ++i)
    {
      const Vector a = pose.Undo(mesh.vertices[t[i]]);
      const Vector b = pose.Undo(mesh.vertices[t[(i + 1) % 3]]);
      const Vector middle{ (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2 };
      error = std::max({ error, std::abs(part.Distance(a)), std::abs(part.Distance(middle)) });
    }
  }
  return error;
}

} // namespace dexel::test

#endif
