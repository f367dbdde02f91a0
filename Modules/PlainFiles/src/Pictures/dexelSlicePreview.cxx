// Draws axial, coronal and sagittal slices through the place where an operation changed most. The changed voxels are
// counted slice by slice along each axis, and the median slices are shown. Each pixel takes the nearest voxel.
#include "dexelSlicePreview.h"

#include "Drawing/dexelPicture.h"
#include "Storage/dexelLabelData.h"
#include "Storage/dexelRayBooleans.h"
#include "Support/dexelVectorMath.h"

#include <cmath>
#include <numeric>
#include <optional>

namespace dexel::io
{
namespace
{
using detail::Colour;
using detail::Picture;

/** In pixels: the side of a square panel, the gap between panels, and the height of the caption above a row. */
constexpr int Panel = 400;
constexpr int Gap = 8;
constexpr int Caption = 30;

/** A panel shows this many times the longest side of the labels. */
constexpr double Margin = 1.15;

constexpr Colour Paper{ 44, 46, 52 };
constexpr Colour Background{ 10, 10, 14 };
constexpr Colour Ink{ 225, 225, 225 };
constexpr Colour Added{ 255, 170, 40 };
constexpr Colour Removed{ 190, 50, 150 };

/** Returns the colour of a label. They are all pale and cool, so that the colours of the change stand out. */
Colour
ColourOf(Label label)
{
  constexpr std::array<Colour, 7> palette{ { { 120, 150, 160 },
                                             { 215, 220, 225 },
                                             { 110, 160, 225 },
                                             { 120, 200, 160 },
                                             { 160, 150, 215 },
                                             { 110, 205, 215 },
                                             { 165, 185, 130 } } };
  return label == 0 ? Background : palette[static_cast<std::uint64_t>(label) % palette.size()];
}

/** Returns the colour of a voxel in the lower row, from its labels before and after. */
Colour
ColourOfChange(Label before, Label after)
{
  if (before == 0 && after != 0)
  {
    return Added;
  }
  if (before != 0 && after == 0)
  {
    return Removed;
  }
  return ColourOf(after);
}

/** What happened to a voxel that is labelled before or after, from the most interesting to the least. */
enum Change : std::size_t
{
  AddedOrRemoved,
  Relabelled,
  Unchanged
};

/** `before` and `after` are the runs that hold the voxel, or null where it is background. */
Change
ClassifyChange(const LabelRun * before, const LabelRun * after)
{
  if (before == nullptr || after == nullptr)
  {
    return AddedOrRemoved;
  }
  return before->label != after->label ? Relabelled : Unchanged;
}

/** Returns the axes of the grid that run nearest to the patient's left, posterior and superior directions. */
std::array<std::size_t, 3>
FindAnatomicalAxes(const Grid & grid)
{
  const auto                 patientAxes = detail::NearestPatientAxes(grid);
  std::array<std::size_t, 3> axes{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    axes[patientAxes[axis]] = axis;
  }
  return axes;
}

/** The voxels of one slice. */
class Plane
{
public:
  Plane(const Labels & labels, const Box & box)
    : m_Box(box)
    , m_Labels(CountVoxels(box))
  {
    const PixelType type = labels.GetPixelType() == PixelType::UInt64 ? PixelType::UInt64 : PixelType::Int64;

    labels.Reframe(box, detail::OneThread).ToPixels({ m_Labels.data(), type }, Buffer::Zeroed, detail::OneThread);
  }

  /** Returns the label at an index of the grid, or nullopt outside the slice. */
  [[nodiscard]] std::optional<Label>
  At(const Index & index) const
  {
    std::int64_t at = 0;
    for (int axis = 2; axis >= 0; --axis)
    {
      const std::int64_t step = index[axis] - m_Box.start[axis];
      if (step < 0 || step >= m_Box.size[axis])
      {
        return std::nullopt;
      }
      at = at * m_Box.size[axis] + step;
    }
    return m_Labels[at];
  }

private:
  Box                m_Box;
  std::vector<Label> m_Labels;
};

/** A slice, turned as radiologists show it. */
struct View
{
  /** The LPS axes that run across the panel, down it, and through it. */
  std::array<std::size_t, 3> directions;

  /** The sides of the patient at the panel's left and top. */
  const char * leftSide;
  const char * topSide;
};
constexpr std::array<View, 3> Views{
  { { { 0, 1, 2 }, "R", "A" }, { { 0, 2, 1 }, "R", "S" }, { { 1, 2, 0 }, "A", "S" } }
};
} // namespace

void
SlicePreview::Offer(const Labels & before, const Labels & after, const Context & context)
{
  const Box &  box = after.GetGrid().box;
  const Labels framed = before.Reframe(box, detail::Quietly(context));

  // counts[change][axis][i] is the number of voxels with that change in slice i across that axis. Along the rays it is
  // first kept as the difference from the slice before, so that a run costs two steps whatever its length.
  std::array<std::array<std::vector<std::int64_t>, 3>, 3> counts;
  for (auto & kind : counts)
  {
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      kind[axis].resize(box.size[axis] + 1);
    }
  }
  std::array<std::int64_t, 3> totals{ 0, 0, 0 };
  detail::RayReader           readBefore(detail::LabelData::Of(framed));
  detail::RayReader           readAfter(detail::LabelData::Of(after));
  for (int slice = 0; slice < box.size[2]; ++slice)
  {
    for (int row = 0; row < box.size[1]; ++row)
    {
      Overlay(readBefore(row, slice), readAfter(row, slice), [&](int begin, int end, auto * was, auto * is) {
        const Change kind = ClassifyChange(was, is);
        ++counts[kind][0][begin];
        --counts[kind][0][end];
        counts[kind][1][row] += end - begin;
        counts[kind][2][slice] += end - begin;
        totals[kind] += end - begin;
      });
    }
  }
  if (totals <= m_Score)
  {
    return;
  }
  m_Score = totals;
  m_Before = framed;
  m_After = after;

  std::size_t kind = AddedOrRemoved;
  while (kind != Unchanged && totals[kind] == 0)
  {
    ++kind;
  }
  // A median slice cuts through the change. The fullest one would often only graze it, as at the cap of a margin.
  std::partial_sum(counts[kind][0].begin(), counts[kind][0].end(), counts[kind][0].begin());
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    auto & sums = counts[kind][axis];
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    m_Focus[axis] =
      box.start[axis] + (std::lower_bound(sums.begin(), sums.end(), (totals[kind] + 1) / 2) - sums.begin());
  }
}

std::string
SlicePreview::Draw() const
{
  const Grid & grid = m_After.GetGrid();
  Box          shown;
  for (const Labels * labels : { &m_Before, &m_After })
  {
    for (const LabelSummary & summary : labels->Summarize())
    {
      shown = Enclose(shown, summary.bounds);
    }
  }
  if (CountVoxels(shown) == 0)
  {
    shown = grid.box;
  }
  double millimetresInPixel = 0;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    millimetresInPixel =
      std::max(millimetresInPixel, Margin * static_cast<double>(shown.size[axis]) * grid.spacing[axis] / Panel);
  }

  Picture    picture(3 * Panel + 4 * Gap, 2 * (Panel + Caption) + Gap, Paper);
  const auto axes = FindAnatomicalAxes(grid);
  for (std::size_t column = 0; column < Views.size(); ++column)
  {
    const auto [across, down, through] = Views[column].directions;
    Box slice = grid.box;
    slice.start[axes[through]] = m_Focus[axes[through]];
    slice.size[axes[through]] = 1;
    const Plane before(m_Before, slice);
    const Plane after(m_After, slice);

    // This gives the voxel under a pixel, along one LPS direction. Pixels count toward the left and the posterior,
    // but away from the superior.
    const auto indexAt = [&](std::size_t direction, int pixel) {
      const std::size_t axis = axes[direction];
      const double      sign = (grid.axes[axis][direction] > 0) == (direction != 2) ? 1 : -1;
      const double      steps = sign * (pixel + 0.5 - Panel / 2.0) * millimetresInPixel / grid.spacing[axis];
      return shown.start[axis] + static_cast<std::int64_t>(std::floor(
                                   std::clamp(static_cast<double>(shown.size[axis]) / 2 + steps, -1e9, 1e9)));
    };
    const int left = Gap + static_cast<int>(column) * (Panel + Gap);
    for (int y = 0; y < Panel; ++y)
    {
      Index index = m_Focus;
      index[axes[down]] = indexAt(down, y);
      for (int x = 0; x < Panel; ++x)
      {
        index[axes[across]] = indexAt(across, x);
        const auto was = before.At(index);
        const auto is = after.At(index);
        if (was && is)
        {
          picture.At(left + x, Caption + y) = ColourOf(*was);
          picture.At(left + x, 2 * Caption + Panel + y) = ColourOfChange(*was, *is);
        }
      }
    }
    picture.DrawText(left + 4, Caption + (Panel - Picture::LineHeight) / 2, std::string(Views[column].leftSide), Ink);
    picture.DrawText(left + Panel / 2 - 5, Caption, std::string(Views[column].topSide), Ink);
  }

  const int lower = Caption + Panel + 4;
  picture.DrawText(Gap, 4, "Before", Ink);
  const int legend = picture.DrawText(Gap, lower, "After     ", Ink);
  picture.DrawText(picture.DrawText(legend, lower, "added     ", Added), lower, "removed", Removed);
  picture.DrawScaleBar(picture.GetWidth() - Gap, 4, Panel / 3, millimetresInPixel, Ink, Paper);
  return picture.ToPng();
}

} // namespace dexel::io
