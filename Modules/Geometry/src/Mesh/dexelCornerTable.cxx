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
  , faces(new Face[mesh.triangles.size()]) // not cleared, so that the threads share its page faults
{
  // Gaps are measured in floats.
  constexpr float rounding = 0.9999F;

  assert(tolerances.size() == mesh.vertices.size() && mesh.triangles.size() <= NoIndex / 4);
  AdviseHugePages(faces.get(), mesh.triangles.size() * sizeof(Face));
  task.Part(0, 0.3).For(3, [&](std::size_t which) {
    if (which < 2)
    {
      const std::size_t count = mesh.vertices.size();
      which == 0 ? ReserveLarge(fans, count).resize(count) : ReserveLarge(vertices, count).resize(count);
      return;
    }
    task.Aside().ForRanges(mesh.triangles.size(), 1 << 16, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        const auto [a, b, c] = mesh.triangles[i];
        assert(a != b && b != c && c != a);
        const float least = std::min(std::min(tolerances[a], tolerances[b]), tolerances[c]);
        faces[i] = { { a, b, c }, {}, rounding * least, NoIndex };
      }
    });
  });

  // Each thread reads all the triangles, and lists the corners of its own share of the vertices.
  const std::size_t share = std::max<std::size_t>(vertices.size() / task.GetThreads() + 1, 1 << 13);
  task.Part(0.3, 0.4).ForRanges(vertices.size(), share, [&](std::size_t first, std::size_t last) {
    for (Corner face = 0; face < mesh.triangles.size(); ++face)
    {
      for (Corner i = 0; i < 3; ++i)
      {
        if (const std::uint32_t vertex = mesh.triangles[face][i]; vertex - first < last - first)
        {
          Swing(4 * face + i) = std::exchange(vertices[vertex].corner, 4 * face + i);
        }
      }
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
