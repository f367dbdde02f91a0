// The commonest call, a ball on a C-ordered array, from its Python arguments to its result. On a small array, the
// general way through the package would take longer than the work. Both ways end in the same pipeline.
#include "dexelPipelineBinding.h"

#include <cstring>

namespace dexel::python
{
using namespace detail;
namespace
{

/** The warning is about the line that called the package, which is past the package's own two frames. */
constexpr int StackLevelOfCaller = 3;

/** An array's memory, borrowed through the buffer protocol. It has no axes unless the array is in C order. */
struct BorrowedArray : Py_buffer
{
  BorrowedArray(nb::handle array, int flags)
    : Py_buffer{}
  {
    if (PyObject_GetBuffer(array.ptr(), this, flags | PyBUF_C_CONTIGUOUS) != 0)
    {
      PyErr_Clear();
      ndim = 0;
    }
  }
  BorrowedArray(const BorrowedArray &) = delete;
  BorrowedArray &
  operator=(const BorrowedArray &) = delete;
  ~BorrowedArray()
  {
    PyBuffer_Release(this);
  }

  /** Returns the pixel type, or nullopt unless it is one of Core's, in native byte order and aligned. */
  [[nodiscard]] std::optional<PixelType>
  GetType() const
  {
    // The codes are those of Python's struct module.
    const auto isOneOf = [&](const char * codes) {
      return format[0] != 0 && format[1] == 0 && std::strchr(codes, format[0]) != nullptr;
    };
    if (!isOneOf("?bBhHiIlLqQfd") || reinterpret_cast<std::uintptr_t>(buf) % itemsize != 0)
    {
      return std::nullopt;
    }
    if (isOneOf("fd"))
    {
      return isOneOf("f") ? PixelType::Float32 : PixelType::Float64;
    }
    // PixelType lists the integers by rising width, each unsigned and then signed.
    const int width = (itemsize > 1) + (itemsize > 2) + (itemsize > 4);
    return static_cast<PixelType>(2 * width + isOneOf("bhilq"));
  }
};

/** Reads a float, or an int that a float holds. Returns false for anything else, even a derived type such as bool. */
bool
ReadNumber(nb::handle number, double & value)
{
  return (PyFloat_CheckExact(number.ptr()) || PyLong_CheckExact(number.ptr())) && nb::try_cast(number, value);
}

/** Returns the array's grid, or nullopt if its spacing is not plain numbers or an axis has under two voxels. A ball is
 * the same whichever way the axes point, so they keep their default directions. */
std::optional<Grid>
ReadGrid(const BorrowedArray & array, nb::handle spacing)
{
  const bool isByAxis = PyTuple_CheckExact(spacing.ptr());
  if (isByAxis && PyTuple_Size(spacing.ptr()) != array.ndim)
  {
    return std::nullopt;
  }
  Grid grid;
  grid.dimension = array.ndim;
  grid.box.size[2] = 1;
  for (int axis = 0; axis < array.ndim; ++axis)
  {
    const int        axisOfArray = array.ndim - 1 - axis;
    const nb::handle length = isByAxis ? PyTuple_GetItem(spacing.ptr(), axisOfArray) : spacing;
    grid.box.size[axis] = array.shape[axisOfArray];
    if (grid.box.size[axis] < 2 || (!spacing.is_none() && !ReadNumber(length, grid.spacing[axis])))
    {
      return std::nullopt;
    }
  }
  return grid;
}

/** Returns the result, in an array that `empty` has made. For arguments that are not plain it returns None, and leaves
 * it to the general way to judge them. */
nb::object
ApplyPlain(const char * operation,
           nb::handle   array,
           nb::handle   radius,
           nb::handle   spacing,
           nb::handle   threads,
           nb::handle   empty)
{
  const BorrowedArray input(array, PyBUF_FORMAT);
  const auto          type = input.ndim == 2 || input.ndim == 3 ? input.GetType() : std::nullopt;
  const auto          grid = type ? ReadGrid(input, spacing) : std::nullopt;
  double              length = 0;
  std::uint16_t       threadCount = 0;
  const bool          hasPlainThreads =
    threads.is_none() || (PyLong_CheckExact(threads.ptr()) && nb::try_cast(threads, threadCount));
  if (!grid || !hasPlainThreads || !ReadNumber(radius, length))
  {
    return nb::none();
  }
  Step step{ operation };
  step.morphology.shape = Shape::Ball(length);

  nb::object          result = empty(array.attr("shape"), array.attr("dtype"));
  const BorrowedArray output(result, PyBUF_WRITABLE);
  if (output.ndim != input.ndim || output.len != input.len)
  {
    throw Error("The array is not laid out as its grid");
  }
  const Reading reading{ FrontEnd::Python, {}, false, input.format[0] == '?' };
  Wanted        wanted;
  wanted.target = { { output.buf, *type }, Buffer::Fresh };

  std::vector<Message> notes;
  const Context        context = ContextInto(threadCount, notes);
  Job                  job(FrontEnd::Python);
  RunUnlocked(job, step, { PixelImage{ { input.buf, *type }, *grid, reading } }, wanted, context);
  job.Finish(context);
  for (const Message & note : notes)
  {
    nb::module_::import_("warnings").attr("warn")(ToPython(note, "DexelWarning"), nb::none(), StackLevelOfCaller);
  }
  return result;
}

} // namespace

void
BindPlainCall(nb::module_ & m)
{
  m.def(
    "apply_plain", ApplyPlain, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg());
}

} // namespace dexel::python
