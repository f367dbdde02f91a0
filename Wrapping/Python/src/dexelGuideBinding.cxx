// Binds surgical guides for dexelmorph._guide and dexelmorph._plan. Plans and reports cross as JSON text.
#include "dexelBinding.h"
#include "dexelGuidePictures.h"

#include <nanobind/stl/map.h>

namespace dexel::python
{
namespace
{
/** Returns what a function draws as Python's bytes. Other Python threads may run while it draws. */
template <std::string (*VDraw)(const Guide &, const Mesh &, const Context &)>
nb::bytes
Draw(const Guide & guide, const Mesh & anatomy, const Context & context)
{
  const std::string bytes = [&] {
    const ReleasedLock unlocked;
    return VDraw(guide, anatomy, context);
  }();
  return nb::bytes(bytes.data(), bytes.size());
}

/** Returns the mesh at a place of one of the plan's lists, which is named by its key in JSON. */
Mesh &
MeshAt(GuidePlan & plan, const std::string & key, std::size_t index)
{
  if (key == "keep_out")
  {
    return plan.keepOut.at(index).surface.mesh;
  }
  if (key == "protect")
  {
    return plan.protect.at(index).surface.mesh;
  }
  return (key == "add" ? plan.add : plan.cut).at(index).mesh;
}

/** Returns the anatomy's label for each keep-out, or 0 for one that is a mesh or a label of the plan's bone. */
std::vector<Label>
ListKeptOutLabels(const GuidePlan & plan)
{
  std::vector<Label> labels;
  for (const KeepOut & keepOut : plan.keepOut)
  {
    labels.push_back(plan.bone ? 0 : keepOut.label.value_or(0));
  }
  return labels;
}

void
BindPlan(nb::module_ & m)
{
  nb::class_<GuidePlan>(m, "GuidePlan")
    .def_static("parse", &ParseGuidePlan, Unlocked())
    .def_static("read", &ReadGuidePlan, Unlocked())
    .def_prop_ro("json", [](const GuidePlan & plan) { return ToJson(plan); })
    .def_prop_ro("kept_labels", &ListKeptOutLabels)
    .def("get_keep_out", [](const GuidePlan & plan, std::size_t i) { return plan.keepOut.at(i).surface.mesh; })
    .def(
      "set_mesh",
      [](GuidePlan & plan, const std::string & key, std::size_t i, const Mesh & mesh) { MeshAt(plan, key, i) = mesh; })
    .def("set_bone", [](GuidePlan & plan, const NamedLabels & image) { plan.bone.value().image = image; })
    .def("read_meshes",
         [](GuidePlan & plan, const nb::callable & read) {
           ReadMeshes(plan, [&](const std::string & path) { return nb::cast<Mesh>(read(path)); });
         })
    .def("read_bone",
         [](GuidePlan & plan, const nb::callable & read) {
           ReadBone(plan, [&](const std::string & path) { return nb::cast<NamedLabels>(read(path)); });
         })
    .def("mesh_keep_outs", &MeshKeepOuts, Unlocked());
}

void
BindAnatomy(nb::module_ & m)
{
  nb::class_<NamedLabels>(m, "NamedLabels").def(nb::init<std::vector<Labels>, std::map<Label, std::string>>());
  m.def(
    "merge_bearing_labels",
    [](const NamedLabels & image, const std::vector<Label> & chosen, const GuidePlan & plan, const Context & context) {
      return MergeBearingLabels({ {}, image, chosen }, plan, context);
    },
    Unlocked());
}
} // namespace

void
BindGuides(nb::module_ & m)
{
  BindAnatomy(m);
  BindPlan(m);
  m.def("make_guide", nb::overload_cast<const Mesh &, const GuidePlan &, const Context &>(&MakeGuide), Unlocked());
  m.def(
    "make_guide_on",
    [](const std::optional<Mesh> & surface,
       const NamedLabels &         image,
       const std::vector<Label> &  chosen,
       const GuidePlan &           plan,
       const Context &             context) {
      return MakeGuideOn({ surface.value_or(Mesh{}), image, chosen }, plan, context);
    },
    nb::arg().none(),
    nb::arg(),
    nb::arg(),
    nb::arg(),
    nb::arg(),
    Unlocked());
  m.def("propose_insertion", &ProposeInsertion, Unlocked());
  m.def("measure_undercuts", &MeasureUndercuts, Unlocked());
  nb::class_<Guide>(m, "Guide")
    .def_ro("mesh", &Guide::mesh)
    .def_prop_ro("report", [](const Guide & guide) { return ToJson(guide.report); })
    .def("envelopes", [](const Guide & guide) { return MeshEnvelopes(guide.report); })
    .def("note_overlaps", &NoteOverlaps, Unlocked())
    .def("png", &Draw<ToPng>)
    .def("html", &Draw<ToHtml>);
  nb::class_<GuideDrafter>(m, "GuideDrafter")
    .def(nb::init<Mesh>())
    .def("set_image", &GuideDrafter::SetImage)
    .def("draft", &GuideDrafter::Draft, Unlocked());
}

} // namespace dexel::python
