#include "Mesh/dexelBvh.h"

#include <numeric>

namespace dexel::detail
{
namespace
{

/** Ten bits, with two zeros after each. */
std::uint32_t
Spread(std::uint32_t bits)
{
  bits = (bits | bits << 16) & 0x030000ff;
  bits = (bits | bits << 8) & 0x0300f00f;
  bits = (bits | bits << 4) & 0x030c30c3;
  return (bits | bits << 2) & 0x09249249;
}

struct Item
{
  std::uint32_t code;
  std::uint32_t triangle;
};

void
SortByCode(std::vector<Item> & items)
{
  constexpr int     digit = 10;
  std::vector<Item> sorted(items.size());
  for (int shift = 0; shift < 3 * digit; shift += digit)
  {
    std::array<std::uint32_t, (1 << digit) + 1> next{};
    const auto key = [shift](const Item & item) { return item.code >> shift & ((1 << digit) - 1); };
    for (const Item & item : items)
    {
      ++next[key(item) + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Item & item : items)
    {
      sorted[next[key(item)]++] = item;
    }
    items.swap(sorted);
  }
}

/** Splits along the Z-order curve, which costs one sort. */
struct Builder
{
  using Node = Bvh::Node;

  std::vector<Item>                 items;
  std::vector<std::array<float, 3>> points;
  const std::vector<Triangle> &     triangles;
  std::vector<Node> &               nodes;

  static void
  Include(Node & node, const std::array<float, 3> & lower, const std::array<float, 3> & upper)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      node.lower[axis] = std::min(node.lower[axis], lower[axis]);
      node.upper[axis] = std::max(node.upper[axis], upper[axis]);
    }
  }

  Node
  Add(std::uint32_t first, std::uint32_t last)
  {
    constexpr std::uint32_t leafSize = 6;
    const std::size_t       place = nodes.size();
    Node                    node{ { 2, 2, 2 }, { -2, -2, -2 }, 0, first };
    nodes.emplace_back();
    if (last - first <= leafSize)
    {
      for (std::uint32_t i = first; i < last; ++i)
      {
        for (const std::uint32_t vertex : triangles[items[i].triangle])
        {
          Include(node, points[vertex], points[vertex]);
        }
      }
    }
    else
    {
      const std::uint32_t middle = Split(first, last);
      const Node          left = Add(first, middle);
      const Node          right = Add(middle, last);
      Include(node, left.lower, left.upper);
      Include(node, right.lower, right.upper);
    }
    node.after = static_cast<std::uint32_t>(nodes.size());
    return nodes[place] = node;
  }

  [[nodiscard]] std::uint32_t
  Split(std::uint32_t first, std::uint32_t last) const
  {
    const std::uint32_t low = items[first].code;
    const std::uint32_t high = items[last - 1].code;
    if (low == high)
    {
      return first + (last - first) / 2;
    }
    const auto nearerLow = [&](const Item & item) { return (item.code ^ low) < (item.code ^ high); };
    return static_cast<std::uint32_t>(std::partition_point(&items[first], &items[last - 1], nearerLow) - items.data());
  }
};

} // namespace

Bvh::Bvh(const Mesh & mesh, const std::vector<bool> & chosen, double reach)
{
  Builder builder{ {}, {}, mesh.triangles, nodes };
  // A stray vertex, far from the triangles, must not set the scale: floats would have no digits left for them.
  const Bounds bounds = BoundsOf(mesh);
  const Vector extent = bounds.upper - bounds.lower;
  const double size = std::max({ extent[0], extent[1], extent[2], 1e-30 });
  origin = IsEmpty(bounds) ? Vector{} : bounds.lower;
  scale = 1 / std::max(size, reach);

  builder.points.reserve(mesh.vertices.size());
  for (const Vector & vertex : mesh.vertices)
  {
    const auto within = [point = ToFrame(vertex)](int axis) {
      return static_cast<float>(std::clamp(point[axis], 0.0, 1.0));
    };
    builder.points.push_back({ within(0), within(1), within(2) });
  }
  const double toCells = 1023 / (3 * size * scale);
  builder.items.reserve(mesh.triangles.size());
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i)
  {
    const Triangle & t = mesh.triangles[i];
    const auto       cell = [&](int axis) {
      const float sum = builder.points[t[0]][axis] + builder.points[t[1]][axis] + builder.points[t[2]][axis];
      return Spread(static_cast<std::uint32_t>(sum * toCells)) << axis;
    };
    if (chosen[i])
    {
      builder.items.push_back({ cell(0) | cell(1) | cell(2), i });
    }
  }
  SortByCode(builder.items);

  const auto count = static_cast<std::uint32_t>(builder.items.size());
  nodes.reserve(count / 3 * 2 + 2);
  if (count > 0)
  {
    builder.Add(0, count);
  }
  nodes.push_back({ {}, {}, 0, count });
  order.resize(count);
  std::transform(
    builder.items.begin(), builder.items.end(), order.begin(), [](const Item & item) { return item.triangle; });
}

} // namespace dexel::detail
