#include "dexelBinding.h"
#include "dexelMeshPieces.h"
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
      "inspect", [](const Mesh & mesh) { return Inspect(mesh); }, Unlocked())
    .def("default_spacing", nb::overload_cast<const Mesh &, const Morphology &>(&DefaultSpacing), Unlocked())
    .def("default_spacing", nb::overload_cast<const Mesh &, const Mesh &, Boolean>(&DefaultSpacing), Unlocked())
    .def("to_solid", &ToSolid, Unlocked())
    .def("to_labels", nb::overload_cast<const Mesh &, const Grid &, const Context &>(&ToLabels), Unlocked())
    .def("to_labels", nb::overload_cast<const Mesh &, double, const Context &>(&ToLabels), Unlocked())
    .def("apply", nb::overload_cast<const Mesh &, const Morphology &, double, const Context &>(&Apply), Unlocked())
    .def(
      "combine", nb::overload_cast<const Mesh &, const Mesh &, Boolean, double, const Context &>(&Combine), Unlocked())
    .def("thicken", &Thicken, Unlocked())
    .def(
      "drain",
      [](const Mesh & mesh, const std::vector<std::array<double, 4>> & rows, double spacing, const Context & context) {
        std::vector<DrainHole> holes;
        holes.reserve(rows.size());
        for (const auto & [x, y, z, diameter] : rows)
        {
          holes.push_back({ { x, y, z }, diameter });
        }
        return Drain(mesh, holes, spacing, context);
      },
      Unlocked())
    .def("decimate", &Decimate, Unlocked())
    .def("islands", nb::overload_cast<const Mesh &, const Islands &, const Context &>(&RemoveIslands), Unlocked())
    .def("fill_holes", nb::overload_cast<const Mesh &, const Holes &, const Context &>(&FillHoles), Unlocked());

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
    .def("islands", nb::overload_cast<const Solid &, const Islands &, const Context &>(&RemoveIslands), Unlocked())
    .def("fill_holes", nb::overload_cast<const Solid &, const Holes &, const Context &>(&FillHoles), Unlocked())
    .def("volume", &Solid::GetVolume, Unlocked())
    .def("to_labels", &Solid::ToLabels, Unlocked())
    .def("to_mesh", nb::overload_cast<const Solid &, const Context &>(&ToMesh), Unlocked())
    .def("apply", nb::overload_cast<const Solid &, const Morphology &, const Context &>(&Apply), Unlocked())
    .def("combine", nb::overload_cast<const Solid &, const Solid &, Boolean, const Context &>(&Combine), Unlocked())
    .def("combine", nb::overload_cast<const Solid &, const Mesh &, Boolean, const Context &>(&Combine), Unlocked());
}

} // namespace dexel::python
