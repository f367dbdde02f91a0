// Writes a guide's sheet as one HTML page. Its pictures are inside it as data URLs, so it needs no other file.
#include "Plan/dexelPlanRules.h"
#include "Sheet/dexelGuideViews.h"
#include "Support/dexelText.h"
#include "dexelGuidePictures.h"

namespace dexel
{
namespace
{
using namespace detail;

// The policy forbids scripts and any request, whatever a plan's names may hold.
constexpr const char * Head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Surgical guide report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 80em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h2 { border-bottom: 1px solid #ccc; break-after: avoid; }
.findings { color: #b01818; }
.notes, .unchecked p { color: #a55f00; }
.accepted { color: #783c96; }
.case { font-size: 1.3em; }
.top { display: grid; grid-template-columns: repeat(auto-fit, minmax(22em, 1fr)); gap: 0 2em; }
.drilling { border-collapse: collapse; break-inside: avoid; font-size: 17px; }
.drilling th, .drilling td { border: 1px solid #999; padding: 0.3em 0.8em; }
th { font-weight: normal; color: #666; text-align: left; padding-right: 1.5em; }
.views { display: grid; grid-template-columns: repeat(auto-fill, minmax(19em, 1fr)); gap: 1em; }
figure { margin: 0; break-inside: avoid; }
figcaption { font-weight: bold; }
img { width: 100%; border: 1px solid #ddd; }
figure table { font-size: 13px; }
pre { white-space: pre-wrap; font-size: 12px; columns: 22em; }
.signature { display: flex; gap: 2em; margin-top: 4em; }
.signature span { flex: 1; border-top: 1px solid; }
</style>
</head>
<body>
<h1>Surgical guide report</h1>
)";

constexpr const char * Signature =
  R"(<p class="signature"><span>Checked by</span><span>Date</span><span>Signature</span></p>
)";

/** Returns text in which the characters that mean something in HTML are written as their numbers. */
std::string
Escape(const std::string & text)
{
  std::string escaped;
  for (const char letter : text)
  {
    const bool special = letter == '&' || letter == '<' || letter == '>' || letter == '"' || letter == '\'';
    escaped += special ? "&#" + std::to_string(letter) + ';' : std::string{ letter };
  }
  return escaped;
}

/** Returns an element that holds only text. All text goes through this, so none of it can become markup. */
std::string
Element(const std::string & tag, const std::string & text, const std::string & attributes = {})
{
  return Text('<', tag, attributes, '>', Escape(text), "</", tag, ">\n");
}

/** Returns bytes in the base 64 of RFC 4648: each group of three becomes four digits of six bits. */
std::string
ToBase64(const std::string & bytes)
{
  constexpr const char * digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string            text;
  for (std::size_t at = 0; at < bytes.size(); at += 3)
  {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    std::uint32_t     group = 0;
    for (std::size_t i = 0; i < 3; ++i)
    {
      group = group << 8 | (i < count ? static_cast<unsigned char>(bytes[at + i]) : 0);
    }
    for (std::size_t i = 0; i < 4; ++i)
    {
      text += i <= count ? digits[group >> (18 - 6 * i) & 63] : '=';
    }
  }
  return text;
}

std::string
FigureTable(const std::vector<Figure> & figures)
{
  std::string rows;
  for (const Figure & figure : figures)
  {
    rows += "<tr>" + Element("th", figure.name) + Element("td", figure.value) + "</tr>\n";
  }
  return rows.empty() ? rows : "<table>\n" + rows + "</table>\n";
}

std::string
DrillingTable(const GuideReport & report)
{
  std::string rows;
  for (const std::vector<std::string> & row : ListDrillingTable(report))
  {
    const char * tag = rows.empty() ? "th" : "td";
    rows += "<tr>";
    for (const std::string & cell : row)
    {
      rows += Element(tag, cell);
    }
    rows += "</tr>\n";
  }
  return Element("h2", "Drilling table") + "<table class=\"drilling\">\n" + rows + "</table>\n";
}

const char *
StyleOf(RemarkKind kind)
{
  switch (kind)
  {
    case RemarkKind::Finding:
      return R"( class="findings")";
    case RemarkKind::Note:
      return R"( class="notes")";
    default:
      return R"( class="accepted")";
  }
}

/** Returns the verdict with the numbered remarks, and beside them what is unchecked. */
std::string
RemarksAndUnchecked(const GuideReport & report)
{
  std::string remarks;
  for (const SheetRemark & remark : ListRemarks(report))
  {
    remarks += Element("li", remark.GetText(), StyleOf(remark.kind));
  }
  std::string unchecked;
  for (const std::string & sentence : report.unchecked)
  {
    unchecked += Element("p", sentence);
  }
  return Text("<div class=\"top\">\n<div>\n",
              Element("h2", Verdict(report), report.findings.empty() ? "" : StyleOf(RemarkKind::Finding)),
              remarks.empty() ? "" : "<ol>\n" + remarks + "</ol>\n",
              "</div>\n<div class=\"unchecked\">\n",
              Element("h2", "Not checked"),
              unchecked,
              "</div>\n</div>\n");
}

std::string
Views(const std::vector<GuideView> & views)
{
  std::string figures;
  for (const GuideView & view : views)
  {
    figures += Text("<figure>\n",
                    Element("figcaption", view.title),
                    R"(<img alt=")",
                    Escape(view.title),
                    R"(" src="data:image/png;base64,)",
                    ToBase64(view.picture.ToPng()),
                    "\">\n",
                    FigureTable(view.figures),
                    "</figure>\n");
  }
  return Element("h2", "Views") + "<div class=\"views\">\n" + figures + "</div>\n";
}
} // namespace

std::string
ToHtml(const Guide & guide, const Mesh & anatomy, const Context & context)
{
  // Drawing comes first, since it refuses a guide that cannot be signed off.
  const std::vector<GuideView> views = DrawViews(guide, anatomy, context);
  const GuideReport &          report = guide.report;

  std::string page = Head;
  if (!report.plan.caseName.empty())
  {
    page += Element("p", report.plan.caseName, R"( class="case")");
  }
  page += Element("p", Disclaimer) + RemarksAndUnchecked(report);
  if (!report.tools.empty())
  {
    page += DrillingTable(report);
  }
  page += Element("h2", "Measured on the finished surface") + FigureTable(ListFigures(report));
  page += Views(views);
  page += Element("h2", "The part that is signed for") + FigureTable(ListChecksums(report)) + Signature;
  page += Element("h2", "The plan as built") + Element("pre", DescribePlan(report.plan));
  return page + "</body>\n</html>\n";
}

} // namespace dexel
