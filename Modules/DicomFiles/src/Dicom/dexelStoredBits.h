// Which bits of a DICOM pixel hold its value. The header says so, but a compressed frame says so too, and the two may
// differ.
#ifndef dexelStoredBits_h
#define dexelStoredBits_h

#include "Dicom/dexelDataset.h"

namespace dexel::io
{

/** The bits of a word that make a value. */
struct BitField
{
  /** How many there are, and how many bits lie below them. Only old files have any below. */
  int width = 0;
  int below = 0;

  /** Whether the highest of them is a sign, in two's complement. */
  bool isSigned = false;
};

/** All that a file says of the bits of its pixels. */
struct StoredBits
{
  /** The bits of the word that holds a pixel. */
  int allocated = 0;

  /** What the attributes Bits Stored, High Bit and Pixel Representation say. */
  BitField header;

  /** What the JPEG, JPEG-LS or JPEG 2000 frames say: the widest, if they differ. Only JPEG 2000 can state a sign. The
   * width is 0 for pixels that are stored in any other way. */
  BitField stream;

  /** Whether the header says that an overlay is kept in the spare bits of each pixel, as old files did. */
  bool holdsOverlay = false;
};

/** Reads the bits of a file that has pixels. Of compressed frames, it reads only the start. */
StoredBits
ReadStoredBits(const DicomFile & file);

/** Returns the lowest and the highest value that a pixel could have. */
std::array<double, 2>
FindRange(const StoredBits & bits);

/** Returns whether the header and the stream differ in a way that leaves the sign of the values in doubt. */
bool
IsSignInDoubt(const StoredBits & bits);

/** Returns the bits that hold the values of one decoded frame. `bitsInUse` has every bit set that any of its words has.
 */
BitField
ChooseField(const StoredBits & bits, std::uint32_t bitsInUse);

/** Returns whether the bytes are the start of a JPEG 2000 frame in a JP2 file. */
bool
StartsJp2File(std::string_view bytes);

/** Returns whether the bytes are the start of a JPEG 2000 frame, bare or in a JP2 file. */
bool
StartsJpeg2000(std::string_view bytes);

} // namespace dexel::io

#endif
