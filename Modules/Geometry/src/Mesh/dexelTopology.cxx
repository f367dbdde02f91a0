// Welds vertices by a hash table, finds pieces by union-find, and lists edges by a counting sort.
#include "Mesh/dexelTopology.h"

#include <hwy/cache_control.h>

#include <cassert>
#include <cstring>

namespace dexel::detail
{
namespace
{

/** Returns a hash of a point, which is the same for 0 and -0. */
std::uint64_t
Hash(const Vector & point)
{
  std::uint64_t hash = 1;
  for (const double coordinate : point)
  {
    const double  unsignedZero = coordinate + 0.0;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &unsignedZero, sizeof bits);
    hash = MixBits(hash ^ bits);
  }
  return hash;
}

/** Returns whether two corners of a triangle are the same vertex. */
bool
IsCollapsed(const Triangle & t)
{
  return t[0] == t[1] || t[1] == t[2] || t[2] == t[0];
}

} // namespace

std::vector<std::uint32_t>
FindFirstEqual(const Mesh & mesh, const Task & task)
{
  const std::size_t count = mesh.vertices.size();
  std::size_t       slots = 2;
  while (slots < 2 * count)
  {
    slots *= 2;
  }
  const auto table = AllocateUncleared<std::atomic<std::uint32_t>>(slots);
  const auto hashes = AllocateUncleared<std::uint32_t>(count);
  ForItems(slots, task.Aside(), [&](std::size_t slot) { table[slot].store(NoIndex, std::memory_order_relaxed); });
  ForItems(count, task.Aside(), [&](std::size_t i) { hashes[i] = static_cast<std::uint32_t>(Hash(mesh.vertices[i])); });

  // Each point takes a slot by linear probing. In whatever order the threads come, its least vertex ends up there.
  const auto enter = [&](std::uint32_t vertex) {
    for (std::size_t slot = hashes[vertex] & (slots - 1);;)
    {
      std::uint32_t held = table[slot].load(std::memory_order_relaxed);
      if (held != NoIndex && (hashes[held] != hashes[vertex] || mesh.vertices[held] != mesh.vertices[vertex]))
      {
        slot = (slot + 1) & (slots - 1);
      }
      else if (held < vertex || table[slot].compare_exchange_weak(held, vertex, std::memory_order_relaxed))
      {
        return static_cast<std::uint32_t>(slot);
      }
    }
  };

  // The result first holds each vertex's slot.
  std::vector<std::uint32_t> first;
  ResizeLarge(first, count, task.Aside());
  ForItems(count, task.Aside(), [&](std::size_t i) {
    hwy::Prefetch(&table[hashes[std::min(i + 16, count - 1)] & (slots - 1)]);
    first[i] = enter(static_cast<std::uint32_t>(i));
  });
  ForItems(count, task, [&](std::size_t i) { first[i] = table[first[i]].load(std::memory_order_relaxed); });
  return first;
}

bool
IsWelded(const Mesh & mesh, const Task & task)
{
  const std::vector<std::uint32_t> first = FindFirstEqual(mesh, task);
  return std::adjacent_find(first.begin(), first.end(), std::greater_equal<>()) == first.end() &&
         std::none_of(mesh.triangles.begin(), mesh.triangles.end(), IsCollapsed);
}

Mesh
Weld(const Mesh & mesh, const Task & task)
{
  const std::vector<std::uint32_t> first = FindFirstEqual(mesh, task);
  const auto                       weldedAt = [&](std::uint32_t i) {
    const auto & [a, b, c] = mesh.triangles[i];
    return Triangle{ first[a], first[b], first[c] };
  };
  std::vector<std::uint32_t> kept;
  ReserveLarge(kept, mesh.triangles.size());
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i)
  {
    if (!IsCollapsed(weldedAt(i)))
    {
      kept.push_back(i);
    }
  }
  std::vector<std::uint32_t> numbers(mesh.vertices.size(), NoIndex);
  return SelectTriangles(mesh, kept, weldedAt, numbers);
}

std::vector<std::uint32_t>
FindVertexPieces(const Mesh & mesh)
{
  std::vector<std::uint32_t> parent(mesh.vertices.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::uint32_t vertex) {
    while (parent[vertex] != vertex)
    {
      vertex = parent[vertex] = parent[parent[vertex]];
    }
    return vertex;
  };
  for (const Triangle & t : mesh.triangles)
  {
    // Two steps nearly always reach a root, and cost less than a loop whose end must be guessed.
    const Triangle      roots{ root(parent[parent[t[0]]]), root(parent[parent[t[1]]]), root(parent[parent[t[2]]]) };
    const std::uint32_t least = std::min(std::min(roots[0], roots[1]), roots[2]);
    parent[roots[0]] = parent[roots[1]] = parent[roots[2]] = parent[t[0]] = parent[t[1]] = parent[t[2]] = least;
  }

  // A parent comes before its children, and so has its number by then.
  std::uint32_t count = 0;
  for (std::uint32_t vertex = 0; vertex < parent.size(); ++vertex)
  {
    const bool isRoot = parent[vertex] == vertex;
    parent[vertex] = isRoot ? count : parent[parent[vertex]];
    count += isRoot;
  }
  return parent;
}

std::vector<std::uint32_t>
FindPieces(const Mesh & mesh)
{
  const std::vector<std::uint32_t> ofVertex = FindVertexPieces(mesh);
  std::vector<std::uint32_t>       number(mesh.vertices.size(), NoIndex);
  std::vector<std::uint32_t>       pieces;
  std::uint32_t                    count = 0;
  pieces.reserve(mesh.triangles.size());
  for (const Triangle & t : mesh.triangles)
  {
    std::uint32_t & piece = number[ofVertex[t[0]]];
    if (piece == NoIndex)
    {
      piece = count++;
    }
    pieces.push_back(piece);
  }
  return pieces;
}

Mesh
SelectTriangles(const Mesh & mesh, const std::vector<bool> & keep)
{
  assert(keep.size() == mesh.triangles.size());
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t i = 0; i < keep.size(); ++i)
  {
    if (keep[i])
    {
      chosen.push_back(i);
    }
  }
  std::vector<std::uint32_t> numbers(mesh.vertices.size(), NoIndex);
  return SelectTriangles(
    mesh, chosen, [&](std::uint32_t i) { return mesh.triangles[i]; }, numbers);
}

void
AppendLabelled(Mesh & mesh, const Mesh & part, Label label)
{
  const auto base = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), part.vertices.begin(), part.vertices.end());
  for (const Triangle & t : part.triangles)
  {
    mesh.triangles.push_back({ base + t[0], base + t[1], base + t[2] });
  }
  mesh.labels.resize(mesh.triangles.size(), label);
}

bool
HasBoundary(const Mesh & mesh, const Task & task)
{
  const auto hashes = AllocateUncleared<std::uint64_t>(mesh.vertices.size());
  ForItems(mesh.vertices.size(), task.Aside(), [&](std::size_t i) { hashes[i] = Hash(mesh.vertices[i]); });

  std::atomic<std::uint64_t> total = 0;
  task.ForRanges(mesh.triangles.size(), ItemsInChunk, [&](std::size_t first, std::size_t last) {
    std::uint64_t sum = 0;
    for (std::size_t i = first; i < last; ++i)
    {
      const Triangle & t = mesh.triangles[i];
      sum += HashBoundary(hashes[t[0]], hashes[t[1]], hashes[t[2]]);
    }
    total += sum;
  });
  return total != 0;
}

void
ForEachEdge(const Mesh & mesh, const std::function<void(Ray<EdgeUse>)> & visit)
{
  const auto useAt = [&](std::size_t corner) {
    const Triangle & t = mesh.triangles[corner / 3];
    return EdgeUse{ t[corner % 3], t[(corner + 1) % 3], static_cast<std::uint32_t>(corner / 3) };
  };
  const Groups byLowerEnd(mesh.vertices.size(), 3 * mesh.triangles.size(), [&](std::size_t corner, const auto & add) {
    const EdgeUse use = useAt(corner);
    add(std::min(use.from, use.to));
  });

  const auto           upperEnd = [](const EdgeUse & use) { return std::max(use.from, use.to); };
  std::vector<EdgeUse> uses;
  for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex)
  {
    uses.clear();
    for (const std::uint32_t corner : byLowerEnd[vertex])
    {
      uses.push_back(useAt(corner));
    }
    std::sort(
      uses.begin(), uses.end(), [&](const EdgeUse & a, const EdgeUse & b) { return upperEnd(a) < upperEnd(b); });
    for (std::size_t first = 0, last = 0; first < uses.size(); first = last)
    {
      while (last < uses.size() && upperEnd(uses[last]) == upperEnd(uses[first]))
      {
        ++last;
      }
      visit({ uses.data() + first, uses.data() + last });
    }
  }
}

} // namespace dexel::detail
