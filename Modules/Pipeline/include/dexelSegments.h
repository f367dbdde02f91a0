// A segmentation, and the rules by which its segments are chosen, merged, added and moved between layers.
//
// As in 3D Slicer, a segment is one label value in one of several label images, called layers. Segments that overlap
// lie in different layers.
#ifndef dexelSegments_h
#define dexelSegments_h

#include "dexelFrontEnd.h"
#include "dexelLabels.h"
#include "dexelScanEdge.h"

#include <map>
#include <optional>

namespace dexel::detail
{

struct PlanarContours;

/** The most segments that a file can number. */
constexpr std::size_t MostSegments = 65535;

/** The field of a segment that holds its role in a structure set, such as PTV or ORGAN. */
constexpr const char * RoleField = "RTROIInterpretedType";

struct Segment
{
  std::size_t layer = 0;
  Label       label = 1;

  /** ID, Name, Color, Tags and the like, as a .seg.nrrd has them. The pipeline carries those that it does not know. */
  std::map<std::string, std::string> fields;

  /** The file gave no value, so all that is not zero in the layer is meant. */
  bool ownsLayer = false;

  /** Whether a step acts on it. */
  bool chosen = true;

  /** From DICOM: its number there, and its voxels as they were read, which tell whether it has changed. */
  std::optional<std::int64_t> number{};
  Labels                      asRead{};

  /** The contours that its voxels were filled from, if any. Whatever changes the voxels alone must reset this. */
  std::shared_ptr<const PlanarContours> contours{};

  /** Returns its name, or else its ID, or else a name made from its value. */
  [[nodiscard]] DEXEL_EXPORT std::string
  GetName() const;
};

struct Segmentation
{
  std::vector<Segment> segments;

  /** There is at least one, and all have one grid. */
  std::vector<Labels> layers;

  /** The layers are the channels or time points of a plain image. There are no segments: each is an image by itself. */
  bool channels = false;

  /** The segments came from DICOM, where they may overlap freely and their values mean nothing. */
  bool fromDicom = false;

  /** The user has named the chosen segments. Otherwise all are chosen, by default. */
  bool hasChoice = false;

  /** The scan whose edge the surfaces of the segments follow, if any. */
  std::optional<ScanEdge> edge{};
};

/** Returns a colour for a label, as the field Color holds it. Neighbouring values get different hues. */
DEXEL_EXPORT std::string
MakeColour(Label label);

/** Gives a segment to each label that has none. Throws Error if there are then too many. */
DEXEL_EXPORT void
NameLooseLabels(Segmentation & segmentation);

/** Marks the segments of these values and names as chosen, or all if both lists are empty. A name may also be an ID, or
 * differ in case. Throws Error for an unknown name, and for a value that several segments have. Absent values are
 * reported as the front end does. */
DEXEL_EXPORT void
ChooseSegments(Segmentation &                   segmentation,
               const std::vector<Label> &       labels,
               const std::vector<std::string> & names,
               FrontEnd                         frontEnd,
               const Context &                  context);

/** Returns the values of a layer's chosen segments. */
DEXEL_EXPORT std::vector<Label>
ChosenIn(const Segmentation & segmentation, std::size_t layer);

/** Returns the voxels of all chosen segments, as label 1. */
DEXEL_EXPORT Labels
UniteChosen(const Segmentation & segmentation, const Context & context);

/** Removes the segments that are not chosen, and the layers that are left with none. */
DEXEL_EXPORT void
KeepChosen(Segmentation & segmentation, const Context & context);

/** Removes the segments of these names. Throws Error for an unknown name. */
DEXEL_EXPORT void
DropSegments(Segmentation & segmentation, const std::vector<std::string> & names, const Context & context);

/** Makes one segment, of value 1, of the chosen ones. */
DEXEL_EXPORT void
MergeChosen(Segmentation & segmentation, const Context & context);

/** Returns all the labels as one segment of that name. Without a name, it returns them as one layer with no segments.
 */
DEXEL_EXPORT Segmentation
ToSegmentation(const Labels & labels, const std::string & name, const Context & context);

/** Adds `voxels` as a segment in a layer of its own, and chooses only that. If a segment has that name already, it
 * keeps its place, value and fields and gets the new voxels if `replace`; otherwise this throws Error. Returns the
 * segment. */
DEXEL_EXPORT Segment &
AddSegment(Segmentation &      segmentation,
           const std::string & name,
           const Labels &      voxels,
           bool                replace,
           const Context &     context);

/** Adds the chosen segments of `other`, which is on the same grid. Each joins the segment of its name, or else becomes
 * a new one. If `other` has labels but no segments, each joins the segment of its value. Afterwards the segments that
 * were joined or added are the chosen ones. */
DEXEL_EXPORT void
Unite(Segmentation & segmentation, Segmentation other, const Context & context);

/** Lets layers share one where neither their voxels nor their values overlap, as Slicer does. */
DEXEL_EXPORT void
CollapseLayers(Segmentation & segmentation, const Context & context);

/** Puts all segments in one layer, with new values where theirs clash. Throws Error if any overlap. */
DEXEL_EXPORT void
Flatten(Segmentation & segmentation, const Context & context);

/** Makes one layer of a segmentation, for an output that has no layers. Of several layers, only the chosen segments are
 * kept, and `binary` merges those. Returns whether any segment was left out. Throws as Flatten does. */
DEXEL_EXPORT bool
ReduceToOneLayer(Segmentation & segmentation, bool binary, const Context & context);

/** Returns what an entry of an image's metadata becomes in a result on `box`, whose start counts from the image's first
 * voxel. Only those of a Slicer segmentation change: Slicer would crop what has grown to the extents that it had. */
DEXEL_EXPORT std::string
CarryMetadata(const std::string & key, const std::string & value, const Box & box);

} // namespace dexel::detail

#endif
