// Traces the boundary of a mask along the cracks between its voxels, and moves a mask to another grid by looking up
// the nearest voxel.
#include "Segmentations/dexelOutlines.h"

#include "Images/dexelFormats.h"
#include "Support/dexelVectorMath.h"

#include <numeric>

namespace dexel::io
{
namespace
{
using namespace detail;

/** In voxels: how far rounding may put a point beyond the face of a voxel that it lies on. */
constexpr double OnFace = 1e-3;

/** Returns the first index at or after a place, within [0, size]. */
int
FirstFrom(double place, std::int64_t size)
{
  return place > 0 ? static_cast<int>(std::min(std::ceil(place), static_cast<double>(size))) : 0;
}

/** All voxels beyond the mask are clear. */
bool
IsSet(const Bits & mask, std::int64_t x, std::int64_t y, std::int64_t z)
{
  const Index & size = mask.GetSize();
  return x >= 0 && y >= 0 && z >= 0 && x < size[0] && y < size[1] && z < size[2] &&
         (mask.Row(y, z)[x / WordBits] >> (x % WordBits) & 1) != 0;
}

/** The cracks of one slice. A crack is an edge between a set and a clear voxel, directed so that the set one is on its
 * right. Rows run downward. The corners of the voxels are numbered in reading order, and the four ways to leave a
 * corner clockwise from the right. */
class Cracks
{
public:
  Cracks(const Bits & mask, const Box & bounds, std::int64_t slice)
    : m_Start(bounds.start)
    , m_Width(bounds.size[0] + 1)
    , m_Leaving(m_Width * (bounds.size[1] + 1))
  {
    for (std::int64_t corner = 0; corner < static_cast<std::int64_t>(m_Leaving.size()); ++corner)
    {
      const std::int64_t x = m_Start[0] + corner % m_Width;
      const std::int64_t y = m_Start[1] + corner / m_Width;
      // Clockwise, from the voxel that has this corner at its top left.
      const std::array around{ IsSet(mask, x, y, slice),
                               IsSet(mask, x - 1, y, slice),
                               IsSet(mask, x - 1, y - 1, slice),
                               IsSet(mask, x, y - 1, slice) };
      for (int way = 0; way < 4; ++way)
      {
        if (around[way] && !around[(way + 3) % 4])
        {
          m_Leaving[corner] |= 1 << way;
        }
      }
    }
  }

  /** Calls visit(corner, way, outline) for each closed loop of cracks. It leaves its first corner to the right if it
   * runs around a piece, and downward if it runs around a hole. The outline is in voxels, whose centres are whole. */
  template <typename TVisit>
  void
  ForEachLoop(const TVisit & visit) const
  {
    std::vector<std::uint8_t> left = m_Leaving;
    for (std::int64_t start = 0; start < static_cast<std::int64_t>(left.size()); ++start)
    {
      for (int way = 0; way < 4 && left[start] != 0; ++way)
      {
        if ((left[start] >> way & 1) != 0)
        {
          visit(start, way, Follow(start, way, left));
        }
      }
    }
  }

  /** Adds cracks from the first corner of a hole straight up to the next boundary, and back. */
  void
  CutKeyhole(std::int64_t corner)
  {
    for (bool arrived = false; !arrived;)
    {
      m_Leaving[corner] |= 1 << Up;
      corner -= m_Width;
      arrived = m_Leaving[corner] != 0;
      m_Leaving[corner] |= 1 << Down;
    }
  }

  static constexpr int Down = 1;
  static constexpr int Up = 3;

private:
  /** Follows a loop, and takes its cracks out of `left`. Returns the corners at which it turns. */
  Contour2D
  Follow(std::int64_t corner, int way, std::vector<std::uint8_t> & left) const
  {
    Contour2D outline;
    while ((left[corner] >> way & 1) != 0)
    {
      left[corner] &= ~(1 << way);
      corner += std::array<std::int64_t, 4>{ 1, m_Width, -1, -m_Width }[way];
      // Turning right first parts voxels that share only a corner.
      const int before = way;
      way = (way + 1) % 4;
      while ((m_Leaving[corner] >> way & 1) == 0)
      {
        way = (way + 3) % 4;
      }
      if (const std::int64_t row = corner / m_Width; way != before)
      {
        outline.push_back(
          { static_cast<double>(m_Start[0] + corner % m_Width) - 0.5, static_cast<double>(m_Start[1] + row) - 0.5 });
      }
    }
    return outline;
  }

  Index        m_Start;
  std::int64_t m_Width;

  /** At each corner, a bit for each way that an edge leaves it: right, down, left, up. */
  std::vector<std::uint8_t> m_Leaving;
};

/** Maps the continuous indices of one grid to those of another. Both count from the start of their grid's box. */
struct IndexMap
{
  IndexMap(const Grid & from, const Grid & to)
    : origin(ToIndex(to, FirstPoint(from)))
  {
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      steps[axis] = ToIndex(to, FirstPoint(from) + from.spacing[axis] * from.axes[axis]) - origin;
    }
  }

  Vector
  operator()(double x, double y, double z) const
  {
    return origin + x * steps[0] + y * steps[1] + z * steps[2];
  }

  Vector                origin;
  std::array<Vector, 3> steps;
};

/** Returns whether the centre of each set voxel lies in a voxel of the other grid, which has this size. */
bool
FitsIn(const Bits & mask, const Box & bounds, const IndexMap & map, const Index & size)
{
  const auto inside = [&](const Vector & index) {
    return std::equal(index.begin(), index.end(), size.begin(), [](double at, std::int64_t length) {
      return at > -0.5 - OnFace && at < static_cast<double>(length) - 0.5 + OnFace;
    });
  };
  std::vector<VoxelRun> runs;
  for (auto z = static_cast<int>(bounds.start[2]); z < bounds.start[2] + bounds.size[2]; ++z)
  {
    for (auto y = static_cast<int>(bounds.start[1]); y < bounds.start[1] + bounds.size[1]; ++y)
    {
      GetRuns(mask, y, z, runs);
      if (!runs.empty() && !(inside(map(runs[0].begin, y, z)) && inside(map(runs.back().end - 1, y, z))))
      {
        return false;
      }
    }
  }
  return true;
}

/** Returns the voxels of the other grid whose centres may lie in the box. */
Box
MapBox(const Box & box, const IndexMap & map, const Index & size)
{
  Box mapped;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    double lower = map.origin[axis];
    double upper = map.origin[axis];
    for (std::size_t i = 0; i < 3; ++i)
    {
      const double first = (static_cast<double>(box.start[i]) - 0.5) * map.steps[i][axis];
      const double last = first + static_cast<double>(box.size[i]) * map.steps[i][axis];
      lower += std::min(first, last);
      upper += std::max(first, last);
    }
    mapped.start[axis] = FirstFrom(lower - OnFace, size[axis]);
    mapped.size[axis] = FirstFrom(upper + OnFace, size[axis]) - mapped.start[axis];
  }
  return mapped;
}
} // namespace

PlaneRegion
TraceOutlines(const Bits & mask, const Box & bounds, std::int64_t slice, const Grid & grid)
{
  if (slice < bounds.start[2] || slice >= bounds.start[2] + bounds.size[2])
  {
    return {};
  }
  Cracks                    cracks(mask, bounds, slice);
  std::vector<std::int64_t> holes;
  cracks.ForEachLoop([&](std::int64_t corner, int way, const Contour2D &) {
    if (way == Cracks::Down)
    {
      holes.push_back(corner);
    }
  });
  for (const std::int64_t corner : holes)
  {
    cracks.CutKeyhole(corner);
  }
  PlaneRegion outlines;
  cracks.ForEachLoop([&](std::int64_t, int, Contour2D outline) {
    for (PlanePoint & point : outline)
    {
      point = { (point[0] + static_cast<double>(grid.box.start[0])) * grid.spacing[0],
                (point[1] + static_cast<double>(grid.box.start[1])) * grid.spacing[1] };
    }
    outlines.push_back(std::move(outline));
  });
  return outlines;
}

void
SetVoxelsOnContours(const PlaneRegion & contours, const Grid & grid, Bits & mask)
{
  const auto toVoxel = [&](const PlanePoint & point) {
    const Vector index = ScanAxesToIndex(grid, { point[0], point[1], 0 });
    const auto   limit = static_cast<double>(MaximumAxisLength);
    return Index{ std::llround(std::clamp(index[0], -limit, limit)),
                  std::llround(std::clamp(index[1], -limit, limit)),
                  0 };
  };
  for (const Contour2D & contour : contours)
  {
    for (std::size_t i = 0; i < contour.size(); ++i)
    {
      // The centres on an edge divide it into equal steps, as many as the greatest common divisor of its two extents.
      const Index        from = toVoxel(contour[i]);
      const Index        to = toVoxel(contour[(i + 1) % contour.size()]);
      const std::int64_t steps = std::max<std::int64_t>(std::gcd(to[0] - from[0], to[1] - from[1]), 1);
      for (std::int64_t step = 0; step < steps; ++step)
      {
        const std::int64_t x = from[0] + (to[0] - from[0]) / steps * step;
        const std::int64_t y = from[1] + (to[1] - from[1]) / steps * step;
        if (x >= 0 && y >= 0 && x < grid.box.size[0] && y < grid.box.size[1])
        {
          SetRun(mask.Row(y, 0), static_cast<int>(x), static_cast<int>(x) + 1);
        }
      }
    }
  }
}

Vector
ScanAxesToIndex(const Grid & grid, const Vector & place)
{
  Vector index{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    index[axis] = place[axis] / grid.spacing[axis] - static_cast<double>(grid.box.start[axis]);
  }
  return index;
}

Vector
ToIndex(const Grid & grid, const Vector & point)
{
  return ScanAxesToIndex(grid, ToScanAxes(grid, point));
}

bool
Overlay(const Bits & from, const Grid & fromGrid, Bits & to, const Grid & toGrid)
{
  const Box bounds = GetBounds(from);
  if (CountVoxels(bounds) == 0)
  {
    return true;
  }
  const IndexMap forth(fromGrid, toGrid);
  const IndexMap back(toGrid, fromGrid);
  const Box      box = MapBox(bounds, forth, to.GetSize());
  // Rounds an index. The small extra settles ties the same way everywhere. Whatever lies far outside becomes -1.
  const auto nearest = [](double at) {
    return at > -1 && at < 1e9 ? static_cast<std::int64_t>(at + 1.500001) - 1 : -1;
  };
  for (auto z = static_cast<int>(box.start[2]); z < box.start[2] + box.size[2]; ++z)
  {
    for (auto y = static_cast<int>(box.start[1]); y < box.start[1] + box.size[1]; ++y)
    {
      Word *       row = to.Row(y, z);
      const Vector first = back(0, y, z);
      for (auto x = static_cast<int>(box.start[0]); x < box.start[0] + box.size[0]; ++x)
      {
        const Vector at = first + x * back.steps[0];
        row[x / WordBits] |= Word{ IsSet(from, nearest(at[0]), nearest(at[1]), nearest(at[2])) } << (x % WordBits);
      }
    }
  }
  return FitsIn(from, bounds, forth, to.GetSize());
}

} // namespace dexel::io
