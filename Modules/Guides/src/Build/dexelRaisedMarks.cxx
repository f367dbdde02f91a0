// Raises lettering on a guide. The text is drawn into a bitmap and laid in the plane that touches the outer face. Lines
// along that plane's normal give the face's height under each pixel, and the letters are a level set over that height.
#include "Build/dexelRaisedMarks.h"

#include "Build/dexelCarving.h"
#include "Build/dexelLevelSet.h"
#include "Drawing/dexelLettering.h"
#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** How far a mark's place may lie from the outer face, and how deep letters reach into it, in millimetres. */
constexpr double FarthestPlace = 10;
constexpr double LetterRoot = 0.4;

/** The height of a capital letter in the bitmap, in pixels, and the fewest rays that it needs to stay legible. */
constexpr double PixelsInCapital = 30;
constexpr double LeastRaysInCapital = 10;

/** The bitmap is blurred over this many pixels each way, and a letter's edge then lies at this cover. A cover under a
 * half makes the strokes bolder, so that they print. */
constexpr int    BlurRadius = 2;
constexpr double EdgeCover = 0.3;

/** The face's height is probed under every so many pixels. */
constexpr int PixelsPerProbe = 2;

/** Where the face rises faster than this, which is about 68 degrees, it is a step that would break the letters. */
constexpr double SteepestFace = 2.5;

/** The share of the ink that may find no face under it. So little only clips the tips of strokes. */
constexpr double MostUnsupported = 0.02;

/** Numbers on a rectangle of cells. Beyond its edges it holds zero. */
class Raster
{
public:
  Raster(int width, int height)
    : m_Width(width)
    , m_Height(height)
    , m_Values(static_cast<std::size_t>(width) * height)
  {}

  [[nodiscard]] int
  GetWidth() const
  {
    return m_Width;
  }

  [[nodiscard]] int
  GetHeight() const
  {
    return m_Height;
  }

  void
  Set(int x, int y, double value)
  {
    m_Values[static_cast<std::size_t>(y) * m_Width + x] = value;
  }

  [[nodiscard]] double
  Get(int x, int y) const
  {
    const bool inside = x >= 0 && x < m_Width && y >= 0 && y < m_Height;
    return inside ? m_Values[static_cast<std::size_t>(y) * m_Width + x] : 0;
  }

  [[nodiscard]] double
  Interpolate(double x, double y) const
  {
    const auto left = static_cast<int>(std::floor(x));
    const auto top = static_cast<int>(std::floor(y));
    const auto inRow = [&](int row) { return Get(left, row) + (x - left) * (Get(left + 1, row) - Get(left, row)); };
    return inRow(top) + (y - top) * (inRow(top + 1) - inRow(top));
  }

  /** Returns the mean over the square of this radius round each cell. */
  [[nodiscard]] Raster
  Blurred(int radius) const
  {
    const int side = 2 * radius + 1;
    Raster    blurred(m_Width, m_Height);
    for (int y = 0; y < m_Height; ++y)
    {
      for (int x = 0; x < m_Width; ++x)
      {
        double sum = 0;
        for (int i = 0; i < side * side; ++i)
        {
          sum += Get(x + i % side - radius, y + i / side - radius);
        }
        blurred.Set(x, y, sum / (side * side));
      }
    }
    return blurred;
  }

private:
  int                 m_Width;
  int                 m_Height;
  std::vector<double> m_Values;
};

/** Returns the blurred cover of a text's letters, from 0 to 1, with an empty border. */
Raster
DrawInk(const GuideMark & mark, const std::string & name)
{
  const TextBitmap bitmap = RenderText(mark.text, static_cast<float>(PixelsInCapital / CapitalHeightInEm));
  if (!bitmap.hasAllGlyphs)
  {
    throw Error(Quote(name + ".text") + " has a character that the font lacks; use Latin, Greek or Cyrillic letters");
  }
  constexpr int border = BlurRadius + 2 * PixelsPerProbe;
  Raster        ink(bitmap.width + 2 * border, bitmap.height + 2 * border);
  for (int i = 0; i < bitmap.width * bitmap.height; ++i)
  {
    ink.Set(border + i % bitmap.width, border + i / bitmap.width, bitmap.cover[i] / 255.0);
  }
  return ink.Blurred(BlurRadius);
}

/** A text's plane on the guide, and the face's height over that plane. */
struct Placement
{
  Vector centre;

  /** The directions in which the bitmap's columns and rows count, and the face's outward normal. */
  std::array<Vector, 3> axes;

  /** At each probe: 1 if the face can bear ink there and else 0, and the face's height where it can. */
  Raster supported;
  Raster heights;

  /** The share of the ink that is not supported. */
  double unsupported = 0;
};

/** Places one mark on a guide, and casts its letters. */
class MarkRaiser
{
public:
  MarkRaiser(const SolidData &           guide,
             const Site &                site,
             const std::vector<Convex> & keptClear,
             const GuidePlan &           plan,
             std::size_t                 index)
    : m_Guide(guide)
    , m_Site(site)
    , m_KeptClear(keptClear)
    , m_Plan(plan)
    , m_Mark(plan.marks[index])
    , m_Name(ItemName("marks", index))
    , m_Pitch(guide.grid.spacing[0])
    , m_Pixel(m_Mark.height / PixelsInCapital)
    , m_Ink(DrawInk(m_Mark, m_Name))
  {}

  [[nodiscard]] SolidData
  Raise(const Task & task) const
  {
    if (m_Mark.height < LeastRaysInCapital * m_Pitch)
    {
      throw Error(Text(Quote(m_Name + ".height"), " is too fine for the rays; give ", LeastRaysInCapital * m_Pitch));
    }
    const Vector centre = FindOuterFace(m_Site.frame.Into(m_Mark.at));
    const Vector normal = FindNormal(centre);

    // On a side of the guide the text stands upright, with the anatomy below it. On its top, the text's up is toward
    // the patient's head, or else toward the front. If the text has no room so, it is turned.
    const Vector head = m_Site.frame.Into(Vector{ 0, 0, 1 });
    const Vector front = m_Site.frame.Into(Vector{ 0, -1, 0 });
    const Vector upOnTop = std::abs(Dot(head, normal)) < std::abs(Dot(front, normal)) + 0.5 ? head : front;
    const auto [outward, up, sideways] = Frame(normal, { Vector{ -1, 0, 0 }, upOnTop, Vector{} }).GetAxes();
    for (const double degrees : { 0, 90, 45, -45, 20, -20, 70, -70 })
    {
      task.Report(0);
      const double    angle = degrees * Pi / 180;
      const Vector    down = -1 * (std::cos(angle) * up + std::sin(angle) * sideways);
      const Placement placement = Place(centre, { Cross(outward, down), down, outward });
      if (placement.unsupported <= MostUnsupported)
      {
        return Cast(placement, task);
      }
    }
    throw Error(Quote(m_Name) + R"( has no room there, clear of the rim, the tools and the windows; move its "at", )" +
                R"(or give it less "text" or "height")");
  }

private:
  /** Whether a point lies within `distance` of the space where the anatomy is, or passes as the guide is seated. */
  [[nodiscard]] bool
  IsNearAnatomy(const Vector & point, double distance) const
  {
    std::uint32_t hint = 0;
    return m_Site.drop.IsWithin(point, distance, hint);
  }

  /** Returns the end of a run that is nearest to a place, among those that are well away from the seat. */
  [[nodiscard]] Vector
  FindOuterFace(const Vector & place) const
  {
    const double          offSeat = m_Plan.clearance + m_Plan.thickness / 2;
    std::optional<Vector> nearest;
    double                least = FarthestPlace;
    for (int axis = 0; axis < 3; ++axis)
    {
      const RealRays & rays = m_Guide.rays[axis];
      for (int index = 0; index < rays.GetRows() * rays.GetSlices(); ++index)
      {
        const int row = index % rays.GetRows();
        const int slice = index / rays.GetRows();
        Vector    steps{};
        steps[RowAxis(axis)] = row;
        steps[SliceAxis(axis)] = slice;
        for (const RealRun & run : rays(row, slice))
        {
          for (const double end : { run.begin, run.end })
          {
            steps[axis] = end;
            const Vector point = m_Guide.grid.origin + m_Pitch * steps;
            if (Norm(point - place) < least && !IsNearAnatomy(point, offSeat))
            {
              least = Norm(point - place);
              nearest = point;
            }
          }
        }
      }
    }
    if (!nearest)
    {
      throw Error(Text(Quote(m_Name + ".at"), " is over ", FarthestPlace, " mm from the guide; give a place on it"));
    }
    return *nearest;
  }

  /** Returns the outward normal at a point of the face: the way from the middle of the material round it. */
  [[nodiscard]] Vector
  FindNormal(const Vector & point) const
  {
    constexpr int steps = 8;
    constexpr int side = 2 * steps + 1;
    Vector        inward{};
    for (int i = 0; i < side * side * side; ++i)
    {
      const std::array<int, 3> cell{ i % side - steps, i / side % side - steps, i / (side * side) - steps };
      const Vector offset = (m_Plan.thickness / steps) * Vector{ 1.0 * cell[0], 1.0 * cell[1], 1.0 * cell[2] };
      if (Norm(offset) <= m_Plan.thickness && Holds(m_Guide, point + offset))
      {
        inward = inward + offset;
      }
    }
    return Norm(inward) > 0 ? -1 * Normalized(inward) : Vector{ -1, 0, 0 };
  }

  /** Returns how far above and below the text's plane the face is looked for. It may bend away under a long text. */
  [[nodiscard]] double
  GetProbeRange() const
  {
    const double longest = m_Pitch * static_cast<double>(m_Guide.grid.box.size[0] + m_Guide.grid.box.size[1]);
    return std::min(2 + m_Ink.GetWidth() * m_Pixel / 3, longest);
  }

  /** Returns the height of the face over a point of the text's plane, or nullopt if no letter may stand there. */
  [[nodiscard]] std::optional<double>
  Probe(const Vector & point, const Vector & normal) const
  {
    const double range = GetProbeRange();
    double       height = range;
    while (height > -range && !Holds(m_Guide, point + height * normal))
    {
      height -= m_Pitch / 2;
    }
    const Vector top = point + (height + LetterRelief) * normal;
    const auto   holdsTop = [&](const Convex & shape) { return shape.Holds(top); };
    if (std::abs(height) >= range || IsNearAnatomy(top, m_Plan.clearance + LetterRelief) ||
        Holds(m_Site.forbidden, top) || std::any_of(m_KeptClear.begin(), m_KeptClear.end(), holdsTop))
    {
      return std::nullopt;
    }
    return height;
  }

  /** Returns the place of a pixel of the ink, at a height over the text's plane. */
  [[nodiscard]] Vector
  PlaceOfPixel(const Placement & placement, double x, double y, double height) const
  {
    return placement.centre + (x - m_Ink.GetWidth() / 2.0) * m_Pixel * placement.axes[0] +
           (y - m_Ink.GetHeight() / 2.0) * m_Pixel * placement.axes[1] + height * placement.axes[2];
  }

  [[nodiscard]] Placement
  Place(const Vector & centre, const std::array<Vector, 3> & axes) const
  {
    const int columns = m_Ink.GetWidth() / PixelsPerProbe + 1;
    const int rows = m_Ink.GetHeight() / PixelsPerProbe + 1;
    Placement placement{ centre, axes, Raster(columns, rows), Raster(columns, rows) };

    // A probe's height is only true to the pitch of the rays, which a step must exceed as well.
    const double highestStep = SteepestFace * PixelsPerProbe * m_Pixel + m_Pitch;
    double       allInk = 0;
    double       lostInk = 0;
    for (int y = 0; y < rows; ++y)
    {
      for (int x = 0; x < columns; ++x)
      {
        const auto height = Probe(PlaceOfPixel(placement, x * PixelsPerProbe, y * PixelsPerProbe, 0), axes[2]);
        placement.supported.Set(x, y, height ? 1 : 0);
        placement.heights.Set(x, y, height.value_or(0));
        const auto stepsFrom = [&](int otherX, int otherY) {
          return placement.supported.Get(otherX, otherY) > 0 &&
                 std::abs(placement.heights.Get(otherX, otherY) - *height) > highestStep;
        };
        const double ink = m_Ink.Get(x * PixelsPerProbe, y * PixelsPerProbe);
        allInk += ink;
        if (!height)
        {
          lostInk += ink;
        }
        else if (ink > 0 && (stepsFrom(x - 1, y) || stepsFrom(x, y - 1)))
        {
          placement.unsupported = 1;
          return placement;
        }
      }
    }
    placement.unsupported = allInk > 0 ? lostInk / allInk : 1;
    return placement;
  }

  [[nodiscard]] SolidData
  Cast(const Placement & placement, const Task & task) const
  {
    Bounds bounds;
    for (int y = 0; y < placement.heights.GetHeight(); ++y)
    {
      for (int x = 0; x < placement.heights.GetWidth(); ++x)
      {
        bounds.Add(PlaceOfPixel(placement, x * PixelsPerProbe, y * PixelsPerProbe, placement.heights.Get(x, y)));
      }
    }
    const double step = std::max(m_Pitch, m_Pixel);
    bounds = Grown(bounds, LetterRelief + 2 * step);
    const auto nodesAlong = [&](int axis) {
      return std::llround((bounds.upper[axis] - bounds.lower[axis]) / step) + 2;
    };
    LevelSet field(bounds.lower, { nodesAlong(0), nodesAlong(1), nodesAlong(2) }, step);

    // Blurring evens out the stairs of the probes. Dividing by the blurred support leaves out those that found no face.
    const Raster support = placement.supported.Blurred(1);
    const Raster heights = placement.heights.Blurred(1);
    const auto   distanceToLetters = [&](const Vector & point) {
      const Vector offset = point - placement.centre;
      const double x = Dot(offset, placement.axes[0]) / m_Pixel + m_Ink.GetWidth() / 2.0;
      const double y = Dot(offset, placement.axes[1]) / m_Pixel + m_Ink.GetHeight() / 2.0;
      const double weight = support.Interpolate(x / PixelsPerProbe, y / PixelsPerProbe);
      if (weight < 0.5)
      {
        return step;
      }
      const double overFace =
        Dot(offset, placement.axes[2]) - heights.Interpolate(x / PixelsPerProbe, y / PixelsPerProbe) / weight;
      const double besideStroke = (EdgeCover - m_Ink.Interpolate(x, y)) * (2 * BlurRadius + 1) * m_Pixel;
      return std::max({ besideStroke, overFace - LetterRelief, -overFace - LetterRoot });
    };
    task.For(field.size[2], [&](std::size_t slice) {
      std::int16_t * value = &field.values[static_cast<std::int64_t>(slice) * field.GetStride(2)];
      for (int row = 0; row < field.size[1]; ++row)
      {
        for (int node = 0; node < field.size[0]; ++node)
        {
          const Vector point = field.origin + step * Vector{ 1.0 * node, 1.0 * row, static_cast<double>(slice) };
          *value++ = LevelSet::Encode(static_cast<float>(distanceToLetters(point) / step));
        }
      }
    });
    return CastLevelSet(field, m_Guide.grid, task);
  }

  const SolidData &           m_Guide;
  const Site &                m_Site;
  const std::vector<Convex> & m_KeptClear;
  const GuidePlan &           m_Plan;
  const GuideMark &           m_Mark;
  std::string                 m_Name;

  /** The millimetres between the guide's rays, and between the pixels of the ink. */
  double m_Pitch;
  double m_Pixel;
  Raster m_Ink;
};
} // namespace

SolidData
RaiseMarks(const SolidData &           guide,
           const Site &                site,
           const std::vector<Convex> & keptClear,
           const GuidePlan &           plan,
           const Task &                task)
{
  SolidData letters = EmptySolid(guide.grid);
  for (std::size_t i = 0; i < plan.marks.size(); ++i)
  {
    const SolidData mark = MarkRaiser(guide, site, keptClear, plan, i).Raise(task);
    if (!IsEmpty(Carve(mark, { { Boolean::Intersection, &letters } }, task)))
    {
      throw Error(Quote(ItemName("marks", i)) + R"( runs into an earlier mark; move its "at")");
    }
    letters = Carve(letters, { { Boolean::Union, &mark } }, task);
  }
  return letters;
}

} // namespace dexel::detail
