#include "Search/dexelTriangleTree.h"

namespace dexel::detail
{
namespace
{

constexpr double WholeSphere = 4 * Pi;

/** Sums solid angles by the formula of Van Oosterom and Strackee, where half of each is the argument of a complex
 * number. Multiplying those, and counting the product's turns, leaves one arctangent for them all. */
class SolidAngles
{
public:
  void
  Add(const Vector & point, const Facet & corners)
  {
    const Vector a = corners[0] - point;
    const Vector b = corners[1] - point;
    const Vector c = corners[2] - point;
    const double la = Norm(a);
    const double lb = Norm(b);
    const double lc = Norm(c);
    const double x = la * lb * lc + Dot(a, b) * lc + Dot(b, c) * la + Dot(c, a) * lb;
    const double y = Dot(a, Cross(b, c));
    const double size = std::abs(x) + std::abs(y);
    if (size > 0)
    {
      const double real = (m_Real * x - m_Imaginary * y) / size;
      const double imaginary = (m_Real * y + m_Imaginary * x) / size;
      const int    before = m_Imaginary < 0;
      m_Turns += (before == (y < 0)) * ((imaginary < 0) - before);

      // Each factor is from 0.7 to 1 long.
      const double scale = std::abs(real) + std::abs(imaginary) < 1e-100 ? 1e100 : 1;
      m_Real = scale * real;
      m_Imaginary = scale * imaginary;
    }
  }

  [[nodiscard]] double
  GetSum() const
  {
    return 2 * std::atan2(m_Imaginary + 0.0, m_Real) + WholeSphere * m_Turns;
  }

private:
  double m_Real = 1;
  double m_Imaginary = 0;
  int    m_Turns = 0;
};

/** A node's triangles as they look from afar. */
struct Dipole
{
  Vector centre{};
  Vector facing{};
  double area = 0;
  double squaredRadius = 0;
};

} // namespace

struct TriangleTree::Data
{
  const Mesh &               mesh;
  std::shared_ptr<const Bvh> owner;
  const Bvh &                tree;
  std::vector<Dipole>        dipoles;

  [[nodiscard]] Facet
  CornersAt(std::uint32_t place) const
  {
    return CornersOf(mesh, mesh.triangles[tree.order[place]]);
  }

  /** A lower bound in millimetres, squared, for a point of the tree's frame. */
  [[nodiscard]] double
  SquaredDistance(std::uint32_t node, const Vector & point) const
  {
    constexpr double rounding = 2e-7;
    const auto &     box = tree.nodes[node];
    double           sum = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double gap =
        std::max(std::max(box.lower[axis] - point[axis], point[axis] - box.upper[axis]) - rounding, 0.0);
      sum += gap * gap;
    }
    return sum / (tree.scale * tree.scale);
  }

  void
  Search(std::uint32_t node, const Vector & point, const Vector & inFrame, double & least) const
  {
    if (tree.IsLeaf(node))
    {
      for (std::uint32_t i = tree.nodes[node].first; i < tree.nodes[node + 1].first; ++i)
      {
        const Vector gap = point - NearestOnTriangle(point, CornersAt(i));
        least = std::min(least, Dot(gap, gap));
      }
      return;
    }
    const std::array<std::uint32_t, 2> children{ node + 1, tree.nodes[node + 1].after };
    const std::array<double, 2> gaps{ SquaredDistance(children[0], inFrame), SquaredDistance(children[1], inFrame) };
    const int                   nearer = gaps[1] < gaps[0];
    for (const int child : { nearer, 1 - nearer })
    {
      if (gaps[child] <= least)
      {
        Search(children[child], point, inFrame, least);
      }
    }
  }

  void
  MakeDipoles()
  {
    dipoles.resize(tree.CountNodes());
    for (std::uint32_t node = tree.CountNodes(); node-- > 0;)
    {
      Dipole &   dipole = dipoles[node];
      const auto add = [&](const Vector & centre, const Vector & facing, double area) {
        dipole.area += area;
        dipole.facing = dipole.facing + facing;
        dipole.centre = dipole.centre + (dipole.area > 0 ? area / dipole.area : 1) * (centre - dipole.centre);
      };
      const auto & box = tree.nodes[node];
      if (tree.IsLeaf(node))
      {
        for (std::uint32_t i = box.first; i < tree.nodes[node + 1].first; ++i)
        {
          const Facet corners = CornersAt(i);
          add((1.0 / 3) * (corners[0] + corners[1] + corners[2]), AreaVector(corners), Norm(AreaVector(corners)));
        }
      }
      else
      {
        for (const std::uint32_t child : { node + 1, tree.nodes[node + 1].after })
        {
          add(dipoles[child].centre, dipoles[child].facing, dipoles[child].area);
        }
      }
      const Vector centre = tree.ToFrame(dipole.centre);
      for (int axis = 0; axis < 3; ++axis)
      {
        const double reach = std::max(centre[axis] - box.lower[axis], box.upper[axis] - centre[axis]) / tree.scale;
        dipole.squaredRadius += reach * reach;
      }
    }
  }
};

TriangleTree::TriangleTree(const Mesh & mesh)
  : TriangleTree(mesh, std::make_shared<const Bvh>(mesh))
{}

TriangleTree::TriangleTree(const Mesh & mesh, std::shared_ptr<const Bvh> tree)
{
  const Bvh & shared = *tree;
  Data        data{ mesh, std::move(tree), shared, {} };
  data.MakeDipoles();
  m_Data = std::make_shared<const Data>(std::move(data));
}

double
TriangleTree::FindDistance(const Vector & point, double limit) const
{
  double least = limit * limit;
  if (m_Data->tree.CountNodes() > 0)
  {
    m_Data->Search(0, point, m_Data->tree.ToFrame(point), least);
  }
  return least < limit * limit ? std::sqrt(least) : Bounds::Far;
}

double
TriangleTree::Winding(const Vector & point) const
{
  constexpr double farInRadii = 2.5;

  const Bvh & tree = m_Data->tree;
  double      angle = 0;
  SolidAngles exact;
  for (std::uint32_t node = 0; node < tree.CountNodes();)
  {
    const Dipole & dipole = m_Data->dipoles[node];
    const Vector   toward = dipole.centre - point;
    if (const double squared = Dot(toward, toward); squared > farInRadii * farInRadii * dipole.squaredRadius)
    {
      angle += dipole.area > 0 ? Dot(toward, dipole.facing) / (squared * std::sqrt(squared)) : 0;
      node = tree.nodes[node].after;
      continue;
    }
    // Only a leaf has triangles before the next node's.
    for (std::uint32_t i = tree.nodes[node].first; i < tree.nodes[node + 1].first; ++i)
    {
      exact.Add(point, m_Data->CornersAt(i));
    }
    ++node;
  }
  return (angle + exact.GetSum()) / WholeSphere;
}

} // namespace dexel::detail
