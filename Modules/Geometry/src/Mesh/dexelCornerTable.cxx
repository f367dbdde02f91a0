// Copies a patch of a mesh into a corner table, and back. The patch's faces lie scattered in memory, so the loops fetch
// ahead and avoid branches.
#include "Mesh/dexelCornerTable.h"

#include <hwy/cache_control.h>

namespace dexel::detail
{

void
CornerTable::Load(Removals & mesh, const std::vector<std::uint32_t> & chosen, const std::vector<std::uint8_t> & onCut)
{
  // Memory is fetched this many items before it is needed.
  constexpr std::size_t ahead = 16;

  faces.resize(chosen.size() + 1);
  edges.resize(4 * faces.size());
  m_Scratch.resize(std::max(m_Scratch.size(), 3 * faces.size()));
  std::uint32_t * const originals = m_Scratch.data();
  std::uint32_t * const numbers = mesh.numbers.data();
  std::uint32_t         count = 0;
  for (std::size_t i = 0; i < chosen.size(); ++i)
  {
    hwy::Prefetch(&mesh.faces[chosen[std::min(i + 2 * ahead, chosen.size() - 1)]]);
    hwy::Prefetch(&numbers[mesh.faces[chosen[std::min(i + ahead, chosen.size() - 1)]].vertices[0]]);
    const Removals::Face from = mesh.faces[chosen[i]];
    for (int k = 0; k < 3; ++k)
    {
      // A vertex that is new to the patch has NoIndex, and so gets the next free number.
      const std::uint32_t number = std::min(numbers[from.vertices[k]], count);
      numbers[from.vertices[k]] = number;
      edges[4 * (i + 1) + k] = { number, NoCorner };
      originals[count] = from.vertices[k];
      count += number == count;
    }
    faces[i + 1] = { from.slack, from.maker };
  }

  vertices.resize(count);
  points.resize(count);
  for (std::uint32_t i = 0; i < count; ++i)
  {
    const std::uint32_t later = originals[std::min<std::size_t>(i + ahead, count - 1)];
    hwy::Prefetch(&mesh.input.vertices[later]);
    hwy::Prefetch(&mesh.scores[later]);
    hwy::Prefetch(&mesh.tolerances[later]);
    hwy::Prefetch(&mesh.fans[later]);

    const std::uint32_t original = originals[i];
    numbers[original] = NoIndex;
    points[i] = mesh.input.vertices[original];
    vertices[i] = { 0, NoCorner, 0, original, mesh.scores[original], mesh.tolerances[original], 0, State::Idle };
    if (onCut[original] != 0)
    {
      // Any vertex may be its neighbour by way of a face that is not in the patch.
      vertices[i].neighbours = ~std::uint64_t{ 0 };
      vertices[i].state = State::Border;
    }
  }
  FindTwins();

  // The lines between labels are kept.
  const std::vector<Label> & labels = mesh.input.labels;
  for (std::size_t i = 0; !labels.empty() && i < chosen.size(); ++i)
  {
    for (int k = 0; k < 3; ++k)
    {
      Vertex & vertex = vertices[edges[4 * (i + 1) + k].vertex];
      if (vertex.state == State::Idle && labels[chosen[i]] != labels[chosen[vertex.corner / 4 - 1]])
      {
        vertex.state = State::Kept;
      }
    }
  }
  removed.clear();
  record.clear();
}

/** Twins are found by a hash table of half-edges, in which those of one vertex share a cache slotsInLine. */
void
CornerTable::FindTwins()
{
  constexpr std::size_t slotsInLine = 16;

  std::size_t size = slotsInLine;
  while (size < std::max(slotsInLine / 2 * vertices.size(), 4 * faces.size()))
  {
    size *= 2;
  }
  m_Scratch.assign(size, NoCorner);
  const auto markBorder = [&](Corner edge) {
    vertices[VertexAt(edge)].state = vertices[VertexAt(Following(edge))].state = State::Border;
  };
  for (Corner face = 1; face < faces.size(); ++face)
  {
    const Triangle                     t{ VertexAt(4 * face), VertexAt(4 * face + 1), VertexAt(4 * face + 2) };
    const std::array<std::uint64_t, 3> bits{ BitOf(t[0]), BitOf(t[1]), BitOf(t[2]) };
    HWY_UNROLL(3)
    for (Corner i = 0; i < 3; ++i)
    {
      const Corner        corner = 4 * face + i;
      const std::uint32_t from = t[i];
      const std::uint32_t to = t[(i + 1) % 3];
      vertices[from].neighbours |= bits[(i + 1) % 3] | bits[(i + 2) % 3];
      vertices[from].corner = corner;
      ++vertices[from].valence;

      const std::uint32_t hash = (from + to) * 0x9e3779b1U;
      for (std::size_t slot = slotsInLine * std::min(from, to) + (hash >> 28);; slot += hash >> 4 | 1)
      {
        Corner &            entry = m_Scratch[slot & (size - 1)];
        const Corner        other = entry;
        const std::uint32_t start = VertexAt(other);
        const std::uint32_t end = VertexAt(Following(other));

        // One test covers both good cases: the slot is empty, or it holds the reverse half-edge with no twin yet.
        if (const std::uint32_t mismatch = (start ^ to) | (end ^ from) | TwinOf(other); std::min(mismatch, other) == 0)
        {
          entry = corner;
          TwinOf(other) = corner;
          TwinOf(corner) = other;
          break;
        }

        // The edge has a third face, or two faces that disagree about the outside.
        if ((start == to && end == from) || (start == from && end == to))
        {
          markBorder(corner);
          break;
        }
      }
    }
  }
  for (Corner face = 1; face < faces.size(); ++face)
  {
    for (Corner corner = 4 * face; corner < 4 * face + 3; ++corner)
    {
      if (TwinOf(corner) == NoCorner)
      {
        markBorder(corner);
      }
    }
  }
}

void
CornerTable::Store(Removals & mesh, std::vector<std::uint32_t> & chosen)
{
  for (const Vertex & vertex : vertices)
  {
    mesh.scores[vertex.original] = vertex.score;
  }
  Removals::Spoke * out = mesh.Allocate(record.size());
  const Spoke *     spoke = record.data();

  // The scratch space says which faces are still filled. A removal empties the last two faces of its fan.
  m_Scratch.assign(faces.size(), 1);
  for (const std::uint32_t index : removed)
  {
    const Vertex vertex = vertices[index];
    mesh.fans[vertex.original] = { out, out + vertex.valence };
    for (const Spoke * last = spoke + vertex.valence; spoke < last; ++spoke)
    {
      *out++ = { vertices[spoke->neighbour].original,
                 chosen[spoke->face - 1],
                 std::exchange(faces[spoke->face].maker, vertex.original) };
    }
    m_Scratch[spoke[-1].face] = m_Scratch[spoke[-2].face] = 0;
  }

  std::size_t filled = 0;
  for (Corner face = 1; face < faces.size(); ++face)
  {
    const auto originalAt = [&](Corner i) { return vertices[VertexAt(4 * face + i)].original; };
    mesh.faces[chosen[face - 1]] = { { originalAt(0), originalAt(1), originalAt(2) },
                                     faces[face].slack,
                                     faces[face].maker };
    chosen[filled] = chosen[face - 1];
    filled += m_Scratch[face];
  }
  chosen.resize(filled);
}

bool
CornerTable::WalksPast(std::uint32_t a, std::uint32_t b)
{
  Vertex & vertex = vertices[a];
  if (vertex.state == State::Border)
  {
    return false;
  }
  std::uint64_t neighbours = 0;
  std::uint32_t steps = 0;
  Corner        corner = vertex.corner;
  do
  {
    if (VertexAt(Following(corner)) == b)
    {
      return false;
    }
    neighbours |= BitOf(VertexAt(Following(corner)));
    ++steps;
  } while ((corner = Swing(corner)) != vertex.corner);

  // Where two sheets touch at a vertex, the walk goes round only one of them.
  if (steps != vertex.valence)
  {
    return false;
  }
  vertex.neighbours = neighbours;
  return true;
}

} // namespace dexel::detail
