// A guide's figures in words, and the preview: its views in rows of three, under the findings.
#include "Sheet/dexelGuideSheet.h"

#include "Sheet/dexelMarks.h"
#include "Support/dexelText.h"
#include "dexelGuidePictures.h"

#include <cmath>
#include <iomanip>

namespace dexel
{
namespace detail
{

std::string
Fixed(double value, int decimals)
{
  // What rounds to zero has no sign.
  return Text(std::fixed, std::setprecision(decimals), std::abs(value) < 0.5 * std::pow(10.0, -decimals) ? 0 : value);
}

std::vector<Figure>
ListFigures(const GuideReport & report)
{
  const Vector &    way = report.insertion;
  const auto        wall = report.thinnestWall;
  const std::string crumbs = report.crumbsDropped > 0 ? Text("; loose crumbs dropped: ", report.crumbsDropped) : "";
  return {
    { "Smallest gap", Text(Fixed(report.smallestClearance, 3), " mm, for ", report.plan.clearance, " planned") },
    { "Seating area", Fixed(report.seatingArea, 0) + " mm\xC2\xB2" },
    { "Free motions", Text(report.freeMotions, " of 6") },
    { "Thinnest wall", wall ? Fixed(*wall) + " mm" : "none found" },
    { "Thin area",
      Text(Fixed(report.thinArea, 1), " mm\xC2\xB2, for a minimum wall of ", MinWallOf(report.plan), " mm") },
    { "Insertion (LPS)", Text(std::array{ Fixed(way[0], 3), Fixed(way[1], 3), Fixed(way[2], 3) }) },
    { "Pieces", Text(report.pieces, report.watertight ? ", watertight" : ", NOT watertight", crumbs) },
    { "Volume", Fixed(report.volume, 0) + " mm\xC2\xB3" },
  };
}

std::vector<Figure>
ListFigures(const Tool & planned, const ToolReport & tool)
{
  const Channel & channel = planned.channel;
  std::string     size =
    Fixed(2 * channel.halfWidth) + (channel.round ? "" : " by " + Fixed(2 * channel.halfLength)) + " mm";
  if (planned.ledge > 0)
  {
    size += Text("; seat ",
                 Fixed(2 * (channel.halfWidth + planned.ledge)),
                 ", ",
                 Fixed(planned.height + planned.shoulder),
                 " deep");
  }
  const auto &        stop = tool.stopHeight;
  std::vector<Figure> figures{
    { channel.round ? "Bore, with the fit" : "Slot, with the fit", size },
    { "From the stop to the tip", tool.workingLength ? Fixed(*tool.workingLength) + " mm" : "no depth is given" },
    { "Guided length", Fixed(tool.guidedLength) + " mm" },
    { "Stop over the entry", stop ? Fixed((*stop)[0]) + " to " + Fixed((*stop)[1]) + " mm" : "none is left" },
    { "Play, 10 mm past the entry", tool.play ? Fixed(*tool.play) + " mm" : "unbounded" },
  };
  if (tool.keepOutDistance)
  {
    figures.push_back({ "To the nearest keep-out", Fixed(*tool.keepOutDistance) + " mm" });
  }
  return figures;
}

std::string
Verdict(const GuideReport & report)
{
  const std::size_t count = report.findings.size();
  const std::size_t notes = report.notes.size();
  return (count == 0 ? "No findings"
                     : Text(count, count == 1 ? " finding" : " findings", ": do not use this guide as it is")) +
         (notes == 0 ? "" : Text("; ", notes, notes == 1 ? " note" : " notes", " to check"));
}

} // namespace detail

namespace
{
using namespace detail;

constexpr int Columns = 3;
constexpr int Inset = 10;
constexpr int Line = Picture::LineHeight;

void
DrawFigure(Picture & picture, int left, int top, const Figure & figure)
{
  picture.DrawText(
    picture.DrawText(left + Inset, top, figure.name + ":  ", { 115, 110, 105 }), top, figure.value, Canvas::Ink);
}

Picture
DrawHead(const GuideReport & report)
{
  constexpr int                               width = Columns * Canvas::Size;
  std::vector<std::pair<std::string, Colour>> lines{ { Verdict(report),
                                                       report.findings.empty() ? Canvas::Ink : Alarm } };
  int                                         number = 0;
  for (const auto & [list, colour] : { std::pair(&report.findings, Alarm), std::pair(&report.notes, Caution) })
  {
    for (const GuideFinding & finding : *list)
    {
      for (const std::string & line :
           WrapText(Text(++number, ".  ", finding.code, ":  ", finding.message), width - 2 * Inset))
      {
        lines.emplace_back(line, colour);
      }
    }
  }
  const std::vector<Figure> figures = ListFigures(report);
  const int                 rows = (static_cast<int>(figures.size()) + Columns - 1) / Columns;

  Picture head(width, 3 * Inset + Line * (static_cast<int>(lines.size()) + rows), Canvas::Paper);
  int     top = Inset;
  for (const auto & [line, colour] : lines)
  {
    head.DrawText(Inset, top, line, colour);
    top += Line;
  }
  head.DrawText(width - Inset - MeasureText(Disclaimer), Inset, Disclaimer, Canvas::Ink);
  for (int i = 0; i < static_cast<int>(figures.size()); ++i)
  {
    DrawFigure(head, i / rows * Canvas::Size, top + Inset + i % rows * Line, figures[i]);
  }
  return head;
}

/** A view under its title, and over its figures. */
Picture
DrawPanel(const GuideView & view)
{
  int     top = Line + Inset;
  Picture panel(Canvas::Size, top + Canvas::Size + Inset + Line * static_cast<int>(view.figures.size()), Canvas::Paper);
  panel.FillBox(2, 0, Canvas::Size - 4, top - 2, { 226, 228, 232 });
  panel.DrawText(Inset, Inset / 2, view.title, Canvas::Ink);
  panel.Paste(view.picture, 0, top);
  top += Canvas::Size + Inset / 2;
  for (const Figure & figure : view.figures)
  {
    DrawFigure(panel, 0, top, figure);
    top += Line;
  }
  panel.FillBox(Canvas::Size - 2, 0, 2, panel.GetHeight(), Canvas::Paper);
  return panel;
}
} // namespace

std::string
ToPng(const Guide & guide, const Mesh & anatomy, const Context & context)
{
  std::vector<Picture>         panels;
  std::vector<int>             tops;
  const std::vector<GuideView> views = DrawViews(guide, anatomy, context);
  const Picture                head = DrawHead(guide.report);
  int                          bottom = head.GetHeight();
  for (const GuideView & view : views)
  {
    tops.push_back(panels.size() % Columns == 0 ? bottom : tops.back());
    panels.push_back(DrawPanel(view));
    bottom = std::max(bottom, tops.back() + panels.back().GetHeight());
  }

  Picture sheet(head.GetWidth(), bottom, Canvas::Paper);
  sheet.Paste(head, 0, 0);
  for (std::size_t i = 0; i < panels.size(); ++i)
  {
    sheet.Paste(panels[i], static_cast<int>(i % Columns) * Canvas::Size, tops[i]);
  }
  return sheet.ToPng();
}

} // namespace dexel
