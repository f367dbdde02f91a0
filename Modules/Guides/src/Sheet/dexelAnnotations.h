// What is drawn over a view of a guide: captions, a key to its colours, dashed lines, thin places and numbered remarks.
#ifndef dexelAnnotations_h
#define dexelAnnotations_h

#include "Drawing/dexelCanvas.h"
#include "Sheet/dexelSheetText.h"

namespace dexel::detail
{

constexpr Colour White{ 255, 255, 255 };
constexpr Colour ThinColour{ 225, 0, 200 };
constexpr Colour KeptOutColour{ 235, 140, 60 };

/** Returns red for a finding, amber for a note, and violet for an accepted finding. */
Colour
ColourOf(RemarkKind kind);

/** A short text, and the place of its middle. */
struct PlacedCaption
{
  Pixel       at;
  std::string text;
};

/** Draws a caption on a pale ground. It is moved as far as it must be to lie inside the picture. */
void
DrawCaption(Picture & picture, const PlacedCaption & caption);

/** Draws several captions. One that would cover another is raised above it. */
void
DrawCaptions(Picture & picture, std::vector<PlacedCaption> captions);

struct KeyEntry
{
  Colour      colour;
  std::string meaning;
};

/** Draws a swatch of each colour with its meaning, along the top of the picture. */
void
DrawKey(Picture & picture, const std::vector<KeyEntry> & key);

/** Draws a dashed line between two places of the canvas that the picture came from. */
void
DrawDashes(Picture & picture, const Canvas & canvas, const Vector & from, const Vector & to);

/** Draws a dot on each thin place of a report for which shows(place) holds. */
void
MarkThinPlaces(Picture &                                   picture,
               const Canvas &                              canvas,
               const GuideReport &                         report,
               const std::function<bool(const Vector &)> & shows);

/** Marks each remark that has a place, and for which shows(remark) holds, with its number in ListRemarks. The number
 * stands off on a line, clear of the earlier ones. */
void
MarkRemarks(Picture &                                         picture,
            const Canvas &                                    canvas,
            const GuideReport &                               report,
            const std::function<bool(const GuideFinding &)> & shows);

} // namespace dexel::detail

#endif
