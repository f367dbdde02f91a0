// Checks on meshes that share no code with the library, so that they can serve as its oracle.
#ifndef dexelMeshOracle_h
#define dexelMeshOracle_h

#include "dexelCrossingOracle.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dexel::test
{

inline Vector
Minus(const Vector & a, const Vector & b)
{
  return { a[0] - b[0], a[1] - b[1], a[2] - b[2] };
}

/** Returns the dot product. */
inline double
Inner(const Vector & a, const Vector & b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline double
Determinant(const Vector & a, const Vector & b, const Vector & c)
{
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** Returns the distance from a point to a triangle. The squared distance is a quadratic in two barycentric
 * coordinates, whose least value lies at its stationary point or else on an edge. */
inline double
DistanceToTriangle(const Vector & point, const Vector & a, const Vector & b, const Vector & c)
{
  const Vector p = Minus(point, a);
  const Vector u = Minus(b, a);
  const Vector v = Minus(c, a);
  const auto   at = [&](double s, double t) {
    const Vector gap{ p[0] - s * u[0] - t * v[0], p[1] - s * u[1] - t * v[1], p[2] - s * u[2] - t * v[2] };
    return Inner(gap, gap);
  };
  const auto share = [](const Vector & offset, const Vector & edge) {
    return std::clamp(Inner(offset, edge) / std::max(Inner(edge, edge), 1e-300), 0.0, 1.0);
  };
  const double w = share(Minus(point, b), Minus(c, b));
  const double onEdges = std::min({ at(share(p, u), 0), at(0, share(p, v)), at(1 - w, w) });
  const double gram = std::max(Inner(u, u) * Inner(v, v) - Inner(u, v) * Inner(u, v), 1e-300);
  const double s = (Inner(p, u) * Inner(v, v) - Inner(p, v) * Inner(u, v)) / gram;
  const double t = (Inner(p, v) * Inner(u, u) - Inner(p, u) * Inner(u, v)) / gram;
  return std::sqrt(s >= 0 && t >= 0 && s + t <= 1 ? std::min(at(s, t), onEdges) : onEdges);
}

/** Distances to a mesh, which must outlive it, through a tree of spheres. */
class MeshDistance
{
public:
  explicit MeshDistance(const Mesh & mesh)
    : m_Points(mesh.vertices)
    , m_Triangles(mesh.triangles)
    , m_Spheres(4 * mesh.triangles.size())
  {
    Build(1, 0, m_Triangles.size());
  }

  double
  operator()(const Vector & point) const
  {
    return Swept(point, {});
  }

  /** Returns the distance to the space that the mesh passes through as it moves by `sweep`, or `limit` if that is less.
   * The point must lie outside that space. */
  [[nodiscard]] double
  Swept(const Vector & point, const Vector & sweep, double limit = 1e300) const
  {
    Search(1, 0, m_Triangles.size(), point, sweep, limit);
    return limit;
  }

private:
  static constexpr std::size_t LeafSize = 2;

  struct Sphere
  {
    Vector centre;
    double radius;
  };

  void
  Build(std::size_t node, std::size_t first, std::size_t last)
  {
    Vector lower{ 1e300, 1e300, 1e300 };
    Vector upper{ -1e300, -1e300, -1e300 };
    for (std::size_t i = 3 * first; i < 3 * last; ++i)
    {
      for (int axis = 0; axis < 3; ++axis)
      {
        lower[axis] = std::min(lower[axis], m_Points[m_Triangles[i / 3][i % 3]][axis]);
        upper[axis] = std::max(upper[axis], m_Points[m_Triangles[i / 3][i % 3]][axis]);
      }
    }
    const Vector size = Minus(upper, lower);
    m_Spheres[node] = { { lower[0] + size[0] / 2, lower[1] + size[1] / 2, lower[2] + size[2] / 2 },
                        std::sqrt(Inner(size, size)) / 2 };
    if (last - first > LeafSize)
    {
      const auto axis = std::max_element(size.begin(), size.end()) - size.begin();
      const auto middle = (first + last) / 2;
      std::nth_element(
        m_Triangles.data() + first,
        m_Triangles.data() + middle,
        m_Triangles.data() + last,
        [&](const Triangle & a, const Triangle & b) { return m_Points[a[0]][axis] < m_Points[b[0]][axis]; });
      Build(2 * node, first, middle);
      Build(2 * node + 1, middle, last);
    }
  }

  void
  Search(std::size_t    node,
         std::size_t    first,
         std::size_t    last,
         const Vector & point,
         const Vector & sweep,
         double &       least) const
  {
    if (last - first <= LeafSize)
    {
      for (; first < last; ++first)
      {
        const Triangle & t = m_Triangles[first];
        least = std::min(least, DistanceToTriangle(point, m_Points[t[0]], m_Points[t[1]], m_Points[t[2]]));
        for (int i = 0; i < 3 && sweep != Vector{}; ++i)
        {
          // The two halves of what a side sweeps out.
          const Vector a = Minus(m_Points[t[i]], point);
          const Vector b = Minus(m_Points[t[(i + 1) % 3]], point);
          const Vector back = Minus({}, sweep);
          least = std::min({ least,
                             DistanceToTriangle({}, a, b, Minus(a, back)),
                             DistanceToTriangle({}, b, Minus(a, back), Minus(b, back)) });
        }
      }
      return;
    }
    const auto gap = [&](const Sphere & s) {
      const Vector away = Minus(point, s.centre);
      const double t = sweep == Vector{} ? 0 : std::clamp(Inner(away, sweep) / Inner(sweep, sweep), 0.0, 1.0);
      const Vector rest = Minus(away, { t * sweep[0], t * sweep[1], t * sweep[2] });
      return std::sqrt(Inner(rest, rest)) - s.radius;
    };
    const std::array<double, 2>      gaps{ gap(m_Spheres[2 * node]), gap(m_Spheres[2 * node + 1]) };
    const std::array<std::size_t, 3> ends{ first, (first + last) / 2, last };
    for (const bool second : { gaps[1] < gaps[0], gaps[1] >= gaps[0] })
    {
      if (gaps[second] < least)
      {
        Search(2 * node + second, ends[second], ends[second + 1], point, sweep, least);
      }
    }
  }

  const std::vector<Vector> & m_Points;
  std::vector<Triangle>       m_Triangles;
  std::vector<Sphere>         m_Spheres;
};

/** Returns the generalised winding number, as the sum of every triangle's solid angle. */
inline double
WindingNumber(const Mesh & mesh, const Vector & point)
{
  double sum = 0;
  for (const Triangle & t : mesh.triangles)
  {
    std::array<Vector, 3> rays{};
    for (int i = 0; i < 3; ++i)
    {
      const Vector ray = Minus(mesh.vertices[t[i]], point);
      const double length = std::sqrt(Inner(ray, ray));
      rays[i] = { ray[0] / length, ray[1] / length, ray[2] / length };
    }
    const auto & [a, b, c] = rays;
    sum += std::atan2(Determinant(a, b, c), 1 + Inner(a, b) + Inner(b, c) + Inner(c, a));
  }
  return sum / (2 * std::acos(-1.0));
}

inline double
SignedVolume(const Mesh & mesh)
{
  double volume = 0;
  for (const Triangle & t : mesh.triangles)
  {
    volume += Determinant(mesh.vertices[t[0]], mesh.vertices[t[1]], mesh.vertices[t[2]]) / 6;
  }
  return volume;
}

/** Returns what an STL reader would find wrong with a result. The text is empty if the mesh is closed and manifold,
 * does not cross itself, and faces outward. */
inline std::string
FindFault(const Mesh & mesh)
{
  std::vector<std::array<float, 3>> floats;
  floats.reserve(mesh.vertices.size());
  for (const Vector & v : mesh.vertices)
  {
    floats.push_back({ static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2]) });
  }
  std::sort(floats.begin(), floats.end());
  if (std::adjacent_find(floats.begin(), floats.end()) != floats.end())
  {
    return "two vertices merge as floats";
  }

  // Round each vertex, the sides facing it must form one loop through different vertices.
  using Side = std::pair<std::uint32_t, std::uint32_t>;
  std::vector<std::vector<Side>> rings(mesh.vertices.size());
  for (const Triangle & t : mesh.triangles)
  {
    for (int i = 0; i < 3; ++i)
    {
      rings[t[i]].reserve(8);
      rings[t[i]].emplace_back(t[(i + 1) % 3], t[(i + 2) % 3]);
    }
  }
  for (const std::vector<Side> & ring : rings)
  {
    if (ring.size() < 3)
    {
      return "a vertex has fewer than three triangles";
    }
    auto side = ring.begin();
    for (std::size_t steps = 1; steps <= ring.size(); ++steps)
    {
      side = std::find_if(ring.begin(), ring.end(), [to = side->second](const Side & s) { return s.first == to; });
      if (side == ring.end() || (side == ring.begin()) != (steps == ring.size()))
      {
        return "an edge is open, or the surface is not manifold";
      }
    }
  }
  if (const std::int64_t pairs = CountCrossings(mesh); pairs > 0)
  {
    return std::to_string(pairs) + " pairs of triangles cross";
  }
  return SignedVolume(mesh) > 0 ? "" : "it is empty or faces inward";
}

/** Returns the absolute values of error(vertex) at every `stride`th vertex, in rising order. */
template <typename TError>
std::vector<double>
VertexErrors(const Mesh & mesh, const TError & error, std::size_t stride = 1)
{
  std::vector<double> errors;
  for (std::size_t i = 0; i < mesh.vertices.size(); i += stride)
  {
    errors.push_back(std::abs(error(mesh.vertices[i])));
  }
  std::sort(errors.begin(), errors.end());
  return errors;
}

} // namespace dexel::test

#endif
