// Reads a guide's plan from JSON, and the files that the plan names. This file checks keys and types, and turns places
// into LPS. dexelPlanRules.cxx then checks the values, as it does for a plan that was made in code.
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
using Keys = std::vector<std::string>;

/** Sets each number whose key the object has, and leaves the others at their defaults. */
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
  if (!object.Has(key))
  {
    return std::nullopt;
  }
  return object[key].ToNumber();
}

/** Returns the text under a key, or empty text if the object lacks the key. */
std::string
FindText(const JsonField & object, const std::string & key)
{
  return object.Has(key) ? object[key].ToText() : "";
}

/** Returns convert(item) for each item of the list under a key, or nothing if the object lacks the key. */
template <typename TConvert>
auto
ReadList(const JsonField & object, const std::string & key, const TConvert & convert)
{
  std::vector<decltype(convert(object))> items;
  if (object.Has(key))
  {
    for (const JsonField & item : object[key].ToList(MaximumItems))
    {
      items.push_back(convert(item));
    }
  }
  return items;
}

Label
ToLabel(const JsonField & field)
{
  const double value = field.ToNumber();
  if (value < 1 || value > std::numeric_limits<std::uint32_t>::max() || value != std::floor(value))
  {
    field.Refuse(Text("is ", value, "; give a label, which is a whole number above 0"));
  }
  return static_cast<Label>(value);
}

/** Reads the keys that sleeves and slots share. */
template <typename TTool>
void
ReadTool(const JsonField & field, TTool & tool)
{
  ReadNumbers(field, { { "wall", &tool.wall }, { "height", &tool.height } });
  tool.depth = FindNumber(field, "depth");
  tool.snap = field.Has("snap") && field["snap"].ToBool();
  tool.name = FindText(field, "name");
  tool.through = field.Has("through") && field["through"].ToBool();
  tool.cuts = ReadList(field, "cuts", ToLabel);
  if (field.Has("cuts") && tool.cuts.empty())
  {
    field["cuts"].Refuse("is an empty list; give the labels that the tool may pass through");
  }
}

PlanMesh
ToPlanMesh(const JsonField & field)
{
  return { {}, field.ToText() };
}

/** Reads the keys that keep-outs and protected structures share. */
template <typename TStructure>
TStructure
ToStructure(const JsonField & field)
{
  if (field.Has("label") == field.Has("mesh"))
  {
    field.Refuse("must hold just one of label and mesh");
  }
  TStructure structure;
  ReadNumbers(field, { { "distance", &structure.distance } });
  if (field.Has("label"))
  {
    structure.label = ToLabel(field["label"]);
  }
  else
  {
    structure.surface = ToPlanMesh(field["mesh"]);
  }
  return structure;
}

KeepOut
ToKeepOut(const JsonField & field)
{
  field.Allow({ "label", "mesh", "distance" });
  return ToStructure<KeepOut>(field);
}

ProtectedStructure
ToProtectedStructure(const JsonField & field)
{
  field.Allow({ "label", "mesh", "name", "distance" });
  auto structure = ToStructure<ProtectedStructure>(field);
  structure.name = FindText(field, "name");
  return structure;
}

Acceptance
ToAcceptance(const JsonField & field)
{
  field.Allow({ "code", "tool", "label", "reason" });
  Acceptance acceptance{ field["code"].ToText(), field["reason"].ToText(), FindText(field, "tool") };
  if (field.Has("label"))
  {
    acceptance.label = ToLabel(field["label"]);
  }
  return acceptance;
}

/** Returns the path of a file that a plan names. It must be a regular file, as a pipe or a device may never end. */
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

/** Returns read(path) for a file that the plan names under `key`. An error is passed on with the key and the name. */
template <typename TRead>
auto
ReadNamedFile(const GuidePlan & plan, const std::string & key, const std::string & file, const TRead & read)
{
  try
  {
    return read(FindFile(fs::u8path(plan.folder), file).u8string());
  }
  catch (const Error & error)
  {
    throw Error(Prefixed(Text(Quote(key), " names ", Quote(file), ": "), error.ToMessage()));
  }
}

/** Returns the plan's version. A later one may have keys that we lack, so it is read before any key is checked. */
int
ReadVersion(const JsonField & root)
{
  const double version = FindNumber(root, "version").value_or(1);
  if (version != 1 && version != NewestPlanVersion)
  {
    root["version"].Refuse(Text("is ", version, ", and this release reads 1 and 2; use a newer release"));
  }
  return static_cast<int>(version);
}

/** Reads those parts of a plan that depend on its version, its space or its folder. */
class PlanReader
{
public:
  PlanReader(const JsonField & root, int version, fs::path folder)
    : m_Version(version)
    , m_Space(root, "space")
    , m_Folder(std::move(folder))
  {}

  /** Refuses every key of an object but those of version 1 and, in a plan of version 2, those that it added. */
  void
  AllowKeys(const JsonField & object, Keys keys, const Keys & addedInVersion2) const
  {
    for (const std::string & key : addedInVersion2)
    {
      if (m_Version == 1 && object.Has(key))
      {
        object[key].Refuse(NeedsVersion2);
      }
      keys.push_back(key);
    }
    object.Allow(keys);
  }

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
    AllowKeys(field,
              { "entry", "direction", "markups", "bore", "wall", "height", "depth", "snap", "name", "seat" },
              { "cuts", "through", "drill", "implant", "handpiece" });
    Sleeve sleeve = field.Has("markups") ? FromMarkups(field, { "entry", "direction" }, SleeveFromMarkups)
                                         : Sleeve{ ToLps(field["entry"]), ToLps(field["direction"]) };
    ReadNumbers(field, { { "bore", &sleeve.bore } });
    ReadTool(field, sleeve);
    sleeve.drill = FindNumber(field, "drill");
    sleeve.handpiece = FindNumber(field, "handpiece");
    if (field.Has("seat"))
    {
      field["seat"].Allow({ "bore", "height" });
      sleeve.seat = { field["seat"]["bore"].ToNumber(), field["seat"]["height"].ToNumber() };
    }
    if (field.Has("implant"))
    {
      field["implant"].Allow({ "diameter", "length" });
      sleeve.implant = { field["implant"]["diameter"].ToNumber(), field["implant"]["length"].ToNumber() };
    }
    return sleeve;
  }

  /** The plan's insertion must have been read, since a slot may take its direction from it. */
  [[nodiscard]] Slot
  ToSlot(const JsonField & field, const GuidePlan & plan) const
  {
    AllowKeys(
      field,
      { "entry", "direction", "normal", "markups", "width", "length", "wall", "height", "depth", "snap", "name" },
      { "cuts", "through", "blade" });
    Slot       slot = field.Has("markups") ? FromMarkups(field, { "entry", "normal" }, SlotFromMarkups)
                                           : Slot{ ToLps(field["entry"]), {}, ToLps(field["normal"]) };
    const bool followsInsertion = !field.Has("direction") && (field.Has("markups") || plan.autoInsertion);
    slot.direction = followsInsertion ? plan.insertion : ToLps(field["direction"]);
    ReadNumbers(field, { { "width", &slot.width }, { "length", &slot.length } });
    ReadTool(field, slot);
    slot.blade = FindNumber(field, "blade");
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
    GuideWindow window{ ToLps(field["center"]), field["diameter"].ToNumber() };
    if (field.Has("direction"))
    {
      window.direction = ToLps(field["direction"]);
    }
    return window;
  }

  [[nodiscard]] GuideMark
  ToMark(const JsonField & field) const
  {
    field.Allow({ "text", "at", "height" });
    GuideMark mark{ field["text"].ToText(), ToLps(field["at"]) };
    ReadNumbers(field, { { "height", &mark.height } });
    return mark;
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

  /** Returns convert(file) for the markups file that an object names. The markup stands for `replacedKeys`, so the
   * object must not have those too. */
  template <typename T>
  T
  FromMarkups(const JsonField & object, const Keys & replacedKeys, T (*convert)(const JsonField &)) const
  {
    for (const std::string & key : replacedKeys)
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

  int      m_Version;
  Space    m_Space;
  fs::path m_Folder;
};

void
ReadInsertion(const JsonField & root, const PlanReader & reader, GuidePlan & plan)
{
  const JsonField insertion = root["insertion"];
  if (!insertion.IsText())
  {
    plan.insertion = reader.ToLps(insertion);
    return;
  }
  if (insertion.ToText() != "auto")
  {
    insertion.Refuse(R"(must be a list of 3 numbers, or "auto")");
  }
  plan.autoInsertion = true;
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
  GuidePlan       plan;
  plan.version = ReadVersion(root);
  plan.folder = folder;

  const PlanReader reader(root, plan.version, fs::u8path(folder));
  reader.AllowKeys(root,
                   { "version",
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
                     "$schema" },
                   { "protect", "bone", "scan_error", "max_play", "accept", "marks", "case" });
  ReadNumbers(root,
              { { "clearance", &plan.clearance },
                { "thickness", &plan.thickness },
                { "fit", &plan.fit },
                { "tolerance", &plan.tolerance },
                { "max_play", &plan.maxPlay } });
  plan.minWall = FindNumber(root, "min_wall");
  plan.scanError = FindNumber(root, "scan_error");
  plan.caseName = FindText(root, "case");
  ReadInsertion(root, reader, plan);
  ReadFootprint(root, reader, plan);
  plan.sleeves = ReadList(root, "sleeves", [&](const JsonField & item) { return reader.ToSleeve(item); });
  plan.slots = ReadList(root, "slots", [&](const JsonField & item) { return reader.ToSlot(item, plan); });
  plan.bridges = ReadList(root, "bridges", [&](const JsonField & item) { return reader.ToBridge(item); });
  plan.windows = ReadList(root, "windows", [&](const JsonField & item) { return reader.ToWindow(item); });
  plan.marks = ReadList(root, "marks", [&](const JsonField & item) { return reader.ToMark(item); });
  plan.add = ReadList(root, "add", ToPlanMesh);
  plan.cut = ReadList(root, "cut", ToPlanMesh);
  plan.keepOut = ReadList(root, "keep_out", ToKeepOut);
  plan.protect = ReadList(root, "protect", ToProtectedStructure);
  plan.accept = ReadList(root, "accept", ToAcceptance);
  if (root.Has("bone"))
  {
    plan.bone = PlanImage{ {}, root["bone"].ToText() };
  }
  // The default depends on the clearance and the tools, so it comes last.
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
    throw Error(Prefixed(path + ": ", error.ToMessage()));
  }
}

void
ReadMeshes(GuidePlan & plan, const std::function<Mesh(const std::string &)> & read)
{
  ForEachMesh(plan, [&](PlanMesh & part, const std::string & key) {
    if (part.mesh.triangles.empty() && !part.file.empty())
    {
      part.mesh = ReadNamedFile(plan, key, part.file, read);
    }
  });
}

void
ReadBone(GuidePlan & plan, const std::function<NamedLabels(const std::string &)> & read)
{
  if (plan.bone && plan.bone->image.layers.empty())
  {
    plan.bone->image = ReadNamedFile(plan, "bone", plan.bone->file, read);
  }
}

} // namespace dexel
