// Shear-warp resampling. A new row lies between two stored slices, and between two rows in each, so it is a blend of up
// to four stored rows, each shifted along itself. Only two stored slices are held at a time.
#include "Images/dexelResample.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <cassert>
#include <cstring>
#include <limits>

namespace dexel::io
{
namespace
{
using namespace detail;

/** A place within this fraction of a voxel from a sample counts as on it, so that rounding errors blend nothing. */
constexpr double Slack = 1e-4;

/** The grey value beyond the stored slices. It passes no threshold. */
constexpr double Outside = std::numeric_limits<double>::quiet_NaN();

/** Converts a step in millimetres to one in voxels along the grid's axes. */
Vector
ToSteps(const Grid & grid, const Vector & step)
{
  return { Dot(step, grid.axes[0]) / grid.spacing[0],
           Dot(step, grid.axes[1]) / grid.spacing[1],
           Dot(step, grid.axes[2]) / grid.spacing[2] };
}

/** A place between two samples, given by their indices. */
struct Between
{
  std::int64_t nearest;
  std::int64_t other;

  /** The share of the other sample, which is at most a half. */
  double weight;
};

/** Locates a continuous index among whole ones. */
Between
Locate(double place)
{
  const auto   nearest = static_cast<std::int64_t>(std::floor(place + 0.5));
  const double beyond = place - static_cast<double>(nearest);
  return { nearest, nearest + (beyond < 0 ? -1 : 1), std::abs(beyond) < Slack ? 0 : std::abs(beyond) };
}

/** Interpolates linearly, in a form that leaves equal values exactly as they are. Where the other sample is outside,
 * the nearest stands alone. */
double
Blend(double nearest, double other, double weight)
{
  return std::isnan(other) ? nearest : nearest + weight * (other - nearest);
}

/** Gives the voxels of the new grid from those of the stored slices. */
class ResampledSource : public VoxelSource
{
public:
  /** Takes over the voxels of `image`. `grey` is the type of interpolated values, or nullopt for labels. */
  ResampledSource(OpenedImage & image, const Planes & planes, const Grid & grid, std::optional<PixelType> grey)
    : m_Stored(std::move(image.voxels))
    , m_Type(image.header.type)
    , m_Grey(grey)
    , m_ValuesInVoxel(image.header.interleaved ? image.header.layers : 1)
    , m_Columns(planes.columns)
    , m_Rows(planes.rows)
    , m_Size(grid.box.size)
    , m_Slant(ToSteps(grid, planes.down)[0])
    , m_RowBytes(m_Columns * m_ValuesInVoxel * SizeOf(m_Type))
  {
    for (const Vector & origin : planes.origins)
    {
      m_Shifts.push_back(ToSteps(grid, origin - grid.origin));
      m_Heights.push_back(m_Shifts.back()[2]);
    }
  }

  void
  Read(char * bytes, std::size_t size) override
  {
    const std::size_t values = m_Size[0] * m_ValuesInVoxel;
    const std::size_t rowBytes = values * SizeOf(m_Grey.value_or(m_Type));
    for (const char * end = bytes + size; bytes < end;)
    {
      const Between slices = LoadAround(static_cast<double>(m_Next));
      for (std::int64_t row = 0; row < m_Size[1]; ++row, bytes += rowBytes)
      {
        if (m_Grey)
        {
          const auto blended = Mix(slices, [&](std::int64_t slice) { return SampleRow(slice, row); });
          FromDoubles(blended.data(), values, *m_Grey, bytes);
        }
        else
        {
          CopyRow(slices.nearest, row, bytes);
        }
      }
      ++m_Next;
      if (m_Next == m_Size[2])
      {
        // Another layer may follow, so the rest of this one is read, and the count starts again.
        LoadThrough(static_cast<std::int64_t>(m_Heights.size()) - 1);
        m_Next = 0;
        m_Loaded = 0;
      }
    }
  }

  void
  Finish() override
  {
    m_Stored->Finish();
  }

private:
  /** Reads the stored slices up to and including `slice`, and keeps the last two. */
  void
  LoadThrough(std::int64_t slice)
  {
    for (; m_Loaded <= slice; ++m_Loaded)
    {
      auto & held = m_Held[m_Loaded % 2];
      if (!held)
      {
        held = Allocate(m_RowBytes * m_Rows);
      }
      m_Stored->Read(held.get(), m_RowBytes * m_Rows);
    }
  }

  /** Reads the stored slices on either side of a height in the new grid, and returns which they are. */
  Between
  LoadAround(double height)
  {
    const auto   nearest = static_cast<std::int64_t>(FindNearest(m_Heights, height));
    const double beyond = height - m_Heights[nearest];
    const auto   other = nearest + (beyond < 0 ? -1 : 1);
    const bool   alone = std::abs(beyond) < Slack || other < 0 || other == static_cast<std::int64_t>(m_Heights.size());
    if (alone)
    {
      LoadThrough(nearest);
      return { nearest, other, 0 };
    }
    LoadThrough(std::max(nearest, other));
    return { nearest, other, beyond / (m_Heights[other] - m_Heights[nearest]) };
  }

  /** Returns where a row of the new grid lies among the rows of a stored slice. */
  [[nodiscard]] Between
  LocateRow(std::int64_t slice, std::int64_t row) const
  {
    return Locate(static_cast<double>(row) - m_Shifts[slice][1]);
  }

  /** Returns where the new grid's first column lies in a stored row. */
  [[nodiscard]] Between
  LocateColumns(std::int64_t slice, std::int64_t row) const
  {
    return Locate(-m_Shifts[slice][0] - m_Slant * static_cast<double>(row));
  }

  /** The part of a stored row that falls within a row of the new grid. */
  struct Stretch
  {
    const char * stored = nullptr;

    /** Its first column in the new row, and its number of columns. */
    std::int64_t first = 0;
    std::int64_t count = 0;
  };

  /** `shift` is the stored column at which the new row starts. The result is empty if the stored row is not there. */
  [[nodiscard]] Stretch
  FindStretch(std::int64_t slice, std::int64_t storedRow, std::int64_t shift) const
  {
    assert(slice < m_Loaded && slice + 2 >= m_Loaded);
    const std::int64_t first = std::max<std::int64_t>(-shift, 0);
    const std::int64_t past = std::min(m_Columns - shift, m_Size[0]);
    if (storedRow < 0 || storedRow >= m_Rows || first >= past)
    {
      return {};
    }
    const std::size_t start = storedRow * m_RowBytes + (first + shift) * m_ValuesInVoxel * SizeOf(m_Type);
    return { &m_Held[slice % 2][start], first, past - first };
  }

  /** Writes a row of the new grid from the nearest voxels of a stored slice, with zeros beyond that slice. */
  void
  CopyRow(std::int64_t slice, std::int64_t row, char * out) const
  {
    const std::size_t  voxelBytes = m_ValuesInVoxel * SizeOf(m_Type);
    const std::int64_t storedRow = LocateRow(slice, row).nearest;
    const Stretch      stretch = FindStretch(slice, storedRow, LocateColumns(slice, storedRow).nearest);
    std::memset(out, 0, m_Size[0] * voxelBytes);
    if (stretch.count > 0)
    {
      std::memcpy(out + stretch.first * voxelBytes, stretch.stored, stretch.count * voxelBytes);
    }
  }

  /** Blends the rows that get(index) returns for the two samples around a place. */
  template <typename TGet>
  static std::vector<double>
  Mix(const Between & between, const TGet & get)
  {
    std::vector<double> values = get(between.nearest);
    if (between.weight > 0)
    {
      const std::vector<double> others = get(between.other);
      std::transform(values.begin(), values.end(), others.begin(), values.begin(), [&](double a, double b) {
        return Blend(a, b, between.weight);
      });
    }
    return values;
  }

  /** Returns a row of the new grid, interpolated within one stored slice. */
  [[nodiscard]] std::vector<double>
  SampleRow(std::int64_t slice, std::int64_t row) const
  {
    return Mix(LocateRow(slice, row), [&](std::int64_t storedRow) {
      return Mix(LocateColumns(slice, storedRow), [&](std::int64_t shift) {
        std::vector<double> values(m_Size[0] * m_ValuesInVoxel, Outside);
        const Stretch       stretch = FindStretch(slice, storedRow, shift);
        ToDoubles(
          stretch.stored, m_Type, stretch.count * m_ValuesInVoxel, 1, 0, &values[stretch.first * m_ValuesInVoxel]);
        return values;
      });
    });
  }

  std::unique_ptr<VoxelSource> m_Stored;
  PixelType                    m_Type;
  std::optional<PixelType>     m_Grey;
  std::int64_t                 m_ValuesInVoxel;

  /** The size of a stored slice, and of the new grid. */
  std::int64_t m_Columns;
  std::int64_t m_Rows;
  Index        m_Size;

  /** How many columns of the new grid each stored row starts beyond the row before it. */
  double m_Slant;

  /** Where each stored slice starts in the new grid, in voxels, and the third coordinate of that alone. */
  std::vector<Vector> m_Shifts;
  std::vector<double> m_Heights;

  /** The last two stored slices that were read. An even slice is in the first, and an odd one in the second. */
  std::size_t                            m_RowBytes;
  std::array<std::unique_ptr<char[]>, 2> m_Held;

  /** How many stored slices have been read, and the next slice of the new grid. */
  std::int64_t m_Loaded = 0;
  std::int64_t m_Next = 0;
};

/** Returns the larger of two angles: by which rows and columns are off square, and by which the slices lean. */
double
DegreesOfShear(const Grid & grid)
{
  const auto & [a, b, c] = grid.axes;
  const double tilt = DegreesBetween(Cross(a, b), c);
  return std::max(std::abs(90 - DegreesBetween(a, b)), std::min(tilt, 180 - tilt));
}
} // namespace

Planes
PlanesLike(const Grid & grid)
{
  return { grid.box.size[0], grid.box.size[1], grid.spacing[0] * grid.axes[0], grid.spacing[1] * grid.axes[1], {} };
}

bool
IsSheared(const Grid & grid)
{
  const auto & [a, b, c] = grid.axes;
  const double skew = std::max({ std::abs(Dot(a, b)), std::abs(Dot(b, c)), std::abs(Dot(c, a)) });
  // A Grid allows a cosine of 0.001 between its axes. Unit axes that span under a tenth of a cube are a damaged header.
  constexpr double mostSkew = 1e-3;
  constexpr double leastVolume = 0.1;
  return skew > mostSkew && std::abs(Dot(Cross(a, b), c)) > leastVolume;
}

Grid
CoverPlanes(const Planes & planes, double gap)
{
  Grid grid;
  SetStep(grid, 0, planes.across);
  SetStep(grid, 1, planes.down - Dot(planes.down, grid.axes[0]) * grid.axes[0]);
  const double length = Dot(planes.origins.back() - planes.origins[0], NormalOf(grid));
  // A hundredth of a gap is forgiven, so that rounding adds no slice.
  const double gaps = std::ceil(std::abs(length) / gap - 0.01);
  SetStep(grid, 2, (gaps > 0 ? length / gaps : gap) * NormalOf(grid));

  // The grid must reach the voxel nearest to each corner of each plane.
  const Vector toLastRow = ToSteps(grid, static_cast<double>(planes.rows - 1) * planes.down);
  Vector       lower{ 0, 0, 0 };
  Vector       upper{ 0, 0, gaps };
  for (const Vector & origin : planes.origins)
  {
    const Vector first = ToSteps(grid, origin - planes.origins[0]);
    for (const Vector & start : { first, first + toLastRow })
    {
      for (std::size_t axis = 0; axis < 2; ++axis)
      {
        const double end = start[axis] + (axis == 0 ? static_cast<double>(planes.columns - 1) : 0);
        lower[axis] = std::min(lower[axis], std::ceil(start[axis] - 0.5));
        upper[axis] = std::max(upper[axis], std::ceil(end - 0.5));
      }
    }
  }
  grid.origin = planes.origins[0];
  grid.origin = ToPoint(grid, lower);
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const double size = upper[axis] - lower[axis] + 1;
    // A size that is absurd, or is no number, must not overflow before RequireValid refuses it.
    grid.box.size[axis] = size < 1e15 ? static_cast<std::int64_t>(size) : INT64_MAX;
  }
  RequireValid(grid);
  return grid;
}

void
Resample(OpenedImage &       image,
         const Planes &      planes,
         const Grid &        grid,
         bool                grey,
         const std::string & cause,
         const Context &     context)
{
  // A damaged position must not turn a small file into a vast one.
  constexpr std::int64_t mostGrowth = 256;
  constexpr std::int64_t tinyImage = 4096;
  ImageHeader &          header = image.header;
  if (CountVoxels(grid.box) / mostGrowth > std::max(CountVoxels(header.grid.box), tinyImage))
  {
    RefuseUnsupported(
      Text(cause, ", and a perpendicular, even grid would take ", grid.box.size, " voxels; check its geometry"));
  }
  std::optional<PixelType> greyType;
  if (grey)
  {
    const bool fitsFloat = SizeOf(header.type) <= 2 || header.type == PixelType::Float32;
    greyType = fitsFloat ? PixelType::Float32 : PixelType::Float64;
    header.step = 0;
  }
  image.voxels = std::make_unique<ResampledSource>(image, planes, grid, greyType);
  header.grid = grid;
  header.type = greyType.value_or(header.type);
  // A NIfTI header describes the old grid.
  header.nifti.clear();
  Note(context,
       "resampled",
       Text(cause,
            ", so it is resampled ",
            grey ? "linearly" : "by the nearest voxel",
            " onto a perpendicular, even grid of ",
            Join(grid.box.size, " x "),
            " voxels of ",
            grid.spacing,
            " mm"));
}

void
Straighten(OpenedImage & image, bool grey, const Context & context)
{
  const Grid stored = image.header.grid;
  if (!IsSheared(stored))
  {
    return;
  }
  Planes planes = PlanesLike(stored);
  for (std::int64_t slice = 0; slice < stored.box.size[2]; ++slice)
  {
    planes.origins.push_back(ToPoint(stored, { 0, 0, static_cast<double>(slice) }));
  }
  const double gapAlongNormal = stored.spacing[2] * std::abs(Dot(stored.axes[2], Normalized(NormalOf(stored))));
  Grid         grid = CoverPlanes(planes, gapAlongNormal);
  grid.dimension = stored.dimension;
  const double degrees = std::round(100 * DegreesOfShear(stored)) / 100;
  Resample(image,
           planes,
           grid,
           grey,
           Text("the image's axes are sheared by ", degrees, " degrees, as by gantry tilt"),
           context);
}

std::size_t
FindNearest(const std::vector<double> & values, double value)
{
  assert(!values.empty());
  const std::size_t above = std::lower_bound(values.begin(), values.end() - 1, value) - values.begin();
  if (above > 0 && value - values[above - 1] <= values[above] - value + Slack)
  {
    return above - 1;
  }
  return above;
}

} // namespace dexel::io
