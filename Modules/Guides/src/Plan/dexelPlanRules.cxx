// What makes a plan valid, and the defaults that follow from its other values.
#include "Plan/dexelPlanRules.h"

#include "Mesh/dexelVectors.h"
#include "Plan/dexelJson.h"
#include "Support/dexelText.h"

namespace dexel
{
namespace detail
{
namespace
{
/** Of any size or coordinate, in millimetres. */
constexpr double MaximumLength = 10000;

/** Directions count as parallel, or as square to each other, within this sine or cosine. */
constexpr double AngleSlack = 1e-3;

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

template <typename TTool>
void
RequireTool(const TTool & tool, const std::string & name)
{
  RequirePoint(tool.entry, name + ".entry");
  RequireSize(tool.wall, name + ".wall");
  RequireSize(tool.height, name + ".height");
  RequireSizeOrZero(tool.depth.value_or(0), name + ".depth");
  const auto isControl = [](unsigned char c) { return c < ' '; };
  Require(tool.name.size() <= 100 && std::none_of(tool.name.begin(), tool.name.end(), isControl),
          name + ".name",
          "must be one line of up to 100 bytes");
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
}

void
RequireItem(const Slot & slot, const std::string & name)
{
  RequireTool(slot, name);
  RequireDirection(slot.normal, name + ".normal");
  RequireSize(slot.width, name + ".width");
  RequireSize(slot.length, name + ".length");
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

void
RequireItem(const KeepOut & keepOut, const std::string & name)
{
  RequireSizeOrZero(keepOut.distance, name + ".distance");
  Require(keepOut.label != Label{ 0 }, name + ".label", "is the background; give a label above 0");
  if (!keepOut.label || !keepOut.surface.mesh.triangles.empty())
  {
    RequireItem(keepOut.surface, name + ".mesh");
  }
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

/** The sizes of solid walls, by their keys. */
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
    thinnest = wall.first >= plan.minWall.value_or(0) ? std::min(thinnest, wall.first) : thinnest;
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
  // Between its vertices the seat sags toward a sharp edge of the bone by up to 3 spacing^2 / (8 clearance).
  constexpr double finest = 0.04;
  const double     forGap = std::floor(200 * std::sqrt(std::max(plan.clearance, 0.0) / 30) + 1e-6) / 200;
  return std::clamp(std::min(forGap, FindFinestSize(plan).first / 2), finest, GuidePlan{}.spacing);
}

double
MinWallOf(const GuidePlan & plan)
{
  return plan.minWall.value_or(std::min(1.0, FindThinnestWall(plan)));
}

void
RequireValid(const GuidePlan & plan)
{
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

  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    if (const Slot & slot = plan.slots[i]; !plan.autoInsertion || slot.direction != Vector{})
    {
      const std::string name = ItemName("slots", i) + ".direction";
      RequireDirection(slot.direction, name);
      Require(Norm(Cross(Normalized(slot.direction), Normalized(slot.normal))) > AngleSlack,
              name,
              "runs along the slot's normal; give a direction in the plane of the cut");
    }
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
