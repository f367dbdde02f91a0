#include "Build/dexelCones.h"

namespace dexel::detail
{
namespace
{

/** In pitches: an apex no higher over a triangle lies in its plane. */
constexpr double Level = 0.02;

constexpr int CellBits = 6;

std::size_t
HashOf(const Index & cell)
{
  constexpr std::int64_t mask = (1 << CellBits) - 1;
  return (cell[0] & mask) | (cell[1] & mask) << CellBits | (cell[2] & mask) << 2 * CellBits;
}

template <typename TItems>
bool
Holds(const TItems & items, std::uint32_t item)
{
  return std::find(items.begin(), items.end(), item) != items.end();
}

/** A segment that lies in the facet's plane does not. */
bool
Pierces(const Vector & from, const Vector & to, const Facet & facet)
{
  const Vector normal = AreaVector(facet);
  const double before = Dot(from - facet[0], normal);
  const double after = Dot(to - facet[0], normal);
  const auto   turn = [&](int i) { return Dot(Cross(facet[i] - from, facet[(i + 1) % 3] - from), to - from); };
  return before * after < 0 && std::abs(before - after) > 1e-9 * Norm(normal) && turn(0) * turn(1) >= 0 &&
         turn(1) * turn(2) >= 0 && turn(0) * turn(2) >= 0;
}

} // namespace

ConeBuilder::ConeBuilder(Mesh & mesh, double pitch)
  : m_Mesh(mesh)
  , m_Pitch(pitch)
  , m_Corners(mesh)
  , m_Contoured(mesh.vertices.size())
  , m_Cells(std::size_t{ 1 } << 3 * CellBits, mesh.vertices.size(), [&](std::size_t vertex, const auto & add) {
    add(HashOf(CellOf(mesh.vertices[vertex])));
  })
{}

Index
ConeBuilder::CellOf(const Vector & point) const
{
  // Rounding toward zero only makes the cells at zero wider.
  const Vector cell = (0.25 / m_Pitch) * point;
  return { static_cast<std::int64_t>(cell[0]), static_cast<std::int64_t>(cell[1]), static_cast<std::int64_t>(cell[2]) };
}

Cone
ConeBuilder::Start(std::uint32_t triangle, const Vector & apex) const
{
  return { apex, { m_Mesh.triangles[triangle].begin(), m_Mesh.triangles[triangle].end() }, { triangle } };
}

std::pair<std::uint32_t, std::uint32_t>
ConeBuilder::Beyond(const Cone & cone, std::size_t side)
{
  std::pair<std::uint32_t, std::uint32_t> found;
  m_Corners.ForCorners(cone.rim[(side + 1) % cone.rim.size()],
                       [&](std::uint32_t triangle, std::uint32_t next, std::uint32_t previous) {
                         found = next == cone.rim[side] ? std::pair(triangle, previous) : found;
                       });
  return found;
}

Vector
ConeBuilder::NormalOf(std::uint32_t triangle) const
{
  return Normalized(AreaVector(CornersOf(m_Mesh, m_Mesh.triangles[triangle])));
}

double
ConeBuilder::HeightOver(std::uint32_t triangle, const Vector & point) const
{
  return Dot(point - m_Mesh.vertices[m_Mesh.triangles[triangle][0]], NormalOf(triangle));
}

Facet
ConeBuilder::FaceOf(const Cone & cone, std::size_t side) const
{
  return { m_Mesh.vertices[cone.rim[side]], m_Mesh.vertices[cone.rim[(side + 1) % cone.rim.size()]], cone.apex };
}

void
ConeBuilder::Widen(Cone & cone, const std::function<bool(const Vector &, const Vector &, const Vector &)> & wanted)
{
  for (std::size_t side = 0; side < cone.rim.size();)
  {
    const auto [triangle, corner] = Beyond(cone, side);
    const Facet face = FaceOf(cone, side);
    // A corner that is on the rim already would pinch it.
    if (HeightOver(triangle, cone.apex) > Level * m_Pitch && !Holds(cone.rim, corner) &&
        wanted(face[0], face[1], m_Mesh.vertices[corner]))
    {
      cone.rim.insert(cone.rim.begin() + static_cast<std::ptrdiff_t>(side) + 1, corner);
      cone.covered.push_back(triangle);
    }
    else
    {
      ++side;
    }
  }
}

bool
ConeBuilder::Folds(const Cone & cone)
{
  for (std::size_t side = 0; side < cone.rim.size(); ++side)
  {
    const std::uint32_t triangle = Beyond(cone, side).first;
    if (HeightOver(triangle, cone.apex) > -Level * m_Pitch &&
        Dot(Normalized(AreaVector(FaceOf(cone, side))), NormalOf(triangle)) < -0.5)
    {
      return true;
    }
  }
  return false;
}

bool
ConeBuilder::Crosses(const Cone & cone, const Triangle & triangle) const
{
  const Facet other = CornersOf(m_Mesh, triangle);
  for (std::size_t side = 0; side < cone.rim.size(); ++side)
  {
    const Facet      face = FaceOf(cone, side);
    const std::array ends{ cone.rim[side], cone.rim[(side + 1) % cone.rim.size()] };
    if (!Holds(triangle, ends[0]) && Pierces(cone.apex, face[0], other))
    {
      return true;
    }
    for (int from = 0, to = 2; from < 3; to = from++)
    {
      if (!Holds(ends, triangle[from]) && !Holds(ends, triangle[to]) && Pierces(other[from], other[to], face))
      {
        return true;
      }
    }
  }
  return false;
}

std::vector<std::uint32_t>
ConeBuilder::FindTrianglesNear(const Bounds & bounds)
{
  // A contoured triangle spans one pitch. The cones are found from the vertices that they stand on.
  const Bounds               wide = Grown(bounds, 1.5 * m_Pitch);
  std::vector<std::uint32_t> vertices;
  const auto                 consider = [&](std::uint32_t vertex) {
    if (!IsEmpty(Common({ m_Mesh.vertices[vertex], m_Mesh.vertices[vertex] }, wide)))
    {
      vertices.push_back(vertex);
    }
  };
  const Index first = CellOf(wide.lower);
  const Index last = CellOf(wide.upper);
  for (Index cell = first; cell[2] <= last[2]; ++cell[2])
  {
    for (cell[1] = first[1]; cell[1] <= last[1]; ++cell[1])
    {
      for (cell[0] = first[0]; cell[0] <= last[0]; ++cell[0])
      {
        const Ray<std::uint32_t> inCell = m_Cells[HashOf(cell)];
        std::for_each(inCell.begin(), inCell.end(), consider);
      }
    }
  }

  std::vector<std::uint32_t> triangles;
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t i = 0; i < vertices.size(); ++i)
  {
    m_Corners.ForCorners(vertices[i], [&](std::uint32_t triangle, std::uint32_t next, std::uint32_t) {
      if (next >= m_Contoured && !Holds(vertices, next))
      {
        consider(next);
      }
      if (!IsEmpty(Common(BoundsAround(CornersOf(m_Mesh, m_Mesh.triangles[triangle])), bounds)) &&
          !Holds(triangles, triangle))
      {
        triangles.push_back(triangle);
      }
    });
  }
  return triangles;
}

bool
ConeBuilder::TryToAdd(const Cone & cone)
{
  if (Folds(cone))
  {
    return false;
  }
  Bounds bounds{ cone.apex, cone.apex };
  for (const std::uint32_t vertex : cone.rim)
  {
    bounds.Add(m_Mesh.vertices[vertex]);
  }
  for (const std::uint32_t triangle : FindTrianglesNear(bounds))
  {
    if (!Holds(cone.covered, triangle) && Crosses(cone, m_Mesh.triangles[triangle]))
    {
      return false;
    }
  }

  const std::uint32_t apex = m_Corners.AddVertex(cone.apex);
  for (const std::uint32_t triangle : cone.covered)
  {
    m_Corners.Remove(triangle);
  }
  for (std::size_t side = 0; side < cone.rim.size(); ++side)
  {
    m_Corners.AddTriangle({ cone.rim[side], cone.rim[(side + 1) % cone.rim.size()], apex });
  }
  return true;
}

void
ConeBuilder::Finish()
{
  auto & triangles = m_Mesh.triangles;
  triangles.erase(std::remove_if(triangles.begin(), triangles.end(), CornerLists::IsRemoved), triangles.end());
}

} // namespace dexel::detail
