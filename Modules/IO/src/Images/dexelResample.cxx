// Shear-warp resampling: each new row is a blend of up to four stored rows, each shifted along itself.
#include "Images/dexelResample.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <cstring>
#include <limits>

namespace dexel::io
{
namespace
{
using namespace detail;

/** In voxels. A place this near to a sample is on it, so that rounding blends nothing. */
constexpr double Slack = 1e-4;

/** Passes no threshold. */
constexpr double Outside = std::numeric_limits<double>::quiet_NaN();

/** A step in millimetres as one in voxels. */
Vector
ToSteps(const Grid & grid, const Vector & step)
{
  return { Dot(step, grid.axes[0]) / grid.spacing[0],
           Dot(step, grid.axes[1]) / grid.spacing[1],
           Dot(step, grid.axes[2]) / grid.spacing[2] };
}

/** A place between two samples. */
struct Between
{
  std::int64_t nearest;
  std::int64_t other;

  /** Of the other: at most a half. */
  double weight;
};

Between
Locate(double place)
{
  const auto   nearest = static_cast<std::int64_t>(std::floor(place + 0.5));
  const double beyond = place - static_cast<double>(nearest);
  return { nearest, nearest + (beyond < 0 ? -1 : 1), std::abs(beyond) < Slack ? 0 : std::abs(beyond) };
}

/** Where the other is outside, the nearest stands alone. Equal values stay exactly as they are. */
double
Blend(double nearest, double other, double weight)
{
  return std::isnan(other) ? nearest : nearest + weight * (other - nearest);
}

class ResampledSource : public VoxelSource
{
public:
  ResampledSource(OpenedImage & image, const Planes & planes, const Grid & grid, std::optional<PixelType> grey)
    : m_Stored(std::move(image.voxels))
    , m_Type(image.header.type)
    , m_Grey(grey)
    , m_Together(image.header.interleaved ? image.header.layers : 1)
    , m_Columns(planes.columns)
    , m_Rows(planes.rows)
    , m_Size(grid.box.size)
    , m_Slant(ToSteps(grid, planes.down)[0])
    , m_RowBytes(m_Columns * m_Together * SizeOf(m_Type))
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
    const std::size_t values = m_Size[0] * m_Together;
    const std::size_t rowBytes = values * SizeOf(m_Grey.value_or(m_Type));
    for (const char * end = bytes + size; bytes < end;)
    {
      const Between slices = LoadAround(static_cast<double>(m_Next));
      for (std::int64_t row = 0; row < m_Size[1]; ++row, bytes += rowBytes)
      {
        if (!m_Grey)
        {
          CopyRow(slices.nearest, row, bytes);
          continue;
        }
        const auto blended = Mix(slices, [&](std::int64_t slice) { return SampleRow(slice, row); });
        FromDoubles(blended.data(), values, *m_Grey, bytes);
      }
      // The next layer follows.
      if (++m_Next == m_Size[2])
      {
        LoadThrough(static_cast<std::int64_t>(m_Heights.size()) - 1);
        m_Next = m_Loaded = 0;
      }
    }
  }

  void
  Finish() override
  {
    m_Stored->Finish();
  }

private:
  void
  LoadThrough(std::int64_t slice)
  {
    for (; m_Loaded <= slice; ++m_Loaded)
    {
      auto & held = m_Held[m_Loaded % 2];
      held = held ? std::move(held) : Allocate(m_RowBytes * m_Rows);
      m_Stored->Read(held.get(), m_RowBytes * m_Rows);
    }
  }

  Between
  LoadAround(double height)
  {
    const auto   nearest = static_cast<std::int64_t>(FindNearest(m_Heights, height));
    const double beyond = height - m_Heights[nearest];
    const auto   other = nearest + (beyond < 0 ? -1 : 1);
    const bool   alone = std::abs(beyond) < Slack || other < 0 || other == static_cast<std::int64_t>(m_Heights.size());
    LoadThrough(alone ? nearest : std::max(nearest, other));
    return { nearest, other, alone ? 0 : beyond / (m_Heights[other] - m_Heights[nearest]) };
  }

  /** Where the new grid's first column lies in a stored row. */
  [[nodiscard]] Between
  LocateColumns(std::int64_t slice, std::int64_t row) const
  {
    return Locate(-m_Shifts[slice][0] - m_Slant * static_cast<double>(row));
  }

  void
  CopyRow(std::int64_t slice, std::int64_t row, char * out) const
  {
    const std::size_t  width = m_Together * SizeOf(m_Type);
    const std::int64_t from = Locate(static_cast<double>(row) - m_Shifts[slice][1]).nearest;
    const std::int64_t shift = LocateColumns(slice, from).nearest;
    const std::int64_t first = std::max<std::int64_t>(-shift, 0);
    const std::int64_t past = std::min(m_Columns - shift, m_Size[0]);
    std::memset(out, 0, m_Size[0] * width);
    if (from >= 0 && from < m_Rows && first < past)
    {
      std::memcpy(
        out + first * width, &m_Held[slice % 2][from * m_RowBytes + (first + shift) * width], (past - first) * width);
    }
  }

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

  [[nodiscard]] std::vector<double>
  SampleRow(std::int64_t slice, std::int64_t row) const
  {
    return Mix(Locate(static_cast<double>(row) - m_Shifts[slice][1]), [&](std::int64_t from) {
      return Mix(LocateColumns(slice, from), [&](std::int64_t shift) {
        std::vector<double> values(m_Size[0] * m_Together, Outside);
        const std::int64_t  first = std::max<std::int64_t>(-shift, 0);
        const std::int64_t  past = std::min(m_Columns - shift, m_Size[0]);
        if (from >= 0 && from < m_Rows && first < past)
        {
          const char * stored = &m_Held[slice % 2][from * m_RowBytes + (first + shift) * m_Together * SizeOf(m_Type)];
          ToDoubles(stored, m_Type, (past - first) * m_Together, 1, 0, &values[first * m_Together]);
        }
        return values;
      });
    });
  }

  std::unique_ptr<VoxelSource> m_Stored;
  PixelType                    m_Type;
  std::optional<PixelType>     m_Grey;
  std::int64_t                 m_Together;
  std::int64_t                 m_Columns;
  std::int64_t                 m_Rows;
  Index                        m_Size;

  // In voxels of the new grid: how far each stored row starts beyond the one before, and where each slice starts.
  double              m_Slant;
  std::vector<Vector> m_Shifts;
  std::vector<double> m_Heights;

  std::size_t                            m_RowBytes;
  std::array<std::unique_ptr<char[]>, 2> m_Held;
  std::int64_t                           m_Loaded = 0;
  std::int64_t                           m_Next = 0;
};

double
DegreesOfShear(const Grid & grid)
{
  const auto & [a, b, c] = grid.axes;
  const double tilt = DegreesBetween(Cross(a, b), c);
  return std::max(std::abs(90 - DegreesBetween(a, b)), std::min(tilt, 180 - tilt));
}
} // namespace

bool
IsSheared(const Grid & grid)
{
  const auto & [a, b, c] = grid.axes;
  const double skew = std::max({ std::abs(Dot(a, b)), std::abs(Dot(b, c)), std::abs(Dot(c, a)) });
  return skew > 1e-3 && std::abs(Dot(Cross(a, b), c)) > 0.1;
}

Grid
CoverPlanes(const Planes & planes, double gap)
{
  Grid grid;
  SetStep(grid, 0, planes.across);
  SetStep(grid, 1, planes.down - Dot(planes.down, grid.axes[0]) * grid.axes[0]);
  const double length = Dot(planes.origins.back() - planes.origins[0], NormalOf(grid));
  const double gaps = std::ceil(std::abs(length) / gap - 0.01);
  SetStep(grid, 2, (gaps > 0 ? length / gaps : gap) * NormalOf(grid));

  const Vector last = ToSteps(grid, static_cast<double>(planes.rows - 1) * planes.down);
  Vector       lower{ 0, 0, 0 };
  Vector       upper{ 0, 0, gaps };
  for (const Vector & origin : planes.origins)
  {
    const Vector first = ToSteps(grid, origin - planes.origins[0]);
    for (const Vector & start : { first, first + last })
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
  ImageHeader & header = image.header;
  if (CountVoxels(grid.box) / 256 > std::max<std::int64_t>(CountVoxels(header.grid.box), 4096))
  {
    throw Error(
      Text(cause, ", and a perpendicular, even grid would take ", grid.box.size, " voxels; check its geometry"));
  }
  const bool narrow = SizeOf(header.type) <= 2 || header.type == PixelType::Float32;
  const auto type = grey ? std::optional(narrow ? PixelType::Float32 : PixelType::Float64) : std::nullopt;
  image.voxels = std::make_unique<ResampledSource>(image, planes, grid, type);
  header.grid = grid;
  header.type = type.value_or(header.type);
  header.step = grey ? 0 : header.step;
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
  Planes planes{
    stored.box.size[0], stored.box.size[1], stored.spacing[0] * stored.axes[0], stored.spacing[1] * stored.axes[1], {}
  };
  for (std::int64_t slice = 0; slice < stored.box.size[2]; ++slice)
  {
    planes.origins.push_back(ToPoint(stored, { 0, 0, static_cast<double>(slice) }));
  }
  Grid grid = CoverPlanes(planes, stored.spacing[2] * std::abs(Dot(stored.axes[2], Normalized(NormalOf(stored)))));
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
  const auto above = std::lower_bound(values.begin(), values.end() - 1, value);
  const bool below = above != values.begin() && value - above[-1] <= *above - value + Slack;
  return above - values.begin() - (below ? 1 : 0);
}

} // namespace dexel::io
