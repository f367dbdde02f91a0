// Draws a map as three orthogonal slices, as radiologists show them, above a colour scale.
#include "Drawing/dexelColourScale.h"
#include "Support/dexelVectorMath.h"
#include "dexelMapFile.h"

namespace dexel::io
{
namespace
{
using detail::Colour;
using detail::Picture;

// The layout, in pixels.
constexpr int PanelSide = 400;
constexpr int Gap = 8;
constexpr int CaptionHeight = 30;

constexpr Colour Paper{ 44, 46, 52 };
constexpr Colour Ink{ 225, 225, 225 };

/** The patient's axes (0 for x, 1 for y, 2 for z) that run across and down a panel, and the sides at its left and top.
 */
struct MapView
{
  int          across;
  int          down;
  const char * leftSide;
  const char * topSide;
};

constexpr std::array<MapView, 3> Views{ { { 0, 1, "R", "A" }, { 0, 2, "R", "S" }, { 1, 2, "A", "S" } } };

/** Returns the middle one, in index order, of the voxels that hold the value `wanted`. There must be one. */
Index
FindFocus(const float * values, const Index & size, float wanted)
{
  const std::int64_t count = CountVoxels(Box{ {}, size });
  std::int64_t       left = std::count(values, values + count, wanted) / 2;
  std::int64_t       place = 0;
  for (; values[place] != wanted || left > 0; ++place)
  {
    left -= values[place] == wanted;
  }
  return { place % size[0], place / size[0] % size[1], place / size[0] / size[1] };
}

} // namespace

std::string
DrawMap(const Grid & grid, const float * values, const std::string & title, MapFocus focusOn)
{
  const Index & size = grid.box.size;
  const auto [least, greatest] = std::minmax_element(values, values + CountVoxels(grid.box));
  const Index         focus = FindFocus(values, size, focusOn == MapFocus::Highest ? *greatest : *least);
  detail::ColourScale range;
  if (std::isfinite(*least) && std::isfinite(*greatest))
  {
    range = { std::min<double>(*least, 0), std::max<double>(*greatest, 0) };
  }

  const std::array<int, 3> patientAxes = detail::NearestPatientAxes(grid);
  std::array<int, 3>       gridAxes{};
  double                   millimetresInPixel = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    gridAxes[patientAxes[axis]] = axis;
    millimetresInPixel = std::max(millimetresInPixel, static_cast<double>(size[axis]) * grid.spacing[axis] / PanelSide);
  }

  // This returns the index along the grid's axis for a patient's axis. Superior is at the top, so z runs up.
  const auto indexAt = [&](int patientAxis, int pixel) {
    const int    axis = gridAxes[patientAxis];
    const bool   rises = (grid.axes[axis][patientAxis] > 0) == (patientAxis != 2);
    const double steps = (pixel + 0.5 - PanelSide / 2.0) * millimetresInPixel / grid.spacing[axis];
    const auto   length = static_cast<double>(size[axis]);
    return static_cast<std::int64_t>(std::floor(std::clamp(length / 2 + (rises ? steps : -steps), -1.0, length)));
  };

  Picture picture(3 * PanelSide + 4 * Gap, CaptionHeight + PanelSide + Gap + detail::ColourScale::Height, Paper);
  int     left = Gap;
  for (const MapView & view : Views)
  {
    for (int y = 0; y < PanelSide; ++y)
    {
      for (int x = 0; x < PanelSide; ++x)
      {
        Index at = focus;
        at[gridAxes[view.across]] = indexAt(view.across, x);
        at[gridAxes[view.down]] = indexAt(view.down, y);
        if (CountVoxels(Overlap({ at, { 1, 1, 1 } }, { {}, size })) > 0)
        {
          picture.At(left + x, CaptionHeight + y) = range.ColourOf(values[(at[2] * size[1] + at[1]) * size[0] + at[0]]);
        }
      }
    }
    picture.DrawText(left + Gap / 2, CaptionHeight + (PanelSide - Picture::LineHeight) / 2, view.leftSide, Ink);
    picture.DrawText(left + (PanelSide - detail::MeasureText(view.topSide)) / 2, CaptionHeight, view.topSide, Ink);
    left += PanelSide + Gap;
  }
  picture.DrawText(Gap, Gap / 2, title, Ink);
  picture.DrawScaleBar(picture.GetWidth() - Gap, Gap / 2, PanelSide / 3, millimetresInPixel, Ink, Paper);
  range.Draw(CaptionHeight + PanelSide + Gap, Ink, picture);
  return picture.ToPng();
}

} // namespace dexel::io
