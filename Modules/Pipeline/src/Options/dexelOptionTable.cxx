// The table of options. A row gives an option's type, its help, where it applies, and how it goes into a step.
#include "dexelOptionTable.h"

#include "Support/dexelTask.h"

#include <algorithm>

namespace dexel::detail
{
namespace
{

constexpr OptionScope Anywhere{ "", [](const Route &) { return true; } };
constexpr OptionScope AnImageIn{ "images as input", [](const Route & route) { return route.imageIn; } };
constexpr OptionScope NoMeshIn{ "images as input", [](const Route & route) { return !route.meshIn; } };
constexpr OptionScope ImageOut{ "images as output", [](const Route & route) { return !route.meshOut; } };
constexpr OptionScope NoMesh{ "images as both input and output",
                              [](const Route & route) { return !route.meshIn && !route.meshOut; } };
constexpr OptionScope AMeshIn{ "meshes as input", [](const Route & route) { return route.meshIn; } };
constexpr OptionScope MeshOut{ "meshes as output", [](const Route & route) { return route.meshOut; } };
constexpr OptionScope AMesh{ "meshes, since an image keeps its grid",
                             [](const Route & route) { return route.meshIn || route.meshOut; } };
constexpr OptionScope MeshToImage{ "a mesh in and an image out",
                                   [](const Route & route) { return route.meshIn && !route.meshOut; } };

constexpr bool Repeatable = true;
constexpr bool Once = false;

using Numbers = std::vector<double>;
using Value = const OptionValue &;

bool
Is(Value value, const char * word)
{
  return std::get<std::string>(value) == word;
}

Vector
ToVector(Value value)
{
  const auto & numbers = std::get<Numbers>(value);
  return { numbers.at(0), numbers.at(1), numbers.at(2) };
}

Margins
ToMargins(Value value)
{
  const auto & sides = std::get<Numbers>(value);
  return { sides.at(0), sides.at(1), sides.at(2), sides.at(3), sides.at(4), sides.at(5) };
}

void
SetRadius(Step & step, Value value)
{
  const auto & radii = std::get<Numbers>(value);
  if (radii.size() == 1)
  {
    step.morphology.shape = Shape::Ball(radii[0]);
    step.radius = radii[0];
  }
  else
  {
    step.morphology.shape = Shape::Ellipsoid(ToVector(value));
  }
}

/** For a shell, the margins give its outer face. */
void
SetMargins(Step & step, Value value)
{
  step.morphology.shape = Shape::FromMargins(ToMargins(value));
  if (step.operation == NameOffset(Operation::Shell))
  {
    step.toMargins = ToMargins(value);
  }
}

/** Sets one face of a shell, which is one offset or six margins. */
void
SetFace(double & offset, std::optional<Margins> & margins, Value value)
{
  if (const auto & lengths = std::get<Numbers>(value); lengths.size() == 1)
  {
    offset = lengths[0];
  }
  else
  {
    margins = ToMargins(value);
  }
}

void
AddDrain(Step & step, Value value)
{
  step.drains.push_back({ ToVector(value), std::get<Numbers>(value).at(3) });
}

void
AddLabels(Step & step, Value value)
{
  const auto & labels = std::get<std::vector<Label>>(value);
  step.labels.insert(step.labels.end(), labels.begin(), labels.end());
}

/** The axis is a letter from x or a digit from 0. */
void
SetPerSlice(Step & step, Value value)
{
  const char axis = std::get<std::string>(value).at(0);
  step.holes.perSlice = axis >= 'x' ? axis - 'x' : axis - '0';
}

void
SetConnectivity(Step & step, Value value)
{
  step.islands.connectivity = static_cast<Connectivity>(std::stoi(std::get<std::string>(value)));
  step.holes.connectivity = step.islands.connectivity;
}

std::vector<OptionSpec>
MakeTable()
{
  using Type = OptionType;
  // clang-format off
  return {
    // The shape of an offset.
    { "radius", Type::Radii, "MM[,MM,MM]", "A ball, or an ellipsoid along the image's axes", Anywhere, SetRadius },
    { "margins", Type::Margins, "L=MM,R=,A=,P=,S=,I=", "A margin toward each side of the patient", Anywhere,
      SetMargins },
    { "radius-map", Type::Text, "IMAGE", "Grow each voxel by its own radius, which this image holds in mm", NoMesh },
    { "from", Type::Offset, "MM", "Inner offset, or margins as above; negative ones lie inside", Anywhere,
      [](Step & step, Value value) { SetFace(step.morphology.from, step.fromMargins, value); }, Once, "inner" },
    { "to", Type::Offset, "MM", "Outer offset, or margins as above; it lies beyond the inner one", Anywhere,
      [](Step & step, Value value) { SetFace(step.morphology.to, step.toMargins, value); }, Once, "outer" },
    { "measure", Type::Choice, "voxels|surface",
      "Measure from voxel centres (default for images), or from the surface (default for contours)", AnImageIn,
      [](Step & step, Value value) { step.measure = Is(value, "surface") ? Measure::Surface : Measure::Voxels; } },
    { "round", Type::Choice, "nearest|outward", "Outward never delivers less than was asked", NoMesh,
      [](Step & step, Value value) { step.rounding = Is(value, "outward") ? Rounding::Outward : Rounding::Nearest; },
      Once, nullptr, "SetRounding(dexel::Rounding::Outward)" },
    { "drain", Type::Drain, "X,Y,Z,MM",
      "With a mesh: a hole of this diameter into the cavity, near the point; repeat it for more", AMesh, AddDrain,
      Repeatable },
    { "direction", Type::Direction, "X,Y,Z", "The way to sweep, in LPS", Anywhere,
      [](Step & step, Value value) { step.direction = ToVector(value); } },
    { "plan", Type::Text, "PLAN.json", "Footprint, sleeves and slots", Anywhere },

    // Islands and holes.
    { "largest", Type::Count, "N", "Keep this many pieces of each label", Anywhere,
      [](Step & step, Value value) { step.islands.largest = std::get<std::int64_t>(value); } },
    { "min-volume", Type::Volume, "MM3", "Keep the pieces of at least this volume", Anywhere,
      [](Step & step, Value value) { step.islands.minVolume = std::get<double>(value); } },
    { "seeds", Type::Text, "IMAGE", "Keep the pieces that share a voxel with this image's foreground", NoMeshIn, nullptr,
      Once, nullptr, "SetSeedImage" },
    { "seed-segment", Type::Text, "NAME",
      "The segment of --seeds, or else of the input, that holds the seeds; repeat it for more", NoMeshIn, nullptr,
      Repeatable },
    { "drop-border", Type::Flag, "", "Drop the pieces that touch the image's border", NoMeshIn,
      [](Step & step, Value value) { step.dropsBorderPieces = std::get<bool>(value); } },
    { "max-volume", Type::Volume, "MM3", "Fill only the holes of at most this volume", Anywhere,
      [](Step & step, Value value) { step.holes.maxVolume = std::get<double>(value); } },
    { "per-slice", Type::Choice, "x|y|z|0|1|2", "Fill each slice across this axis of the image alone", NoMeshIn,
      SetPerSlice },
    { "connectivity", Type::Choice, "6|18|26", "Neighbours share a face (default), an edge or a corner", NoMeshIn,
      SetConnectivity },

    // Maps and comparisons.
    { "signed", Type::Flag, "", "Give the foreground minus its distance to the background", Anywhere,
      [](Step & step, Value value) { step.isSigned = std::get<bool>(value); } },
    { "background", Type::Flag, "", "Measure the space between the labels instead", NoMeshIn,
      [](Step & step, Value value) { step.ofBackground = std::get<bool>(value); } },
    { "tolerance", Type::Length, "MM", "For the surface Dice: how far apart two surfaces may lie (default: 1)", Anywhere,
      [](Step & step, Value value) { step.tolerance = std::get<double>(value); } },

    // What is read from the inputs.
    { "label", Type::LabelList, "N[,N]", "The labels that act (default: all)", AnImageIn, AddLabels, Repeatable,
      "labels=", "SetLabels" },
    { "segment", Type::Text, "NAME", "A segment or DICOM structure that acts; repeat it for more", AnImageIn, nullptr,
      Repeatable },
    { "binary", Type::Flag, "", "Merge the labels that act into one, of value 1", Anywhere,
      [](Step & step, Value value) { step.binary = std::get<bool>(value); } },
    { "threshold", Type::Range, "LO[:HI]", "Make a mask of grey values (HU for CT)", AnImageIn, nullptr, Once, nullptr,
      "ImageToDexelFilter::SetThreshold" },
    { "refine", Type::Text, "SCAN", "Move the mask's surface to the edge in this grey scan; needs --level", AnImageIn,
      nullptr, Once, nullptr, "ImageToDexelFilter::SetGreyImage" },
    { "level", Type::Number, "HU", "The grey value of that edge", AnImageIn, nullptr, Once, nullptr,
      "ImageToDexelFilter::SetLevel" },
    { "series", Type::Text, "N|UID", "The series of a DICOM folder or a TIFF, or the array of a VTK image", AnImageIn },
    { "accept-gaps", Type::Flag, "", "Read a DICOM scan although slices are missing from it", Anywhere },
    { "edge-voxels", Type::Flag, "", "For contours that run through voxel centres: those voxels are inside", Anywhere },
    { "voxel-size", Type::VoxelSize, "MM[,MM,MM]", "The voxel size of TIFF, MRC, GIPL or pictures", AnImageIn },
    { "threshold-b", Type::Range, "LO[:HI]", "Make a mask of the grey values of B alone", AnImageIn, nullptr, Once,
      nullptr, "SetThreshold on its own ImageToDexelFilter" },
    { "segment-b", Type::Text, "NAME", "Take only this segment of B; repeat it for more", Anywhere, nullptr,
      Repeatable },
    { "mesh-space", Type::Choice, "LPS|RAS", "The coordinates of a mesh that does not say (default: LPS)", AMeshIn,
      nullptr, Once, "Mesh(..., space={})", "a field array SPACE that holds {}" },

    // Where an offset may change voxels.
    { "overwrite", Type::Flag, "", "Let the labels that act grow over the rest", NoMesh,
      [](Step & step, Value value) { step.morphology.overwrite = std::get<bool>(value); } },
    { "mask", Type::Text, "IMAGE", "Change only voxels where this image is not zero", NoMeshIn, nullptr, Once, nullptr,
      "SetMaskImage" },
    { "mask-segment", Type::Text, "NAME",
      "The segment of --mask, or else of the input, that is the mask; repeat it for more", NoMeshIn, nullptr,
      Repeatable },
    { "barrier", Type::Text, "IMAGE", "Grow round this image's foreground, and never through it", NoMesh, nullptr, Once,
      nullptr, "SetBarrierImage" },
    { "barrier-segment", Type::Text, "NAME",
      "The segment of --barrier, or else of the input, that is the barrier; repeat it for more", NoMesh, nullptr,
      Repeatable },
    { "border", Type::Choice, "foreground|background", "What erosion takes to lie outside the image", NoMeshIn,
      [](Step & step, Value value) {
        step.morphology.border = Is(value, "background") ? Border::Background : Border::Foreground;
      } },
    { "pad", Type::Flag, "", "Grow the grid so that nothing is cut off", ImageOut,
      [](Step & step, Value value) { step.pad = std::get<bool>(value); } },
    { "method", Type::Choice, "auto|power-diagram", "Both give the same result", Anywhere,
      [](Step & step, Value value) {
        step.morphology.method = Is(value, "power-diagram") ? Method::PowerDiagram : Method::Auto;
      } },

    // The output.
    { "like", Type::Text, "IMAGE", "The scan that DICOM structures lie on, or the grid that a mesh fills", MeshToImage,
      nullptr, Once, nullptr, "SetReferenceImage" },
    { "name", Type::Text, "NAME", "Add the result as a new segment, and leave the others as they are", Anywhere,
      [](Step & step, Value value) { step.segments.name = std::get<std::string>(value); } },
    { "replace", Type::Flag, "", "Let --name replace a segment that has that name", Anywhere,
      [](Step & step, Value value) { step.segments.replace = std::get<bool>(value); } },
    { "type", Type::Text, "TYPE", "The resulting structure's role, such as CTV, PTV, ORGAN or AVOIDANCE", Anywhere,
      [](Step & step, Value value) { step.segments.type = std::get<std::string>(value); } },
    { "color", Type::Colour, "R,G,B|#RRGGBB", "The resulting segment's colour, with R, G and B from 0 to 255", Anywhere,
      [](Step & step, Value value) { step.segments.colour = ToVector(value); } },
    { "drop", Type::Text, "NAME", "Leave this segment out of the output; repeat it for more", Anywhere,
      [](Step & step, Value value) { step.segments.dropped.push_back(std::get<std::string>(value)); }, Repeatable },
    { "dicom", Type::Choice, "rtstruct|seg", "The kind of a .dcm output (default: that of the input)", Anywhere },
    { "spacing", Type::Length, "MM", "With a mesh: the pitch of the rays", AMesh,
      [](Step & step, Value value) { step.spacing = std::get<double>(value); } },
    { "decimate", Type::Length, "MM", "With a mesh out: fewer triangles, within this tolerance", MeshOut,
      [](Step & step, Value value) { step.decimate = std::get<double>(value); }, Once, "tolerance", "SetTolerance" },
    { "report", Type::Text, "REPORT", "Write the measurements as JSON, or with pictures to a .html file", Anywhere },
    { "strict", Type::Flag, "", "Fail, and write no guide, if the report has a finding", Anywhere },
    { "preview", Type::Text, "FILE.png", "Write a picture of the result", Anywhere },

    // The run.
    { "json", Type::Flag, "", "Print the summary, the notes and any failure as JSON", Anywhere },
    { "threads", Type::Threads, "N", "The most threads to use (default: all)", Anywhere },
    { "quiet", Type::Flag, "", "Print nothing but failures", Anywhere },
  };
  // clang-format on
}

} // namespace

const std::vector<OptionSpec> &
ListOptions()
{
  // It is never destroyed, since other threads may still be at work while the process exits.
  static const auto * const table = new std::vector<OptionSpec>(MakeTable());
  return *table;
}

const OptionSpec *
FindOption(std::string_view id)
{
  const std::vector<OptionSpec> & table = ListOptions();
  const auto                      found =
    std::find_if(table.begin(), table.end(), [&](const OptionSpec & option) { return option.id == id; });
  return found != table.end() ? &*found : nullptr;
}

void
RequireApplies(std::string_view id, const Route & route, FrontEnd frontEnd, const Context & context)
{
  const OptionSpec * option = FindOption(id);
  if (option == nullptr || option->scope.holds(route))
  {
    return;
  }
  const Message cause =
    Compose("option-not-applicable", OptionName{ option->id }, " is only for ", option->scope.words);
  const bool tolerated = (id == "border" || id == "pad") && !PolicyOf(frontEnd).refusesIdleBorderAndPad;
  if (!tolerated)
  {
    throw Error(Compose(cause.GetCode(), cause, "; leave it out"));
  }
  Note(context, cause.GetCode(), cause, ", and has no effect here");
}

} // namespace dexel::detail
