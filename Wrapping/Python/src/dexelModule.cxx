// dexelmorph._core: the C++ library, one to one. The package around it adapts arguments and results.
#include "dexelBinding.h"
#include "dexelRules.h"

#include <chrono>

namespace dexel::python
{
using detail::FrontEnd;
namespace
{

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
                        note(Respell(message, FrontEnd::Python));
                      } };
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
    PyErr_Format(PyExc_ValueError,
                 "%s; pass threshold= to make a mask of it, or threshold_b= for the second image of a boolean",
                 error.what());
  }
  catch (const Error & error)
  {
    PyErr_Format(PyExc_ValueError, "%s", Respell(error.what(), FrontEnd::Python).c_str());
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

  m.def("require_applies", [](const std::string & option, bool meshIn, bool meshOut) {
    RequireApplies(option, { !meshIn, meshIn, meshOut }, FrontEnd::Python, {});
  });

  m.def("carry_metadata", detail::CarryMetadata);

  nb::class_<Islands>(m, "Islands")
    .def("__init__",
         [](Islands *          place,
            std::int64_t       largest,
            double             minVolume,
            int                connectivity,
            std::vector<Label> labels,
            bool               binary) {
           RequireValid(*new (place) Islands{
             largest, minVolume, static_cast<Connectivity>(connectivity), std::move(labels), binary });
         });
  nb::class_<Holes>(m, "Holes")
    .def("__init__",
         [](Holes *            place,
            double             maxVolume,
            std::optional<int> perSlice,
            int                connectivity,
            std::vector<Label> labels,
            bool               binary) {
           RequireValid(*new (place) Holes{
             maxVolume, perSlice, static_cast<Connectivity>(connectivity), std::move(labels), binary });
         });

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

} // namespace

Context
ContextInto(unsigned int threads, std::vector<std::string> & notes)
{
  return { threads, Poll(Py_None), [&notes](const std::string & note) {
            notes.push_back(Respell(note, FrontEnd::Python));
          } };
}
} // namespace dexel::python

NB_MODULE(_core, m)
{
  using namespace dexel::python;
  nb::set_leak_warnings(false);
  nb::register_exception_translator(TranslateError);
  BindOptions(m);
  BindImages(m);
  BindJobs(m);
  BindMeshes(m);
  BindGuides(m);
}
