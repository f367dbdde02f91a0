// Removes vertices in sweeps. Each sweep tries an independent set, no two of them neighbours, so their fans can be
// solved in batches of one size and the triangles stay even. A vertex is tried again only once its fan has changed.
#include "Mesh/dexelCornerTable.h"
#include "Mesh/dexelFans.h"

#include <hwy/cache_control.h>

#include <cassert>

namespace dexel::detail
{
namespace
{

using State = CornerTable::State;

class Remover
{
public:
  Remover(CornerTable & table, float share)
    : m_Table(table)
    , m_Reserve(1 - share)
    , m_Hasty(share < 0.9F)
  {}

  std::vector<CornerTable::Spoke>
  Run(Ray<std::uint32_t> patch, const Task & task)
  {
    for (const std::uint32_t vertex : patch)
    {
      if (IsGoodEnough(vertex))
      {
        Queue(vertex);
      }
    }
    // The last few would fill no batch.
    const std::size_t few = m_Hasty ? m_Queue.size() / 8 : 0;
    m_Record.reserve(5 * m_Queue.size());
    for (std::vector<std::uint32_t> queue; m_Queue.size() > few; queue.clear())
    {
      queue.swap(m_Queue);
      Sweep(queue);
      task.Report(0);
    }
    for (const std::uint32_t vertex : m_Queue)
    {
      m_Table.vertices[vertex].state = State::Idle;
    }
    const CornerTable::Spoke * first = m_Record.data();
    for (const auto & [vertex, size] : m_Removed)
    {
      m_Table.fans[vertex] = { first, first + size };
      first += size;
    }
    return std::move(m_Record);
  }

private:
  static constexpr std::size_t Lookahead = 64;

  /** Fans of one size. */
  struct Batch
  {
    int                                                  count = 0;
    std::vector<FanSpoke>                                spokes;
    std::array<std::array<Corner, LargestFan>, FanLanes> rims; // the edges that face each vertex
  };

  [[nodiscard]] bool
  IsGoodEnough(std::uint32_t vertex) const
  {
    return m_Table.vertices[vertex].score >= m_Reserve * m_Table.tolerances[vertex];
  }

  void
  Queue(std::uint32_t vertex)
  {
    if (State & state = m_Table.vertices[vertex].state; state == State::Idle)
    {
      state = State::Queued;
      m_Queue.push_back(vertex);
    }
  }

  /** A walk round one vertex waits for memory at every step. Walks round many, in step, wait together. */
  void
  Prefetch(const std::uint32_t * vertices, std::size_t count)
  {
    std::size_t walks = 0;
    for (std::size_t i = 0; i < count; ++i)
    {
      const CornerTable::Vertex & vertex = m_Table.vertices[vertices[i]];
      m_Walks[walks] = vertex.corner;
      walks += vertex.sweep != m_Sweep;
      hwy::Prefetch(&m_Table.faces[vertex.corner / 4]);
      hwy::Prefetch(&m_Table.input.vertices[vertices[i]]);
      hwy::Prefetch(&m_Table.tolerances[vertices[i]]);
    }
    for (int step = 0; step < 4; ++step)
    {
      for (std::size_t i = 0; i < walks; ++i)
      {
        const std::uint32_t neighbour = m_Table.VertexAt(Following(m_Walks[i]));
        m_Walks[i] = m_Table.Swing(m_Walks[i]);
        hwy::Prefetch(&m_Table.faces[m_Walks[i] / 4]);
        hwy::Prefetch(&m_Table.vertices[neighbour]);
        hwy::Prefetch(&m_Table.input.vertices[neighbour]);
      }
    }
  }

  void
  Sweep(const std::vector<std::uint32_t> & queue)
  {
    const bool cold = m_Removed.empty();
    ++m_Sweep;
    for (std::size_t i = 0; i < queue.size(); ++i)
    {
      const std::uint32_t vertex = queue[i];
      if (cold && i % Lookahead == 0)
      {
        Prefetch(&queue[i], std::min(Lookahead, queue.size() - i));
      }
      if (m_Table.vertices[vertex].sweep == m_Sweep)
      {
        m_Queue.push_back(vertex);
      }
      else
      {
        Gather(vertex);
      }
    }
    for (Batch & batch : m_Batches)
    {
      Flush(batch);
    }
  }

  /** Adds a vertex to its batch, if all its neighbours are in its patch. No other patch then touches its faces. */
  void
  Gather(std::uint32_t index)
  {
    // Large fans are slow to solve, and most shrink as their neighbours go.
    const int largest = m_Hasty ? 9 : LargestFan;

    CornerTable::Vertex &          vertex = m_Table.vertices[index];
    std::array<Corner, LargestFan> rim;
    int                            size = 0;
    int                            foreign = 0;
    Corner                         corner = vertex.corner;
    do
    {
      assert(m_Table.VertexAt(corner) == index && m_Table.faces[corner / 4].slack >= 0);
      rim[size] = Following(corner);
      foreign |= m_Table.vertices[m_Table.VertexAt(rim[size++])].patch ^ vertex.patch;
    } while ((corner = m_Table.Swing(corner)) != vertex.corner && size < largest);
    vertex.state = State::Idle;
    if (foreign != 0 || corner != vertex.corner)
    {
      return;
    }

    Batch & batch = m_Batches[size];
    batch.spokes.resize(size);
    const int    lane = batch.count++;
    const Vector centre = m_Table.input.vertices[index];
    for (int i = 0; i < size; ++i)
    {
      const std::uint32_t neighbour = m_Table.VertexAt(rim[i]);
      const Vector        place = m_Table.input.vertices[neighbour] - centre;
      FanSpoke &          spoke = batch.spokes[i];
      spoke.x[lane] = static_cast<float>(place[0]);
      spoke.y[lane] = static_cast<float>(place[1]);
      spoke.z[lane] = static_cast<float>(place[2]);
      spoke.slack[lane] = m_Table.faces[rim[i] / 4].slack;
      batch.rims[lane][i] = rim[i];
      m_Table.vertices[neighbour].sweep = m_Sweep;
    }
    if (batch.count == FanLanes)
    {
      Flush(batch);
    }
  }

  void
  Flush(Batch & batch)
  {
    if (batch.count > 0)
    {
      m_Filling.Solve(batch.spokes);
    }
    for (int lane = 0; lane < batch.count; ++lane)
    {
      const std::uint32_t vertex = m_Table.VertexAt(Preceding(batch.rims[lane][0]));
      m_Table.vertices[vertex].score = m_Filling.scores[lane];
      if (IsGoodEnough(vertex) && Prepare(lane, batch.rims[lane]))
      {
        Remove(vertex);
      }
    }
    batch.count = 0;
  }

  /** Reads a fan and its ears, and says whether the mesh would stay manifold. */
  bool
  Prepare(int lane, const std::array<Corner, LargestFan> & rim)
  {
    const int size = m_Filling.size;
    for (int i = 0; i < size; ++i)
    {
      m_Ring[i] = { m_Table.VertexAt(rim[i]), rim[i] / 4, m_Table.TwinOf(rim[i]) };
    }
    m_Filling.GetEars(lane, m_Ears);

    // A tetrahedron would become two triangles back to back.
    return size == 3 ? m_Ring[0].outside / 4 != m_Ring[1].outside / 4 || m_Ring[0].outside == NoIndex
                     : std::all_of(m_Ears.begin(), m_Ears.begin() + size - 3, [&](const FanFilling::Ear & ear) {
                         return m_Table.MayJoin(m_Ring[ear.before].vertex, m_Ring[ear.after].vertex);
                       });
  }

  void
  Remove(std::uint32_t removed)
  {
    const int size = m_Filling.size;
    m_Table.vertices[removed].state = State::Kept;
    m_Removed.emplace_back(removed, size);
    for (int i = 0; i < size; ++i)
    {
      auto & [vertex, face, outside] = m_Ring[i];
      m_Record.emplace_back() = { vertex, face, std::exchange(m_Table.faces[face].maker, removed) };
      m_Table.faces[face].slack = -1;
      m_Table.vertices[vertex].score = std::numeric_limits<float>::infinity();
      Queue(vertex);

      // Nothing walks across an edge between two borders, and it may have no one twin.
      if (m_Table.vertices[vertex].state == State::Border &&
          m_Table.vertices[m_Ring[(i + 1) % size].vertex].state == State::Border)
      {
        outside = NoIndex;
      }
    }
    for (int i = 0; i < size - 2; ++i)
    {
      const FanFilling::Ear & ear = m_Ears[i];
      const std::uint32_t     face = m_Ring[i].face;
      Neighbour &             before = m_Ring[ear.before];
      const Neighbour &       after = m_Ring[ear.after];
      assert(ear.slack >= 0);
      m_Table.faces[face].vertices = { before.vertex, m_Ring[ear.tip].vertex, after.vertex };
      m_Table.faces[face].slack = ear.slack;
      Join(4 * face, before);
      Join(4 * face + 1, m_Ring[ear.tip]);
      before.outside = 4 * face + 2;
      m_Table.vertices[before.vertex].neighbours |= CornerTable::BitOf(after.vertex);
      m_Table.vertices[after.vertex].neighbours |= CornerTable::BitOf(before.vertex);
    }
    Join(4 * m_Ring[size - 3].face + 2, m_Ring[m_Ears[size - 3].after]);
  }

  /** Of the vertex in hand, with the face that follows it and the edge beyond that face. */
  struct Neighbour
  {
    std::uint32_t vertex;
    std::uint32_t face;
    Corner        outside;
  };

  void
  Join(Corner corner, const Neighbour & from)
  {
    m_Table.vertices[from.vertex].corner = corner;
    m_Table.TwinOf(corner) = from.outside;
    if (from.outside != NoIndex)
    {
      m_Table.TwinOf(from.outside) = corner;
    }
  }

  CornerTable &              m_Table;
  float                      m_Reserve; // the share of the tolerance that must be left
  bool                       m_Hasty;   // an early round, which leaves to later ones what would be slow
  std::uint8_t               m_Sweep = 0;
  std::vector<std::uint32_t> m_Queue;

  /** Not local to Prefetch: GCC drops a call that changes nothing. */
  std::array<Corner, Lookahead> m_Walks;

  std::vector<std::pair<std::uint32_t, int>> m_Removed; // each vertex, and the size of its fan
  std::vector<CornerTable::Spoke>            m_Record;

  std::vector<Batch>                      m_Batches{ LargestFan + 1 };
  FanFilling                              m_Filling;
  std::array<Neighbour, LargestFan>       m_Ring;
  std::array<FanFilling::Ear, LargestFan> m_Ears;
};

} // namespace

std::vector<CornerTable::Spoke>
RemoveVertices(CornerTable & table, Ray<std::uint32_t> patch, float share, const Task & task)
{
  return Remover(table, share).Run(patch, task);
}

} // namespace dexel::detail
