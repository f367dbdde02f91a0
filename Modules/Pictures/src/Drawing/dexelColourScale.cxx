// Each sign has a ramp of four colours, which are mixed linearly.
#include "Drawing/dexelColourScale.h"

#include "Support/dexelText.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace dexel::detail
{

Colour
ColourScale::ColourOf(double value) const
{
  using Ramp = std::array<Colour, 4>;
  static constexpr Ramp warm{ { { 70, 10, 70 }, { 190, 50, 80 }, { 250, 150, 30 }, { 252, 250, 170 } } };
  static constexpr Ramp cool{ { { 10, 40, 110 }, { 20, 110, 200 }, { 70, 190, 230 }, { 210, 250, 255 } } };
  if (value == 0)
  {
    return { 0, 0, 0 };
  }
  const Ramp & ramp = value > 0 ? warm : cool;
  const double end = value > 0 ? highest : lowest;
  const double share = std::abs(value) >= std::abs(end) ? 1 : value / end;
  const double place = share * (ramp.size() - 1);
  const auto   below = std::min(static_cast<std::size_t>(place), ramp.size() - 2);
  const double weight = place - static_cast<double>(below);
  Colour       colour{};
  for (std::size_t i = 0; i < colour.size(); ++i)
  {
    colour[i] = static_cast<std::uint8_t>(std::lround((1 - weight) * ramp[below][i] + weight * ramp[below + 1][i]));
  }
  return colour;
}

void
ColourScale::Draw(int top, const Colour & ink, Picture & picture) const
{
  constexpr int inset = 8;
  constexpr int barHeight = 16;
  constexpr int tickLength = 4;
  constexpr int intervals = 4;

  const int width = picture.GetWidth() - 2 * inset;
  for (int x = 0; x < width; ++x)
  {
    picture.FillBox(inset + x, top, 1, barHeight, ColourOf(lowest + (highest - lowest) * x / (width - 1)));
  }
  for (int tick = 0; tick <= intervals; ++tick)
  {
    const std::string text = Text(std::setprecision(3), lowest + (highest - lowest) * tick / intervals, " mm");
    const int         x = inset + (width - 1) * tick / intervals;
    picture.FillBox(x, top + barHeight, 1, tickLength, ink);
    picture.DrawText(x - MeasureText(text) * tick / intervals, top + barHeight + tickLength, text, ink);
  }
}

} // namespace dexel::detail
