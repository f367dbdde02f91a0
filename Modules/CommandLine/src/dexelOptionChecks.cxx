// Checks that the options fit each other and the kinds of the files, before any file is read.
#include "dexelOptionChecks.h"

#include "Support/dexelText.h"
#include "dexelWords.h"

#include <algorithm>
#include <filesystem>

namespace dexel::cli
{
namespace
{

void
Require(bool condition, const std::string & message)
{
  if (!condition)
  {
    throw UsageError(message);
  }
}

bool
Has(const Given & given, std::string_view id)
{
  return given.count(id) > 0;
}

void
CheckRequired(const CommandSpec & command, const Given & given)
{
  for (const OptionIds & alternatives : command.required)
  {
    std::vector<std::string> wanted;
    bool                     anyGiven = false;
    for (const std::string_view id : alternatives)
    {
      wanted.push_back(detail::Text("--", id, ' ', detail::FindOption(id)->form));
      anyGiven = anyGiven || Has(given, id);
    }
    Require(anyGiven,
            detail::Text(command.name, " needs ", io::Join(wanted, " or "), "; see dexel ", command.name, " --help"));
  }
}

/** Checks the options that need or exclude another. */
void
CheckPairs(const Given & given, const Options & options)
{
  Require(!(Has(given, "radius") && Has(given, "margins")),
          "--radius and --margins both give the shape; use one of them");
  Require(!Has(given, "radius-map") || !(Has(given, "radius") || Has(given, "margins")),
          "--radius-map gives each voxel its radius; leave out --radius and --margins");
  Require(!(Has(given, "to") && Has(given, "margins")), "--to and --margins both give the outer face; use one of them");
  Require(!Has(given, "replace") || Has(given, "name"), "--replace needs --name, which says what to replace");
  Require(Has(given, "refine") == Has(given, "level"),
          "--refine and --level go together: the scan, and the grey value of the edge in it");
  Require(!Has(given, "refine") || InvolvesMesh(options) || options.step.measure == Measure::Surface,
          "--refine moves a surface, and voxels have none; write a mesh, or add --measure surface");

  const bool unitesImages = OperationOf(options).boolean == Boolean::Union && !InvolvesMesh(options);
  Require(!unitesImages || options.selection.segments.size() < 2 || options.step.binary || Has(given, "name"),
          "union adds B to one --segment; name one, or merge them with --binary");
  for (const std::string id : { "threshold-b", "segment-b" })
  {
    Require(!Has(given, id) || !io::IsMeshFile(options.second), "--" + id + " is for an image as B; leave it out");
  }
}

void
CheckPaths(const Options & options)
{
  Require(!options.input.empty(), "the input's name is empty; name a file");
  Require(!TakesTwoInputs(options) || !options.second.empty(), "the name of B is empty; name a file");
  Require(!WritesFile(options) || !options.output.empty(), "the output's name is empty; name a file");
  Require(options.preview.empty() || io::HasExtension(options.preview, ".png"),
          "--preview cannot be \"" + options.preview + "\"; give a name that ends in .png");
  Require(!options.dicom || io::IsDicomPath(options.output), "--dicom is only for a .dcm output; leave it out");
  for (const std::string * other : { &options.input, &options.output, &options.plan, &options.preview })
  {
    std::error_code ignored;
    Require(options.report.empty() ||
              (options.report != *other && !std::filesystem::equivalent(options.report, *other, ignored)),
            "--report would replace " + *other + "; give it a name of its own");
  }
}

/** Checks the kinds of file of a command that makes a map. */
void
CheckMapFiles(const Options & options)
{
  const std::string & output = options.output;
  if (io::IsMeshFile(options.input))
  {
    Require(io::HasExtension(output, ".vtp") || io::HasExtension(output, ".vtk") || io::HasExtension(output, ".ply"),
            options.commandName +
              " of a mesh writes a value at each vertex; name a .vtp, .vtk or .ply, or make a label "
              "image of the mesh with dexel convert first");
    return;
  }
  const bool namesSegments = io::HasExtension(output, ".seg.nrrd") || io::HasExtension(output, ".seg.nhdr");
  Require(!io::IsMeshPath(output) && !io::IsDicomPath(output) && !namesSegments,
          options.commandName + " writes an image of floats; name a .nrrd, .nii.gz, .mha or .tif");
}

void
CheckSegmentEdits(const Given & given, const Options & options)
{
  for (const std::string id : { "name", "type", "color", "drop" })
  {
    Require(!Has(given, id) || io::HoldsSegments(options.output),
            "--" + id + " is only for an output that has segments; write a .seg.nrrd or a .dcm, or leave it out");
  }
  const std::string & name = options.step.segments.name;
  Require(io::Trim(name) == name && std::none_of(name.begin(), name.end(), [](unsigned char c) { return c < ' '; }),
          "--name must be one line, with no space at either end");

  // DICOM holds a structure's type as a code string.
  constexpr std::size_t longestCode = 16;
  const std::string &   type = options.step.segments.type;
  Require(type.size() <= longestCode &&
            type.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == std::string::npos,
          "--type cannot be \"" + type + "\"; give a DICOM term such as GTV, CTV, PTV, ORGAN, AVOIDANCE or EXTERNAL");
}

/** DICOM's structures need a scan to lie on, whether they are read or written. */
bool
InvolvesDicom(const Options & options)
{
  const auto inputs = { options.input, options.second, options.mask, options.barrier, options.seeds };
  const auto isDicom = [](const std::string & path) { return io::IsDicomPath(path) || io::IsDicomFile(path); };
  return io::IsDicomPath(options.output) || std::any_of(inputs.begin(), inputs.end(), isDicom);
}

/** Checks that each option has an effect on these kinds of file, and that the step is valid. */
void
CheckWithPipeline(const Given & given, Options & options)
{
  Context context;
  context.message = [&](const Message & note) { options.notes.push_back(note); };
  try
  {
    for (const std::string & id : given)
    {
      const bool placesDicom = (id == "like" && InvolvesDicom(options)) || (id == "series" && !options.like.empty());
      if (!placesDicom)
      {
        RequireApplies(id, RouteOf(options), detail::FrontEnd::Program, context);
      }
    }
    RequireValidStep(options.step);
  }
  catch (const Error & error)
  {
    const Message cause = error.ToMessage();
    const bool    isAboutFaces = OperationOf(options).offset == Operation::Shell && cause.GetOptions().empty();
    throw UsageError(isAboutFaces ? detail::Prefixed("--from and --to: ", cause) : cause);
  }
}

} // namespace

detail::Route
RouteOf(const Options & options)
{
  const bool meshA = io::IsMeshFile(options.input);
  const bool meshB = io::IsMeshFile(options.second);
  const bool meshOut = io::IsMeshPath(options.output);
  // These work on a surface even between two images, and so take --spacing and --like.
  const detail::OperationSpec & operation = OperationOf(options);
  const bool                    needsSurface =
    options.command == Command::Guide || (operation.onVoxels == nullptr && operation.onSurface != nullptr);
  return { !meshA || (!options.second.empty() && !meshB), meshA || meshB || (needsSurface && !meshOut), meshOut };
}

bool
InvolvesMesh(const Options & options)
{
  const detail::Route route = RouteOf(options);
  return route.meshIn || route.meshOut;
}

bool
EditsSegments(const Options & options)
{
  const detail::SegmentEdits & edits = options.step.segments;
  return !edits.name.empty() || !edits.type.empty() || edits.colour || !edits.dropped.empty();
}

void
CheckAndComplete(const CommandSpec & command, const Given & given, Options & options)
{
  detail::Step & step = options.step;
  for (char & letter : step.segments.type)
  {
    letter = std::toupper(letter, std::locale::classic());
  }
  CheckRequired(command, given);
  CheckPairs(given, options);
  CheckPaths(options);
  if (OperationOf(options).onSurface == nullptr && OperationOf(options).toVertexMap == nullptr)
  {
    Require(!io::IsMeshFile(options.input) && !io::IsMeshFile(options.second),
            options.commandName + " needs voxels; make a label image of the mesh with dexel convert first");
  }
  if (OperationOf(options).toMap != nullptr)
  {
    CheckMapFiles(options);
  }
  CheckSegmentEdits(given, options);
  CheckWithPipeline(given, options);

  // A new segment is merged anyway, and the value 1 may be another's.
  step.binary = step.binary && step.segments.name.empty();
  options.selection.labels = step.labels;
  options.selection.binary = step.binary;
  options.selection.like = options.like;
  options.selection.anyGrid = options.command == Command::Info;
  options.usesSides = Has(given, "margins") || step.fromMargins || step.toMargins;
  if (options.mask.empty() && !options.segmentsOfMask.empty())
  {
    options.mask = options.input;
  }
  if (options.barrier.empty() && !options.segmentsOfBarrier.empty())
  {
    options.barrier = options.input;
  }
  if (options.seeds.empty() && !options.segmentsOfSeeds.empty())
  {
    options.seeds = options.input;
  }
  if (!options.barrier.empty() || !options.radiusMap.empty())
  {
    // These steps cannot be done in chunks of slices.
    options.memory = std::numeric_limits<std::size_t>::max();
  }
}

} // namespace dexel::cli
