#include "dexelBinding.h"
#include "dexelRules.h"
#include "dexelSurfaces.h"

#include <cstring>

namespace dexel::python
{
using namespace detail;
namespace
{

template <typename... TAccess>
using Volume = nb::ndarray<TAccess..., nb::ndim<3>, nb::device::cpu>;
using Threshold = std::optional<std::array<double, 2>>;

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

PixelType
TypeOf(const nb::dlpack::dtype & dtype)
{
  using namespace std;
  return FindPixelType<bool, uint8_t, int8_t, uint16_t, int16_t, uint32_t, int32_t, uint64_t, int64_t, float, double>(
    dtype);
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
  return { array.data(), TypeOf(array.dtype()), strides[1], strides[2] };
}

template <typename TArray>
Reading
ReadingOf(const TArray & array, const Threshold & threshold, bool choosing, double step)
{
  return { FrontEnd::Python, threshold, choosing, array.dtype() == nb::dtype<bool>(), step };
}

/** An array's memory, if it is in C order. */
struct Lent : Py_buffer
{
  Lent(nb::handle array, int flags)
    : Py_buffer{}
  {
    if (PyObject_GetBuffer(array.ptr(), this, flags | PyBUF_C_CONTIGUOUS) != 0)
    {
      PyErr_Clear();
      ndim = 0;
    }
  }
  Lent(const Lent &) = delete;
  Lent &
  operator=(const Lent &) = delete;
  ~Lent()
  {
    PyBuffer_Release(this);
  }

  /** None unless it is one of Core's, in native order, and aligned. */
  [[nodiscard]] std::optional<PixelType>
  GetType() const
  {
    const auto among = [&](const char * codes) {
      return format[0] != 0 && format[1] == 0 && std::strchr(codes, format[0]) != nullptr;
    };
    if (!among("?bBhHiIlLqQfd") || reinterpret_cast<std::uintptr_t>(buf) % itemsize != 0)
    {
      return std::nullopt;
    }
    const int width = (itemsize > 1) + (itemsize > 2) + (itemsize > 4);
    return among("f")   ? PixelType::Float32
           : among("d") ? PixelType::Float64
                        : static_cast<PixelType>(2 * width + among("bhilq"));
  }
};

/** Whether it is a float, or an int that a float holds, and of no derived type such as bool. */
bool
ReadNumber(nb::handle number, double & value)
{
  return (PyFloat_CheckExact(number.ptr()) || PyLong_CheckExact(number.ptr())) && nb::try_cast(number, value);
}

/** The whole of the commonest call, a ball on a C-ordered array, since the general way would outlast the work on a
 * small one. For any other arguments it gives None, and leaves it to that way to judge them. */
nb::object
ApplyPlain(Operation  operation,
           nb::handle array,
           nb::handle radius,
           nb::handle spacing,
           nb::handle threads,
           nb::handle empty,
           nb::handle warning)
{
  const Lent    input(array, PyBUF_FORMAT);
  const auto    type = input.ndim == 2 || input.ndim == 3 ? input.GetType() : std::nullopt;
  const bool    byAxis = PyTuple_CheckExact(spacing.ptr());
  double        length = 0;
  std::uint16_t count = 0;
  bool          plain = type && ReadNumber(radius, length) && (!byAxis || PyTuple_Size(spacing.ptr()) == input.ndim) &&
               (threads.is_none() || (PyLong_CheckExact(threads.ptr()) && nb::try_cast(threads, count)));

  // A ball is the same whichever way the axes point.
  Grid grid;
  grid.dimension = input.ndim;
  grid.box.size[2] = 1;
  for (int axis = 0; plain && axis < input.ndim; ++axis)
  {
    const int own = input.ndim - 1 - axis;
    grid.box.size[axis] = input.shape[own];
    plain =
      input.shape[own] > 1 &&
      (spacing.is_none() || ReadNumber(byAxis ? PyTuple_GetItem(spacing.ptr(), own) : spacing, grid.spacing[axis]));
  }
  if (!plain)
  {
    return nb::none();
  }
  Morphology morphology;
  morphology.operation = operation;
  morphology.shape = Shape::Ball(length);

  nb::object result = empty(array.attr("shape"), array.attr("dtype"));
  const Lent output(result, PyBUF_WRITABLE);
  if (output.ndim != input.ndim || output.len != input.len)
  {
    throw Error("The array is not laid out as its grid");
  }
  std::vector<std::string> notes;
  {
    const Context                context = ContextInto(count, notes);
    const nb::gil_scoped_release unlocked;
    Job                          job(FrontEnd::Python);
    const Reading                reading{ FrontEnd::Python, {}, false, input.format[0] == '?' };
    job.ApplyInto(
      { input.buf, *type }, grid, reading, morphology, grid.box, { output.buf, *type }, Buffer::Fresh, context);
    job.Finish(context);
  }
  for (const std::string & note : notes)
  {
    // Past the package's own two frames.
    if (PyErr_WarnEx(warning.ptr(), note.c_str(), 3) != 0)
    {
      throw nb::python_error();
    }
  }
  return result;
}

} // namespace

void
BindImages(nb::module_ & m)
{
  nb::class_<Box>(m, "Box")
    .def(nb::init<Index, Index>())
    .def_ro("start", &Box::start)
    .def_ro("size", &Box::size)
    .def("enclose", nb::overload_cast<const Box &, const Box &>(&Enclose));

  nb::class_<Grid>(m, "Grid")
    .def(nb::init<Box, Vector, Vector, std::array<Vector, 3>, unsigned int>())
    .def_ro("box", &Grid::box)
    .def_ro("spacing", &Grid::spacing)
    .def("point", &ToPoint)
    .def("require_valid", nb::overload_cast<const Grid &>(&RequireValid))
    .def("require_same_voxels", &RequireSameVoxels)
    .def("placement", &FindPlacement)
    .def("required_input", &RequiredInput);
  nb::class_<Placement>(m, "Placement")
    .def_ro("axes", &Placement::axes)
    .def_ro("flipped", &Placement::flipped)
    .def_ro("box", &Placement::box);

  nb::class_<Labels>(m, "Labels")
    .def_static(
      "from_pixels",
      [](const Volume<nb::ro> & array,
         const Grid &           grid,
         const Threshold &      threshold,
         bool                   choosing,
         double                 step,
         const Context &        context) {
        PixelReader reader(ReadingOf(array, threshold, choosing, step));
        Labels      labels = reader.Read(PixelsOf<ConstPixels>(array, grid), grid, context);
        reader.Report(context);
        return labels;
      },
      nb::arg(),
      nb::arg(),
      nb::arg().none(),
      nb::arg(),
      nb::arg(),
      nb::arg(),
      Unlocked())
    .def(
      "to_pixels",
      [](const Labels & labels, const Volume<> & array, bool zeroed, const Context & context) {
        labels.ToPixels(PixelsOf<Pixels>(array, labels.GetGrid()), zeroed ? Buffer::Zeroed : Buffer::Unknown, context);
      },
      Unlocked())
    .def_prop_ro("grid", &Labels::GetGrid, nb::rv_policy::copy)
    .def_prop_ro("pixel_type", [](const Labels & labels) { return static_cast<int>(labels.GetPixelType()); })
    .def("summarize", nb::overload_cast<const Context &>(&Labels::Summarize, nb::const_), Unlocked())
    .def("reframe", &Labels::Reframe, Unlocked())
    .def("padded_box", nb::overload_cast<const Labels &, const Morphology &>(&PaddedBox), Unlocked())
    .def("default_spacing", nb::overload_cast<const Labels &, const Morphology &>(&DefaultSpacing), Unlocked())
    .def("to_mesh", nb::overload_cast<const Labels &, const Context &>(&ToMesh), Unlocked())
    .def("apply_to_surface", &ApplyToSurface, Unlocked());

  nb::class_<LabelSummary>(m, "LabelSummary")
    .def_ro("label", &LabelSummary::label)
    .def_ro("voxels", &LabelSummary::voxels)
    .def_ro("bounds", &LabelSummary::bounds);
}

void
BindJobs(nb::module_ & m)
{
  m.def("apply_plain",
        ApplyPlain,
        nb::arg(),
        nb::arg(),
        nb::arg().none(),
        nb::arg().none(),
        nb::arg().none(),
        nb::arg(),
        nb::arg());
  nb::class_<Job>(m, "Job")
    .def("__init__", [](Job * place) { new (place) Job(FrontEnd::Python); })
    .def("apply", &Job::Apply, Unlocked())
    .def(
      "apply_into",
      [](Job &                  job,
         const Volume<nb::ro> & array,
         const Grid &           grid,
         const Threshold &      threshold,
         double                 step,
         const Morphology &     morphology,
         const Volume<> &       result,
         bool                   zeroed,
         const Context &        context) {
        job.ApplyInto(PixelsOf<ConstPixels>(array, grid),
                      grid,
                      ReadingOf(array, threshold, false, step),
                      morphology,
                      grid.box,
                      PixelsOf<Pixels>(result, grid),
                      zeroed ? Buffer::Zeroed : Buffer::Unknown,
                      context);
      },
      nb::arg(),
      nb::arg(),
      nb::arg().none(),
      nb::arg(),
      nb::arg(),
      nb::arg(),
      nb::arg(),
      nb::arg(),
      Unlocked())
    .def(
      "combine",
      [](Job &                      job,
         const Labels &             a,
         const Labels &             b,
         Boolean                    operation,
         const std::vector<Label> & labels,
         bool                       binary,
         bool                       intoBool,
         const Context &            context) {
        Combination combination = Combination::Of(operation, labels, binary);
        combination.into = intoBool ? 1 : combination.into;
        return job.Combine(a, b, combination, context);
      },
      Unlocked())
    .def("choose", &Job::Choose, Unlocked())
    .def("islands", &Job::RemoveIslands, Unlocked())
    .def("fill_holes", &Job::FillHoles, Unlocked())
    .def("ignore_edges", &Job::IgnoreEdges)
    .def("finish", &Job::Finish);
}

} // namespace dexel::python
