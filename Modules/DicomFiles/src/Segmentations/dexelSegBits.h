// The frames of a binary DICOM SEG, whose pixels are single bits.
#ifndef dexelSegBits_h
#define dexelSegBits_h

#include "Dicom/dexelFrames.h"
#include "Storage/dexelBits.h"

namespace dexel::io
{

/** The bit at which each frame starts, counted from the start of the pixels. */
using FrameStarts = std::vector<std::size_t>;

/** Returns where the frames start. `segments` gives the number of the segment in each frame. Gives a note if they lie
 * as one faulty writer puts them. Throws Error if the pixels end early. */
FrameStarts
FindFrameStarts(const Frames & pixels, const std::vector<std::int64_t> & segments, const Context & context);

/** Returns the frame that starts at bit `start` as a mask of one slice. Throws Error if the pixels end before it does.
 */
detail::Bits
ReadBitFrame(const Frames & pixels, std::size_t start);

} // namespace dexel::io

#endif
