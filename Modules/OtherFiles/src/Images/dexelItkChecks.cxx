// Checks pictures and volumes before ITK reads them. libpng reads a PNG's header and libjpeg decodes a whole JPEG. For
// the other formats, the sizes in the header are compared with that of the file.
#include "Images/dexelItkChecks.h"

#include "Images/dexelMrcHeader.h"
#include "Images/dexelStoredValues.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <csetjmp>
#include <cstdio>
#include <filesystem>

// After cstdio, which it needs.
#include <jpeglib.h>
#include <png.h>

namespace dexel::io
{
namespace
{
using detail::Text;

constexpr std::uint64_t GiplHeaderBytes = 256;

[[noreturn]] void
RefusePicture(const char * what, const char * cause)
{
  RefuseMalformed(
    Text("its ", what, " cannot be read (", cause, "); copy it again if it is truncated, or else save it again"));
}

void
RequirePngHeader(const std::string & path)
{
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const bool sound = png_image_begin_read_from_file(&image, path.c_str()) != 0;
  png_image_free(&image);
  if (!sound)
  {
    RefusePicture("PNG header", image.message);
  }
  // An animated PNG has a chunk of eight bytes named acTL before its pixels, which are in chunks named IDAT.
  const std::string start = ReadStart(path, 4096);
  if (start.find(std::string("\0\0\0\bacTL", 8)) < start.find("IDAT"))
  {
    RefuseUnsupported("it is an animation; save a file for each slice, or one TIFF");
  }
}

/** Returns whether a PNG has its last chunk, and is long enough for the `claimed` bytes of pixels. */
bool
IsWholePng(const std::string & bytes, std::uint64_t claimed)
{
  // Deflate packs 1032 bytes into one at best, and a byte may hold eight pixels.
  constexpr std::uint64_t bestRatio = 1032 * 8;
  return bytes.find("IEND", bytes.rfind("IDAT")) != std::string::npos && claimed / bestRatio <= bytes.size();
}

/** Decodes a whole JPEG, and throws Error at the first fault. libjpeg only warns of damage and goes on with grey
 * pixels, so a warning counts as a fault too. */
void
RequireJpeg(const std::string & bytes)
{
  struct Decoder : jpeg_decompress_struct
  {
    jpeg_error_mgr faults;
    std::jmp_buf   back;
    char           cause[JMSG_LENGTH_MAX];
  };
  const auto decoder = std::make_unique<Decoder>();
  decoder->client_data = decoder.get();
  decoder->err = jpeg_std_error(&decoder->faults);
  decoder->faults.error_exit = [](j_common_ptr common) {
    auto * failed = static_cast<Decoder *>(common->client_data);
    common->err->format_message(common, failed->cause);
    std::longjmp(failed->back, 1); // NOLINT(modernize-avoid-setjmp-longjmp): libjpeg's one way out
  };
  decoder->faults.emit_message = [](j_common_ptr common, int level) {
    const bool isWarning = level < 0;
    if (isWarning)
    {
      common->err->error_exit(common);
    }
  };
  if (setjmp(decoder->back) != 0) // NOLINT(modernize-avoid-setjmp-longjmp)
  {
    jpeg_destroy_decompress(decoder.get());
    RefusePicture("JPEG data", decoder->cause);
  }
  jpeg_create_decompress(decoder.get());
  jpeg_mem_src(decoder.get(), reinterpret_cast<const unsigned char *>(bytes.data()), bytes.size());
  jpeg_read_header(decoder.get(), TRUE);
  jpeg_start_decompress(decoder.get());
  JSAMPARRAY row = decoder->mem->alloc_sarray(
    reinterpret_cast<j_common_ptr>(decoder.get()), JPOOL_IMAGE, decoder->output_width * decoder->output_components, 1);
  while (decoder->output_scanline < decoder->output_height)
  {
    jpeg_read_scanlines(decoder.get(), row, 1);
  }
  jpeg_finish_decompress(decoder.get());
  const bool isCmyk = decoder->num_components > 3;
  jpeg_destroy_decompress(decoder.get());
  if (isCmyk)
  {
    RefuseColours();
  }
}

/** Returns whether the runs of a compressed BMP stay within the picture, and reach their end mark or its last pixel.
 *
 * The runs are pairs of bytes. A first byte above zero repeats the second that many times. After a zero, the second is
 * an escape code, or else the number of plain pixels that follow, padded to an even number. */
bool
RunsFit(std::string_view runs, std::uint64_t width, std::uint64_t height)
{
  constexpr std::size_t endOfRow = 0;
  constexpr std::size_t endOfPicture = 1;
  constexpr std::size_t jump = 2;

  const auto    byteAt = [&](std::size_t i) -> std::size_t { return i < runs.size() ? runs[i] & 0xFF : 0; };
  std::uint64_t x = 0;
  std::uint64_t y = 0;
  std::size_t   at = 0;
  while (at + 2 <= runs.size())
  {
    const std::size_t repeats = byteAt(at);
    const std::size_t code = byteAt(at + 1);
    at += 2;
    if (repeats > 0)
    {
      x += repeats;
    }
    else if (code == endOfPicture)
    {
      return true;
    }
    else if (code == endOfRow)
    {
      x = 0;
      ++y;
    }
    else if (code == jump)
    {
      x += byteAt(at);
      y += byteAt(at + 1);
      at += 2;
    }
    else
    {
      x += code;
      at += code + code % 2;
    }
    const bool paints = repeats > 0 || code > jump;
    if (paints && (x > width || y >= height))
    {
      return false;
    }
  }
  return at == runs.size() && y * width + x >= width * height;
}

struct BmpHeader
{
  /** The bytes at the start of a file that hold all these fields. */
  static constexpr std::size_t Bytes = 38;

  std::uint64_t fileSize = 0;
  std::uint64_t pixelsAt = 0;
  std::uint64_t width = 0;
  std::uint64_t height = 0;
  std::uint64_t bitsInPixel = 0;

  /** Whether the pixels are compressed as runs, and the bytes that they then take. */
  bool          hasRuns = false;
  std::uint64_t runBytes = 0;
};

/** Parses the first bytes of a BMP. Throws Error for a variant that ITK would misread. */
BmpHeader
ParseBmpHeader(std::string bytes)
{
  bytes.resize(BmpHeader::Bytes);
  const auto get16 = [&](std::size_t at) { return Peek<std::uint16_t>(bytes, at, NativeIsBigEndian); };
  const auto get32 = [&](std::size_t at) { return Peek<std::uint32_t>(bytes, at, NativeIsBigEndian); };

  // The size of the second part of the header tells its version.
  const bool isVersion2 = get32(14) == 12;
  const bool isVersion3 = get32(14) == 40;

  BmpHeader bmp;
  bmp.fileSize = get32(2);
  bmp.pixelsAt = get32(10);
  std::uint32_t compression = 0;
  if (isVersion2)
  {
    bmp.width = get16(18);
    bmp.height = get16(20);
    bmp.bitsInPixel = get16(24);
  }
  else
  {
    bmp.width = get32(18);
    // A negative height means that the rows run from the top down.
    bmp.height = std::abs(std::int64_t{ static_cast<std::int32_t>(get32(22)) });
    bmp.bitsInPixel = get16(28);
    compression = get32(30);
    bmp.runBytes = get32(34);
  }
  bmp.hasRuns = compression != 0;

  constexpr std::uint32_t runsOfBytes = 1;
  const bool isPlain = !bmp.hasRuns && (bmp.bitsInPixel == 8 || bmp.bitsInPixel == 24 || bmp.bitsInPixel == 32);
  const bool isRead = (isVersion2 || isVersion3) && (isPlain || (compression == runsOfBytes && bmp.bitsInPixel == 8));
  // A file that is no BMP at all is refused later, as damaged.
  if (StartsWith(bytes, "BM") && bmp.bitsInPixel > 0 && !isRead)
  {
    RefuseUnsupported("only a BMP of version 3 with 8, 24 or 32 bits is read; save it as PNG");
  }
  return bmp;
}

bool
IsWholeBmp(const std::string & bytes)
{
  // An early end mark could leave any number of pixels blank, so runs are held to four times their best packing.
  constexpr std::uint64_t mostPixelsInByte = 512;
  const BmpHeader         bmp = ParseBmpHeader(bytes.substr(0, BmpHeader::Bytes));
  if (bmp.fileSize > bytes.size() || bmp.pixelsAt >= bytes.size() || bmp.height == 0 ||
      bmp.width * bmp.height / mostPixelsInByte > bytes.size())
  {
    return false;
  }
  const auto pixels = std::string_view(bytes).substr(bmp.pixelsAt);
  if (bmp.hasRuns)
  {
    return bmp.runBytes <= pixels.size() && RunsFit(pixels.substr(0, bmp.runBytes), bmp.width, bmp.height);
  }
  // Each row is padded to a multiple of four bytes.
  const std::uint64_t rowBytes = (bmp.width * bmp.bitsInPixel + 31) / 32 * 4;
  return rowBytes <= pixels.size() / bmp.height;
}

/** Returns whether the file can hold the `claimed` bytes of pixels. A JPEG has been decoded by now, and so can. */
bool
HoldsPixels(const std::string & path, std::uint64_t claimed)
{
  if (HasExtension(path, ".png"))
  {
    return IsWholePng(ReadWholeFile(path), claimed);
  }
  if (HasExtension(path, ".bmp"))
  {
    return IsWholeBmp(ReadWholeFile(path));
  }
  if (HasExtension(path, ".gipl"))
  {
    return GiplHeaderBytes + claimed <= std::filesystem::file_size(path);
  }
  if (HasExtension(path, ".mrc"))
  {
    return ReadMrcHeader(path).length + claimed <= std::filesystem::file_size(path);
  }
  return true;
}
} // namespace

void
RefuseColours()
{
  RefuseUnsupported("it is a colour image; save it with one channel, or with a palette that has no transparency");
}

void
RequireSoundHeader(const std::string & path)
{
  if (HasExtension(path, ".png"))
  {
    RequirePngHeader(path);
  }
  else if (HasExtension(path, ".jpg") || HasExtension(path, ".jpeg"))
  {
    RequireJpeg(ReadWholeFile(path));
  }
  else if (HasExtension(path, ".bmp"))
  {
    ParseBmpHeader(ReadStart(path, BmpHeader::Bytes));
  }
  else if (HasExtension(path, ".mrc") && ReadMrcHeader(path).length > std::filesystem::file_size(path))
  {
    RefuseTruncated("it ends before its header does");
  }
}

void
RequireSoundPixels(const std::string & path, std::uint64_t claimed)
{
  if (!HoldsPixels(path, claimed))
  {
    RefuseDamaged("its pixels do not match its header");
  }
}

} // namespace dexel::io
