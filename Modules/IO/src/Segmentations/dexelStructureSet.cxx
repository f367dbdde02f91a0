// RTSTRUCT: structures as closed contours on the slices of a scan.
#include "Segmentations/dexelDicomSegments.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <numeric>
#include <utility>

namespace dexel::io
{
namespace
{
using namespace detail;

/** In voxels: how far rounding may put a contour from its slice. */
constexpr double OnSlice = 0.1;

/** In millimetres: how far it may put two contours of one plane apart, however thick the slices are. */
constexpr double InPlane = 0.2;

std::vector<Vector>
ReadPoints(Item contour)
{
  const auto numbers = contour.GetNumbers(DCM_ContourData);
  if (numbers.size() % 3 != 0 || (numbers.empty() && contour.GetWhole(DCM_NumberOfContourPoints) > 0))
  {
    RefuseDamaged("a contour's points are not three numbers each");
  }
  std::vector<Vector> points;
  for (std::size_t i = 0; i < numbers.size(); i += 3)
  {
    points.push_back({ numbers[i], numbers[i + 1], numbers[i + 2] });
  }
  return points;
}

/** One structure's contours, on their way to a mask. */
class Structure
{
public:
  explicit Structure(const Scan & scan)
    : m_Scan(scan)
  {}

  void
  Add(Item contour)
  {
    const std::string type = contour.GetText(DCM_ContourGeometricType);
    const auto        points = ReadPoints(contour);
    if (type.rfind("OPEN", 0) == 0 || type == "POINT" || points.size() < 3)
    {
      ++m_Remarks[type.rfind("OPEN", 0) == 0 ? "open, and left out" : "only points, and left out"];
      return;
    }
    const Index & size = m_Scan.grid.box.size;
    const double  height = ToIndex(m_Scan.grid, points[0])[2];
    Outline       outline;
    bool          beyond = false;
    for (const Vector & point : points)
    {
      const Vector index = ToIndex(m_Scan.grid, point);
      if (!(std::abs(index[2] - height) <= 2 * OnSlice))
      {
        ++m_Remarks["not parallel to the slices, and left out"];
        return;
      }
      beyond = beyond || std::min(index[0], index[1]) < -1 || index[0] > static_cast<double>(size[0]) ||
               index[1] > static_cast<double>(size[1]);
      outline.push_back({ index[0], index[1] });
    }
    m_Remarks["cut off at the edge of the image"] += beyond ? 1 : 0;
    const double same = std::min(OnSlice, InPlane / m_Scan.grid.spacing[2]);
    const auto   found = m_Planes.lower_bound(height - same);
    (found != m_Planes.end() && found->first <= height + same ? found->second : m_Planes[height])
      .push_back(std::move(outline));
  }

  /** Each slice takes the nearest plane of contours: two planes on one slice would cancel. */
  Bits
  Fill(const std::string & name, const Context & context)
  {
    const std::vector<double> &   heights = m_Scan.heights;
    std::map<std::size_t, double> taken;
    for (auto & [height, outlines] : m_Planes)
    {
      // By even and odd, a copy would cancel its original.
      std::sort(outlines.begin(), outlines.end());
      const auto copies = std::unique(outlines.begin(), outlines.end());
      m_Remarks["drawn twice, and counted once"] += outlines.end() - copies;
      outlines.erase(copies, outlines.end());

      const std::size_t slice = FindNearest(heights, height);
      if (height < heights[0] - 0.5 || height > heights.back() + 0.5)
      {
        m_Remarks["off the slices, beyond the first or last, and left out"] += outlines.size();
      }
      else if (const auto [held, fresh] = taken.emplace(slice, height); !fresh)
      {
        const bool nearer = std::abs(height - heights[slice]) < std::abs(held->second - heights[slice]);
        m_Remarks["off the slices, and left out for nearer ones"] +=
          m_Planes[nearer ? std::exchange(held->second, height) : height].size();
      }
    }
    bool adjacent = taken.size() < 3;
    bool skips = false;
    for (const auto & [slice, height] : taken)
    {
      m_Remarks["off the slices, and moved to the nearest"] +=
        std::abs(height - heights[slice]) > OnSlice ? m_Planes[height].size() : 0;
      // Planes that are further apart than the slices may still be moved onto adjacent ones.
      const auto next = taken.find(slice + 1);
      adjacent =
        adjacent || (next != taken.end() && next->second - height <= heights[slice + 1] - heights[slice] + OnSlice);
      skips = skips || (next == taken.end() && slice != taken.rbegin()->first);
    }
    m_Remarks["on slices that are not adjacent, so those between are empty"] = skips && !adjacent ? taken.size() : 0;

    Bits mask(m_Scan.grid.box.size);
    for (std::int64_t z = 0; z < mask.GetSize()[2]; ++z)
    {
      if (const auto found = taken.find(FindNearest(heights, static_cast<double>(z))); found != taken.end())
      {
        FillOutlines(m_Planes[found->second], mask, z);
      }
    }
    Report(name, context);
    return mask;
  }

private:
  void
  Report(const std::string & name, const Context & context) const
  {
    for (const auto & [remark, count] : m_Remarks)
    {
      if (count > 0)
      {
        Note(context,
             "odd-contours",
             Text("structure \"", name, "\": ", count, " of its contours ", count == 1 ? "is " : "are ", remark));
      }
    }
  }

  const Scan &                           m_Scan;
  std::map<double, std::vector<Outline>> m_Planes;
  std::map<std::string, std::size_t>     m_Remarks;
};

std::vector<Segment>
ListStructures(const DicomFile & file)
{
  const Item root = file.GetRoot();
  if (!root.Has(DCM_ROIContourSequence) && !root.Has(DCM_RTROIObservationsSequence) && !root.Has(DCM_ApprovalStatus))
  {
    RefuseTruncated("it ends before its contours");
  }
  std::vector<Segment> segments;
  for (const Item roi : root.GetItems(DCM_StructureSetROISequence))
  {
    Segment & segment = segments.emplace_back();
    segment.number = roi.GetWhole(DCM_ROINumber);
    const std::string name = file.GetName(roi, DCM_ROIName);
    segment.fields["Name"] = name.empty() ? Text("Segment_", *segment.number) : name;
    if (segments.size() > MostLayers || FindItems(root, DCM_StructureSetROISequence, *segment.number).size() > 1)
    {
      throw Error(Text("it has more than ", MostLayers, " structures, or two of one number; export it again"));
    }
    for (const Item item : FindItems(root, DCM_ROIContourSequence, *segment.number))
    {
      if (const auto rgb = item.GetNumbers(DCM_ROIDisplayColor); rgb.size() == 3)
      {
        segment.fields["Color"] = Text(rgb[0] / 255, ' ', rgb[1] / 255, ' ', rgb[2] / 255);
      }
    }
  }
  return segments;
}

/** For a look at a structure set whose scan is not at hand: axial slices where its contours are, of 1 mm pixels. */
Scan
GuessScan(Item root, const Context & context)
{
  Vector              lower{ 1e9, 1e9, 0 };
  Vector              upper{ -1e9, -1e9, 0 };
  std::vector<double> heights;
  for (const Item roi : root.GetItems(DCM_ROIContourSequence))
  {
    for (const Item contour : roi.GetItems(DCM_ContourSequence))
    {
      const auto points = ReadPoints(contour);
      const bool axial = points.size() > 2 && std::all_of(points.begin(), points.end(), [&](const Vector & p) {
                           return std::abs(p[2] - points[0][2]) < 0.02 && Norm(p) < 1e4;
                         });
      for (std::size_t i = 0; axial && i < points.size(); ++i)
      {
        lower = { std::min(lower[0], points[i][0]), std::min(lower[1], points[i][1]), 0 };
        upper = { std::max(upper[0], points[i][0]), std::max(upper[1], points[i][1]), 0 };
      }
      heights.insert(heights.end(), axial ? 1 : 0, axial ? points[0][2] : 0);
    }
  }
  Scan scan;
  scan.grid.box.size = { 1, 1, 1 };
  if (!heights.empty())
  {
    std::sort(heights.begin(), heights.end());
    std::vector<double> gaps(heights.size());
    std::adjacent_difference(heights.begin(), heights.end(), gaps.begin());
    gaps.erase(std::remove_if(gaps.begin() + 1, gaps.end(), [](double gap) { return gap < 0.1; }), gaps.end());
    std::sort(gaps.begin() + 1, gaps.end());
    const double length = heights.back() - heights[0];
    const double count = gaps.size() > 1 ? std::round(length / gaps[gaps.size() / 2]) : 0;
    scan.grid.spacing[2] = count > 0 ? length / count : 1;
    scan.grid.origin = { std::floor(lower[0]), std::floor(lower[1]), heights[0] };
    scan.grid.box.size = { std::lround(upper[0] - lower[0]) + 2,
                           std::lround(upper[1] - lower[1]) + 2,
                           std::lround(count) + 1 };
  }
  scan.heights.resize(scan.grid.box.size[2]);
  std::iota(scan.heights.begin(), scan.heights.end(), 0);
  Note(context,
       "geometry-assumed",
       "without --like, the grid is made up from the contours, and the volumes are estimates");
  return scan;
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

Segmentation
ReadStructureSet(const DicomFile & file, const Selection & selection, const Context & context)
{
  const Item           root = file.GetRoot();
  std::vector<Segment> segments = ListStructures(file);
  if (selection.like.empty() && !selection.anyGrid)
  {
    throw Error("a structure set has no grid of its own; give the scan that it was drawn on with --like FOLDER");
  }
  const Scan scan =
    selection.like.empty() ? GuessScan(root, context) : ReadScan(selection, FindReferencedSeries(root), context);
  const auto rois = root.GetItems(DCM_StructureSetROISequence);
  const auto frameOf = [](Item roi) { return roi.GetText(DCM_ReferencedFrameOfReferenceUID); };
  const auto elsewhere = [&](Item roi) {
    return !scan.slices.empty() && !scan.slices[0].frameOfReference.empty() && !frameOf(roi).empty() &&
           frameOf(roi) != scan.slices[0].frameOfReference;
  };
  if (std::all_of(rois.begin(), rois.end(), [&](Item roi) { return elsewhere(roi) || frameOf(roi).empty(); }))
  {
    const auto named = std::find_if(rois.begin(), rois.end(), elsewhere);
    RequireFrameOfReference(scan,
                            named != rois.end()
                              ? frameOf(*named)
                              : root.GetFirst(DCM_ReferencedFrameOfReferenceSequence).GetText(DCM_FrameOfReferenceUID));
  }

  for (const Item drawing : root.GetItems(DCM_ROIContourSequence))
  {
    const std::int64_t number = drawing.GetWhole(DCM_ReferencedROINumber);
    if (drawing.GetFirst(DCM_ContourSequence) && FindItems(root, DCM_StructureSetROISequence, number).empty())
    {
      Note(context,
           "odd-contours",
           Text("the contours of number ", number, " belong to no listed structure, and are left out"));
    }
  }

  std::vector<Bits> masks;
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    Structure structure(scan);
    for (const Item drawing :
         elsewhere(rois[i]) ? std::vector<Item>() : FindItems(root, DCM_ROIContourSequence, *segments[i].number))
    {
      for (const Item contour : drawing.GetItems(DCM_ContourSequence))
      {
        structure.Add(contour);
      }
    }
    if (elsewhere(rois[i]))
    {
      Note(context,
           "other-frame",
           "structure \"" + segments[i].GetName() + "\" is in another frame of reference, and is left empty");
    }
    masks.push_back(structure.Fill(segments[i].GetName(), context));
  }
  return Assemble(std::move(segments), std::move(masks), scan.grid);
}

} // namespace dexel::io
