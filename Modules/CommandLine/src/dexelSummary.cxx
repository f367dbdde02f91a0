// Formats the summary of a command. The line that starts with the output's name keeps its released form.
#include "dexelSummary.h"

#include "Support/dexelText.h"
#include "dexelSides.h"

#include <nlohmann/json.hpp>

#include <cmath>
#include <iomanip>

namespace dexel::cli
{
namespace
{
using detail::Text;
using Json = nlohmann::ordered_json;

constexpr double CubicMillimetresInAMillilitre = 1000;

std::string
DescribeMargin(const Margins & reached)
{
  std::string sides;
  for (const detail::PatientSide & side : detail::PatientSides)
  {
    if (const double length = reached.*side.margin; !std::isnan(length))
    {
      sides += Text(sides.empty() ? "" : ", ", side.letter, ' ', std::fixed, std::setprecision(2), length + 0.0);
    }
  }
  return sides.empty() ? "" : "margin reached: " + sides + " mm\n";
}

std::string
DescribeVoxels(const Summary & summary)
{
  std::string line = Text(summary.output, ": ", *summary.voxels, " foreground voxels");
  if (!summary.added.empty() && summary.segments.size() == 1 && summary.segments[0].voxels != summary.voxels)
  {
    line += Text(", ", summary.segments[0].voxels, " of them in \"", summary.added, '"');
  }
  return line + '\n';
}

/** A side that is NaN becomes null. */
Json
ToJson(const Margins & margins)
{
  Json json;
  for (const detail::PatientSide & side : detail::PatientSides)
  {
    json[std::string(1, side.letter)] = margins.*side.margin + 0.0;
  }
  return json;
}

Json
ToJson(const Message & message)
{
  return { { "code", message.GetCode() },
           { "options", message.GetOptions() },
           { "text", SpellFor(detail::FrontEnd::Program, message) } };
}

Json
ToJson(const std::vector<Message> & messages)
{
  Json list = Json::array();
  for (const Message & message : messages)
  {
    if (const Json entry = ToJson(message); std::find(list.begin(), list.end(), entry) == list.end())
    {
      list.push_back(entry);
    }
  }
  return list;
}

} // namespace

std::string
FormatAsText(const Summary & summary)
{
  std::string text = summary.report;
  if (summary.defaultSpacing)
  {
    text += Text("spacing: ", *summary.defaultSpacing, " mm, by default; --spacing sets another\n");
  }
  if (summary.margin && summary.showsMargin)
  {
    text += DescribeMargin(summary.margin->reached);
  }
  for (const ChangedSegment & segment : summary.segments)
  {
    text += Text("volume of \"",
                 segment.name,
                 "\": ",
                 std::fixed,
                 std::setprecision(3),
                 segment.volume / CubicMillimetresInAMillilitre,
                 " ml\n");
  }
  if (summary.triangles)
  {
    text += Text(summary.output, ": ", *summary.triangles, " triangles\n");
  }
  return summary.voxels ? text + DescribeVoxels(summary) : text;
}

std::string
FormatAsJson(const Summary & summary, const Remarks & remarks)
{
  Json json = Json::object();
  if (!summary.output.empty())
  {
    json["output"] = summary.output;
  }
  if (!summary.reportAsJson.empty())
  {
    // The keys of `info`, which writes no output, stand at the top.
    Json & place = summary.output.empty() ? json : json["report"];
    place = Json::parse(summary.reportAsJson);
  }
  if (summary.voxels)
  {
    json["foreground_voxels"] = *summary.voxels;
  }
  if (summary.triangles)
  {
    json["triangles"] = *summary.triangles;
  }
  if (summary.defaultSpacing)
  {
    json["default_spacing"] = *summary.defaultSpacing;
  }
  for (const ChangedSegment & segment : summary.segments)
  {
    json["segments"].push_back(
      { { "name", segment.name }, { "voxels", segment.voxels }, { "volume", segment.volume } });
  }
  if (summary.margin)
  {
    json["margin"] = { { "asked", ToJson(summary.margin->asked) }, { "reached", ToJson(summary.margin->reached) } };
  }
  json["notes"] = ToJson(remarks.notes);
  if (!remarks.findings.empty())
  {
    json["findings"] = ToJson(remarks.findings);
  }
  if (remarks.failure)
  {
    json["error"] = ToJson(*remarks.failure);
  }
  // Names of files need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace dexel::cli
