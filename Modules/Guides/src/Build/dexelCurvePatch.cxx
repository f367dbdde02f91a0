// Finds the surface inside a curve by a flood fill on a depth map. Unlike cutting the mesh along the curve, this needs
// no sound topology, and lets the curve's straight sides pass through the bone or the air.
#include "Build/dexelCurvePatch.h"

#include "Build/dexelFence.h"
#include "Build/dexelFrame.h"

namespace dexel::detail
{
namespace
{
constexpr double Nothing = -Bounds::Far;

/** The anatomy as it is seen along the insertion, in square cells. A border of cells lies outside the curve. */
class DepthMap
{
public:
  DepthMap(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy, const Task & task)
    : m_Anatomy(anatomy)
    , m_Reach(reach)
    , m_Bounds(FenceBounds(curve, reach))
  {
    const Vector size = m_Bounds.upper - m_Bounds.lower;
    m_Cell = std::max({ 0.4, size[1] / 400, size[2] / 400, reach / 20 });
    m_Bounds = Grown(m_Bounds, 4 * m_Cell);
    m_Columns = static_cast<int>(size[1] / m_Cell) + 9;
    m_Cells.resize(static_cast<std::size_t>(m_Columns) * (static_cast<int>(size[2] / m_Cell) + 9));
    task.For(m_Cells.size() / m_Columns, [&](std::size_t row) { LookAlongRow(static_cast<int>(row), curve); });
    for (const Vector & point : DivideCurve(curve, m_Cell / 2))
    {
      Cell & cell = m_Cells[IndexOf(point)];
      cell.curve = std::max(cell.curve, point[0]);
    }
    Flood(FindSeeds());
    LayFloor();
  }

  /** Adds the parts of a triangle that lie on the patch. */
  void
  Sift(const Facet & corners, Mesh & patch) const
  {
    if (IsEmpty(Common(BoundsAround(corners), m_Bounds)))
    {
      return;
    }
    const Vector lengths{ Norm(corners[1] - corners[0]), Norm(corners[2] - corners[1]), Norm(corners[0] - corners[2]) };
    const auto   side = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
    if (lengths[side] > 2 * m_Cell)
    {
      const Vector middle = 0.5 * (corners[side] + corners[(side + 1) % 3]);
      Sift({ corners[side], middle, corners[(side + 2) % 3] }, patch);
      Sift({ middle, corners[(side + 1) % 3], corners[(side + 2) % 3] }, patch);
    }
    else if (const Vector centre = CentreOf(corners); centre[0] <= m_Cells[IndexOf(centre)].floor + m_Cell / 2)
    {
      AddFacet(patch, corners);
    }
  }

  [[nodiscard]] const Bounds &
  GetBounds() const
  {
    return m_Bounds;
  }

private:
  struct Cell
  {
    bool inside = false;
    bool barred = false;
    bool held = false;

    /** Of the first surface, for a cell inside; of the curve, if it passes; and to which the patch goes. */
    double depth = Bounds::Far;
    double curve = Nothing;
    double floor = Nothing;
  };

  [[nodiscard]] int
  IndexOf(const Vector & point) const
  {
    const auto along = [&](int axis, int count) {
      return std::clamp(static_cast<int>((point[axis] - m_Bounds.lower[axis]) / m_Cell), 0, count - 1);
    };
    return along(1, m_Columns) + m_Columns * along(2, static_cast<int>(m_Cells.size()) / m_Columns);
  }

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
      if (const auto hit =
            winding != 0 ? m_Anatomy.FindHit(PlaceOf(index, 0), { 1, 0, 0 }, Nothing, m_Bounds.upper[0]) : std::nullopt)
      {
        m_Cells[index].depth = hit->at;
      }
    }
  }

  /** The cells where the curve rests on the bone, or passes behind it. It may be drawn some way off the bone. */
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
      top = m_Cells[i].depth < m_Cells[top].depth ? i : top;
    }
    if (hover == Bounds::Far)
    {
      return m_Cells[top].inside ? std::vector{ top } : std::vector<int>{};
    }
    hover = std::max(hover, 0.0);
    BarCliffs(deepest + hover + m_Cell);
    std::vector<int> seeds;
    for (int i = 0; i < static_cast<int>(m_Cells.size()); ++i)
    {
      if (!m_Cells[i].barred && m_Cells[i].depth <= m_Cells[i].curve + hover + m_Reach)
      {
        seeds.push_back(i);
      }
    }
    return seeds;
  }

  /** Bone that lies deeper than the whole curve is a socket if the patch rings it. Where it runs out under the curve,
   * or ends at a gap, it is a cliff, on which the base would grow a prong. */
  void
  BarCliffs(double limit)
  {
    const auto       isDeep = [&](int i) { return m_Cells[i].inside && m_Cells[i].depth > limit; };
    std::vector<int> front;
    for (int i = 0; i < static_cast<int>(m_Cells.size()); ++i)
    {
      if (isDeep(i) && (m_Cells[i].curve != Nothing || m_Cells[i].depth == Bounds::Far))
      {
        m_Cells[i].barred = true;
        front.push_back(i);
      }
    }
    for (int step = 0; step * m_Cell < 2 * m_Reach; ++step)
    {
      for (const int from : std::exchange(front, {}))
      {
        ForCellsAround(from, 1, [&](int to) {
          if (isDeep(to) && !std::exchange(m_Cells[to].barred, true))
          {
            front.push_back(to);
          }
        });
      }
    }
  }

  /** Whether bone leads down from one cell's surface to the next one's, if perhaps undercut. */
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

  void
  Flood(std::vector<int> front)
  {
    for (const int seed : front)
    {
      m_Cells[seed].held = true;
    }
    while (!front.empty())
    {
      const int from = front.back();
      front.pop_back();
      ForCellsAround(from, 1, [&](int to) {
        if (Cell & cell = m_Cells[to]; cell.depth < Bounds::Far && !cell.barred && !cell.held && LeadsDown(from, to))
        {
          cell.held = true;
          front.push_back(to);
        }
      });
    }
  }

  /** Steep sides lie between cells, or under the curve and outside it, so each depth counts for its neighbours too. */
  void
  LayFloor()
  {
    for (int i = 0; i < static_cast<int>(m_Cells.size()); ++i)
    {
      const Cell cell = m_Cells[i];
      if (cell.held)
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
                 [&](const Facet & corners) { map.Sift(corners, patch); });
  return patch;
}

} // namespace dexel::detail
