// Writes segments as the structures of a DICOM structure set (RTSTRUCT; PS3.3 C.8.8.5 to C.8.8.8).
//
// A structure has items in three sequences, which its number ties together. Here they are called its ROI (its name),
// its drawing (its colour and contours) and its observation (its role). Those of a structure that has not changed are
// copied from the source.
#include "Segmentations/dexelDicomSegments.h"
#include "Segmentations/dexelDrawnContours.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <dcmtk/dcmdata/dcelem.h>
#include <dcmtk/dcmdata/dcitem.h>

#include <set>

namespace dexel::io
{
namespace
{
using namespace detail;

/** Removes the items of a sequence that fail a test, and the sequence too if none is left. */
template <typename TTest>
void
KeepItems(Item owner, const DcmTagKey & sequence, const TTest & test)
{
  const std::vector<Item> items = owner.GetItems(sequence);
  for (std::size_t i = items.size(); i-- > 0;)
  {
    if (!test(items[i]))
    {
      owner.Get().findAndDeleteSequenceItem(sequence, static_cast<signed long>(i));
    }
  }
  if (!items.empty() && !owner.GetFirst(sequence))
  {
    owner.Remove(sequence);
  }
}

/** Writes again, at any depth, each decimal string that has a number of more than the 16 characters that DICOM allows.
 */
void
ShortenDecimals(Item item)
{
  constexpr std::size_t  longest = 16;
  std::vector<DcmTagKey> tooLong;
  for (DcmObject * element = item.Get().nextInContainer(nullptr); element != nullptr;
       element = item.Get().nextInContainer(element))
  {
    if (element->ident() == EVR_SQ)
    {
      const std::vector<Item> children = item.GetItems(element->getTag());
      std::for_each(children.begin(), children.end(), ShortenDecimals);
    }
    char * text = nullptr;
    if (element->ident() == EVR_DS && static_cast<DcmElement *>(element)->getString(text).good() && text != nullptr)
    {
      const auto numbers = Split(text, '\\');
      if (std::any_of(numbers.begin(), numbers.end(), [&](const auto & number) { return number.size() > longest; }))
      {
        tooLong.push_back(element->getTag());
      }
    }
  }
  for (const DcmTagKey & tag : tooLong)
  {
    if (const auto numbers = item.GetNumbers(tag); !numbers.empty())
    {
      item.PutNumbers(tag, numbers);
    }
  }
}

/** Returns the numbers of a contour's points, in the plane that the slice's own file gives. */
std::vector<double>
PlaceOnSlice(const Contour2D & contour, const Grid & grid, const Slice & slice, bool rounded)
{
  // Four decimals are a 500th of the accuracy of a margin, and make the file a third smaller.
  constexpr double    stepsInMillimetre = 1e4;
  const double        height = ToScanAxes(grid, slice.grid.origin)[2];
  std::vector<double> numbers;
  for (const PlanePoint & point : contour)
  {
    const Vector place = ToPatient(grid, point, height);
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      // A coordinate that is the same all over the slice keeps its digits, since readers match it to the slice's.
      const bool varies = grid.axes[0][axis] != 0 || grid.axes[1][axis] != 0;
      numbers.push_back(rounded && varies ? std::round(place[axis] * stepsInMillimetre) / stepsInMillimetre
                                          : place[axis]);
    }
  }
  return numbers;
}

class StructureWriter
{
public:
  explicit StructureWriter(const DicomOutput & output)
    : m_Output(output)
    , m_Root(output.root)
    , m_Source(output.source)
    , m_Scan(output.scan)
    , m_LastNumber(FindHighest(DCM_StructureSetROISequence, DCM_ROINumber))
    , m_LastObservation(FindHighest(DCM_RTROIObservationsSequence, DCM_ObservationNumber))
  {
    ListImages();
  }

  void
  Add(const Segment & segment)
  {
    const bool         isKnown = m_Source && segment.number;
    const std::int64_t number = isKnown ? *segment.number : ++m_LastNumber;
    const bool         isUnchanged = m_Output.IsUnchanged(segment);
    if (isUnchanged)
    {
      CopyStructure(segment, number);
    }
    else
    {
      DrawStructure(segment, number);
    }
    AddObservations(segment, number, isKnown, isUnchanged);
  }

  /** Completes the references, once all structures are there. */
  void
  Finish() const
  {
    ListOtherFrames();
    DropDanglingRelations();
    if (m_ReferencesChanged)
    {
      Note(m_Output.context,
           "references-changed",
           "some contours that are kept referred to other images than the scan's, and now refer to its slices");
    }
  }

private:
  [[nodiscard]] std::int64_t
  FindHighest(const DcmTagKey & sequence, const DcmTagKey & tag) const
  {
    std::int64_t highest = 0;
    for (const Item item : m_Source.GetItems(sequence))
    {
      highest = std::max(highest, item.GetWhole(tag));
    }
    return highest;
  }

  /** Lists the scan's slices, and looks up which others of that series the source lists. */
  void
  ListImages()
  {
    const Series & slices = m_Scan.slices;
    const Item     frame = m_Root.Add(DCM_ReferencedFrameOfReferenceSequence);
    frame.Put(DCM_FrameOfReferenceUID, slices[0].frameOfReference);
    const Item study = frame.Add(DCM_RTReferencedStudySequence);
    study.Put(DCM_ReferencedSOPClassUID, UID_RETIRED_DetachedStudyManagementSOPClass);
    study.Put(DCM_ReferencedSOPInstanceUID, m_Root.GetText(DCM_StudyInstanceUID));
    m_Series = study.Add(DCM_RTReferencedSeriesSequence);
    m_Series.Put(DCM_SeriesInstanceUID, slices[0].series);
    for (const Slice & slice : slices)
    {
      Refer(m_Series.Add(DCM_ContourImageSequence), slice);
      m_ListedImages.insert(slice.instance);
    }

    for (const Item earlierFrame : m_Source.GetItems(DCM_ReferencedFrameOfReferenceSequence))
    {
      for (const Item earlier :
           earlierFrame.GetFirst(DCM_RTReferencedStudySequence).GetItems(DCM_RTReferencedSeriesSequence))
      {
        if (earlier.GetText(DCM_SeriesInstanceUID) != slices[0].series)
        {
          continue;
        }
        for (const Item image : earlier.GetItems(DCM_ContourImageSequence))
        {
          m_SourceImages.insert(image.GetText(DCM_ReferencedSOPInstanceUID));
        }
      }
    }
  }

  /** Keeps the source's items for the other frames of reference that structures still lie in. */
  void
  ListOtherFrames() const
  {
    std::set<std::string> frames;
    for (const Item roi : m_Root.GetItems(DCM_StructureSetROISequence))
    {
      frames.insert(roi.GetText(DCM_ReferencedFrameOfReferenceUID));
    }
    frames.erase(m_Scan.slices[0].frameOfReference);
    for (const Item frame : m_Source.GetItems(DCM_ReferencedFrameOfReferenceSequence))
    {
      if (frames.count(frame.GetText(DCM_FrameOfReferenceUID)) > 0)
      {
        m_Root.Add(DCM_ReferencedFrameOfReferenceSequence, frame);
      }
    }
  }

  /** Returns the slice that a contour lies on, or null if it lies beyond the scan. */
  [[nodiscard]] const Slice *
  FindSliceOf(Item contour) const
  {
    const std::vector<Vector> points = ReadContourPoints(contour);
    if (points.empty())
    {
      return nullptr;
    }
    const double      height = ToIndex(m_Scan.grid, points[0])[2];
    const std::size_t slice = FindNearest(m_Scan.heights, height);
    return std::abs(height - m_Scan.heights[slice]) <= 0.5 ? &m_Scan.slices[slice] : nullptr;
  }

  /** A kept contour must not refer to an image that the file does not list. If it lies on a slice of the scan, it gets
   * that slice. Beyond the scan, its image is listed if that is of the scan's series, and otherwise it gets none. */
  void
  ReferToListedImages(Item contour)
  {
    const std::vector<Item> images = contour.GetItems(DCM_ContourImageSequence);
    const auto              areAllIn = [&](const std::set<std::string> & uids) {
      return std::all_of(images.begin(), images.end(), [&](Item image) {
        return uids.count(image.GetText(DCM_ReferencedSOPInstanceUID)) > 0;
      });
    };
    if (areAllIn(m_ListedImages))
    {
      return;
    }
    const Slice * slice = FindSliceOf(contour);
    if (slice == nullptr && areAllIn(m_SourceImages))
    {
      for (const Item image : images)
      {
        if (m_ListedImages.insert(image.GetText(DCM_ReferencedSOPInstanceUID)).second)
        {
          m_Series.Add(DCM_ContourImageSequence, image);
        }
      }
      return;
    }
    m_ReferencesChanged = true;
    contour.Remove(DCM_ContourImageSequence);
    if (slice != nullptr)
    {
      Refer(contour.Add(DCM_ContourImageSequence), *slice);
    }
  }

  void
  CopyStructure(const Segment & segment, std::int64_t number)
  {
    const Item     earlier = FindItems(m_Source, DCM_StructureSetROISequence, number).at(0);
    const FrameFit fit = FindFrameFit(m_Source, earlier, m_Scan);
    const Item     roi = m_Root.Add(DCM_StructureSetROISequence, earlier);
    if (fit == FrameFit::Misnamed)
    {
      roi.Put(DCM_ReferencedFrameOfReferenceUID, m_Scan.slices[0].frameOfReference);
    }
    ShortenDecimals(roi);

    for (const Item original : FindItems(m_Source, DCM_ROIContourSequence, number))
    {
      const Item drawing = m_Root.Add(DCM_ROIContourSequence, original);
      ShortenDecimals(drawing);
      if (segment.fields.count("Color") > 0 && drawing.GetNumbers(DCM_ROIDisplayColor) != GetDisplayColour(segment))
      {
        drawing.PutNumbers(DCM_ROIDisplayColor, GetDisplayColour(segment));
      }
      if (fit != FrameFit::Other)
      {
        for (const Item contour : drawing.GetItems(DCM_ContourSequence))
        {
          ReferToListedImages(contour);
        }
      }
    }
  }

  /** The items are new, since whatever the source said of the structure's volume, pixels and making no longer holds. */
  void
  DrawStructure(const Segment & segment, std::int64_t number) const
  {
    const Item roi = m_Root.Add(DCM_StructureSetROISequence);
    roi.Put(DCM_ROINumber, number);
    roi.Put(DCM_ROIName, NameForDicom(segment));
    roi.Put(DCM_ReferencedFrameOfReferenceUID, m_Scan.slices[0].frameOfReference);
    roi.Put(DCM_ROIGenerationAlgorithm, "SEMIAUTOMATIC");

    const Item drawing = m_Root.Add(DCM_ROIContourSequence);
    drawing.Put(DCM_ReferencedROINumber, number);
    drawing.PutNumbers(DCM_ROIDisplayColor, GetDisplayColour(segment));

    const SharedBits mask = m_Output.GetMask(segment);
    const bool       isSmooth = ContoursMatchVoxels(segment, *mask);
    const Box        bounds = GetBounds(*mask);
    for (std::size_t slice = 0; slice < m_Scan.slices.size(); ++slice)
    {
      const PlaneRegion region = isSmooth
                                   ? JoinHolesByKeyholes(segment.contours->regions[slice])
                                   : TraceOutlines(*mask, bounds, std::lround(m_Scan.heights[slice]), m_Scan.grid);
      for (const Contour2D & outline : region)
      {
        const Item contour = drawing.Add(DCM_ContourSequence);
        Refer(contour.Add(DCM_ContourImageSequence), m_Scan.slices[slice]);
        contour.Put(DCM_ContourGeometricType, "CLOSED_PLANAR");
        contour.Put(DCM_NumberOfContourPoints, static_cast<std::int64_t>(outline.size()));
        contour.PutNumbers(DCM_ContourData, PlaceOnSlice(outline, m_Scan.grid, m_Scan.slices[slice], isSmooth));
      }
    }
  }

  /** Returns whether the segment has contours on the scan's planes that enclose just its voxels. They do not if the
   * voxels were changed since. */
  [[nodiscard]] bool
  ContoursMatchVoxels(const Segment & segment, const Bits & mask) const
  {
    return segment.contours && HaveSamePlanes(*segment.contours, MakeEmptyContours(m_Scan)) &&
           HaveSameVoxels(FillContours(*segment.contours, m_Scan.grid, Quietly(m_Output.context)), mask);
  }

  static std::vector<double>
  GetDisplayColour(const Segment & segment)
  {
    const Vector colour = 255 * ColourOf(segment);
    return { std::round(colour[0]), std::round(colour[1]), std::round(colour[2]) };
  }

  /** A changed structure keeps its role and its physical properties, but no longer the word of who interpreted it. */
  void
  AddObservations(const Segment & segment, std::int64_t number, bool isKnown, bool isUnchanged)
  {
    // The ROI Interpreter Sequence and the ROI Observation DateTime are newer than DCMTK 3.6.7.
    const DcmTagKey   interpreterSequence(0x3006, 0x004E);
    const DcmTagKey   observationDateTime(0x3006, 0x002E);
    std::vector<Item> observations;
    for (const Item earlier :
         isKnown ? FindItems(m_Source, DCM_RTROIObservationsSequence, number) : std::vector<Item>())
    {
      const Item observation = observations.emplace_back(m_Root.Add(DCM_RTROIObservationsSequence, earlier));
      ShortenDecimals(observation);
      if (!isUnchanged)
      {
        observation.Put(DCM_ROIInterpreter, "");
        observation.Remove(interpreterSequence);
        observation.Remove(observationDateTime);
        observation.Remove(DcmTagKey(0x3006, 0x0088)); // ROI Observation Description
        observation.Remove(DCM_RTRelatedROISequence);
      }
    }
    if (observations.empty())
    {
      // Planning systems offer as targets only structures of these types.
      const std::string start = segment.GetName().substr(0, 3);
      const Item        observation = observations.emplace_back(m_Root.Add(DCM_RTROIObservationsSequence));
      observation.Put(DCM_ObservationNumber, ++m_LastObservation);
      observation.Put(DCM_ReferencedROINumber, number);
      observation.Put(DCM_RTROIInterpretedType, start == "GTV" || start == "CTV" || start == "PTV" ? start : "");
      observation.Put(DCM_ROIInterpreter, "");
    }
    if (const auto type = segment.fields.find(RoleField); type != segment.fields.end())
    {
      for (const Item observation : observations)
      {
        observation.Put(DCM_RTROIInterpretedType, type->second);
      }
    }
  }

  /** Removes what observations say of structures and observations that were left out. */
  void
  DropDanglingRelations() const
  {
    const std::vector<Item> observations = m_Root.GetItems(DCM_RTROIObservationsSequence);
    std::set<std::int64_t>  structureNumbers;
    std::set<std::int64_t>  observationNumbers;
    for (const Item observation : observations)
    {
      structureNumbers.insert(observation.GetWhole(DCM_ReferencedROINumber));
      observationNumbers.insert(observation.GetWhole(DCM_ObservationNumber));
    }
    for (const Item observation : observations)
    {
      KeepItems(observation, DCM_RTRelatedROISequence, [&](Item related) {
        return structureNumbers.count(related.GetWhole(DCM_ReferencedROINumber)) > 0;
      });
      KeepItems(observation, DCM_RelatedRTROIObservationsSequence, [&](Item related) {
        return observationNumbers.count(related.GetWhole(DCM_ObservationNumber)) > 0;
      });
    }
  }

  const DicomOutput & m_Output;
  Item                m_Root;
  Item                m_Source;
  const Scan &        m_Scan;

  /** New numbers go on from the source's highest, so that none stands for another structure than it did there. */
  std::int64_t m_LastNumber;
  std::int64_t m_LastObservation;

  /** The item that lists the scan's images, and the UIDs of those that it and the source list for that series. */
  Item                  m_Series;
  std::set<std::string> m_ListedImages;
  std::set<std::string> m_SourceImages;

  bool m_ReferencesChanged = false;
};
} // namespace

void
AddStructures(const DicomOutput & output)
{
  const Item root = output.root;
  root.Put(DCM_StructureSetLabel, "dexel");
  root.Copy(DCM_StructureSetName, output.source);
  root.Put(DCM_OperatorsName, "");
  root.Put(DCM_ApprovalStatus, "UNAPPROVED");
  if (output.source)
  {
    const Item predecessor = root.Add(DCM_PredecessorStructureSetSequence);
    predecessor.Put(DCM_ReferencedSOPClassUID, UID_RTStructureSetStorage);
    predecessor.Put(DCM_ReferencedSOPInstanceUID, output.input->GetInstance());
  }
  if (const auto slices = static_cast<std::int64_t>(output.scan.slices.size()); slices < output.scan.grid.box.size[2])
  {
    Note(output.context,
         "uneven-slices",
         "the scan's gaps are uneven, and contours lie only on its ",
         slices,
         " slices, so what changes between those is lost; ",
         OptionName{ "dicom", "seg" },
         " keeps it");
  }

  StructureWriter writer(output);
  for (const Segment & segment : output.segmentation.segments)
  {
    writer.Add(segment);
  }
  writer.Finish();
}

} // namespace dexel::io
