// Settles which bits of a DICOM pixel hold its value. Where a compressed frame contradicts the header, the frame is
// believed (PS3.5, section 8.2). But JPEG and JPEG-LS cannot state a sign, and many JPEG 2000 encoders are given signed
// words as unsigned ones, so the values are signed if either of the two says so.
#include "Dicom/dexelStoredBits.h"

#include "dexelWords.h"

#include <dcmtk/dcmdata/dcfcache.h>
#include <dcmtk/dcmdata/dcpxitem.h>

#include <cmath>

namespace dexel::io
{
namespace
{
/** A value is read into a word of this many bits at most. */
constexpr int WidestWord = 32;

/** The precision of a frame is looked for in this many of its first bytes. */
constexpr Uint32 SearchedBytes = 1 << 14;

constexpr std::string_view JpegStart = "\xFF\xD8";

/** A JPEG 2000 codestream starts with the markers SOC and SIZ. */
constexpr std::string_view Jpeg2000Start = "\xFF\x4F\xFF\x51";

unsigned int
ByteAt(std::string_view bytes, std::size_t at)
{
  return static_cast<unsigned char>(bytes[at]);
}

/** Returns the bits of a JPEG 2000 frame's first component (ITU-T T.800, section A.5.1). */
BitField
ParseJpeg2000(std::string_view bytes)
{
  constexpr std::size_t depthAt = 42;
  const std::size_t     start = bytes.find(Jpeg2000Start);
  if (start == std::string_view::npos || start + depthAt >= bytes.size())
  {
    return {};
  }
  // The highest bit is the sign, and the rest are the precision less one.
  const unsigned int depth = ByteAt(bytes, start + depthAt);
  return { static_cast<int>(depth & 0x7F) + 1, 0, depth >= 0x80 };
}

/** Returns whether a marker starts the header of a frame: one of JPEG's SOF0 to SOF15, or the SOF55 of JPEG-LS. */
bool
IsStartOfFrame(unsigned int marker)
{
  const bool isOtherMarkerInRange = marker == 0xC4 || marker == 0xC8 || marker == 0xCC;
  return (marker >= 0xC0 && marker <= 0xCF && !isOtherMarkerInRange) || marker == 0xF7;
}

/** Returns the bits of a JPEG or JPEG-LS frame. It is a row of segments, each with the byte 255, a marker, and a length
 * in two bytes. The precision is the first byte in the header of the frame. */
BitField
ParseJpeg(std::string_view bytes)
{
  std::size_t at = JpegStart.size();
  while (at + 4 < bytes.size() && ByteAt(bytes, at) == 0xFF)
  {
    const unsigned int marker = ByteAt(bytes, at + 1);
    if (IsStartOfFrame(marker))
    {
      return { static_cast<int>(ByteAt(bytes, at + 4)), 0, false };
    }
    const bool isFillByte = marker == 0xFF;
    at += isFillByte ? 1 : 2 + 256 * ByteAt(bytes, at + 2) + ByteAt(bytes, at + 3);
  }
  return {};
}

/** Returns the widest bits that any compressed frame of the file states. */
BitField
ReadStreamBits(const DicomFile & file)
{
  BitField     widest;
  DcmFileCache openFile;
  for (DcmPixelItem * fragment : file.ListFragments())
  {
    std::string start(std::min(fragment->getLengthField(), SearchedBytes), '\0');
    if (start.empty() || fragment->getPartialValue(start.data(), 0, start.size(), &openFile).bad())
    {
      continue;
    }
    BitField field;
    if (StartsJpeg2000(start))
    {
      field = ParseJpeg2000(start);
    }
    else if (StartsWith(start, JpegStart))
    {
      field = ParseJpeg(start);
    }
    if (field.width > widest.width && field.width <= WidestWord)
    {
      widest = field;
    }
  }
  return widest;
}

bool
HoldsOverlay(Item root)
{
  // A file may have 16 overlays, each in an even group of attributes from 6000 on.
  for (Uint16 group = 0x6000; group < 0x6020; group += 2)
  {
    if (root.GetWhole(DcmTagKey(group, DCM_OverlayBitPosition.getElement())) > 0)
    {
      return true;
    }
  }
  return false;
}
} // namespace

StoredBits
ReadStoredBits(const DicomFile & file)
{
  const Item root = file.GetRoot();
  StoredBits bits;
  bits.allocated = static_cast<int>(root.GetWhole(DCM_BitsAllocated, 16));

  const int  room = std::clamp(bits.allocated, 1, WidestWord);
  BitField & header = bits.header;
  header.width = std::clamp(static_cast<int>(root.GetWhole(DCM_BitsStored, bits.allocated)), 1, room);
  header.isSigned = root.GetWhole(DCM_PixelRepresentation) == 1;
  const std::int64_t pastHighest = root.GetWhole(DCM_HighBit) + 1;
  if (pastHighest > header.width && pastHighest <= room)
  {
    header.below = static_cast<int>(pastHighest) - header.width;
  }

  bits.stream = ReadStreamBits(file);
  bits.holdsOverlay = bits.stream.width > header.width && HoldsOverlay(root);
  return bits;
}

std::array<double, 2>
FindRange(const StoredBits & bits)
{
  const int width = bits.stream.width > 0 ? bits.stream.width : bits.header.width;
  if (bits.header.isSigned || bits.stream.isSigned)
  {
    return { -std::ldexp(1, width - 1), std::ldexp(1, width - 1) - 1 };
  }
  return { 0, std::ldexp(1, width) - 1 };
}

bool
IsSignInDoubt(const StoredBits & bits)
{
  if (bits.stream.isSigned)
  {
    return !bits.header.isSigned;
  }
  // The highest bit of a narrower stream may be the sign, or only the highest that the values happened to need.
  return bits.header.isSigned && bits.stream.width > 0 && bits.stream.width < bits.header.width;
}

BitField
ChooseField(const StoredBits & bits, std::uint32_t bitsInUse)
{
  const BitField & header = bits.header;
  if (bits.stream.width == 0)
  {
    return header;
  }
  // Many encoders compress whole words, whatever part of them is in use. The header then still holds, unless the
  // frame has values that it has no room for.
  const int  headerEnd = header.below + header.width;
  const bool isOfWholeWords = !bits.stream.isSigned && bits.stream.width >= headerEnd;
  const bool exceedsHeader = (std::uint64_t{ bitsInUse } >> headerEnd) != 0;
  if (isOfWholeWords && (!exceedsHeader || bits.holdsOverlay))
  {
    return header;
  }
  return { bits.stream.width, 0, header.isSigned || bits.stream.isSigned };
}

bool
StartsJp2File(std::string_view bytes)
{
  return StartsWith(bytes, std::string_view("\0\0\0\x0CjP", 6));
}

bool
StartsJpeg2000(std::string_view bytes)
{
  return StartsWith(bytes, Jpeg2000Start) || StartsJp2File(bytes);
}

} // namespace dexel::io
