// Walks a BVH with a packet of points, by Highway's portable vector instructions. Each triangle is stored in a frame of
// its own, where the distance to it is a problem in a plane (Jones 1995).
#include "Search/dexelPacketSearch.h"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Search/dexelPacketSearch.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** A triangle counts as a sliver if its base is this many times its height. */
constexpr float Slender = 16;

/** Returns a b + c d. Nothing here fuses a multiply and an add, so every instruction set finds the same point. */
template <typename V>
HWY_INLINE V
SumOfProducts(V a, V b, V c, V d)
{
  return hn::Add(hn::Mul(a, b), hn::Mul(c, d));
}

/** Returns how far a position lies outside the stretch from 0 to `length`. It is negative before the stretch. */
template <typename V>
HWY_INLINE V
Beyond(V position, V length)
{
  return hn::Sub(position, hn::Min(hn::Max(position, hn::Zero(hn::DFromV<V>())), length));
}

/** Returns the squared distance from each point to a triangle, or `least` if it is surely no less than that. If
 * `away` is given, it receives the vectors from the nearest points. */
template <typename D, typename V>
HWY_INLINE V
Measure(D d, const FlatTriangle & triangle, V px, V py, V pz, V least, std::array<Packet::Lanes, 3> * away = nullptr)
{
  const V zero = hn::Zero(d);
  px = hn::Sub(px, hn::Set(d, triangle.origin[0]));
  py = hn::Sub(py, hn::Set(d, triangle.origin[1]));
  pz = hn::Sub(pz, hn::Set(d, triangle.origin[2]));
  const auto along = [&](const std::array<float, 3> & axis) HWY_ATTR {
    return hn::Add(SumOfProducts(px, hn::Set(d, axis[0]), py, hn::Set(d, axis[1])), hn::Mul(pz, hn::Set(d, axis[2])));
  };
  const V y = along(triangle.axes[1]);
  const V z = along(triangle.axes[2]);

  // A box says little about a sliver, which the strip that it lies in says well.
  if (away == nullptr && triangle.base > Slender * triangle.apex[1])
  {
    const V aside = Beyond(y, hn::Set(d, triangle.apex[1]));
    if (hn::AllFalse(d, hn::Lt(SumOfProducts(aside, aside, z, z), least)))
    {
      return least;
    }
  }

  // The apex says which side is nearer, and the right one is mirrored. A point below the base first goes up to it.
  const V    x = along(triangle.axes[0]);
  const auto right = hn::Gt(x, hn::Set(d, triangle.apex[0]));
  const auto ofSide = [&](int i) HWY_ATTR {
    return hn::IfThenElse(right, hn::Set(d, triangle.sides[1][i]), hn::Set(d, triangle.sides[0][i]));
  };
  const V cosine = ofSide(0);
  const V sine = ofSide(1);
  const V inward = hn::IfThenElse(right, hn::Sub(hn::Set(d, triangle.base), x), x);
  const V above = hn::Max(y, zero);
  const V below = hn::Min(y, zero);
  const V past = Beyond(SumOfProducts(inward, cosine, above, sine), ofSide(2));
  const V outside = hn::Max(hn::Sub(hn::Mul(above, cosine), hn::Mul(inward, sine)), zero);
  if (away != nullptr)
  {
    const V mirrored = hn::Sub(hn::Mul(past, cosine), hn::Mul(outside, sine));
    const V u = hn::IfThenElse(right, hn::Neg(mirrored), mirrored);
    const V v = hn::Add(SumOfProducts(past, sine, outside, cosine), below);
    for (int i = 0; i < 3; ++i)
    {
      const V flat = SumOfProducts(u, hn::Set(d, triangle.axes[0][i]), v, hn::Set(d, triangle.axes[1][i]));
      hn::StoreU(hn::Add(flat, hn::Mul(z, hn::Set(d, triangle.axes[2][i]))), d, (*away)[i].data());
    }
  }
  return hn::Add(SumOfProducts(past, past, outside, outside), SumOfProducts(below, below, z, z));
}

/** Answers a packet. A box is entered if it lies nearer to any of the points than the best triangle so far. */
void
FindInLanes(const Bvh & tree, const FlatTriangle * triangles, Packet & packet)
{
  const hn::CappedTag<float, Packet::Size> d;
  const hn::RebindToSigned<decltype(d)>    di;
  const Bvh::Node *                        nodes = tree.nodes.data();
  const std::uint32_t                      count = tree.CountNodes();

  // The lanes take several vectors on most machines. They still share one walk, since its branches cost the most.
  std::size_t used = Packet::Size;
  while (used > 0 && packet.squared[used - 1] < 0)
  {
    --used;
  }
  auto & found = packet.places;
  found.fill(-1);
  for (std::uint32_t i = 0; i < count;)
  {
    const Bvh::Node & node = nodes[i];
    const auto        nearer = [&](std::size_t lane) HWY_ATTR {
      const auto gap = [&](int axis) HWY_ATTR {
        const auto at = hn::Load(d, &packet.points[axis][lane]);
        return hn::Sub(at, hn::Min(hn::Max(at, hn::Set(d, node.lower[axis])), hn::Set(d, node.upper[axis])));
      };
      const auto gx = gap(0);
      const auto gy = gap(1);
      const auto gz = gap(2);
      return hn::Lt(hn::Add(SumOfProducts(gx, gx, gy, gy), hn::Mul(gz, gz)), hn::Load(d, &packet.squared[lane]));
    };
    auto anyNearer = nearer(0);
    for (std::size_t lane = hn::Lanes(d); lane < used; lane += hn::Lanes(d))
    {
      anyNearer = hn::Or(anyNearer, nearer(lane));
    }
    if (hn::AllFalse(d, anyNearer))
    {
      i = node.after;
      continue;
    }
    ++i;
    hwy::Prefetch(&nodes[node.after]);
    const std::uint32_t last = nodes[i].first;
    for (std::size_t lane = 0; node.first < last && lane < used; lane += hn::Lanes(d))
    {
      if (hn::AllFalse(d, nearer(lane)))
      {
        continue;
      }
      const auto x = hn::Load(d, &packet.points[0][lane]);
      const auto y = hn::Load(d, &packet.points[1][lane]);
      const auto z = hn::Load(d, &packet.points[2][lane]);
      auto       least = hn::Load(d, &packet.squared[lane]);
      auto       which = hn::Load(di, &found[lane]);
      for (std::uint32_t triangle = node.first; triangle < last; ++triangle)
      {
        const auto squared = Measure(d, triangles[triangle], x, y, z, least);
        which = hn::IfThenElse(
          hn::RebindMask(di, hn::Lt(squared, least)), hn::Set(di, static_cast<std::int32_t>(triangle)), which);
        least = hn::Min(least, squared);
      }
      hn::Store(least, d, &packet.squared[lane]);
      hn::Store(which, di, &found[lane]);
    }
  }

  alignas(64) std::array<Packet::Lanes, 3> ways{};
  for (std::size_t lane = 0; lane < used; lane += hn::Lanes(d))
  {
    const auto x = hn::Load(d, &packet.points[0][lane]);
    const auto y = hn::Load(d, &packet.points[1][lane]);
    const auto z = hn::Load(d, &packet.points[2][lane]);
    const auto least = hn::Load(d, &packet.squared[lane]);
    const auto which = hn::Load(di, &found[lane]);

    // The vectors are found once for each different triangle, since neighbouring points most often share one.
    std::array<Packet::Lanes, 3> away;
    for (auto open = hn::Gt(which, hn::Set(di, -1)); !hn::AllFalse(di, open);)
    {
      const std::int32_t place = found[lane + static_cast<std::size_t>(hn::FindFirstTrue(di, open))];
      const auto         same = hn::Eq(which, hn::Set(di, place));
      Measure(d, triangles[place], x, y, z, least, &away);
      for (int axis = 0; axis < 3; ++axis)
      {
        const auto before = hn::Load(d, &ways[axis][lane]);
        hn::Store(
          hn::IfThenElse(hn::RebindMask(d, same), hn::LoadU(d, away[axis].data()), before), d, &ways[axis][lane]);
      }
      open = hn::AndNot(same, open);
    }
  }
  for (int lane = 0; lane < Packet::Size; ++lane)
  {
    if (found[lane] >= 0)
    {
      packet.away[lane] = { ways[0][lane], ways[1][lane], ways[2][lane] };
    }
  }
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
namespace
{

HWY_EXPORT(FindInLanes);

/** Puts a triangle in a frame of its own. The base is its longest side, so a triangle with no area becomes a segment
 * or a point. */
FlatTriangle
Flatten(const Facet & corners)
{
  constexpr double negligible = 1e-10;

  const auto squared = [&](int from, int to) { return Dot(corners[to] - corners[from], corners[to] - corners[from]); };
  const Vector squares{ squared(0, 1), squared(1, 2), squared(2, 0) };
  const int    first = IndexOfLargest(squares);
  const int    second = (first + 1) % 3;
  const int    third = (first + 2) % 3;
  const double base = std::sqrt(squares[first]);
  const Vector x = base > negligible ? (1 / base) * (corners[second] - corners[first]) : Vector{ 1, 0, 0 };
  const Vector apex = corners[third] - corners[first];
  const double foot = Dot(apex, x);
  const double height = Norm(apex - foot * x);
  const auto   length = static_cast<float>(base);
  if (height <= negligible)
  {
    const Vector y = Normalized(Cross(x, std::abs(x[0]) < 0.5 ? Vector{ 1, 0, 0 } : Vector{ 0, 1, 0 }));
    return { ToFloats(corners[first]),
             { ToFloats(x), ToFloats(y), ToFloats(Cross(x, y)) },
             length,
             { length, 0 },
             { { { 1, 0, length }, { 1, 0, 0 } } } };
  }
  const Vector y = (1 / height) * (apex - foot * x);
  const auto   rise = static_cast<float>(height);
  const auto   side = [&](float run) {
    const float slant = std::sqrt(run * run + rise * rise);
    return std::array{ run / slant, rise / slant, slant };
  };
  return { ToFloats(corners[first]),
           { ToFloats(x), ToFloats(y), ToFloats(Cross(x, y)) },
           length,
           { static_cast<float>(foot), rise },
           { side(static_cast<float>(foot)), side(static_cast<float>(base - foot)) } };
}

} // namespace

PacketSearch::PacketSearch(const Mesh & mesh, const Task & task)
  : PacketSearch(mesh, std::make_shared<const Bvh>(mesh, 0, task.Aside()), task)
{}

PacketSearch::PacketSearch(const Mesh & mesh, const std::vector<bool> & chosen, double reach, const Task & task)
  : PacketSearch(mesh, std::make_shared<const Bvh>(mesh, chosen, reach, task.Aside()), task)
{}

PacketSearch::PacketSearch(const Mesh & mesh, std::shared_ptr<const Bvh> tree, const Task & task)
  : m_Tree(std::move(tree))
  , m_Triangles(AllocateUncleared<FlatTriangle>(m_Tree->order.size()))
{
  const std::vector<std::uint32_t> & order = m_Tree->order;
  task.ForRanges(order.size(), 1 << 13, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      hwy::Prefetch(&mesh.triangles[order[std::min(i + 16, last - 1)]]);
      for (const std::uint32_t vertex : mesh.triangles[order[std::min(i + 8, last - 1)]])
      {
        hwy::Prefetch(&mesh.vertices[vertex]);
      }
      const auto [a, b, c] = CornersOf(mesh, mesh.triangles[order[i]]);
      m_Triangles[i] = Flatten({ m_Tree->ToFrame(a), m_Tree->ToFrame(b), m_Tree->ToFrame(c) });
    }
  });
}

void
PacketSearch::Find(Packet & packet) const
{
  HWY_DYNAMIC_DISPATCH(FindInLanes)(*m_Tree, m_Triangles.get(), packet);
}

std::optional<Vector>
PacketSearch::FindNearest(const Vector & point, double limit) const
{
  // The walk takes the boxes in a fixed order, so only a tight limit spares it most of them. The limit therefore starts
  // small, and grows until it meets the mesh. It is in the tree's frame, where floats can square up to 1e18.
  constexpr double firstReach = 1.0 / 512;
  constexpr double growth = 4;
  const double     furthest = std::min(limit * m_Tree->scale, 1e18);

  Packet packet{};
  packet.squared.fill(-1);
  for (double reach = std::min(firstReach, furthest);; reach = std::min(growth * reach, furthest))
  {
    packet.Set(0, m_Tree->ToFrame(point), static_cast<float>(reach * reach));
    Find(packet);
    if (packet.places[0] >= 0)
    {
      return point - (1 / m_Tree->scale) * packet.GetAway(0);
    }
    if (!(reach < furthest))
    {
      return std::nullopt;
    }
  }
}

double
PacketSearch::FindDistance(const Vector & point, double limit) const
{
  const std::optional<Vector> nearest = FindNearest(point, limit);
  return nearest ? Norm(point - *nearest) : Bounds::Far;
}

} // namespace dexel::detail
#endif
