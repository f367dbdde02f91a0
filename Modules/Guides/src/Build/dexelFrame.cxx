#include "Build/dexelFrame.h"

#include "Contour/dexelContour.h"

namespace dexel::detail
{
namespace
{
Mesh
Crop(const std::vector<Vector> & vertices, const std::vector<Triangle> & triangles, const Bounds & window)
{
  Mesh cropped;
  for (const Triangle & triangle : triangles)
  {
    const Facet corners{ vertices[triangle[0]], vertices[triangle[1]], vertices[triangle[2]] };
    if (!IsEmpty(Common(BoundsAround(corners), window)))
    {
      AddFacet(cropped, corners);
    }
  }
  return cropped;
}
} // namespace

Frame::Frame(const Vector & direction, const std::array<Vector, 3> & preferred)
{
  const Vector ahead = Normalized(direction);
  const bool   firstIsClear = std::abs(Dot(Normalized(preferred[0]), ahead)) < 0.8;
  const Vector third = Normalized(Cross(ahead, preferred[firstIsClear ? 0 : 1]));
  m_Axes = { ahead, Cross(third, ahead), third };
}

Mesh
Frame::Into(const Mesh & mesh, const Bounds & window) const
{
  std::vector<Vector> turned(mesh.vertices.size());
  std::transform(mesh.vertices.begin(), mesh.vertices.end(), turned.begin(), [&](const Vector & v) { return Into(v); });
  return Crop(turned, mesh.triangles, window);
}

Mesh
Frame::ToSurface(SolidData solid, const Task & task) const
{
  solid.grid.origin = OutOf(solid.grid.origin);
  solid.grid.axes = m_Axes;
  return Contour(solid, task);
}

void
AddFacet(Mesh & mesh, const Facet & corners)
{
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.triangles.push_back({ first, first + 1, first + 2 });
  mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
}

Mesh
Crop(const Mesh & mesh, const Bounds & window)
{
  return Crop(mesh.vertices, mesh.triangles, window);
}

} // namespace dexel::detail
