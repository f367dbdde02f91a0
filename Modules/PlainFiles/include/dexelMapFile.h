// Writes and draws a map, which is an image that has one length in millimetres for each voxel.
#ifndef dexelMapFile_h
#define dexelMapFile_h

#include "dexelContext.h"
#include "dexelGrid.h"
#include "dexelOutputFile.h"

namespace dexel::io
{

/** Writes a map as float32, in the format that the file's name gives. The format must not be one of segments.
 * \param values One for each voxel of the grid's box, in index order and with no gaps.
 * \throws FileError if the file cannot be written. */
void
WriteMap(const Grid & grid, const float * values, OutputFile & file, const Context & context);

/** The value that the slices of a picture pass through. */
enum class MapFocus
{
  Lowest,
  Highest
};

/** Returns the bytes of a PNG that shows three orthogonal slices of a map, in true proportions and with a colour scale.
 * `values` is as for WriteMap. */
std::string
DrawMap(const Grid & grid, const float * values, const std::string & title, MapFocus focusOn);

} // namespace dexel::io

#endif
