// The colours of a map of lengths. Positive values run from dark red to pale yellow, negative ones from dark to pale
// blue, and zero is black.
#ifndef dexelColourScale_h
#define dexelColourScale_h

#include "Drawing/dexelPicture.h"

namespace dexel::detail
{

/** A range of millimetres that includes zero. */
struct ColourScale
{
  /** The height of the key, in pixels. */
  static constexpr int Height = 54;

  double lowest = 0;
  double highest = 0;

  /** Returns the colour of a value. One that lies beyond the range gets the colour of its end. */
  [[nodiscard]] Colour
  ColourOf(double value) const;

  /** Draws the key across the picture: a bar of all the colours, with their values below it. */
  void
  Draw(int top, const Colour & ink, Picture & picture) const;
};

} // namespace dexel::detail

#endif
