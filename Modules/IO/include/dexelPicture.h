#ifndef dexelPicture_h
#define dexelPicture_h

#include "dexelOutputFile.h"

#include <array>

namespace dexel::io
{

using Colour = std::array<std::uint8_t, 3>;

/** Red, green and blue pixels, row by row from the top left. */
struct Picture
{
  Picture(int pictureWidth, int pictureHeight, const Colour & background)
    : width(pictureWidth)
    , height(pictureHeight)
    , pixels(static_cast<std::size_t>(pictureWidth) * pictureHeight, background)
  {}

  Colour &
  At(int x, int y)
  {
    return pixels[static_cast<std::size_t>(y) * width + x];
  }

  int                 width;
  int                 height;
  std::vector<Colour> pixels;
};

void
WritePng(const Picture & picture, OutputFile & file);

} // namespace dexel::io

#endif
