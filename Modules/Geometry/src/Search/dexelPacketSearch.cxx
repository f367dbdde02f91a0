#include "Search/dexelPacketSearch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Search/dexelPacketSearch.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

// Nothing here fuses a multiply and an add, so every instruction set finds the same point.
template <typename V>
HWY_INLINE V
SumOfProducts(V a, V b, V c, V d)
{
  return hn::Add(hn::Mul(a, b), hn::Mul(c, d));
}

/** The squared distance to a triangle. `away` can receive the vectors from the nearest points. */
template <typename D, typename V>
HWY_INLINE V
Measure(D d, const FlatTriangle & triangle, V px, V py, V pz, std::array<Packet::Lanes, 3> * away = nullptr)
{
  const V zero = hn::Zero(d);
  px = hn::Sub(px, hn::Set(d, triangle.origin[0]));
  py = hn::Sub(py, hn::Set(d, triangle.origin[1]));
  pz = hn::Sub(pz, hn::Set(d, triangle.origin[2]));
  const auto along = [&](const std::array<float, 3> & axis) HWY_ATTR {
    return hn::Add(SumOfProducts(px, hn::Set(d, axis[0]), py, hn::Set(d, axis[1])), hn::Mul(pz, hn::Set(d, axis[2])));
  };
  const auto beyond = [&](V position, float length)
                        HWY_ATTR { return hn::Sub(position, hn::Min(hn::Max(position, zero), hn::Set(d, length))); };
  const V x = along(triangle.axes[0]);
  const V y = along(triangle.axes[1]);
  const V z = along(triangle.axes[2]);

  // For each side, how far the point is beyond its ends (s) and to its left (t).
  const auto & [left, right] = triangle.sides;
  const V xr = hn::Sub(x, hn::Set(d, triangle.base));
  const V s0 = beyond(x, triangle.base);
  const V s1 = beyond(SumOfProducts(x, hn::Set(d, left[0]), y, hn::Set(d, left[1])), left[2]);
  const V t1 = hn::Sub(hn::Mul(y, hn::Set(d, left[0])), hn::Mul(x, hn::Set(d, left[1])));
  const V s2 = beyond(SumOfProducts(xr, hn::Set(d, right[0]), y, hn::Set(d, right[1])), right[2]);
  const V t2 = hn::Sub(hn::Mul(y, hn::Set(d, right[0])), hn::Mul(xr, hn::Set(d, right[1])));
  const V toBase = SumOfProducts(s0, s0, y, y);
  const V toLeft = SumOfProducts(s1, s1, t1, t1);
  const V toRight = SumOfProducts(s2, s2, t2, t2);

  const auto over = hn::And(hn::Gt(hn::Min(y, t2), zero), hn::Lt(t1, zero));
  const V    inPlane = hn::IfThenZeroElse(over, hn::Min(toBase, hn::Min(toLeft, toRight)));
  if (away != nullptr)
  {
    const auto byBase = hn::Eq(inPlane, toBase);
    const auto byLeft = hn::Eq(inPlane, toLeft);
    const auto choose = [&](V ofBase, V ofLeft, V ofRight)
                          HWY_ATTR { return hn::IfThenElse(byBase, ofBase, hn::IfThenElse(byLeft, ofLeft, ofRight)); };
    const V s = hn::IfThenZeroElse(over, choose(s0, s1, s2));
    const V t = hn::IfThenZeroElse(over, choose(y, t1, t2));
    const V cosine = choose(hn::Set(d, 1.0F), hn::Set(d, left[0]), hn::Set(d, right[0]));
    const V sine = choose(zero, hn::Set(d, left[1]), hn::Set(d, right[1]));
    const V u = hn::Sub(hn::Mul(s, cosine), hn::Mul(t, sine));
    const V v = SumOfProducts(s, sine, t, cosine);
    for (int i = 0; i < 3; ++i)
    {
      const V flat = SumOfProducts(u, hn::Set(d, triangle.axes[0][i]), v, hn::Set(d, triangle.axes[1][i]));
      hn::StoreU(hn::Add(flat, hn::Mul(z, hn::Set(d, triangle.axes[2][i]))), d, (*away)[i].data());
    }
  }
  return hn::Add(inPlane, hn::Mul(z, z));
}

void
FindInLanes(const Bvh & tree, const FlatTriangle * triangles, Packet & packet)
{
  const hn::CappedTag<float, Packet::Size> d;
  const hn::RebindToSigned<decltype(d)>    di;
  const Bvh::Node *                        nodes = tree.nodes.data();
  const std::uint32_t                      count = tree.CountNodes();

  auto &                                   found = packet.places;
  alignas(64) std::array<Packet::Lanes, 3> ways{};
  for (std::size_t lane = 0; lane < Packet::Size; lane += hn::Lanes(d))
  {
    const auto x = hn::Load(d, &packet.points[0][lane]);
    const auto y = hn::Load(d, &packet.points[1][lane]);
    const auto z = hn::Load(d, &packet.points[2][lane]);
    auto       least = hn::Load(d, &packet.squared[lane]);
    auto       which = hn::Set(di, -1);
    for (std::uint32_t i = 0; i < count;)
    {
      const Bvh::Node & node = nodes[i];
      const auto        gap = [&](auto at, int axis) HWY_ATTR {
        return hn::Sub(at, hn::Min(hn::Max(at, hn::Set(d, node.lower[axis])), hn::Set(d, node.upper[axis])));
      };
      const auto gx = gap(x, 0);
      const auto gy = gap(y, 1);
      const auto gz = gap(z, 2);
      if (hn::AllFalse(d, hn::Lt(hn::Add(SumOfProducts(gx, gx, gy, gy), hn::Mul(gz, gz)), least)))
      {
        i = node.after;
        continue;
      }
      ++i;
      for (std::uint32_t triangle = node.first; triangle < nodes[i].first; ++triangle)
      {
        const auto squared = Measure(d, triangles[triangle], x, y, z);
        which = hn::IfThenElse(
          hn::RebindMask(di, hn::Lt(squared, least)), hn::Set(di, static_cast<std::int32_t>(triangle)), which);
        least = hn::Min(least, squared);
      }
    }
    hn::Store(least, d, &packet.squared[lane]);
    hn::Store(which, di, &found[lane]);

    // Neighbouring points most often have the same triangle.
    std::array<Packet::Lanes, 3> away;
    for (auto open = hn::Gt(which, hn::Set(di, -1)); !hn::AllFalse(di, open);)
    {
      const std::int32_t place = found[lane + static_cast<std::size_t>(hn::FindFirstTrue(di, open))];
      const auto         same = hn::Eq(which, hn::Set(di, place));
      Measure(d, triangles[place], x, y, z, &away);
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

std::array<float, 3>
ToFloats(const Vector & v)
{
  return { static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2]) };
}

/** The base is the longest side, so a triangle with no area becomes that segment, or a point. */
FlatTriangle
Flatten(const Facet & corners)
{
  constexpr double negligible = 1e-10;

  const Vector lengths{ Norm(corners[1] - corners[0]), Norm(corners[2] - corners[1]), Norm(corners[0] - corners[2]) };
  const int    first = lengths[0] >= std::max(lengths[1], lengths[2]) ? 0 : (lengths[1] >= lengths[2] ? 1 : 2);
  const double base = lengths[first];
  const Vector x = base > negligible ? (1 / base) * (corners[(first + 1) % 3] - corners[first]) : Vector{ 1, 0, 0 };
  const Vector apex = corners[(first + 2) % 3] - corners[first];
  const double foot = Dot(apex, x);
  const double height = Norm(apex - foot * x);
  if (height <= negligible)
  {
    const Vector y = Normalized(Cross(x, std::abs(x[0]) < 0.5 ? Vector{ 1, 0, 0 } : Vector{ 0, 1, 0 }));
    return { ToFloats(corners[first]),
             { ToFloats(x), ToFloats(y), ToFloats(Cross(x, y)) },
             static_cast<float>(base),
             { { { 1, 0, 0 }, { -1, 0, 0 } } } };
  }
  const Vector y = (1 / height) * (apex - foot * x);
  const auto   side = [&](double run, double length) { return ToFloats({ run / length, height / length, length }); };
  return { ToFloats(corners[first]),
           { ToFloats(x), ToFloats(y), ToFloats(Cross(x, y)) },
           static_cast<float>(base),
           { side(foot, lengths[(first + 2) % 3]), side(foot - base, lengths[(first + 1) % 3]) } };
}

} // namespace

PacketSearch::PacketSearch(const Mesh & mesh, const std::vector<bool> & chosen, double reach, const Task & task)
  : PacketSearch(mesh, std::make_shared<const Bvh>(mesh, chosen, reach), task)
{}

PacketSearch::PacketSearch(const Mesh & mesh, std::shared_ptr<const Bvh> tree, const Task & task)
  : m_Tree(std::move(tree))
  , m_Triangles(new FlatTriangle[m_Tree->order.size()])
{
  task.ForRanges(m_Tree->order.size(), 1 << 13, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      const Facet c = CornersOf(mesh, mesh.triangles[m_Tree->order[i]]);
      m_Triangles[i] = Flatten({ m_Tree->ToFrame(c[0]), m_Tree->ToFrame(c[1]), m_Tree->ToFrame(c[2]) });
    }
  });
}

void
PacketSearch::Find(Packet & packet) const
{
  HWY_DYNAMIC_DISPATCH(FindInLanes)(*m_Tree, m_Triangles.get(), packet);
}

} // namespace dexel::detail
#endif
