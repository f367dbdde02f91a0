#include "dexelGuidePlan.h"

#include "Mesh/dexelVectors.h"
#include "Plan/dexelMarkups.h"
#include "Support/dexelText.h"

#include <map>

namespace dexel
{
namespace detail
{
namespace
{
namespace fs = std::filesystem;

/** Of sleeves, and of slots. */
constexpr std::size_t MaximumTools = 100;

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

template <typename TTool>
void
RequireTool(const TTool & tool, const std::string & name)
{
  RequirePoint(tool.entry, name + ".entry");
  RequireDirection(tool.direction, name + ".direction");
  RequireSize(tool.wall, name + ".wall");
  RequireSize(tool.height, name + ".height");
}

void
RequireFootprint(const BoxFootprint & box)
{
  RequirePoint(box.center, "footprint.box.center");
  for (int axis = 0; axis < 3; ++axis)
  {
    RequireSize(box.size[axis], Text("footprint.box.size[", axis, ']'));
    RequireDirection(box.axes[axis], Text("footprint.box.axes[", axis, ']'));
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    Require(std::abs(Dot(Normalized(box.axes[axis]), Normalized(box.axes[(axis + 1) % 3]))) < AngleSlack,
            "footprint.box.axes",
            "are skewed; give three directions at right angles");
  }
}

void
RequireFootprint(const SphereFootprint & sphere)
{
  RequirePoint(sphere.center, "footprint.sphere.center");
  RequireSize(sphere.radius, "footprint.sphere.radius");
}

void
RequireFootprint(const CurveFootprint & curve)
{
  Require(curve.points.size() >= 3 && curve.points.size() <= MaximumCurvePoints,
          "footprint.curve.points",
          Text("has ", curve.points.size(), " points; give 3 to ", MaximumCurvePoints));
  for (std::size_t i = 0; i < curve.points.size(); ++i)
  {
    RequirePoint(curve.points[i], Text("footprint.curve.points[", i, ']'));
  }
}

void
ReadNumbers(const JsonField & object, const std::map<std::string, double *> & numbers)
{
  for (const auto & [key, number] : numbers)
  {
    if (object.Has(key))
    {
      *number = object[key].ToNumber();
    }
  }
}

class PlanReader
{
public:
  PlanReader(const JsonField & root, fs::path folder)
    : m_Space(root, "space")
    , m_Folder(std::move(folder))
  {}

  [[nodiscard]] Vector
  ToLps(const JsonField & field) const
  {
    return m_Space.ToLps(field.ToVector());
  }

  [[nodiscard]] decltype(GuidePlan::footprint)
  ToFootprint(const JsonField & field) const
  {
    field.Allow({ "box", "sphere", "curve", "markups" });
    if (field.Has("box") + field.Has("sphere") + field.Has("curve") + field.Has("markups") != 1)
    {
      field.Refuse("must hold just one of box, sphere, curve and markups");
    }
    if (field.Has("box"))
    {
      return ToBox(field["box"]);
    }
    if (field.Has("sphere"))
    {
      const JsonField sphere = field["sphere"];
      sphere.Allow({ "center", "radius" });
      return SphereFootprint{ ToLps(sphere["center"]), sphere["radius"].ToNumber() };
    }
    if (field.Has("curve"))
    {
      field["curve"].Allow({ "points" });
      CurveFootprint curve;
      for (const JsonField & point : field["curve"]["points"].ToList(MaximumCurvePoints))
      {
        curve.points.push_back(ToLps(point));
      }
      return curve;
    }
    return FromMarkups(field, {}, FootprintFromMarkups);
  }

  [[nodiscard]] Sleeve
  ToSleeve(const JsonField & field) const
  {
    field.Allow({ "entry", "direction", "markups", "bore", "wall", "height" });
    Sleeve sleeve = field.Has("markups") ? FromMarkups(field, { "entry", "direction" }, SleeveFromMarkups)
                                         : Sleeve{ ToLps(field["entry"]), ToLps(field["direction"]) };
    ReadNumbers(field, { { "bore", &sleeve.bore }, { "wall", &sleeve.wall }, { "height", &sleeve.height } });
    return sleeve;
  }

  [[nodiscard]] Slot
  ToSlot(const JsonField & field, const Vector & insertion) const
  {
    field.Allow({ "entry", "direction", "normal", "markups", "width", "length", "wall", "height" });
    Slot slot = field.Has("markups") ? FromMarkups(field, { "entry", "normal" }, SlotFromMarkups)
                                     : Slot{ ToLps(field["entry"]), {}, ToLps(field["normal"]) };
    slot.direction = field.Has("markups") && !field.Has("direction") ? insertion : ToLps(field["direction"]);
    ReadNumbers(
      field,
      { { "width", &slot.width }, { "length", &slot.length }, { "wall", &slot.wall }, { "height", &slot.height } });
    return slot;
  }

private:
  [[nodiscard]] BoxFootprint
  ToBox(const JsonField & field) const
  {
    field.Allow({ "center", "size", "axes" });
    BoxFootprint box{ ToLps(field["center"]), field["size"].ToVector() };
    if (field.Has("axes"))
    {
      const std::vector<JsonField> axes = field["axes"].ToList(3);
      if (axes.size() != 3)
      {
        field["axes"].Refuse("must be a list of 3 directions");
      }
      box.axes = { ToLps(axes[0]), ToLps(axes[1]), ToLps(axes[2]) };
    }
    return box;
  }

  /** `given` are the keys that the markup stands for. */
  template <typename T>
  T
  FromMarkups(const JsonField & object, const std::vector<std::string> & given, T (*convert)(const JsonField &)) const
  {
    for (const std::string & key : given)
    {
      if (object.Has(key))
      {
        object[key].Refuse("is also given by the markups; keep one of the two");
      }
    }
    const std::string name = object["markups"].ToText();
    try
    {
      // A pipe or a device could keep us waiting for ever.
      const fs::path  path = m_Folder / fs::u8path(name);
      std::error_code ignored;
      if (!fs::is_regular_file(path, ignored))
      {
        throw Error("there is no such file; give its path from the plan's folder");
      }
      return convert(JsonField::Parse(ReadJsonBytes(path)));
    }
    catch (const Error & error)
    {
      object["markups"].Refuse(Text("names ", Quote(name), ": ", error.what()));
    }
  }

  Space    m_Space;
  fs::path m_Folder;
};

std::vector<JsonField>
ListTools(const JsonField & root, const std::string & key)
{
  return root.Has(key) ? root[key].ToList(MaximumTools) : std::vector<JsonField>{};
}
} // namespace
} // namespace detail

using namespace detail;

void
RequireValid(const GuidePlan & plan)
{
  Require(plan.clearance >= 0 && plan.clearance <= MaximumLength,
          "clearance",
          Text("is ", plan.clearance, "; give millimetres from 0 to ", MaximumLength));
  RequireSize(plan.thickness, "thickness");
  RequireSize(plan.spacing, "spacing");
  RequireDirection(plan.insertion, "insertion");
  std::visit([](const auto & footprint) { RequireFootprint(footprint); }, plan.footprint);

  Require(plan.sleeves.size() <= MaximumTools, "sleeves", Text("are too many; give at most ", MaximumTools));
  for (std::size_t i = 0; i < plan.sleeves.size(); ++i)
  {
    const std::string name = Text("sleeves[", i, ']');
    RequireTool(plan.sleeves[i], name);
    RequireSize(plan.sleeves[i].bore, name + ".bore");
  }
  Require(plan.slots.size() <= MaximumTools, "slots", Text("are too many; give at most ", MaximumTools));
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    const std::string name = Text("slots[", i, ']');
    const Slot &      slot = plan.slots[i];
    RequireTool(slot, name);
    RequireDirection(slot.normal, name + ".normal");
    RequireSize(slot.width, name + ".width");
    RequireSize(slot.length, name + ".length");
    Require(Norm(Cross(Normalized(slot.direction), Normalized(slot.normal))) > AngleSlack,
            name + ".direction",
            "runs along the slot's normal; give a direction in the plane of the cut");
  }
}

GuidePlan
ParseGuidePlan(const std::string & json, const std::string & folder)
{
  const JsonField root = JsonField::Parse(json);
  // A later version may have keys that this one lacks, so the version is checked first.
  if (root.Has("version") && root["version"].ToNumber() != 1)
  {
    root["version"].Refuse(Text("is ", root["version"].ToNumber(), ", and this release reads 1; use a newer release"));
  }
  root.Allow({ "version",
               "space",
               "clearance",
               "thickness",
               "spacing",
               "insertion",
               "footprint",
               "sleeves",
               "slots",
               "$schema" });

  const PlanReader reader(root, fs::u8path(folder));
  GuidePlan        plan;
  ReadNumbers(root,
              { { "clearance", &plan.clearance }, { "thickness", &plan.thickness }, { "spacing", &plan.spacing } });
  plan.insertion = reader.ToLps(root["insertion"]);
  plan.footprint = reader.ToFootprint(root["footprint"]);
  for (const JsonField & sleeve : ListTools(root, "sleeves"))
  {
    plan.sleeves.push_back(reader.ToSleeve(sleeve));
  }
  for (const JsonField & slot : ListTools(root, "slots"))
  {
    plan.slots.push_back(reader.ToSlot(slot, plan.insertion));
  }
  RequireValid(plan);
  return plan;
}

GuidePlan
ReadGuidePlan(const std::string & path)
{
  try
  {
    const fs::path file = fs::u8path(path);
    return ParseGuidePlan(ReadJsonBytes(file), file.parent_path().u8string());
  }
  catch (const Error & error)
  {
    throw Error(path + ": " + error.what());
  }
}

} // namespace dexel
