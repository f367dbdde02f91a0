// dexelmorph._core: Core and Geometry, one to one. The package around it adapts arguments and results.
#include "dexelGuide.h"
#include "dexelSurfaces.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <cstring>

namespace nb = nanobind;
using namespace dexel;

namespace
{

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <typename... TAccess>
using Volume = nb::ndarray<TAccess..., nb::ndim<3>, nb::device::cpu>;
template <typename T>
using Rows = nb::ndarray<const T, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;
using LabelList = nb::ndarray<const Label, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/** Passes on progress and Ctrl-C. Taking the GIL can mean waiting for another thread, so it is done seldom. */
class Poll
{
public:
  explicit Poll(nb::handle progress)
    : m_Progress(progress)
  {}

  void
  operator()(double fraction)
  {
    const bool advanced = !m_Progress.is_none() && fraction >= m_Fraction + 0.05;
    if (!advanced && Clock::now() - m_Time < std::chrono::milliseconds(50))
    {
      return;
    }
    const nb::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0)
    {
      throw nb::python_error();
    }
    if (!m_Progress.is_none())
    {
      m_Progress(fraction);
    }
    m_Fraction = fraction;
    m_Time = Clock::now();
  }

private:
  using Clock = std::chrono::steady_clock;

  nb::handle        m_Progress;
  double            m_Fraction = -1;
  Clock::time_point m_Time = Clock::now();
};

/** The callables are borrowed, since a Context is copied where the GIL is not held. */
void
MakeContext(Context * place, unsigned int threads, nb::handle progress, nb::handle note)
{
  new (place) Context{ threads, Poll(progress), [note](const std::string & message) {
                        const nb::gil_scoped_acquire lock;
                        note(message);
                      } };
}

template <typename... T>
PixelType
FindPixelType(const nb::dlpack::dtype & dtype)
{
  for (const auto & [known, type] : { std::pair{ nb::dtype<T>(), PixelTypeOf<T>() }... })
  {
    if (known == dtype)
    {
      return type;
    }
  }
  throw nb::type_error("Pixels must be bool, integers, float32 or float64");
}

/** The array's axes are slice, row, ray. */
template <typename TPixels, typename TArray>
TPixels
PixelsOf(const TArray & array, const Grid & grid)
{
  std::array<std::int64_t, 3> strides{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const auto length = static_cast<std::int64_t>(array.shape(2 - axis));
    const bool stepped = length > 1 && array.size() > 0;
    strides[axis] = stepped ? array.stride(2 - axis) : 0;
    if (length != grid.box.size[axis] || (stepped && (strides[axis] < 1 || strides[0] > 1)))
    {
      throw Error("The array is not laid out as its grid");
    }
  }
  using namespace std;
  const PixelType type =
    FindPixelType<bool, uint8_t, int8_t, uint16_t, int16_t, uint32_t, int32_t, uint64_t, int64_t, float, double>(
      array.dtype());
  return { array.data(), type, strides[1], strides[2] };
}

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

void
TranslateError(const std::exception_ptr & exception, void *)
{
  try
  {
    std::rethrow_exception(exception);
  }
  catch (const GreyValuesError & error)
  {
    PyErr_Format(PyExc_ValueError, "%s; pass threshold= to make a mask of it", error.what());
  }
  catch (const Error & error)
  {
    PyErr_Format(PyExc_ValueError, "%s", error.what());
  }
}

void
BindOptions(nb::module_ & m)
{
  nb::class_<Context>(m, "Context")
    .def("__init__",
         MakeContext,
         nb::arg("threads"),
         nb::arg("progress").none(),
         nb::arg("note"),
         nb::keep_alive<1, 3>(),
         nb::keep_alive<1, 4>());

  nb::enum_<Operation>(m, "Operation")
    .value("dilate", Operation::Dilate)
    .value("erode", Operation::Erode)
    .value("opening", Operation::Open)
    .value("closing", Operation::Close)
    .value("shell", Operation::Shell);
  nb::enum_<Border>(m, "Border").value("foreground", Border::Foreground).value("background", Border::Background);
  nb::enum_<Method>(m, "Method").value("auto", Method::Auto).value("power_diagram", Method::PowerDiagram);
  nb::enum_<Boolean>(m, "Boolean")
    .value("union", Boolean::Union)
    .value("intersect", Boolean::Intersection)
    .value("subtract", Boolean::Difference);

  nb::class_<Shape>(m, "Shape")
    .def_static("ball", &Shape::Ball)
    .def_static("ellipsoid", &Shape::Ellipsoid)
    .def_static("margins", [](const std::array<double, 6> & sides) {
      return Shape::FromMargins({ sides[0], sides[1], sides[2], sides[3], sides[4], sides[5] });
    });

  nb::class_<Morphology>(m, "Morphology")
    .def(nb::init<>())
    .def_rw("operation", &Morphology::operation)
    .def_rw("shape", &Morphology::shape)
    .def_rw("inner", &Morphology::from)
    .def_rw("outer", &Morphology::to)
    .def_rw("border", &Morphology::border)
    .def_rw("method", &Morphology::method)
    .def_rw("labels", &Morphology::labels)
    .def_rw("binary", &Morphology::binary)
    .def_rw("overwrite", &Morphology::overwrite)
    .def_rw("mask", &Morphology::mask)
    .def("require_valid", nb::overload_cast<const Morphology &>(&RequireValid));
}

void
BindImages(nb::module_ & m)
{
  nb::class_<Box>(m, "Box").def(nb::init<Index, Index>()).def_ro("start", &Box::start).def_ro("size", &Box::size);

  nb::class_<Grid>(m, "Grid")
    .def(nb::init<Box, Vector, Vector, std::array<Vector, 3>, unsigned int>())
    .def_ro("box", &Grid::box)
    .def_ro("spacing", &Grid::spacing)
    .def("point", &ToPoint)
    .def("require_valid", nb::overload_cast<const Grid &>(&RequireValid))
    .def("require_same_voxels", &RequireSameVoxels)
    .def("required_input", &RequiredInput);

  nb::class_<Labels>(m, "Labels")
    .def_static(
      "from_pixels",
      [](const Volume<nb::ro> & array, const Grid & grid, const Context & context) {
        const auto pixels = PixelsOf<ConstPixels>(array, grid);
        const bool real = pixels.type == PixelType::Float32 || pixels.type == PixelType::Float64;
        return Labels::FromPixels(pixels, grid, real ? Negatives::Refuse : Negatives::Accept, context);
      },
      Unlocked())
    .def_static(
      "from_applying",
      [](const Volume<nb::ro> & array, const Grid & grid, const Morphology & morphology, const Context & context) {
        return ApplyToPixels(PixelsOf<ConstPixels>(array, grid), grid, morphology, grid.box, context);
      },
      Unlocked())
    .def_static(
      "from_threshold",
      [](const Volume<nb::ro> & array, const Grid & grid, double lower, double upper, const Context & context) {
        return Labels::FromThreshold(PixelsOf<ConstPixels>(array, grid), grid, lower, upper, context);
      },
      Unlocked())
    .def(
      "to_pixels",
      [](const Labels & labels, const Volume<> & array, bool zeroed, const Context & context) {
        labels.ToPixels(PixelsOf<Pixels>(array, labels.GetGrid()), zeroed ? Buffer::Zeroed : Buffer::Unknown, context);
      },
      Unlocked())
    .def_prop_ro("grid", &Labels::GetGrid, nb::rv_policy::copy)
    .def_prop_ro("pixel_type", [](const Labels & labels) { return static_cast<int>(labels.GetPixelType()); })
    .def("summarize", &Labels::Summarize, Unlocked())
    .def("select", &Labels::Select, Unlocked())
    .def("merge", &Labels::Merge, Unlocked())
    .def("padded_box", nb::overload_cast<const Labels &, const Morphology &>(&PaddedBox), Unlocked())
    .def(
      "apply", nb::overload_cast<const Labels &, const Morphology &, const Box &, const Context &>(&Apply), Unlocked())
    .def("combine", nb::overload_cast<const Labels &, const Labels &, Boolean, const Context &>(&Combine), Unlocked())
    .def("default_spacing", nb::overload_cast<const Labels &, const Morphology &>(&DefaultSpacing), Unlocked())
    .def("to_mesh", nb::overload_cast<const Labels &, const Context &>(&ToMesh), Unlocked())
    .def("apply_to_surface", &ApplyToSurface, Unlocked())
    .def("guide", nb::overload_cast<const Labels &, const GuidePlan &, const Context &>(&MakeGuide), Unlocked());

  nb::class_<LabelSummary>(m, "LabelSummary")
    .def_ro("label", &LabelSummary::label)
    .def_ro("voxels", &LabelSummary::voxels)
    .def_ro("bounds", &LabelSummary::bounds);
}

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
    .def("inspect", &Inspect, Unlocked())
    .def("default_spacing", nb::overload_cast<const Mesh &, const Morphology &>(&DefaultSpacing), Unlocked())
    .def("default_spacing", nb::overload_cast<const Mesh &, const Mesh &>(&DefaultSpacing), Unlocked())
    .def("to_solid", &ToSolid, Unlocked())
    .def("to_labels", nb::overload_cast<const Mesh &, const Grid &, const Context &>(&ToLabels), Unlocked())
    .def("to_labels", nb::overload_cast<const Mesh &, double, const Context &>(&ToLabels), Unlocked())
    .def("apply", nb::overload_cast<const Mesh &, const Morphology &, double, const Context &>(&Apply), Unlocked())
    .def(
      "combine", nb::overload_cast<const Mesh &, const Mesh &, Boolean, double, const Context &>(&Combine), Unlocked())
    .def("thicken", &Thicken, Unlocked())
    .def("decimate", &Decimate, Unlocked())
    .def("blockout", &BlockOut, Unlocked())
    .def("guide", nb::overload_cast<const Mesh &, const GuidePlan &, const Context &>(&MakeGuide), Unlocked());

  nb::class_<MeshSummary>(m, "MeshSummary").def("to_dict", [](const MeshSummary & summary) {
    nb::dict facts;
    facts["vertices"] = summary.vertices;
    facts["triangles"] = summary.triangles;
    facts["open_edges"] = summary.openEdges;
    facts["non_manifold_edges"] = summary.nonManifoldEdges;
    facts["misoriented_edges"] = summary.misorientedEdges;
    facts["watertight"] = summary.watertight;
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
    .def("volume", &Solid::GetVolume, Unlocked())
    .def("to_labels", &Solid::ToLabels, Unlocked())
    .def("to_mesh", nb::overload_cast<const Solid &, const Context &>(&ToMesh), Unlocked())
    .def("apply", nb::overload_cast<const Solid &, const Morphology &, const Context &>(&Apply), Unlocked())
    .def("combine", nb::overload_cast<const Solid &, const Solid &, Boolean, const Context &>(&Combine), Unlocked());
}

void
BindGuides(nb::module_ & m)
{
  nb::class_<GuidePlan>(m, "GuidePlan")
    .def_static("parse", &ParseGuidePlan, Unlocked())
    .def_static("read", &ReadGuidePlan, Unlocked());

  nb::class_<Guide>(m, "Guide").def_ro("mesh", &Guide::mesh).def_prop_ro("report", [](const Guide & guide) {
    return ToJson(guide.report);
  });
}

} // namespace

NB_MODULE(_core, m)
{
  nb::set_leak_warnings(false);
  nb::register_exception_translator(TranslateError);
  BindOptions(m);
  BindImages(m);
  BindMeshes(m);
  BindGuides(m);
}
