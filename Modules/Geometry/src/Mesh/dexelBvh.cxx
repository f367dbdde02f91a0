// Builds a BVH. The triangles are sorted along the Z-order curve by a radix sort, and each node is split where the
// highest bit of their Morton codes changes. Threads build the subtrees side by side.
#include "Mesh/dexelBvh.h"

#include <cassert>
#include <numeric>
#include <utility>

namespace dexel::detail
{
namespace
{

using Node = Bvh::Node;
using Point = std::array<float, 3>;

/** Spreads ten bits apart, with two zeros after each. */
std::uint32_t
Spread(std::uint32_t bits)
{
  bits = (bits | bits << 16) & 0x030000ff;
  bits = (bits | bits << 8) & 0x0300f00f;
  bits = (bits | bits << 4) & 0x030c30c3;
  return (bits | bits << 2) & 0x09249249;
}

/** A triangle, and the Morton code of its centre. */
struct Item
{
  std::uint32_t code;
  std::uint32_t triangle;
};

/** The code of a triangle that is not chosen. It sorts after every Morton code. */
constexpr std::uint32_t LeftOut = 1U << 30;

/** Sorts the items by code, and otherwise keeps their order. Each pass is a counting sort by one digit. */
void
SortByCode(std::unique_ptr<Item[]> & items, std::size_t count, const Task & task)
{
  constexpr int           digitBits = 11;
  constexpr std::uint32_t digits = 1U << digitBits;

  std::unique_ptr<Item[]>                        sorted = AllocateUncleared<Item>(count);
  std::vector<std::array<std::uint32_t, digits>> places(CountChunks(count));
  for (int shift = 0; shift < 3 * digitBits; shift += digitBits)
  {
    const auto digitOf = [shift](const Item & item) { return item.code >> shift & (digits - 1); };
    ForChunks(count, task, [&](std::size_t chunk, std::size_t first, std::size_t last) {
      places[chunk].fill(0);
      for (std::size_t i = first; i < last; ++i)
      {
        ++places[chunk][digitOf(items[i])];
      }
    });

    // The counts become the place at which each chunk puts its next item with each digit.
    std::array<std::uint32_t, digits + 1> starts{};
    for (auto & ofChunk : places)
    {
      for (std::uint32_t digit = 0; digit < digits; ++digit)
      {
        starts[digit + 1] += std::exchange(ofChunk[digit], starts[digit + 1]);
      }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    ForChunks(count, task, [&](std::size_t chunk, std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        const std::uint32_t digit = digitOf(items[i]);
        sorted[starts[digit] + places[chunk][digit]++] = items[i];
      }
    });
    items.swap(sorted);
  }
}

/** Enlarges a node's box so that it holds another box. */
void
Include(Node & node, const Point & lower, const Point & upper)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    node.lower[axis] = std::min(node.lower[axis], lower[axis]);
    node.upper[axis] = std::max(node.upper[axis], upper[axis]);
  }
}

/** Makes the nodes over sorted items. */
class Builder
{
public:
  Builder(const Item * items, const Point * points, const std::vector<Triangle> & triangles)
    : m_Items(items)
    , m_Points(points)
    , m_Triangles(triangles)
  {}

  /** Returns the nodes over the first `count` items, and one more that ends the last of them. */
  std::vector<Node>
  Build(std::uint32_t count, const Task & task)
  {
    if (count > 0)
    {
      ListSubtrees(0, count);
    }
    task.For(m_Subtrees.size(), [&](std::size_t i) {
      std::vector<Node> own;
      own.reserve((m_Subtrees[i].last - m_Subtrees[i].first) / 3 * 2 + 1);
      AddNodes(m_Subtrees[i].first, m_Subtrees[i].last, own);
      m_Subtrees[i].nodes = std::move(own);
    });

    // A binary tree over n subtrees has n - 1 nodes above them.
    std::size_t total = std::max<std::size_t>(m_Subtrees.size(), 1);
    for (const Subtree & subtree : m_Subtrees)
    {
      total += subtree.nodes.size();
    }
    std::vector<Node> nodes;
    ResizeLarge(nodes, total, task);
    nodes.back().first = count;
    if (count > 0)
    {
      AddUpperNodes(0, count, nodes);
    }
    task.For(m_Subtrees.size(), [&](std::size_t i) {
      std::uint32_t place = m_Subtrees[i].root;
      for (Node node : m_Subtrees[i].nodes)
      {
        node.after += m_Subtrees[i].root;
        nodes[place++] = node;
      }
    });
    return nodes;
  }

private:
  static constexpr std::uint32_t LargestLeaf = 6;
  static constexpr std::uint32_t LargestSubtree = 1 << 13;

  /** The nodes over the items from `first` up to `last`, which one thread makes. `root` is their place in the tree. */
  struct Subtree
  {
    std::uint32_t     first;
    std::uint32_t     last;
    std::uint32_t     root = 0;
    std::vector<Node> nodes{};
  };

  /** Returns a node whose box is empty, since every point of the frame lies between 0 and 1. */
  static Node
  EmptyNode(std::uint32_t first)
  {
    return { { 2, 2, 2 }, { -2, -2, -2 }, 0, first };
  }

  /** Returns the first item of a node's second child. */
  [[nodiscard]] std::uint32_t
  Split(std::uint32_t first, std::uint32_t last) const
  {
    const std::uint32_t low = m_Items[first].code;
    const std::uint32_t high = m_Items[last - 1].code;
    if (low == high)
    {
      return first + (last - first) / 2;
    }
    const auto nearerLow = [&](const Item & item) { return (item.code ^ low) < (item.code ^ high); };
    return static_cast<std::uint32_t>(std::partition_point(m_Items + first, m_Items + last - 1, nearerLow) - m_Items);
  }

  void
  ListSubtrees(std::uint32_t first, std::uint32_t last)
  {
    if (last - first <= LargestSubtree)
    {
      m_Subtrees.push_back({ first, last });
      return;
    }
    const std::uint32_t middle = Split(first, last);
    ListSubtrees(first, middle);
    ListSubtrees(middle, last);
  }

  /** Appends the nodes over some items, and returns their root. */
  Node
  AddNodes(std::uint32_t first, std::uint32_t last, std::vector<Node> & nodes) const
  {
    const std::size_t place = nodes.size();
    Node              node = EmptyNode(first);
    nodes.emplace_back();
    if (last - first <= LargestLeaf)
    {
      for (std::uint32_t i = first; i < last; ++i)
      {
        for (const std::uint32_t vertex : m_Triangles[m_Items[i].triangle])
        {
          Include(node, m_Points[vertex], m_Points[vertex]);
        }
      }
    }
    else
    {
      const std::uint32_t middle = Split(first, last);
      const Node          left = AddNodes(first, middle, nodes);
      const Node          right = AddNodes(middle, last, nodes);
      Include(node, left.lower, left.upper);
      Include(node, right.lower, right.upper);
    }
    node.after = static_cast<std::uint32_t>(nodes.size());
    nodes[place] = node;
    return node;
  }

  /** Sets the nodes that lie above the subtrees, and gives each subtree its place. Returns the root of these items. */
  Node
  AddUpperNodes(std::uint32_t first, std::uint32_t last, std::vector<Node> & nodes)
  {
    if (last - first <= LargestSubtree)
    {
      Subtree & subtree = m_Subtrees[m_NextSubtree++];
      assert(subtree.first == first && subtree.last == last);
      subtree.root = m_NextNode;
      m_NextNode += static_cast<std::uint32_t>(subtree.nodes.size());
      return subtree.nodes.front();
    }
    const std::uint32_t place = m_NextNode++;
    const std::uint32_t middle = Split(first, last);
    const Node          left = AddUpperNodes(first, middle, nodes);
    const Node          right = AddUpperNodes(middle, last, nodes);
    Node                node = EmptyNode(first);
    Include(node, left.lower, left.upper);
    Include(node, right.lower, right.upper);
    node.after = m_NextNode;
    nodes[place] = node;
    return node;
  }

  const Item *                  m_Items;
  const Point *                 m_Points;
  const std::vector<Triangle> & m_Triangles;
  std::vector<Subtree>          m_Subtrees;
  std::size_t                   m_NextSubtree = 0;
  std::uint32_t                 m_NextNode = 0;
};

} // namespace

Bvh::Bvh(const Mesh & mesh, const std::vector<bool> & chosen, double reach, const Task & task)
{
  assert(chosen.size() == mesh.triangles.size());
  const Task aside = task.Aside();

  // A vertex that no triangle uses must not set the scale. If it lay far off, floats would have no digits left.
  const Bounds bounds = BoundsOf(mesh, Grid{}.axes, aside);
  const Vector extent = bounds.upper - bounds.lower;
  const double size = std::max({ extent[0], extent[1], extent[2], 1e-30 });
  origin = IsEmpty(bounds) ? Vector{} : bounds.lower;
  scale = 1 / std::max(size, reach);

  const auto points = AllocateUncleared<Point>(mesh.vertices.size());
  ForItems(mesh.vertices.size(), aside, [&](std::size_t i) {
    const Vector at = ToFrame(mesh.vertices[i]);
    points[i] = ToFloats({ std::clamp(at[0], 0.0, 1.0), std::clamp(at[1], 0.0, 1.0), std::clamp(at[2], 0.0, 1.0) });
  });

  // This takes the sum of a triangle's three corners to one of 1024 cells along each axis.
  const double            toCells = 1023 / (3 * size * scale);
  const std::size_t       all = mesh.triangles.size();
  std::unique_ptr<Item[]> items = AllocateUncleared<Item>(all);
  ForItems(all, aside, [&](std::size_t i) {
    const Triangle & t = mesh.triangles[i];
    const auto       cell = [&](int axis) {
      const float sum = points[t[0]][axis] + points[t[1]][axis] + points[t[2]][axis];
      return Spread(static_cast<std::uint32_t>(sum * toCells)) << axis;
    };
    items[i] = { chosen[i] ? cell(0) | cell(1) | cell(2) : LeftOut, static_cast<std::uint32_t>(i) };
  });
  SortByCode(items, all, aside);

  const auto isChosen = [](const Item & item) { return item.code != LeftOut; };
  const auto count =
    static_cast<std::uint32_t>(std::partition_point(items.get(), items.get() + all, isChosen) - items.get());
  nodes = Builder(items.get(), points.get(), mesh.triangles).Build(count, aside);
  ResizeLarge(order, count, aside);
  ForItems(count, task, [&](std::size_t i) { order[i] = items[i].triangle; });
}

} // namespace dexel::detail
