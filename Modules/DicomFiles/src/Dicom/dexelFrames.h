// The pixels of a DICOM file. A frame is one 2-D image, and a file has one or many.
#ifndef dexelFrames_h
#define dexelFrames_h

#include "Dicom/dexelStoredBits.h"

class DcmElement;

namespace dexel::io
{

/** Decodes the frames of a file. Plain pixels and JPEG 2000 are read a frame at a time, and other compressed ones all
 * at once. Every failure is an Error. */
class Frames
{
public:
  /** The file must outlive this. Compressed pixels in it may be replaced by plain ones. */
  explicit Frames(const DicomFile & file);

  /** Returns the columns and the rows of a frame, and 1. */
  [[nodiscard]] const Index &
  GetSize() const
  {
    return m_Size;
  }

  /** Returns the values of a frame, row by row, as they are stored. They are not rescaled, and not inverted for
   * MONOCHROME1, which is only a way to show them. Throws Error if HasPackedBits(). */
  [[nodiscard]] std::vector<double>
  GetValues(std::size_t frame) const;

  /** Returns whether the pixels are single bits, eight to a byte, as in a binary SEG. Read those with ReadBytes. */
  [[nodiscard]] bool
  HasPackedBits() const;

  /** Returns the number of bytes in the plain pixels of all frames. */
  [[nodiscard]] std::size_t
  CountBytes() const;

  /** Returns `size` bytes of the plain pixels, from byte `first` on. Throws Error if there are not so many. */
  [[nodiscard]] std::string
  ReadBytes(std::size_t first, std::size_t size) const;

private:
  StoredBits   m_Bits;
  Index        m_Size{};
  DcmElement * m_PixelData = nullptr;

  /** The compressed bytes of each frame, if they are JPEG 2000. */
  std::vector<std::string> m_Jpeg2000;
};

} // namespace dexel::io

#endif
