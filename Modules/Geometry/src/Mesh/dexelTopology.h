#ifndef dexelTopology_h
#define dexelTopology_h

#include "Mesh/dexelVectors.h"
#include "Storage/dexelRays.h"
#include "Support/dexelMemory.h"

#include <cassert>
#include <numeric>

namespace dexel::detail
{

constexpr std::uint32_t NoIndex = std::numeric_limits<std::uint32_t>::max();

/** Room for an array that is about to be filled, on huge pages if it is large. */
template <typename T>
std::vector<T> &
ReserveLarge(std::vector<T> & items, std::size_t count)
{
  items.reserve(count);
  AdviseHugePages(items.data(), count * sizeof(T));
  return items;
}

constexpr std::uint64_t
MixBits(std::uint64_t bits)
{
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  return bits ^ (bits >> 32);
}

/** A hash of a triangle's edges in which an edge and its reverse cancel, so that a closed surface adds up to 0. */
constexpr std::uint64_t
HashBoundary(std::uint64_t a, std::uint64_t b, std::uint64_t c)
{
  return MixBits(a) * (c - b) + MixBits(b) * (a - c) + MixBits(c) * (b - a);
}

/** Equal coordinates merged into one vertex, without unused vertices or the triangles that collapse. */
Mesh
Weld(const Mesh & mesh);

/** Whether welding would merge no vertices and drop no triangles. */
bool
IsWelded(const Mesh & mesh);

/** For each triangle the number of its piece, from 0. Pieces are joined by shared vertex indices. */
std::vector<std::uint32_t>
FindPieces(const Mesh & mesh);

/** The same for each vertex. One that no triangle uses is a piece of its own. */
std::vector<std::uint32_t>
FindVertexPieces(const Mesh & mesh);

/** The triangles for which `keep` is true, and the vertices that they use. */
Mesh
SelectTriangles(const Mesh & mesh, const std::vector<bool> & keep);

/** The same for triangleAt(i), which stands in for the mesh's own, over the chosen i. `numbers` is scratch space:
 * NoIndex for each vertex, before and after. */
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

/** Adds the triangles of `part`, with a label for each. */
void
AppendLabelled(Mesh & mesh, const Mesh & part, Label label);

/** Whether some edge is run along more often one way than the other, so that counting crossings cannot tell inside from
 * outside. It compares hashes of coordinates, and so needs no welding. Reports use MeshSummary::watertight. */
bool
HasBoundary(const Mesh & mesh);

/** All of Inspect but the search for self-intersections. */
MeshSummary
InspectSurface(const Mesh & mesh);

/** The items 0 to count - 1, grouped by key in one flat array and otherwise in order. */
class Groups
{
public:
  /** keysOf(item, add) calls add(key) for each of the item's keys. */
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

/** Calls visit(uses) once for each edge of a welded mesh. */
void
ForEachEdge(const Mesh & mesh, const std::function<void(Ray<EdgeUse>)> & visit);

} // namespace dexel::detail

#endif
