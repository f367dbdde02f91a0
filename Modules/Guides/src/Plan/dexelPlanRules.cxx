// Checks the values of a guide's plan, field by field, and works out the defaults that follow from other values. Every
// error names its field by the key that the plan's JSON gives it.
#include "Plan/dexelPlanRules.h"

#include "Mesh/dexelVectors.h"
#include "Plan/dexelJson.h"
#include "Support/dexelText.h"

#include <set>

namespace dexel
{
namespace detail
{
namespace
{
/** The limit of any size or coordinate, in millimetres. */
constexpr double MaximumLength = 10000;

/** Directions count as parallel, or as square to each other, within this sine or cosine. */
constexpr double AngleSlack = 1e-3;

/** The limits of a name and of a sentence, in bytes. Both must fit on the sheet. */
constexpr std::size_t LongestName = 100;
constexpr std::size_t LongestSentence = 500;

/** Throws Error with the field's name and then the complaint, unless the condition holds. */
void
Require(bool holds, const std::string & name, const std::string & complaint)
{
  if (!holds)
  {
    throw Error(Quote(name) + ' ' + complaint);
  }
}

void
RequireSize(double size, const std::string & name)
{
  Require(
    size > 0 && size <= MaximumLength, name, Text("is ", size, "; give millimetres above 0 and up to ", MaximumLength));
}

void
RequirePoint(const Vector & point, const std::string & name)
{
  Require(std::all_of(point.begin(), point.end(), [](double x) { return std::abs(x) <= MaximumLength; }),
          name,
          Text("is ", point, "; give millimetres within ", MaximumLength, " of the origin"));
}

void
RequireDirection(const Vector & direction, const std::string & name)
{
  Require(std::isnormal(Dot(direction, direction)),
          name,
          Text("is ", direction, ", which points nowhere; give a direction such as [0, 0, -1]"));
}

void
RequireSizeOrZero(double size, const std::string & name)
{
  Require(size >= 0 && size <= MaximumLength, name, Text("is ", size, "; give millimetres from 0 to ", MaximumLength));
}

void
RequirePoints(const std::vector<Vector> & points, std::size_t least, std::size_t most, const std::string & name)
{
  Require(points.size() >= least && points.size() <= most,
          name,
          Text("has ", points.size(), " points; give ", least, " to ", most));
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    RequirePoint(points[i], ItemName(name, i));
  }
}

void
RequireLine(const std::string & text, std::size_t longest, const std::string & name)
{
  const auto isControl = [](unsigned char c) { return c < ' '; };
  Require(text.size() <= longest && std::none_of(text.begin(), text.end(), isControl),
          name,
          Text("must be one line of up to ", longest, " bytes"));
}

void
RequireWords(const std::string & text, std::size_t longest, const std::string & name)
{
  RequireLine(text, longest, name);
  Require(text.find_first_not_of(' ') != std::string::npos, name, "is empty; give some words");
}

void
RequireLabel(Label label, const std::string & name)
{
  Require(label != 0, name, "is the background; give a label above 0");
}

/** Checks the fields that sleeves and slots share. */
template <typename TTool>
void
RequireTool(const TTool & tool, const std::string & name)
{
  RequirePoint(tool.entry, name + ".entry");
  RequireSize(tool.wall, name + ".wall");
  RequireSize(tool.height, name + ".height");
  RequireSizeOrZero(tool.depth.value_or(0), name + ".depth");
  RequireLine(tool.name, LongestName, name + ".name");
  for (std::size_t i = 0; i < tool.cuts.size(); ++i)
  {
    RequireLabel(tool.cuts[i], ItemName(name + ".cuts", i));
  }
}

void
RequireItem(const BoxFootprint & box, const std::string & pad)
{
  RequirePoint(box.center, pad + ".box.center");
  for (int axis = 0; axis < 3; ++axis)
  {
    RequireSize(box.size[axis], ItemName(pad + ".box.size", axis));
    RequireDirection(box.axes[axis], ItemName(pad + ".box.axes", axis));
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    Require(std::abs(Dot(Normalized(box.axes[axis]), Normalized(box.axes[(axis + 1) % 3]))) < AngleSlack,
            pad + ".box.axes",
            "are skewed; give three directions at right angles");
  }
}

void
RequireItem(const SphereFootprint & sphere, const std::string & pad)
{
  RequirePoint(sphere.center, pad + ".sphere.center");
  RequireSize(sphere.radius, pad + ".sphere.radius");
}

void
RequireItem(const CurveFootprint & curve, const std::string & pad)
{
  RequirePoints(curve.points, 3, MaximumCurvePoints, pad + ".curve.points");
}

void
RequireItem(const Sleeve & sleeve, const std::string & name)
{
  RequireTool(sleeve, name);
  RequireDirection(sleeve.direction, name + ".direction");
  RequireSize(sleeve.bore, name + ".bore");
  if (const auto & seat = sleeve.seat)
  {
    RequireSize(seat->bore, name + ".seat.bore");
    RequireSize(seat->height, name + ".seat.height");
    Require(seat->bore > sleeve.bore,
            name + ".seat.bore",
            Text("leaves no shoulder; give more than the bore, ", sleeve.bore));
    Require(seat->height < sleeve.height,
            name + ".seat.height",
            Text("leaves no shoulder; give less than the sleeve's height, ", sleeve.height));
  }
  if (sleeve.drill)
  {
    RequireSize(*sleeve.drill, name + ".drill");
    Require(
      *sleeve.drill <= sleeve.bore, name + ".drill", Text("does not pass the bore; give ", sleeve.bore, " or less"));
  }
  if (sleeve.implant)
  {
    RequireSize(sleeve.implant->diameter, name + ".implant.diameter");
    RequireSize(sleeve.implant->length, name + ".implant.length");
  }
  if (sleeve.handpiece)
  {
    RequireSize(*sleeve.handpiece, name + ".handpiece");
  }
}

void
RequireItem(const Slot & slot, const std::string & name)
{
  RequireTool(slot, name);
  RequireDirection(slot.normal, name + ".normal");
  RequireSize(slot.width, name + ".width");
  RequireSize(slot.length, name + ".length");
  if (slot.blade)
  {
    RequireSize(*slot.blade, name + ".blade");
    Require(
      *slot.blade <= slot.length, name + ".blade", Text("does not pass the slot; give ", slot.length, " or less"));
  }
}

void
RequireItem(const GuideBridge & bridge, const std::string & name)
{
  RequirePoints(bridge.points, 2, MaximumItems, name + ".points");
  RequireSize(bridge.diameter, name + ".diameter");
}

void
RequireItem(const GuideWindow & window, const std::string & name)
{
  RequirePoint(window.center, name + ".center");
  RequireSize(window.diameter, name + ".diameter");
  if (window.direction)
  {
    RequireDirection(*window.direction, name + ".direction");
  }
}

void
RequireItem(const PlanMesh & part, const std::string & name)
{
  Require(!part.file.empty() || !part.mesh.triangles.empty(), name, "is empty; give a mesh with triangles");
  try
  {
    RequireValid(part.mesh);
  }
  catch (const Error & error)
  {
    throw Error(Quote(name) + ": " + error.what());
  }
}

/** Checks the fields that keep-outs and protected structures share. */
template <typename TStructure>
void
RequireStructure(const TStructure & structure, const std::string & name)
{
  RequireSizeOrZero(structure.distance, name + ".distance");
  if (structure.label)
  {
    RequireLabel(*structure.label, name + ".label");
  }
  if (!structure.label || !structure.surface.mesh.triangles.empty())
  {
    RequireItem(structure.surface, name + ".mesh");
  }
}

void
RequireItem(const KeepOut & keepOut, const std::string & name)
{
  RequireStructure(keepOut, name);
}

void
RequireItem(const ProtectedStructure & structure, const std::string & name)
{
  RequireStructure(structure, name);
  RequireLine(structure.name, LongestName, name + ".name");
}

void
RequireItem(const Acceptance & acceptance, const std::string & name)
{
  RequireWords(acceptance.code, LongestName, name + ".code");
  RequireWords(acceptance.reason, LongestSentence, name + ".reason");
  RequireLine(acceptance.tool, LongestName, name + ".tool");
}

void
RequireItem(const GuideMark & mark, const std::string & name)
{
  RequireWords(mark.text, LongestName, name + ".text");
  RequirePoint(mark.at, name + ".at");
  RequireSize(mark.height, name + ".height");
}

template <typename TItem>
void
RequireList(const std::vector<TItem> & items, const std::string & key)
{
  Require(items.size() <= MaximumItems, key, Text("are too many; give at most ", MaximumItems));
  for (std::size_t i = 0; i < items.size(); ++i)
  {
    RequireItem(items[i], ItemName(key, i));
  }
}

/** A slot's direction must have a part in the plane of the cut. It may be left to an insertion that is searched for. */
void
RequireSlotDirections(const GuidePlan & plan)
{
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    const Slot & slot = plan.slots[i];
    if (plan.autoInsertion && slot.direction == Vector{})
    {
      continue;
    }
    const std::string name = ItemName("slots", i) + ".direction";
    RequireDirection(slot.direction, name);
    Require(Norm(Cross(Normalized(slot.direction), Normalized(slot.normal))) > AngleSlack,
            name,
            "runs along the slot's normal; give a direction in the plane of the cut");
  }
}

/** A plan of version 1 that set a field of version 2 would look as if it had that version's checks. */
void
RequireVersion1(const GuidePlan & plan)
{
  const auto requireUnset = [](bool isSet, const std::string & name) { Require(!isSet, name, NeedsVersion2); };
  for (std::size_t i = 0; i < plan.sleeves.size(); ++i)
  {
    const Sleeve &    sleeve = plan.sleeves[i];
    const std::string name = ItemName("sleeves", i);
    requireUnset(!sleeve.cuts.empty(), name + ".cuts");
    requireUnset(sleeve.through, name + ".through");
    requireUnset(sleeve.drill.has_value(), name + ".drill");
    requireUnset(sleeve.implant.has_value(), name + ".implant");
    requireUnset(sleeve.handpiece.has_value(), name + ".handpiece");
  }
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    const Slot &      slot = plan.slots[i];
    const std::string name = ItemName("slots", i);
    requireUnset(!slot.cuts.empty(), name + ".cuts");
    requireUnset(slot.through, name + ".through");
    requireUnset(slot.blade.has_value(), name + ".blade");
  }
  requireUnset(!plan.protect.empty(), "protect");
  requireUnset(plan.bone.has_value(), "bone");
  requireUnset(plan.scanError.has_value(), "scan_error");
  requireUnset(plan.maxPlay != GuidePlan{}.maxPlay, "max_play");
  requireUnset(!plan.accept.empty(), "accept");
  requireUnset(!plan.marks.empty(), "marks");
  requireUnset(!plan.caseName.empty(), "case");
}

void
RequireVersion2(const GuidePlan & plan)
{
  // "accept" and the drilling table tell tools apart by their names.
  std::set<std::string> names;
  const auto            requireTools = [&](const auto & tools, const std::string & key) {
    for (std::size_t i = 0; i < tools.size(); ++i)
    {
      Require(tools[i].depth.has_value(),
              ItemName(key, i) + ".depth",
              "is missing; version 2 needs to know how far each tool goes past its entry");
      Require(names.insert(ToolName(tools[i], key, i)).second,
              ItemName(key, i) + ".name",
              "is also that of another tool; give each its own");
    }
  };
  requireTools(plan.sleeves, "sleeves");
  requireTools(plan.slots, "slots");

  RequireList(plan.protect, "protect");
  RequireList(plan.accept, "accept");
  RequireList(plan.marks, "marks");
  RequireSizeOrZero(plan.scanError.value_or(0), "scan_error");
  RequireSize(plan.maxPlay, "max_play");
  RequireLine(plan.caseName, LongestSentence, "case");
  if (plan.bone)
  {
    Require(!plan.bone->file.empty() || !plan.bone->image.layers.empty(), "bone", "is empty; give a label image");
  }
}

/** Returns the thickness of the base and of each tool's wall, with their keys. */
std::vector<NamedSize>
ListWalls(const GuidePlan & plan)
{
  std::vector<NamedSize> walls{ { plan.thickness, "thickness" } };
  for (std::size_t i = 0; i < plan.sleeves.size(); ++i)
  {
    walls.emplace_back(plan.sleeves[i].wall, ItemName("sleeves", i) + ".wall");
  }
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    walls.emplace_back(plan.slots[i].wall, ItemName("slots", i) + ".wall");
  }
  return walls;
}
} // namespace

std::string
ItemName(const std::string & key, std::size_t index)
{
  return key + '[' + std::to_string(index) + ']';
}

std::vector<GuidePad>
ListPads(const GuidePlan & plan)
{
  std::vector<GuidePad> pads{ plan.footprint };
  pads.insert(pads.end(), plan.morePads.begin(), plan.morePads.end());
  return pads;
}

std::string
PadName(const GuidePlan & plan, std::size_t index)
{
  return plan.morePads.empty() ? "footprint" : ItemName("footprint", index);
}

double
FindThinnestWall(const GuidePlan & plan)
{
  double thinnest = plan.thickness;
  for (const NamedSize & wall : ListWalls(plan))
  {
    if (wall.first >= plan.minWall.value_or(0))
    {
      thinnest = std::min(thinnest, wall.first);
    }
  }
  return thinnest;
}

NamedSize
FindFinestSize(const GuidePlan & plan)
{
  std::vector<NamedSize> sizes = ListWalls(plan);
  for (std::size_t i = 0; i < plan.sleeves.size(); ++i)
  {
    sizes.emplace_back(plan.sleeves[i].bore, ItemName("sleeves", i) + ".bore");
  }
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    sizes.emplace_back(plan.slots[i].width, ItemName("slots", i) + ".width");
    sizes.emplace_back(plan.slots[i].length, ItemName("slots", i) + ".length");
  }
  return *std::min_element(sizes.begin(), sizes.end());
}
} // namespace detail

using namespace detail;

double
DefaultSpacing(const GuidePlan & plan)
{
  // Between its vertices the seat sags toward a sharp edge of the bone by up to 3 spacing^2 / (8 clearance). A spacing
  // of sqrt(clearance / 30) holds that to 0.0125 mm, which leaves the rest of 0.02 mm to decimation.
  const double forClearance = std::sqrt(std::max(plan.clearance, 0.0) / 30);

  // It is rounded down to a multiple of 0.005 mm. Below 0.04 mm a guide would take gigabytes.
  constexpr double stepsInMillimetre = 200;
  constexpr double finest = 0.04;
  const double     rounded = std::floor(stepsInMillimetre * forClearance + 1e-6) / stepsInMillimetre;
  return std::clamp(std::min(rounded, FindFinestSize(plan).first / 2), finest, GuidePlan{}.spacing);
}

double
MinWallOf(const GuidePlan & plan)
{
  return plan.minWall.value_or(std::min(1.0, FindThinnestWall(plan)));
}

void
RequireValid(const GuidePlan & plan)
{
  Require(
    plan.version == 1 || plan.version == NewestPlanVersion, "version", Text("is ", plan.version, "; give 1 or 2"));
  RequireSizeOrZero(plan.clearance, "clearance");
  RequireSize(plan.thickness, "thickness");
  RequireSize(plan.spacing, "spacing");
  RequireSizeOrZero(plan.fit, "fit");
  RequireSizeOrZero(plan.tolerance, "tolerance");
  if (!plan.autoInsertion)
  {
    RequireDirection(plan.insertion, "insertion");
  }
  const std::vector<GuidePad> pads = ListPads(plan);
  Require(pads.size() <= MaximumItems, "footprint", Text("has too many pads; give at most ", MaximumItems));
  for (std::size_t i = 0; i < pads.size(); ++i)
  {
    std::visit([&](const auto & pad) { RequireItem(pad, PadName(plan, i)); }, pads[i]);
  }
  RequireList(plan.sleeves, "sleeves");
  RequireList(plan.slots, "slots");
  RequireList(plan.bridges, "bridges");
  RequireList(plan.windows, "windows");
  RequireList(plan.add, "add");
  RequireList(plan.cut, "cut");
  RequireList(plan.keepOut, "keep_out");
  RequireSlotDirections(plan);
  if (plan.version == 1)
  {
    RequireVersion1(plan);
  }
  else
  {
    RequireVersion2(plan);
  }

  const double minWall = MinWallOf(plan);
  RequireSizeOrZero(minWall, "min_wall");
  Require(minWall <= plan.thickness,
          "min_wall",
          Text("is ",
               minWall,
               R"(, which would remove the "thickness" of )",
               plan.thickness,
               "; lower the one or raise the other"));
}

} // namespace dexel
