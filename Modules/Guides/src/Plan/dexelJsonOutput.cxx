// Writes plans and reports as JSON. Each Describe function turns one struct into an object whose keys keep their order.
#include "Plan/dexelPlanRules.h"
#include "dexelGuide.h"

#include <nlohmann/json.hpp>

namespace dexel
{
using namespace detail;

namespace
{
using Json = nlohmann::ordered_json;

template <typename T>
Json
OrNull(const std::optional<T> & value)
{
  return value ? Json(*value) : Json();
}

Json
OrNull(const std::string & text)
{
  return text.empty() ? Json() : Json(text);
}

Json
TrueOrNull(bool value)
{
  return value ? Json(true) : Json();
}

/** Drops the nulls and empty lists of an object, since a plan leaves out what it does not give. */
Json
WithoutNulls(const Json & object)
{
  Json kept = Json::object();
  for (const auto & item : object.items())
  {
    if (!item.value().is_null() && item.value() != Json::array())
    {
      kept[item.key()] = item.value();
    }
  }
  return kept;
}

/** Describes what sleeves and slots share, with the keys of their own kind in the middle. */
template <typename TTool>
Json
DescribeTool(const TTool & tool, const Json & ownKeys)
{
  Json json{ { "name", OrNull(tool.name) },
             { "entry", tool.entry },
             { "direction", tool.direction == Vector{} ? Json() : Json(tool.direction) } };
  json.update(ownKeys);
  json.update({ { "wall", tool.wall },
                { "height", tool.height },
                { "depth", OrNull(tool.depth) },
                { "snap", TrueOrNull(tool.snap) },
                { "cuts", tool.cuts },
                { "through", TrueOrNull(tool.through) } });
  return WithoutNulls(json);
}

Json
Describe(const Sleeve & sleeve)
{
  Json own{ { "bore", sleeve.bore }, { "drill", OrNull(sleeve.drill) }, { "handpiece", OrNull(sleeve.handpiece) } };
  if (sleeve.seat)
  {
    own["seat"] = { { "bore", sleeve.seat->bore }, { "height", sleeve.seat->height } };
  }
  if (sleeve.implant)
  {
    own["implant"] = { { "diameter", sleeve.implant->diameter }, { "length", sleeve.implant->length } };
  }
  return DescribeTool(sleeve, own);
}

Json
Describe(const Slot & slot)
{
  return DescribeTool(
    slot,
    { { "normal", slot.normal }, { "width", slot.width }, { "length", slot.length }, { "blade", OrNull(slot.blade) } });
}

Json
Describe(const GuidePad & pad)
{
  if (const auto * box = std::get_if<BoxFootprint>(&pad))
  {
    return { { "box", { { "center", box->center }, { "size", box->size }, { "axes", box->axes } } } };
  }
  if (const auto * sphere = std::get_if<SphereFootprint>(&pad))
  {
    return { { "sphere", { { "center", sphere->center }, { "radius", sphere->radius } } } };
  }
  return { { "curve", { { "points", std::get<CurveFootprint>(pad).points } } } };
}

Json
Describe(const GuideBridge & bridge)
{
  return { { "points", bridge.points }, { "diameter", bridge.diameter } };
}

Json
Describe(const GuideWindow & window)
{
  return WithoutNulls(
    { { "center", window.center }, { "diameter", window.diameter }, { "direction", OrNull(window.direction) } });
}

Json
DescribeFile(const std::string & file)
{
  return file.empty() ? "(in memory)" : file;
}

Json
Describe(const PlanMesh & part)
{
  return DescribeFile(part.file);
}

/** Describes what keep-outs and protected structures share. */
template <typename TStructure>
Json
DescribeStructure(const TStructure & structure, const std::string & name)
{
  return WithoutNulls({ { "label", OrNull(structure.label) },
                        { "mesh", structure.label ? Json() : Describe(structure.surface) },
                        { "name", OrNull(name) },
                        { "distance", structure.distance } });
}

Json
Describe(const KeepOut & keepOut)
{
  return DescribeStructure(keepOut, "");
}

Json
Describe(const ProtectedStructure & structure)
{
  return DescribeStructure(structure, structure.name);
}

Json
Describe(const Acceptance & acceptance)
{
  return WithoutNulls({ { "code", acceptance.code },
                        { "tool", OrNull(acceptance.tool) },
                        { "label", OrNull(acceptance.label) },
                        { "reason", acceptance.reason } });
}

Json
Describe(const GuideMark & mark)
{
  return { { "text", mark.text }, { "at", mark.at }, { "height", mark.height } };
}

Json
Describe(const ToolPassage & passage)
{
  return { { "label", OrNull(passage.label) },
           { "name", passage.name },
           { "enters", passage.enters },
           { "leaves", passage.leaves } };
}

Json
Describe(const ToolDistance & distance)
{
  return { { "label", OrNull(distance.label) },
           { "name", distance.name },
           { "path", distance.fromPath },
           { "envelope", distance.fromEnvelope } };
}

Json
Describe(const GuideFinding & finding)
{
  return WithoutNulls({ { "code", finding.code },
                        { "message", finding.message },
                        { "tool", OrNull(finding.tool) },
                        { "label", OrNull(finding.label) },
                        { "at", OrNull(finding.at) },
                        { "reason", OrNull(finding.reason) } });
}

Json
Describe(const ToolReport & tool);

template <typename TItem>
Json
DescribeEach(const std::vector<TItem> & items)
{
  Json list = Json::array();
  for (const TItem & item : items)
  {
    list.push_back(Describe(item));
  }
  return list;
}

Json
Describe(const ToolReport & tool)
{
  return { { "name", tool.name },
           { "entry", tool.entry },
           { "guided_length", tool.guidedLength },
           { "stop_height", OrNull(tool.stopHeight) },
           { "play", OrNull(tool.play) },
           { "keep_out_distance", OrNull(tool.keepOutDistance) },
           { "working_length", OrNull(tool.workingLength) },
           { "passes", DescribeEach(tool.passes) },
           { "distances", DescribeEach(tool.distances) },
           { "bone_left", OrNull(tool.boneLeft) } };
}

Json
Describe(const GuideChecksums & checksums)
{
  return WithoutNulls({ { "anatomy", OrNull(checksums.anatomy) },
                        { "bone", OrNull(checksums.bone) },
                        { "plan", OrNull(checksums.plan) },
                        { "guide", OrNull(checksums.guide) } });
}

/** Indents by two spaces, and replaces bytes that are not UTF-8. */
std::string
Dump(const Json & json)
{
  return json.dump(2, ' ', false, Json::error_handler_t::replace);
}

/** Whether the plan holds a mesh or an image that it cannot name by a file or a label. */
bool
HoldsDataWithoutFile(const GuidePlan & plan)
{
  const auto partLacksFile = [](const PlanMesh & part) { return part.file.empty(); };
  const auto structureLacksFile = [](const auto & one) { return !one.label && one.surface.file.empty(); };
  return std::any_of(plan.add.begin(), plan.add.end(), partLacksFile) ||
         std::any_of(plan.cut.begin(), plan.cut.end(), partLacksFile) ||
         std::any_of(plan.keepOut.begin(), plan.keepOut.end(), structureLacksFile) ||
         std::any_of(plan.protect.begin(), plan.protect.end(), structureLacksFile) ||
         (plan.bone && plan.bone->file.empty());
}
} // namespace

std::string
detail::DescribePlan(const GuidePlan & plan)
{
  return Dump(
    WithoutNulls({ { "version", plan.version },
                   { "case", OrNull(plan.caseName) },
                   { "clearance", plan.clearance },
                   { "thickness", plan.thickness },
                   { "spacing", plan.spacing == DefaultSpacing(plan) ? Json() : Json(plan.spacing) },
                   { "min_wall", OrNull(plan.minWall) },
                   { "fit", plan.fit },
                   { "tolerance", plan.tolerance },
                   { "scan_error", OrNull(plan.scanError) },
                   { "max_play", plan.version == 1 ? Json() : Json(plan.maxPlay) },
                   { "bone", plan.bone ? DescribeFile(plan.bone->file) : Json() },
                   { "insertion", plan.autoInsertion ? Json("auto") : Json(plan.insertion) },
                   { "footprint", plan.morePads.empty() ? Describe(plan.footprint) : DescribeEach(ListPads(plan)) },
                   { "sleeves", DescribeEach(plan.sleeves) },
                   { "slots", DescribeEach(plan.slots) },
                   { "bridges", DescribeEach(plan.bridges) },
                   { "windows", DescribeEach(plan.windows) },
                   { "marks", DescribeEach(plan.marks) },
                   { "add", DescribeEach(plan.add) },
                   { "cut", DescribeEach(plan.cut) },
                   { "keep_out", DescribeEach(plan.keepOut) },
                   { "protect", DescribeEach(plan.protect) },
                   { "accept", DescribeEach(plan.accept) } }));
}

std::string
ToJson(const GuidePlan & plan)
{
  if (HoldsDataWithoutFile(plan))
  {
    throw Error(R"(a mesh or image in "add", "cut", "keep_out", "protect" or "bone" has no file for the plan to name; )"
                "save it, and set its file");
  }
  return DescribePlan(plan);
}

std::string
ToJson(const GuideReport & report)
{
  return Dump({ { "smallest_clearance", report.smallestClearance },
                { "seating_area", report.seatingArea },
                { "thinnest_wall", OrNull(report.thinnestWall) },
                { "thinnest_wall_at", report.thinnestWall ? Json(report.thinnestWallAt) : Json() },
                { "pieces", report.pieces },
                { "watertight", report.watertight },
                { "volume", report.volume },
                { "crumbs_dropped", report.crumbsDropped },
                { "warnings", report.warnings },
                { "insertion", report.insertion },
                { "thin_area", report.thinArea },
                { "free_motions", report.freeMotions },
                { "tools", DescribeEach(report.tools) },
                { "findings", DescribeEach(report.findings) },
                { "notes", DescribeEach(report.notes) },
                { "accepted", DescribeEach(report.accepted) },
                { "unchecked", report.unchecked },
                { "case", OrNull(report.plan.caseName) },
                { "sha256", Describe(report.sha256) } });
}

} // namespace dexel
