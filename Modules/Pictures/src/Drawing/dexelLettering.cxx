// Decodes UTF-8, and has stb_truetype draw and measure each character. Characters are set side by side,
// with no kerning.
#include "Drawing/dexelLettering.h"

#include <algorithm>
#include <cmath>

// The functions are static, so that they cannot clash with a program's own copy of the library.
#define STBTT_STATIC
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb_truetype.h>

namespace dexel::detail
{

/** The file of DejaVu Sans, which the build turns into an array. */
extern const unsigned char FontFile[];

namespace
{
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

/** Returns how many bytes follow the first byte of a character of UTF-8. */
int
CountContinuationBytes(unsigned char first)
{
  return static_cast<int>(first >= 0xC0) + static_cast<int>(first >= 0xE0) + static_cast<int>(first >= 0xF0);
}

/** Returns the character that starts at `at`, and moves `at` past it. A control character gives a space. */
int
NextCharacter(const std::string & text, std::size_t & at)
{
  // A string has a zero after its end, which is no continuation byte, so a character that is cut short ends there.
  const auto byte = [&] { return static_cast<unsigned char>(text[at]); };
  int        remaining = CountContinuationBytes(byte());
  int        code = remaining == 0 ? byte() : byte() & (0x3F >> remaining);
  for (++at; remaining > 0 && (byte() & 0xC0) == 0x80; --remaining, ++at)
  {
    code = code << 6 | (byte() & 0x3F);
  }
  return std::max<int>(code, ' ');
}

/** Returns the pixels from the start of a character to the start of the next. */
float
AdvanceOf(int character, float size)
{
  int advance = 0;
  stbtt_GetCodepointHMetrics(&GetFont(), character, &advance, nullptr);
  return stbtt_ScaleForMappingEmToPixels(&GetFont(), size) * static_cast<float>(advance);
}

/** Returns one character that starts `pen` pixels along the baseline. */
TextBitmap
RenderCharacter(int character, float pen, float size)
{
  const float scale = stbtt_ScaleForMappingEmToPixels(&GetFont(), size);
  const float shift = pen - std::floor(pen);
  TextBitmap  glyph;
  int         right = 0;
  int         bottom = 0;
  stbtt_GetCodepointBitmapBoxSubpixel(
    &GetFont(), character, scale, scale, shift, 0, &glyph.left, &glyph.top, &right, &bottom);
  glyph.width = right - glyph.left;
  glyph.height = bottom - glyph.top;
  glyph.left += static_cast<int>(std::floor(pen));
  glyph.cover.resize(static_cast<std::size_t>(glyph.width) * glyph.height);
  stbtt_MakeCodepointBitmapSubpixel(
    &GetFont(), glyph.cover.data(), glyph.width, glyph.height, glyph.width, scale, scale, shift, 0, character);
  return glyph;
}
} // namespace

TextBitmap
RenderText(const std::string & text, float size)
{
  TextBitmap              line;
  std::vector<TextBitmap> glyphs;
  float                   pen = 0;
  int                     right = 0;
  int                     bottom = 0;
  for (std::size_t at = 0; at < text.size();)
  {
    const int          character = NextCharacter(text, at);
    const TextBitmap & glyph = glyphs.emplace_back(RenderCharacter(character, pen, size));
    line.hasAllGlyphs = line.hasAllGlyphs && stbtt_FindGlyphIndex(&GetFont(), character) != 0;
    line.left = std::min(line.left, glyph.left);
    line.top = std::min(line.top, glyph.top);
    right = std::max(right, glyph.left + glyph.width);
    bottom = std::max(bottom, glyph.top + glyph.height);
    pen += AdvanceOf(character, size);
  }
  line.advance = static_cast<int>(std::ceil(pen));
  line.width = right - line.left;
  line.height = bottom - line.top;
  line.cover.resize(static_cast<std::size_t>(line.width) * line.height);

  for (const TextBitmap & glyph : glyphs)
  {
    for (int i = 0; i < glyph.width * glyph.height; ++i)
    {
      const std::size_t row = glyph.top - line.top + i / glyph.width;
      std::uint8_t &    cover = line.cover[row * line.width + (glyph.left - line.left + i % glyph.width)];
      cover = static_cast<std::uint8_t>(std::min(cover + glyph.cover[i], 255));
    }
  }
  return line;
}

int
MeasureText(const std::string & text)
{
  float width = 0;
  for (std::size_t at = 0; at < text.size();)
  {
    width += AdvanceOf(NextCharacter(text, at), PictureFontSize);
  }
  return static_cast<int>(std::ceil(width));
}

std::vector<std::string>
WrapText(const std::string & text, int width)
{
  std::vector<std::string> lines;
  for (std::size_t start = 0; start < text.size();)
  {
    // A line takes its first character however wide that is, and then as many more as fit.
    std::size_t end = start;
    float       used = AdvanceOf(NextCharacter(text, end), PictureFontSize);
    for (std::size_t next = end; next < text.size(); end = next)
    {
      used += AdvanceOf(NextCharacter(text, next), PictureFontSize);
      if (used > static_cast<float>(width))
      {
        if (const std::size_t space = text.rfind(' ', end); space != std::string::npos && space > start)
        {
          end = space + 1;
        }
        break;
      }
    }
    lines.push_back(text.substr(start, end - start));
    start = end;
  }
  return lines;
}

} // namespace dexel::detail
