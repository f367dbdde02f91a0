// The readers and the writer of the image formats that need libtiff, ITK or VTK. OptionalFormats describes them.
#ifndef dexelOtherImages_h
#define dexelOtherImages_h

#include "Images/dexelFormats.h"

namespace dexel::io
{

OpenedImage
OpenTiff(const std::vector<std::string> & paths, const Selection & selection, const Context & context);
OpenedImage
OpenWithItk(const std::vector<std::string> & paths, const Selection & selection, const Context & context);
OpenedImage
OpenVtkImage(const std::string & path, const Selection & selection, const Context & context);

std::unique_ptr<VoxelSink>
CreateTiff(const ImageHeader & header, OutputFile & file);

} // namespace dexel::io

#endif
