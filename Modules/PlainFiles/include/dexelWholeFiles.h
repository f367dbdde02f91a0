// Reads and writes whatever a file holds, all at once, for a front end that keeps values in memory between its steps.
// Every failure is a FileError.
#ifndef dexelWholeFiles_h
#define dexelWholeFiles_h

#include "dexelGreyScan.h"
#include "dexelSegmentation.h"

#include <variant>

namespace dexel::io
{

/** Returns the segments of a file that has segments, and the values of any other image, with all its layers. */
std::variant<GreyScan, Segmentation>
ReadWholeImage(const std::string & path, const Selection & selection, const Context & context);

/** Returns the header for an image on `grid` that was made from a file with the header `source`. What that file says of
 * its space is kept only if the grid is that file's own, or a cropped or padded form of it. */
ImageHeader
CarryHeader(ImageHeader source, const Grid & grid);

/** Writes the values of an image, which are laid out as its header says, with no gaps. The format must not be one that
 * needs segments. The caller commits the file. */
void
WriteValues(const ImageHeader & header, const void * values, OutputFile & file, const Context & context);

/** Writes segments in any format of images. One that has no layers gets each segment as a label, and then none may
 * overlap. The caller commits the file. */
void
WriteSegmentsAnywhere(Segmentation segmentation, OutputFile & file, const Context & context);

} // namespace dexel::io

#endif
