// Builds the corner table of a welded mesh, which need not be closed or manifold, and takes removals back.
#include "Mesh/dexelCornerTable.h"

#include <cassert>

namespace dexel::detail
{
namespace
{

/** A corner of the vertex in hand, with the neighbours after and before it in its face. */
struct Wedge
{
  Corner        corner;
  std::uint32_t next;
  std::uint32_t previous;
  std::uint32_t following; // the wedge that starts where this one ends
};

void
Chain(std::vector<Wedge> & wedges)
{
  const auto count = static_cast<std::uint32_t>(wedges.size());
  if (count > 32)
  {
    std::sort(wedges.begin(), wedges.end(), [](const Wedge & a, const Wedge & b) { return a.next < b.next; });
  }
  for (Wedge & wedge : wedges)
  {
    const auto    earlier = [&](const Wedge & other) { return other.next < wedge.previous; };
    std::uint32_t found =
      count > 32
        ? static_cast<std::uint32_t>(std::partition_point(wedges.begin(), wedges.end() - 1, earlier) - wedges.begin())
        : 0;
    for (std::uint32_t i = 1; count <= 32 && i < count; ++i)
    {
      found = wedges[i].next == wedge.previous ? i : found;
    }
    wedge.following = wedges[found].next == wedge.previous ? found : NoIndex;
  }
}

bool
IsOneDisc(const std::vector<Wedge> & wedges)
{
  std::uint32_t at = 0;
  for (std::size_t steps = 1; steps <= wedges.size(); ++steps)
  {
    at = wedges[at].following;
    if (at == NoIndex || (at == 0) != (steps == wedges.size()))
    {
      return false;
    }
  }
  return wedges.size() >= 3;
}

/** Turns the list of a vertex's corners, in any order, into their ring. */
void
Link(CornerTable & table, CornerTable::Vertex & vertex, std::vector<Wedge> & wedges)
{
  const std::vector<Label> & labels = table.input.labels;
  bool                       oneLabel = true;
  wedges.clear();
  for (Corner corner = vertex.corner; corner != NoIndex; corner = table.Swing(corner))
  {
    Wedge & wedge = wedges.emplace_back();
    wedge.corner = corner;
    wedge.next = table.VertexAt(Following(corner));
    wedge.previous = table.VertexAt(Preceding(corner));
    vertex.neighbours |= CornerTable::BitOf(wedge.next) | CornerTable::BitOf(wedge.previous);
    oneLabel = oneLabel && (labels.empty() || labels[corner / 4] == labels[vertex.corner / 4]);
  }
  Chain(wedges);
  for (const Wedge & wedge : wedges)
  {
    table.Swing(wedge.corner) = wedge.following == NoIndex ? NoIndex : wedges[wedge.following].corner;
  }
  if (IsOneDisc(wedges))
  {
    vertex.state = oneLabel ? CornerTable::State::Idle : CornerTable::State::Kept;
  }
}

} // namespace

CornerTable::CornerTable(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task)
  : input(mesh)
  , tolerances(tolerances)
{
  // Gaps are measured in floats.
  constexpr float rounding = 0.9999F;

  assert(tolerances.size() == mesh.vertices.size() && mesh.triangles.size() <= NoIndex / 4);
  task.Part(0, 0.4).For(2, [&](std::size_t which) {
    if (which == 1)
    {
      ReserveLarge(fans, mesh.vertices.size()).resize(mesh.vertices.size());
      return;
    }
    ReserveLarge(vertices, mesh.vertices.size()).resize(mesh.vertices.size());
    ReserveLarge(faces, mesh.triangles.size());
    for (const auto & [a, b, c] : mesh.triangles)
    {
      assert(a != b && b != c && c != a);
      const auto first = static_cast<Corner>(4 * faces.size());
      Face &     face = faces.emplace_back();
      face.vertices = { a, b, c };
      face.twins = { std::exchange(vertices[b].corner, first + 1),
                     std::exchange(vertices[c].corner, first + 2),
                     std::exchange(vertices[a].corner, first) };
      face.slack = rounding * std::min(std::min(tolerances[a], tolerances[b]), tolerances[c]);
      face.maker = NoIndex;
    }
  });
  task.Part(0.4, 1).ForRanges(vertices.size(), 1 << 13, [&](std::size_t first, std::size_t last) {
    std::vector<Wedge> wedges;
    for (std::size_t i = first; i < last; ++i)
    {
      Link(*this, vertices[i], wedges);
    }
  });
}

bool
CornerTable::MayJoin(std::uint32_t a, std::uint32_t b)
{
  if ((vertices[a].neighbours & BitOf(b)) == 0 || (vertices[b].neighbours & BitOf(a)) == 0)
  {
    return true;
  }
  if (vertices[a].state == State::Border)
  {
    return vertices[b].state != State::Border && MayJoin(b, a);
  }
  std::uint32_t neighbours = 0;
  Corner        corner = vertices[a].corner;
  do
  {
    if (VertexAt(Following(corner)) == b)
    {
      return false;
    }
    neighbours |= BitOf(VertexAt(Following(corner)));
  } while ((corner = Swing(corner)) != vertices[a].corner);
  vertices[a].neighbours = neighbours;
  return true;
}

void
CornerTable::Undo(std::uint32_t vertex, std::vector<std::uint32_t> & changed)
{
  const Ray<Spoke> fan = std::exchange(fans[vertex], {});
  for (const Spoke & spoke : fan)
  {
    while (faces[spoke.face].maker != vertex)
    {
      assert(faces[spoke.face].maker != NoIndex);
      Undo(faces[spoke.face].maker, changed);
    }
  }
  for (std::size_t i = 0; i < fan.size(); ++i)
  {
    faces[fan[i].face] = { { vertex, fan[i].neighbour, fan[(i + 1) % fan.size()].neighbour }, {}, 0, fan[i].maker };
    changed.push_back(fan[i].face);
  }
}

} // namespace dexel::detail
