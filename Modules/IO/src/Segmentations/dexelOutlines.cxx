// Scan-line filling by the even-odd rule, boundary tracing along the cracks between voxels, and nearest-voxel lookup.
#include "Segmentations/dexelOutlines.h"

#include "Images/dexelFormats.h"
#include "Support/dexelVectorMath.h"

namespace dexel::io
{
namespace
{
using namespace detail;

/** The first index at or after a place, within [0, size]. */
int
FirstFrom(double place, std::int64_t size)
{
  return place > 0 ? static_cast<int>(std::min(std::ceil(place), static_cast<double>(size))) : 0;
}

bool
IsSet(const Bits & mask, std::int64_t x, std::int64_t y, std::int64_t z)
{
  const Index & size = mask.GetSize();
  return x >= 0 && y >= 0 && z >= 0 && x < size[0] && y < size[1] && z < size[2] &&
         (mask.Row(y, z)[x / WordBits] >> (x % WordBits) & 1) != 0;
}

/** The edges between set and clear voxels, each directed so that the set one is on its right. */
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
        m_Leaving[corner] |= around[way] && !around[(way + 3) % 4] ? 1 << way : 0;
      }
    }
  }

  /** Calls visit(corner, way, outline) for each loop, which starts at its first corner in reading order. */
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

  /** From the first corner of a hole, straight up to the next boundary and back. */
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
  Outline
  Follow(std::int64_t corner, int way, std::vector<std::uint8_t> & left) const
  {
    Outline outline;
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

/** From the indices of one grid to those of another. */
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

bool
FitsIn(const Bits & mask, const Box & bounds, const IndexMap & map, const Index & size)
{
  const auto inside = [&](const Vector & index) {
    return std::equal(index.begin(), index.end(), size.begin(), [](double at, std::int64_t length) {
      return at > -0.501 && at < static_cast<double>(length) - 0.499;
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

/** The voxels of the other grid whose centres may lie in the box. */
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
    mapped.start[axis] = FirstFrom(lower - 1e-3, size[axis]);
    mapped.size[axis] = FirstFrom(upper + 1e-3, size[axis]) - mapped.start[axis];
  }
  return mapped;
}
} // namespace

void
FillOutlines(const std::vector<Outline> & outlines, Bits & mask, std::int64_t slice)
{
  const Index &                    size = mask.GetSize();
  std::vector<std::pair<int, int>> crossings;
  for (const Outline & outline : outlines)
  {
    for (std::size_t i = 0; i < outline.size(); ++i)
    {
      // Always from the lower end, so that the two sides of a keyhole cross a row at the very same place.
      const auto & [a, b] = std::minmax(
        outline[i], outline[(i + 1) % outline.size()], [](const auto & p, const auto & q) { return p[1] < q[1]; });
      for (int row = FirstFrom(a[1], size[1]); row < FirstFrom(b[1], size[1]); ++row)
      {
        crossings.emplace_back(row, FirstFrom(a[0] + (row - a[1]) / (b[1] - a[1]) * (b[0] - a[0]), size[0]));
      }
    }
  }
  std::sort(crossings.begin(), crossings.end());
  for (std::size_t i = 0; i + 1 < crossings.size(); i += 2)
  {
    if (crossings[i].second < crossings[i + 1].second)
    {
      SetRun(mask.Row(crossings[i].first, slice), crossings[i].second, crossings[i + 1].second);
    }
  }
}

std::vector<Outline>
TraceOutlines(const Bits & mask, const Box & bounds, std::int64_t slice)
{
  if (slice < bounds.start[2] || slice >= bounds.start[2] + bounds.size[2])
  {
    return {};
  }
  Cracks                    cracks(mask, bounds, slice);
  std::vector<std::int64_t> holes;
  cracks.ForEachLoop([&](std::int64_t corner, int way, const Outline &) {
    holes.insert(holes.end(), way == Cracks::Down ? 1 : 0, corner);
  });
  for (const std::int64_t corner : holes)
  {
    cracks.CutKeyhole(corner);
  }
  std::vector<Outline> outlines;
  cracks.ForEachLoop([&](std::int64_t, int, Outline outline) { outlines.push_back(std::move(outline)); });
  return outlines;
}

Vector
ToIndex(const Grid & grid, const Vector & point)
{
  // By Cramer's rule, since axes that were stored with few digits are not quite perpendicular.
  const Vector offset = point - FirstPoint(grid);
  Vector       index{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const Vector normal = Cross(grid.axes[(axis + 1) % 3], grid.axes[(axis + 2) % 3]);
    index[axis] = Dot(offset, normal) / Dot(grid.axes[axis], normal) / grid.spacing[axis];
  }
  return index;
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
  // The small extra settles ties the same way everywhere. Below -1, nothing is set.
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
