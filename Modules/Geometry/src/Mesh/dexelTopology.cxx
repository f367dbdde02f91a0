#include "Mesh/dexelTopology.h"

#include "Cast/dexelLattice.h"

#include <cstring>

namespace dexel
{
namespace detail
{
namespace
{

constexpr std::uint32_t None = std::numeric_limits<std::uint32_t>::max();

std::uint64_t
Mix(std::uint64_t bits)
{
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  return bits ^ (bits >> 32);
}

std::uint64_t
Hash(const Vector & point)
{
  std::uint64_t hash = 1;
  for (const double coordinate : point)
  {
    const double  unsignedZero = coordinate + 0.0;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &unsignedZero, sizeof bits);
    hash = Mix(hash ^ bits);
  }
  return hash;
}

} // namespace

Mesh
Weld(const Mesh & mesh)
{
  std::size_t slots = 2;
  while (slots < 2 * mesh.vertices.size())
  {
    slots *= 2;
  }
  std::vector<std::uint32_t> table(slots, None);
  std::vector<std::uint32_t> first(mesh.vertices.size());
  for (std::uint32_t vertex = 0; vertex < first.size(); ++vertex)
  {
    std::size_t slot = Hash(mesh.vertices[vertex]) & (slots - 1);
    while (table[slot] != None && mesh.vertices[table[slot]] != mesh.vertices[vertex])
    {
      slot = (slot + 1) & (slots - 1);
    }
    first[vertex] = table[slot] = std::min(table[slot], vertex);
  }

  Mesh              welded = mesh;
  std::vector<bool> keep;
  for (Triangle & t : welded.triangles)
  {
    t = { first[t[0]], first[t[1]], first[t[2]] };
    keep.push_back(t[0] != t[1] && t[1] != t[2] && t[2] != t[0]);
  }
  return SelectTriangles(welded, keep);
}

std::vector<std::uint32_t>
FindPieces(const Mesh & mesh)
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
    const Triangle roots{ root(t[0]), root(t[1]), root(t[2]) };
    parent[roots[0]] = parent[roots[1]] = parent[roots[2]] = std::min({ roots[0], roots[1], roots[2] });
  }

  std::vector<std::uint32_t> number(mesh.vertices.size(), None);
  std::vector<std::uint32_t> pieces;
  std::uint32_t              count = 0;
  pieces.reserve(mesh.triangles.size());
  for (const Triangle & t : mesh.triangles)
  {
    std::uint32_t & piece = number[root(t[0])];
    piece = piece == None ? count++ : piece;
    pieces.push_back(piece);
  }
  return pieces;
}

Mesh
SelectTriangles(const Mesh & mesh, const std::vector<bool> & keep)
{
  Mesh                       kept;
  std::vector<std::uint32_t> number(mesh.vertices.size(), None);
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    if (!keep[i])
    {
      continue;
    }
    for (std::uint32_t & vertex : kept.triangles.emplace_back(mesh.triangles[i]))
    {
      if (number[vertex] == None)
      {
        number[vertex] = static_cast<std::uint32_t>(kept.vertices.size());
        kept.vertices.push_back(mesh.vertices[vertex]);
      }
      vertex = number[vertex];
    }
    if (!mesh.labels.empty())
    {
      kept.labels.push_back(mesh.labels[i]);
    }
  }
  return kept;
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
IsBalanced(const Mesh & mesh)
{
  std::vector<std::uint64_t> hashes(mesh.vertices.size());
  std::transform(mesh.vertices.begin(), mesh.vertices.end(), hashes.begin(), Hash);

  // An edge and its reverse cancel.
  const auto    edge = [](std::uint64_t a, std::uint64_t b) { return a * Mix(b) - b * Mix(a); };
  std::uint64_t sum = 0;
  for (const Triangle & t : mesh.triangles)
  {
    sum += edge(hashes[t[0]], hashes[t[1]]) + edge(hashes[t[1]], hashes[t[2]]) + edge(hashes[t[2]], hashes[t[0]]);
  }
  return sum == 0;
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

} // namespace detail

MeshSummary
Inspect(const Mesh & mesh)
{
  using namespace detail;

  RequireValid(mesh);
  const Mesh  welded = Weld(mesh);
  MeshSummary summary;
  if (welded.triangles.empty())
  {
    return summary;
  }
  summary.vertices = static_cast<std::int64_t>(welded.vertices.size());
  summary.triangles = static_cast<std::int64_t>(welded.triangles.size());

  std::int64_t edges = 0;
  ForEachEdge(welded, [&](Ray<EdgeUse> uses) {
    ++edges;
    summary.openEdges += uses.size() == 1;
    summary.misorientedEdges += uses.size() == 2 && uses[0].from == uses[1].from;
    summary.nonManifoldEdges += uses.size() > 2;
  });
  summary.watertight = summary.openEdges + summary.misorientedEdges + summary.nonManifoldEdges == 0;

  const std::vector<std::uint32_t> pieces = FindPieces(welded);
  summary.pieces = *std::max_element(pieces.begin(), pieces.end()) + std::int64_t{ 1 };
  summary.genus = std::max<std::int64_t>(summary.pieces - (summary.vertices - edges + summary.triangles) / 2, 0);

  const Bounds bounds = BoundsOf(welded);
  summary.lower = bounds.lower;
  summary.upper = bounds.upper;
  const Vector centre = 0.5 * (bounds.lower + bounds.upper);
  for (const Triangle & t : welded.triangles)
  {
    const Vector area = AreaVector(CornersOf(welded, t));
    summary.area += Norm(area);
    summary.volume += Dot(welded.vertices[t[0]] - centre, area) / 3;
  }
  return summary;
}

} // namespace dexel
