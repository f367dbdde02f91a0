// Reads the two inputs of a comparison, with their segments if they have any, and lays its figures out as a table.
#include "dexelCompareCommand.h"

#include "Support/dexelTask.h"
#include "dexelInputs.h"

#include <nlohmann/json.hpp>

#include <cmath>
#include <iomanip>

namespace dexel::cli
{
namespace
{
using detail::LabelFigures;
using detail::Text;
using Json = nlohmann::ordered_json;

/** The share of the progress bar for reading both inputs. */
constexpr double ReadingShare = 0.5;

/** Returns an input as segments if its file has them, or else as a label image. The names of `selection` are then not
 * used, unless `needsSegments`. */
detail::Value
ReadOneSide(const std::string & path,
            io::Selection       selection,
            bool                needsSegments,
            const Options &     options,
            const Context &     context)
{
  if (auto segmentation = io::ReadSegmentation(path, selection, context))
  {
    return static_cast<detail::Segmentation &&>(*segmentation);
  }
  if (!needsSegments)
  {
    selection.segments.clear();
  }
  return ReadLabelImage(path, selection, options, context);
}

/** Returns which part of B is meant. Without names of its own, it is matched with the choice in A by the pipeline, or
 * has the same choice if that is merged. */
io::Selection
SelectionOfB(const Options & options)
{
  io::Selection selection = options.selection;
  selection.threshold = options.thresholdOfB;
  if (!options.segmentsOfB.empty() || !options.step.binary)
  {
    selection.labels.clear();
    selection.segments = options.segmentsOfB;
  }
  if (!io::IsDicomFile(options.second))
  {
    selection.series.clear();
  }
  if (!io::TakesVoxelSize(options.second))
  {
    selection.voxelSize.reset();
  }
  // DICOM's structures go on the grid of A.
  if (selection.like.empty() && options.second != options.input)
  {
    selection.like = options.input;
  }
  return selection;
}

std::string
NameOf(const LabelFigures & figures)
{
  return figures.name.empty() ? Text(static_cast<std::uint64_t>(figures.label)) : figures.name;
}

/** The name ends each row, since it may be long, and its letters may take several bytes. */
std::string
FormatTable(const std::vector<LabelFigures> & rows, double tolerance)
{
  if (rows.empty())
  {
    return "";
  }
  constexpr std::size_t narrowest = 8;
  const auto            widthOf = [&](const std::string & heading) {
    return std::setw(static_cast<int>(std::max(heading.size(), narrowest)));
  };

  std::string text;
  for (const auto & column : rows.front().values)
  {
    text += Text(widthOf(column.first), column.first, "  ");
  }
  text += "label\n";
  for (const LabelFigures & row : rows)
  {
    for (const auto & [heading, value] : row.values)
    {
      text += Text(widthOf(heading), std::isnan(value) ? "-" : Text(std::fixed, std::setprecision(3), value), "  ");
    }
    text += NameOf(row) + (row.onlyIn.empty() ? "" : " (only in " + row.onlyIn + ')') + '\n';
  }
  return text + Text("lengths are in mm; surfaces agree within ", tolerance, " mm\n");
}

std::string
FormatJson(const std::vector<LabelFigures> & rows, double tolerance)
{
  Json json{ { "tolerance", tolerance }, { "labels", Json::object() } };
  for (const LabelFigures & row : rows)
  {
    Json & entry = json["labels"][NameOf(row)];
    for (const auto & [name, value] : row.values)
    {
      entry[name] = value;
    }
    if (!row.onlyIn.empty())
    {
      entry["only_in"] = row.onlyIn;
    }
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

} // namespace

Summary
RunCompareCommand(const Options & options, const Context & context)
{
  const detail::Task task(context);
  const detail::Task reading = task.Part(0, ReadingShare);

  // DICOM's structures go on the grid of B, if that is an image.
  io::Selection ofA = options.selection;
  if (ofA.like.empty() && io::IsDicomFile(options.input) && !io::IsDicomFile(options.second))
  {
    ofA.like = options.second;
  }
  const detail::Inputs inputs{
    ReadOneSide(options.input, ofA, true, options, reading.Step(0, 2).ToContext()),
    ReadOneSide(
      options.second, SelectionOfB(options), !options.segmentsOfB.empty(), options, reading.Step(1, 2).ToContext())
  };
  const detail::Result result = io::Naming(options.input + " and " + options.second, [&] {
    return RunJob(detail::FrontEnd::Program, options.step, inputs, {}, task.Part(ReadingShare, 1).ToContext());
  });
  const double         tolerance = options.step.tolerance;
  return { FormatTable(result.figures, tolerance), FormatJson(result.figures, tolerance) };
}

} // namespace dexel::cli
