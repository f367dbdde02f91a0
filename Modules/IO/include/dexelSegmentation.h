#ifndef dexelSegmentation_h
#define dexelSegmentation_h

#include "dexelImageFile.h"
#include "dexelImageHeader.h"

// Slicer's .seg.nrrd: named segments, each a label value in one of several layers.
namespace dexel::io
{

struct Segment
{
  std::size_t layer = 0;
  Label       label = 1;

  /** ID, Name, Color, Tags and the like. Layer, LabelValue and Extent are worked out when they are written. */
  Fields fields;

  /** The file gave no value, so all that is not zero in the layer is meant. */
  bool ownsLayer = false;

  bool chosen = true;

  /** From DICOM: its number there, and its voxels as they were read, which tell whether it has changed. */
  std::optional<std::int64_t> number{};
  Labels                      asRead{};

  [[nodiscard]] std::string
  GetName() const;
};

struct Segmentation
{
  /** Its fields are those that belong to no segment. */
  ImageHeader header;

  /** The index, in the reference image, of index zero of the grid. */
  Index offset{ 0, 0, 0 };

  std::vector<Segment> segments;
  std::vector<Labels>  layers;

  /** The layers are the channels or time points of a plain image. There are no segments: each is an image by itself. */
  bool channels = false;
};

bool
IsSegmentation(const std::string & path, const ImageHeader & header);

/** All but the layers. Throws Error for fields that contradict each other or the header. */
Segmentation
ParseSegments(const ImageHeader & header);

/** The header to write. Labels that no segment describes get one. */
ImageHeader
DescribeSegments(Segmentation segmentation);

/** As the field Color. Hues are a golden angle apart, so that neighbouring values differ. */
std::string
MakeColour(Label label);

/** Gives a segment to each label that has none. */
void
NameLooseLabels(Segmentation & segmentation);

/** Marks the segments that the selection names, or all if it names none. Throws Error for an unknown name. */
void
Choose(Segmentation & segmentation, const Selection & selection, const Context & context);

/** The values of a layer's chosen segments. */
std::vector<Label>
ChosenIn(const Segmentation & segmentation, std::size_t layer);

/** Removes the other segments, and layers that are left with none. */
void
KeepChosen(Segmentation & segmentation, const Context & context);

/** Makes one segment, of value 1, of the chosen ones. */
void
MergeChosen(Segmentation & segmentation, const Context & context);

/** All the labels as one segment of that name; or, without a name, as they are. */
Segmentation
ToSegmentation(const Labels & labels, const std::string & name, const Context & context);

/** Adds the union of the chosen segments as a new one, in a layer of its own, and chooses only that. */
void
AddSegment(Segmentation & segmentation, const std::string & name, const Context & context);

/** Adds the chosen segments of `other`, which is on the same grid. Each joins the segment of its name, or else becomes
 * a new one. If `other` has labels but no segments, each joins the segment of its value. */
void
Unite(Segmentation & segmentation, Segmentation other, const Context & context);

/** Lets layers share one where neither their voxels nor their values overlap, as Slicer does. */
void
CollapseLayers(Segmentation & segmentation, const Context & context);

/** Puts all segments in one layer, with new values where theirs clash. Throws Error if any overlap. */
void
Flatten(Segmentation & segmentation, const Context & context);

} // namespace dexel::io

#endif
