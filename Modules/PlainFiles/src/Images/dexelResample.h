// Resamples tilted, sheared or unevenly spaced slices as they are read. The new grid keeps the slices' plane and their
// rows, so a tilt only shifts each slice within its plane.
#ifndef dexelResample_h
#define dexelResample_h

#include "Images/dexelFormats.h"

namespace dexel::io
{

/** Parallel slices of one size, each with a place of its own. */
struct Planes
{
  std::int64_t columns = 0;
  std::int64_t rows = 0;

  /** The steps to the next column and to the next row, in millimetres. They need not be perpendicular. */
  Vector across{};
  Vector down{};

  /** The place of the first voxel of each slice, in order along their normal. */
  std::vector<Vector> origins;
};

/** Returns planes with the size and the steps of the grid's slices, and no origins yet. */
Planes
PlanesLike(const Grid & grid);

/** Returns whether the axes are too far from perpendicular for a valid Grid, but far enough from flat to be resampled.
 */
bool
IsSheared(const Grid & grid);

/** Returns the perpendicular grid that holds all the planes, with slices `gap` millimetres apart or just under that.
 * Throws Error if it would be beyond the limits. */
Grid
CoverPlanes(const Planes & planes, double gap);

/** Puts an image, whose slices lie at `planes`, on a `grid` from CoverPlanes. Values are interpolated linearly if they
 * are `grey`, and otherwise each voxel takes the nearest. Gives a note that starts with `cause`. Throws Error if the
 * new grid is vastly larger than the old. */
void
Resample(OpenedImage &       image,
         const Planes &      planes,
         const Grid &        grid,
         bool                grey,
         const std::string & cause,
         const Context &     context);

/** Resamples the image, as Resample does, if its grid is sheared. */
void
Straighten(OpenedImage & image, bool grey, const Context & context);

/** Returns the index of the entry that is nearest to `value`, in a rising list that is not empty. A tie goes to the
 * lower. */
std::size_t
FindNearest(const std::vector<double> & values, double value);

} // namespace dexel::io

#endif
