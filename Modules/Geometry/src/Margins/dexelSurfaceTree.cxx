// Sorts the cells along the Z-order curve, and groups those that share a parent, one level after another.
#include "Margins/dexelSurfaceTree.h"

#include "Mesh/dexelTopology.h"
#include "Mesh/dexelVectors.h"

#include <cassert>
#include <numeric>

namespace dexel::detail
{
namespace
{

using Cell = SurfaceTree::Cell;
using Item = SurfaceTree::Item;

/** Returns the lowest 21 bits, with two zeros after each. */
std::uint64_t
SpreadBits(std::uint64_t bits)
{
  bits = (bits | bits << 32) & 0x001f00000000ffff;
  bits = (bits | bits << 16) & 0x001f0000ff0000ff;
  bits = (bits | bits << 8) & 0x100f00f00f00f00f;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
  return (bits | bits << 2) & 0x1249249249249249;
}

/** Returns the cell that holds a triangle. Cells count from the one that starts at index -1. */
std::array<std::uint32_t, 3>
CellOf(const Facet & corners)
{
  const Vector sum = corners[0] + corners[1] + corners[2];
  const auto   along = [&](int axis) { return static_cast<std::uint32_t>(static_cast<int>(sum[axis] + 3)) / 3; };
  return { along(0), along(1), along(2) };
}

/** A radix sort, which keeps the order of items that have the same code. */
template <typename TItem>
void
SortByCode(std::vector<TItem> & items)
{
  constexpr int digit = 10;
  std::uint64_t usedBits = 0;
  for (const TItem & item : items)
  {
    usedBits |= item.code;
  }
  std::vector<TItem> sorted;
  ReserveLarge(sorted, items.size()).resize(items.size());
  for (int shift = 0; shift < 64 && usedBits >> shift != 0; shift += digit)
  {
    std::array<std::uint32_t, (1 << digit) + 1> next{};
    const auto digitOf = [shift](const TItem & item) { return item.code >> shift & ((1 << digit) - 1); };
    for (const TItem & item : items)
    {
      ++next[digitOf(item) + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const TItem & item : items)
    {
      sorted[next[digitOf(item)]++] = item;
    }
    items.swap(sorted);
  }
}

/** Returns the cells of all surfaces, by rank. */
std::vector<Cell>
FindCells(const std::vector<Mesh> & surfaces, const Task & task)
{
  constexpr std::uint32_t trianglesInPart = 1 << 14;
  constexpr std::uint32_t mostInCell = 15;
  constexpr std::size_t   mostRanks = std::size_t{ 1 } << 28;

  struct Part
  {
    std::uint32_t     rank;
    std::uint32_t     first;
    std::vector<Cell> cells;
  };
  std::vector<Part> parts;
  std::size_t       triangles = 0;
  for (std::uint32_t rank = 0; rank < surfaces.size(); ++rank)
  {
    triangles += surfaces[rank].triangles.size();
    for (std::uint32_t first = 0; first < surfaces[rank].triangles.size(); first += trianglesInPart)
    {
      parts.push_back({ rank, first, {} });
    }
  }
  if (triangles > std::numeric_limits<std::int32_t>::max() || surfaces.size() > mostRanks)
  {
    throw Error(Text("the surfaces would have ", triangles, " triangles, which is too many; choose fewer labels"));
  }

  task.For(parts.size(), [&](std::size_t index) {
    Part &                       part = parts[index];
    const Mesh &                 mesh = surfaces[part.rank];
    const std::size_t            last = std::min<std::size_t>(part.first + trianglesInPart, mesh.triangles.size());
    std::array<std::uint32_t, 3> previous{};
    part.cells.reserve((last - part.first) * 5 / 8);
    for (std::uint32_t i = part.first; i < last; ++i)
    {
      const std::array<std::uint32_t, 3> cell = CellOf(CornersOf(mesh, mesh.triangles[i]));
      const bool same = cell[0] == previous[0] && cell[1] == previous[1] && cell[2] == previous[2];
      if (same && !part.cells.empty() && part.cells.back().count < mostInCell)
      {
        ++part.cells.back().count;
        continue;
      }
      const std::uint64_t code = SpreadBits(cell[0]) | SpreadBits(cell[1]) << 1 | SpreadBits(cell[2]) << 2;
      part.cells.push_back({ code, i, 1, part.rank });
      previous = cell;
    }
  });

  std::size_t count = 0;
  for (const Part & part : parts)
  {
    count += part.cells.size();
  }
  std::vector<Cell> cells;
  ReserveLarge(cells, count);
  for (const Part & part : parts)
  {
    cells.insert(cells.end(), part.cells.begin(), part.cells.end());
  }
  return cells;
}

/** Makes a node of each group of a level's items whose codes differ only in the lowest three bits. `firstItem` is the
 * level's first item. The first child of each node is added to `firstChildren`, and `codes` is left with theirs. */
void
AddLevel(std::vector<std::uint64_t> & codes, std::uint32_t firstItem, std::vector<std::uint32_t> & firstChildren)
{
  std::size_t nodes = 0;
  for (std::uint32_t i = 0; i < codes.size(); ++i)
  {
    // A cell that several labels pass through is there several times, so a group can be too large for one node.
    const std::uint64_t parent = codes[i] >> 3;
    if (nodes == 0 || parent != codes[nodes - 1] || firstItem + i - firstChildren.back() == SurfaceTree::Branches)
    {
      codes[nodes++] = parent;
      firstChildren.push_back(firstItem + i);
    }
  }
  codes.resize(nodes);
}

Item
EncloseCell(const Cell & cell, const Mesh & mesh)
{
  Bounds bounds;
  for (std::uint32_t i = cell.first; i < cell.first + cell.count; ++i)
  {
    for (const std::uint32_t vertex : mesh.triangles[i])
    {
      bounds.Add(mesh.vertices[vertex]);
    }
  }
  Item child{ {}, {}, cell.rank };
  for (int axis = 0; axis < 3; ++axis)
  {
    // The box is widened by more than rounding it to floats can take away.
    const double rounding = (bounds.upper[axis] + 2) * std::numeric_limits<float>::epsilon();
    child.lower[axis] = static_cast<float>(bounds.lower[axis] - rounding);
    child.upper[axis] = static_cast<float>(bounds.upper[axis] + rounding);
  }
  return child;
}

Item
EncloseChildren(const Item * first, const Item * last)
{
  Item all = *first;
  for (const Item * child = first + 1; child != last; ++child)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      all.lower[axis] = std::min(all.lower[axis], child->lower[axis]);
      all.upper[axis] = std::max(all.upper[axis], child->upper[axis]);
    }
    if (child->rank != all.rank)
    {
      all.rank = AnyRank;
    }
  }
  return all;
}

} // namespace

SurfaceTree::SurfaceTree(const std::vector<Mesh> & meshes, const Task & task)
  : surfaces(meshes)
  , cells(FindCells(meshes, task.Part(0, 0.3)))
{
  assert(!cells.empty());
  SortByCode(cells);

  std::vector<std::uint64_t> codes;
  ReserveLarge(codes, cells.size());
  for (const Cell & cell : cells)
  {
    codes.push_back(cell.code);
  }
  std::vector<std::uint32_t> levelStarts{ 0 };
  while (levelStarts.size() == 1 || codes.size() > 1)
  {
    const std::uint32_t firstItem = levelStarts.back();
    levelStarts.push_back(firstItem + static_cast<std::uint32_t>(codes.size()));
    AddLevel(codes, firstItem, firstChildren);
  }
  root = levelStarts.back();
  levelStarts.push_back(root + 1);
  firstChildren.push_back(root);

  // The items are not cleared, so that the threads that fill them share their page faults.
  constexpr std::size_t grain = 1 << 12;
  items.reset(new Item[root + std::size_t{ 1 }]);
  AdviseHugePages(items.get(), root * sizeof(Item));
  for (std::size_t level = 0; level + 1 < levelStarts.size(); ++level)
  {
    const std::uint32_t start = levelStarts[level];
    const Task          part = level == 0 ? task.Part(0.6, 1) : task.Aside();
    part.ForRanges(levelStarts[level + 1] - start, grain, [&](std::size_t first, std::size_t last) {
      for (auto item = static_cast<std::uint32_t>(start + first); item < start + last; ++item)
      {
        if (IsCell(item))
        {
          items[item] = EncloseCell(cells[item], surfaces[cells[item].rank]);
        }
        else
        {
          items[item] = EncloseChildren(&items[FirstChildOf(item)], &items[FirstChildOf(item + 1)]);
        }
      }
    });
  }
}

} // namespace dexel::detail
