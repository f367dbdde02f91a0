// Writes plans and reports as JSON.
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

/** A plan has no nulls: what is not given is left out. */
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

template <typename TTool>
Json
DescribeTool(const TTool & tool, const Json & own)
{
  Json json{ { "name", tool.name.empty() ? Json() : Json(tool.name) },
             { "entry", tool.entry },
             { "direction", tool.direction == Vector{} ? Json() : Json(tool.direction) } };
  json.update(own);
  json.update({ { "wall", tool.wall },
                { "height", tool.height },
                { "depth", OrNull(tool.depth) },
                { "snap", tool.snap ? Json(true) : Json() } });
  return WithoutNulls(json);
}

Json
Describe(const Sleeve & sleeve)
{
  const auto & seat = sleeve.seat;
  return DescribeTool(sleeve,
                      { { "bore", sleeve.bore },
                        { "seat", seat ? Json{ { "bore", seat->bore }, { "height", seat->height } } : Json() } });
}

Json
Describe(const Slot & slot)
{
  return DescribeTool(slot, { { "normal", slot.normal }, { "width", slot.width }, { "length", slot.length } });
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
Describe(const PlanMesh & part)
{
  if (part.file.empty())
  {
    throw Error(R"(a mesh in "add", "cut" or "keep_out" has no file for the plan to name; save it, and set its file)");
  }
  return part.file;
}

Json
Describe(const KeepOut & keepOut)
{
  return { { keepOut.label ? "label" : "mesh", keepOut.label ? Json(*keepOut.label) : Describe(keepOut.surface) },
           { "distance", keepOut.distance } };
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
           { "working_length", OrNull(tool.workingLength) } };
}

Json
Describe(const GuideFinding & finding)
{
  return WithoutNulls({ { "code", finding.code },
                        { "message", finding.message },
                        { "tool", finding.tool.empty() ? Json() : Json(finding.tool) },
                        { "at", OrNull(finding.at) } });
}

template <typename TItem>
Json
Describe(const std::vector<TItem> & items)
{
  Json list = Json::array();
  for (const TItem & item : items)
  {
    list.push_back(Describe(item));
  }
  return list;
}

std::string
Dump(const Json & json)
{
  return json.dump(2, ' ', false, Json::error_handler_t::replace);
}
} // namespace

std::string
ToJson(const GuidePlan & plan)
{
  return Dump(
    WithoutNulls({ { "version", 1 },
                   { "clearance", plan.clearance },
                   { "thickness", plan.thickness },
                   { "spacing", plan.spacing == DefaultSpacing(plan) ? Json() : Json(plan.spacing) },
                   { "min_wall", OrNull(plan.minWall) },
                   { "fit", plan.fit },
                   { "tolerance", plan.tolerance },
                   { "insertion", plan.autoInsertion ? Json("auto") : Json(plan.insertion) },
                   { "footprint", plan.morePads.empty() ? Describe(plan.footprint) : Describe(ListPads(plan)) },
                   { "sleeves", Describe(plan.sleeves) },
                   { "slots", Describe(plan.slots) },
                   { "bridges", Describe(plan.bridges) },
                   { "windows", Describe(plan.windows) },
                   { "add", Describe(plan.add) },
                   { "cut", Describe(plan.cut) },
                   { "keep_out", Describe(plan.keepOut) } }));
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
                { "tools", Describe(report.tools) },
                { "findings", Describe(report.findings) },
                { "notes", Describe(report.notes) } });
}

} // namespace dexel
