// The formats that only the full build of the program has. Call these functions before any file is opened.
#ifndef dexelOtherFormats_h
#define dexelOtherFormats_h

namespace dexel::io
{

/** Lets this process read and write TIFF. That needs only libtiff, which is quick to load. */
void
AddTiffFormat();

/** Adds TIFF, 3MF, VTK's formats, and those that ITK reads. */
void
AddOtherFormats();

} // namespace dexel::io

#endif
