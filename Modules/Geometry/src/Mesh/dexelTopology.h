// How the triangles of a mesh hang together: shared vertices, edges, connected pieces and boundaries.
//
// To weld a mesh is to merge the vertices that have equal coordinates. A piece is a connected component.
#ifndef dexelTopology_h
#define dexelTopology_h

#include "Mesh/dexelVectors.h"
#include "Storage/dexelRays.h"

#include <cassert>
#include <numeric>

namespace dexel::detail
{

/** Stands for no vertex, triangle or piece. */
constexpr std::uint32_t NoIndex = std::numeric_limits<std::uint32_t>::max();

/** Returns a hash of 64 bits, in which each bit depends on all of them. */
constexpr std::uint64_t
MixBits(std::uint64_t bits)
{
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  return bits ^ (bits >> 32);
}

/** Returns a hash of the three edges of a triangle, given a number for each corner. An edge and its reverse cancel,
 * so the hashes of a closed surface add up to 0. */
constexpr std::uint64_t
HashBoundary(std::uint64_t a, std::uint64_t b, std::uint64_t c)
{
  return MixBits(a) * (c - b) + MixBits(b) * (a - c) + MixBits(c) * (b - a);
}

/** Returns, for each vertex, the first vertex that has the same coordinates. */
std::vector<std::uint32_t>
FindFirstEqual(const Mesh & mesh, const Task & task);

/** Returns the mesh with equal coordinates merged into one vertex. Vertices that no triangle uses are dropped, and so
 * are the triangles that collapse. */
Mesh
Weld(const Mesh & mesh, const Task & task = Task(OneThread));

/** Returns whether welding would merge no vertices and drop no triangles. */
bool
IsWelded(const Mesh & mesh, const Task & task = Task(OneThread));

/** Returns the number of each triangle's piece, counted from 0. Triangles are in one piece if they share a vertex
 * index. */
std::vector<std::uint32_t>
FindPieces(const Mesh & mesh);

/** Returns the number of each vertex's piece. A vertex that no triangle uses is a piece of its own. */
std::vector<std::uint32_t>
FindVertexPieces(const Mesh & mesh);

/** Returns the triangles for which `keep` is true, with their labels and the vertices that they use. */
Mesh
SelectTriangles(const Mesh & mesh, const std::vector<bool> & keep);

/** Does the same for the `chosen` indices, but takes triangleAt(i) in place of the mesh's own triangle i. `numbers` is
 * scratch space, which holds NoIndex for each vertex before and after. */
template <typename TTriangleAt>
Mesh
SelectTriangles(const Mesh &                       mesh,
                const std::vector<std::uint32_t> & chosen,
                const TTriangleAt &                triangleAt,
                std::vector<std::uint32_t> &       numbers)
{
  Mesh                       kept;
  std::vector<std::uint32_t> used;
  ReserveLarge(kept.triangles, chosen.size());
  ReserveLarge(kept.labels, mesh.labels.empty() ? 0 : chosen.size());
  for (const std::uint32_t i : chosen)
  {
    for (std::uint32_t & vertex : kept.triangles.emplace_back(triangleAt(i)))
    {
      assert(vertex < numbers.size());
      if (numbers[vertex] == NoIndex)
      {
        numbers[vertex] = static_cast<std::uint32_t>(used.size());
        used.push_back(vertex);
      }
      vertex = numbers[vertex];
    }
    if (!mesh.labels.empty())
    {
      kept.labels.push_back(mesh.labels[i]);
    }
  }
  ReserveLarge(kept.vertices, used.size());
  for (const std::uint32_t vertex : used)
  {
    kept.vertices.push_back(mesh.vertices[vertex]);
    numbers[vertex] = NoIndex;
  }
  return kept;
}

/** Appends the triangles of `part` to the mesh, and gives each of them the label. */
void
AppendLabelled(Mesh & mesh, const Mesh & part, Label label);

/** Returns whether the triangles run along some edge more often one way than the other. Counting crossings cannot
 * then tell inside from outside. It compares hashes of coordinates, so the mesh need not be welded. Reports use the
 * stricter MeshSummary::watertight. */
bool
HasBoundary(const Mesh & mesh, const Task & task = Task(OneThread));

/** Does all that Inspect does, except the search for self-intersections. */
MeshSummary
InspectSurface(const Mesh & mesh);

/** The items from 0 up to a count, grouped by key with a counting sort. Within a group they are in rising order. */
class Groups
{
public:
  /** Groups `count` items by keys below `keys`. keysOf(item, add) must call add(key) for each of the item's keys. */
  template <typename TKeysOf>
  Groups(std::size_t keys, std::size_t count, const TKeysOf & keysOf)
    : m_Starts(keys + 2)
  {
    for (std::size_t item = 0; item < count; ++item)
    {
      keysOf(item, [&](std::size_t key) { ++m_Starts[key + 2]; });
    }
    std::partial_sum(m_Starts.begin(), m_Starts.end(), m_Starts.begin());
    m_Items.resize(m_Starts.back());
    for (std::size_t item = 0; item < count; ++item)
    {
      keysOf(item, [&](std::size_t key) { m_Items[m_Starts[key + 1]++] = static_cast<std::uint32_t>(item); });
    }
  }

  /** Returns the items that have this key. */
  Ray<std::uint32_t>
  operator[](std::size_t key) const
  {
    return { m_Items.data() + m_Starts[key], m_Items.data() + m_Starts[key + 1] };
  }

private:
  std::vector<std::size_t>   m_Starts;
  std::vector<std::uint32_t> m_Items;
};

/** One triangle's use of an edge. */
struct EdgeUse
{
  std::uint32_t from;
  std::uint32_t to;
  std::uint32_t triangle;
};

/** Calls visit(uses) once for each edge of a welded mesh, with the uses of it by all its triangles. */
void
ForEachEdge(const Mesh & mesh, const std::function<void(Ray<EdgeUse>)> & visit);

} // namespace dexel::detail

#endif
