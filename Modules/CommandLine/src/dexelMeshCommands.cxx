// Commands that have a mesh on either side, or that work on a surface. All their files are held whole.
#include "Mesh/dexelTopology.h"
#include "dexelGuideCommand.h"
#include "dexelImageOutput.h"
#include "dexelInputs.h"
#include "dexelMeshFile.h"
#include "dexelMeshPreview.h"
#include "dexelMeshText.h"
#include "dexelOperand.h"

#include <nlohmann/json.hpp>

namespace dexel::cli
{
namespace
{
using detail::FrontEnd;
using detail::SharedMesh;
using detail::Task;
using detail::ValueKind;

/** The points of the progress bar at which reading and the step end. */
constexpr double ReadingDone = 0.1;
constexpr double StepDone = 0.9;

/** The inputs of a command, and the file that the first came from if that is a segmentation. */
struct InputFiles
{
  detail::Inputs                  values;
  std::optional<io::Segmentation> segmentation;

  /** That of the first image among the inputs. */
  std::optional<Grid> grid;
};

Mesh
ReadMeshFile(const std::string & path, const Options & options, const Context & context)
{
  return io::ReadMesh(path, context, options.ras ? io::MeshSpace::RAS : io::MeshSpace::LPS);
}

/** Reads an input that may be a mesh, a segmentation or an image, and adds what else its file says to `files`. */
detail::Value
ReadInput(const std::string & path,
          io::Selection       selection,
          const Options &     options,
          InputFiles &        files,
          const Context &     context)
{
  if (io::IsMeshFile(path))
  {
    Mesh mesh = ReadMeshFile(path, options, context);
    // An STL file repeats each vertex for every triangle, which the other formats need not.
    const bool welds = options.step.operation == "convert" && io::HasExtension(path, ".stl");
    return detail::ShareMesh(welds ? detail::Weld(mesh) : std::move(mesh));
  }
  auto segmentation = selection.threshold ? std::nullopt : io::ReadSegmentation(path, selection, context);
  if (!segmentation)
  {
    detail::LabelImage image = ReadLabelImage(path, selection, options, context);
    files.grid = image.labels.GetGrid();
    return image;
  }
  NoteLimitsOfInput(segmentation->header, options, context);
  segmentation->edge = ReadScanEdge(path, selection, options, context);
  files.grid = segmentation->header.grid;
  if (path == options.input)
  {
    files.segmentation = segmentation;
  }
  return static_cast<detail::Segmentation &&>(*segmentation);
}

InputFiles
ReadInputs(const Options & options, const Task & task)
{
  const Context aside = task.Aside().ToContext();
  InputFiles    files;
  files.values.first = ReadInput(options.input, SelectionOfA(options), options, files, task.ToContext());
  if (io::IsMeshFile(options.second))
  {
    files.values.second = detail::ShareMesh(ReadMeshFile(options.second, options, aside));
  }
  else if (files.grid)
  {
    const Grid grid = *files.grid;
    files.values.second = Operand(options, grid, files.segmentation.has_value(), aside).Get(grid.box, aside);
    files.values.companions = ReadCompanions(options, grid, aside);
  }
  else if (!options.second.empty())
  {
    // Beside a mesh, B is the only image, so the options that choose in an image apply to it.
    io::Selection selection = options.selection;
    if (options.thresholdOfB)
    {
      selection.threshold = options.thresholdOfB;
    }
    if (!options.segmentsOfB.empty())
    {
      selection.segments = options.segmentsOfB;
    }
    files.values.second = ReadInput(options.second, selection, options, files, aside);
  }
  return files;
}

/** Returns the kind of the output, and for an image the grid of --like. */
detail::Wanted
FindWanted(const Options & options, const Outputs & outputs, const Context & context)
{
  if (io::IsMeshPath(options.output))
  {
    return { ValueKind::Mesh };
  }
  detail::Wanted wanted{ io::HoldsSegments(options.output) && (EditsSegments(options) || !io::IsMeshFile(options.input))
                           ? ValueKind::Segmentation
                           : ValueKind::Image };
  wanted.holdsContours = io::IsDicomPath(options.output) && outputs.dicom.kind == io::DicomKind::StructureSet;
  if (!options.like.empty())
  {
    io::Selection ofScan;
    ofScan.series = options.selection.series;
    ofScan.acceptGaps = options.selection.acceptGaps;
    wanted.grid = io::ReadHeader(options.like, ofScan, context).grid;
  }
  return wanted;
}

Summary
WriteResult(const detail::Result &                  result,
            const std::optional<io::Segmentation> & input,
            const Options &                         options,
            const Outputs &                         outputs,
            const Context &                         context)
{
  const auto * mesh = std::get_if<SharedMesh>(&result.value);
  if (mesh == nullptr)
  {
    return WriteImageResult(result, input, options, outputs, context);
  }
  io::WriteMesh(**mesh, *outputs.result, context);
  Summary summary;
  summary.output = options.output;
  summary.triangles = (*mesh)->triangles.size();
  summary.defaultSpacing = result.defaultSpacing;
  return summary;
}

/** Returns a PNG of the result's surface, with the outlines of the inputs. */
std::string
DrawResult(const detail::Result & result, const Options & options, const Context & context)
{
  const Context quiet = detail::Quietly(context);
  SharedMesh    surface = result.surface;
  if (!surface)
  {
    detail::Step merge;
    merge.binary = true;
    surface =
      std::get<SharedMesh>(RunJob(FrontEnd::Filters, merge, { result.value }, { ValueKind::Mesh }, quiet).value);
  }
  std::vector<SharedMesh>   inputs;
  std::vector<const Mesh *> outlined;
  for (std::size_t i = 0; i < result.actingInputs.size() && options.step.operation != "convert"; ++i)
  {
    inputs.push_back(std::get<SharedMesh>(
      RunJob(FrontEnd::Filters, {}, { result.actingInputs[i] }, { ValueKind::Mesh }, quiet).value));
    outlined.push_back(inputs.back().get());
  }
  return io::DrawSurface(*surface, outlined, context);
}

/** Writes a finished guide. An image that is made of it lies on the grid of --like, or else on that of the anatomy. */
Summary
WriteGuide(const Mesh &                guide,
           const std::optional<Grid> & gridOfAnatomy,
           detail::Wanted              wanted,
           const Options &             options,
           const Outputs &             outputs,
           const Context &             context)
{
  if (!wanted.grid)
  {
    wanted.grid = gridOfAnatomy;
  }
  // The guide has been made at the step's spacing, and thinned to its tolerance.
  detail::Step conversion = options.step;
  conversion.decimate.reset();
  if (wanted.grid || wanted.kind == ValueKind::Mesh)
  {
    conversion.spacing.reset();
  }
  const detail::Result result =
    RunJob(FrontEnd::Program, conversion, { detail::BorrowMesh(guide) }, wanted, detail::WithoutProgress(context));
  return WriteResult(result, std::nullopt, options, outputs, context);
}

/** Writes the input's mesh with a length at each vertex, and reports the figures of those. */
Summary
RunVertexMap(const Options & options, const Outputs & outputs, const Task & task)
{
  Mesh mesh = ReadMeshFile(options.input, options, task.Part(0, ReadingDone).ToContext());
  if (io::HasExtension(options.input, ".stl"))
  {
    mesh = detail::Weld(mesh, task.Aside());
  }
  const detail::Result result = RunJob(
    FrontEnd::Program, options.step, { detail::BorrowMesh(mesh) }, {}, task.Part(ReadingDone, StepDone).ToContext());
  io::WriteVertexMap(
    mesh, { options.commandName, result.vertexMap }, *outputs.result, task.Part(StepDone, 1).ToContext());

  Summary summary;
  summary.output = options.output;
  summary.triangles = mesh.triangles.size();
  for (const detail::LabelFigures & figures : result.figures)
  {
    nlohmann::ordered_json json;
    std::string            line;
    for (const auto & [name, millimetres] : figures.values)
    {
      line += detail::Text(line.empty() ? "" : ", ", name, ' ', millimetres);
      json["walls"][name] = millimetres;
    }
    summary.report = "walls: " + line + " mm\n";
    summary.reportAsJson = json.dump();
  }
  if (outputs.preview != nullptr)
  {
    outputs.preview->Write(io::DrawVertexMap(mesh, result.vertexMap, options.commandName, task.Aside().ToContext()));
  }
  return summary;
}

} // namespace

Summary
RunMeshCommand(const Options & options, const Outputs & outputs, const Context & context)
{
  if (options.command == Command::Info)
  {
    const Mesh mesh = ReadMeshFile(options.input, options, context);
    return options.json ? Summary{ "", DescribeAsJson(mesh) } : Summary{ Describe(mesh) };
  }
  const Task task(context);
  if (OperationOf(options).toMap != nullptr)
  {
    return RunVertexMap(options, outputs, task);
  }
  const Context aside = task.Aside().ToContext();
  // The small input comes first, so that a slip in it is reported at once.
  const detail::Wanted wanted = FindWanted(options, outputs, aside);
  if (options.command == Command::Guide)
  {
    const auto write = [&](const Mesh & guide, const std::optional<Grid> & grid, const Context & writing) {
      return WriteGuide(guide, grid, wanted, options, outputs, writing);
    };
    return RunGuide(options, outputs, write, task);
  }

  const InputFiles     files = ReadInputs(options, task.Part(0, ReadingDone));
  detail::Job          job(FrontEnd::Program);
  const detail::Result result =
    job.Run(options.step, files.values, wanted, task.Part(ReadingDone, StepDone).ToContext());
  Summary summary = WriteResult(result, files.segmentation, options, outputs, task.Part(StepDone, 1).ToContext());
  FinishJob(job, summary, options, aside);
  if (outputs.preview != nullptr)
  {
    outputs.preview->Write(DrawResult(result, options, aside));
  }
  return summary;
}

} // namespace dexel::cli
