// A guide's report as one HTML page, with its pictures inside it as data URLs.
#include "Sheet/dexelGuideSheet.h"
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
.notes { color: #a55f00; }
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

/** All text goes through this, so none of it can become markup. */
std::string
Element(const std::string & tag, const std::string & text, const std::string & attributes = {})
{
  return Text('<', tag, attributes, '>', Escape(text), "</", tag, ">\n");
}

/** RFC 4648. */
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
Table(const std::vector<Figure> & figures)
{
  std::string rows;
  for (const Figure & figure : figures)
  {
    rows += "<tr>" + Element("th", figure.name) + Element("td", figure.value) + "</tr>\n";
  }
  return rows.empty() ? rows : "<table>\n" + rows + "</table>\n";
}

std::string
Findings(const GuideReport & report)
{
  std::string items;
  for (const auto & [list, style] :
       { std::pair(&report.findings, R"( class="findings")"), std::pair(&report.notes, R"( class="notes")") })
  {
    for (const GuideFinding & finding : *list)
    {
      items += Element("li", finding.code + ": " + finding.message, style);
    }
  }
  return Element("h2", Verdict(report), report.findings.empty() ? "" : R"( class="findings")") +
         (items.empty() ? "" : "<ol>\n" + items + "</ol>\n");
}

std::string
PlanText(GuidePlan plan)
{
  const auto name = [](PlanMesh & mesh) { mesh.file = mesh.file.empty() ? "(in memory)" : mesh.file; };
  std::for_each(plan.add.begin(), plan.add.end(), name);
  std::for_each(plan.cut.begin(), plan.cut.end(), name);
  for (KeepOut & keepOut : plan.keepOut)
  {
    if (!keepOut.label)
    {
      name(keepOut.surface);
    }
  }
  return ToJson(plan);
}
} // namespace

std::string
ToHtml(const Guide & guide, const Mesh & anatomy, const Context & context)
{
  std::string views;
  for (const GuideView & view : DrawViews(guide, anatomy, context))
  {
    views += Text("<figure>\n",
                  Element("figcaption", view.title),
                  R"(<img alt=")",
                  Escape(view.title),
                  R"(" src="data:image/png;base64,)",
                  ToBase64(view.picture.ToPng()),
                  "\">\n",
                  Table(view.figures),
                  "</figure>\n");
  }
  std::string page = Head + Element("p", Disclaimer) + Findings(guide.report);
  page += Element("h2", "Measured on the finished surface") + Table(ListFigures(guide.report));
  page += Element("h2", "Views") + "<div class=\"views\">\n" + views + "</div>\n" + Signature;
  page += Element("h2", "The plan as built") + Element("pre", PlanText(guide.report.plan));
  return page + "</body>\n</html>\n";
}

} // namespace dexel
