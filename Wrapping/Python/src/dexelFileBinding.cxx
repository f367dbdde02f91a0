// Binds the reading and writing of files, and segmentations. Paths and names pass as bytes, since neither need be
// UTF-8.
#include "Storage/dexelLabelData.h"
#include "dexelImageStreams.h"
#include "dexelMeshFile.h"
#include "dexelPipelineBinding.h"
#include "dexelSegmentAnatomy.h"
#include "dexelSingleSegment.h"
#include "dexelWholeFiles.h"

#if DEXEL_HAS_DICOM
#  include "dexelDicomFormats.h"
#endif

#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>

namespace dexel::python
{
namespace
{
using detail::SingleSegment;

std::string
ToText(const nb::bytes & bytes)
{
  return { bytes.c_str(), bytes.size() };
}

nb::bytes
ToBytes(const std::string & text)
{
  return nb::bytes(text.data(), text.size());
}

/** For pickle: what a header says that a result carries on to its own file. That is the grid, the number of layers,
 * whether they are interleaved, the stack, the step, the fields, the NIfTI header and whether there is an orientation.
 */
using HeaderState = std::tuple<Grid,
                               std::int64_t,
                               bool,
                               std::vector<std::pair<int, std::int64_t>>,
                               double,
                               std::vector<std::pair<nb::bytes, nb::bytes>>,
                               nb::bytes,
                               bool>;

HeaderState
GetHeaderState(const io::ImageHeader & header)
{
  std::vector<std::pair<int, std::int64_t>>    stack;
  std::vector<std::pair<nb::bytes, nb::bytes>> fields;
  for (const io::StackAxis & axis : header.stack)
  {
    stack.emplace_back(axis.kind, axis.size);
  }
  for (const auto & [key, value] : header.fields)
  {
    fields.emplace_back(ToBytes(key), ToBytes(value));
  }
  return { header.grid, header.layers, header.interleaved,    stack,
           header.step, fields,        ToBytes(header.nifti), header.hasOrientation };
}

void
RestoreHeader(io::ImageHeader & place, const HeaderState & state)
{
  const auto & [grid, layers, interleaved, stack, step, fields, nifti, hasOrientation] = state;
  io::ImageHeader & header = *new (&place) io::ImageHeader();
  header.grid = grid;
  header.layers = layers;
  header.interleaved = interleaved;
  header.step = step;
  header.nifti = ToText(nifti);
  header.hasOrientation = hasOrientation;
  for (const auto & [kind, size] : stack)
  {
    header.stack.push_back({ static_cast<char>(kind), size });
  }
  for (const auto & [key, value] : fields)
  {
    header.fields[ToText(key)] = ToText(value);
  }
}

/** Creates the file, lets `write` fill it, and commits it, all without the GIL. */
template <typename TWrite>
void
WriteFile(const nb::bytes & path, const TWrite & write)
{
  const std::string  name = ToText(path);
  const ReleasedLock unlocked;
  io::OutputFile     file(name);
  write(file);
  file.Commit();
}

/** `values` has the bytes of all layers. `source` is the header of the file that the image was made from. */
void
WriteImage(const nb::bytes &                                                                   path,
           const nb::ndarray<const std::uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu> & values,
           const Grid &                                                                        grid,
           int                                                                                 type,
           std::int64_t                                                                        layers,
           bool                                                                                interleaved,
           const std::optional<io::ImageHeader> &                                              source,
           const Context &                                                                     context)
{
  io::ImageHeader header;
  header.grid = grid;
  if (source && source->layers == layers)
  {
    header = io::CarryHeader(*source, grid);
  }
  header.type = static_cast<PixelType>(type);
  header.layers = layers;
  header.interleaved = interleaved;
  if (values.size() != static_cast<std::size_t>(CountVoxels(header.grid.box) * layers) * SizeOf(header.type))
  {
    throw Error("The array is not laid out as its grid");
  }
  WriteFile(path, [&](io::OutputFile & file) { io::WriteValues(header, values.data(), file, context); });
}

/** `source` is the DICOM file or folder that the segments were made from, or empty. `kind` is "rtstruct", "seg" or
 * empty. Without a `like`, the selection means the scan that the segments were read onto. */
void
WriteSegments(io::Segmentation    segmentation,
              const nb::bytes &   path,
              const nb::bytes &   source,
              io::Selection       selection,
              const std::string & kind,
              const Context &     context)
{
  const std::string input = ToText(source);
  WriteFile(path, [&](io::OutputFile & file) {
    if (io::DicomTarget & target = segmentation.header.dicom; io::IsDicomPath(file.GetPath()))
    {
      std::shared_ptr<const io::Scan> knownScan;
      if (selection.like.empty() && !target.scan.empty())
      {
        selection.like = target.scan;
        selection.series = target.series;
        selection.acceptGaps = target.acceptGaps;
        knownScan = target.knownScan;
      }
      std::optional<io::DicomKind> wanted;
      if (!kind.empty())
      {
        wanted = kind == "seg" ? io::DicomKind::Segmentation : io::DicomKind::StructureSet;
      }
      target = io::FindDicomTarget(input, selection, wanted, file.GetPath());
      target.knownScan = knownScan;
    }
    io::WriteSegmentsAnywhere(segmentation, file, context);
  });
}

io::Segmentation
MakeSegmentation(const Labels & labels)
{
  io::Segmentation segmentation = io::WithNewHeader({ {}, { labels } });
  NameLooseLabels(segmentation);
  return segmentation;
}

io::Segmentation
MakeEmptySegmentation(const Labels & labels)
{
  detail::LabelData nothing = detail::LabelData::Of(labels.Select({ 0 }));
  nothing.type = PixelType::UInt8;
  return io::WithNewHeader({ {}, { nothing.ToLabels() } });
}

void
PutInto(io::Segmentation & segmentation,
        std::size_t        index,
        const nb::bytes &  name,
        nb::handle         value,
        const Context &    context)
{
  SingleSegment segment = nb::isinstance<SingleSegment>(value)
                            ? nb::cast<const SingleSegment &>(value)
                            : SingleSegment{ nb::cast<const detail::LabelImage &>(value) };
  segment.name = ToText(name);
  PutSegment(segmentation, index, segment, context);
}

Mesh
MakeSurfaces(const io::Segmentation & segmentation, const Context & context)
{
  const detail::Inputs inputs{ static_cast<const detail::Segmentation &>(segmentation) };
  return *std::get<detail::SharedMesh>(
    RunJob(detail::FrontEnd::Python, {}, inputs, { detail::ValueKind::Mesh }, context).value);
}

/** The functions that change a segmentation keep the GIL, so that two threads cannot change one at once. */
void
BindSegmentations(nb::module_ & m)
{
  nb::class_<SingleSegment, detail::LabelImage>(m, "SingleSegment")
    .def_prop_ro("has_contours", [](const SingleSegment & segment) { return segment.contours != nullptr; });

  using Segments = io::Segmentation;
  nb::class_<Segments>(m, "Segmentation")
    .def_static("of_labels", MakeSegmentation)
    .def_static("on_grid_of", MakeEmptySegmentation)
    .def("copy", [](const Segments & segmentation) { return segmentation; })
    .def_ro("from_dicom", &Segments::fromDicom)
    .def_prop_ro("has_orientation", [](const Segments & segmentation) { return segmentation.header.hasOrientation; })
    .def_prop_ro("first_layer", [](const Segments & segmentation) { return segmentation.layers.at(0); })
    .def("names",
         [](const Segments & segmentation) {
           nb::list names;
           for (const detail::Segment & segment : segmentation.segments)
           {
             names.append(ToBytes(segment.GetName()));
           }
           return names;
         })
    .def("take",
         [](const Segments & all, std::size_t i, const Context & context) { return TakeSegment(all, i, context); })
    .def("put", PutInto)
    .def("remove", [](Segments & all, std::size_t i, const Context & context) { RemoveSegment(all, i, context); })
    .def("describe",
         [](Segments & all, std::size_t i, const detail::Step & step, const Context & context) {
           DescribeSegment(all, i, step, context);
         })
    .def("to_named_labels",
         [](const Segments & all, const Context & context) { return ToGuideAnatomy(all, context).image; })
    .def("to_mesh", MakeSurfaces, Unlocked())
    .def("write", WriteSegments);
}

void
BindImageFiles(nb::module_ & m)
{
  nb::class_<io::Selection>(m, "FileSelection")
    .def(nb::init<>())
    .def("set_like", [](io::Selection & selection, const nb::bytes & path) { selection.like = ToText(path); })
    .def_rw("series", &io::Selection::series)
    .def_rw("threshold", &io::Selection::threshold)
    .def_rw("accept_gaps", &io::Selection::acceptGaps)
    .def_rw("edge_voxels", &io::Selection::edgeVoxels)
    .def_rw("grey", &io::Selection::grey);

  nb::class_<io::ImageHeader>(m, "FileHeader")
    .def_ro("grid", &io::ImageHeader::grid, nb::rv_policy::copy)
    .def_ro("layers", &io::ImageHeader::layers)
    .def_ro("interleaved", &io::ImageHeader::interleaved)
    .def_ro("step", &io::ImageHeader::step)
    .def_ro("has_orientation", &io::ImageHeader::hasOrientation)
    .def_prop_ro("pixel_type", [](const io::ImageHeader & header) { return static_cast<int>(header.type); })
    .def("__getstate__", GetHeaderState)
    .def("__setstate__", RestoreHeader);

  // Nothing in C++ looks at the values again, so Python may change them.
  nb::class_<io::GreyScan>(m, "FileImage")
    .def_ro("header", &io::GreyScan::header, nb::rv_policy::copy)
    .def_prop_ro("bytes", [](const io::GreyScan & scan) {
      const auto count = static_cast<std::size_t>(CountVoxels(scan.header.grid.box) * scan.header.layers);
      return nb::ndarray<nb::numpy, std::uint8_t>(const_cast<void *>(scan.values.get()),
                                                  { count * SizeOf(scan.header.type) });
    });

  m.def("read_image", [](const nb::bytes & path, const io::Selection & selection, const Context & context) {
    const std::string  name = ToText(path);
    const ReleasedLock unlocked;
    return io::ReadWholeImage(name, selection, context);
  });
  m.def("read_header", [](const nb::bytes & path, const io::Selection & selection, const Context & context) {
    const std::string  name = ToText(path);
    const ReleasedLock unlocked;
    return io::ReadHeader(name, selection, context);
  });
  m.def("write_image",
        WriteImage,
        nb::arg(),
        nb::arg(),
        nb::arg(),
        nb::arg(),
        nb::arg(),
        nb::arg(),
        nb::arg().none(),
        nb::arg());
}

} // namespace

void
BindFiles(nb::module_ & m)
{
  BindImageFiles(m);
  BindSegmentations(m);

  m.def("read_mesh", [](const nb::bytes & path, bool ras, const Context & context) {
    const std::string  name = ToText(path);
    const ReleasedLock unlocked;
    return io::ReadMesh(name, context, ras ? io::MeshSpace::RAS : io::MeshSpace::LPS);
  });
  m.def("write_mesh", [](const nb::bytes & path, const Mesh & mesh, const Context & context) {
    WriteFile(path, [&](io::OutputFile & file) { io::WriteMesh(mesh, file, context); });
  });

  using Test = bool (*)(const std::string &);
  for (const auto & [name, test] : { std::pair<const char *, Test>{ "is_mesh_file", io::IsMeshFile },
                                     { "is_mesh_path", io::IsMeshPath },
                                     { "is_dicom_file", io::IsDicomFile },
                                     { "is_dicom_path", io::IsDicomPath },
                                     { "needs_segments", io::NeedsSegments },
                                     { "can_interleave", io::CanInterleave } })
  {
    m.def(name, [test = test](const nb::bytes & path) { return test(ToText(path)); });
  }
  m.def("require_writable_format", [](const nb::bytes & path) {
    (io::IsMeshPath(ToText(path)) ? io::RequireMeshFormat : io::RequireImagePath)(ToText(path));
  });

  // The package says where its copies of DCMTK's dictionaries are.
  m.def("add_dicom", []([[maybe_unused]] const nb::bytes & dictionaries) {
#if DEXEL_HAS_DICOM
    io::AddDicomFormats(ToText(dictionaries));
#endif
  });
}

} // namespace dexel::python
