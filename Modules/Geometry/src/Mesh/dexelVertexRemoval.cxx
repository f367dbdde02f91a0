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
  explicit Remover(CornerTable & table)
    : m_Table(table)
    , m_Queue(table.vertices.size() + 1)
    , m_Tried(m_Queue.size())
  {}

  void
  Run(float share, const Task & task)
  {
    // An early round leaves to later ones what would be slow: large fans, most of which shrink as their neighbours go,
    // and the last few, which would fill no batch.
    const bool hasty = share < 0.9F;
    m_Reserve = 1 - share;
    m_Largest = hasty ? 8 : LargestFan;
    std::size_t few = 0;
    do
    {
      m_Left = m_Latest = m_Reached = 0;
      m_Deferred = 0;
      while (m_Reached < m_Table.vertices.size() || m_Queued > few)
      {
        Admit();
        few = hasty ? std::max(few, m_Queued / 8) : 0;
        Sweep();
        task.Report(0);
      }
      for (; m_Queued > 0; --m_Queued)
      {
        m_Table.vertices[m_Queue[m_Queued - 1]].state = State::Idle;
      }
    } while (m_Deferred > (hasty ? m_Table.vertices.size() / 8 : 0));
  }

private:
  /** Of the vertex in hand, with the face that follows it and the edge beyond that face. */
  struct Neighbour
  {
    std::uint32_t vertex;
    std::uint32_t face;
    Corner        outside;
  };

  /** Fans of one size. */
  struct Batch
  {
    int                                                  count = 0;
    std::vector<std::array<CornerTable::Edge, FanLanes>> inward; // [spoke][lane]
    std::array<std::uint32_t, FanLanes>                  vertices;
  };

  [[nodiscard]] bool
  IsGoodEnough(std::uint32_t vertex) const
  {
    return m_Table.vertices[vertex].score >= m_Reserve * m_Table.vertices[vertex].tolerance;
  }

  /** With no branch, as the processor could not predict one. */
  void
  Queue(std::uint32_t vertex, bool wanted)
  {
    static_assert(static_cast<int>(State::Queued) == static_cast<int>(State::Idle) + 1);
    State &    state = m_Table.vertices[vertex].state;
    const bool joins = wanted & (state == State::Idle);
    state = static_cast<State>(static_cast<int>(state) + joins);
    m_Queue[m_Queued] = vertex;
    m_Queued += joins;
  }

  /** Vertices pass through a window, so that those at work fit in the cache. None stays for long, or the triangles
   * behind the window would grow far larger than those ahead. */
  void
  Admit()
  {
    constexpr std::size_t busy = 600;
    if (m_Queued > busy / 2 || m_Reached == m_Table.vertices.size())
    {
      return;
    }
    m_Left = std::exchange(m_Latest, m_Reached);
    for (; m_Queued < busy && m_Reached < m_Table.vertices.size(); ++m_Reached)
    {
      Queue(m_Reached, IsGoodEnough(m_Reached));
    }
  }

  void
  Sweep()
  {
    ++m_Sweep;
    m_Tried.swap(m_Queue);
    const std::size_t count = std::exchange(m_Queued, 0);
    for (std::size_t i = 0; i < count; ++i)
    {
      hwy::Prefetch(&m_Table.vertices[m_Tried[std::min(i + 12, count - 1)]]);
      hwy::Prefetch(&m_Table.edges[m_Table.vertices[m_Tried[std::min(i + 6, count - 1)]].corner]);
      if (m_Table.vertices[m_Tried[i]].sweep == m_Sweep)
      {
        m_Queue[m_Queued++] = m_Tried[i];
      }
      else
      {
        Gather(m_Tried[i]);
      }
    }
    for (Batch & batch : m_Batches)
    {
      Flush(batch);
    }
  }

  /** Adds a vertex to its batch, if its faces make one disc. */
  void
  Gather(std::uint32_t index)
  {
    CornerTable::Vertex & vertex = m_Table.vertices[index];
    const std::uint32_t   size = vertex.valence;
    vertex.state = State::Idle;
    if (size < 3 || size > m_Largest)
    {
      return;
    }
    Batch & batch = m_Batches[size];
    batch.inward.resize(size);
    const int           lane = batch.count;
    const std::uint16_t sweep = m_Sweep;
    const Corner        first = m_Table.TwinOf(vertex.corner);
    Corner              inward = first;
    int                 laps = 0;
    for (std::uint32_t i = 0; i < size; ++i)
    {
      const CornerTable::Edge edge = m_Table.edges[inward];
      assert(m_Table.VertexAt(edge.twin) == index);
      batch.inward[i][lane] = edge;
      m_Table.vertices[edge.vertex].sweep = sweep;
      inward = Preceding(edge.twin);
      laps += inward == first;
    }
    if (laps != 1 || inward != first)
    {
      vertex.state = State::Kept;
      return;
    }
    batch.vertices[lane] = index;
    if (++batch.count == FanLanes)
    {
      Flush(batch);
    }
  }

  /** Apart from the walks, so that the processor can wait for many reads at once. */
  void
  ReadSpokes(const Batch & batch)
  {
    std::array<Vector, FanLanes> centres;
    for (int lane = 0; lane < batch.count; ++lane)
    {
      centres[lane] = m_Table.points[batch.vertices[lane]];
    }
    for (std::size_t i = 0; i < batch.inward.size(); ++i)
    {
      FanSpoke & spoke = m_Filling.spokes[i];
      for (int lane = 0, count = batch.count; lane < count; ++lane)
      {
        const auto [neighbour, corner] = batch.inward[i][lane];
        const Vector place = m_Table.points[neighbour] - centres[lane];
        const Slack  slack = m_Table.faces[corner / 4].slack;
        spoke.x[lane] = static_cast<float>(place[0]);
        spoke.y[lane] = static_cast<float>(place[1]);
        spoke.z[lane] = static_cast<float>(place[2]);
        spoke.up[lane] = slack.up;
        spoke.down[lane] = slack.down;
        spoke.axis[lane] = slack.axis;
      }
    }
  }

  void
  Flush(Batch & batch)
  {
    if (batch.count == 0)
    {
      return;
    }
    ReadSpokes(batch);
    m_Filling.Solve(static_cast<int>(batch.inward.size()));
    std::array<int, FanLanes> good{};
    int                       count = 0;
    for (int lane = 0; lane < batch.count; ++lane)
    {
      m_Table.vertices[batch.vertices[lane]].score = m_Filling.scores[lane];
      good[count] = lane;
      count += IsGoodEnough(batch.vertices[lane]);
    }
    for (int i = 0; i < count; ++i)
    {
      if (Prepare(batch, good[i]))
      {
        Remove(batch.vertices[good[i]]);
      }
    }
    batch.count = 0;
  }

  /** Reads a fan and its ears, and says whether the mesh would stay manifold. */
  bool
  Prepare(const Batch & batch, int lane)
  {
    const int size = m_Filling.size;
    for (int i = 0; i < size; ++i)
    {
      const Corner rim = Following(batch.inward[i][lane].twin);
      m_Ring[i] = { m_Table.VertexAt(rim), rim / 4, m_Table.TwinOf(rim) };
    }
    m_Filling.GetEars(lane, m_Ears);

    // A tetrahedron would become two triangles back to back.
    bool manifold = size > 3 || m_Ring[0].outside / 4 != m_Ring[1].outside / 4 || m_Ring[0].outside == NoCorner;
    for (int i = 0; i < size - 3; ++i)
    {
      manifold &= m_Table.MayJoin(m_Ring[m_Ears[i].before].vertex, m_Ring[m_Ears[i].after].vertex);
    }
    return manifold;
  }

  void
  Remove(std::uint32_t removed)
  {
    const int size = m_Filling.size;
    m_Table.vertices[removed].state = State::Kept;
    m_Table.removed.push_back(removed);
    for (int i = 0; i < size; ++i)
    {
      const auto [vertex, face, outside] = m_Ring[i];
      m_Table.record.emplace_back() = { vertex, face };
      m_Table.vertices[vertex].score = std::numeric_limits<float>::infinity();
      --m_Table.vertices[vertex].valence;
      Queue(vertex, vertex - m_Left < m_Reached - m_Left);
      m_Deferred += vertex < m_Left;
    }
    for (int i = 0; i < size - 2; ++i)
    {
      const FanFilling::Ear & ear = m_Ears[i];
      const std::uint32_t     face = m_Ring[i].face;
      Neighbour &             before = m_Ring[ear.before];
      const Neighbour &       after = m_Ring[ear.after];
      assert(ear.slack.up >= 0 && ear.slack.down >= 0);
      m_Table.VertexAt(4 * face + 2) = after.vertex;
      m_Table.faces[face].slack = ear.slack;
      Join(4 * face, before);
      Join(4 * face + 1, m_Ring[ear.tip]);
      before.outside = 4 * face + 2;

      // The last triangle closes the hole, and adds no edge.
      const std::uint32_t added = i < size - 3;
      m_Table.vertices[before.vertex].neighbours |= CornerTable::BitOf(after.vertex);
      m_Table.vertices[after.vertex].neighbours |= CornerTable::BitOf(before.vertex);
      m_Table.vertices[before.vertex].valence += added;
      m_Table.vertices[after.vertex].valence += added;
    }
    Join(4 * m_Ring[size - 3].face + 2, m_Ring[m_Ears[size - 3].after]);
  }

  void
  Join(Corner corner, const Neighbour & from)
  {
    m_Table.vertices[from.vertex].corner = corner;
    m_Table.edges[corner] = { from.vertex, from.outside };
    m_Table.TwinOf(from.outside) = corner;
  }

  CornerTable & m_Table;
  float         m_Reserve = 0; // the share of the tolerance that must be left
  std::uint32_t m_Largest = 0;
  std::uint16_t m_Sweep = 0;

  std::vector<std::uint32_t> m_Queue;
  std::vector<std::uint32_t> m_Tried;
  std::size_t                m_Queued = 0;

  // The window's first vertex, the first of those that came in last, and the one past its end.
  std::uint32_t m_Left = 0;
  std::uint32_t m_Latest = 0;
  std::uint32_t m_Reached = 0;
  std::size_t   m_Deferred = 0; // changes to fans behind it

  std::array<Batch, LargestFan + 1>       m_Batches;
  FanFilling                              m_Filling;
  std::array<Neighbour, LargestFan>       m_Ring;
  std::array<FanFilling::Ear, LargestFan> m_Ears;
};

} // namespace

void
RemoveVertices(CornerTable & table, Ray<float> shares, const Task & task)
{
  Remover remover(table);
  for (const float share : shares)
  {
    remover.Run(share, task);
  }
}

} // namespace dexel::detail
