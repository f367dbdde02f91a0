#include "dexelOptionValues.h"
#include "dexelWords.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <filesystem>

namespace dexel::cli
{
namespace
{
constexpr const char * Footer = R"(Files (the extension picks the format, for input and output alike):
  images  .nrrd .seg.nrrd .nhdr .nii .nii.gz .mha .mhd .tif .tiff; a DICOM or TIFF folder as input
  meshes  .stl .ply .obj .vtp .vtk

Examples:
  dexel dilate jaw.nii.gz grown.nrrd --binary --radius 5 --preview grown.png
  dexel dilate organs.nrrd ptv.nrrd --label 3 --margins L=5,R=5,A=7,P=3,S=10,I=10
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
};

/** The five operations, and the three booleans, are in the order of their enumerations. */
std::vector<Subcommand>
ListSubcommands()
{
  const std::string writes = " binary spacing decimate preview ";
  const std::string offsets = writes + "like overwrite mask border pad method ";
  return {
    { "dilate", Command::Morphology, "Grow by a margin; the nearest label wins", offsets + "radius margins " },
    { "erode", Command::Morphology, "Shrink each label by a margin", offsets + "radius margins " },
    { "open", Command::Morphology, "Remove parts that the ball does not fit into", offsets + "radius " },
    { "close", Command::Morphology, "Fill gaps that the ball does not fit into", offsets + "radius " },
    { "shell", Command::Morphology, "Keep the wall between two offsets", offsets + "from to " },
    { "union", Command::Boolean, "Keep what is in A or B", writes + "like " },
    { "intersect", Command::Boolean, "Keep what is in both A and B", writes + "like " },
    { "subtract", Command::Boolean, "Keep what is in A and not in B", writes + "like " },
    { "convert", Command::Convert, "Change the format, or go between image and mesh", writes + "like " },
    { "thicken", Command::Thicken, "Make a solid of an open sheet", writes + "like radius " },
    { "blockout", Command::Blockout, "Fill the undercuts along a direction", writes + "like direction " },
    { "guide", Command::Guide, "Make a surgical guide from anatomy and a plan", writes + "plan report " },
    { "info", Command::Info, "Describe a file: its grid and labels, or its surface", " json " },
  };
}

/** Adds to one subcommand those options that it takes. */
class Declarer
{
public:
  Declarer(CLI::App & app, const Subcommand & subcommand)
    : m_App(app)
    , m_Taken(subcommand.options + "label segment threshold series voxel-size threads quiet ")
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

  /** The choices are in the order of the enumeration. */
  template <typename TEnum>
  void
  Choice(const std::string & name, const std::string & choices, const std::string & help, TEnum & chosen)
  {
    Value(name, choices, help, [name, words = io::Split(choices, '|'), &chosen](const std::string & text) {
      const auto found = std::find(words.begin(), words.end(), io::ToLower(text));
      if (found == words.end())
      {
        throw UsageError("--" + name + " cannot be \"" + text + "\"; give " + io::Join(words, " or "));
      }
      chosen = static_cast<TEnum>(found - words.begin());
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
  add.Value("direction", "X,Y,Z", "The way to sweep, in LPS", [&](const std::string & text) {
    options.direction = ParseDirection(text);
  });
  add.Path("plan", "PLAN.json", "Footprint, sleeves and slots", options.plan);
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
           "A segment of a .seg.nrrd that acts; repeat it for more",
           [&](const std::string & text) { selection.segments.push_back(text); })
    ->take_all();
  add.Flag("binary", "Merge the labels that act into one, of value 1", selection.binary);
  add.Value("threshold", "LO[:HI]", "Make a mask of grey values (HU for CT)", [&](const std::string & text) {
    selection.threshold = ParseThreshold(text);
  });
  add.Path("series", "N|UID", "The series to read from a DICOM folder", selection.series);
  add.Value("voxel-size", "MM[,MM,MM]", "The voxel size of a TIFF input that lacks one", [&](const std::string & text) {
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
  DeclareSelection(add, options.selection);
  add.Flag("overwrite", "Let the labels that act grow over the rest", options.morphology.overwrite);
  add.Path("mask", "IMAGE", "Change only voxels where this image is not zero", options.mask);
  add.Choice(
    "border", "foreground|background", "What erosion takes to lie outside the image", options.morphology.border);
  add.Flag("pad", "Grow the grid so that nothing is cut off", options.pad);
  add.Choice("method", "auto|power-diagram", "Both give the same result", options.morphology.method);
  add.Path("like", "IMAGE", "With a mesh in and an image out: the grid to fill", options.like);
  add.Length("spacing", "With a mesh: the pitch of the rays", options.spacing);
  add.Length("decimate", "With a mesh out: fewer triangles, within this tolerance", options.decimate);
  add.Path("report", "REPORT.json", "Write the measurements as JSON", options.report);
  add.Path("preview", "FILE.png", "Write a picture of the result", options.preview);
  add.Flag("json", "Print JSON", options.json);
  add.Value("threads", "N", "The most threads to use (default: all)", [&](const std::string & text) {
    options.threads = ParseThreads(text);
  });
  add.Flag("quiet", "Print nothing but failures", options.quiet);
}

void
Require(bool condition, const std::string & message)
{
  if (!condition)
  {
    throw UsageError(message);
  }
}

void
CheckNeeds(const CLI::App & app, const Options & options)
{
  const auto takes = [&](const char * name) { return app.get_option_no_throw(name) != nullptr; };
  const auto given = [&](const char * name) { return takes(name) && app.count(name) > 0; };

  Require(!(given("--radius") && given("--margins")), "--radius and --margins both give the shape; use one of them");
  Require(!takes("--radius") || given("--radius") || given("--margins"),
          app.get_name() + " needs a radius; add --radius MM" + (takes("--margins") ? " or --margins" : ""));
  for (const char * name : { "--from", "--to", "--direction", "--plan" })
  {
    Require(!takes(name) || given(name),
            app.get_name() + " needs " + name + "; see dexel " + app.get_name() + " --help");
  }
  Require(options.command != Command::Thicken || options.radius, "thicken takes one --radius, not three");

  Require(app.get_name() != "union" || options.selection.segments.size() < 2 || options.selection.binary ||
            InvolvesMesh(options),
          "union adds B to one --segment; name one, or merge them with --binary");

  // An option that would be ignored is refused, so that nobody relies on it.
  const bool meshIn = io::IsMeshPath(options.input) || io::IsMeshPath(options.second);
  const bool imageIn = !io::IsMeshPath(options.input) || (!options.second.empty() && !io::IsMeshPath(options.second));
  const bool meshOut = io::IsMeshPath(options.output);
  const auto only = [&](bool applies, std::initializer_list<const char *> names, const char * where) {
    for (const char * name : names)
    {
      Require(applies || !given(name), std::string(name) + " applies only " + where + "; leave it out");
    }
  };
  only(imageIn, { "--label", "--segment", "--threshold", "--series", "--voxel-size" }, "to an image as input");
  only(!meshIn, { "--mask" }, "to an image as input");
  only(!meshIn && !meshOut, { "--overwrite" }, "from image to image");
  only(InvolvesMesh(options), { "--spacing" }, "with a mesh, since an image keeps its grid");
  only(InvolvesMesh(options) && !meshOut, { "--like" }, "from a mesh to an image");
  only(meshOut, { "--decimate" }, "to a mesh as output");
}

void
CheckPaths(const Options & options)
{
  Require(!options.input.empty(), "the input's name is empty; name a file");
  Require(options.command != Command::Boolean || !options.second.empty(), "the name of B is empty; name a file");
  Require(options.command == Command::Info || !options.output.empty(), "the output's name is empty; name a file");
  Require(options.preview.empty() || io::HasExtension(options.preview, ".png"),
          "--preview cannot be \"" + options.preview + "\"; give a name that ends in .png");
  for (const std::string * other : { &options.input, &options.output, &options.plan, &options.preview })
  {
    std::error_code ignored;
    Require(options.report.empty() ||
              (options.report != *other && !std::filesystem::equivalent(options.report, *other, ignored)),
            "--report would replace " + *other + "; give it a name of its own");
  }
}
} // namespace

bool
InvolvesMesh(const Options & options)
{
  return options.command == Command::Thicken || options.command == Command::Blockout ||
         options.command == Command::Guide || io::IsMeshPath(options.input) || io::IsMeshPath(options.second) ||
         io::IsMeshPath(options.output);
}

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
  std::map<Command, int>   seen;
  for (const Subcommand & subcommand : ListSubcommands())
  {
    CLI::App * declared = app.add_subcommand(subcommand.name, subcommand.help)->footer("");
    const int  place = seen[subcommand.command]++;
    names.emplace_back(subcommand.name);
    if (!arguments.empty() && arguments[0] == subcommand.name)
    {
      chosen = declared;
      options.command = subcommand.command;
      options.morphology.operation = static_cast<Operation>(options.command == Command::Morphology ? place : 0);
      options.boolean = static_cast<Boolean>(options.command == Command::Boolean ? place : 0);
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
    Require(chosen != nullptr, unknown);
    throw UsageError(std::string(error.what()) + "; see dexel " + arguments[0] + " --help");
  }
  if (chosen == nullptr)
  {
    throw UsageError(unknown);
  }

  CheckNeeds(*chosen, options);
  CheckPaths(options);
  try
  {
    RequireValid(options.morphology);
  }
  catch (const Error & error)
  {
    throw UsageError(std::string("--from and --to: ") + error.what());
  }
  return options;
}

} // namespace dexel::cli
