// Turns points and meshes into the coordinates of a frame, and crops meshes on the way.
#include "Build/dexelFrame.h"

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{

Frame::Frame(const Vector & direction, const std::array<Vector, 3> & preferred)
{
  const Vector ahead = Normalized(direction);
  // Of two axes at right angles, at least one is further from any direction than this cosine allows.
  constexpr double nearlyParallel = 0.8;
  const bool       firstIsClear = std::abs(Dot(Normalized(preferred[0]), ahead)) < nearlyParallel;
  const Vector     third = Normalized(Cross(ahead, preferred[firstIsClear ? 0 : 1]));
  m_Axes = { ahead, Cross(third, ahead), third };
}

std::vector<Vector>
Frame::Into(std::vector<Vector> points) const
{
  std::transform(points.begin(), points.end(), points.begin(), [&](const Vector & point) { return Into(point); });
  return points;
}

Mesh
Frame::Into(const Mesh & mesh, const Bounds & window) const
{
  // Each vertex gets a bit for each face of the window that it lies beyond, as in Cohen and Sutherland's clipping. A
  // triangle is dropped if all its corners lie beyond the same face.
  std::vector<std::uint8_t> beyond(mesh.vertices.size());
  std::transform(mesh.vertices.begin(), mesh.vertices.end(), beyond.begin(), [&](const Vector & vertex) {
    const Vector at = Into(vertex);
    int          code = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      code = 4 * code + 2 * static_cast<int>(at[axis] < window.lower[axis]) +
             static_cast<int>(at[axis] > window.upper[axis]);
    }
    return static_cast<std::uint8_t>(code);
  });
  std::vector<bool> keep(mesh.triangles.size());
  std::transform(mesh.triangles.begin(), mesh.triangles.end(), keep.begin(), [&](const Triangle & t) {
    return (beyond[t[0]] & beyond[t[1]] & beyond[t[2]]) == 0;
  });
  Mesh kept = SelectTriangles(mesh, keep);
  return { Into(std::move(kept.vertices)), std::move(kept.triangles), {} };
}

Mesh
Frame::ToSurface(SolidData solid, const Task & task, const Allows & allows) const
{
  solid.grid.origin = OutOf(solid.grid.origin);
  solid.grid.axes = m_Axes;

  // Only a guide's body comes with a veto. It is held to hundredths of a millimetre, so it needs every crease.
  return Contour(solid, task, allows, allows ? Creases::All : Creases::ByTexture);
}

void
AddFacet(Mesh & mesh, const Facet & corners)
{
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.triangles.push_back({ first, first + 1, first + 2 });
  mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
}

std::array<Vector, 3>
SquareAxes(const Vector & direction, const Vector & normal)
{
  const Vector second = Normalized(normal);
  const Vector third = Normalized(Cross(Normalized(direction), second));
  return { Cross(second, third), second, third };
}

} // namespace dexel::detail
