// Whole images and segmentations, by way of the same readers and writers that stream them for the program.
#include "dexelWholeFiles.h"

#include "Segmentations/dexelLayers.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelPlacement.h"

namespace dexel::io
{

std::variant<GreyScan, Segmentation>
ReadWholeImage(const std::string & path, const Selection & selection, const Context & context)
{
  const OpenedImage image = OpenImage(path, selection, detail::WithoutProgress(context));
  return Naming(path, [&]() -> std::variant<GreyScan, Segmentation> {
    if (!image.segmentation && (!selection.like.empty() || selection.threshold))
    {
      throw Error(detail::Compose("option-not-applicable",
                                  "it is no DICOM structure set or SEG, and is read as it is; leave out ",
                                  OptionName{ selection.like.empty() ? "threshold" : "like" }));
    }
    if (IsSegmentation(path, image))
    {
      return ReadSegments(image, selection, context);
    }
    return GreyScan{ image.header, ReadAllVoxels(image, context) };
  });
}

ImageHeader
CarryHeader(ImageHeader source, const Grid & grid)
{
  if (grid.dimension == source.grid.dimension && detail::AreOnOneLattice(grid, source.grid))
  {
    const detail::Placement placement = detail::FindPlacement(grid, source.grid);
    const detail::Placement unturned;
    if (placement.axes == unturned.axes && placement.flipped == unturned.flipped)
    {
      source.grid.box = placement.box;
      return source;
    }
  }
  source.grid = grid;
  source.nifti.clear();
  return source;
}

void
WriteSegmentsAnywhere(Segmentation segmentation, OutputFile & file, const Context & context)
{
  if (HoldsSegments(file.GetPath()))
  {
    WriteSegmentation(segmentation, file, context);
    return;
  }
  Naming(file.GetPath(), [&] { ReduceToOneLayer(segmentation, false, detail::WithoutProgress(context)); });
  ImageHeader header = segmentation.header;
  header.grid = segmentation.layers[0].GetGrid();
  header.type = FitPixelType(segmentation);
  header.layers = 1;
  RemoveSegmentFields(header.fields);
  LabelWriter(header, file).Append(segmentation.layers[0], context);
}

} // namespace dexel::io
