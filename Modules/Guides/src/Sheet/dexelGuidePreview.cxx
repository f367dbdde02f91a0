// Lays out a guide's sheet as one picture. Its head holds the findings, what is unchecked, the figures and the drilling
// table. Under that stand the views, in rows of three.
#include "Sheet/dexelAnnotations.h"
#include "Sheet/dexelGuideViews.h"
#include "Support/dexelText.h"
#include "dexelGuidePictures.h"

namespace dexel
{
namespace
{
using namespace detail;

constexpr int Columns = 3;
constexpr int SheetWidth = Columns * Canvas::Size;

/** The pixels between a text and the edge of its part of the sheet, and from one line to the next. */
constexpr int Inset = 10;
constexpr int Line = Picture::LineHeight;

constexpr Colour PaleInk{ 115, 110, 105 };
constexpr Colour TitleBar{ 226, 228, 232 };

/** A text that is still to be drawn, since the height of the head is known only once all of it is laid out. */
struct PlacedText
{
  int         left;
  int         top;
  std::string text;
  Colour      colour;
};
using Texts = std::vector<PlacedText>;

void
AddFigure(Texts & texts, int left, int top, const Figure & figure)
{
  const std::string name = figure.name + ":  ";
  texts.push_back({ left + Inset, top, name, PaleInk });
  texts.push_back({ left + Inset + MeasureText(name), top, figure.value, Canvas::Ink });
}

/** Adds a text as lines within a width, and moves `top` past them. */
void
AddParagraph(Texts & texts, int left, int width, int & top, const std::string & text, const Colour & colour)
{
  for (const std::string & line : WrapText(text, width - 2 * Inset))
  {
    texts.push_back({ left + Inset, top, line, colour });
    top += Line;
  }
}

/** Adds the findings on the left, and what is unchecked beside them. Returns the row under the longer of the two. */
int
AddRemarks(Texts & texts, int top, const GuideReport & report)
{
  constexpr int half = SheetWidth / 2;
  int           leftTop = top;
  int           number = 0;
  const Colour  verdictColour = report.findings.empty() ? Canvas::Ink : ColourOf(RemarkKind::Finding);
  AddParagraph(texts, 0, half, leftTop, Verdict(report), verdictColour);
  for (const SheetRemark & remark : ListRemarks(report))
  {
    AddParagraph(texts, 0, half, leftTop, Text(++number, ".  ", remark.GetText()), ColourOf(remark.kind));
  }

  int rightTop = top;
  AddParagraph(texts, half, half, rightTop, "Not checked", Canvas::Ink);
  for (const std::string & sentence : report.unchecked)
  {
    AddParagraph(texts, half, half, rightTop, "\xE2\x80\xA2 " + sentence, ColourOf(RemarkKind::Note));
  }
  return std::max(leftTop, rightTop);
}

/** Adds figures, column by column. Returns the row under them. */
int
AddFigures(Texts & texts, int top, const std::vector<Figure> & figures, int columns)
{
  const int count = static_cast<int>(figures.size());
  const int rows = (count + columns - 1) / columns;
  for (int i = 0; i < count; ++i)
  {
    AddFigure(texts, i / rows * (SheetWidth / columns), top + i % rows * Line, figures[i]);
  }
  return top + rows * Line;
}

/** Adds the drilling table, with columns of equal width. Returns the row under it. */
int
AddDrillingTable(Texts & texts, int top, const GuideReport & report)
{
  Colour colour = PaleInk;
  for (const std::vector<std::string> & row : ListDrillingTable(report))
  {
    const int width = SheetWidth / static_cast<int>(row.size());
    int       left = 0;
    int       bottom = top;
    for (const std::string & cell : row)
    {
      int cellTop = top;
      AddParagraph(texts, left, width, cellTop, cell, colour);
      bottom = std::max(bottom, cellTop);
      left += width;
    }
    top = bottom;
    colour = Canvas::Ink;
  }
  return top;
}

void
DrawTexts(Picture & picture, const Texts & texts)
{
  for (const PlacedText & text : texts)
  {
    picture.DrawText(text.left, text.top, text.text, text.colour);
  }
}

Picture
DrawHead(const GuideReport & report)
{
  Texts texts{ { SheetWidth / 2 + Inset, Inset, Disclaimer, PaleInk } };
  int   top = Inset;
  AddParagraph(texts, 0, SheetWidth / 2, top, report.plan.caseName, Canvas::Ink);
  top = AddRemarks(texts, std::max(top, Inset + Line) + Inset, report) + Inset;
  top = AddFigures(texts, top, ListFigures(report), Columns) + Inset;
  if (!report.tools.empty())
  {
    top = AddDrillingTable(texts, top, report) + Inset;
  }
  top = AddFigures(texts, top, ListChecksums(report), 2) + Inset;

  Picture head(SheetWidth, top, Canvas::Paper);
  DrawTexts(head, texts);
  return head;
}

/** Returns a view under its title, and over its figures. */
Picture
DrawPanel(const GuideView & view)
{
  constexpr int gutter = 2;
  constexpr int titleHeight = Line + Inset;
  Texts         texts{ { Inset, Inset / 2, view.title, Canvas::Ink } };
  int           top = titleHeight + Canvas::Size + Inset / 2;
  for (const Figure & figure : view.figures)
  {
    AddFigure(texts, 0, top, figure);
    top += Line;
  }
  Picture panel(Canvas::Size, top + Inset / 2, Canvas::Paper);
  panel.FillBox(gutter, 0, Canvas::Size - 2 * gutter, titleHeight - gutter, TitleBar);
  panel.Paste(view.picture, 0, titleHeight);
  DrawTexts(panel, texts);
  panel.FillBox(Canvas::Size - gutter, 0, gutter, panel.GetHeight(), Canvas::Paper);
  return panel;
}
} // namespace

std::string
ToPng(const Guide & guide, const Mesh & anatomy, const Context & context)
{
  const std::vector<GuideView> views = DrawViews(guide, anatomy, context);
  const Picture                head = DrawHead(guide.report);

  // Each row of panels starts under the tallest panel of the row before.
  std::vector<Picture> panels;
  std::vector<int>     tops;
  int                  bottom = head.GetHeight();
  for (const GuideView & view : views)
  {
    tops.push_back(panels.size() % Columns == 0 ? bottom : tops.back());
    panels.push_back(DrawPanel(view));
    bottom = std::max(bottom, tops.back() + panels.back().GetHeight());
  }

  Picture sheet(SheetWidth, bottom, Canvas::Paper);
  sheet.Paste(head, 0, 0);
  for (std::size_t i = 0; i < panels.size(); ++i)
  {
    sheet.Paste(panels[i], static_cast<int>(i % Columns) * Canvas::Size, tops[i]);
  }
  return sheet.ToPng();
}

} // namespace dexel
