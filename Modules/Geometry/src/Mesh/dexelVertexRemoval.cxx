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

/** Removes vertices from one corner table. */
class Remover
{
public:
  explicit Remover(CornerTable & table)
    : m_Table(table)
    , m_Queue(table.vertices.size() + 1)
    , m_Tried(m_Queue.size())
  {}

  /** Does one round, in which a removal may spend up to `share` of a vertex's tolerance. */
  void
  Run(float share, const Task & task)
  {
    // An early round leaves the slow work to later ones. Large fans are slow, and most of them shrink as their
    // neighbours go. The last few vertices are slow too, since they fill no batch.
    constexpr std::uint32_t largestHastyFan = 8;
    const bool              hasty = share < 0.9F;
    m_Reserve = 1 - share;
    m_Largest = hasty ? largestHastyFan : LargestFan;
    std::size_t few = 0;
    do
    {
      m_WindowBegin = m_LastAdmitted = m_WindowEnd = 0;
      m_Deferred = 0;
      while (m_WindowEnd < m_Table.vertices.size() || m_Queued > few)
      {
        Admit();
        if (hasty)
        {
          few = std::max(few, m_Queued / 8);
        }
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
  /** A neighbour of the vertex that is being removed, the face that follows it, and the half-edge beyond that face. */
  struct Neighbour
  {
    std::uint32_t vertex;
    std::uint32_t face;
    Corner        outside;
  };

  /** Fans with the same number of spokes, which wait to be solved together. */
  struct Batch
  {
    int count = 0;

    /** The half-edges that lead to each fan's vertex, by spoke and then by lane. */
    std::vector<std::array<CornerTable::Edge, FanLanes>> inward;
    std::array<std::uint32_t, FanLanes>                  vertices;
  };

  /** Returns whether the vertex's last score leaves as much of its tolerance as this round must. */
  [[nodiscard]] bool
  IsGoodEnough(std::uint32_t vertex) const
  {
    return m_Table.vertices[vertex].score >= m_Reserve * m_Table.vertices[vertex].tolerance;
  }

  /** Queues a vertex if it is wanted and idle. It has no branch, as the processor could not predict one. */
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

  /** Moves the window on if few vertices are queued. Only the vertices in the window are tried, so that they fit in the
   * cache. None stays in it for long, or the triangles behind it would grow far larger than those ahead. */
  void
  Admit()
  {
    constexpr std::size_t busy = 600;
    if (m_Queued > busy / 2 || m_WindowEnd == m_Table.vertices.size())
    {
      return;
    }
    m_WindowBegin = std::exchange(m_LastAdmitted, m_WindowEnd);
    for (; m_Queued < busy && m_WindowEnd < m_Table.vertices.size(); ++m_WindowEnd)
    {
      Queue(m_WindowEnd, IsGoodEnough(m_WindowEnd));
    }
  }

  /** Tries each queued vertex, unless a neighbour has been tried in this sweep. Then it waits for the next one. */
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
      SolveBatch(batch);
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
      SolveBatch(batch);
    }
  }

  /** Copies the fans of a batch into the lanes of the solver. This is a loop of its own, so that the processor can
   * wait for many reads at once. */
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

  /** Solves the fans of a batch, removes the vertices that can go, and empties the batch. */
  void
  SolveBatch(Batch & batch)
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

  /** Reads one solved fan into m_Ring and m_Ears. Returns whether the mesh would stay manifold without its vertex. */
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

  /** Replaces the fan in m_Ring by the triangles in m_Ears, and queues the neighbours that lie in the window. */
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
      Queue(vertex, vertex - m_WindowBegin < m_WindowEnd - m_WindowBegin);
      m_Deferred += vertex < m_WindowBegin;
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

  /** Makes a corner leave a neighbour's vertex, as the twin of the half-edge beyond that neighbour. */
  void
  Join(Corner corner, const Neighbour & from)
  {
    m_Table.vertices[from.vertex].corner = corner;
    m_Table.edges[corner] = { from.vertex, from.outside };
    m_Table.TwinOf(from.outside) = corner;
  }

  CornerTable & m_Table;

  /** For this round: the share of the tolerance that must be left, and the most spokes that a fan may have. */
  float         m_Reserve = 0;
  std::uint32_t m_Largest = 0;
  std::uint16_t m_Sweep = 0;

  std::vector<std::uint32_t> m_Queue;
  std::vector<std::uint32_t> m_Tried;
  std::size_t                m_Queued = 0;

  /** The window's first vertex, the first of those that came in last, and the one past its end. */
  std::uint32_t m_WindowBegin = 0;
  std::uint32_t m_LastAdmitted = 0;
  std::uint32_t m_WindowEnd = 0;

  /** The number of changes to fans behind the window, which call for another pass. */
  std::size_t m_Deferred = 0;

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
