// An RGB raster that can be drawn on and lettered, and then written as a PNG file. It needs no display.
#ifndef dexelPicture_h
#define dexelPicture_h

#include "Drawing/dexelLettering.h"

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace dexel::detail
{

/** Red, green and blue. */
using Colour = std::array<std::uint8_t, 3>;

/** A place in a picture, in pixels from the left and from the top. */
using Pixel = std::array<double, 2>;

/** Pixels count from the top left. What is drawn past the edges is left out. `cover` is an opacity from 0 to 1. */
class Picture
{
public:
  /** The pixels from one line of text to the next. */
  static constexpr int LineHeight = 22;

  Picture(int width, int height, const Colour & background);

  [[nodiscard]] int
  GetWidth() const
  {
    return m_Width;
  }

  [[nodiscard]] int
  GetHeight() const
  {
    return m_Height;
  }

  /** Returns a pixel, which must lie within the picture. */
  Colour &
  At(int x, int y)
  {
    return m_Pixels[static_cast<std::size_t>(y) * m_Width + x];
  }

  [[nodiscard]] const Colour &
  At(int x, int y) const
  {
    return m_Pixels[static_cast<std::size_t>(y) * m_Width + x];
  }

  /** Covers a pixel by this share of the colour. */
  void
  Blend(int x, int y, const Colour & colour, double cover);

  void
  FillBox(int left, int top, int width, int height, const Colour & colour, double cover = 1);

  /** Fills all within `radius` of a segment. That is a stroke with round ends, or a disc if the ends are the same. */
  void
  DrawStroke(const Pixel & from, const Pixel & to, double radius, const Colour & colour);

  /** Draws one line of UTF-8, and returns the column at which it ends. */
  int
  DrawText(int left, int top, const std::string & text, const Colour & colour);

  /** Draws a bar of a round length, of at most `room` pixels, that ends at `right`. Its length is written before it. */
  void
  DrawScaleBar(int right, int top, int room, double millimetresInPixel, const Colour & colour, const Colour & ground);

  /** Copies another picture to this place, which must not lie left of or above the picture. */
  void
  Paste(const Picture & part, int left, int top);

  /** Returns the bytes of a PNG file. */
  [[nodiscard]] std::string
  ToPng() const;

private:
  int                 m_Width;
  int                 m_Height;
  std::vector<Colour> m_Pixels;
};

} // namespace dexel::detail

#endif
