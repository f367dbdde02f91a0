// DICOM SEG: segments as frames of pixels, each with a place of its own. Frames that are empty are mostly left out.
#include "Dicom/dexelFrames.h"
#include "Segmentations/dexelDicomSegments.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <dcmtk/dcmiod/cielabutil.h>

#include <set>

namespace dexel::io
{
namespace
{
using namespace detail;

/** As Slicer's terminology has it. */
std::string
ToEntry(const DicomFile & file, Item code)
{
  return code.GetText(DCM_CodingSchemeDesignator) + '^' + code.GetText(DCM_CodeValue) + '^' +
         file.GetName(code, DCM_CodeMeaning);
}

Segment
ParseSegment(const DicomFile & file, Item item)
{
  Segment segment;
  segment.number = item.GetWhole(DCM_SegmentNumber);
  const std::string name = file.GetName(item, DCM_SegmentLabel);
  segment.fields["Name"] = name.empty() ? Text("Segment_", *segment.number) : name;
  if (const auto lab = item.GetNumbers(DCM_RecommendedDisplayCIELabValue); lab.size() == 3)
  {
    Vector rgb{};
    IODCIELabUtil::dicomLab2RGB(rgb[0], rgb[1], rgb[2], lab[0], lab[1], lab[2]);
    std::transform(rgb.begin(), rgb.end(), rgb.begin(), [](double part) {
      return std::round(1000 * std::clamp(part, 0.0, 1.0)) / 1000;
    });
    segment.fields["Color"] = Join(rgb, " ");
  }
  const Item type = item.GetFirst(DCM_SegmentedPropertyTypeCodeSequence);
  const Item region = item.GetFirst(DCM_AnatomicRegionSequence);
  segment.fields["Tags"] = Text("TerminologyEntry:Segmentation category and type - DICOM master list~",
                                ToEntry(file, item.GetFirst(DCM_SegmentedPropertyCategoryCodeSequence)),
                                '~',
                                ToEntry(file, type),
                                '~',
                                ToEntry(file, type.GetFirst(DCM_SegmentedPropertyTypeModifierCodeSequence)),
                                "~Anatomic codes - DICOM master list~",
                                ToEntry(file, region),
                                '~',
                                ToEntry(file, region.GetFirst(DCM_AnatomicRegionModifierSequence)),
                                '|');
  return segment;
}

/** The planes that the frames lie in, and how thick a slab each frame stands for. */
class Stacking
{
public:
  Stacking(const std::vector<Grid> & frames, double statedGap)
    : m_Frames(frames)
    , m_Normal(frames[0].axes[2])
  {
    for (const Grid & frame : frames)
    {
      if (Norm(frame.axes[0] - frames[0].axes[0]) + Norm(frame.axes[1] - frames[0].axes[1]) > 1e-3)
      {
        throw Error("its frames are not parallel; export it on the slices of one series");
      }
      m_Heights.push_back(Dot(frame.origin, m_Normal));
      m_Even = m_Even && frame.spacing[2] == frames[0].spacing[2];
    }
    const double same = std::min(0.01, frames[0].spacing[0] / 10);
    std::sort(m_Heights.begin(), m_Heights.end());
    m_Heights.erase(std::unique(m_Heights.begin(), m_Heights.end(), [&](double a, double b) { return b - a < same; }),
                    m_Heights.end());
    FindGap(statedGap);
  }

  /** The smallest that holds every frame. */
  [[nodiscard]] Grid
  MakeGrid() const
  {
    const Grid & first = m_Frames[0];
    Planes       planes{
      first.box.size[0], first.box.size[1], first.spacing[0] * first.axes[0], first.spacing[1] * first.axes[1], {}
    };
    std::transform(m_Frames.begin(), m_Frames.end(), std::back_inserter(planes.origins), [](const Grid & frame) {
      return frame.origin;
    });
    std::stable_sort(planes.origins.begin(), planes.origins.end(), [&](const Vector & a, const Vector & b) {
      return Dot(a - b, m_Normal) < 0;
    });
    const Grid grid = CoverPlanes(planes, m_Gap);
    if (CountVoxels(grid.box) > std::int64_t{ 1 } << 34)
    {
      throw Error(
        Text("its frames span ", grid.box.size, " voxels, and the limit is 2^34; place it on a scan with --like"));
    }
    return grid;
  }

  /** Where the frames lie on the scan's slices, those say best how thick each is. Returns whether they lie on its very
   * voxels. */
  bool
  Adopt(const Scan & scan)
  {
    const Grid &        grid = scan.grid;
    const double        step = grid.spacing[2] * Dot(grid.axes[2], m_Normal);
    std::vector<double> heights(scan.heights.size());
    std::transform(scan.heights.begin(), scan.heights.end(), heights.begin(), [&](double z) {
      return Dot(FirstPoint(grid), m_Normal) + z * step;
    });
    std::sort(heights.begin(), heights.end());
    const auto onSlice = [&](double height) {
      return std::abs(heights[FindNearest(heights, height)] - height) < 0.2 * grid.spacing[2];
    };
    if (!scan.slices.empty() && std::abs(step) > 0.9999 * grid.spacing[2] &&
        std::all_of(m_Heights.begin(), m_Heights.end(), onSlice) &&
        (!m_Stated || std::abs(m_Gap / step) < 1.2 || !m_Even))
    {
      m_Heights = heights;
      m_Gap = grid.spacing[2];
      m_Adopted = true;
    }
    Grid flat = scan.slices.empty() ? grid : scan.slices[0].grid;
    flat.spacing[2] = m_Frames[0].spacing[2];
    flat.origin = m_Frames[0].origin;
    return m_Adopted && ShareLattice(flat, m_Frames[0]);
  }

  /** Where the file states no gap, empty frames that it leaves out would make the others too thick. */
  void
  NoteDoubt(const Context & context) const
  {
    if (const double thickness = m_Frames[0].spacing[2]; !m_Stated && !m_Adopted && m_Gap > 1.5 * thickness)
    {
      Note(context,
           "geometry-assumed",
           Text("its frames of ",
                thickness,
                " mm are taken to fill the ",
                m_Gap,
                " mm between them, as it states no gap; give its scan with --like"));
    }
  }

  /** The frame, as thick as the slab that it stands for. */
  [[nodiscard]] Grid
  Thicken(Grid frame) const
  {
    const std::size_t i = FindNearest(m_Heights, Dot(frame.origin, m_Normal));
    const double      reach = (m_Even ? m_Gap : std::max(m_Gap, frame.spacing[2])) / 2;
    const auto        toward = [&](std::size_t j) {
      const double half = j < m_Heights.size() ? std::abs(m_Heights[j] - m_Heights[i]) / 2 : reach;
      return m_Adopted ? half : std::min(half, reach);
    };
    // As in FindNearest, a tie goes to the lower.
    const double middle = m_Heights[i] + (toward(i + 1) - toward(i - 1)) / 2 + 1e-4 * m_Gap;
    frame.origin = frame.origin + (middle - Dot(frame.origin, m_Normal)) * m_Normal;
    frame.spacing[2] = toward(i - 1) + toward(i + 1);
    return frame;
  }

private:
  /** The stated gap, or else the smallest, if every other is a multiple of it. */
  void
  FindGap(double stated)
  {
    std::vector<double> gaps;
    std::transform(m_Heights.begin() + 1, m_Heights.end(), m_Heights.begin(), std::back_inserter(gaps), std::minus<>());
    m_Gap = !gaps.empty() ? *std::min_element(gaps.begin(), gaps.end()) : stated > 0 ? stated : m_Frames[0].spacing[2];
    m_Stated = stated > 0;
    for (const double gap : { stated > 0 ? stated : m_Gap, m_Gap })
    {
      double count = 0;
      if (std::all_of(gaps.begin(), gaps.end(), [&](double one) {
            return count += std::round(one / gap), one > gap / 2 && std::abs(std::remainder(one, gap)) < 0.2 * gap;
          }))
      {
        m_Gap = gaps.empty() ? gap : (m_Heights.back() - m_Heights[0]) / count;
        return;
      }
    }
    m_Even = false;
  }

  const std::vector<Grid> & m_Frames;
  Vector                    m_Normal;
  std::vector<double>       m_Heights;
  double                    m_Gap = 1;
  bool                      m_Stated = false;
  bool                      m_Even = true;
  bool                      m_Adopted = false;
};

std::vector<Grid>
PlaceFrames(Item root, const FrameGroups & groups)
{
  const auto count = static_cast<std::size_t>(std::max<std::int64_t>(root.GetWhole(DCM_NumberOfFrames, 1), 1));
  if (groups.Count() != count && (count > 1 || groups.Count() > 1))
  {
    throw Error(
      Text("it claims ", count, " frames, and places ", groups.Count(), "; export it with the position of each"));
  }
  std::vector<Grid> frames;
  for (std::size_t i = 0; i < count; ++i)
  {
    const auto frame = groups.Place(i);
    if (!frame)
    {
      throw Error("its frames have no place in the patient; give the segmentation of a CT or MR series");
    }
    RequireValid(frames.emplace_back(*frame));
  }
  return frames;
}

/** The numbers of the segments in a frame. In a label map they are its values, of which zero is background. */
std::set<std::int64_t>
ListNumbers(const Frames & pixels, const FrameGroups & groups, std::size_t frame, bool labelMap)
{
  if (!labelMap)
  {
    return { groups.Find(frame, DCM_SegmentIdentificationSequence).GetWhole(DCM_ReferencedSegmentNumber) };
  }
  const auto             values = pixels.GetValues(frame);
  std::set<std::int64_t> numbers(values.begin(), values.end());
  numbers.erase(0);
  return numbers;
}
} // namespace

Segmentation
ReadDicomSeg(const DicomFile & file, const Selection & selection, const Context & context)
{
  const Item        root = file.GetRoot();
  const Frames      pixels(file);
  const FrameGroups groups(root);
  const auto        frames = PlaceFrames(root, groups);
  Stacking stacking(frames, std::abs(groups.Find(0, DCM_PixelMeasuresSequence).GetNumber(DCM_SpacingBetweenSlices, 0)));
  Grid     grid = stacking.MakeGrid();
  if (!selection.like.empty())
  {
    const Scan scan = ReadScan(selection, FindReferencedSeries(root), context);
    RequireFrameOfReference(scan, root.GetText(DCM_FrameOfReferenceUID));
    if (!stacking.Adopt(scan) && !ShareLattice(scan.grid, grid))
    {
      Note(context,
           "resampled",
           "the segments are not on the voxels of --like, so they are resampled onto those, by the nearest");
    }
    grid = scan.grid;
  }
  stacking.NoteDoubt(context);
  if (root.Has(DCM_ConcatenationUID))
  {
    Note(
      context, "incomplete-seg", "it is one part of a SEG in several files, and the frames of the others are missing");
  }

  const std::string type = root.GetText(DCM_SegmentationType);
  const bool        labelMap = type == "LABELMAP";
  const double lowest = type == "FRACTIONAL" ? std::max(root.GetNumber(DCM_MaximumFractionalValue, 255), 1.0) / 2 : 1;
  if (type == "FRACTIONAL")
  {
    Note(context, "fractional-segments", "the segments are fractional, and a voxel counts from one half up");
  }
  std::vector<Segment>                segments;
  std::vector<Bits>                   masks;
  std::map<std::int64_t, std::size_t> places;
  for (const Item item : root.GetItems(DCM_SegmentSequence))
  {
    if (labelMap && item.GetWhole(DCM_SegmentNumber) == 0)
    {
      continue;
    }
    segments.push_back(ParseSegment(file, item));
    if (segments.size() > MostLayers || !places.emplace(*segments.back().number, masks.size()).second)
    {
      throw Error(Text("it has more than ", MostLayers, " segments, or two of one number; export it again"));
    }
    masks.emplace_back(grid.box.size);
  }

  std::set<std::size_t> cut;
  for (std::size_t i = 0; i < frames.size(); ++i)
  {
    for (const std::int64_t number : ListNumbers(pixels, groups, i, labelMap))
    {
      if (places.count(number) == 0)
      {
        RefuseDamaged(Text("frame ", i + 1, " holds segment ", number, ", which it does not describe"));
      }
      const auto value = static_cast<double>(number);
      const Bits mask = labelMap ? pixels.GetMask(i, value, value) : pixels.GetMask(i, lowest, INFINITY);
      if (!Overlay(mask, stacking.Thicken(frames[i]), masks[places[number]], grid) && cut.insert(places[number]).second)
      {
        Note(context,
             "cut-off",
             "segment \"" + segments[places[number]].GetName() +
               "\" reaches beyond the grid of --like, and is cut off there");
      }
    }
  }
  return Assemble(std::move(segments), std::move(masks), grid);
}

} // namespace dexel::io
