// Draws three views of a surface side by side, each on a thread and a canvas of its own.
#include "dexelMeshPreview.h"

#include "Drawing/dexelCanvas.h"
#include "Mesh/dexelVectors.h"

namespace dexel::io
{
namespace
{
using namespace detail;

constexpr Vector Superior{ 0, 0, 1 };
constexpr Vector Posterior{ 0, 1, 0 };

/** A panel shows this many times the size of the mesh. */
constexpr double Margin = 1.2;

/** Draws the mesh as seen by someone who looks along `ahead`. */
Canvas
Shaded(const Mesh & mesh, const Vector & ahead)
{
  Canvas canvas(mesh.vertices, ahead, Superior, Margin);
  canvas.Shade(mesh, Canvas::Part);
  return canvas;
}

/** Draws a coronal cut through the middle of the result, with the outlines of the inputs. */
Canvas
Coronal(const Mesh & result, const std::vector<const Mesh *> & inputs)
{
  // The view holds the inputs too, which after an erosion are larger than the result.
  Bounds bounds = BoundsAround(result.vertices);
  for (const Mesh * mesh : inputs)
  {
    bounds = Hull(bounds, BoundsAround(mesh->vertices));
  }
  Canvas       canvas({ bounds.lower, bounds.upper }, Posterior, Superior, Margin);
  const Vector point = MiddleVertex(result, Posterior);
  canvas.FillSection(result, point, Canvas::Part);
  for (const Mesh * mesh : inputs)
  {
    canvas.OutlineSection(*mesh, point, Canvas::Ink);
  }
  return canvas;
}
} // namespace

std::string
DrawSurface(const Mesh & result, const std::vector<const Mesh *> & inputs, const Context & context)
{
  // One view is from the front, above and to the left, and the other from the opposite side.
  constexpr std::array<Vector, 2> aheads{ { { -0.45, 1, -0.45 }, { 0.45, -1, 0.45 } } };
  Picture                         picture(3 * Canvas::Size, Canvas::Size, Canvas::Paper);
  Task(context).For(3, [&](std::size_t i) {
    const Canvas canvas = i < aheads.size() ? Shaded(result, aheads[i]) : Coronal(result, inputs);
    picture.Paste(canvas.ToPicture(), Canvas::Size * static_cast<int>(i), 0);
  });
  return picture.ToPng();
}

} // namespace dexel::io
