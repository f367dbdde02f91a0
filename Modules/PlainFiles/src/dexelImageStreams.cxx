// Reads and writes label images a few slices at a time, by way of slabs. A segmentation cannot be streamed, so it is
// read whole and then handed out in slices, or collected and then written whole.
#include "dexelImageStreams.h"

#include "Segmentations/dexelLayers.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <cassert>
#include <cmath>
#include <limits>

namespace dexel::io
{
namespace
{
using detail::Text;

void
RequireOneLayer(const ImageHeader & header)
{
  if (header.layers > 1)
  {
    throw Error(Text(
      "it has ", header.layers, " values at each voxel, and one is needed here; save one channel or volume by itself"));
  }
}
} // namespace

struct LabelReader::State
{
  std::string path;
  Selection   selection;
  OpenedImage image;

  /** The label values that the selection means. */
  std::vector<Label> chosen{};

  /** A plain image is read through these two as it is needed. */
  std::optional<detail::PixelReader> pixels{};
  std::optional<Slabs>               slabs{};

  /** A segmentation is read at once, into this one layer. */
  Labels      whole{};
  bool        dropsSegments = false;
  std::size_t segmentsTakenByDefault = 0;

  void
  OpenPlain()
  {
    ImageHeader & header = image.header;
    RequireOneLayer(header);
    RequireNoSegments(selection);
    pixels.emplace(ReadingOf(header, selection));
    slabs.emplace(*image.voxels, header.grid, header.type, 1, *pixels);
    if (selection.threshold)
    {
      header.type = PixelType::UInt8;
    }
    chosen = selection.labels;
  }

  void
  OpenSegmentation(const Context & context)
  {
    Segmentation segmentation = ReadSegments(image, selection, context);
    segmentsTakenByDefault = segmentation.hasChoice ? 0 : segmentation.segments.size();
    dropsSegments = ReduceToOneLayer(segmentation, selection.binary, context);
    whole = segmentation.layers[0];
    if (segmentation.hasChoice)
    {
      chosen = ChosenIn(segmentation, 0);
    }
  }
};

LabelReader::LabelReader(const std::string & path, const Selection & selection, const Context & context)
  : m_State(new State{ path, selection, OpenImage(path, selection, context) })
{
  OpenedImage & image = m_State->image;
  ReadingLabels(path, selection, [&] {
    if (IsReadAsSegments(path, image, selection))
    {
      m_State->OpenSegmentation(context);
    }
    else
    {
      m_State->OpenPlain();
    }
  });
  // From here on, the header describes one layer of plain labels.
  image.header.layers = 1;
  if (IsSegmentation(path, image))
  {
    RemoveSegmentFields(image.header.fields);
  }
}

LabelReader::~LabelReader() = default;
LabelReader::LabelReader(LabelReader &&) noexcept = default;
LabelReader &
LabelReader::operator=(LabelReader &&) noexcept = default;

const ImageHeader &
LabelReader::GetHeader() const
{
  return m_State->image.header;
}

const std::vector<Label> &
LabelReader::GetChosen() const
{
  return m_State->chosen;
}

bool
LabelReader::DropsSegments() const
{
  return m_State->dropsSegments;
}

std::size_t
LabelReader::CountSegmentsTakenByDefault() const
{
  return m_State->segmentsTakenByDefault;
}

std::int64_t
LabelReader::Advance(std::int64_t first, std::int64_t past, std::size_t memory, const Context & context)
{
  const std::int64_t slices = GetHeader().grid.box.size[2];
  return ReadingLabels(m_State->path, m_State->selection, [&] {
    std::optional<Slabs> & slabs = m_State->slabs;
    if (!slabs)
    {
      return slices;
    }
    slabs->DropBefore(first);
    const std::int64_t reached = slabs->Read(past, memory, context);
    if (reached == slices)
    {
      m_State->image.voxels->Finish();
      m_State->pixels->Report(context);
    }
    return reached;
  });
}

Labels
LabelReader::Get(std::int64_t first, std::int64_t past, const Context & context)
{
  assert(first >= 0 && first <= past && past <= GetHeader().grid.box.size[2]);
  Advance(first, past, 0, context);
  const std::optional<Slabs> & slabs = m_State->slabs;
  return slabs ? slabs->Join(first, past, 0, context) : Stack({ m_State->whole }, first, past, context);
}

Labels
LabelReader::GetAll(const Context & context)
{
  return Get(0, GetHeader().grid.box.size[2], context);
}

struct LabelWriter::State
{
  ImageHeader  header;
  OutputFile & file;

  /** Null for a segmentation. */
  std::unique_ptr<VoxelSink> sink;

  /** The header of a segmentation lists its labels, so its slices wait here until the last has come. */
  std::vector<Labels> waiting;
};

LabelWriter::LabelWriter(const ImageHeader & header, OutputFile & file)
  : m_State(new State{ header, file, nullptr, {} })
{
  if (!NeedsSegments(file.GetPath()))
  {
    m_State->sink = Naming(file.GetPath(), [&] { return CreateImage(header, file); });
  }
}

LabelWriter::~LabelWriter() = default;

void
LabelWriter::Append(const Labels & slices, const Context & context)
{
  State &            state = *m_State;
  const Box &        whole = state.header.grid.box;
  const Box &        box = slices.GetGrid().box;
  const std::int64_t past = whole.start[2] + whole.size[2];
  const bool         last = box.start[2] + box.size[2] == past;
  if (state.sink)
  {
    Naming(state.file.GetPath(), [&] { WriteSlabs({ slices }, state.header.type, *state.sink, context); });
    if (last)
    {
      state.sink->Finish();
    }
    return;
  }
  state.waiting.push_back(slices);
  if (last)
  {
    Segmentation segmentation;
    segmentation.header = state.header;
    segmentation.layers = { Stack(state.waiting, whole.start[2], past, context) };
    WriteSegmentation(segmentation, state.file, context);
  }
}

ImageHeader
ReadHeader(const std::string & path, const Selection & selection, const Context & context)
{
  return OpenImage(path, selection, context).header;
}

std::pair<ImageHeader, std::array<double, 2>>
ReadRange(const std::string & path, const Selection & selection, const Context & context)
{
  const OpenedImage image = OpenImage(path, selection, context);
  assert(image.voxels);
  const Index &     size = image.header.grid.box.size;
  const std::size_t rowBytes = size[0] * SizeOf(image.header.type);

  constexpr double      infinity = std::numeric_limits<double>::infinity();
  std::array<double, 2> range{ infinity, -infinity };
  std::vector<char>     slice(rowBytes * size[1]);
  std::vector<double>   row(size[0]);
  Naming(path, [&] {
    for (std::int64_t i = 0; i < size[2] * image.header.layers; ++i)
    {
      image.voxels->Read(slice.data(), slice.size());
      for (std::size_t at = 0; at < slice.size(); at += rowBytes)
      {
        ToDoubles(&slice[at], image.header.type, row.size(), 1, 0, row.data());
        for (const double value : row)
        {
          if (std::isfinite(value))
          {
            range = { std::min(range[0], value), std::max(range[1], value) };
          }
        }
      }
    }
    image.voxels->Finish();
  });
  return { image.header, range };
}

Labels
ReadLabels(const std::string & path, const Selection & selection, const Context & context)
{
  const detail::Task task(context);
  LabelReader        reader(path, selection, task.Part(0, 0).ToContext());
  const Labels       chosen = reader.GetAll(task.ToContext()).Select(reader.GetChosen(), task.Part(1, 1).ToContext());
  if (!reader.GetChosen().empty())
  {
    // Labels that are asked for and absent give a note, or an error if all are.
    std::set<Label> present;
    for (const LabelSummary & summary : chosen.Summarize())
    {
      present.insert(summary.label);
    }
    Naming(path, [&] {
      detail::ReportAbsent(reader.GetChosen(), present, chosen.GetPixelType(), detail::FrontEnd::Program, context);
    });
  }
  return selection.binary ? chosen.Merge(1, task.Part(1, 1).ToContext()) : chosen;
}

} // namespace dexel::io
