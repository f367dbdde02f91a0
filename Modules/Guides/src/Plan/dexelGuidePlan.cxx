// Reads a plan from JSON.
#include "dexelGuidePlan.h"

#include "Plan/dexelMarkups.h"
#include "Support/dexelText.h"

#include <cmath>
#include <map>

namespace dexel
{
using namespace detail;

namespace
{
namespace fs = std::filesystem;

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

std::optional<double>
FindNumber(const JsonField & object, const std::string & key)
{
  return object.Has(key) ? std::optional(object[key].ToNumber()) : std::nullopt;
}

template <typename TTool>
void
ReadTool(const JsonField & field, TTool & tool)
{
  ReadNumbers(field, { { "wall", &tool.wall }, { "height", &tool.height } });
  tool.depth = FindNumber(field, "depth");
  tool.snap = field.Has("snap") && field["snap"].ToBool();
  tool.name = field.Has("name") ? field["name"].ToText() : "";
}

PlanMesh
ToPlanMesh(const JsonField & field)
{
  return { {}, field.ToText() };
}

KeepOut
ToKeepOut(const JsonField & field)
{
  field.Allow({ "label", "mesh", "distance" });
  if (field.Has("label") == field.Has("mesh"))
  {
    field.Refuse("must hold just one of label and mesh");
  }
  KeepOut keepOut;
  ReadNumbers(field, { { "distance", &keepOut.distance } });
  if (const std::optional<double> label = FindNumber(field, "label"))
  {
    if (*label < 1 || *label > std::numeric_limits<std::uint32_t>::max() || *label != std::floor(*label))
    {
      field["label"].Refuse(Text("is ", *label, "; give a label, which is a whole number above 0"));
    }
    keepOut.label = static_cast<Label>(*label);
  }
  else
  {
    keepOut.surface = ToPlanMesh(field["mesh"]);
  }
  return keepOut;
}

/** A pipe or a device could keep us waiting for ever. */
fs::path
FindFile(const fs::path & folder, const std::string & name)
{
  fs::path        path = folder / fs::u8path(name);
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored))
  {
    throw Error("there is no such file; give its path from the plan's folder");
  }
  return path;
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

  [[nodiscard]] GuidePad
  ToPad(const JsonField & field) const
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
      return CurveFootprint{ ToPoints(field["curve"]["points"], MaximumCurvePoints) };
    }
    return FromMarkups(field, {}, FootprintFromMarkups);
  }

  [[nodiscard]] Sleeve
  ToSleeve(const JsonField & field) const
  {
    field.Allow({ "entry", "direction", "markups", "bore", "wall", "height", "depth", "snap", "name", "seat" });
    Sleeve sleeve = field.Has("markups") ? FromMarkups(field, { "entry", "direction" }, SleeveFromMarkups)
                                         : Sleeve{ ToLps(field["entry"]), ToLps(field["direction"]) };
    ReadNumbers(field, { { "bore", &sleeve.bore } });
    ReadTool(field, sleeve);
    if (field.Has("seat"))
    {
      field["seat"].Allow({ "bore", "height" });
      sleeve.seat = { field["seat"]["bore"].ToNumber(), field["seat"]["height"].ToNumber() };
    }
    return sleeve;
  }

  [[nodiscard]] Slot
  ToSlot(const JsonField & field, const GuidePlan & plan) const
  {
    field.Allow(
      { "entry", "direction", "normal", "markups", "width", "length", "wall", "height", "depth", "snap", "name" });
    Slot       slot = field.Has("markups") ? FromMarkups(field, { "entry", "normal" }, SlotFromMarkups)
                                           : Slot{ ToLps(field["entry"]), {}, ToLps(field["normal"]) };
    const bool mayFollow = field.Has("markups") || plan.autoInsertion;
    slot.direction = mayFollow && !field.Has("direction") ? plan.insertion : ToLps(field["direction"]);
    ReadNumbers(field, { { "width", &slot.width }, { "length", &slot.length } });
    ReadTool(field, slot);
    return slot;
  }

  [[nodiscard]] GuideBridge
  ToBridge(const JsonField & field) const
  {
    field.Allow({ "points", "diameter" });
    GuideBridge bridge{ ToPoints(field["points"], MaximumItems) };
    ReadNumbers(field, { { "diameter", &bridge.diameter } });
    return bridge;
  }

  [[nodiscard]] GuideWindow
  ToWindow(const JsonField & field) const
  {
    field.Allow({ "center", "diameter", "direction" });
    return { ToLps(field["center"]),
             field["diameter"].ToNumber(),
             field.Has("direction") ? std::optional(ToLps(field["direction"])) : std::nullopt };
  }

private:
  [[nodiscard]] std::vector<Vector>
  ToPoints(const JsonField & field, std::size_t most) const
  {
    std::vector<Vector> points;
    for (const JsonField & point : field.ToList(most))
    {
      points.push_back(ToLps(point));
    }
    return points;
  }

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
      return convert(JsonField::Parse(ReadJsonBytes(FindFile(m_Folder, name))));
    }
    catch (const Error & error)
    {
      object["markups"].Refuse(Text("names ", Quote(name), ": ", error.what()));
    }
  }

  Space    m_Space;
  fs::path m_Folder;
};

template <typename TConvert>
auto
ReadList(const JsonField & root, const std::string & key, const TConvert & convert)
{
  std::vector<decltype(convert(root))> items;
  for (const JsonField & item : root.Has(key) ? root[key].ToList(MaximumItems) : std::vector<JsonField>{})
  {
    items.push_back(convert(item));
  }
  return items;
}

void
ReadFootprint(const JsonField & root, const PlanReader & reader, GuidePlan & plan)
{
  if (!root["footprint"].IsList())
  {
    plan.footprint = reader.ToPad(root["footprint"]);
    return;
  }
  const auto pads = ReadList(root, "footprint", [&](const JsonField & pad) { return reader.ToPad(pad); });
  if (pads.empty())
  {
    root["footprint"].Refuse("is an empty list; give one pad or more");
  }
  plan.footprint = pads.front();
  plan.morePads.assign(pads.begin() + 1, pads.end());
}
} // namespace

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
               "bridges",
               "windows",
               "add",
               "cut",
               "keep_out",
               "min_wall",
               "fit",
               "tolerance",
               "$schema" });

  const PlanReader reader(root, fs::u8path(folder));
  GuidePlan        plan;
  plan.folder = folder;
  ReadNumbers(root,
              { { "clearance", &plan.clearance },
                { "thickness", &plan.thickness },
                { "fit", &plan.fit },
                { "tolerance", &plan.tolerance } });
  plan.minWall = FindNumber(root, "min_wall");
  plan.autoInsertion = root["insertion"].IsText();
  if (plan.autoInsertion && root["insertion"].ToText() != "auto")
  {
    root["insertion"].Refuse(R"(must be a list of 3 numbers, or "auto")");
  }
  plan.insertion = plan.autoInsertion ? Vector{} : reader.ToLps(root["insertion"]);
  ReadFootprint(root, reader, plan);
  plan.sleeves = ReadList(root, "sleeves", [&](const JsonField & item) { return reader.ToSleeve(item); });
  plan.slots = ReadList(root, "slots", [&](const JsonField & item) { return reader.ToSlot(item, plan); });
  plan.bridges = ReadList(root, "bridges", [&](const JsonField & item) { return reader.ToBridge(item); });
  plan.windows = ReadList(root, "windows", [&](const JsonField & item) { return reader.ToWindow(item); });
  plan.add = ReadList(root, "add", ToPlanMesh);
  plan.cut = ReadList(root, "cut", ToPlanMesh);
  plan.keepOut = ReadList(root, "keep_out", ToKeepOut);
  plan.spacing = FindNumber(root, "spacing").value_or(DefaultSpacing(plan));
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

void
ReadMeshes(GuidePlan & plan, const std::function<Mesh(const std::string &)> & read)
{
  ForEachMesh(plan, [&](PlanMesh & part, const std::string & name) {
    try
    {
      if (part.mesh.triangles.empty() && !part.file.empty())
      {
        part.mesh = read(FindFile(fs::u8path(plan.folder), part.file).u8string());
      }
    }
    catch (const Error & error)
    {
      throw Error(Text(Quote(name), " names ", Quote(part.file), ": ", error.what()));
    }
  });
}

} // namespace dexel
