// A step of the pipeline: one operation and its options. It holds no image or mesh, so it can be run on any number.
#ifndef dexelStep_h
#define dexelStep_h

#include "dexelMorphology.h"
#include "dexelPieces.h"
#include "dexelSurfaces.h"

namespace dexel
{

/** What the distances of an offset are measured from, when the result lies on the slices of a scan. */
enum class Measure
{
  /** Contours where the input has them, and the centres of voxels otherwise. */
  Auto,

  /** The centres of voxels. The result is exact on voxels, but a margin may be short by up to a voxel. */
  Voxels,

  /** The smooth surface of each label. The margin is then right on average, whatever the size of the voxels. */
  Surface
};

/** How a margin that is no whole number of voxels or slices is rounded. */
enum class Rounding
{
  /** A voxel changes if the margin covers its centre. */
  Nearest,

  /** A voxel changes if the margin enters it, so that no side gets less than was asked. */
  Outward
};

namespace detail
{

/** What becomes of the segments of a segmentation, apart from their voxels. */
struct SegmentEdits
{
  /** If it is given, the result becomes a segment of this name, and the others stay as they are. */
  std::string name;

  /** A segment that has that name already is replaced. */
  bool replace = false;

  /** For the segments that act: their role in radiotherapy, such as PTV, and their red, green and blue from 0 to 1. */
  std::string           type;
  std::optional<Vector> colour;

  /** The names of segments that are left out of the result. */
  std::vector<std::string> dropped;
};

/** An operation reads only the options that it lists in dexelOperationTable.cxx. */
struct Step
{
  /** The operation's name, such as "dilate". */
  std::string operation = "convert";

  /** The labels that act; all if it is empty. In a union they are those of the second input. */
  std::vector<Label> labels{};

  /** Merges the labels that act into one, of value 1. */
  bool binary = false;

  /** The shape, a shell's offsets, the border, the method and `overwrite`. Its other fields are not read. */
  Morphology morphology{};

  /** The radius, if the shape is a ball that was given by one number. */
  std::optional<double> radius{};

  /** In place of a shell's offsets: a length toward each side of the patient. Negative lengths lie inside. */
  std::optional<Margins> fromMargins{};
  std::optional<Margins> toMargins{};

  Measure  measure = Measure::Auto;
  Rounding rounding = Rounding::Nearest;

  /** Grows the grid so that nothing is cut off. */
  bool pad = false;

  /** Their own choice of labels is not read. */
  Islands islands{};
  Holes   holes{};

  /** The way along which undercuts are filled. */
  Vector direction{ 0, 0, 0 };

  std::vector<DrainHole> drains{};

  /** The pitch of the rays for work on surfaces. Without it, a default is chosen and reported. */
  std::optional<double> spacing{};

  /** The tolerance within which a mesh result gets fewer triangles. */
  std::optional<double> decimate{};

  SegmentEdits segments{};

  /** For a distance map: the foreground gets minus its distance to the background. */
  bool isSigned = false;

  /** For thickness: it is that of the space between the labels. */
  bool ofBackground = false;

  /** For islands: the pieces that have a voxel on the image's border are dropped. */
  bool dropsBorderPieces = false;

  /** For a comparison: the distance in millimetres up to which two surfaces agree. */
  double tolerance = 1;
};

/** Throws Error for an unknown operation, or for an option whose value is out of range. */
DEXEL_EXPORT void
RequireValidStep(const Step & step);

/** Returns the part of an image on `grid` that decides the step's result in `output`. That is all of it for a step that
 * cannot be streamed. */
DEXEL_EXPORT Box
FindNeededInput(const Step & step, const Grid & grid, const Box & output);

/** Returns the grid's box, grown so that nothing is cut off when the step acts on labels within `bounds`. It
 * does not grow beyond `limit`. */
DEXEL_EXPORT Box
FindPaddedBox(const Step & step, const Grid & grid, const Box & bounds, const std::optional<Box> & limit);

/** Returns the bounds of the chosen labels, or of all labels if none is chosen. */
DEXEL_EXPORT Box
FindBounds(const Labels & labels, const std::vector<Label> & chosen);

/** Returns the name of the step that does an offset or a boolean. */
DEXEL_EXPORT const char *
NameOffset(Operation operation);
DEXEL_EXPORT const char *
NameBoolean(Boolean operation);

} // namespace detail
} // namespace dexel

#endif
