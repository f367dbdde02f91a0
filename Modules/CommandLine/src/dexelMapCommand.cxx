// Reads a label image, runs a step that makes a map of it, and writes the map with the figures of each label.
#include "dexelMapCommand.h"

#include "Support/dexelMemory.h"
#include "Support/dexelTask.h"
#include "dexelImageOutput.h"
#include "dexelInputs.h"
#include "dexelMapFile.h"

#include <nlohmann/json.hpp>

namespace dexel::cli
{
namespace
{
using detail::Text;

/** The points of the progress bar at which reading and the step end. */
constexpr double ReadingDone = 0.2;
constexpr double StepDone = 0.6;

/** Adds a line for each label to the summary's report, and the same figures to its JSON. */
void
ReportFigures(const std::vector<detail::LabelFigures> & figures, PixelType type, Summary & summary)
{
  nlohmann::ordered_json json = nlohmann::ordered_json::object();
  for (const detail::LabelFigures & ofLabel : figures)
  {
    const std::string label = detail::ShowLabel(ofLabel.label, type);
    std::string       line;
    for (const auto & [name, millimetres] : ofLabel.values)
    {
      line += Text(line.empty() ? "" : ", ", name, ' ', millimetres);
      json["labels"][label][name] = millimetres;
    }
    summary.report += Text(ofLabel.label == 0 ? "background" : "label " + label, ": ", line, " mm\n");
  }
  if (!figures.empty())
  {
    summary.reportAsJson = json.dump();
  }
}

} // namespace

Summary
RunMapCommand(const Options & options, const Outputs & outputs, const Context & context)
{
  // A distance does not tell labels apart, so their segments may overlap.
  const bool    isDistance = options.commandName == "distance";
  io::Selection selection = SelectionOfA(options);
  selection.binary = selection.binary || isDistance;

  const detail::Task       task(context);
  const detail::LabelImage image =
    ReadLabelImage(options.input, selection, options, task.Part(0, ReadingDone).ToContext());
  const Grid & grid = image.labels.GetGrid();

  const detail::AlignedBlock map(CountVoxels(grid.box) * sizeof(float), false);
  detail::Wanted             wanted;
  wanted.target = { { map.As<float>(), PixelType::Float32 } };
  detail::Job          job(detail::FrontEnd::Program);
  const detail::Result result = job.Run(options.step, { image }, wanted, task.Part(ReadingDone, StepDone).ToContext());

  Summary summary;
  summary.output = options.output;
  FinishJob(job, summary, options, task.Aside().ToContext());
  io::WriteMap(grid, map.As<float>(), *outputs.result, task.Part(StepDone, 1).ToContext());
  ReportFigures(result.figures, image.labels.GetPixelType(), summary);
  summary.report +=
    Text(options.output, ": ", options.commandName, " in mm, on a grid of ", CountVoxels(grid.box), " voxels\n");
  if (outputs.preview != nullptr)
  {
    // A distance is lowest within the anatomy, and a thickness is highest there.
    const io::MapFocus focus = isDistance ? io::MapFocus::Lowest : io::MapFocus::Highest;
    outputs.preview->Write(io::DrawMap(grid, map.As<float>(), options.commandName, focus));
  }
  return summary;
}

} // namespace dexel::cli
