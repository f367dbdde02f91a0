// The contours of one structure as a structure set has them, on their way to the slices of a scan.
#ifndef dexelDrawnContours_h
#define dexelDrawnContours_h

#include "Dicom/dexelDataset.h"
#include "Dicom/dexelSeries.h"
#include "Structures/dexelPlanarContours.h"

#include <map>

namespace dexel::io
{

/** Returns the points of an item of a Contour Sequence, in LPS millimetres. Throws Error if they are damaged. */
std::vector<Vector>
ReadContourPoints(Item contour);

/** Returns a structure that has no contours, on the planes of the scan's slices. */
detail::PlanarContours
MakeEmptyContours(const Scan & scan);

/** Collects one structure's contours, and counts those that cannot be taken as they are. */
class DrawnContours
{
public:
  /** The scan must outlive this. */
  explicit DrawnContours(const Scan & scan);

  /** Takes an item of a Contour Sequence. Throws Error if its points are damaged. */
  void
  Add(Item contour);

  /** Returns whether every point lies on the centre of a voxel. Programs that trace masks with OpenCV write such
   * contours, and mean the voxels that they run through to be inside. */
  [[nodiscard]] bool
  RunsThroughCentres() const;

  /** Returns the contours, each on its nearest slice. With `edgeVoxels`, they are widened to hold whole the voxels
   * whose centres they run through. Gives a note about the structure `name` for each way in which contours were moved
   * or left out. Call it once. */
  detail::PlanarContours
  Place(const std::string & name, bool edgeVoxels, const Context & context);

private:
  /** The contours that lie in one plane. `strokes` are closed contours of one or two points, which enclose nothing. */
  struct Plane
  {
    detail::PlaneRegion region;
    detail::PlaneRegion strokes;
  };

  [[nodiscard]] double
  FindCommonShift() const;

  /** Returns, for each slice that gets a plane, that plane's height. */
  std::map<std::size_t, double>
  AssignSlices();

  void
  RemarkOnSkippedSlices(const std::map<std::size_t, double> & assigned);

  const Scan & m_Scan;

  /** By their heights, in voxels along the scan's third axis. */
  std::map<double, Plane> m_Planes;

  /** How many contours each remark applies to. */
  std::map<std::string, std::size_t> m_Remarks;

  bool m_AllOnCentres = true;
};

} // namespace dexel::io

#endif
