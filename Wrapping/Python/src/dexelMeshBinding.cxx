// Binds meshes and solids. A mesh is copied in from arrays, and its results are handed out as views.
#include "dexelBinding.h"
#include "dexelSurfaces.h"

#include <cstring>

namespace dexel::python
{
namespace
{

template <typename T>
using Rows = nb::ndarray<const T, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;
using LabelList = nb::ndarray<const Label, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <typename TItem, typename TArray>
std::vector<TItem>
ToVector(const TArray & array)
{
  std::vector<TItem> items(array.shape(0));
  if (!items.empty())
  {
    std::memcpy(items.data(), array.data(), items.size() * sizeof(TItem));
  }
  return items;
}

template <typename T>
nb::ndarray<nb::numpy, T>
ToArray(std::vector<std::array<T, 3>> & rows)
{
  return { rows.data(), { rows.size(), 3 } };
}

} // namespace

void
BindMeshes(nb::module_ & m)
{
  nb::class_<Mesh>(m, "Mesh")
    .def_static(
      "from_arrays",
      [](const Rows<double> & vertices, const Rows<std::uint32_t> & faces, const LabelList & labels) {
        Mesh mesh{ ToVector<Vector>(vertices), ToVector<Triangle>(faces), ToVector<Label>(labels) };
        RequireValid(mesh);
        return mesh;
      },
      Unlocked())
    .def_prop_ro("vertices", [](Mesh & mesh) { return ToArray(mesh.vertices); })
    .def_prop_ro("faces", [](Mesh & mesh) { return ToArray(mesh.triangles); })
    .def_prop_ro("labels",
                 [](Mesh & mesh) { return nb::ndarray<nb::numpy, Label>(mesh.labels.data(), { mesh.labels.size() }); })
    .def(
      "inspect", [](const Mesh & mesh) { return Inspect(mesh); }, Unlocked());

  nb::class_<MeshSummary>(m, "MeshSummary").def("to_dict", [](const MeshSummary & summary) {
    nb::dict facts;
    facts["vertices"] = summary.vertices;
    facts["triangles"] = summary.triangles;
    facts["open_edges"] = summary.openEdges;
    facts["non_manifold_edges"] = summary.nonManifoldEdges;
    facts["misoriented_edges"] = summary.misorientedEdges;
    facts["watertight"] = summary.watertight;
    facts["self_intersections"] = summary.selfIntersections;
    facts["pieces"] = summary.pieces;
    facts["genus"] = summary.genus;
    facts["area"] = summary.area;
    facts["volume"] = summary.volume;
    facts["lower"] = summary.lower;
    facts["upper"] = summary.upper;
    return facts;
  });

  nb::class_<Solid>(m, "Solid")
    .def_prop_ro("grid", &Solid::GetGrid, nb::rv_policy::copy)
    .def("volume", &Solid::GetVolume, Unlocked());
}

} // namespace dexel::python
