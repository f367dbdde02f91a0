// The commands and their options. A new option is declared here, and listed with the commands that take it.
#include "dexelOptionChecks.h"
#include "dexelOptionValues.h"
#include "dexelWords.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace dexel::cli
{
namespace
{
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

struct Subcommand
{
  const char * name;
  Command      command;
  const char * help;

  /** The options beyond those that every command has, each between spaces. */
  std::string options;

  Operation operation = Operation::Dilate;
  Boolean   boolean = Boolean::Union;
};

std::vector<Subcommand>
ListSubcommands()
{
  const std::string writes = " binary name dicom spacing decimate preview ";
  const std::string offsets = writes + "overwrite mask border pad method ";
  const std::string combines = writes + "threshold-b segment-b ";
  return {
    { "dilate",
      Command::Morphology,
      "Grow by a margin; the nearest label wins",
      offsets + "radius margins ",
      Operation::Dilate },
    { "erode", Command::Morphology, "Shrink each label by a margin", offsets + "radius margins ", Operation::Erode },
    { "open",
      Command::Morphology,
      "Remove parts that the ball does not fit into",
      offsets + "radius ",
      Operation::Open },
    { "close",
      Command::Morphology,
      "Fill gaps that the ball does not fit into",
      offsets + "radius ",
      Operation::Close },
    { "shell", Command::Morphology, "Keep the wall between two offsets", offsets + "from to drain ", Operation::Shell },
    { "union", Command::Boolean, "Keep what is in A or B", combines, {}, Boolean::Union },
    { "intersect", Command::Boolean, "Keep what is in both A and B", combines, {}, Boolean::Intersection },
    { "subtract", Command::Boolean, "Keep what is in A and not in B", combines, {}, Boolean::Difference },
    { "islands", Command::Islands, "Keep the large pieces of each label", writes + "largest min-volume connectivity " },
    { "fill", Command::Fill, "Fill the holes that each label encloses", writes + "max-volume per-slice connectivity " },
    { "convert", Command::Convert, "Change the format, or go between image and mesh", writes },
    { "thicken", Command::Thicken, "Make a solid of an open sheet", writes + "radius " },
    { "blockout", Command::Blockout, "Fill the undercuts along a direction", writes + "direction " },
    { "guide", Command::Guide, "Make a surgical guide from anatomy and a plan", writes + "plan report strict " },
    { "info", Command::Info, "Describe a file: its grid and labels, or its surface", " json " },
  };
}

/** Adds to one subcommand those options that it takes. */
class Declarer
{
public:
  Declarer(CLI::App & app, const Subcommand & subcommand)
    : m_App(app)
    , m_Taken(subcommand.options + "label segment like threshold series voxel-size mesh-space threads quiet ")
  {}

  CLI::Option *
  Value(const std::string &                              name,
        const std::string &                              form,
        const std::string &                              help,
        const std::function<void(const std::string &)> & read)
  {
    if (!Takes(name))
    {
      return nullptr;
    }
    const auto readAll = [read](const CLI::results_t & values) {
      std::for_each(values.begin(), values.end(), read);
      return true;
    };
    return m_App.add_option("--" + name, readAll, help)->type_name(form);
  }

  void
  Path(const std::string & name, const std::string & form, const std::string & help, std::string & path)
  {
    Value(name, form, help, [name, &path](const std::string & text) {
      if (text.empty())
      {
        throw UsageError("--" + name + " is empty; give a value, or leave the option out");
      }
      path = text;
    });
  }

  void
  Length(const std::string & name, const std::string & help, std::optional<double> & length)
  {
    Value(name, "MM", help, [name, &length](const std::string & text) { length = ParseLength("--" + name, text); });
  }

  template <typename TPlace, typename T = TPlace>
  void
  Choice(const std::string &                            name,
         const std::vector<std::pair<std::string, T>> & choices,
         const std::string &                            help,
         TPlace &                                       chosen)
  {
    std::vector<std::string> words(choices.size());
    std::transform(choices.begin(), choices.end(), words.begin(), [](const auto & choice) { return choice.first; });
    Value(name, io::Join(words, "|"), help, [name, choices, words, &chosen](const std::string & text) {
      for (const auto & [word, value] : choices)
      {
        if (io::ToLower(word) == io::ToLower(text))
        {
          chosen = value;
          return;
        }
      }
      throw UsageError("--" + name + " cannot be \"" + text + "\"; give " + io::Join(words, " or "));
    });
  }

  void
  Flag(const std::string & name, const std::string & help, bool & flag)
  {
    if (Takes(name))
    {
      m_App.add_flag("--" + name, flag, help);
    }
  }

  [[nodiscard]] bool
  Takes(const std::string & name) const
  {
    return m_Taken.find(' ' + name + ' ') != std::string::npos;
  }

private:
  CLI::App &  m_App;
  std::string m_Taken;
};

void
DeclareShape(Declarer & add, Options & options)
{
  Morphology & morphology = options.morphology;
  const bool   sheet = options.command == Command::Thicken;
  add.Value(
    "radius",
    sheet ? "MM" : "MM[,MM,MM]",
    sheet ? "Distance to each side of the sheet" : "A ball, or an ellipsoid along the image's axes",
    [&](const std::string & text) {
      const auto radii = ParseLengths("--radius", text);
      options.radius = radii.size() == 1 ? std::optional(radii[0]) : std::nullopt;
      morphology.shape = options.radius ? Shape::Ball(radii[0]) : Shape::Ellipsoid({ radii[0], radii[1], radii[2] });
    });
  add.Value("margins",
            "L=MM,R=,A=,P=,S=,I=",
            "Instead of --radius: a margin toward each side of the patient",
            [&](const std::string & text) { morphology.shape = Shape::FromMargins(ParseMargins(text)); });
  add.Value("from", "MM", "Inner offset; a negative one lies inside", [&](const std::string & text) {
    morphology.from = ParseOffset("--from", text);
  });
  add.Value("to", "MM", "Outer offset, above --from", [&](const std::string & text) {
    morphology.to = ParseOffset("--to", text);
  });
  if (CLI::Option * drain =
        add.Value("drain",
                  "X,Y,Z,MM",
                  "With a mesh: a hole of this diameter into the cavity, near the point; repeat it for more",
                  [&](const std::string & text) { options.drains.push_back(ParseDrain(text)); }))
  {
    drain->take_all();
  }
  add.Value("direction", "X,Y,Z", "The way to sweep, in LPS", [&](const std::string & text) {
    options.direction = ParseDirection(text);
  });
  add.Path("plan", "PLAN.json", "Footprint, sleeves and slots", options.plan);
}

void
DeclarePieces(Declarer & add, Options & options)
{
  add.Value("largest", "N", "Keep this many pieces of each label", [&](const std::string & text) {
    options.islands.largest = ParseCount("--largest", text);
  });
  add.Value("min-volume", "MM3", "Keep the pieces of at least this volume", [&](const std::string & text) {
    options.islands.minVolume = ParseVolume("--min-volume", text);
  });
  add.Value("max-volume", "MM3", "Fill only the holes of at most this volume", [&](const std::string & text) {
    options.holes.maxVolume = ParseVolume("--max-volume", text);
  });
  add.Choice("per-slice",
             { { "x", 0 }, { "y", 1 }, { "z", 2 }, { "0", 0 }, { "1", 1 }, { "2", 2 } },
             "Fill each slice across this axis of the image alone",
             options.holes.perSlice);
  add.Choice("connectivity",
             { { "6", Connectivity::Face }, { "18", Connectivity::Edge }, { "26", Connectivity::Corner } },
             "Neighbours share a face (default), an edge or a corner",
             options.command == Command::Fill ? options.holes.connectivity : options.islands.connectivity);
}

void
DeclareSelection(Declarer & add, io::Selection & selection)
{
  add
    .Value("label",
           "N[,N]",
           "The labels that act (default: all)",
           [&](const std::string & text) {
             const auto labels = ParseLabels(text);
             selection.labels.insert(selection.labels.end(), labels.begin(), labels.end());
           })
    ->take_all();
  add
    .Value("segment",
           "NAME",
           "A segment or DICOM structure that acts; repeat it for more",
           [&](const std::string & text) { selection.segments.push_back(text); })
    ->take_all();
  add.Flag("binary", "Merge the labels that act into one, of value 1", selection.binary);
  add.Value("threshold", "LO[:HI]", "Make a mask of grey values (HU for CT)", [&](const std::string & text) {
    selection.threshold = ParseThreshold("--threshold", text);
  });
  add.Path("series", "N|UID", "The series of a DICOM folder or a TIFF, or the array of a VTK image", selection.series);
  add.Value("voxel-size", "MM[,MM,MM]", "The voxel size of TIFF, MRC, GIPL or pictures", [&](const std::string & text) {
    selection.voxelSize = ParseVoxelSize(text);
  });
}

void
Declare(CLI::App & app, const Subcommand & subcommand, Options & options)
{
  const bool two = subcommand.command == Command::Boolean;
  app.add_option(two ? "A" : "IN", options.input, "Image, folder or mesh to read")->required()->type_name("");
  if (two)
  {
    app.add_option("B", options.second, "The second image or mesh")->required()->type_name("");
  }
  if (subcommand.command != Command::Info)
  {
    app.add_option("OUT", options.output, "Image or mesh to write")->required()->type_name("");
  }

  Declarer add(app, subcommand);
  DeclareShape(add, options);
  DeclarePieces(add, options);
  DeclareSelection(add, options.selection);
  add.Value("threshold-b", "LO[:HI]", "Make a mask of the grey values of B alone", [&](const std::string & text) {
    options.thresholdOfB = ParseThreshold("--threshold-b", text);
  });
  if (CLI::Option * segment = add.Value(
        "segment-b", "NAME", "Take only this segment of B; repeat it for more", [&](const std::string & text) {
          options.segmentsOfB.push_back(text);
        }))
  {
    segment->take_all();
  }
  add.Choice("mesh-space",
             { { "LPS", false }, { "RAS", true } },
             "The coordinates of a mesh that does not say (default: LPS)",
             options.ras);
  add.Flag("overwrite", "Let the labels that act grow over the rest", options.morphology.overwrite);
  add.Path("mask", "IMAGE", "Change only voxels where this image is not zero", options.mask);
  add.Choice("border",
             { { "foreground", Border::Foreground }, { "background", Border::Background } },
             "What erosion takes to lie outside the image",
             options.morphology.border);
  add.Flag("pad", "Grow the grid so that nothing is cut off", options.pad);
  add.Choice("method",
             { { "auto", Method::Auto }, { "power-diagram", Method::PowerDiagram } },
             "Both give the same result",
             options.morphology.method);
  add.Path("like", "IMAGE", "The scan that DICOM structures lie on, or the grid that a mesh fills", options.like);
  add.Path("name", "NAME", "Add the result as a new segment, and leave the others as they are", options.name);
  add.Choice("dicom",
             { { "rtstruct", io::DicomKind::StructureSet }, { "seg", io::DicomKind::Segmentation } },
             "The kind of a .dcm output (default: that of the input)",
             options.dicom);
  add.Length("spacing", "With a mesh: the pitch of the rays", options.spacing);
  add.Length("decimate", "With a mesh out: fewer triangles, within this tolerance", options.decimate);
  add.Path("report", "REPORT", "Write the measurements as JSON, or with pictures to a .html file", options.report);
  add.Flag("strict", "Fail, and write no guide, if the report has a finding", options.strict);
  add.Path("preview", "FILE.png", "Write a picture of the result", options.preview);
  add.Flag("json", "Print JSON", options.json);
  add.Value("threads", "N", "The most threads to use (default: all)", [&](const std::string & text) {
    options.threads = ParseThreads(text);
  });
  add.Flag("quiet", "Print nothing but failures", options.quiet);
}

} // namespace

std::optional<Options>
ParseArguments(const std::vector<std::string> & arguments, std::ostream & help)
{
  CLI::App app("Grows, shrinks, opens, closes and hollows anatomy by exact millimetres.", "dexel");
  app.footer(Footer);
  app.set_version_flag("--version", "dexel " DEXEL_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);

  Options                  options;
  const CLI::App *         chosen = nullptr;
  std::vector<std::string> names;

  for (const Subcommand & subcommand : ListSubcommands())
  {
    CLI::App * declared = app.add_subcommand(subcommand.name, subcommand.help)->footer("");

    names.emplace_back(subcommand.name);
    if (!arguments.empty() && arguments[0] == subcommand.name)
    {
      chosen = declared;
      options.command = subcommand.command;
      options.morphology.operation = subcommand.operation;
      options.boolean = subcommand.boolean;
      Declare(*declared, subcommand, options);
    }
  }

  const std::string unknown = (arguments.empty() ? "no command is given" : '"' + arguments[0] + "\" is no command") +
                              "; start with one of " + io::Join(names, ", ") + ", or see dexel --help";
  try
  {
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
  for (const CLI::Option * option : chosen->get_options())
  {
    given[option->get_name()] = option->count() > 0;
  }
  Check(chosen->get_name(), given, options);
  return options;
}

} // namespace dexel::cli
