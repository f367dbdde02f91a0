// Reads a DICOM SEG, which holds segments as frames of pixels, each frame with a place of its own. In a binary SEG, a
// frame is the mask of one segment. In a fractional one, it says how much of each pixel that segment takes. In a label
// map, its values are the numbers of segments. Each frame is laid as a slab into the mask of its segment.
#include "Segmentations/dexelDicomSegments.h"
#include "Segmentations/dexelSegBits.h"
#include "Segmentations/dexelSegStacking.h"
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

/** Returns a coded concept as 3D Slicer's terminology writes it: "scheme^value^meaning". */
std::string
ToEntry(const DicomFile & file, Item code)
{
  return code.GetText(DCM_CodingSchemeDesignator) + '^' + code.GetText(DCM_CodeValue) + '^' +
         file.GetName(code, DCM_CodeMeaning);
}

/** Returns the number, name, colour and terminology that an item of the Segment Sequence gives. */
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

/** Returns each frame as a grid of one slice. */
std::vector<Grid>
PlaceFrames(Item root, const FrameGroups & groups)
{
  const auto count = static_cast<std::size_t>(std::max<std::int64_t>(root.GetWhole(DCM_NumberOfFrames, 1), 1));
  if (groups.Count() != count && (count > 1 || groups.Count() > 1))
  {
    RefuseMalformed(
      Text("it claims ", count, " frames, and places ", groups.Count(), "; export it with the position of each"));
  }
  std::vector<Grid> frames;
  for (std::size_t i = 0; i < count; ++i)
  {
    const auto frame = groups.Place(i);
    if (!frame)
    {
      RefuseUnsupported("its frames have no place in the patient; give the segmentation of a CT or MR series");
    }
    RequireValid(*frame);
    frames.push_back(*frame);
  }
  return frames;
}

/** Returns the grid to put the segments on: that of the selection's `like`, or else one that holds just the frames. */
Grid
ChooseGrid(Item root, SegStacking & stacking, const Selection & selection, const Context & context)
{
  const Grid own = stacking.MakeGrid();
  if (selection.like.empty())
  {
    return own;
  }
  const Scan scan = ReadScan(selection, FindReferencedSeries(root), context);
  RequireFrameOfReference(scan, root.GetText(DCM_FrameOfReferenceUID));
  if (!stacking.Adopt(scan) && !ShareLattice(scan.grid, own))
  {
    Note(context,
         "resampled",
         "the segments are not on the voxels of ",
         OptionName{ "like" },
         ", so they are resampled onto those, by the nearest");
  }
  return scan.grid;
}

/** Builds the mask of each segment from its frames. */
class MaskBuilder
{
public:
  /** Starts an empty mask for each segment that the file describes, except one whose number is `background`. */
  MaskBuilder(const DicomFile & file, const Grid & grid, std::optional<std::int64_t> background)
    : m_Grid(grid)
  {
    for (const Item item : file.GetRoot().GetItems(DCM_SegmentSequence))
    {
      if (item.GetWhole(DCM_SegmentNumber) == background)
      {
        continue;
      }
      if (m_Segments.size() == MostLayers)
      {
        RefuseUnsupported(Text("it has more than the limit of ", MostLayers, " segments; split it"));
      }
      const Segment & segment = m_Segments.emplace_back(ParseSegment(file, item));
      if (!m_IndexOfNumber.emplace(*segment.number, m_Masks.size()).second)
      {
        RefuseMalformed(Text("it has two segments of the number ", *segment.number, "; export it again"));
      }
      m_Masks.emplace_back(grid.box.size);
    }
  }

  /** Returns whether the file describes a segment of this number. */
  [[nodiscard]] bool
  Has(std::int64_t number) const
  {
    return m_IndexOfNumber.count(number) > 0;
  }

  /** Returns the name of a segment that the file describes, in quotation marks. */
  [[nodiscard]] std::string
  Quote(std::int64_t number) const
  {
    return '"' + m_Segments[m_IndexOfNumber.at(number)].GetName() + '"';
  }

  /** Adds the `mask` of a frame, which stands for `slab`, to a segment. Throws Error if there is no such segment. */
  void
  Add(std::int64_t number, std::size_t frame, const Bits & mask, const Grid & slab, const Context & context)
  {
    if (!Has(number))
    {
      RefuseDamaged(Text("frame ", frame + 1, " holds segment ", number, ", which it does not describe"));
    }
    const bool fits = Overlay(mask, slab, m_Masks[m_IndexOfNumber[number]], m_Grid);
    if (!fits && m_CutOff.insert(number).second)
    {
      Note(context,
           "cut-off",
           "segment " + Quote(number) + " reaches beyond the grid of ",
           OptionName{ "like" },
           ", and is cut off there");
    }
  }

  [[nodiscard]] Segmentation
  Finish() &&
  {
    return Assemble(std::move(m_Segments), std::move(m_Masks), m_Grid);
  }

private:
  Grid                                m_Grid;
  std::vector<Segment>                m_Segments;
  std::vector<Bits>                   m_Masks;
  std::map<std::int64_t, std::size_t> m_IndexOfNumber;

  /** The numbers of the segments for which it has been noted that they do not fit. */
  std::set<std::int64_t> m_CutOff;
};

/** The pixels of a SEG, with the slab that each frame stands for and the number of its segment. */
struct PlacedFrames
{
  const Frames &            pixels;
  std::vector<Grid>         slabs;
  std::vector<std::int64_t> segments;
};

/** Returns the mask of the values of a frame that lie within a range. */
Bits
ToMask(const std::vector<double> & values, const Index & size, const std::array<double, 2> & range)
{
  Bits mask(size);
  for (std::int64_t row = 0; row < size[1]; ++row)
  {
    for (int column = 0; column < size[0]; ++column)
    {
      const double value = values[row * size[0] + column];
      if (value >= range[0] && value <= range[1])
      {
        SetRun(mask.Row(row, 0), column, column + 1);
      }
    }
  }
  return mask;
}

void
AddPackedFrames(const PlacedFrames & frames, MaskBuilder & builder, const Context & context)
{
  const FrameStarts starts = FindFrameStarts(frames.pixels, frames.segments, context);
  for (std::size_t i = 0; i < starts.size(); ++i)
  {
    builder.Add(frames.segments[i], i, ReadBitFrame(frames.pixels, starts[i]), frames.slabs[i], context);
  }
}

/** Adds the pixels of each frame whose values lie within a range. */
void
AddValuesWithin(const std::array<double, 2> & range,
                const PlacedFrames &          frames,
                MaskBuilder &                 builder,
                const Context &               context)
{
  for (std::size_t i = 0; i < frames.slabs.size(); ++i)
  {
    const Bits mask = ToMask(frames.pixels.GetValues(i), frames.pixels.GetSize(), range);
    builder.Add(frames.segments[i], i, mask, frames.slabs[i], context);
  }
}

void
AddLabelMap(const PlacedFrames & frames, std::int64_t background, MaskBuilder & builder, const Context & context)
{
  for (std::size_t i = 0; i < frames.slabs.size(); ++i)
  {
    const auto values = frames.pixels.GetValues(i);
    for (const std::int64_t number : std::set<std::int64_t>(values.begin(), values.end()))
    {
      // Zero is a segment only if the file describes it, and names another value as its background.
      if (number == background || (number == 0 && !builder.Has(0)))
      {
        continue;
      }
      const auto value = static_cast<double>(number);
      builder.Add(number, i, ToMask(values, frames.pixels.GetSize(), { value, value }), frames.slabs[i], context);
    }
  }
}

/** Adds the pixels whose fraction is within the `threshold`, or else at least a half. `whole` is the value that the
 * file says is a whole voxel. */
void
AddFractions(const PlacedFrames &                         frames,
             double                                       whole,
             const std::optional<std::array<double, 2>> & threshold,
             MaskBuilder &                                builder,
             const Context &                              context)
{
  if (threshold && !((*threshold)[0] > 0 && (*threshold)[0] <= 1))
  {
    throw Error(Compose("invalid-input",
                        "its values are fractions of a voxel; give ",
                        OptionName{ "threshold" },
                        " one above 0 and up to 1, such as 0.5"));
  }
  std::map<std::int64_t, double> highestOfSegment;
  double                         highest = 0;
  for (std::size_t i = 0; i < frames.slabs.size(); ++i)
  {
    const auto values = frames.pixels.GetValues(i);
    double &   ofSegment = highestOfSegment[frames.segments[i]];
    ofSegment = std::max(ofSegment, *std::max_element(values.begin(), values.end()));
    highest = std::max(highest, ofSegment);
  }

  // Some writers mark a mask of zeros and ones as fractional, so as to have a byte for each pixel.
  if (highest == 1 && whole > 2)
  {
    Note(
      context,
      "fractional-segments",
      Text("the segments are marked as fractions of ", whole, ", but hold only 0 and 1, so 1 counts as a whole voxel"));
    whole = 1;
  }
  else if (!threshold)
  {
    Note(context,
         "fractional-segments",
         "the segments are fractional, and a voxel counts from one half up; ",
         OptionName{ "threshold" },
         " sets another fraction");
  }

  // The product of a fraction and the whole may be rounded to just beside the value that it means.
  constexpr double rounding = 1e-9;
  const auto [from, to] = threshold.value_or(std::array<double, 2>{ 0.5, INFINITY });
  const std::array range{ from * whole * (1 - rounding), to * whole * (1 + rounding) };
  AddValuesWithin(range, frames, builder, context);
  for (const auto & [number, value] : highestOfSegment)
  {
    if (value > 0 && value < range[0])
    {
      Note(context,
           "fractional-segments",
           Text("segment ", builder.Quote(number), " is empty, as its highest fraction is ", value / whole, "; see "),
           OptionName{ "threshold" });
    }
  }
}
} // namespace

Segmentation
ReadDicomSeg(const DicomFile & file, const Selection & selection, const Context & context)
{
  const Item        root = file.GetRoot();
  const std::string type = root.GetText(DCM_SegmentationType);
  const Frames      pixels(file);
  const bool        isFractional = type == "FRACTIONAL" && !pixels.HasPackedBits();
  if (selection.threshold && !isFractional)
  {
    throw Error(Compose("option-not-applicable",
                        "it holds segments, not grey values; leave out ",
                        OptionName{ "threshold" },
                        ", and choose with ",
                        OptionName{ "segment", "NAME" }));
  }

  const FrameGroups groups(root);
  const auto        places = PlaceFrames(root, groups);
  const Item        measures = groups.Find(0, DCM_PixelMeasuresSequence);
  SegStacking       stacking(
    places, std::abs(measures.GetNumber(DCM_SpacingBetweenSlices, 0)), measures.GetNumber(DCM_SliceThickness, 0));
  const Grid grid = ChooseGrid(root, stacking, selection, context);
  stacking.NoteGuess(context);
  if (root.Has(DCM_ConcatenationUID))
  {
    Note(
      context, "incomplete-seg", "it is one part of a SEG in several files, and the frames of the others are missing");
  }

  PlacedFrames frames{ pixels, {}, {} };
  for (std::size_t i = 0; i < places.size(); ++i)
  {
    frames.slabs.push_back(stacking.Thicken(places[i]));
    frames.segments.push_back(groups.Find(i, DCM_SegmentIdentificationSequence).GetWhole(DCM_ReferencedSegmentNumber));
  }

  // A label map describes its background as a segment too, and names it by Pixel Padding Value.
  std::optional<std::int64_t> background;
  if (type == "LABELMAP")
  {
    background = root.GetWhole(DCM_PixelPaddingValue, 0);
  }
  MaskBuilder builder(file, grid, background);
  if (background)
  {
    AddLabelMap(frames, *background, builder, context);
  }
  else if (isFractional)
  {
    const double whole = std::max(root.GetNumber(DCM_MaximumFractionalValue, UINT8_MAX), 1.0);
    AddFractions(frames, whole, selection.threshold, builder, context);
  }
  else if (pixels.HasPackedBits())
  {
    AddPackedFrames(frames, builder, context);
  }
  else
  {
    // A binary SEG that is compressed has a whole word for each pixel.
    AddValuesWithin({ 1, INFINITY }, frames, builder, context);
  }
  return std::move(builder).Finish();
}

} // namespace dexel::io
