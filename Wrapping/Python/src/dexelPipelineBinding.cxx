// Binds the pipeline. A step's options are set by their ids through the pipeline's table, so a new operation or option
// needs no change here.
#include "dexelPipelineBinding.h"

#include "Support/dexelText.h"
#include "dexelOperationTable.h"
#include "dexelOptionTable.h"
#include "dexelSegmentation.h"
#include "dexelSingleSegment.h"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>

namespace dexel::python
{
using namespace detail;
namespace
{

OptionValue
ToOptionValue(OptionType type, nb::handle value)
{
  switch (type)
  {
    case OptionType::Flag:
      return nb::cast<bool>(value);
    case OptionType::Text:
    case OptionType::Choice:
      return nb::cast<std::string>(value);
    case OptionType::Count:
    case OptionType::Threads:
      return nb::cast<std::int64_t>(value);
    case OptionType::LabelList:
      return nb::cast<std::vector<Label>>(value);
    case OptionType::Number:
    case OptionType::Length:
    case OptionType::Volume:
      return nb::cast<double>(value);
    default:
      return nb::cast<std::vector<double>>(value);
  }
}

void
SetOption(Step & step, const std::string & id, nb::handle value)
{
  const OptionSpec * option = FindOption(id);
  if (option == nullptr || option->set == nullptr)
  {
    throw nb::key_error(id.c_str());
  }
  option->set(step, ToOptionValue(option->type, value));
}

/** The Python object must outlive the value. */
Value
ToValue(nb::handle object)
{
  if (nb::isinstance<PixelImage>(object))
  {
    return nb::cast<const PixelImage &>(object);
  }
  if (nb::isinstance<LabelImage>(object))
  {
    return nb::cast<const LabelImage &>(object);
  }
  if (nb::isinstance<io::Segmentation>(object))
  {
    return static_cast<const Segmentation &>(nb::cast<const io::Segmentation &>(object));
  }
  if (nb::isinstance<Solid>(object))
  {
    return nb::cast<const Solid &>(object);
  }
  return BorrowMesh(nb::cast<const Mesh &>(object));
}

/** Returns null for any other object. */
const SingleSegment *
AsSegment(nb::handle object)
{
  return nb::isinstance<SingleSegment>(object) ? &nb::cast<const SingleSegment &>(object) : nullptr;
}

nb::object
FromValue(const Value & value)
{
  if (const auto * image = std::get_if<LabelImage>(&value))
  {
    return nb::cast(*image, nb::rv_policy::copy);
  }
  if (const auto * solid = std::get_if<Solid>(&value))
  {
    return nb::cast(*solid, nb::rv_policy::copy);
  }
  if (const auto * segmentation = std::get_if<Segmentation>(&value))
  {
    return nb::cast(TakeSegment(*segmentation, 0, {}));
  }
  // The mesh is new, or else the very input, so nothing else in C++ refers to it.
  return nb::cast(std::const_pointer_cast<Mesh>(std::get<SharedMesh>(value)));
}

std::string
DescribeGrid(const Grid & grid, const char * kind, const char * unit)
{
  const Index & size = grid.box.size;
  return Text(kind, " of ", size[0], " x ", size[1], " x ", size[2], ' ', unit);
}

std::string
DescribeValue(const Value & value)
{
  if (const auto * pixels = std::get_if<PixelImage>(&value))
  {
    return DescribeGrid(pixels->grid, "an image", "voxels");
  }
  if (const auto * image = std::get_if<LabelImage>(&value))
  {
    return DescribeGrid(image->labels.GetGrid(), "an image", "voxels");
  }
  if (const auto * solid = std::get_if<Solid>(&value))
  {
    return DescribeGrid(solid->GetGrid(), "a solid on a lattice", "nodes");
  }
  if (const auto * mesh = std::get_if<SharedMesh>(&value))
  {
    return Text("a mesh of ", (*mesh)->triangles.size(), " triangles");
  }
  return "a segmentation";
}

/** The Python objects must outlive the call. */
Result
RunFromPython(Job &              job,
              const Step &       step,
              nb::handle         first,
              nb::handle         second,
              const Companions & companions,
              Wanted             wanted,
              const Context &    context)
{
  Inputs inputs{ ToValue(first), std::nullopt, companions };
  if (!second.is_none())
  {
    inputs.second = ToValue(second);
  }
  if (const SingleSegment * segment = AsSegment(first))
  {
    TreatAsSegment(step, *segment, AsSegment(second), inputs, wanted);
  }
  return RunUnlocked(job, step, inputs, wanted, context);
}

} // namespace

Result
RunUnlocked(Job & job, const Step & step, const Inputs & inputs, const Wanted & wanted, const Context & context)
{
  const ReleasedLock unlocked;
  try
  {
    return job.Run(step, inputs, wanted, context);
  }
  catch (const std::bad_alloc &)
  {
    throw Error(Compose("out-of-memory",
                        "out of memory: the work to ",
                        step.operation,
                        ' ',
                        DescribeValue(inputs.first),
                        " did not fit; free some, use fewer threads, or work on a smaller or coarser grid"));
  }
}

void
BindPipeline(nb::module_ & m)
{
  nb::class_<Step>(m, "Step")
    .def("__init__",
         [](Step * place, const std::string & operation) { new (place) Step{ GetOperation(operation).name }; })
    .def("set", SetOption)
    .def("require_valid", RequireValidStep)
    .def("needed_input", FindNeededInput);

  nb::enum_<ValueKind>(m, "ValueKind")
    .value("image", ValueKind::Image)
    .value("solid", ValueKind::Solid)
    .value("mesh", ValueKind::Mesh);
  nb::class_<Wanted>(m, "Wanted")
    .def("__init__", [](Wanted * place, ValueKind kind) { new (place) Wanted{ kind }; })
    .def_rw("grid", &Wanted::grid)
    .def("write_into", WriteInto, nb::keep_alive<1, 2>());

  nb::class_<Companions>(m, "Companions")
    .def(nb::init<>())
    .def("set_barrier", [](Companions & companions, const LabelImage & image) { companions.barrier = image; })
    .def("set_seeds", [](Companions & companions, const LabelImage & image) { companions.seeds = image; })
    .def(
      "set_radius_map",
      [](Companions & companions, const PixelImage & map) { companions.radiusMap = map; },
      nb::keep_alive<1, 2>());

  nb::class_<LabelFigures>(m, "LabelFigures")
    .def_ro("label", &LabelFigures::label)
    .def_ro("values", &LabelFigures::values)
    .def_ro("name", &LabelFigures::name);
  nb::class_<Result>(m, "Result")
    .def_prop_ro("value", [](const Result & result) { return FromValue(result.value); })
    .def_ro("default_spacing", &Result::defaultSpacing)
    .def_ro("figures", &Result::figures, nb::rv_policy::copy)
    .def_prop_ro("vertex_map", [](Result & result) {
      return nb::ndarray<nb::numpy, float>(result.vertexMap.data(), { result.vertexMap.size() });
    });

  nb::class_<Job>(m, "Job")
    .def("__init__", [](Job * place) { new (place) Job(FrontEnd::Python); })
    .def("run", RunFromPython, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg())
    .def("ignore_edges", &Job::IgnoreEdges)
    .def("finish", &Job::Finish);

  m.def("require_applies", [](const std::string & id, bool meshIn, bool meshOut) {
    RequireApplies(id, { !meshIn, meshIn, meshOut }, FrontEnd::Python, {});
  });
  m.def("note_no_orientation", NoteNoOrientation);
  m.def("carry_metadata", CarryMetadata);
}

} // namespace dexel::python
