// From a folder as a clinic exports it to the slices of one volume, and where those lie.
#ifndef dexelSeries_h
#define dexelSeries_h

#include "Images/dexelResample.h"

namespace dexel::io
{

/** A DICOM image, or one frame of a file that has many. */
struct Slice
{
  std::string path;

  /** The index of the frame in its file, and whether the file is of a kind that has many. */
  std::size_t frame = 0;
  bool        multiFrame = false;

  /** Its Instance Number. */
  std::int64_t number = 0;

  /** The UIDs of its kind of object, of its file, of its series and of its coordinate system. */
  std::string sopClass;
  std::string instance;
  std::string series;
  std::string frameOfReference;

  /** The modality and the description of its series, to show to the user. */
  std::string title;

  /** Whatever tells apart the volumes of one series: acquisition, time point, echo and stack. */
  std::string acquisition;

  /** Its pixels and their place, as a grid that is one voxel thick. */
  Grid grid;

  /** A value is slope * stored + intercept. */
  double slope = 1;
  double intercept = 0;

  /** The lowest and highest value that could be stored. */
  std::array<double, 2> range{};

  /** Whether it is marked as a scout: an overview on which the slices were planned, and which is not one of them. */
  bool isScout = false;

  /** Whether its pixels have ever been compressed with loss. */
  bool isLossy = false;

  /** Whether its header and its compressed pixels disagree in a way that leaves their sign in doubt. */
  bool isSignInDoubt = false;
};

/** Parallel slices of one size, in order along their normal. */
using Series = std::vector<Slice>;

class DicomFile;

/** Returns a slice for each frame of a file that was parsed to its end. Throws Error if it is not a scan that is read.
 */
Series
ReadSlices(const DicomFile & file, const std::string & path);

/** Returns how far a slice lies along its normal, in millimetres. */
double
HeightOf(const Slice & slice);

/** Sorts parallel slices of one series, and splits them into the volumes that they make, such as the phases of a
 * breath. Second copies of a slice are dropped, with a note. */
std::vector<Series>
SplitIntoVolumes(Series slices, const Context & context);

/** Returns the slices of the one volume that a path means, with none twice. The path is a folder, a DICOMDIR, or a
 * file. `wanted` chooses among several volumes, as in ChooseSeries. Gives a note for the files that it passes over.
 * Throws Error if there is no such volume, or if one of its files is broken. */
Series
FindSeries(const std::string & path, const std::string & wanted, const Context & context);

/** Where the slices of a series lie, with the rounding of their positions taken out. */
struct Arrangement
{
  Planes planes;

  /** The distance between slices in millimetres, or the smallest if they are uneven. */
  double gap = 0;

  /** Says why the slices are not a perpendicular, even grid, as in "a gantry tilt of 5 degrees". It is empty if they
   * are one. */
  std::string irregularity;

  /** The indices of the slices after which others seem to be missing. */
  std::vector<std::size_t> breaks;

  /** Whether the gaps count as equal. */
  bool isEven = true;

  /** The furthest that a slice was moved to make them equal, if that is enough to tell the user of. Otherwise it is 0.
   */
  double notableShift = 0;
};

/** Returns where the slices lie. The series must not be empty. */
Arrangement
Arrange(const Series & series);

/** An image that structures are drawn on. */
struct Scan
{
  Grid grid;

  /** Where each slice lies along the grid's third axis, in voxels. They are whole unless the gaps are uneven. */
  std::vector<double> heights;

  /** Empty unless the image is DICOM. */
  Series slices;
};

/** Opens a DICOM scan, with its values rescaled, and resampled if its slices are tilted or uneven. Throws Error as
 * FindSeries does, and if slices seem to be missing and the selection does not accept gaps. */
OpenedImage
OpenScan(const std::string & path, const Selection & selection, const Context & context);

/** Returns the image that the selection's `like` names, without its voxels. `preferred` is the UID of the series that
 * some structures were drawn on, or empty. That series is taken unless the selection chooses one or it is not there,
 * and a note says if another is taken. Throws FileError. */
Scan
ReadScan(const Selection & selection, const std::string & preferred, const Context & context);

} // namespace dexel::io

#endif
