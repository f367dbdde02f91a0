// Builds the program's parser and help, with CLI11, from the pipeline's tables of operations and options.
#include "dexelOptionChecks.h"
#include "dexelOptionValues.h"
#include "dexelWords.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <cassert>

namespace dexel::cli
{
namespace
{
using detail::OptionSpec;
using detail::OptionValue;

constexpr const char * Footer = R"(Files (the extension picks the format, for input and output alike):
  images  .nrrd .seg.nrrd .nhdr .nii .nii.gz .mha .mhd .tif .tiff; .dcm, a structure set or SEG
          as input only: a DICOM scan, a folder of slices, .hdr .mgz .vti .png .bmp .jpg .gipl .mrc
  meshes  .stl .ply .obj .off .3mf .vtp .vtk

Examples:
  dexel dilate jaw.nii.gz grown.nrrd --binary --radius 5 --preview grown.png
  dexel dilate organs.nrrd ptv.nrrd --label 3 --margins L=5,R=5,A=7,P=3,S=10,I=10
  dexel dilate RS.dcm out.dcm --like CT/ --segment GTV --radius 5 --name PTV
  dexel close dicom/ bone.nii.gz --threshold 300 --radius 2
  dexel shell bone.stl wall.stl --from 0.3 --to 3 --spacing 0.2

Lengths are millimetres. `dexel COMMAND --help` lists a command's options.
Exit status: 0 done, 1 bad input or failure, 2 bad usage.)";

/** The column of the help at which the descriptions of options start. */
constexpr std::size_t HelpColumn = 34;

/** Returns a command for each operation, and the two that are the program's own. */
std::vector<CommandSpec>
ListCommands()
{
  const OptionIds reading{ "label",       "segment",    "like",       "threshold", "series",  "accept-gaps",
                           "edge-voxels", "voxel-size", "mesh-space", "json",      "threads", "quiet" };
  const OptionIds writing{ "binary", "refine", "level", "name",    "replace",  "type",
                           "color",  "drop",   "dicom", "spacing", "decimate", "preview" };
  const auto      withCommon = [&](OptionIds own) {
    own.insert(own.end(), reading.begin(), reading.end());
    own.insert(own.end(), writing.begin(), writing.end());
    return own;
  };

  std::vector<CommandSpec> commands;
  for (const detail::OperationSpec & operation : detail::ListOperations())
  {
    OptionIds options = withCommon(operation.options);
    if (operation.onSurface == nullptr)
    {
      // A map, numbered pieces and a comparison keep no segments, and move no surface.
      options = operation.options;
      options.insert(options.end(), reading.begin(), reading.end());
      options.emplace_back("binary");
      if (operation.compare == nullptr)
      {
        options.emplace_back("preview");
      }
      if (operation.renumbers)
      {
        options.insert(options.end(), { "dicom", "decimate" });
      }
    }
    commands.push_back({ operation.name, operation.help, Command::Step, options, operation.required });
  }
  commands.push_back({ "guide",
                       "Make a surgical guide from anatomy and a plan",
                       Command::Guide,
                       withCommon({ "plan", "report", "strict" }),
                       { { "plan" } } });
  commands.push_back({ "info", "Describe a file: its grid and labels, or its surface", Command::Info, reading, {} });
  return commands;
}

std::array<double, 2>
ToRange(const OptionValue & value)
{
  const auto & ends = std::get<std::vector<double>>(value);
  return { ends.at(0), ends.at(1) };
}

/** Stores an option that is about files or about the run, and so has no place in a step. */
void
SetFileOption(Options & options, std::string_view id, const OptionValue & value)
{
  io::Selection & selection = options.selection;

  const std::map<std::string_view, std::string *> texts{
    { "plan", &options.plan },           { "refine", &options.refine },   { "series", &selection.series },
    { "mask", &options.mask },           { "like", &options.like },       { "report", &options.report },
    { "preview", &options.preview },     { "barrier", &options.barrier }, { "seeds", &options.seeds },
    { "radius-map", &options.radiusMap }
  };
  const std::map<std::string_view, std::vector<std::string> *> lists{ { "segment", &selection.segments },
                                                                      { "segment-b", &options.segmentsOfB },
                                                                      { "mask-segment", &options.segmentsOfMask },
                                                                      { "barrier-segment", &options.segmentsOfBarrier },
                                                                      { "seed-segment", &options.segmentsOfSeeds } };
  const std::map<std::string_view, bool *>                     flags{ { "strict", &options.strict },
                                                  { "json", &options.json },
                                                  { "quiet", &options.quiet },
                                                  { "accept-gaps", &selection.acceptGaps },
                                                  { "edge-voxels", &selection.edgeVoxels } };

  if (texts.count(id) > 0)
  {
    *texts.at(id) = std::get<std::string>(value);
  }
  else if (lists.count(id) > 0)
  {
    lists.at(id)->push_back(std::get<std::string>(value));
  }
  else if (flags.count(id) > 0)
  {
    *flags.at(id) = std::get<bool>(value);
  }
  else if (id == "threshold")
  {
    selection.threshold = ToRange(value);
  }
  else if (id == "threshold-b")
  {
    options.thresholdOfB = ToRange(value);
  }
  else if (id == "level")
  {
    options.level = std::get<double>(value);
  }
  else if (id == "voxel-size")
  {
    const auto & lengths = std::get<std::vector<double>>(value);
    selection.voxelSize = { lengths.at(0), lengths.at(1), lengths.at(2) };
  }
  else if (id == "mesh-space")
  {
    options.ras = std::get<std::string>(value) == "RAS";
  }
  else if (id == "dicom")
  {
    options.dicom = std::get<std::string>(value) == "seg" ? io::DicomKind::Segmentation : io::DicomKind::StructureSet;
  }
  else
  {
    assert(id == "threads");
    options.threads = static_cast<unsigned int>(std::get<std::int64_t>(value));
  }
}

void
DeclareOption(CLI::App & app, const OptionSpec & option, Options & options)
{
  const auto store = [&option, &options](const OptionValue & value) {
    if (option.set != nullptr)
    {
      option.set(options.step, value);
    }
    else
    {
      SetFileOption(options, option.id, value);
    }
  };
  const std::string flag = std::string("--") + option.id;
  if (option.type == detail::OptionType::Flag)
  {
    // CLI11 counts --flag=false as -1.
    app.add_flag_function(
      flag, [store](std::int64_t count) { store(count > 0); }, option.help);
    return;
  }
  const auto readAll = [&option, store](const CLI::results_t & texts) {
    for (const std::string & text : texts)
    {
      store(ParseValue(option, text));
    }
    return true;
  };
  CLI::Option * declared = app.add_option(flag, readAll, option.help)->type_name(option.form);
  if (option.repeatable)
  {
    declared->take_all();
  }
}

void
DeclareCommand(CLI::App & app, const CommandSpec & command, Options & options)
{
  options.command = command.kind;
  options.commandName = command.name;
  if (command.kind == Command::Step)
  {
    options.step.operation = command.name;
  }

  const detail::OperationSpec & operation = OperationOf(options);
  const bool                    readsMeshes = operation.onSurface != nullptr || operation.toVertexMap != nullptr;
  const char *                  readable = readsMeshes ? "Image, folder or mesh to read" : "Image or folder to read";
  app.add_option(TakesTwoInputs(options) ? "A" : "IN", options.input, readable)->required()->type_name("");
  if (TakesTwoInputs(options))
  {
    app.add_option("B", options.second, readsMeshes ? "The second image or mesh" : "The second image")
      ->required()
      ->type_name("");
  }
  if (WritesFile(options))
  {
    const char * map =
      readsMeshes ? "Image of floats to write, or for a mesh a .vtp, .vtk or .ply" : "Image of floats to write";
    app.add_option("OUT", options.output, operation.toMap != nullptr ? map : "Image or mesh to write")
      ->required()
      ->type_name("");
  }
  for (const OptionSpec & option : detail::ListOptions())
  {
    if (std::count(command.options.begin(), command.options.end(), option.id) > 0)
    {
      DeclareOption(app, option, options);
    }
  }
}

} // namespace

std::optional<Options>
ParseArguments(const std::vector<std::string> & arguments, std::ostream & help)
{
  CLI::App app("Grows, shrinks, opens, closes and hollows anatomy by exact millimetres.", "dexel");
  app.footer(Footer);
  app.set_version_flag("--version", "dexel " DEXEL_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(HelpColumn);

  // Only the command that was named gets its options, which keeps the start fast.
  const std::vector<CommandSpec> commands = ListCommands();
  Options                        options;
  const CommandSpec *            chosen = nullptr;
  std::vector<std::string>       names;
  for (const CommandSpec & command : commands)
  {
    CLI::App * declared = app.add_subcommand(command.name, command.help)->footer("");
    names.emplace_back(command.name);
    if (!arguments.empty() && arguments[0] == command.name)
    {
      chosen = &command;
      DeclareCommand(*declared, command, options);
    }
  }

  const std::string unknown = (arguments.empty() ? "no command is given" : '"' + arguments[0] + "\" is no command") +
                              "; start with one of " + io::Join(names, ", ") + ", or see dexel --help";
  try
  {
    // CLI11 takes the arguments from the back.
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  }
  catch (const CLI::Success & success)
  {
    app.exit(success, help, help);
    return std::nullopt;
  }
  catch (const CLI::ParseError & error)
  {
    throw UsageError(chosen == nullptr ? unknown
                                       : std::string(error.what()) + "; see dexel " + arguments[0] + " --help");
  }
  if (chosen == nullptr)
  {
    throw UsageError(unknown);
  }

  Given given;
  for (const CLI::Option * option : app.get_subcommand(chosen->name)->get_options())
  {
    if (option->count() > 0 && !option->get_lnames().empty())
    {
      given.insert(option->get_lnames().front());
    }
  }
  CheckAndComplete(*chosen, given, options);
  return options;
}

} // namespace dexel::cli
