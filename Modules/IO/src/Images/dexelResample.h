#ifndef dexelResample_h
#define dexelResample_h

#include "Images/dexelFormats.h"

// Tilted, sheared or unevenly spaced slices, resampled as they are read. The new grid keeps the slices' plane and
// their rows, so a tilt only shifts each slice within its plane.
namespace dexel::io
{

/** Parallel slices. */
struct Planes
{
  std::int64_t columns = 0;
  std::int64_t rows = 0;

  /** The steps to the next column and the next row. */
  Vector across{};
  Vector down{};

  /** The first voxel of each, in order along their normal. */
  std::vector<Vector> origins;
};

/** Whether the axes are too far from perpendicular for a Grid, yet span space. */
bool
IsSheared(const Grid & grid);

/** The perpendicular grid that holds all the planes, with slices `gap` apart or just under. */
Grid
CoverPlanes(const Planes & planes, double gap);

/** Puts the image, whose slices lie at `planes`, on a grid from CoverPlanes: linearly if it is `grey`, and otherwise by
 * the nearest voxel. The note gives the `cause` and the new grid. */
void
Resample(OpenedImage &       image,
         const Planes &      planes,
         const Grid &        grid,
         bool                grey,
         const std::string & cause,
         const Context &     context);

/** Resamples the image if it is sheared. */
void
Straighten(OpenedImage & image, bool grey, const Context & context);

/** The place of the value that is nearest, in a rising list that is not empty. A tie goes to the first. */
std::size_t
FindNearest(const std::vector<double> & values, double value);

} // namespace dexel::io

#endif
