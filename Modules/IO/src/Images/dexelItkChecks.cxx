#include "Images/dexelItkChecks.h"

#include "Images/dexelFormats.h"
#include "Support/dexelText.h"

#include <cmath>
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

std::string
ReadAll(const std::string & path)
{
  return ReadStart(path, std::filesystem::file_size(path));
}

[[noreturn]] void
RefusePicture(const char * what, const char * cause)
{
  throw Error(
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
  if (const std::string start = ReadStart(path, 4096); start.find(std::string("\0\0\0\bacTL", 8)) < start.find("IDAT"))
  {
    throw Error("it is an animation; save a file for each slice, or one TIFF");
  }
}

bool
IsWholePng(const std::string & bytes, std::uint64_t claimed)
{
  // Deflate packs 1032 bytes into one at best, and a byte may hold eight pixels.
  return bytes.find("IEND", bytes.rfind("IDAT")) != std::string::npos && claimed / 8256 <= bytes.size();
}

/** Decodes it all. libjpeg only warns of damage, and goes on with grey, so a warning ends it too. */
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
    if (level < 0)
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
  const bool inks = decoder->num_components > 3;
  jpeg_destroy_decompress(decoder.get());
  if (inks)
  {
    RefuseColours();
  }
}

/** Whether a BMP's runs stay within it, up to their end mark or its last pixel. */
bool
RunsFit(std::string_view runs, std::uint64_t width, std::uint64_t height)
{
  const auto    at = [&](std::size_t i) -> std::size_t { return i < runs.size() ? runs[i] & 0xFF : 0; };
  std::uint64_t x = 0;
  std::uint64_t y = 0;
  std::size_t   i = 0;
  for (; i + 2 <= runs.size(); i += 2)
  {
    const std::size_t count = at(i);
    const std::size_t code = at(i + 1);
    if (count > 0 || code > 2)
    {
      x += count > 0 ? count : code;
      i += count > 0 ? 0 : code + code % 2;
      if (x > width || y >= height)
      {
        return false;
      }
    }
    else if (code == 1)
    {
      return true;
    }
    else
    {
      x = code == 0 ? 0 : x + at(i + 2);
      y += code == 0 ? 1 : at(i + 3);
      i += code;
    }
  }
  return i == runs.size() && y * width + x >= width * height;
}

struct BmpHeader
{
  explicit BmpHeader(std::string bytes)
  {
    bytes.resize(38);
    const auto word = [&](std::size_t at) -> std::uint64_t {
      return Peek<std::uint32_t>(bytes, at, NativeIsBigEndian);
    };
    // The oldest header has sizes of two bytes, and no compression.
    const bool old = word(14) == 12;
    fileSize = word(2);
    start = word(10);
    width = old ? word(18) & 0xFFFF : word(18);
    height = old ? word(18) >> 16 : std::min(word(22), (std::uint64_t{ 1 } << 32) - word(22));
    depth = word(old ? 24 : 28) & 0xFFFF;
    packed = !old && word(30) != 0;
    packedSize = word(34);
    if (bytes.rfind("BM", 0) == 0 && depth > 0 &&
        ((!old && word(14) != 40) || (packed ? word(30) != 1 || depth != 8 : depth != 8 && depth != 24 && depth != 32)))
    {
      throw Error("only a BMP of version 3 with 8, 24 or 32 bits is read; save it as PNG");
    }
  }

  std::uint64_t fileSize, start, width, height, depth, packedSize;
  bool          packed;
};

bool
IsWholeBmp(const std::string & bytes)
{
  const BmpHeader bmp(bytes);
  // An end mark could leave any number of pixels blank, so runs are held to four times their best packing.
  if (bmp.fileSize > bytes.size() || bmp.start >= bytes.size() || bmp.height == 0 ||
      bmp.width * bmp.height / 512 > bytes.size())
  {
    return false;
  }
  const auto pixels = std::string_view(bytes).substr(bmp.start);
  return bmp.packed
           ? bmp.packedSize <= pixels.size() && RunsFit(pixels.substr(0, bmp.packedSize), bmp.width, bmp.height)
           : (bmp.width * bmp.depth + 31) / 32 * 4 <= pixels.size() / bmp.height;
}
} // namespace

void
RefuseColours()
{
  throw Error("it is a colour image; save it with one channel, or with a palette that has no transparency");
}

MrcHeader::MrcHeader(const std::string & path)
{
  std::string bytes = ReadStart(path, 1024);
  bytes.resize(1024);
  const bool swapped = Peek<std::uint32_t>(bytes, 64, false) > 3;
  bool       skewed = false;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    axes[axis] = Peek<std::uint32_t>(bytes, 64 + 4 * axis, swapped) - 1;
    hasSpacing = hasSpacing || Peek<float>(bytes, 40 + 4 * axis, swapped) != 0;
    hasStart = hasStart || Peek<std::int32_t>(bytes, 16 + 4 * axis, swapped) != 0;
    const auto angle = Peek<float>(bytes, 52 + 4 * axis, swapped);
    skewed = skewed || (angle != 0 && std::abs(angle - 90) > 0.05);
  }
  length = bytes.size() + Peek<std::uint32_t>(bytes, 92, swapped);
  if (!std::is_permutation(axes.begin(), axes.end(), std::array<std::size_t, 3>{ 0, 1, 2 }.begin()))
  {
    RefuseDamaged("its header does not name three axes");
  }
  const auto group = Peek<std::int32_t>(bytes, 88, swapped);
  const bool stacked = group > 400 && Peek<std::int32_t>(bytes, 36, swapped) != Peek<std::int32_t>(bytes, 8, swapped);
  if (skewed || stacked || Peek<std::int32_t>(bytes, 12, swapped) == 12)
  {
    throw Error(Text("an MRC with ",
                     skewed    ? "a skewed cell"
                     : stacked ? "several volumes"
                               : "16-bit floats",
                     " is not read; save it as NRRD"));
  }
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
    RequireJpeg(ReadAll(path));
  }
  else if (HasExtension(path, ".bmp"))
  {
    [[maybe_unused]] const BmpHeader checked(ReadStart(path, 64));
  }
  else if (HasExtension(path, ".mrc") && MrcHeader(path).length > std::filesystem::file_size(path))
  {
    RefuseTruncated("it ends before its header does");
  }
}

void
RequireSoundPixels(const std::string & path, std::uint64_t claimed)
{
  const std::uint64_t size = std::filesystem::file_size(path);
  if ((HasExtension(path, ".png") && !IsWholePng(ReadAll(path), claimed)) ||
      (HasExtension(path, ".bmp") && !IsWholeBmp(ReadAll(path))) ||
      (HasExtension(path, ".gipl") && 256 + claimed > size) ||
      (HasExtension(path, ".mrc") && MrcHeader(path).length + claimed > size))
  {
    RefuseDamaged("its pixels do not match its header");
  }
}

} // namespace dexel::io
