// Segments as the structures of an RTSTRUCT.
#include "Segmentations/dexelDicomSegments.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel::io
{
namespace
{
using namespace detail;

void
ReferToScan(const DicomOutput & output)
{
  const Series & slices = output.scan.slices;
  const Item     frame = output.root.Add(DCM_ReferencedFrameOfReferenceSequence);
  frame.Put(DCM_FrameOfReferenceUID, slices[0].frameOfReference);
  const Item study = frame.Add(DCM_RTReferencedStudySequence);
  study.Put(DCM_ReferencedSOPClassUID, UID_RETIRED_DetachedStudyManagementSOPClass);
  study.Put(DCM_ReferencedSOPInstanceUID, output.root.GetText(DCM_StudyInstanceUID));
  const Item series = study.Add(DCM_RTReferencedSeriesSequence);
  series.Put(DCM_SeriesInstanceUID, slices[0].series);
  for (const Slice & slice : slices)
  {
    Refer(series.Add(DCM_ContourImageSequence), slice);
  }
  for (const Item other : output.source.GetItems(DCM_ReferencedFrameOfReferenceSequence))
  {
    if (other.GetText(DCM_FrameOfReferenceUID) != slices[0].frameOfReference)
    {
      output.root.Add(DCM_ReferencedFrameOfReferenceSequence, other);
    }
  }
}

void
PutContours(Item roi, const Bits & mask, const Scan & scan)
{
  roi.Remove(DCM_ContourSequence);
  const Box bounds = GetBounds(mask);
  for (std::size_t slice = 0; slice < scan.slices.size(); ++slice)
  {
    for (const Outline & outline : TraceOutlines(mask, bounds, std::lround(scan.heights[slice])))
    {
      // In the plane that the slice's own file gives, rounded as it is.
      const double        height = ToIndex(scan.grid, scan.slices[slice].grid.origin)[2];
      std::vector<double> numbers;
      for (const auto & [x, y] : outline)
      {
        const Vector point = ToPoint(scan.grid, { x, y, height });
        numbers.insert(numbers.end(), point.begin(), point.end());
      }
      const Item contour = roi.Add(DCM_ContourSequence);
      Refer(contour.Add(DCM_ContourImageSequence), scan.slices[slice]);
      contour.Put(DCM_ContourGeometricType, "CLOSED_PLANAR");
      contour.Put(DCM_NumberOfContourPoints, static_cast<std::int64_t>(outline.size()));
      contour.PutNumbers(DCM_ContourData, numbers);
    }
  }
}

/** A structure of the source keeps its number and all that is said of it, and its contours too unless it has changed.
 */
void
AddStructure(const DicomOutput & output, const Segment & segment, std::int64_t number, bool known)
{
  const auto earlier = [&](const DcmTagKey & sequence) {
    return known ? FindItems(output.source, sequence, number) : std::vector<Item>();
  };
  const bool unchanged = output.IsUnchanged(segment);
  const Item roi =
    output.root.Add(DCM_StructureSetROISequence, known ? earlier(DCM_StructureSetROISequence).at(0) : Item());
  auto drawings = earlier(DCM_ROIContourSequence);
  drawings.resize(unchanged ? drawings.size() : 1);
  for (Item & drawing : drawings)
  {
    drawing = output.root.Add(DCM_ROIContourSequence, drawing);
  }
  if (!unchanged)
  {
    const Vector colour = 255 * ColourOf(segment);
    roi.Put(DCM_ROINumber, number);
    roi.Put(DCM_ROIName, NameForDicom(segment));
    roi.Put(DCM_ReferencedFrameOfReferenceUID, output.scan.slices[0].frameOfReference);
    roi.Put(DCM_ROIGenerationAlgorithm, "SEMIAUTOMATIC");
    roi.Remove(DCM_ROIVolume);
    drawings[0].Put(DCM_ReferencedROINumber, number);
    drawings[0].PutNumbers(DCM_ROIDisplayColor,
                           { std::round(colour[0]), std::round(colour[1]), std::round(colour[2]) });
    PutContours(drawings[0], *output.GetMask(segment), output.scan);
  }
}

std::int64_t
FindHighest(Item root, const DcmTagKey & sequence, const DcmTagKey & tag)
{
  std::int64_t highest = 0;
  for (const Item item : root.GetItems(sequence))
  {
    highest = std::max(highest, item.GetWhole(tag));
  }
  return highest;
}
} // namespace

void
AddStructures(const DicomOutput & output)
{
  const Item root = output.root;
  const Item source = output.source;
  root.Put(DCM_StructureSetLabel, "dexel");
  root.Copy(DCM_StructureSetName, source);
  root.Put(DCM_OperatorsName, "");
  root.Put(DCM_ApprovalStatus, "UNAPPROVED");
  ReferToScan(output);
  if (const auto slices = static_cast<std::int64_t>(output.scan.slices.size()); slices < output.scan.grid.box.size[2])
  {
    Note(output.context,
         "uneven-slices",
         Text("the scan's gaps are uneven, and contours lie only on its ",
              slices,
              " slices, so what changes between those is lost; --dicom seg keeps it"));
  }
  if (source)
  {
    const Item before = root.Add(DCM_PredecessorStructureSetSequence);
    before.Put(DCM_ReferencedSOPClassUID, UID_RTStructureSetStorage);
    before.Put(DCM_ReferencedSOPInstanceUID, output.input->GetInstance());
  }

  std::int64_t highest = FindHighest(source, DCM_StructureSetROISequence, DCM_ROINumber);
  std::int64_t observations = FindHighest(source, DCM_RTROIObservationsSequence, DCM_ObservationNumber);
  for (const Segment & segment : output.segmentation.segments)
  {
    const bool         known = source && segment.number;
    const std::int64_t number = known ? *segment.number : ++highest;
    AddStructure(output, segment, number, known);
    const auto said = known ? FindItems(source, DCM_RTROIObservationsSequence, number) : std::vector<Item>();
    for (const Item observation : said)
    {
      root.Add(DCM_RTROIObservationsSequence, observation);
    }
    if (said.empty())
    {
      // Planning systems offer as targets only structures of these types.
      const std::string start = segment.GetName().substr(0, 3);
      const Item        observation = root.Add(DCM_RTROIObservationsSequence);
      observation.Put(DCM_ObservationNumber, ++observations);
      observation.Put(DCM_ReferencedROINumber, number);
      observation.Put(DCM_RTROIInterpretedType, start == "GTV" || start == "CTV" || start == "PTV" ? start : "");
      observation.Put(DCM_ROIInterpreter, "");
    }
  }
}

} // namespace dexel::io
