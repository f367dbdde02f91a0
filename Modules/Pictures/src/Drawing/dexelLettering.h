// Sets one line of UTF-8 text in DejaVu Sans. The font is built into the library, so text looks the same everywhere.
#ifndef dexelLettering_h
#define dexelLettering_h

#include <cstdint>
#include <string>
#include <vector>

namespace dexel::detail
{

/** The size of the font in pictures, in pixels to the em. */
constexpr float PictureFontSize = 15;

/** The height of the font's capital letters, as a share of its size. */
constexpr double CapitalHeightInEm = 0.729;

/** A line of text as the share of each pixel that its letters cover. */
struct TextBitmap
{
  /** The place of the top left pixel, to the right of and below the start of the baseline. */
  int left = 0;
  int top = 0;

  int width = 0;
  int height = 0;

  /** From 0 to 255, row by row from the top. */
  std::vector<std::uint8_t> cover;

  /** The pixels from the start of the text to where the next text would start. */
  int advance = 0;

  /** Whether the font has every character. One that it lacks is drawn as a box. */
  bool hasAllGlyphs = true;
};

/** Returns a line of text at a size in pixels to the em. Bytes that are not UTF-8 give some other character. */
TextBitmap
RenderText(const std::string & text, float size);

/** Returns the width of a line of text in a picture, in pixels. */
int
MeasureText(const std::string & text);

/** Returns the text as lines of at most `width` pixels in a picture. It is broken at spaces where it can be. */
std::vector<std::string>
WrapText(const std::string & text, int width);

} // namespace dexel::detail

#endif
