#include "dexelBinding.h"
#include "dexelGuidePictures.h"

#include <nanobind/stl/map.h>

namespace dexel::python
{
namespace
{
template <std::string (*VDraw)(const Guide &, const Mesh &, const Context &)>
nb::bytes
Draw(const Guide & guide, const Mesh & anatomy, const Context & context)
{
  const std::string bytes = [&] {
    const nb::gil_scoped_release unlocked;
    return VDraw(guide, anatomy, context);
  }();
  return nb::bytes(bytes.data(), bytes.size());
}

void
BindPlan(nb::module_ & m)
{
  nb::class_<GuidePlan>(m, "GuidePlan")
    .def_static("parse", &ParseGuidePlan, Unlocked())
    .def_static("read", &ReadGuidePlan, Unlocked())
    .def_prop_ro("json", [](const GuidePlan & plan) { return ToJson(plan); })
    .def_prop_ro("kept_labels",
                 [](const GuidePlan & plan) {
                   std::vector<Label> labels;
                   for (const KeepOut & keepOut : plan.keepOut)
                   {
                     labels.push_back(keepOut.label.value_or(0));
                   }
                   return labels;
                 })
    .def("get_keep_out", [](const GuidePlan & plan, std::size_t i) { return plan.keepOut.at(i).surface.mesh; })
    .def("set_mesh",
         [](GuidePlan & plan, const std::string & key, std::size_t i, const Mesh & mesh) {
           (key == "keep_out" ? plan.keepOut.at(i).surface : (key == "add" ? plan.add : plan.cut).at(i)).mesh = mesh;
         })
    .def("read_meshes",
         [](GuidePlan & plan, const nb::callable & read) {
           ReadMeshes(plan, [&](const std::string & path) { return nb::cast<Mesh>(read(path)); });
         })
    .def("mesh_keep_outs", &MeshKeepOuts, Unlocked());
}
} // namespace

void
BindGuides(nb::module_ & m)
{
  BindPlan(m);
  m.def("blockout", &BlockOut, Unlocked());
  m.def("make_guide", nb::overload_cast<const Mesh &, const GuidePlan &, const Context &>(&MakeGuide), Unlocked());
  m.def("make_guide", nb::overload_cast<const Labels &, const GuidePlan &, const Context &>(&MakeGuide), Unlocked());
  m.def("to_anatomy", &ToAnatomy, Unlocked());
  m.def("propose_insertion", &ProposeInsertion, Unlocked());
  m.def("measure_undercuts", &MeasureUndercuts, Unlocked());
  nb::class_<Guide>(m, "Guide")
    .def_ro("mesh", &Guide::mesh)
    .def_prop_ro("report", [](const Guide & guide) { return ToJson(guide.report); })
    .def("note_overlaps", &NoteOverlaps, Unlocked())
    .def("png", &Draw<ToPng>)
    .def("html", &Draw<ToHtml>);
  nb::class_<GuideDrafter>(m, "GuideDrafter").def(nb::init<Mesh>()).def("draft", &GuideDrafter::Draft, Unlocked());
}

} // namespace dexel::python
