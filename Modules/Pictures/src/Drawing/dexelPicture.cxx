#include "Drawing/dexelPicture.h"

#include "Mesh/dexelVectors.h"
#include "Support/dexelText.h"

// Static, so that they cannot clash with a program's own copies.
#define STBTT_STATIC
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb_truetype.h>
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

namespace dexel::detail
{

/** The file of DejaVu Sans, which the build turns into an array. */
extern const unsigned char FontFile[];

namespace
{
constexpr float Em = 15;
constexpr int   Baseline = 16;

const stbtt_fontinfo &
GetFont()
{
  static const stbtt_fontinfo font = [] {
    stbtt_fontinfo info{};
    stbtt_InitFont(&info, FontFile, 0);
    return info;
  }();
  return font;
}

/** Reads one character of UTF-8, and moves past it. Bytes that are not UTF-8 give some other character. */
int
NextCharacter(const std::string & text, std::size_t & at)
{
  const auto byte = [&] { return static_cast<unsigned char>(text[at]); };
  int        more = byte() >= 0xF0 ? 3 : byte() >= 0xE0 ? 2 : byte() >= 0xC0 ? 1 : 0;
  int        code = more == 0 ? byte() : byte() & (0x3F >> more);
  for (++at; more > 0 && (byte() & 0xC0) == 0x80; --more, ++at)
  {
    code = code << 6 | (byte() & 0x3F);
  }
  return std::max<int>(code, ' ');
}

float
GetScale()
{
  return stbtt_ScaleForMappingEmToPixels(&GetFont(), Em);
}

float
AdvanceOf(int character)
{
  int advance = 0;
  stbtt_GetCodepointHMetrics(&GetFont(), character, &advance, nullptr);
  return GetScale() * static_cast<float>(advance);
}
} // namespace

Picture::Picture(int width, int height, const Colour & background)
  : m_Width(width)
  , m_Height(height)
  , m_Pixels(static_cast<std::size_t>(width) * height, background)
{}

void
Picture::Blend(int x, int y, const Colour & colour, double cover)
{
  if (x >= 0 && x < m_Width && y >= 0 && y < m_Height && cover > 0)
  {
    for (int c = 0; c < 3; ++c)
    {
      At(x, y)[c] =
        static_cast<std::uint8_t>(std::lround(At(x, y)[c] + std::min(cover, 1.0) * (colour[c] - At(x, y)[c])));
    }
  }
}

void
Picture::FillBox(int left, int top, int width, int height, const Colour & colour, double cover)
{
  for (int y = top; y < top + height; ++y)
  {
    for (int x = left; x < left + width; ++x)
    {
      Blend(x, y, colour, cover);
    }
  }
}

void
Picture::DrawStroke(const Pixel & from, const Pixel & to, double radius, const Colour & colour)
{
  const Vector a{ from[0], from[1], 0 };
  const Vector b{ to[0], to[1], 0 };
  const Bounds box = Grown(BoundsAround(std::array{ a, b }), radius + 1);
  const auto   within = [](double at, int size) { return static_cast<int>(std::clamp<double>(at, 0, size)); };
  for (int y = within(box.lower[1], m_Height); y < within(box.upper[1], m_Height); ++y)
  {
    for (int x = within(box.lower[0], m_Width); x < within(box.upper[0], m_Width); ++x)
    {
      const Vector middle{ x + 0.5, y + 0.5, 0 };
      Blend(x, y, colour, radius + 0.5 - Norm(middle - NearestOnSegment(middle, a, b)));
    }
  }
}

int
Picture::DrawText(int left, int top, const std::string & text, const Colour & colour)
{
  const float                scale = GetScale();
  auto                       pen = static_cast<float>(left);
  std::vector<unsigned char> cover;
  for (std::size_t at = 0; at < text.size() && pen < static_cast<float>(m_Width);)
  {
    const int   character = NextCharacter(text, at);
    const float whole = std::floor(pen);
    int         x0 = 0, y0 = 0, x1 = 0, y1 = 0;
    stbtt_GetCodepointBitmapBoxSubpixel(&GetFont(), character, scale, scale, pen - whole, 0, &x0, &y0, &x1, &y1);
    const int width = x1 - x0;
    cover.assign(static_cast<std::size_t>(width) * (y1 - y0), 0);
    stbtt_MakeCodepointBitmapSubpixel(
      &GetFont(), cover.data(), width, y1 - y0, width, scale, scale, pen - whole, 0, character);
    for (int i = 0; i < width * (y1 - y0); ++i)
    {
      Blend(static_cast<int>(whole) + x0 + i % width, top + Baseline + y0 + i / width, colour, cover[i] / 255.0);
    }
    pen += AdvanceOf(character);
  }
  return static_cast<int>(std::ceil(pen));
}

void
Picture::DrawScaleBar(int            right,
                      int            top,
                      int            room,
                      double         millimetresInPixel,
                      const Colour & colour,
                      const Colour & ground)
{
  const double      most = millimetresInPixel * room;
  const double      decade = std::pow(10.0, std::floor(std::log10(most)));
  const double      length = decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
  const auto        pixels = static_cast<int>(std::lround(length / millimetresInPixel));
  const std::string label = Text(length, " mm");
  const int         left = right - pixels - 8 - MeasureText(label);
  FillBox(left - 4, top, right - left + 8, LineHeight, ground, 0.85);
  FillBox(right - pixels, top + LineHeight / 2 - 2, pixels, 4, colour);
  DrawText(left, top, label, colour);
}

void
Picture::Paste(const Picture & part, int left, int top)
{
  for (int y = 0; y < std::min(part.m_Height, m_Height - top); ++y)
  {
    std::copy_n(&part.At(0, y), std::min(part.m_Width, m_Width - left), &At(left, top + y));
  }
}

std::string
Picture::ToPng() const
{
  // Trying every filter on every row would take longer than the drawing. This one subtracts the row above.
  [[maybe_unused]] static const int filter = stbi_write_force_png_filter = 2;

  std::string bytes;
  const auto  keep = [](void * to, void * data, int size) {
    static_cast<std::string *>(to)->assign(static_cast<const char *>(data), size);
  };
  if (stbi_write_png_to_func(keep, &bytes, m_Width, m_Height, 3, m_Pixels.data(), 0) == 0)
  {
    throw std::bad_alloc();
  }
  return bytes;
}

int
MeasureText(const std::string & text)
{
  float width = 0;
  for (std::size_t at = 0; at < text.size();)
  {
    width += AdvanceOf(NextCharacter(text, at));
  }
  return static_cast<int>(std::ceil(width));
}

std::vector<std::string>
WrapText(const std::string & text, int width)
{
  std::vector<std::string> lines;
  for (std::size_t start = 0; start < text.size();)
  {
    std::size_t end = start;
    float       used = AdvanceOf(NextCharacter(text, end));
    for (std::size_t next = end; next < text.size(); end = next)
    {
      used += AdvanceOf(NextCharacter(text, next));
      if (used > static_cast<float>(width))
      {
        const std::size_t space = text.rfind(' ', end);
        end = space != std::string::npos && space > start ? space + 1 : end;
        break;
      }
    }
    lines.push_back(text.substr(start, end - start));
    start = end;
  }
  return lines;
}

} // namespace dexel::detail
