// Grows the cavity of a fan, one neighbouring triangle at a time, until no blade folds over or crosses anything.
#include "Contour/dexelFan.h"

#include <cassert>

namespace dexel::detail
{

std::pair<double, Vector>
FeatureVertices::Match(std::uint32_t a, std::uint32_t b, const Vector & preferred) const
{
  std::pair<double, Vector> best{ -1, {} };
  for (const Tangent & first : TangentsAt(a))
  {
    const Vector normal = first.GetNormal();
    for (const Tangent & second : TangentsAt(b))
    {
      // The ends of a crease share two faces.
      const double cosine = std::min(Dot(normal, second.GetNormal()), CreaseCosine);
      if (cosine > best.first || (cosine == best.first && Dot(normal - best.second, preferred) > 0))
      {
        best = { cosine, normal };
      }
    }
  }
  return best;
}

Fan::Fan(const FeatureVertices & vertices, FaceGrid & faces, double margin, const Allows & allows, double cosine)
  : m_Vertices(vertices)
  , m_Points(vertices.mesh.vertices)
  , m_Faces(faces)
  , m_Margin(margin)
  , m_Allows(allows)
  , m_Cosine(cosine)
{}

bool
Fan::Open(std::uint32_t apex, const FaceGrid::Face & seed, Policy policy)
{
  m_Apex = apex;
  m_Rim.assign(seed.triangle.begin(), seed.triangle.end());
  m_Cavity.assign(1, seed.removed);
  m_Covered.clear();
  m_Cuts = 0;
  const auto all = [&](const auto & holds) { return std::all_of(m_Rim.begin(), m_Rim.end(), holds); };
  if (!all([&](std::uint32_t vertex) { return Norm(m_Points[vertex] - m_Points[apex]) <= FanReach; }))
  {
    return false;
  }

  FollowCreases(policy);
  for (;;)
  {
    std::size_t side = FindFold(0);
    if (side == NoSide)
    {
      side = FindCrossing();
    }
    if (side == NoSide)
    {
      break;
    }
    // A neighbour that would pinch the rim may no longer do so once another fold is undone.
    while (!Take(side, Beyond(side)))
    {
      side = FindFold(side + 1);
      if (side == NoSide)
      {
        return false;
      }
    }
    FollowCreases(policy == Policy::Mending ? policy : Policy::Flips);
  }

  const auto cuts = [&](std::uint32_t vertex) { return m_Vertices.IsCut(vertex, apex, m_Cosine); };
  const auto allowed = [&](std::uint32_t vertex) { return m_Allows(0.5 * (m_Points[vertex] + m_Points[apex])); };
  return (policy != Policy::Mending || std::count_if(m_Rim.begin(), m_Rim.end(), cuts) < m_Cuts) && KeepsShape() &&
         (!m_Allows || (m_Allows(m_Points[apex]) && all(allowed)));
}

Fan::Neighbour
Fan::Across(std::uint32_t from, std::uint32_t to) const
{
  const FaceGrid::Face * face = m_Faces.FindEdge(to, from);
  assert(face != nullptr && "a contour is closed");
  if (face == nullptr)
  {
    return {};
  }

  // The two known corners cancel, which leaves the third.
  return { face->removed, face->triangle[0] ^ face->triangle[1] ^ face->triangle[2] ^ from ^ to };
}

bool
Fan::Take(std::size_t side, const Neighbour & neighbour)
{
  constexpr std::size_t largestCavity = 24;

  // A neighbour with two sides on the rim closes a notch in it. One that touches the rim elsewhere would pinch it.
  const std::size_t size = m_Rim.size();
  const bool        closesNext = neighbour.corner == Rim(side + 2);
  const bool        closes = closesNext || neighbour.corner == Rim(side + size - 1);
  const bool        pinches = std::find(m_Rim.begin(), m_Rim.end(), neighbour.corner) != m_Rim.end();
  if (neighbour.removed == nullptr || m_Cavity.size() == largestCavity || (closes ? size == 3 : pinches) ||
      Norm(m_Points[neighbour.corner] - m_Points[m_Apex]) > FanReach)
  {
    return false;
  }
  m_Cavity.push_back(neighbour.removed);
  Cover(Rim(side), Rim(side + 1));
  if (closes)
  {
    const std::size_t inner = (side + (closesNext ? 1 : 0)) % size;
    Cover(Rim(inner), neighbour.corner);

    // A spike is no part of the shape, so the fan need not pass by its tip.
    if (!IsSpike(inner))
    {
      m_Covered.push_back(m_Vertices.OnSurface(Rim(inner)));
    }
    m_Rim.erase(m_Rim.begin() + static_cast<std::ptrdiff_t>(inner));
  }
  else
  {
    m_Rim.insert(m_Rim.begin() + static_cast<std::ptrdiff_t>(side + 1), neighbour.corner);
  }
  return true;
}

bool
Fan::IsSpike(std::size_t tip) const
{
  // One triangle closes the notch at the tip. There are three in all if the two in the cavity share their far corner.
  const std::uint32_t before = Rim(tip + m_Rim.size() - 1);
  const std::uint32_t after = Rim(tip + 1);
  const Neighbour     inside = Across(Rim(tip), before);
  if (inside.removed == nullptr || inside.corner != Across(after, Rim(tip)).corner)
  {
    return false;
  }
  const std::array<std::uint32_t, 3> base{ before, after, inside.corner };
  const auto isAcrossCrease = [&](std::uint32_t corner) { return m_Vertices.IsCut(corner, Rim(tip), SharpCosine); };
  return std::count(base.begin(), base.end(), m_Apex) == 1 &&
         std::count_if(base.begin(), base.end(), isAcrossCrease) == 2;
}

void
Fan::Cover(std::uint32_t from, std::uint32_t to)
{
  if (m_Vertices.IsCut(from, to, m_Cosine))
  {
    ++m_Cuts;
  }
  else if (m_Vertices.FeatureAt(from) != nullptr && m_Vertices.FeatureAt(to) != nullptr)
  {
    m_Covered.push_back(0.5 * (m_Points[from] + m_Points[to]));
  }
}

void
Fan::FollowCreases(Policy policy)
{
  constexpr double closeBy = 1.2;

  const auto wanted = [&](std::size_t side, std::uint32_t corner) {
    if (policy == Policy::Mending)
    {
      return m_Vertices.IsBevel({ Rim(side), Rim(side + 1), corner }, m_Cosine) &&
             !m_Vertices.IsCut(corner, m_Apex, m_Cosine);
    }
    return m_Vertices.FeatureAt(corner) != nullptr ||
           (policy == Policy::Neighbours && Norm(m_Points[corner] - m_Points[m_Apex]) < closeBy &&
            !m_Vertices.IsCut(corner, m_Apex));
  };
  for (std::size_t side = 0; side < m_Rim.size();)
  {
    const bool      open = policy == Policy::Mending || m_Vertices.IsCut(Rim(side), Rim(side + 1));
    const Neighbour next = open ? Beyond(side) : Neighbour{};
    if (!open || !wanted(side, next.corner) || !Take(side, next))
    {
      ++side;
    }
  }
}

std::size_t
Fan::FindFold(std::size_t first) const
{
  // A blade may lean from its face as far as this cosine, which is 73 degrees.
  constexpr double steepest = 0.3;
  const double     thinnest = 2 * m_Margin;
  for (std::size_t side = first; side < m_Rim.size(); ++side)
  {
    const auto [a, b, c] = CornersOf(m_Vertices.mesh, Blade(side));
    const Vector normal = Cross(b - a, c - a);
    const double longest = std::max({ Dot(b - a, b - a), Dot(c - b, c - b), Dot(a - c, a - c) });
    const auto [cosine, face] = m_Vertices.Match(Rim(side), Rim(side + 1), normal);
    if (Dot(normal, normal) <= thinnest * thinnest * longest ||
        (cosine >= CreaseCosine && Dot(face, normal) < steepest * Norm(normal) &&
         !m_Vertices.IsCut(Rim(side), m_Apex, SharpCosine)))
    {
      return side;
    }
  }
  return NoSide;
}

std::size_t
Fan::FindCrossing()
{
  const Mesh & mesh = m_Vertices.mesh;
  m_Blades.clear();
  Bounds all;
  for (std::size_t side = 0; side < m_Rim.size(); ++side)
  {
    const Bounds bounds = Grown(BoundsAround(CornersOf(mesh, Blade(side))), m_Margin);
    m_Blades.emplace_back(Separable(mesh, Blade(side), m_Margin), bounds);
    all = Hull(all, bounds);
    for (std::size_t other = 0; other < side; ++other)
    {
      if (!m_Blades[side].first.IsApartFrom(mesh, Blade(other)))
      {
        return m_Vertices.IsCut(Rim(side), Rim(side + 1)) ? side : other;
      }
    }
  }
  std::size_t crossing = NoSide;
  std::size_t adjoining = NoSide;
  m_Faces.ForFacesIn(all, [&](const FaceGrid::Face & face) {
    if (adjoining != NoSide || std::find(m_Cavity.begin(), m_Cavity.end(), face.removed) != m_Cavity.end())
    {
      return;
    }
    for (std::size_t side = 0; side < m_Rim.size(); ++side)
    {
      const auto & [blade, bounds] = m_Blades[side];
      if (FaceGrid::Meet(bounds, face.bounds) && !blade.IsApartFrom(mesh, face.triangle))
      {
        crossing = side;
        adjoining = FindSideOf(face.triangle);
        return;
      }
    }
  });
  return adjoining != NoSide ? adjoining : crossing;
}

std::size_t
Fan::FindSideOf(const Triangle & triangle) const
{
  for (std::size_t side = 0; side < m_Rim.size(); ++side)
  {
    if (std::count(triangle.begin(), triangle.end(), Rim(side)) > 0 &&
        std::count(triangle.begin(), triangle.end(), Rim(side + 1)) > 0)
    {
      return side;
    }
  }
  return NoSide;
}

bool
Fan::KeepsShape() const
{
  // This is half of the tenth of a step that the manual promises.
  constexpr double tolerance = 0.05;
  return std::all_of(m_Covered.begin(), m_Covered.end(), [&](const Vector & point) {
    for (std::size_t side = 0; side < m_Rim.size(); ++side)
    {
      if (Norm(point - NearestOnTriangle(point, CornersOf(m_Vertices.mesh, Blade(side)))) < tolerance)
      {
        return true;
      }
    }
    return false;
  });
}

} // namespace dexel::detail
