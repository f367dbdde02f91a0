// Puts a guide's report into words, as rows of names and values that any layout can show.
#include "Sheet/dexelSheetText.h"

#include "Support/dexelText.h"

#include <cmath>
#include <iomanip>

namespace dexel::detail
{
namespace
{
constexpr const char * SquareMillimetres = " mm\xC2\xB2";
constexpr const char * CubicMillimetres = " mm\xC2\xB3";

std::string
Millimetres(double length)
{
  return Fixed(length) + " mm";
}

/** Returns a count with its noun, as in "1 note" or "2 notes". */
std::string
Counted(std::size_t count, const std::string & noun)
{
  return Text(count, ' ', noun, count == 1 ? "" : "s");
}

/** Returns a row of the drilling table. It gives the sizes of the instruments, and so leaves out the printer's fit. */
std::vector<std::string>
DescribeInstrument(const Tool & tool, const ToolReport & report, double fit)
{
  const double opening = 2 * tool.channel.halfWidth - fit;
  std::string  instrument = "drill, " + Millimetres(tool.instrumentSize.value_or(opening));
  if (!tool.IsDrill())
  {
    const double blade = tool.instrumentSize.value_or(2 * tool.channel.halfLength);
    instrument = Text("blade, ", Millimetres(opening), " thick, ", Fixed(blade, 1), " wide");
  }
  return { report.name,
           instrument,
           report.workingLength ? Millimetres(*report.workingLength) : "not given",
           tool.depth ? Millimetres(*tool.depth) : "not given",
           tool.implant ? Text(tool.implant->diameter, " by ", tool.implant->length, " mm") : "" };
}
} // namespace

std::string
Fixed(double value, int decimals)
{
  const bool roundsToZero = std::abs(value) < 0.5 * std::pow(10.0, -decimals);
  return Text(std::fixed, std::setprecision(decimals), roundsToZero ? 0 : value);
}

std::string
SheetRemark::GetText() const
{
  if (kind == RemarkKind::Accepted)
  {
    return Text("accepted ", finding->code, ": ", finding->message, ". The reason given: ", finding->reason);
  }
  return finding->code + ": " + finding->message;
}

std::vector<SheetRemark>
ListRemarks(const GuideReport & report)
{
  std::vector<SheetRemark> remarks;
  for (const auto & [kind, list] : { std::pair(RemarkKind::Finding, &report.findings),
                                     std::pair(RemarkKind::Note, &report.notes),
                                     std::pair(RemarkKind::Accepted, &report.accepted) })
  {
    for (const GuideFinding & finding : *list)
    {
      remarks.push_back({ kind, &finding });
    }
  }
  return remarks;
}

std::string
Verdict(const GuideReport & report)
{
  std::string verdict = "No findings";
  if (!report.findings.empty())
  {
    verdict = Counted(report.findings.size(), "finding") + ": do not use this guide as it is";
  }
  else if (!report.accepted.empty())
  {
    verdict = "No open findings";
  }
  if (!report.accepted.empty())
  {
    verdict += Text("; ", report.accepted.size(), " accepted");
  }
  if (!report.notes.empty())
  {
    verdict += "; " + Counted(report.notes.size(), "note") + " to check";
  }
  return verdict;
}

std::vector<Figure>
ListFigures(const GuideReport & report)
{
  const Vector &    way = report.insertion;
  const std::string crumbs = report.crumbsDropped > 0 ? Text("; loose crumbs dropped: ", report.crumbsDropped) : "";
  return {
    { "Smallest gap", Text(Fixed(report.smallestClearance, 3), " mm, for ", report.plan.clearance, " planned") },
    { "Seating area", Fixed(report.seatingArea, 0) + SquareMillimetres },
    { "Free motions", Text(report.freeMotions, " of 6") },
    { "Thinnest wall", report.thinnestWall ? Millimetres(*report.thinnestWall) : "none found" },
    { "Thin area",
      Text(Fixed(report.thinArea, 1), SquareMillimetres, ", for a minimum wall of ", MinWallOf(report.plan), " mm") },
    { "Insertion (LPS)", Text(std::array{ Fixed(way[0], 3), Fixed(way[1], 3), Fixed(way[2], 3) }) },
    { "Pieces", Text(report.pieces, report.watertight ? ", watertight" : ", NOT watertight", crumbs) },
    { "Volume", Fixed(report.volume, 0) + CubicMillimetres },
  };
}

std::vector<Figure>
ListFigures(const Tool & planned, const ToolReport & tool)
{
  const Channel & channel = planned.channel;
  std::string     size = Millimetres(2 * channel.halfLength);
  if (!planned.IsDrill())
  {
    size = Fixed(2 * channel.halfWidth) + " by " + size;
  }
  if (planned.ledge > 0)
  {
    const double seatBore = 2 * (channel.halfWidth + planned.ledge);
    size += Text("; seat ", Fixed(seatBore), ", ", Fixed(planned.height + planned.shoulder), " deep");
  }
  const auto & stop = tool.stopHeight;
  return {
    { planned.IsDrill() ? "Bore, with the fit" : "Slot, with the fit", size },
    { "From the stop to the tip", tool.workingLength ? Millimetres(*tool.workingLength) : "no depth is given" },
    { "Guided length", Millimetres(tool.guidedLength) },
    { "Stop over the entry", stop ? Fixed((*stop)[0]) + " to " + Millimetres((*stop)[1]) : "none is left" },
    { "Play, 10 mm past the entry", tool.play ? Millimetres(*tool.play) : "unbounded" },
  };
}

std::vector<Figure>
ListSurroundings(const ToolReport & tool)
{
  std::vector<Figure> figures;
  for (const ToolPassage & passage : tool.passes)
  {
    figures.push_back({ "Passes through " + passage.name,
                        Text("from ", Fixed(passage.enters, 1), " to ", Fixed(passage.leaves, 1), " mm") });
  }
  if (tool.boneLeft)
  {
    figures.push_back({ "Bone beyond the tip", Fixed(*tool.boneLeft, 1) + " mm" });
  }
  for (const ToolDistance & distance : tool.distances)
  {
    figures.push_back({ "To " + distance.name,
                        Text(Millimetres(distance.fromPath), "; from the envelope ", Fixed(distance.fromEnvelope)) });
  }
  return figures;
}

std::vector<std::vector<std::string>>
ListDrillingTable(const GuideReport & report)
{
  std::vector<std::vector<std::string>> rows{
    { "Tool", "Instrument", "Working length, from the stop", "Depth past the entry", "Implant" }
  };
  const std::vector<Tool> tools = ListTools(report.plan);
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    rows.push_back(DescribeInstrument(tools[i], report.tools.at(i), report.plan.fit));
  }
  return rows;
}

std::vector<Figure>
ListChecksums(const GuideReport & report)
{
  const GuideChecksums & sums = report.sha256;
  std::vector<Figure>    figures{ { "SHA-256 of the anatomy", sums.anatomy },
                               { "SHA-256 of the bone", sums.bone },
                               { "SHA-256 of the plan", sums.plan },
                               { "SHA-256 of the guide", sums.guide } };
  const auto             isAbsent = [](const Figure & figure) { return figure.value.empty(); };
  figures.erase(std::remove_if(figures.begin(), figures.end(), isAbsent), figures.end());
  return figures;
}

} // namespace dexel::detail
