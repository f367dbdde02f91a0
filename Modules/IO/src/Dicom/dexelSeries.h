#ifndef dexelSeries_h
#define dexelSeries_h

#include "Images/dexelResample.h"

namespace dexel::io
{

/** A DICOM image, or one frame of it. */
struct Slice
{
  std::string  path;
  std::size_t  frame = 0;
  bool         multiFrame = false;
  std::int64_t number = 0;

  std::string sopClass;
  std::string instance;
  std::string series;
  std::string frameOfReference;
  std::string title;

  /** Whatever tells apart the volumes of one series: acquisition, time point, echo and stack. */
  std::string acquisition;

  /** One voxel thick. */
  Grid grid;

  double slope = 1;
  double intercept = 0;

  /** The lowest and highest value that could be stored. */
  std::array<double, 2> range{};
};

/** In order along their normal. */
using Series = std::vector<Slice>;

/** The one volume that the path and `wanted` mean, with no slice twice. Notes the files that it passes over. */
Series
FindSeries(const std::string & path, const std::string & wanted, const Context & context);

/** Where the slices of a series lie, with the rounding of their positions taken out. */
struct Arrangement
{
  Planes planes;

  /** The smallest between slices. */
  double gap = 0;

  /** Why the slices are no perpendicular, even grid; empty if they are one. */
  std::string irregularity;

  /** The slices after which others seem to be missing. */
  std::vector<std::size_t> breaks;
};

Arrangement
Arrange(const Series & series);

/** How far a slice lies along its normal. */
double
HeightOf(const Slice & slice);

/** An image that structures are drawn on. */
struct Scan
{
  Grid grid;

  /** Where each slice lies along the grid's third axis, in voxels. They are whole unless the gaps are uneven. */
  std::vector<double> heights;

  /** Empty unless it is DICOM. */
  Series slices;
};

OpenedImage
OpenScan(const std::string & path, const Selection & selection, const Context & context);

/** Of the selection's `like`. Of several series, that with the `preferred` UID is taken unless the selection names one.
 */
Scan
ReadScan(const Selection & selection, const std::string & preferred, const Context & context);

} // namespace dexel::io

#endif
