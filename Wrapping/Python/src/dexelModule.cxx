// The extension module dexelmorph._core, and how progress, notes and errors pass from C++ to Python. The package around
// it adapts arguments and results.
#include "Support/dexelText.h"
#include "dexelBinding.h"
#include "dexelFrontEnd.h"

#include <chrono>

namespace dexel::python
{
namespace
{

/** Passes on progress, and looks for Ctrl-C. Taking the GIL can mean waiting for another thread, so it is done seldom.
 */
class ProgressRelay
{
public:
  /** `progress` is a Python function, or None. */
  explicit ProgressRelay(nb::handle progress)
    : m_Progress(progress)
  {}

  void
  operator()(double fraction)
  {
    const bool advanced = !m_Progress.is_none() && fraction >= m_Fraction + SmallestAdvance;
    if (!advanced && Clock::now() - m_Time < LongestPause)
    {
      return;
    }
    const HeldLock lock;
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

  static constexpr double                    SmallestAdvance = 0.05;
  static constexpr std::chrono::milliseconds LongestPause{ 50 };

  nb::handle        m_Progress;
  double            m_Fraction = -1;
  Clock::time_point m_Time = Clock::now();
};

/** The callables are borrowed, since a Context is copied where the GIL is not held. `note` gets a DexelWarning. */
void
MakeContext(Context * place, unsigned int threads, nb::handle progress, nb::handle note)
{
  const auto passOn = [note](const Message & message) {
    const HeldLock lock;
    note(ToPython(message, "DexelWarning"));
  };
  new (place) Context{ threads, ProgressRelay(progress), {}, passOn };
}

void
Raise(const Message & message)
{
  const nb::object error = ToPython(message, message.GetCode() == "out-of-memory" ? "DexelMemoryError" : "DexelError");
  PyErr_SetObject(error.type().ptr(), error.ptr());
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
    Raise(detail::Compose("grey-values",
                          error.ToMessage(),
                          "; pass ",
                          OptionName{ "threshold" },
                          " to make a mask of it, or ",
                          OptionName{ "threshold-b" },
                          " for the second image of a boolean"));
  }
  catch (const Error & error)
  {
    Raise(error.ToMessage());
  }
  catch (const std::bad_alloc &)
  {
    Raise(detail::Compose(
      "out-of-memory",
      "out of memory: the dexels of the image or mesh did not fit; free some, or work on a smaller or coarser grid"));
  }
}

} // namespace

nb::object
ToPython(const Message & message, const char * className)
{
  // The text may name a file, and such a name need not be UTF-8.
  const std::string bytes = SpellFor(detail::FrontEnd::Python, message);
  const nb::object  text =
    nb::steal(PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
  return nb::module_::import_("dexelmorph._messages").attr(className)(text, message.GetCode(), message.GetOptions());
}

Context
ContextInto(unsigned int threads, std::vector<Message> & notes)
{
  return { threads, ProgressRelay(Py_None), {}, [&notes](const Message & note) { notes.push_back(note); } };
}

} // namespace dexel::python

NB_MODULE(_core, m)
{
  using namespace dexel::python;
  nb::set_leak_warnings(false);
  nb::register_exception_translator(TranslateError);
  WaitForThreadsAtExit();

  nb::class_<dexel::Context>(m, "Context")
    .def("__init__",
         MakeContext,
         nb::arg("threads"),
         nb::arg("progress").none(),
         nb::arg("note"),
         nb::keep_alive<1, 3>(),
         nb::keep_alive<1, 4>());
  BindImages(m);
  BindMeshes(m);
  BindPipeline(m);
  BindLayers(m);
  BindPlainCall(m);
  BindGuides(m);
  BindFiles(m);
}
