// Writes segments as a binary DICOM SEG (PS3.3, section A.51). A segment gets a frame for each slice that it reaches.
// Each frame states its place, its segment, and the image of the scan that it belongs to.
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

/** The most characters in DICOM's short and long strings. */
constexpr std::size_t ShortString = 16;
constexpr std::size_t LongString = 64;

/** The image of the scan that each slice of the grid belongs to, by the index of the slice. */
using ImagesBySlice = std::map<std::int64_t, Slice>;

/** Adds a coded concept to a sequence, from 3D Slicer's "scheme^value^meaning", and returns its item. Adds nothing, and
 * returns an absent item, if the parent is absent or the entry is incomplete. */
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
  code.Put(parts[1].size() > ShortString ? DCM_LongCodeValue : DCM_CodeValue, parts[1]);
  code.Put(DCM_CodeMeaning, parts[2].substr(0, LongString));
  return code;
}

/** Says what a segment is, from the terminology in its tags. DICOM requires a category and a type, so those are
 * "Tissue" where the tags have none. */
void
PutTerminology(Item item, const Segment & segment)
{
  // The tags have | between them, and the parts of this one have ~.
  enum Part : std::size_t
  {
    NameOfTerminology,
    Category,
    Type,
    TypeModifier,
    NameOfRegions,
    Region,
    RegionModifier,
    PartCount
  };
  const std::string tags = segment.fields.count("Tags") > 0 ? segment.fields.at("Tags") : "";
  const std::size_t start = std::min(tags.find("TerminologyEntry:"), tags.size());
  auto              parts = Split(Split(tags.substr(start), '|')[0], '~');
  parts.resize(PartCount);

  const auto addRequired = [&](const DcmTagKey & sequence, const std::string & entry) {
    const Item code = AddCode(item, sequence, entry);
    return code ? code : AddCode(item, sequence, "SCT^85756007^Tissue");
  };
  addRequired(DCM_SegmentedPropertyCategoryCodeSequence, parts[Category]);
  const Item type = addRequired(DCM_SegmentedPropertyTypeCodeSequence, parts[Type]);
  AddCode(type, DCM_SegmentedPropertyTypeModifierCodeSequence, parts[TypeModifier]);
  const Item region = AddCode(item, DCM_AnatomicRegionSequence, parts[Region]);
  AddCode(region, DCM_AnatomicRegionModifierSequence, parts[RegionModifier]);
}

/** DICOM holds a colour as CIELab, with each part scaled to 16 bits. */
void
PutColour(Item item, const Vector & rgb)
{
  std::vector<double> lab(3);
  IODCIELabUtil::rgb2DicomLab(lab[0], lab[1], lab[2], rgb[0], rgb[1], rgb[2]);
  for (double & part : lab)
  {
    part = std::round(std::clamp<double>(part, 0, UINT16_MAX));
  }
  item.PutNumbers(DCM_RecommendedDisplayCIELabValue, lab);
}

/** Adds a segment to the Segment Sequence, under `number`. One that comes from the source keeps all that is said of it
 * there, except that a changed one loses what says how its voxels were made. */
void
DescribeSegment(const DicomOutput & output, const Segment & segment, std::int64_t number)
{
  Item original;
  for (const Item earlier : output.source.GetItems(DCM_SegmentSequence))
  {
    if (earlier.GetWhole(DCM_SegmentNumber) == segment.number)
    {
      original = earlier;
      break;
    }
  }
  const Item item = output.root.Add(DCM_SegmentSequence, original);
  item.Put(DCM_SegmentNumber, number);
  if (!output.IsUnchanged(segment))
  {
    item.Put(DCM_SegmentAlgorithmType, "SEMIAUTOMATIC");
    item.Put(DCM_SegmentAlgorithmName, "dexel");
    item.Remove(DCM_SegmentDescription);
    item.Remove(DCM_SegmentationAlgorithmIdentificationSequence);
    item.Remove(DCM_DefinitionSourceSequence);
  }
  if (!original)
  {
    PutColour(item, ColourOf(segment));
    item.Put(DCM_SegmentLabel, NameForDicom(segment));
    PutTerminology(item, segment);
  }
}

/** Says whether the segments come from images that were compressed with loss, and if so by how much and how. The
 * standard has a SEG inherit that from any of its source images (PS3.3, section C.8.20.2.2). */
void
InheritLossyCompression(const DicomOutput & output)
{
  const auto inheritFrom = [&](Item lossy) {
    output.root.Put(DCM_LossyImageCompression, "01");
    for (const DcmTagKey & tag : { DCM_LossyImageCompressionRatio, DCM_LossyImageCompressionMethod })
    {
      if (!lossy.GetText(tag).empty())
      {
        output.root.Copy(tag, lossy);
      }
    }
  };
  const Series & slices = output.scan.slices;
  const auto     lossySlice = std::find_if(slices.begin(), slices.end(), [](const Slice & one) { return one.isLossy; });
  if (lossySlice != slices.end())
  {
    inheritFrom(DicomFile(lossySlice->path).GetRoot());
  }
  else if (output.source && output.input->IsLossy())
  {
    inheritFrom(output.source);
  }
  else
  {
    output.root.Put(DCM_LossyImageCompression, "00");
  }
}

/** Puts what all frames share: their size, type, orientation and spacing, and that they are ordered by segment and then
 * by position. */
void
DescribeFrames(Item root, const Grid & grid)
{
  if (std::max({ grid.box.size[0], grid.box.size[1] }) > UINT16_MAX)
  {
    RefuseUnsupported("DICOM holds 65535 rows and columns at most; write a .seg.nrrd");
  }
  if (*std::min_element(grid.spacing.begin(), grid.spacing.end()) < 1e-6)
  {
    RefuseUnsupported(Text("its spacing, ", grid.spacing, " mm, is too fine for DICOM's decimals; write a .seg.nrrd"));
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

/** Makes the output refer to the images that its source, a SEG, refers to. Returns those for the slices that have a
 * frame in the source. An image's grid is empty unless the source says that its pixels are the frame's. */
ImagesBySlice
ReferAsSourceDoes(const DicomOutput & output)
{
  output.root.Copy(DCM_ReferencedSeriesSequence, output.source);
  // New frames have no image of their own, so the file as a whole must name those that it comes from.
  for (const Item series : output.source.GetItems(DCM_ReferencedSeriesSequence))
  {
    for (const Item image : series.GetItems(DCM_ReferencedInstanceSequence))
    {
      output.root.Add(DCM_SourceImageSequence, image);
    }
  }
  ImagesBySlice     images;
  const FrameGroups groups(output.source);
  for (std::size_t i = 0; i < groups.Count(); ++i)
  {
    if (const Item image = groups.Find(i, DCM_DerivationImageSequence).GetFirst(DCM_SourceImageSequence))
    {
      const Grid frame = groups.Place(i).value();
      Slice &    slice = images[std::lround(ToIndex(output.scan.grid, frame.origin)[2])];
      slice.grid = image.GetText(DCM_SpatialLocationsPreserved) == "YES" ? frame : Grid();
      slice.sopClass = image.GetText(DCM_ReferencedSOPClassUID);
      slice.instance = image.GetText(DCM_ReferencedSOPInstanceUID);
      slice.multiFrame = image.GetWhole(DCM_ReferencedFrameNumber) > 0;
      slice.frame = image.GetWhole(DCM_ReferencedFrameNumber) - 1;
    }
  }
  return images;
}

/** Makes the output refer to the images of its scan, and returns the nearest of them for each slice of the grid. */
ImagesBySlice
ReferToScan(const DicomOutput & output)
{
  const Scan & scan = output.scan;
  const Item   series = output.root.Add(DCM_ReferencedSeriesSequence);
  series.Put(DCM_SeriesInstanceUID, scan.slices[0].series);

  ImagesBySlice         images;
  std::set<std::string> listed;
  for (std::int64_t z = 0; z < scan.grid.box.size[2]; ++z)
  {
    const Slice & slice = scan.slices[FindNearest(scan.heights, static_cast<double>(z))];
    images[z] = slice;
    if (listed.insert(slice.instance).second)
    {
      Refer(series.Add(DCM_ReferencedInstanceSequence), slice, false);
    }
  }
  return images;
}

/** Says that a frame, which has the size of `grid` and its first pixel at `place`, was drawn on an image. */
void
ReferFrameToImage(Item frame, const Grid & grid, const Vector & place, const Slice & image)
{
  const Item derivation = frame.Add(DCM_DerivationImageSequence);
  const Item reference = derivation.Add(DCM_SourceImageSequence);
  AddCode(derivation, DCM_DerivationCodeSequence, "DCM^113076^Segmentation");
  AddCode(reference, DCM_PurposeOfReferenceCodeSequence, "DCM^121322^Source image for image processing operation");
  Refer(reference, image);
  if (CountVoxels(image.grid.box) > 0)
  {
    // The frame has the image's very pixels if it has their number, and starts within a fifth of one of them.
    const Vector index = ToIndex(image.grid, place);
    const bool   hasSamePixels = image.grid.box.size[0] == grid.box.size[0] &&
                               image.grid.box.size[1] == grid.box.size[1] &&
                               std::hypot(index[0], index[1], index[2]) < 0.2;
    reference.Put(DCM_SpatialLocationsPreserved, hasSamePixels ? "YES" : "NO");
  }
}

/** One frame of the output: the number of its segment, and its slice of the grid. */
struct Frame
{
  std::int64_t segment;
  std::int64_t z;
};

/** Adds the functional groups of each frame. */
void
DescribeEachFrame(Item root, const Grid & grid, const std::vector<Frame> & frames, const ImagesBySlice & images)
{
  // The index of a position counts only those that have a frame, from 1 and in steps of 1 (PS3.3, section C.7.6.17.1).
  std::map<std::int64_t, std::int64_t> indexOfSlice;
  for (const Frame & frame : frames)
  {
    indexOfSlice[frame.z] = 0;
  }
  std::int64_t count = 0;
  for (auto & [z, index] : indexOfSlice)
  {
    index = ++count;
  }

  const Index & start = grid.box.start;
  for (const auto & [segment, z] : frames)
  {
    const Item   item = root.Add(DCM_PerFrameFunctionalGroupsSequence);
    const Vector place = ToPoint(grid, { 1.0 * start[0], 1.0 * start[1], 1.0 * (start[2] + z) });
    item.Add(DCM_PlanePositionSequence).PutNumbers(DCM_ImagePositionPatient, { place.begin(), place.end() });
    item.Add(DCM_SegmentIdentificationSequence).Put(DCM_ReferencedSegmentNumber, segment);
    item.Add(DCM_FrameContentSequence).Put(DCM_DimensionIndexValues, Text(segment, '\\', indexOfSlice[z]));
    // This sequence must be there, even if it stays empty.
    item.Put(DCM_DerivationImageSequence, "");
    if (const auto image = images.find(z); image != images.end())
    {
      ReferFrameToImage(item, grid, place, image->second);
    }
  }
  root.Put(DCM_NumberOfFrames, static_cast<std::int64_t>(frames.size()));
}

/** Returns the slices that a segment has frames on: those that it reaches. The first segment also has one at each end
 * of the grid, so that the file alone gives the grid back. An empty segment has one, so that no index is skipped. */
std::vector<std::int64_t>
ChooseSlices(const Bits & mask, bool isFirstSegment)
{
  const std::int64_t        count = mask.GetSize()[2];
  std::vector<std::int64_t> slices;
  for (std::int64_t z = 0; z < count; ++z)
  {
    const bool marksEnd = isFirstSegment && (z == 0 || z + 1 == count);
    if (marksEnd || std::any_of(mask.Row(0, z), mask.Row(0, z + 1), [](Word word) { return word != 0; }))
    {
      slices.push_back(z);
    }
  }
  if (slices.empty())
  {
    slices.push_back(0);
  }
  return slices;
}

/** Appends slice `z` of a mask to the pixels, as the frame of index `frame`. Frames follow each other bit by bit, and
 * the whole is padded to an even number of bytes. */
void
AppendPixels(const Bits & mask, std::int64_t z, std::size_t frame, std::vector<Uint8> & pixels)
{
  const Index &     size = mask.GetSize();
  const std::size_t bytes = ((frame + 1) * size[0] * size[1] + 15) / 16 * 2;
  if (bytes >= UINT32_MAX)
  {
    RefuseUnsupported("its frames would take more than DICOM's limit of 4 GB; write fewer segments, or a .seg.nrrd");
  }
  pixels.resize(bytes);
  std::vector<VoxelRun> runs;
  for (int y = 0; y < size[1]; ++y)
  {
    GetRuns(mask, y, static_cast<int>(z), runs);
    const std::size_t firstBit = (frame * size[1] + y) * size[0];
    for (const VoxelRun & run : runs)
    {
      for (std::size_t bit = firstBit + run.begin; bit < firstBit + run.end; ++bit)
      {
        pixels[bit / 8] |= 1 << (bit % 8);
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
  InheritLossyCompression(output);
  const ImagesBySlice images = output.scan.slices.empty() ? ReferAsSourceDoes(output) : ReferToScan(output);

  std::vector<Frame> frames;
  std::vector<Uint8> pixels;
  std::int64_t       number = 0;
  for (const Segment & segment : output.segmentation.segments)
  {
    ++number;
    DescribeSegment(output, segment, number);
    const SharedBits mask = output.GetMask(segment);
    for (const std::int64_t z : ChooseSlices(*mask, number == 1))
    {
      AppendPixels(*mask, z, frames.size(), pixels);
      frames.push_back({ number, z });
    }
  }
  DescribeEachFrame(output.root, grid, frames, images);
  output.root.Get().putAndInsertUint8Array(DcmTag(DCM_PixelData, EVR_OB), pixels.data(), pixels.size());
}

} // namespace dexel::io
