// Decimation does not look for crossings as it goes. They are rare, so the few triangles that it leaves are searched,
// and the removals at fault are taken back.
#include "Mesh/dexelRemovals.h"
#include "Mesh/dexelSelfIntersections.h"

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
  Untangler(Removals & removals, const Task & task)
    : m_Removals(removals)
    , m_Input(removals.input)
    , m_Task(task.Part(0, 0))
  {}

  Mesh
  Run(const Indices & faces)
  {
    Mesh whole = Gather(faces);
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
      const Indices now = Unite(faces, restored);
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
      m_Removals.Undo(vertex, latest);
    }
    SortUniquely(latest);
    Indices around;
    for (const std::uint32_t face : latest)
    {
      index.FindAround(CornersOf(m_Input, m_Removals.faces[face].vertices), around);
    }
    SortUniquely(around);
    std::transform(around.begin(), around.end(), around.begin(), [&](std::uint32_t i) { return indexed[i]; });
    restored = Unite(restored, latest);
    return Unite(around, restored);
  }

  Mesh
  Gather(const Indices & faces)
  {
    // The faces that are left lie far apart, so the threads share the wait for them.
    std::vector<Triangle> triangles;
    ReserveLarge(triangles, faces.size()).resize(faces.size());
    m_Task.ForRanges(faces.size(), 1 << 14, [&](std::size_t first, std::size_t last) {
      std::transform(faces.data() + first, faces.data() + last, triangles.data() + first, [&](std::uint32_t face) {
        return m_Removals.faces[face].vertices;
      });
    });
    const Triangle * next = triangles.data();
    return SelectTriangles(
      m_Input, faces, [&](std::uint32_t) { return *next++; }, m_Removals.numbers);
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
    if (m_Removals.faces[face].maker != NoIndex)
    {
      guilty.push_back(m_Removals.faces[face].maker);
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
    struct Piece
    {
      std::uint32_t apex = NoIndex;
      double        volume = 0;
      double        area = 0;
      std::uint64_t boundary = 0;
    };
    const Indices      pieceOf = FindVertexPieces(whole);
    std::vector<Piece> pieces(*std::max_element(pieceOf.begin(), pieceOf.end()) + std::size_t{ 1 });
    for (const Triangle & t : whole.triangles)
    {
      Piece & piece = pieces[pieceOf[t[0]]];
      piece.apex = piece.apex == NoIndex ? t[0] : piece.apex;
      piece.volume += VolumeUnder(CornersOf(whole, t), whole.vertices[piece.apex]);
      piece.area += Norm(AreaVector(CornersOf(whole, t)));
      piece.boundary += HashBoundary(t[0], t[1], t[2]);
    }
    const double tolerance = *std::max_element(m_Removals.tolerances.begin(), m_Removals.tolerances.end());
    const Groups flakes(pieces.size(), faces.size(), [&](std::size_t i, const auto & add) {
      const std::uint32_t number = pieceOf[whole.triangles[i][0]];
      if (const Piece & piece = pieces[number];
          piece.boundary == 0 && std::abs(piece.volume) <= 2 * tolerance * piece.area)
      {
        add(number);
      }
    });
    Indices      guilty;
    for (std::size_t number = 0; number < pieces.size(); ++number)
    {
      Indices members;
      for (const std::uint32_t i : flakes[number])
      {
        members.push_back(faces[i]);
      }
      if (pieces[number].volume * FindFirstVolume(members, whole.vertices[pieces[number].apex]) < 0)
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
        const auto fan = m_Removals.fans[vertex];
        faces.insert(faces.end(), { fan[fan.size() - 2].face, fan[fan.size() - 1].face });
        std::for_each(fan.begin(), fan.end(), [&](const Removals::Spoke & spoke) { pending.push_back(spoke.maker); });
      }
    }
    double volume = 0;
    for (const std::uint32_t face : faces)
    {
      volume += VolumeUnder(CornersOf(m_Input, m_Input.triangles[face]), apex);
    }
    return volume;
  }

  Removals &   m_Removals;
  const Mesh & m_Input;
  Task         m_Task;
  double       m_Margin = 0;

  std::optional<std::set<std::pair<Label, Label>>> m_Touching;
};

} // namespace

Mesh
Untangle(Removals & removals, const Indices & filled, const Task & task)
{
  Mesh mesh = removals.input.triangles.empty() ? Mesh{} : Untangler(removals, task).Run(filled);
  task.Report(1);
  return mesh;
}

} // namespace dexel::detail
