// Rasterises triangles into a depth buffer, and fills plane sections row by row by the non-zero winding rule. All is
// drawn at twice the picture's size, and averaged down at the end.
#include "Drawing/dexelCanvas.h"

#include "Mesh/dexelVectors.h"

#include <map>
#include <optional>

namespace dexel::detail
{
namespace
{
/** Gives each triangle of a mesh its colour: that of its label if the mesh has several, and else the plain one. */
class Palette
{
public:
  Palette(const Mesh & mesh, const Colour & plain)
    : m_Labels(mesh.labels)
    , m_Plain(plain)
    , m_Several(std::adjacent_find(m_Labels.begin(), m_Labels.end(), std::not_equal_to<>()) != m_Labels.end())
  {}

  Colour
  operator()(std::size_t triangle) const
  {
    constexpr std::array<Colour, 7> colours{ { { 200, 130, 190 },
                                               { 226, 205, 165 },
                                               { 110, 165, 220 },
                                               { 225, 115, 95 },
                                               { 125, 190, 130 },
                                               { 235, 195, 80 },
                                               { 110, 200, 200 } } };
    return m_Several ? colours[static_cast<std::uint64_t>(m_Labels[triangle]) % colours.size()] : m_Plain;
  }

private:
  const std::vector<Label> & m_Labels;
  Colour                     m_Plain;
  bool                       m_Several;
};

/** Returns the first sample at or after a coordinate, but no less than 0 and no more than `samples`. */
int
FirstSample(double at, int samples)
{
  return static_cast<int>(std::clamp<double>(std::ceil(at), 0, samples));
}

/** Returns a colour as it is lit on a face whose normal is given in the view's coordinates. There is one lamp at the
 * eye and one above its left, whose strengths were chosen by eye. Both sides of a triangle are lit alike. */
Colour
Light(Colour colour, const Vector & normal)
{
  constexpr double ambient = 0.24;
  constexpr double eyeLamp = 0.36;
  constexpr double sideLamp = 0.48;
  constexpr Vector toSideLamp{ -0.48, -0.64, -0.6 };
  const Vector     facing = (normal[2] > 0 ? -1 : 1) * Normalized(normal);
  const double     light = ambient - eyeLamp * facing[2] + sideLamp * std::max(0.0, Dot(facing, toSideLamp));
  for (std::uint8_t & channel : colour)
  {
    channel = static_cast<std::uint8_t>(std::min(255.0, channel * light));
  }
  return colour;
}

/** Draws, in the lower left corner, the two patient axes that lie most nearly in the view. `right` and `down` are the
 * view's directions in LPS. */
void
DrawAxes(Picture & picture, const Vector & right, const Vector & down)
{
  // These are in pixels.
  constexpr double fromCorner = 44;
  constexpr double lineLength = 22;
  constexpr double lineRadius = 0.7;
  constexpr double toLetter = 32;
  constexpr double groundRadius = 9;
  constexpr int    halfLetter = 4;

  const Vector ahead = Cross(right, down);
  const auto   isShorter = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const auto   unseenAxis = std::max_element(ahead.begin(), ahead.end(), isShorter) - ahead.begin();
  const auto   along = [&](int axis, double length) {
    const double scale = length / std::hypot(right[axis], down[axis]);
    return Pixel{ fromCorner + scale * right[axis], Canvas::Size - fromCorner + scale * down[axis] };
  };
  for (int axis = 0; axis < 3; ++axis)
  {
    if (axis != unseenAxis)
    {
      const auto [x, y] = along(axis, toLetter);
      picture.DrawStroke({ x, y }, { x, y }, groundRadius, Canvas::Paper);
      picture.DrawStroke(along(axis, 0), along(axis, lineLength), lineRadius, Canvas::Ink);
      picture.DrawText(
        static_cast<int>(x) - halfLetter, static_cast<int>(y) - Picture::LineHeight / 2, { "LPS"[axis] }, Canvas::Ink);
    }
  }
}
} // namespace

Canvas::Canvas(const std::vector<Vector> & subject, const Vector & ahead, const Vector & up, double margin)
  : m_Samples(Samples, Samples, Paper)
  , m_Depths(std::size_t{ Samples } * Samples, std::numeric_limits<float>::infinity())
{
  m_Axes[2] = Normalized(ahead);
  m_Axes[0] = Normalized(Cross(ahead, up));
  m_Axes[1] = Cross(m_Axes[2], m_Axes[0]);

  // So far Project only turns a point. The subject is then centred, and set one width of the view away.
  Bounds bounds;
  for (const Vector & vertex : subject)
  {
    bounds.Add(Project(vertex));
  }
  const Vector size = bounds.upper - bounds.lower;
  const Vector middle = bounds.lower + 0.5 * size;
  m_Scale = Samples / (margin * std::max({ size[0], size[1], 1e-9 }));
  m_Shift = Vector{ Samples / 2.0, Samples / 2.0, Samples } - m_Scale * Vector{ middle[0], middle[1], bounds.lower[2] };
}

Vector
Canvas::Project(const Vector & point) const
{
  return m_Shift + m_Scale * Vector{ Dot(m_Axes[0], point), Dot(m_Axes[1], point), Dot(m_Axes[2], point) };
}

void
Canvas::Shade(const Mesh & mesh, const Colour & colour)
{
  const Palette palette(mesh, colour);
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    const Vector a = Project(mesh.vertices[mesh.triangles[i][0]]);
    const Vector b = Project(mesh.vertices[mesh.triangles[i][1]]);
    const Vector c = Project(mesh.vertices[mesh.triangles[i][2]]);
    const Vector normal = Cross(b - a, c - a);
    if (normal[2] == 0)
    {
      continue;
    }
    const int left = FirstSample(std::min({ a[0], b[0], c[0] }), Samples);
    const int right = FirstSample(std::max({ a[0], b[0], c[0] }), Samples);
    const int bottom = FirstSample(std::max({ a[1], b[1], c[1] }), Samples);
    for (int y = FirstSample(std::min({ a[1], b[1], c[1] }), Samples); y < bottom; ++y)
    {
      for (int x = left; x < right; ++x)
      {
        // The barycentric weights of a sample are all positive just if it lies in the triangle.
        const auto weight = [&](const Vector & from, const Vector & to) {
          return ((from[0] - x) * (to[1] - y) - (from[1] - y) * (to[0] - x)) / normal[2];
        };
        const Vector weights{ weight(b, c), weight(c, a), weight(a, b) };
        const double depth = Dot(weights, { a[2], b[2], c[2] });
        float &      nearest = m_Depths[static_cast<std::size_t>(y) * Samples + x];
        if (std::min({ weights[0], weights[1], weights[2] }) >= 0 && depth >= 0 && depth < nearest)
        {
          nearest = static_cast<float>(depth);
          m_Samples.At(x, y) = Light(palette(i), normal);
        }
      }
    }
  }
}

std::vector<Canvas::Segment>
Canvas::Section(const Mesh & mesh, const Vector & point) const
{
  std::vector<Segment> segments;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    Segment segment{ {}, {}, i };
    bool    crossed = false;
    for (int corner = 0; corner < 3; ++corner)
    {
      const Vector & a = mesh.vertices[mesh.triangles[i][corner]];
      const Vector & b = mesh.vertices[mesh.triangles[i][(corner + 1) % 3]];
      const double   beyondA = Dot(a - point, m_Axes[2]);
      const double   beyondB = Dot(b - point, m_Axes[2]);
      if ((beyondA < 0) != (beyondB < 0))
      {
        // This is symmetric in the edge's two ends, so that neighbouring triangles share the point exactly.
        const Vector crossing = Project((1 / (beyondB - beyondA)) * (beyondB * a - beyondA * b));
        if (beyondA < 0)
        {
          segment.from = crossing;
        }
        else
        {
          segment.to = crossing;
        }
        crossed = true;
      }
    }
    if (crossed)
    {
      segments.push_back(segment);
    }
  }
  return segments;
}

bool
Canvas::FillSection(const Mesh & mesh, const Vector & point, const Colour & colour)
{
  // For each row of samples: where a segment crosses it, whether that runs down or up, and its triangle.
  std::vector<std::vector<std::tuple<double, int, std::size_t>>> rows(Samples);
  for (const auto & [from, to, triangle] : Section(mesh, point))
  {
    const int last = FirstSample(std::max(from[1], to[1]), Samples);
    for (int y = FirstSample(std::min(from[1], to[1]), Samples); y < last; ++y)
    {
      const double x = from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
      rows[y].emplace_back(x, from[1] < to[1] ? 1 : -1, triangle);
    }
  }
  const Palette palette(mesh, colour);
  bool          shows = false;
  for (int y = 0; y < Samples; ++y)
  {
    std::sort(rows[y].begin(), rows[y].end());
    // The windings are kept apart by colour, since labels may touch or overlap.
    std::map<Colour, int> windings;
    int                   x = 0;
    for (const auto & [at, turn, triangle] : rows[y])
    {
      const int  end = FirstSample(at, Samples);
      const auto inside =
        std::find_if(windings.begin(), windings.end(), [](const auto & one) { return one.second != 0; });
      if (inside != windings.end() && x < end)
      {
        std::fill_n(&m_Samples.At(x, y), end - x, inside->first);
        shows = true;
      }
      x = end;
      windings[palette(triangle)] += turn;
    }
  }
  return shows;
}

void
Canvas::OutlineSection(const Mesh & mesh, const Vector & point, const Colour & colour)
{
  for (const auto & [from, to, triangle] : Section(mesh, point))
  {
    // A square of two samples is stamped at each step of one sample. A huge triangle gets fewer steps.
    constexpr double mostSteps = 1e5;
    const int        steps = static_cast<int>(std::min(Norm(to - from), mostSteps)) + 1;
    for (int step = 0; step <= steps; ++step)
    {
      const Vector at = from + (static_cast<double>(step) / steps) * (to - from);
      for (int y = FirstSample(at[1] - 1, Samples); y < FirstSample(at[1] + 1, Samples); ++y)
      {
        for (int x = FirstSample(at[0] - 1, Samples); x < FirstSample(at[0] + 1, Samples); ++x)
        {
          m_Samples.At(x, y) = colour;
        }
      }
    }
  }
}

void
Canvas::Tint(const std::function<Colour(const Vector &)> & colourAt, const Task & task)
{
  task.For(Size, [&](std::size_t row) {
    for (int column = 0; column < Size; ++column)
    {
      // One sample decides for its pixel, since a colour may cost a search.
      std::optional<Colour> tint;
      for (int sample = 0; sample < 4; ++sample)
      {
        const int    x = 2 * column + sample % 2;
        const int    y = 2 * static_cast<int>(row) + sample / 2;
        const double depth = m_Depths[static_cast<std::size_t>(y) * Samples + x];
        if (std::isfinite(depth))
        {
          const Vector seen = (1 / m_Scale) * (Vector{ 1.0 * x, 1.0 * y, depth } - m_Shift);
          if (!tint)
          {
            tint = colourAt(seen[0] * m_Axes[0] + seen[1] * m_Axes[1] + seen[2] * m_Axes[2]);
          }
          for (int c = 0; c < 3; ++c)
          {
            // Only half of the shading is kept, so that the colours of the key can still be told apart.
            m_Samples.At(x, y)[c] = static_cast<std::uint8_t>((m_Samples.At(x, y)[c] + 255) * (*tint)[c] / (2 * 255));
          }
        }
      }
    }
  });
}

Pixel
Canvas::ToPixel(const Vector & point) const
{
  const Vector at = Project(point);
  return { (at[0] + 0.5) / 2, (at[1] + 0.5) / 2 };
}

bool
Canvas::Hides(const Vector & point, double slack) const
{
  const Vector      at = Project(point);
  const std::size_t row = FirstSample(at[1] - 0.5, Samples - 1);
  return m_Depths[row * Samples + FirstSample(at[0] - 0.5, Samples - 1)] < at[2] - slack * m_Scale;
}

Picture
Canvas::ToPicture() const
{
  Picture picture(Size, Size, Paper);
  for (int y = 0; y < Size; ++y)
  {
    for (int x = 0; x < Size; ++x)
    {
      const Colour * upper = &m_Samples.At(2 * x, 2 * y);
      const Colour * lower = upper + Samples;
      for (int c = 0; c < 3; ++c)
      {
        picture.At(x, y)[c] = static_cast<std::uint8_t>((upper[0][c] + upper[1][c] + lower[0][c] + lower[1][c]) / 4);
      }
    }
  }
  constexpr int fromRight = 12;
  constexpr int fromBottom = 30;
  picture.DrawScaleBar(Size - fromRight, Size - fromBottom, Size / 4, 2 / m_Scale, Ink, Paper);
  DrawAxes(picture, m_Axes[0], m_Axes[1]);
  return picture;
}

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

} // namespace dexel::detail
