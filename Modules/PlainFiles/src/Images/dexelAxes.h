// The axes of an image as files describe them: their sizes, directions and units, and the order of the planes.
#ifndef dexelAxes_h
#define dexelAxes_h

#include "dexelImageHeader.h"

#include <optional>
#include <string_view>

namespace dexel::io
{

/** Returns the axes beyond rows and columns, fastest first. These are the header's own if it names them, or else slices
 * and, if there are several layers, channels. The number of slices is that of the header's grid. */
std::vector<StackAxis>
StackOf(const ImageHeader & header);

/** Returns the layer and the slice that a plane belongs to. `plane` counts the 2-D planes in the order of `stack`. */
std::pair<std::int64_t, std::int64_t>
LocatePlane(const std::vector<StackAxis> & stack, std::int64_t plane);

/** Throws Error if an axis has no voxels. */
void
RequireVoxels(const Index & size);

/** Returns the number of bytes in all the voxels of all layers. Throws Error for a size or spacing that is invalid or
 * beyond the limits. The axes may be sheared. */
std::int64_t
CountBytes(const ImageHeader & header);

/** Sets the direction and the spacing of an axis from the `step` between two voxels along it. A step of length zero
 * leaves the direction as it is. */
void
SetStep(Grid & grid, std::size_t axis, const Vector & step);

/** Returns the cross product of the grid's first two axes. */
Vector
NormalOf(const Grid & grid);

/** Makes the grid 2-D, and gives it a third axis at right angles to the others. */
void
MakeFlat(Grid & grid);

/** Returns the place of the first voxel of the grid's box, which a file stores as its origin. */
Vector
FirstPoint(const Grid & grid);

/** Returns how many spatial axes a file needs for the grid: 2 for a 2-D grid in the plane z = 0, and otherwise 3. */
std::size_t
CountFileAxes(const Grid & grid);

/** Returns the millimetres in a unit such as "cm" or "micron", or nullopt if the unit is unknown. */
std::optional<double>
MillimetresIn(std::string_view unit);

} // namespace dexel::io

#endif
