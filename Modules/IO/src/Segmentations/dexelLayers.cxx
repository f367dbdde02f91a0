// Files of several layers, which are held whole as dexels: segmentations, and images with channels.
#include "Segmentations/dexelLayers.h"

#include "Support/dexelTask.h"

#include <algorithm>
#include <filesystem>

namespace dexel::io
{
namespace
{
std::vector<Labels>
ReadLayers(const OpenedImage & image, const Selection & selection, const Context & context)
{
  const ImageHeader & header = image.header;
  const std::int64_t  together = header.interleaved ? header.layers : 1;
  const std::int64_t  slices = header.grid.box.size[2];
  const detail::Task  task(context);
  const double        share = 1 / static_cast<double>(header.layers);
  detail::PixelReader reader(ReadingOf(header, selection));
  std::vector<Labels> layers;
  for (std::int64_t done = 0; done < header.layers; done += together)
  {
    Slabs slabs(*image.voxels, header.grid, header.type, together, reader);
    slabs.Read(slices,
               0,
               task.Part(share * static_cast<double>(done), share * static_cast<double>(done + together)).ToContext());
    for (std::int64_t layer = 0; layer < together; ++layer)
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

/** In the order that the input had, where the format allows it. */
void
WriteChannels(const Segmentation & channels, OutputFile & file, const Context & context)
{
  ImageHeader header = channels.header;
  header.grid = channels.layers.at(0).GetGrid();
  header.stack = StackOf(header);
  header.interleaved = header.interleaved && CanInterleave(file.GetPath());
  const auto sink = CreateImage(header, file);

  const Box &        box = header.grid.box;
  const bool         paged = IsTiffPath(file.GetPath());
  const std::int64_t parts = header.interleaved ? 1 : header.layers * (paged ? box.size[2] : 1);
  const detail::Task task(context);
  for (std::int64_t part = 0; part < parts; ++part)
  {
    const auto [layer, slice] = paged ? LocatePlane(header.stack, part) : std::pair(part, std::int64_t{ 0 });
    const Box  page{ { box.start[0], box.start[1], box.start[2] + slice }, { box.size[0], box.size[1], 1 } };
    const auto one = channels.layers[layer].Reframe(paged ? page : box, detail::Quietly(context));
    WriteSlabs(header.interleaved ? channels.layers : std::vector{ one }, header.type, *sink, detail::Quietly(context));
    task.Report(static_cast<double>(part + 1) / static_cast<double>(parts));
  }
  sink->Finish();
}

/** Returns the file's pixel type, or a wider one if a new segment has got a value that a byte cannot hold. */
PixelType
FitPixelType(const Segmentation & segmentation)
{
  const PixelType type = segmentation.header.type;
  const Label     largest = type == PixelType::Int8 ? INT8_MAX : UINT8_MAX;
  const auto      overflows = [&](const Segment & segment) { return SizeOf(type) == 1 && segment.label > largest; };
  return std::any_of(segmentation.segments.begin(), segmentation.segments.end(), overflows) ? PixelType::UInt16 : type;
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
      throw Error("the result is empty, and DICOM needs a segment; check the options");
    }
    WriteDicom(segmentation, file, context);
    return;
  }
  // DICOM's segments were read into a layer each.
  if (!segmentation.header.dicom.source.empty())
  {
    CollapseLayers(segmentation, context);
  }
  const auto sink = CreateImage(DescribeSegments(segmentation), file);
  WriteSlabs(segmentation.layers, segmentation.header.type, *sink, context);
  sink->Finish();
}
} // namespace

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
  // A scan has one channel, and is slow to open.
  const bool kept = !selection.threshold && (output.empty() || HoldsSegments(output));
  if (std::error_code missing;
      std::filesystem::is_directory(path, missing) || (!kept && IsDicomFile(path) && IsDicomPath(path)))
  {
    return std::nullopt;
  }
  const OpenedImage image = OpenImage(path, selection, context);
  return Reading(path, [&]() -> std::optional<Segmentation> {
    if (!IsSegmentation(path, image))
    {
      return image.header.layers > 1 ? std::optional(ReadChannels(image, selection, context)) : std::nullopt;
    }
    return kept ? std::optional(ReadSegments(image, selection, context)) : std::nullopt;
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
