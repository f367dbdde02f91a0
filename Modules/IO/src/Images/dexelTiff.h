#ifndef dexelTiff_h
#define dexelTiff_h

#include "Images/dexelFormats.h"

#include <tiffio.h>

// libtiff is used directly: ITK's reader holds a stack whole, lacks the wider integers and drops the slice spacing.
namespace dexel::io
{

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF *)>;

/** Sample format times 100, plus bits. */
constexpr std::array<int, 10> TiffTypes{ 108, 208, 116, 216, 132, 232, 164, 264, 332, 364 };

} // namespace dexel::io

#endif
