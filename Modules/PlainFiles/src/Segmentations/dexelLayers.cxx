// Reads and writes the files that may have several layers: segmentations, and images with channels. Their voxels pass
// through slabs like any others, but all layers are held whole as dexels.
#include "Segmentations/dexelLayers.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelOptionalFormats.h"

#include <algorithm>
#include <filesystem>

namespace dexel::io
{
namespace
{
/** Reads all layers of an image. */
std::vector<Labels>
ReadLayers(const OpenedImage & image, const Selection & selection, const Context & context)
{
  // Interleaved layers are read in one pass, and others in one pass each.
  const ImageHeader & header = image.header;
  const std::int64_t  layersInPass = header.interleaved ? header.layers : 1;
  const std::int64_t  passes = header.layers / layersInPass;
  const std::int64_t  slices = header.grid.box.size[2];
  const auto shareBefore = [&](std::int64_t pass) { return static_cast<double>(pass) / static_cast<double>(passes); };

  const detail::Task  task(context);
  detail::PixelReader reader(ReadingOf(header, selection));
  std::vector<Labels> layers;
  for (std::int64_t pass = 0; pass < passes; ++pass)
  {
    Slabs slabs(*image.voxels, header.grid, header.type, layersInPass, reader);
    slabs.Read(slices, 0, task.Part(shareBefore(pass), shareBefore(pass + 1)).ToContext());
    for (std::int64_t layer = 0; layer < layersInPass; ++layer)
    {
      layers.push_back(slabs.Join(0, slices, layer, context));
    }
  }
  image.voxels->Finish();
  reader.Report(context);
  return layers;
}

Segmentation
ReadChannels(const OpenedImage & image, const Selection & selection, const Context & context)
{
  RequireNoSegments(selection);
  Segmentation all{ { {}, ReadLayers(image, selection, context) }, image.header };
  all.channels = true;
  all.header.type = all.layers[0].GetPixelType();
  return all;
}

/** Returns the channels of an image in the parts that are written one after another, each as a layer and a box of it. A
 * TIFF takes plane by plane, in the order of the header's stack. Other formats take whole layers. */
std::vector<std::pair<std::int64_t, Box>>
ListParts(const ImageHeader & header, const std::string & path)
{
  const Box &                               box = header.grid.box;
  std::vector<std::pair<std::int64_t, Box>> parts;
  if (!IsTiffPath(path))
  {
    for (std::int64_t layer = 0; layer < header.layers; ++layer)
    {
      parts.emplace_back(layer, box);
    }
    return parts;
  }
  for (std::int64_t plane = 0; plane < header.layers * box.size[2]; ++plane)
  {
    const auto [layer, slice] = LocatePlane(header.stack, plane);
    parts.emplace_back(layer,
                       Box{ { box.start[0], box.start[1], box.start[2] + slice }, { box.size[0], box.size[1], 1 } });
  }
  return parts;
}

/** Writes the channels in the order that the input had them, where the format allows it. */
void
WriteChannels(const Segmentation & channels, OutputFile & file, const Context & context)
{
  ImageHeader header = channels.header;
  header.grid = channels.layers.at(0).GetGrid();
  header.stack = StackOf(header);
  header.interleaved = header.interleaved && CanInterleave(file.GetPath());
  const auto sink = CreateImage(header, file);

  if (header.interleaved)
  {
    WriteSlabs(channels.layers, header.type, *sink, context);
  }
  else
  {
    const detail::Task task(context);
    const Context      quietly = detail::Quietly(context);
    const auto         parts = ListParts(header, file.GetPath());
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
      const auto & [layer, box] = parts[i];
      WriteSlabs({ channels.layers[layer].Reframe(box, quietly) }, header.type, *sink, quietly);
      task.Report(static_cast<double>(i + 1) / static_cast<double>(parts.size()));
    }
  }
  sink->Finish();
}

void
WriteSegments(Segmentation segmentation, OutputFile & file, const Context & context)
{
  segmentation.header.type = FitPixelType(segmentation);
  if (IsDicomPath(file.GetPath()))
  {
    NameLooseLabels(segmentation);
    if (segmentation.segments.empty())
    {
      throw Error(detail::Compose("empty-result", "the result is empty, and DICOM needs a segment; check the options"));
    }
    RequireDicom(&OptionalFormats::writeDicom, file.GetPath())(segmentation, file, context);
    return;
  }
  // DICOM's segments were read into a layer each, and most can share one.
  if (!segmentation.header.dicom.source.empty())
  {
    CollapseLayers(segmentation, context);
  }
  const auto sink = CreateImage(DescribeSegments(segmentation), file);
  WriteSlabs(segmentation.layers, segmentation.header.type, *sink, context);
  sink->Finish();
}
} // namespace

void
RefuseGreyValues(const std::string & path, const Selection & selection, const GreyValuesError & error)
{
  Message message = error.ToMessage();
  message.AppendWords("; make a mask of it with ");
  message.AppendOption({ "threshold", "LO[:HI]" });
  // A few negative values are accepted once labels are chosen.
  if (selection.labels.empty())
  {
    message.AppendWords(", or, if a negative value only marks voxels to ignore, choose with ");
    message.AppendOption({ "label", "N" });
  }
  throw GreyFileError(path, message);
}

void
RequireNoSegments(const Selection & selection)
{
  if (!selection.segments.empty())
  {
    throw Error(detail::Compose("option-not-applicable",
                                "it has no named segments, as a .seg.nrrd has; choose with ",
                                OptionName{ "label", "N" }));
  }
}

detail::Reading
ReadingOf(const ImageHeader & header, const Selection & selection)
{
  detail::Reading reading;
  reading.frontEnd = detail::FrontEnd::Program;
  reading.threshold = selection.threshold;
  reading.choosing = !selection.labels.empty();
  reading.step = header.step;
  return reading;
}

bool
IsSegmentation(const std::string & path, const OpenedImage & image)
{
  return image.segmentation || IsSegmentation(path, image.header);
}

bool
IsReadAsSegments(const std::string & path, const OpenedImage & image, const Selection & selection)
{
  return image.segmentation || (IsSegmentation(path, image.header) && !selection.threshold);
}

bool
NeedsSegments(const std::string & path)
{
  return IsSegmentation(path, ImageHeader()) || IsDicomPath(path);
}

void
RemoveSegmentFields(Fields & fields)
{
  auto field = fields.begin();
  while (field != fields.end())
  {
    if (StartsWith(field->first, "Segment"))
    {
      field = fields.erase(field);
    }
    else
    {
      ++field;
    }
  }
}

PixelType
FitPixelType(const Segmentation & segmentation)
{
  const PixelType type = segmentation.header.type;
  const Label     largest = type == PixelType::Int8 ? INT8_MAX : UINT8_MAX;
  const auto      overflows = [&](const Segment & segment) { return SizeOf(type) == 1 && segment.label > largest; };
  return std::any_of(segmentation.segments.begin(), segmentation.segments.end(), overflows) ? PixelType::UInt16 : type;
}

Segmentation
WithNewHeader(detail::Segmentation segments)
{
  Segmentation file{ std::move(segments) };
  file.header.grid = file.layers.at(0).GetGrid();
  file.header.type = file.layers.at(0).GetPixelType();
  return file;
}

Segmentation
ReadSegments(const OpenedImage & image, const Selection & selection, const Context & context)
{
  Segmentation segmentation = image.segmentation ? *image.segmentation : ParseSegments(image.header);
  if (!image.segmentation)
  {
    segmentation.layers = ReadLayers(image, {}, context);
  }
  for (const Segment & segment : segmentation.segments)
  {
    Labels & layer = segmentation.layers[segment.layer];
    if (segment.ownsLayer)
    {
      layer = layer.Merge(segment.label, detail::Quietly(context));
    }
  }
  NameLooseLabels(segmentation);
  segmentation.fromDicom = !segmentation.header.dicom.source.empty();
  ChooseSegments(segmentation, selection.labels, selection.segments, detail::FrontEnd::Program, context);
  return segmentation;
}

std::optional<Segmentation>
ReadSegmentation(const std::string & path,
                 const Selection &   selection,
                 const Context &     context,
                 const std::string & output)
{
  // A folder holds a scan or slices, which have one channel. DICOM is slow to open, so that is avoided where it can be.
  std::error_code missing;
  if (std::filesystem::is_directory(path, missing))
  {
    return std::nullopt;
  }
  const bool outputKeepsSegments = output.empty() || HoldsSegments(output);
  if (IsDicomPath(path) && IsDicomFile(path) && (!outputKeepsSegments || (selection.threshold && !IsDicomSeg(path))))
  {
    return std::nullopt;
  }

  const OpenedImage image = OpenImage(path, selection, context);
  return ReadingLabels(path, selection, [&]() -> std::optional<Segmentation> {
    if (outputKeepsSegments && IsReadAsSegments(path, image, selection))
    {
      return ReadSegments(image, selection, context);
    }
    if (image.header.layers > 1 && !IsSegmentation(path, image))
    {
      return ReadChannels(image, selection, context);
    }
    return std::nullopt;
  });
}

void
WriteSegmentation(const Segmentation & segmentation, OutputFile & file, const Context & context)
{
  Naming(file.GetPath(), [&] {
    if (segmentation.channels && !NeedsSegments(file.GetPath()))
    {
      WriteChannels(segmentation, file, context);
    }
    else
    {
      WriteSegments(segmentation, file, context);
    }
  });
}

} // namespace dexel::io
