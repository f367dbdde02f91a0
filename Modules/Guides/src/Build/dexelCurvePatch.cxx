// Finds the surface inside a curve by a flood fill on a depth map. The fill starts where the curve rests on the bone,
// and spreads as far as the bone is unbroken. Unlike cutting the mesh along the curve, this needs no sound topology,
// and lets the curve's straight sides pass through the bone or the air.
#include "Build/dexelCurvePatch.h"

#include "Build/dexelFence.h"
#include "Build/dexelFrame.h"

namespace dexel::detail
{
namespace
{
/** A depth before all others, which stands for none. */
constexpr double Nothing = -Bounds::Far;

/** The side of the map's cells, in millimetres. They are larger if the curve or the reach would span too many. */
constexpr double FinestCell = 0.4;
constexpr double MostCellsAcross = 400;
constexpr double MostCellsInReach = 20;

/** This many cells all round the map lie outside the curve, so that a cell's neighbours need no test for its edge. */
constexpr int BorderCells = 4;

/** The anatomy as it is seen along the insertion, in square cells. */
class DepthMap
{
public:
  DepthMap(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy, const Task & task)
    : m_Anatomy(anatomy)
    , m_Reach(reach)
    , m_Bounds(FenceBounds(curve, reach))
  {
    const Vector size = m_Bounds.upper - m_Bounds.lower;
    m_Cell = std::max({ FinestCell, size[1] / MostCellsAcross, size[2] / MostCellsAcross, reach / MostCellsInReach });
    m_Bounds = Grown(m_Bounds, BorderCells * m_Cell);
    const auto cellsAlong = [&](int axis) { return static_cast<int>(size[axis] / m_Cell) + 2 * BorderCells + 1; };
    m_Columns = cellsAlong(1);
    m_Cells.resize(static_cast<std::size_t>(m_Columns) * cellsAlong(2));
    task.For(m_Cells.size() / m_Columns, [&](std::size_t row) { LookAlongRow(static_cast<int>(row), curve); });
    for (const Vector & point : DivideCurve(curve, m_Cell / 2))
    {
      Cell & cell = m_Cells[IndexOf(point)];
      cell.curve = std::max(cell.curve, point[0]);
    }
    Flood(FindSeeds());
    LayFloor();
  }

  /** Adds to `patch` the parts of a triangle that lie on it. */
  void
  AddPartsOnPatch(const Facet & corners, Mesh & patch) const
  {
    ForSmallFacets(corners, 2 * m_Cell, m_Bounds, [&](const Facet & part) {
      if (const Vector centre = CentreOf(part); centre[0] <= m_Cells[IndexOf(centre)].floor + m_Cell / 2)
      {
        AddFacet(patch, part);
      }
    });
  }

  [[nodiscard]] const Bounds &
  GetBounds() const
  {
    return m_Bounds;
  }

private:
  struct Cell
  {
    /** Whether it lies inside the curve, whether it shows a cliff, and whether the flood has reached it. */
    bool inside = false;
    bool isCliff = false;
    bool flooded = false;

    /** For a cell inside the curve, the depth of the first surface. */
    double depth = Bounds::Far;

    /** The depth at which the curve passes through it, if it does. */
    double curve = Nothing;

    /** The depth down to which surface belongs to the patch. */
    double floor = Nothing;
  };

  /** Returns the cell in which a point is seen, or the nearest one. */
  [[nodiscard]] int
  IndexOf(const Vector & point) const
  {
    const auto along = [&](int axis, int count) {
      return std::clamp(static_cast<int>((point[axis] - m_Bounds.lower[axis]) / m_Cell), 0, count - 1);
    };
    return along(1, m_Columns) + m_Columns * along(2, static_cast<int>(m_Cells.size()) / m_Columns);
  }

  /** Returns the point at a depth under a cell's middle. */
  [[nodiscard]] Vector
  PlaceOf(int index, double depth) const
  {
    const int row = index / m_Columns;
    return { depth, m_Bounds.lower[1] + (index % m_Columns + 0.5) * m_Cell, m_Bounds.lower[2] + (row + 0.5) * m_Cell };
  }

  /** Calls visit(index) for the cells within so many steps. */
  template <typename TVisit>
  void
  ForCellsAround(int index, int steps, const TVisit & visit) const
  {
    for (int row = -steps; row <= steps; ++row)
    {
      for (int column = -steps; column <= steps; ++column)
      {
        if (row * row + column * column <= steps * (steps + 1))
        {
          visit(index + row * m_Columns + column);
        }
      }
    }
  }

  /** Finds which cells of a row are inside the curve, by its winding number, and the depth of the anatomy in those. */
  void
  LookAlongRow(int row, const std::vector<Vector> & curve)
  {
    const double     z = PlaceOf(row * m_Columns, 0)[2];
    std::vector<int> turns(m_Columns);
    for (std::size_t i = 0; i < curve.size(); ++i)
    {
      const Vector & a = curve[i];
      const Vector & b = curve[(i + 1) % curve.size()];
      if ((a[2] < z) != (b[2] < z))
      {
        turns[IndexOf(a + (z - a[2]) / (b[2] - a[2]) * (b - a) + Vector{ 0, m_Cell / 2, 0 }) % m_Columns] +=
          a[2] < z ? 1 : -1;
      }
    }
    for (int column = 0, winding = 0; column < m_Columns; ++column)
    {
      const int index = row * m_Columns + column;
      winding += turns[column];
      m_Cells[index].inside = winding != 0;
      if (winding == 0)
      {
        continue;
      }
      if (const auto hit = m_Anatomy.FindHit(PlaceOf(index, 0), { 1, 0, 0 }, Nothing, m_Bounds.upper[0]))
      {
        m_Cells[index].depth = hit->at;
      }
    }
  }

  /** Returns the cells where the curve rests on the bone, or passes behind it. The whole curve may hover over the
   * bone, and is then taken as lowered until it touches. If it rings the bone without crossing it, the highest
   * cell serves. */
  std::vector<int>
  FindSeeds()
  {
    double hover = Bounds::Far;
    double deepest = Nothing;
    int    top = 0;
    for (int i = 0; i < static_cast<int>(m_Cells.size()); ++i)
    {
      hover = std::min(hover, m_Cells[i].depth - m_Cells[i].curve);
      deepest = std::max(deepest, m_Cells[i].curve);
      if (m_Cells[i].depth < m_Cells[top].depth)
      {
        top = i;
      }
    }
    if (hover == Bounds::Far)
    {
      return m_Cells[top].inside ? std::vector{ top } : std::vector<int>{};
    }
    hover = std::max(hover, 0.0);
    MarkCliffs(deepest + hover + m_Cell);
    std::vector<int> seeds;
    for (int i = 0; i < static_cast<int>(m_Cells.size()); ++i)
    {
      if (!m_Cells[i].isCliff && m_Cells[i].depth <= m_Cells[i].curve + hover + m_Reach)
      {
        seeds.push_back(i);
      }
    }
    return seeds;
  }

  /** Bone that lies deeper than the whole curve is a socket if the patch rings it. Where it runs out under the curve,
   * or ends at a gap, it is a cliff, down which the base must not reach. This marks the cliffs deeper than `limit`. */
  void
  MarkCliffs(double limit)
  {
    const auto       isDeep = [&](int i) { return m_Cells[i].inside && m_Cells[i].depth > limit; };
    std::vector<int> front;
    for (int i = 0; i < static_cast<int>(m_Cells.size()); ++i)
    {
      if (isDeep(i) && (m_Cells[i].curve != Nothing || m_Cells[i].depth == Bounds::Far))
      {
        m_Cells[i].isCliff = true;
        front.push_back(i);
      }
    }
    for (int step = 0; step * m_Cell < 2 * m_Reach; ++step)
    {
      for (const int from : std::exchange(front, {}))
      {
        ForCellsAround(from, 1, [&](int to) {
          if (isDeep(to) && !std::exchange(m_Cells[to].isCliff, true))
          {
            front.push_back(to);
          }
        });
      }
    }
  }

  /** Whether unbroken bone leads down from one cell's surface to the next one's. It may be undercut by the reach. */
  [[nodiscard]] bool
  LeadsDown(int from, int to) const
  {
    const Vector back = Normalized(PlaceOf(from, 0) - PlaceOf(to, 0));
    for (int step = 1; m_Cells[from].depth + (2 * step + 1) * m_Cell < m_Cells[to].depth; ++step)
    {
      if (!m_Anatomy.FindHit(PlaceOf(to, m_Cells[from].depth + 2 * step * m_Cell), back, 0, m_Reach))
      {
        return false;
      }
    }
    return true;
  }

  /** Marks all cells that unbroken bone joins to the seeds in `front`. */
  void
  Flood(std::vector<int> front)
  {
    for (const int seed : front)
    {
      m_Cells[seed].flooded = true;
    }
    while (!front.empty())
    {
      const int from = front.back();
      front.pop_back();
      ForCellsAround(from, 1, [&](int to) {
        if (Cell & cell = m_Cells[to];
            cell.depth < Bounds::Far && !cell.isCliff && !cell.flooded && LeadsDown(from, to))
        {
          cell.flooded = true;
          front.push_back(to);
        }
      });
    }
  }

  /** Sets each cell's floor. Steep sides lie between cells, or under the curve and outside it, so each depth counts for
   * its neighbours too. */
  void
  LayFloor()
  {
    for (int i = 0; i < static_cast<int>(m_Cells.size()); ++i)
    {
      const Cell cell = m_Cells[i];
      if (cell.flooded)
      {
        ForCellsAround(i, 2, [&](int to) { m_Cells[to].floor = std::max(m_Cells[to].floor, cell.depth); });
      }
      if (cell.curve != Nothing)
      {
        ForCellsAround(i, static_cast<int>(m_Reach / m_Cell) + 1, [&](int to) {
          m_Cells[to].floor = std::max(m_Cells[to].floor, cell.curve);
        });
      }
    }
  }

  const IndexedMesh & m_Anatomy;
  double              m_Reach;
  Bounds              m_Bounds;
  double              m_Cell = 0;
  int                 m_Columns = 0;
  std::vector<Cell>   m_Cells;
};
} // namespace

Mesh
FindPatch(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy, const Task & task)
{
  const DepthMap map(curve, reach, anatomy, task);
  Mesh           patch;
  anatomy.Search([&](const Bounds & box) { return !IsEmpty(Common(box, map.GetBounds())); },
                 [&](const Facet & corners) { map.AddPartsOnPatch(corners, patch); });
  return patch;
}

} // namespace dexel::detail
