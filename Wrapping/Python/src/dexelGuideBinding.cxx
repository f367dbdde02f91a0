#include "dexelBinding.h"
#include "dexelGuide.h"

namespace dexel::python
{

void
BindGuides(nb::module_ & m)
{
  nb::class_<GuidePlan>(m, "GuidePlan")
    .def_static("parse", &ParseGuidePlan, Unlocked())
    .def_static("read", &ReadGuidePlan, Unlocked());

  m.def("blockout", &BlockOut, Unlocked());
  m.def("make_guide", nb::overload_cast<const Mesh &, const GuidePlan &, const Context &>(&MakeGuide), Unlocked());
  m.def("make_guide", nb::overload_cast<const Labels &, const GuidePlan &, const Context &>(&MakeGuide), Unlocked());
  nb::class_<Guide>(m, "Guide").def_ro("mesh", &Guide::mesh).def_prop_ro("report", [](const Guide & guide) {
    return ToJson(guide.report);
  });
}

} // namespace dexel::python
