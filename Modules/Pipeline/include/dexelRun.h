// The one entry to the pipeline. A front end parses its arguments into a Step, wraps its inputs as Values, says what
// kind of output it wants, and calls RunJob, or Job::Run for each part and then Job::Finish.
// Whatever decides a result, a note or a refusal happens below this header.
#ifndef dexelRun_h
#define dexelRun_h

#include "dexelStep.h"
#include "dexelValue.h"

namespace dexel::detail
{

/** Images that steer a step on voxels. Each lies on the lattice of the first input, and that input must be whole. */
struct Companions
{
  /** What a dilation must go round. */
  std::optional<LabelImage> barrier{};

  /** The radius by which each voxel is dilated, in millimetres. It replaces the step's shape. */
  std::optional<PixelImage> radiusMap{};

  /** For islands: only the pieces that share a voxel with these stay. */
  std::optional<LabelImage> seeds{};

  /** Keeps the pixels of the radius map alive, where the caller does not. */
  std::shared_ptr<const void> storage{};
};

struct Inputs
{
  Value first;

  /** B of a boolean or a comparison, or the mask of an offset. */
  std::optional<Value> second{};

  Companions companions{};
};

enum class ValueKind
{
  Image,
  Segmentation,
  Solid,
  Mesh
};

/** A caller's memory for the voxels of a result. */
struct PixelTarget
{
  Pixels pixels;
  Buffer buffer = Buffer::Unknown;
};

/** The output that a front end wants. */
struct Wanted
{
  ValueKind kind = ValueKind::Image;

  /** If the input is an image: the box of voxels to make, in its indices. By default that is the input's own box, grown
   * if the step pads.
   */
  std::optional<Box> box{};

  /** The grid that a surface is to fill. By default it is that of an image among the inputs, or else a new one. */
  std::optional<Grid> grid{};

  /** If it is set, the image is written here, and the result's own value means nothing. A step that makes a map of an
   * image needs a target, of floats that have no gaps between them. */
  std::optional<PixelTarget> target{};

  /** The box, in the input's indices, that the output must stay within. For DICOM it is that of the scan. */
  std::optional<Box> limit{};

  /** The output is meant for treatment planning, so a margin that falls clearly short of what was asked gets a
   * note, even if it was measured between voxel centres. That is always so for structures that came from DICOM. */
  bool forPlanning = false;

  /** The caller will ask for the delivered margin. Otherwise it is measured only where a note depends on it. */
  bool reportsMargin = false;

  /** The output's format can hold contours. */
  bool holdsContours = false;
};

/** What a step has measured of one label: some numbers, each with its name. Lengths are in millimetres. */
struct LabelFigures
{
  Label                                       label = 0;
  std::vector<std::pair<std::string, double>> values;

  /** The name of its segment, if it has one. */
  std::string name{};

  /** In a comparison: "A" or "B" if only that input has the label. */
  std::string onlyIn{};
};

struct Result
{
  Value value;

  /** The distance between rays, in millimetres, that was chosen because the step gave none. */
  std::optional<double> defaultSpacing{};

  /** For a segmentation: each of its layers as it was before the step changed any voxel. */
  std::vector<Labels> layersBefore{};

  /** For a step on surfaces: its result as a mesh, whatever kind was wanted; and each input as the operation saw it,
   * which for an image is with the chosen labels only. A preview draws these. */
  SharedMesh         surface{};
  std::vector<Value> actingInputs{};

  /** For a comparison, or a step that makes a map. */
  std::vector<LabelFigures> figures{};

  /** For the map of a mesh: a length for each of its vertices. */
  std::vector<float> vertexMap{};
};

/** The margin that an offset has delivered on the slices of a scan. A side that has none is NaN. */
struct DeliveredMargin
{
  Margins asked;

  /** The least of any label or segment. */
  Margins reached;
};

class JobLog;

/** One step on one image, which may come in several parts, such as chunks of slices or channels. It gives each note
 * once, and keeps for the end those that can be given only of the whole. */
class DEXEL_EXPORT Job
{
public:
  /** `whole` is the grid of the whole output, if each call makes only a part of it. */
  explicit Job(FrontEnd frontEnd, const std::optional<Grid> & whole = {});

  /** Converts the inputs to the form that the step needs, does the step, and converts its result to the wanted kind.
   * Throws Error for bad input, and lets exceptions from the context's callbacks pass. */
  Result
  Run(const Step & step, const Inputs & inputs, const Wanted & wanted, const Context & context);

  /** Says that the place of the parts in the whole is unknown, so that growth past their edges deserves no note. */
  void
  IgnoreEdges();

  /** Gives the notes about the whole. Call it after the last part. Throws Error if none of the chosen labels was
   * present, and the front end refuses that. */
  void
  Finish(const Context & context);

  /** After Finish: returns the margin of a dilation, an erosion or a ring whose result lies on slices. */
  [[nodiscard]] std::optional<DeliveredMargin>
  GetDeliveredMargin() const;

private:
  std::shared_ptr<JobLog> m_Log;
};

/** Reads a caller's pixels, as Run does, for a front end that keeps the label image between steps. If they are
 * thresholded, the result's `edge` points into the pixels, which must then outlive it. Throws GreyValuesError for
 * values that are no labels. */
DEXEL_EXPORT LabelImage
ReadPixels(const PixelImage & input, const Context & context);

/** Runs and finishes a job that has one part. */
DEXEL_EXPORT Result
RunJob(FrontEnd frontEnd, const Step & step, const Inputs & inputs, const Wanted & wanted, const Context & context);

} // namespace dexel::detail

#endif
