#include "dexelMeshPreview.h"

#include "Build/dexelFrame.h"
#include "Cast/dexelLattice.h"
#include "Pictures/dexelCanvas.h"

namespace dexel::io
{
namespace
{
using namespace detail;

constexpr Colour Bone{ 232, 218, 188 };
constexpr Colour Part{ 86, 160, 222 };
constexpr Colour Ink{ 70, 55, 40 };

Picture
SideBySide(const std::vector<std::function<Canvas()>> & views, const Context & context)
{
  Picture picture(Canvas::Size * static_cast<int>(views.size()), Canvas::Size, Canvas::Paper);
  Task(context).For(views.size(),
                    [&](std::size_t i) { views[i]().CopyTo(picture, Canvas::Size * static_cast<int>(i)); });
  return picture;
}

Canvas
Shaded(const Mesh & mesh, const Vector & ahead, const Vector & up, double margin = 1.12)
{
  Canvas canvas(mesh, ahead, up, margin);
  canvas.Shade(mesh, Part);
  return canvas;
}

/** The vertex of median depth: a section through it cannot miss the mesh. */
Vector
MiddleVertex(const Mesh & mesh, const Vector & ahead)
{
  std::vector<Vector> vertices = mesh.vertices;
  const auto          middle = vertices.begin() + static_cast<std::ptrdiff_t>(vertices.size() / 2);
  std::nth_element(vertices.begin(), middle, vertices.end(), [&](const Vector & a, const Vector & b) {
    return Dot(a, ahead) < Dot(b, ahead);
  });
  return *middle;
}

/** The direction, square to `axis`, in which the vertices spread most. */
Vector
Lengthwise(const Mesh & mesh, const Vector & axis)
{
  const Frame frame(axis);
  Vector      mean{};
  for (const Vector & vertex : mesh.vertices)
  {
    mean = mean + (1.0 / static_cast<double>(mesh.vertices.size())) * vertex;
  }
  double cosine = 0;
  double sine = 0;
  for (const Vector & vertex : mesh.vertices)
  {
    const Vector offset = frame.Into(vertex - mean);
    cosine += offset[1] * offset[1] - offset[2] * offset[2];
    sine += 2 * offset[1] * offset[2];
  }
  const double angle = std::atan2(sine, cosine) / 2;
  return frame.OutOf({ 0, std::cos(angle), std::sin(angle) });
}
} // namespace

Picture
DrawSurface(const Mesh & result, const std::vector<const Mesh *> & inputs, const Context & context)
{
  constexpr Vector superior{ 0, 0, 1 };
  constexpr Vector posterior{ 0, 1, 0 };
  const auto       section = [&] {
    // Far enough to show the inputs too, which after an erosion are the larger.
    Mesh corners;
    for (const Mesh * mesh : inputs)
    {
      const Bounds bounds = Hull(BoundsOf(result), BoundsOf(*mesh));
      corners.vertices.insert(corners.vertices.end(), { bounds.lower, bounds.upper });
    }
    Canvas       canvas(inputs.empty() ? result : corners, posterior, superior, 1.12);
    const Vector point = MiddleVertex(result, posterior);
    canvas.FillSection(result, point, Part);
    for (const Mesh * mesh : inputs)
    {
      canvas.OutlineSection(*mesh, point, Ink);
    }
    return canvas;
  };
  const auto front = [&] { return Shaded(result, { -0.45, 1, -0.45 }, superior); };
  const auto back = [&] { return Shaded(result, { 0.45, -1, 0.45 }, superior); };
  return SideBySide({ front, back, section }, context);
}

Picture
DrawGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, const Context & context)
{
  const Vector down = Normalized(plan.insertion);
  const Vector along = Lengthwise(guide, down);
  const Vector up = -1 * down;

  // From the side that faces away from the rest of the bone.
  const Vector side = Cross(down, along);
  const Vector across = (Dot(MiddleVertex(anatomy, side) - MiddleVertex(guide, side), side) < 0 ? -1 : 1) * side;
  const auto   seated = [&] {
    Canvas canvas = Shaded(guide, 1.1 * down + across + 0.35 * along, up, 1.7);
    canvas.Shade(anatomy, Bone);
    return canvas;
  };
  const auto underside = [&] { return Shaded(guide, 2 * up + 0.7 * across + 0.35 * along, up); };

  const auto section = [&] {
    Vector point = MiddleVertex(guide, along);
    Vector direction = down;
    Vector ahead = along;
    if (!plan.sleeves.empty())
    {
      point = plan.sleeves[0].entry;
      direction = plan.sleeves[0].direction;
      ahead = Lengthwise(guide, direction);
    }
    else if (!plan.slots.empty())
    {
      point = plan.slots[0].entry;
      direction = plan.slots[0].direction;
      ahead = Cross(direction, plan.slots[0].normal);
    }
    Canvas canvas(guide, ahead, -1 * direction, 1.35);
    if (Inspect(anatomy).openEdges == 0)
    {
      canvas.FillSection(anatomy, point, Bone);
    }
    canvas.FillSection(guide, point, Part);
    canvas.OutlineSection(anatomy, point, Ink);
    return canvas;
  };
  return SideBySide({ seated, underside, section }, context);
}

} // namespace dexel::io
