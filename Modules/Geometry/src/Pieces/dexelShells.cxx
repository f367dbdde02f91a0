// Measures each shell by its signed volume. One shell lies in another if a ray from it crosses the other an odd number
// of times.
#include "Pieces/dexelShells.h"

#include <map>

namespace dexel::detail
{
namespace
{

/** Returns whether the ray from `point` along +x passes through the triangle. A shared edge counts for exactly one
 * side. */
bool
Pierces(const Vector & point, const Facet & corners)
{
  bool inside = false;
  for (int i = 0; i < 3; ++i)
  {
    const bool     rising = corners[i][1] < corners[(i + 1) % 3][1];
    const Vector & a = corners[rising ? i : (i + 1) % 3];
    const Vector & b = corners[rising ? (i + 1) % 3 : i];
    inside ^=
      a[1] <= point[1] && point[1] < b[1] && (point[2] - a[2]) * (b[1] - a[1]) < (point[1] - a[1]) * (b[2] - a[2]);
  }
  const Vector normal = AreaVector(corners);
  return inside && Dot(corners[0] - point, normal) * normal[0] > 0;
}

/** Sets the parent of each shell. The shells' points are sorted by y, so that each triangle tries only those that it
 * spans. */
void
Nest(const Mesh & mesh, const std::vector<std::uint32_t> & shellOf, std::vector<Shell> & shells)
{
  std::vector<std::uint32_t> byY(shells.size());
  std::iota(byY.begin(), byY.end(), 0);
  std::sort(byY.begin(), byY.end(), [&](auto a, auto b) { return shells[a].point[1] < shells[b].point[1]; });
  std::map<std::array<std::uint32_t, 2>, bool> inside;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    const Facet   corners = CornersOf(mesh, mesh.triangles[i]);
    const Bounds  span = BoundsAround(corners);
    const Shell & outer = shells[shellOf[i]];
    auto          next =
      std::partition_point(byY.begin(), byY.end(), [&](auto one) { return shells[one].point[1] < span.lower[1]; });
    for (; next != byY.end() && shells[*next].point[1] <= span.upper[1]; ++next)
    {
      const Shell & inner = shells[*next];
      const Bounds  both = Hull(outer.bounds, inner.bounds);
      const bool    encloses = both.lower == outer.bounds.lower && both.upper == outer.bounds.upper;
      if (inner.point[2] >= span.lower[2] && inner.point[2] <= span.upper[2] &&
          std::abs(inner.volume) < std::abs(outer.volume) && encloses && Pierces(inner.point, corners))
      {
        inside[{ *next, shellOf[i] }] ^= true;
      }
    }
  }
  for (const auto & [pair, odd] : inside)
  {
    std::uint32_t & parent = shells[pair[0]].parent;
    if (odd && (parent == NoIndex || std::abs(shells[pair[1]].volume) < std::abs(shells[parent].volume)))
    {
      parent = pair[1];
    }
  }
}

} // namespace

std::vector<Shell>
FindShells(const Mesh & mesh, const std::vector<std::uint32_t> & shellOf)
{
  std::vector<Shell> shells(shellOf.empty() ? 0 : *std::max_element(shellOf.begin(), shellOf.end()) + 1);
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    Shell &     shell = shells[shellOf[i]];
    const Facet corners = CornersOf(mesh, mesh.triangles[i]);
    if (IsEmpty(shell.bounds))
    {
      shell.point = (1.0 / 3) * (corners[0] + corners[1] + corners[2]);
    }
    shell.bounds = Hull(shell.bounds, BoundsAround(corners));
    shell.volume += VolumeUnder({ corners[0] - shell.point, corners[1] - shell.point, corners[2] - shell.point });
  }
  Nest(mesh, shellOf, shells);

  // An outermost shell is never a cavity: if it faces inward, so does all that it holds.
  std::vector<Shell> outward = shells;
  for (std::uint32_t i = 0; i < shells.size(); ++i)
  {
    std::uint32_t root = i;
    while (shells[root].parent != NoIndex)
    {
      root = shells[root].parent;
    }
    if (shells[root].volume < 0)
    {
      outward[i].volume = -shells[i].volume;
    }
  }
  return outward;
}

} // namespace dexel::detail
