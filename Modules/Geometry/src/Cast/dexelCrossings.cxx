// Finds where a grid of parallel rays crosses triangles. Each triangle is rasterised with edge functions whose signs
// are exact, so no ray slips between two triangles or meets both. Threads share out slabs of slices.
#include "Cast/dexelCasting.h"

#include "Mesh/dexelTopology.h"

#include <optional>

namespace dexel::detail
{
namespace
{

/** A corner as seen along one ray, which lies at (0, 0). */
struct Projected
{
  double u;
  double v;
};

/** Returns twice the signed area of the triangle of the ray and two corners. Rounding never turns its sign, and a
 * zero is checked exactly. */
double
Area(const Projected & a, const Projected & b)
{
  const double left = a.u * b.v;
  const double right = a.v * b.u;
  return left != right ? left - right : std::fma(a.u, b.v, -left) - std::fma(a.v, b.u, -right);
}

/** Returns the side of an edge that the ray passes, as 1 or -1. A ray that meets the edge is taken to lie a little
 * further along u, and far less than that along v. So exactly one of the triangles around an edge or a vertex takes
 * it. */
int
SideOf(double area, const Projected & a, const Projected & b)
{
  double decisive = area;
  if (area == 0)
  {
    decisive = a.v != b.v ? a.v - b.v : b.u - a.u;
  }
  return (decisive > 0) - (decisive < 0);
}

/** The whole numbers from `first` to `last`. */
struct Span
{
  int first;
  int last;
};

/** Returns the whole numbers of `within` that lie from `lower` to `upper`. If there are none, `last` is less than
 * `first`. */
Span
NodesBetween(double lower, double upper, const Span & within)
{
  const double from = std::clamp<double>(lower, within.first, within.last + 1);
  const double to = std::clamp<double>(upper + 1, within.first, within.last + 1);
  const auto   first = static_cast<int>(from);
  return { first + (first < from), static_cast<int>(to) - 1 };
}

/** Returns the rows (coordinate 1) or the slices (coordinate 2) that a triangle spans. Here and below, a corner
 * holds its position along the rays, its row and its slice. */
Span
NodesUnder(const Facet & corners, int coordinate, const Span & within)
{
  const double a = corners[0][coordinate];
  const double b = corners[1][coordinate];
  const double c = corners[2][coordinate];
  return NodesBetween(std::min(std::min(a, b), c), std::max(std::max(a, b), c), within);
}

/** Gives the rows of each slice that a triangle may cover. That spares a long, thin triangle the rest of its box. */
class Outline
{
public:
  explicit Outline(Facet corners)
  {
    std::sort(corners.begin(), corners.end(), [](const Vector & a, const Vector & b) { return a[2] < b[2]; });
    const auto slope = [](const Vector & a, const Vector & b) {
      return b[2] - a[2] > 1e-100 ? (b[1] - a[1]) / (b[2] - a[2]) : 0;
    };
    m_Corners = corners;
    m_Slopes = { slope(corners[0], corners[2]), slope(corners[0], corners[1]), slope(corners[1], corners[2]) };
    m_Rounding = 1e-12 * (1 + std::abs(corners[0][1]) + std::abs(corners[1][1]) + std::abs(corners[2][1]));
  }

  [[nodiscard]] Span
  RowsIn(int slice, const Span & rows) const
  {
    // The short sides are measured from the corner between them, which is right even if one lies in the slice.
    const Vector & first = m_Corners[0];
    const Vector & middle = m_Corners[1];
    const double   one = first[1] + (slice - first[2]) * m_Slopes[0];
    const double   other = middle[1] + (slice - middle[2]) * m_Slopes[slice < middle[2] ? 1 : 2];
    return NodesBetween(std::min(one, other) - m_Rounding, std::max(one, other) + m_Rounding, rows);
  }

private:
  Facet  m_Corners;
  Vector m_Slopes;
  double m_Rounding;
};

/** Calls hit(row, slice, position, side) for each ray through the triangle. */
template <typename THit>
void
Scan(const Facet & corners, const Span & allRows, const Span & allSlices, const THit & hit)
{
  // Under this many rows, trying the whole box is faster than finding the outline.
  constexpr int narrow = 6;
  const Span    slices = NodesUnder(corners, 2, allSlices);
  const Span    box = NodesUnder(corners, 1, allRows);
  const auto    outline = box.last - box.first < narrow ? std::nullopt : std::optional<Outline>(corners);
  for (int slice = slices.first; slice <= slices.last; ++slice)
  {
    const Span rows = outline ? outline->RowsIn(slice, box) : box;
    for (int row = rows.first; row <= rows.last; ++row)
    {
      const Projected a{ corners[0][1] - row, corners[0][2] - slice };
      const Projected b{ corners[1][1] - row, corners[1][2] - slice };
      const Projected c{ corners[2][1] - row, corners[2][2] - slice };
      const double    wa = Area(b, c);
      const double    wb = Area(c, a);
      const double    wc = Area(a, b);
      if (std::min(std::min(wa, wb), wc) < 0 && std::max(std::max(wa, wb), wc) > 0)
      {
        continue;
      }
      const int side = SideOf(wa, b, c);
      if (side != 0 && side == SideOf(wb, c, a) && side == SideOf(wc, a, b))
      {
        const double base = corners[0][0];
        hit(row, slice, base + (wb * (corners[1][0] - base) + wc * (corners[2][0] - base)) / (wa + wb + wc), side);
      }
    }
  }
}

} // namespace

Rays<Crossing>
CrossRays(const Mesh & mesh, const Grid & grid, int axis, const Task & task)
{
  constexpr int slabSize = 16;
  const auto    rows = static_cast<int>(grid.box.size[RowAxis(axis)]);
  const auto    slices = static_cast<int>(grid.box.size[SliceAxis(axis)]);
  const Span    allRows{ 0, rows - 1 };

  const LatticeMap map(grid);
  const auto       placed = AllocateUncleared<Vector>(mesh.vertices.size());
  ForItems(mesh.vertices.size(), task.Part(0, 0.1), [&](std::size_t i) {
    const Vector & point = mesh.vertices[i];
    placed[i] = { map(point, axis), map(point, RowAxis(axis)), map(point, SliceAxis(axis)) };
  });
  const auto cornersOf = [&](std::size_t triangle) {
    const Triangle & t = mesh.triangles[triangle];
    return Facet{ placed[t[0]], placed[t[1]], placed[t[2]] };
  };

  // Each chunk of triangles groups its own by the slabs that they reach.
  const int                          slabs = (slices + slabSize - 1) / slabSize;
  std::vector<std::optional<Groups>> bySlab(CountChunks(mesh.triangles.size()));
  ForChunks(mesh.triangles.size(), task.Part(0.1, 0.2), [&](std::size_t chunk, std::size_t first, std::size_t last) {
    std::vector<Span> slabsOf(last - first);
    for (std::size_t i = first; i < last; ++i)
    {
      const Facet corners = cornersOf(i);
      const Span  across = NodesUnder(corners, 1, allRows);
      const Span  down = NodesUnder(corners, 2, { 0, slices - 1 });
      const bool  missed = across.first > across.last || down.first > down.last;
      slabsOf[i - first] = missed ? Span{ 0, -1 } : Span{ down.first / slabSize, down.last / slabSize };
    }
    bySlab[chunk].emplace(slabs, slabsOf.size(), [&](std::size_t i, const auto & add) {
      for (int slab = slabsOf[i].first; slab <= slabsOf[i].last; ++slab)
      {
        add(slab);
      }
    });
  });

  // A triangle that turns from rows toward slices faces along the rays, if the three are right-handed in that order.
  const int      entering = (axis == 1) != IsMirrored(grid) ? 1 : -1;
  Rays<Crossing> rays(rows, slices);
  task.Part(0.2, 1).For(slabs, [&](std::size_t slab) {
    const int                  firstSlice = static_cast<int>(slab) * slabSize;
    const Span                 own{ firstSlice, std::min(firstSlice + slabSize, slices) - 1 };
    std::vector<Crossing>      hits;
    std::vector<std::uint32_t> rayOf;
    for (std::size_t chunk = 0; chunk < bySlab.size(); ++chunk)
    {
      for (const std::uint32_t inChunk : (*bySlab[chunk])[slab])
      {
        const auto triangle = static_cast<std::uint32_t>(chunk * ItemsInChunk + inChunk);
        Scan(cornersOf(triangle), allRows, own, [&](int row, int slice, double position, int side) {
          hits.push_back({ position, side * entering, triangle });
          rayOf.push_back((slice - firstSlice) * rows + row);
        });
      }
    }
    const Groups byRay(slabSize * rows, hits.size(), [&](std::size_t hit, const auto & add) { add(rayOf[hit]); });
    for (int slice = own.first; slice <= own.last && !hits.empty(); ++slice)
    {
      rays.SetSlice(slice, [&](int row, std::vector<Crossing> & ray) {
        for (const std::uint32_t hit : byRay[(slice - firstSlice) * rows + row])
        {
          ray.push_back(hits[hit]);
        }
        std::sort(ray.begin(), ray.end(), IsBefore);
      });
    }
  });
  return rays;
}

} // namespace dexel::detail
