#include "Sheet/dexelMarks.h"

#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel::detail
{
namespace
{
Pixel
PlaceBadge(const Pixel & at, const std::vector<Pixel> & taken)
{
  const auto inside = [](double position) { return std::clamp<double>(position, 14, Canvas::Size - 14); };
  Pixel      badge{};
  for (int turn = 0; turn < 24; ++turn)
  {
    const double length = 36 + 2 * turn;
    badge = { inside(at[0] + length * std::cos(0.7 + 2.4 * turn)),
              inside(at[1] + length * std::sin(0.7 + 2.4 * turn)) };
    const auto covers = [&](const Pixel & other) { return std::hypot(other[0] - badge[0], other[1] - badge[1]) < 28; };
    if (std::none_of(taken.begin(), taken.end(), covers))
    {
      break;
    }
  }
  return badge;
}
} // namespace

void
DrawLabel(Picture & picture, const Pixel & at, const std::string & text)
{
  const std::vector<std::string> lines = WrapText(text, Canvas::Size / 3);
  const std::string              line = lines.size() > 1 ? lines[0] + "..." : text;
  const int                      width = MeasureText(line) + 8;
  const auto left = static_cast<int>(std::clamp<double>(at[0] - width / 2.0, 0, Canvas::Size - width));
  const auto top =
    static_cast<int>(std::clamp<double>(at[1] - Picture::LineHeight / 2.0, 0, Canvas::Size - Picture::LineHeight));
  picture.FillBox(left, top, width, Picture::LineHeight, White, 0.8);
  picture.DrawText(left + 4, top, line, Canvas::Ink);
}

void
DrawLabels(Picture & picture, std::vector<std::pair<Pixel, std::string>> labels)
{
  std::sort(labels.begin(), labels.end(), [](const auto & a, const auto & b) { return a.first[1] > b.first[1]; });
  for (auto label = labels.begin(); label != labels.end(); ++label)
  {
    auto & [at, text] = *label;
    for (auto lower = labels.begin(); lower != label; ++lower)
    {
      if (2 * std::abs(at[0] - lower->first[0]) < MeasureText(text) + MeasureText(lower->second) + 16)
      {
        at[1] = std::min(at[1], lower->first[1] - Picture::LineHeight);
      }
    }
    DrawLabel(picture, at, text);
  }
}

int
DrawKey(Picture & picture, int left, int top, const Colour & colour, const std::string & text)
{
  picture.FillBox(left - 4, top, MeasureText(text) + 28, Picture::LineHeight, Canvas::Paper);
  picture.FillBox(left, top + 4, 14, 14, colour);
  return picture.DrawText(left + 18, top, text, Canvas::Ink) + 10;
}

void
DrawDashes(Picture & picture, const Canvas & canvas, const Vector & from, const Vector & to)
{
  const Pixel a = canvas.ToPixel(from);
  const Pixel b = canvas.ToPixel(to);
  const int   count = 2 * static_cast<int>(std::hypot(a[0] - b[0], a[1] - b[1]) / 12) + 1;
  const auto  step = [&](double i) { return canvas.ToPixel(from + (i / count) * (to - from)); };
  for (int i = 0; i < count; i += 2)
  {
    picture.DrawStroke(step(i), step(i + 1), 0.5, Canvas::Ink);
  }
}

void
MarkThinPlaces(Picture &                                   picture,
               const Canvas &                              canvas,
               const GuideReport &                         report,
               const std::function<bool(const Vector &)> & shows)
{
  for (const Vector & place : report.thinPlaces)
  {
    if (shows(place))
    {
      picture.DrawStroke(canvas.ToPixel(place), canvas.ToPixel(place), 2.5, Thin);
    }
  }
}

void
MarkFindings(Picture &                                         picture,
             const Canvas &                                    canvas,
             const GuideReport &                               report,
             const std::function<bool(const GuideFinding &)> & shows)
{
  std::vector<Pixel> badges;
  for (std::size_t i = 0; i < report.findings.size() + report.notes.size(); ++i)
  {
    const bool isNote = i >= report.findings.size();
    if (const GuideFinding & finding = isNote ? report.notes[i - report.findings.size()] : report.findings[i];
        finding.at && shows(finding))
    {
      const Colour &    colour = isNote ? Caution : Alarm;
      const Pixel       at = canvas.ToPixel(*finding.at);
      const Pixel       badge = badges.emplace_back(PlaceBadge(at, badges));
      const std::string number = Text(i + 1);
      picture.DrawStroke(at, badge, 1, colour);
      picture.DrawStroke(at, at, 3.5, colour);
      picture.DrawStroke(badge, badge, 12, colour);
      picture.DrawText(static_cast<int>(badge[0]) - MeasureText(number) / 2,
                       static_cast<int>(badge[1]) - Picture::LineHeight / 2,
                       number,
                       White);
    }
  }
}

} // namespace dexel::detail
