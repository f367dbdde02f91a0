#ifndef dexelFrames_h
#define dexelFrames_h

#include "Dicom/dexelDataset.h"
#include "Storage/dexelBits.h"

class DcmElement;

namespace dexel::io
{

/** How many bits of a pixel count, and whether the highest is a sign. */
struct StoredBits
{
  explicit StoredBits(Item root);

  int  allocated;
  int  used;
  bool isSigned;

  /** Old files may keep the bits that count above some that do not. */
  int below = 0;
};

/** The pixels of a file, which must outlive this. Plain ones and JPEG 2000 are read a frame at a time, and other
 * compressed ones at once. Every failure is an Error. */
class Frames
{
public:
  explicit Frames(const DicomFile & file);

  /** As stored: not rescaled, and not inverted for MONOCHROME1, which is only a way to show them. */
  [[nodiscard]] std::vector<double>
  GetValues(std::size_t frame) const;

  /** The pixels from `lowest` to `highest`. */
  [[nodiscard]] detail::Bits
  GetMask(std::size_t frame, double lowest, double highest) const;

private:
  [[nodiscard]] std::string
  ReadPlain(std::size_t first, std::size_t size) const;

  StoredBits               m_Bits;
  Index                    m_Size;
  std::size_t              m_Pixels;
  std::size_t              m_BitsApart; // frames of single bits
  DcmElement *             m_Element = nullptr;
  std::vector<std::string> m_Jpeg2000;
};

} // namespace dexel::io

#endif
