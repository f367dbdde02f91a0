// Sums the solid angles of a mesh's triangles as seen from a point. The triangles of a distant node of the BVH count as
// one dipole, and only the near ones are summed exactly.
#include "Search/dexelWindingTree.h"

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

/** A node's triangles as they look from afar: their centre of area, the sum of their area vectors, their total area,
 * and the squared radius of a ball around the centre that holds them. */
struct Dipole
{
  Vector centre{};
  Vector facing{};
  double area = 0;
  double squaredRadius = 0;
};

} // namespace

struct WindingTree::Data
{
  const Mesh &        mesh;
  Bvh                 tree;
  std::vector<Dipole> dipoles;

  [[nodiscard]] Facet
  CornersAt(std::uint32_t place) const
  {
    return CornersOf(mesh, mesh.triangles[tree.order[place]]);
  }

  /** Sets the dipole of each node. The nodes are taken from the last, so that children come before their parent. */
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

WindingTree::WindingTree(const Mesh & mesh)
{
  Data data{ mesh, Bvh(mesh), {} };
  data.MakeDipoles();
  m_Data = std::make_shared<const Data>(std::move(data));
}

double
WindingTree::Winding(const Vector & point) const
{
  // A node that is this many of its own radii away counts as a dipole, which gives an error of about 0.01.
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
      if (dipole.area > 0)
      {
        angle += Dot(toward, dipole.facing) / (squared * std::sqrt(squared));
      }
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
