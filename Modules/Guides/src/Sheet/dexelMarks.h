// What is drawn over a view of a guide: labels, keys, dashed lines, thin places and numbered findings.
#ifndef dexelMarks_h
#define dexelMarks_h

#include "Drawing/dexelCanvas.h"
#include "dexelGuide.h"

namespace dexel::detail
{

constexpr Colour White{ 255, 255, 255 };
constexpr Colour Thin{ 225, 0, 200 };
constexpr Colour Alarm{ 200, 30, 30 };
constexpr Colour Caution{ 165, 95, 0 };

/** Text on a pale ground, about the point but inside the picture. */
void
DrawLabel(Picture & picture, const Pixel & at, const std::string & text);

/** The same for several. One that would cover another is raised above it. */
void
DrawLabels(Picture & picture, std::vector<std::pair<Pixel, std::string>> labels);

/** A swatch and its meaning. Returns where the next one starts. */
int
DrawKey(Picture & picture, int left, int top, const Colour & colour, const std::string & text);

void
DrawDashes(Picture & picture, const Canvas & canvas, const Vector & from, const Vector & to);

void
MarkThinPlaces(Picture &                                   picture,
               const Canvas &                              canvas,
               const GuideReport &                         report,
               const std::function<bool(const Vector &)> & shows);

/** The notes are numbered on from the findings. Each number stands off on a line, clear of the earlier ones. */
void
MarkFindings(Picture &                                         picture,
             const Canvas &                                    canvas,
             const GuideReport &                               report,
             const std::function<bool(const GuideFinding &)> & shows);

} // namespace dexel::detail

#endif
