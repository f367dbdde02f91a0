// Decimation does not look for crossings as it goes. They are rare, so the few triangles that it leaves are searched,
// and the removals at fault are taken back.
#include "Mesh/dexelCornerTable.h"
#include "Mesh/dexelSelfIntersections.h"

#include <mutex>
#include <set>
#include <unordered_set>

namespace dexel::detail
{
namespace
{

using Indices = std::vector<std::uint32_t>;

void
SortUniquely(Indices & faces)
{
  std::sort(faces.begin(), faces.end());
  faces.erase(std::unique(faces.begin(), faces.end()), faces.end());
}

Indices
Unite(const Indices & a, const Indices & b)
{
  Indices both;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

class Untangler
{
public:
  Untangler(CornerTable & table, const Task & task)
    : m_Table(table)
    , m_Input(table.input)
    , m_Task(task.Part(0, 0))
    , m_Numbers(m_Input.vertices.size(), NoIndex)
  {}

  Mesh
  Run()
  {
    Indices faces = ListFilled();
    Mesh    whole = Gather(faces);
    m_Margin = RoundingMargin(whole, std::numeric_limits<float>::epsilon());
    const SelfIntersections index(whole, m_Margin, m_Task);

    Indices restored;
    Indices guilty = FindGuilty(faces, index);
    do
    {
      while (!guilty.empty())
      {
        guilty = FindGuilty(Restore(guilty, index, faces, restored));
      }
      const Indices now = restored.empty() ? faces : ListFilled();
      Mesh          result = restored.empty() ? whole : Gather(now);
      if ((guilty = FindInverted(result, now)).empty())
      {
        return result;
      }
    } while (true);
  }

private:
  /** Takes back removals, and gives the faces that are at risk now: all that were ever restored, and those of the
   * index that are near the latest. */
  Indices
  Restore(const Indices & guilty, const SelfIntersections & index, const Indices & indexed, Indices & restored)
  {
    Indices latest;
    for (const std::uint32_t vertex : guilty)
    {
      m_Table.Undo(vertex, latest);
    }
    SortUniquely(latest);
    Indices around;
    for (const std::uint32_t face : latest)
    {
      index.FindAround(CornersOf(m_Input, m_Table.faces[face].vertices), around);
    }
    SortUniquely(around);
    std::transform(around.begin(), around.end(), around.begin(), [&](std::uint32_t i) { return indexed[i]; });
    restored = Unite(restored, latest);
    return Unite(around, restored);
  }

  [[nodiscard]] Indices
  ListFilled() const
  {
    Indices     faces(m_Input.triangles.size());
    std::size_t count = 0;
    for (std::uint32_t face = 0; face < faces.size(); ++face)
    {
      faces[count] = face;
      count += m_Table.faces[face].slack >= 0;
    }
    faces.resize(count);
    return faces;
  }

  Mesh
  Gather(const Indices & faces)
  {
    return SelectTriangles(
      m_Input, faces, [&](std::uint32_t face) { return m_Table.faces[face].vertices; }, m_Numbers);
  }

  /** The vertices whose removal made a triangle that meets another. */
  Indices
  FindGuilty(const Indices & faces, const SelfIntersections & index)
  {
    std::vector<std::array<std::uint32_t, 2>> pairs;
    std::mutex                                lock;
    index.ForEach([](std::uint32_t, std::uint32_t) { return true; },
                  [&](std::uint32_t a, std::uint32_t b) {
                    const std::lock_guard guard(lock);
                    pairs.push_back({ faces[a], faces[b] });
                  },
                  m_Task);
    Indices guilty;
    for (const auto & [a, b] : pairs)
    {
      if (m_Input.labels.empty() || m_Input.labels[a] == m_Input.labels[b] ||
          !MetAlready(m_Input.labels[a], m_Input.labels[b]))
      {
        Blame(a, guilty);
        Blame(b, guilty);
      }
    }
    return guilty;
  }

  /** The same near restored triangles, which may also bring back an edge that another removal has since made. */
  Indices
  FindGuilty(const Indices & faces)
  {
    const Mesh part = Gather(faces);
    Indices    guilty = FindGuilty(faces, SelfIntersections(part, m_Margin, m_Task));
    ForEachEdge(part, [&](Ray<EdgeUse> uses) {
      for (std::size_t i = 0; uses.size() > 2 && i < uses.size(); ++i)
      {
        Blame(faces[uses[i].triangle], guilty);
      }
    });
    return guilty;
  }

  void
  Blame(std::uint32_t face, Indices & guilty) const
  {
    if (m_Table.faces[face].maker != NoIndex)
    {
      guilty.push_back(m_Table.faces[face].maker);
    }
  }

  /** Labels that touch overlap all over their contact, which could not be decimated if they had to be kept apart. */
  bool
  MetAlready(Label first, Label second)
  {
    if (!m_Touching)
    {
      const std::vector<Label> & labels = m_Input.labels;
      std::mutex                 lock;
      m_Touching.emplace();
      SelfIntersections(m_Input, m_Margin, m_Task)
        .ForEach([&](std::uint32_t a, std::uint32_t b) { return labels[a] != labels[b]; },
                 [&](std::uint32_t a, std::uint32_t b) {
                   const std::lock_guard guard(lock);
                   m_Touching->insert(std::minmax(labels[a], labels[b]));
                 },
                 m_Task);
    }
    return m_Touching->count(std::minmax(first, second)) != 0;
  }

  /** The two sides of a flake can pass right through each other, and end with no crossing. */
  [[nodiscard]] Indices
  FindInverted(const Mesh & whole, const Indices & faces) const
  {
    const Indices pieceOf = FindPieces(whole);
    const Groups  pieces(*std::max_element(pieceOf.begin(), pieceOf.end()) + std::size_t{ 1 },
                        pieceOf.size(),
                        [&](std::size_t i, const auto & add) { add(pieceOf[i]); });
    const double  tolerance = *std::max_element(m_Table.tolerances.begin(), m_Table.tolerances.end());
    Indices       guilty;
    for (std::uint32_t piece = 0, done = 0; done < faces.size(); done += pieces[piece++].size())
    {
      const Vector  apex = whole.vertices[whole.triangles[pieces[piece][0]][0]];
      double        volume = 0;
      double        area = 0;
      std::uint64_t boundary = 0;
      Indices       members;
      for (const std::uint32_t i : pieces[piece])
      {
        const Triangle & t = whole.triangles[i];
        volume += VolumeUnder(CornersOf(whole, t), apex);
        area += Norm(AreaVector(CornersOf(whole, t)));
        boundary += HashBoundary(t[0], t[1], t[2]);
        members.push_back(faces[i]);
      }
      if (boundary == 0 && std::abs(volume) <= 2 * tolerance * area && volume * FindFirstVolume(members, apex) < 0)
      {
        std::for_each(members.begin(), members.end(), [&](std::uint32_t face) { Blame(face, guilty); });
      }
    }
    return guilty;
  }

  /** Of the piece that these faces are left of. Its other faces were emptied by the removals that led to them. */
  [[nodiscard]] double
  FindFirstVolume(Indices faces, const Vector & apex) const
  {
    Indices pending;
    std::for_each(faces.begin(), faces.end(), [&](std::uint32_t face) { Blame(face, pending); });
    for (std::unordered_set<std::uint32_t> seen; !pending.empty();)
    {
      const std::uint32_t vertex = pending.back();
      pending.pop_back();
      if (vertex != NoIndex && seen.insert(vertex).second)
      {
        const auto fan = m_Table.fans[vertex];
        faces.insert(faces.end(), { fan[fan.size() - 2].face, fan[fan.size() - 1].face });
        std::for_each(
          fan.begin(), fan.end(), [&](const CornerTable::Spoke & spoke) { pending.push_back(spoke.maker); });
      }
    }
    double volume = 0;
    for (const std::uint32_t face : faces)
    {
      volume += VolumeUnder(CornersOf(m_Input, m_Input.triangles[face]), apex);
    }
    return volume;
  }

  CornerTable & m_Table;
  const Mesh &  m_Input;
  Task          m_Task;
  Indices       m_Numbers;
  double        m_Margin = 0;

  std::optional<std::set<std::pair<Label, Label>>> m_Touching;
};

} // namespace

Mesh
Untangle(CornerTable & table, const Task & task)
{
  Mesh mesh = table.input.triangles.empty() ? Mesh{} : Untangler(table, task).Run();
  task.Report(1);
  return mesh;
}

} // namespace dexel::detail
