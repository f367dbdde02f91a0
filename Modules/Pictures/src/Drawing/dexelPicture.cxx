// Draws boxes, strokes and text into an RGB raster, with smooth edges, and has stb_image_write encode it as a PNG file.
#include "Drawing/dexelPicture.h"

#include "Mesh/dexelVectors.h"
#include "Support/dexelText.h"

// The functions are static, so that they cannot clash with a program's own copy of the library.
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

namespace dexel::detail
{
namespace
{
/** The pixels from the top of a line of text to its baseline. */
constexpr int Baseline = 16;

/** Returns the longest length up to `most` that is 1, 2 or 5 times a power of ten. */
double
RoundLengthUpTo(double most)
{
  const double decade = std::pow(10.0, std::floor(std::log10(most)));
  for (const double digit : { 5, 2 })
  {
    if (digit * decade <= most)
    {
      return digit * decade;
    }
  }
  return decade;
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
  if (x < 0 || x >= m_Width || y < 0 || y >= m_Height || !(cover > 0))
  {
    return;
  }
  Colour & pixel = At(x, y);
  for (int channel = 0; channel < 3; ++channel)
  {
    const double change = std::min(cover, 1.0) * (colour[channel] - pixel[channel]);
    pixel[channel] = static_cast<std::uint8_t>(std::lround(pixel[channel] + change));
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
  const Vector start{ from[0], from[1], 0 };
  const Vector end{ to[0], to[1], 0 };
  const Bounds box = Grown(BoundsAround(std::array{ start, end }), radius + 1);
  const auto   clamped = [](double at, int size) { return static_cast<int>(std::clamp<double>(at, 0, size)); };
  for (int y = clamped(box.lower[1], m_Height); y < clamped(box.upper[1], m_Height); ++y)
  {
    for (int x = clamped(box.lower[0], m_Width); x < clamped(box.upper[0], m_Width); ++x)
    {
      // The cover falls from 1 to 0 over the one pixel that straddles the stroke's edge.
      const Vector middle{ x + 0.5, y + 0.5, 0 };
      Blend(x, y, colour, radius + 0.5 - Norm(middle - NearestOnSegment(middle, start, end)));
    }
  }
}

int
Picture::DrawText(int left, int top, const std::string & text, const Colour & colour)
{
  // Every character that has a width is wider than its bytes are many, so the rest of a longer text could not show.
  const TextBitmap line = RenderText(text.substr(0, m_Width), PictureFontSize);
  for (int i = 0; i < line.width * line.height; ++i)
  {
    Blend(left + line.left + i % line.width, top + Baseline + line.top + i / line.width, colour, line.cover[i] / 255.0);
  }
  return left + line.advance;
}

void
Picture::DrawScaleBar(int            right,
                      int            top,
                      int            room,
                      double         millimetresInPixel,
                      const Colour & colour,
                      const Colour & ground)
{
  constexpr int     padding = 4;
  constexpr int     barHeight = 4;
  constexpr double  groundCover = 0.85;
  const double      length = RoundLengthUpTo(millimetresInPixel * room);
  const auto        pixels = static_cast<int>(std::lround(length / millimetresInPixel));
  const std::string label = Text(length, " mm");
  const int         left = right - pixels - 2 * padding - MeasureText(label);
  FillBox(left - padding, top, right - left + 2 * padding, LineHeight, ground, groundCover);
  FillBox(right - pixels, top + (LineHeight - barHeight) / 2, pixels, barHeight, colour);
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
  // Trying every filter of PNG on every row would take longer than the drawing. This one subtracts the row above.
  constexpr int                     upFilter = 2;
  [[maybe_unused]] static const int setOnce = stbi_write_force_png_filter = upFilter;

  std::string bytes;
  const auto  keep = [](void * destination, void * data, int size) {
    static_cast<std::string *>(destination)->assign(static_cast<const char *>(data), size);
  };
  if (stbi_write_png_to_func(keep, &bytes, m_Width, m_Height, 3, m_Pixels.data(), 0) == 0)
  {
    throw std::bad_alloc();
  }
  return bytes;
}

} // namespace dexel::detail
