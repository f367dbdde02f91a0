// Draws views of a surface side by side, each on a canvas of its own.
#include "dexelMeshPreview.h"

#include "Drawing/dexelCanvas.h"
#include "Drawing/dexelColourScale.h"
#include "Mesh/dexelVectors.h"
#include "Search/dexelPacketSearch.h"

namespace dexel::io
{
namespace
{
using namespace detail;

constexpr Vector Superior{ 0, 0, 1 };
constexpr Vector Posterior{ 0, 1, 0 };

/** One view is from the front, above and to the left, and the other from the opposite side. */
constexpr std::array<Vector, 2> Aheads{ { { -0.45, 1, -0.45 }, { 0.45, -1, 0.45 } } };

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

/** Returns a scale that ends at the 95th percentile of the finite values, so that a few long rays do not hide the rest.
 */
ColourScale
ChooseScale(std::vector<float> values)
{
  constexpr double share = 0.95;
  values.erase(std::remove_if(values.begin(), values.end(), [](float value) { return std::isinf(value); }),
               values.end());
  if (values.empty())
  {
    return {};
  }
  const auto end = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), end, values.end());
  return { 0, *end };
}

/** Returns the value at a point of a mesh, mixed from those of its triangle's corners. None counts as over `highest`.
 */
double
InterpolateAt(const Vector &             point,
              const Mesh &               mesh,
              const std::vector<float> & values,
              double                     highest,
              const PacketSearch &       search)
{
  // The point lies on the mesh to within a pixel or two. This is that length squared, where the mesh is of size 1.
  constexpr float squaredLimit = 2e-5F;
  Packet          packet{};
  packet.squared.fill(-1);
  packet.Set(0, search.GetTree().ToFrame(point), squaredLimit);
  search.Find(packet);
  if (packet.places[0] < 0)
  {
    return highest;
  }
  const Triangle & triangle = mesh.triangles[search.GetTree().order[packet.places[0]]];
  const Facet      corners = CornersOf(mesh, triangle);
  double           sum = 0;
  double           weights = 0;
  for (int corner = 0; corner < 3; ++corner)
  {
    const double weight = Norm(AreaVector({ point, corners[(corner + 1) % 3], corners[(corner + 2) % 3] }));
    sum += weight * std::min<double>(values[triangle[corner]], highest);
    weights += weight;
  }
  return weights > 0 ? sum / weights : highest;
}
} // namespace

std::string
DrawSurface(const Mesh & result, const std::vector<const Mesh *> & inputs, const Context & context)
{
  Picture picture(3 * Canvas::Size, Canvas::Size, Canvas::Paper);
  Task(context).For(3, [&](std::size_t i) {
    const Canvas canvas = i < Aheads.size() ? Shaded(result, Aheads[i]) : Coronal(result, inputs);
    picture.Paste(canvas.ToPicture(), Canvas::Size * static_cast<int>(i), 0);
  });
  return picture.ToPng();
}

std::string
DrawVertexMap(const Mesh & mesh, const std::vector<float> & values, const std::string & title, const Context & context)
{
  constexpr Colour   white{ 255, 255, 255 };
  constexpr int      inset = 8;
  const Task         task(context);
  const ColourScale  scale = ChooseScale(values);
  const Mesh         unlabelled{ mesh.vertices, mesh.triangles, {} };
  const PacketSearch search(unlabelled, task);

  Picture picture(2 * Canvas::Size, Canvas::Size + ColourScale::Height, Canvas::Paper);
  for (std::size_t i = 0; i < Aheads.size(); ++i)
  {
    Canvas canvas(mesh.vertices, Aheads[i], Superior, Margin);
    canvas.Shade(unlabelled, white);
    canvas.Tint(
      [&](const Vector & point) { return scale.ColourOf(InterpolateAt(point, mesh, values, scale.highest, search)); },
      task);
    picture.Paste(canvas.ToPicture(), Canvas::Size * static_cast<int>(i), 0);
  }
  picture.DrawText(inset, inset, title + "; the scale ends at the 95th percentile", Canvas::Ink);
  scale.Draw(Canvas::Size, Canvas::Ink, picture);
  return picture.ToPng();
}

} // namespace dexel::io
