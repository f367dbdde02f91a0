// Draws annotations over a view, and keeps them from covering each other. All sizes here are in pixels.
#include "Sheet/dexelAnnotations.h"

#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel::detail
{
namespace
{
/** The room between a text and the edge of its ground. */
constexpr int Padding = 4;

/** A badge is the disc that bears a remark's number. */
constexpr double BadgeRadius = 12;

/** Returns the start of a text if it is wider than a third of a view, and else the whole text. */
std::string
Shortened(const std::string & text)
{
  const std::vector<std::string> lines = WrapText(text, Canvas::Size / 3);
  return lines.size() > 1 ? lines[0] + "..." : text;
}

/** Returns a place for a badge near a point, inside the view and if possible clear of other badges. The places that are
 * tried spiral outward by the golden angle. */
Pixel
PlaceBadge(const Pixel & at, const std::vector<Pixel> & taken)
{
  constexpr int    tries = 24;
  constexpr double firstAngle = 0.7;
  constexpr double goldenAngle = 2.4;
  constexpr double room = BadgeRadius + 2;
  const auto       inside = [&](double position) { return std::clamp<double>(position, room, Canvas::Size - room); };
  Pixel            badge{};
  for (int i = 0; i < tries; ++i)
  {
    const double length = 3 * BadgeRadius + 2 * i;
    const double angle = firstAngle + goldenAngle * i;
    badge = { inside(at[0] + length * std::cos(angle)), inside(at[1] + length * std::sin(angle)) };
    const auto isCovered = [&](const Pixel & other) {
      return std::hypot(other[0] - badge[0], other[1] - badge[1]) < 2 * room;
    };
    if (std::none_of(taken.begin(), taken.end(), isCovered))
    {
      break;
    }
  }
  return badge;
}
} // namespace

Colour
ColourOf(RemarkKind kind)
{
  switch (kind)
  {
    case RemarkKind::Finding:
      return { 200, 30, 30 };
    case RemarkKind::Note:
      return { 165, 95, 0 };
    default:
      return { 120, 60, 150 };
  }
}

void
DrawCaption(Picture & picture, const PlacedCaption & caption)
{
  constexpr double  groundCover = 0.8;
  constexpr int     height = Picture::LineHeight;
  const std::string line = Shortened(caption.text);
  const int         width = MeasureText(line) + 2 * Padding;
  const auto        left = static_cast<int>(std::clamp<double>(caption.at[0] - width / 2.0, 0, Canvas::Size - width));
  const auto        top = static_cast<int>(std::clamp<double>(caption.at[1] - height / 2.0, 0, Canvas::Size - height));
  picture.FillBox(left, top, width, height, White, groundCover);
  picture.DrawText(left + Padding, top, line, Canvas::Ink);
}

void
DrawCaptions(Picture & picture, std::vector<PlacedCaption> captions)
{
  std::sort(captions.begin(), captions.end(), [](const auto & a, const auto & b) { return a.at[1] > b.at[1]; });
  for (auto caption = captions.begin(); caption != captions.end(); ++caption)
  {
    for (auto lower = captions.begin(); lower != caption; ++lower)
    {
      const int bothWidths = MeasureText(caption->text) + MeasureText(lower->text) + 4 * Padding;
      if (2 * std::abs(caption->at[0] - lower->at[0]) < bothWidths)
      {
        caption->at[1] = std::min(caption->at[1], lower->at[1] - Picture::LineHeight);
      }
    }
    DrawCaption(picture, *caption);
  }
}

void
DrawKey(Picture & picture, const std::vector<KeyEntry> & key)
{
  constexpr int swatch = 14;
  int           left = Padding;
  int           top = Padding;
  for (const KeyEntry & entry : key)
  {
    const std::string meaning = Shortened(entry.meaning);
    const int         width = swatch + MeasureText(meaning) + 4 * Padding;
    if (left + width > picture.GetWidth())
    {
      left = Padding;
      top += Picture::LineHeight;
    }
    picture.FillBox(left, top, width, Picture::LineHeight, Canvas::Paper);
    picture.FillBox(left + Padding, top + Padding, swatch, swatch, entry.colour);
    picture.DrawText(left + swatch + 2 * Padding, top, meaning, Canvas::Ink);
    left += width;
  }
}

void
DrawDashes(Picture & picture, const Canvas & canvas, const Vector & from, const Vector & to)
{
  // An odd number of steps makes the line start and end with a dash.
  constexpr double dashAndGap = 12;
  constexpr double radius = 0.5;
  const Pixel      start = canvas.ToPixel(from);
  const Pixel      end = canvas.ToPixel(to);
  const int        steps = 2 * static_cast<int>(std::hypot(start[0] - end[0], start[1] - end[1]) / dashAndGap) + 1;
  const auto       pixelAt = [&](double step) { return canvas.ToPixel(from + (step / steps) * (to - from)); };
  for (int step = 0; step < steps; step += 2)
  {
    picture.DrawStroke(pixelAt(step), pixelAt(step + 1), radius, Canvas::Ink);
  }
}

void
MarkThinPlaces(Picture &                                   picture,
               const Canvas &                              canvas,
               const GuideReport &                         report,
               const std::function<bool(const Vector &)> & shows)
{
  constexpr double dotRadius = 2.5;
  for (const Vector & place : report.thinPlaces)
  {
    if (shows(place))
    {
      picture.DrawStroke(canvas.ToPixel(place), canvas.ToPixel(place), dotRadius, ThinColour);
    }
  }
}

void
MarkRemarks(Picture &                                         picture,
            const Canvas &                                    canvas,
            const GuideReport &                               report,
            const std::function<bool(const GuideFinding &)> & shows)
{
  constexpr double               lineRadius = 1;
  constexpr double               dotRadius = 3.5;
  const std::vector<SheetRemark> remarks = ListRemarks(report);
  std::vector<Pixel>             badges;
  for (std::size_t i = 0; i < remarks.size(); ++i)
  {
    const GuideFinding & finding = *remarks[i].finding;
    if (!finding.at || !shows(finding))
    {
      continue;
    }
    const Colour      colour = ColourOf(remarks[i].kind);
    const Pixel       at = canvas.ToPixel(*finding.at);
    const Pixel       badge = badges.emplace_back(PlaceBadge(at, badges));
    const std::string number = Text(i + 1);
    picture.DrawStroke(at, badge, lineRadius, colour);
    picture.DrawStroke(at, at, dotRadius, colour);
    picture.DrawStroke(badge, badge, BadgeRadius, colour);
    picture.DrawText(static_cast<int>(badge[0]) - MeasureText(number) / 2,
                     static_cast<int>(badge[1]) - Picture::LineHeight / 2,
                     number,
                     White);
  }
}

} // namespace dexel::detail
