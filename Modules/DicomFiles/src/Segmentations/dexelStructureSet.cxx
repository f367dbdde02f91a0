// Reads a DICOM structure set (RTSTRUCT). Each structure becomes a segment that has both its contours, placed on the
// slices of a scan, and the voxels whose centres they enclose.
#include "Segmentations/dexelDicomSegments.h"
#include "Segmentations/dexelDrawnContours.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <numeric>
#include <set>

namespace dexel::io
{
namespace
{
using namespace detail;

/** Returns a segment, with its number, name and colour, for each item of the Structure Set ROI Sequence. */
std::vector<Segment>
ListStructures(const DicomFile & file)
{
  const Item root = file.GetRoot();
  if (!root.Has(DCM_ROIContourSequence) && !root.Has(DCM_RTROIObservationsSequence) && !root.Has(DCM_ApprovalStatus))
  {
    RefuseTruncated("it ends before its contours");
  }
  const std::vector<Item> rois = root.GetItems(DCM_StructureSetROISequence);
  if (rois.size() > MostLayers)
  {
    throw Error(Text("it has more than ", MostLayers, " structures; export fewer"));
  }

  std::vector<Segment>                segments;
  std::map<std::int64_t, std::string> names;
  for (const Item roi : rois)
  {
    Segment & segment = segments.emplace_back();
    segment.number = roi.GetWhole(DCM_ROINumber);
    const std::string name = file.GetName(roi, DCM_ROIName);
    segment.fields["Name"] = name.empty() ? Text("Segment_", *segment.number) : name;
    if (const auto [earlier, isNew] = names.emplace(*segment.number, segment.GetName()); !isNew)
    {
      throw Error(Text("its structures \"",
                       earlier->second,
                       "\" and \"",
                       segment.GetName(),
                       "\" both have the number ",
                       *segment.number,
                       ", so their contours cannot be told apart; export it again"));
    }
    for (const Item drawing : FindItems(root, DCM_ROIContourSequence, *segment.number))
    {
      if (const auto rgb = drawing.GetNumbers(DCM_ROIDisplayColor); rgb.size() == 3)
      {
        segment.fields["Color"] = Text(rgb[0] / 255, ' ', rgb[1] / 255, ' ', rgb[2] / 255);
      }
    }
    // Several observations of one structure may differ, and are copied as they are.
    if (const auto observations = FindItems(root, DCM_RTROIObservationsSequence, *segment.number);
        observations.size() == 1)
    {
      if (std::string role = observations[0].GetText(DCM_RTROIInterpretedType); !role.empty())
      {
        segment.fields[detail::RoleField] = std::move(role);
      }
    }
  }
  return segments;
}

/** Returns the usual gap between the heights of some contours, or zero if they all lie in one plane. */
double
FindUsualGap(const std::vector<double> & sortedHeights)
{
  // In millimetres: contours that are closer than this lie in one plane.
  constexpr double    leastGap = 0.1;
  std::vector<double> gaps;
  for (std::size_t i = 1; i < sortedHeights.size(); ++i)
  {
    if (const double gap = sortedHeights[i] - sortedHeights[i - 1]; gap >= leastGap)
    {
      gaps.push_back(gap);
    }
  }
  std::sort(gaps.begin(), gaps.end());
  return gaps.empty() ? 0 : gaps[(gaps.size() - 1) / 2];
}

/** For a look at a structure set whose scan is not at hand. Makes up axial slices of 1 mm pixels where its contours
 * are. */
Scan
GuessScan(Item root, const Context & context)
{
  // In millimetres: how flat an axial contour is, and how far from the scanner's centre a patient can be.
  constexpr double    flat = 0.02;
  constexpr double    farthest = 1e4;
  Bounds              bounds;
  std::vector<double> heights;
  for (const Item drawing : root.GetItems(DCM_ROIContourSequence))
  {
    for (const Item contour : drawing.GetItems(DCM_ContourSequence))
    {
      const auto points = ReadContourPoints(contour);
      const auto isAxial = [&](const Vector & p) { return std::abs(p[2] - points[0][2]) < flat && Norm(p) < farthest; };
      if (points.size() > 2 && std::all_of(points.begin(), points.end(), isAxial))
      {
        bounds = Hull(bounds, BoundsAround(points));
        heights.push_back(points[0][2]);
      }
    }
  }

  Scan scan;
  scan.grid.box.size = { 1, 1, 1 };
  if (!heights.empty())
  {
    std::sort(heights.begin(), heights.end());
    const double length = heights.back() - heights[0];
    const double gap = FindUsualGap(heights);
    const double gaps = gap > 0 ? std::round(length / gap) : 0;
    scan.grid.spacing[2] = gaps > 0 ? length / gaps : 1;
    scan.grid.origin = { std::floor(bounds.lower[0]), std::floor(bounds.lower[1]), heights[0] };
    scan.grid.box.size = { std::lround(bounds.upper[0] - bounds.lower[0]) + 2,
                           std::lround(bounds.upper[1] - bounds.lower[1]) + 2,
                           std::lround(gaps) + 1 };
  }
  scan.heights.resize(scan.grid.box.size[2]);
  std::iota(scan.heights.begin(), scan.heights.end(), 0);
  Note(context,
       "geometry-assumed",
       "without ",
       OptionName{ "like" },
       ", the grid is made up from the contours, and the volumes are estimates");
  return scan;
}

/** Throws Error if all structures that name their frame of reference lie in another than the scan's. If none names one,
 * that of the whole set decides. */
void
RequireSomeOnScan(Item root, const Scan & scan)
{
  std::string otherFrame;
  for (const Item roi : root.GetItems(DCM_StructureSetROISequence))
  {
    const std::string frame = roi.GetText(DCM_ReferencedFrameOfReferenceUID);
    if (!frame.empty() && FindFrameFit(root, roi, scan) != FrameFit::Other)
    {
      return;
    }
    if (otherFrame.empty())
    {
      otherFrame = frame;
    }
  }
  if (otherFrame.empty())
  {
    otherFrame = root.GetFirst(DCM_ReferencedFrameOfReferenceSequence).GetText(DCM_FrameOfReferenceUID);
  }
  RequireFrameOfReference(scan, otherFrame);
}

void
NoteUnlistedContours(Item root, const Context & context)
{
  for (const Item drawing : root.GetItems(DCM_ROIContourSequence))
  {
    const std::int64_t number = drawing.GetWhole(DCM_ReferencedROINumber);
    if (drawing.GetFirst(DCM_ContourSequence) && FindItems(root, DCM_StructureSetROISequence, number).empty())
    {
      Note(
        context, "odd-contours", "the contours of number ", number, " belong to no listed structure, and are left out");
    }
  }
}

std::string
QuoteNames(const std::vector<std::string> & names)
{
  constexpr std::size_t mostNamed = 5;
  const std::string     more = names.size() > mostNamed ? Text(" and ", names.size() - mostNamed, " more") : "";
  return '"' + Join(names, "\", \"", mostNamed) + '"' + more;
}

/** Returns the UIDs of the images that a structure's contours refer to. If they refer to none, returns those that the
 * set lists for the structure's frame of reference. */
std::set<std::string>
ListReferredImages(Item root, Item roi)
{
  std::set<std::string> images;
  const auto            addImagesOf = [&](Item item) {
    for (const Item image : item.GetItems(DCM_ContourImageSequence))
    {
      images.insert(image.GetText(DCM_ReferencedSOPInstanceUID));
    }
  };
  for (const Item drawing : FindItems(root, DCM_ROIContourSequence, roi.GetWhole(DCM_ROINumber)))
  {
    for (const Item contour : drawing.GetItems(DCM_ContourSequence))
    {
      addImagesOf(contour);
    }
  }
  for (const Item frame : root.GetItems(DCM_ReferencedFrameOfReferenceSequence))
  {
    if (images.empty() && frame.GetText(DCM_FrameOfReferenceUID) == roi.GetText(DCM_ReferencedFrameOfReferenceUID))
    {
      addImagesOf(frame.GetFirst(DCM_RTReferencedStudySequence).GetFirst(DCM_RTReferencedSeriesSequence));
    }
  }
  return images;
}
} // namespace

std::vector<Item>
FindItems(Item root, const DcmTagKey & sequence, std::int64_t number)
{
  std::vector<Item> items = root.GetItems(sequence);
  const DcmTagKey   key = sequence == DCM_StructureSetROISequence ? DCM_ROINumber : DCM_ReferencedROINumber;
  items.erase(std::remove_if(items.begin(), items.end(), [&](Item item) { return item.GetWhole(key) != number; }),
              items.end());
  return items;
}

FrameFit
FindFrameFit(Item root, Item roi, const Scan & scan)
{
  const std::string frame = roi.GetText(DCM_ReferencedFrameOfReferenceUID);
  const std::string ofScan = scan.slices.empty() ? "" : scan.slices[0].frameOfReference;
  if (frame.empty() || ofScan.empty() || frame == ofScan)
  {
    return FrameFit::Same;
  }
  std::set<std::string> unknown = ListReferredImages(root, roi);
  if (unknown.empty())
  {
    return FrameFit::Other;
  }
  for (const Slice & slice : scan.slices)
  {
    unknown.erase(slice.instance);
  }
  return unknown.empty() ? FrameFit::Misnamed : FrameFit::Other;
}

Segmentation
ReadStructureSet(const DicomFile & file, const Selection & selection, const Context & context)
{
  const Item           root = file.GetRoot();
  std::vector<Segment> segments = ListStructures(file);
  if (selection.like.empty() && !selection.anyGrid)
  {
    throw Error(
      Compose("invalid-input",
              "a structure set has no grid of its own; give the folder of the scan that it was drawn on with ",
              OptionName{ "like" }));
  }
  const Scan scan =
    selection.like.empty() ? GuessScan(root, context) : ReadScan(selection, FindReferencedSeries(root), context);
  RequireSomeOnScan(root, scan);
  NoteUnlistedContours(root, context);

  const std::vector<Item>  rois = root.GetItems(DCM_StructureSetROISequence);
  std::vector<Bits>        masks;
  std::vector<std::string> misnamed;
  std::vector<std::string> onCentres;
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    const std::string name = segments[i].GetName();
    const FrameFit    fit = FindFrameFit(root, rois[i], scan);
    DrawnContours     drawn(scan);
    if (fit == FrameFit::Other)
    {
      Note(context, "other-frame", "structure \"", name, "\" is in another frame of reference, and is left empty");
    }
    else
    {
      for (const Item drawing : FindItems(root, DCM_ROIContourSequence, *segments[i].number))
      {
        for (const Item contour : drawing.GetItems(DCM_ContourSequence))
        {
          drawn.Add(contour);
        }
      }
    }
    if (fit == FrameFit::Misnamed)
    {
      misnamed.push_back(name);
    }
    // A grid that was made up has its centres at whole millimetres, which says nothing about the contours.
    const bool isOnCentres = drawn.RunsThroughCentres() && !selection.like.empty();
    if (isOnCentres)
    {
      onCentres.push_back(name);
    }
    segments[i].contours =
      std::make_shared<const PlanarContours>(drawn.Place(name, isOnCentres && selection.edgeVoxels, context));
    masks.push_back(FillContours(*segments[i].contours, scan.grid, Quietly(context)));
  }

  if (!misnamed.empty())
  {
    Note(
      context,
      "other-frame",
      "the contours of ",
      QuoteNames(misnamed),
      " name another frame of reference than the scan's, but refer to its own slices, so they are taken to lie on it");
  }
  if (!onCentres.empty() && !selection.edgeVoxels)
  {
    Note(context,
         "contours-on-centres",
         "the contours of ",
         QuoteNames(onCentres),
         " run through the centres of voxels, as when they are traced from a mask, so half of the voxels on their edge "
         "are left out; ",
         OptionName{ "edge-voxels" },
         " includes them all");
  }
  Segmentation all = Assemble(std::move(segments), std::move(masks), scan.grid);
  all.header.dicom.knownScan = selection.like.empty() ? nullptr : std::make_shared<const Scan>(scan);
  return all;
}

} // namespace dexel::io
