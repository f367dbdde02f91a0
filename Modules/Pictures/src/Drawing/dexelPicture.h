// An RGB raster with lettering and a scale bar. stb_truetype draws the letters, and stb_image_write makes the PNG.
#ifndef dexelPicture_h
#define dexelPicture_h

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace dexel::detail
{

using Colour = std::array<std::uint8_t, 3>;

/** A place in a picture, from the left and from the top. */
using Pixel = std::array<double, 2>;

/** Row by row from the top left. What is drawn past its edges is left out. */
class Picture
{
public:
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

  /** All within `radius` of the segment: a stroke with round ends, or a disc. */
  void
  DrawStroke(const Pixel & from, const Pixel & to, double radius, const Colour & colour);

  /** One line of UTF-8. Returns where it ends. */
  int
  DrawText(int left, int top, const std::string & text, const Colour & colour);

  /** A bar of a round length, at most `room` pixels, that ends at `right`; its length is written before it. */
  void
  DrawScaleBar(int right, int top, int room, double millimetresInPixel, const Colour & colour, const Colour & ground);

  void
  Paste(const Picture & part, int left, int top);

  [[nodiscard]] std::string
  ToPng() const;

private:
  int                 m_Width;
  int                 m_Height;
  std::vector<Colour> m_Pixels;
};

/** In pixels. */
int
MeasureText(const std::string & text);

/** Lines of at most `width` pixels, broken at spaces where it can be. */
std::vector<std::string>
WrapText(const std::string & text, int width);

} // namespace dexel::detail

#endif
