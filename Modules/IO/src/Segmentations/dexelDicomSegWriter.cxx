// Segments as a binary DICOM SEG, with a frame for each slice of each segment that holds any of it.
#include "Segmentations/dexelDicomSegments.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <dcmtk/dcmdata/dcitem.h>
#include <dcmtk/dcmiod/cielabutil.h>

#include <set>

namespace dexel::io
{
namespace
{
using namespace detail;

/** From Slicer's "scheme^value^meaning". Absent if that is incomplete. */
Item
AddCode(Item parent, const DcmTagKey & sequence, const std::string & entry)
{
  const auto parts = Split(entry, '^');
  if (!parent || parts.size() != 3 || std::count(parts.begin(), parts.end(), "") > 0)
  {
    return Item();
  }
  const Item code = parent.Add(sequence);
  code.Put(DCM_CodingSchemeDesignator, parts[0]);
  code.Put(parts[1].size() > 16 ? DCM_LongCodeValue : DCM_CodeValue, parts[1]);
  code.Put(DCM_CodeMeaning, parts[2].substr(0, 64));
  return code;
}

void
PutTerminology(Item item, const Segment & segment)
{
  const std::string tags = segment.fields.count("Tags") > 0 ? segment.fields.at("Tags") : "";
  auto entries = Split(Split(tags.substr(std::min(tags.find("TerminologyEntry:"), tags.size())), '|')[0], '~');
  entries.resize(7);
  const auto require = [&](const DcmTagKey & sequence, const std::string & entry) {
    const Item code = AddCode(item, sequence, entry);
    return code ? code : AddCode(item, sequence, "SCT^85756007^Tissue");
  };
  require(DCM_SegmentedPropertyCategoryCodeSequence, entries[1]);
  AddCode(require(DCM_SegmentedPropertyTypeCodeSequence, entries[2]),
          DCM_SegmentedPropertyTypeModifierCodeSequence,
          entries[3]);
  AddCode(AddCode(item, DCM_AnatomicRegionSequence, entries[5]), DCM_AnatomicRegionModifierSequence, entries[6]);
}

/** A segment of the source keeps all that is said of it. */
void
DescribeSegment(const DicomOutput & output, const Segment & segment, std::int64_t number)
{
  const auto earlier = output.source.GetItems(DCM_SegmentSequence);
  const auto found = std::find_if(
    earlier.begin(), earlier.end(), [&](Item one) { return one.GetWhole(DCM_SegmentNumber) == segment.number; });
  const Item item = output.root.Add(DCM_SegmentSequence, found != earlier.end() ? *found : Item());
  item.Put(DCM_SegmentNumber, number);
  if (!output.IsUnchanged(segment))
  {
    item.Put(DCM_SegmentAlgorithmType, "SEMIAUTOMATIC");
    item.Put(DCM_SegmentAlgorithmName, "dexel");
  }
  if (found == earlier.end())
  {
    const Vector rgb = ColourOf(segment);
    Vector       lab{};
    IODCIELabUtil::rgb2DicomLab(lab[0], lab[1], lab[2], rgb[0], rgb[1], rgb[2]);
    std::transform(
      lab.begin(), lab.end(), lab.begin(), [](double part) { return std::round(std::clamp(part, 0.0, 65535.0)); });
    item.PutNumbers(DCM_RecommendedDisplayCIELabValue, { lab.begin(), lab.end() });
    item.Put(DCM_SegmentLabel, NameForDicom(segment));
    PutTerminology(item, segment);
  }
}

void
DescribeFrames(Item root, const Grid & grid)
{
  if (std::max({ grid.box.size[0], grid.box.size[1] }) > UINT16_MAX)
  {
    throw Error("DICOM holds 65535 rows and columns at most; write a .seg.nrrd");
  }
  if (*std::min_element(grid.spacing.begin(), grid.spacing.end()) < 1e-6)
  {
    throw Error(Text("its spacing, ", grid.spacing, " mm, is too fine for DICOM's decimals; write a .seg.nrrd"));
  }
  for (const auto & [tag, text] : { std::pair(DCM_ImageType, "DERIVED\\PRIMARY"),
                                    { DCM_ContentLabel, "SEGMENTATION" },
                                    { DCM_ContentDescription, "" },
                                    { DCM_ContentCreatorName, "" },
                                    { DCM_SamplesPerPixel, "1" },
                                    { DCM_PhotometricInterpretation, "MONOCHROME2" },
                                    { DCM_BitsAllocated, "1" },
                                    { DCM_BitsStored, "1" },
                                    { DCM_HighBit, "0" },
                                    { DCM_PixelRepresentation, "0" },
                                    { DCM_LossyImageCompression, "00" },
                                    { DCM_SegmentationType, "BINARY" } })
  {
    root.Put(tag, text);
  }
  root.Put(DCM_Columns, grid.box.size[0]);
  root.Put(DCM_Rows, grid.box.size[1]);

  const Item shared = root.Add(DCM_SharedFunctionalGroupsSequence);
  const auto & [x, y, z] = grid.axes;
  shared.Add(DCM_PlaneOrientationSequence)
    .PutNumbers(DCM_ImageOrientationPatient, { x[0], x[1], x[2], y[0], y[1], y[2] });
  const Item measures = shared.Add(DCM_PixelMeasuresSequence);
  measures.PutNumbers(DCM_PixelSpacing, { grid.spacing[1], grid.spacing[0] });
  measures.PutNumbers(DCM_SliceThickness, { grid.spacing[2] });
  measures.PutNumbers(DCM_SpacingBetweenSlices, { grid.spacing[2] });

  const std::string organization = MakeUid();
  root.Add(DCM_DimensionOrganizationSequence).Put(DCM_DimensionOrganizationUID, organization);
  for (const auto & [attribute, group] : { std::pair(DCM_ReferencedSegmentNumber, DCM_SegmentIdentificationSequence),
                                           { DCM_ImagePositionPatient, DCM_PlanePositionSequence } })
  {
    const Item index = root.Add(DCM_DimensionIndexSequence);
    index.Put(DCM_DimensionOrganizationUID, organization);
    index.Get().putAndInsertTagKey(DCM_DimensionIndexPointer, attribute);
    index.Get().putAndInsertTagKey(DCM_FunctionalGroupPointer, group);
  }
}

/** For each slice of the grid, the image that it belongs to: from the scan, or else as the source has it. */
std::map<std::int64_t, Slice>
ReferToImages(const DicomOutput & output)
{
  const Scan &                  scan = output.scan;
  std::map<std::int64_t, Slice> images;
  if (scan.slices.empty())
  {
    output.root.Copy(DCM_ReferencedSeriesSequence, output.source);
    // Frames that the source lacks have no image, so the whole must name those that it comes from.
    for (const Item series : output.source.GetItems(DCM_ReferencedSeriesSequence))
    {
      for (const Item image : series.GetItems(DCM_ReferencedInstanceSequence))
      {
        output.root.Add(DCM_SourceImageSequence, image);
      }
    }
    const FrameGroups groups(output.source);
    for (std::size_t i = 0; i < groups.Count(); ++i)
    {
      if (const Item image = groups.Find(i, DCM_DerivationImageSequence).GetFirst(DCM_SourceImageSequence))
      {
        const Grid frame = groups.Place(i).value();
        Slice &    slice = images[std::lround(ToIndex(scan.grid, frame.origin)[2])];
        slice.grid = image.GetText(DCM_SpatialLocationsPreserved) == "YES" ? frame : Grid();
        slice.sopClass = image.GetText(DCM_ReferencedSOPClassUID);
        slice.instance = image.GetText(DCM_ReferencedSOPInstanceUID);
        slice.multiFrame = image.GetWhole(DCM_ReferencedFrameNumber) > 0;
        slice.frame = image.GetWhole(DCM_ReferencedFrameNumber) - 1;
      }
    }
    return images;
  }

  const Item            series = output.root.Add(DCM_ReferencedSeriesSequence);
  std::set<std::string> instances;
  series.Put(DCM_SeriesInstanceUID, scan.slices[0].series);
  for (std::int64_t z = 0; z < scan.grid.box.size[2]; ++z)
  {
    const Slice & slice = images[z] = scan.slices[FindNearest(scan.heights, static_cast<double>(z))];
    if (instances.insert(slice.instance).second)
    {
      Refer(series.Add(DCM_ReferencedInstanceSequence), slice, false);
    }
  }
  return images;
}

void
AddFrame(Item                                  root,
         const Grid &                          grid,
         std::int64_t                          z,
         std::int64_t                          number,
         const std::map<std::int64_t, Slice> & images)
{
  const Item   frame = root.Add(DCM_PerFrameFunctionalGroupsSequence);
  const Vector place =
    ToPoint(grid, { 1.0 * grid.box.start[0], 1.0 * grid.box.start[1], 1.0 * (grid.box.start[2] + z) });
  frame.Add(DCM_PlanePositionSequence).PutNumbers(DCM_ImagePositionPatient, { place.begin(), place.end() });
  frame.Add(DCM_SegmentIdentificationSequence).Put(DCM_ReferencedSegmentNumber, number);
  frame.Add(DCM_FrameContentSequence).Put(DCM_DimensionIndexValues, Text(number, '\\', z + 1));
  frame.Put(DCM_DerivationImageSequence, "");
  if (const auto found = images.find(z); found != images.end())
  {
    const Item derivation = frame.Add(DCM_DerivationImageSequence);
    const Item image = derivation.Add(DCM_SourceImageSequence);
    AddCode(derivation, DCM_DerivationCodeSequence, "DCM^113076^Segmentation");
    AddCode(image, DCM_PurposeOfReferenceCodeSequence, "DCM^121322^Source image for image processing operation");
    Refer(image, found->second);
    const Grid & own = found->second.grid;
    const Vector index = ToIndex(own, place);
    const bool   same = own.box.size[0] == grid.box.size[0] && own.box.size[1] == grid.box.size[1] &&
                      std::hypot(index[0], index[1], index[2]) < 0.2;
    if (CountVoxels(own.box) > 0)
    {
      image.Put(DCM_SpatialLocationsPreserved, same ? "YES" : "NO");
    }
  }
}

/** Frames follow each other bit by bit. */
void
AppendPixels(const Bits & mask, std::int64_t z, std::size_t frame, std::vector<Uint8> & pixels)
{
  const Index &     size = mask.GetSize();
  const std::size_t bytes = ((frame + 1) * size[0] * size[1] + 15) / 16 * 2;
  if (bytes >= UINT32_MAX)
  {
    throw Error("its frames would take more than DICOM's limit of 4 GB; write fewer segments, or a .seg.nrrd");
  }
  pixels.resize(bytes);
  std::vector<VoxelRun> runs;
  for (int y = 0; y < size[1]; ++y)
  {
    GetRuns(mask, y, static_cast<int>(z), runs);
    const std::size_t row = (frame * size[1] + y) * size[0];
    for (const VoxelRun & run : runs)
    {
      for (std::size_t bit = row + run.begin; bit < row + run.end; ++bit)
      {
        pixels[bit / 8] |= 1 << bit % 8;
      }
    }
  }
}
} // namespace

void
AddSegments(const DicomOutput & output)
{
  const Grid & grid = output.scan.grid;
  DescribeFrames(output.root, grid);
  const auto         images = ReferToImages(output);
  std::vector<Uint8> pixels;
  std::int64_t       number = 0;
  std::int64_t       frames = 0;
  for (const Segment & segment : output.segmentation.segments)
  {
    DescribeSegment(output, segment, ++number);
    const SharedBits mask = output.GetMask(segment);
    for (std::int64_t z = 0; z < grid.box.size[2]; ++z)
    {
      // The first segment marks both ends of the grid, so that the file alone gives it back.
      const bool end = number == 1 && (z == 0 || z + 1 == grid.box.size[2]);
      if (end || std::any_of(mask->Row(0, z), mask->Row(0, z + 1), [](Word word) { return word != 0; }))
      {
        AddFrame(output.root, grid, z, number, images);
        AppendPixels(*mask, z, frames++, pixels);
      }
    }
  }
  output.root.Put(DCM_NumberOfFrames, frames);
  output.root.Get().putAndInsertUint8Array(DcmTag(DCM_PixelData, EVR_OB), pixels.data(), pixels.size());
}

} // namespace dexel::io
