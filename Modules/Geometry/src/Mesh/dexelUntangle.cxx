// Takes back the removals by which decimation has made triangles cross. Decimation does not look for crossings as it
// goes. They are rare, so it is faster to search the few triangles that are left at the end.
#include "Mesh/dexelRemovals.h"
#include "Mesh/dexelSelfIntersections.h"

#include <set>
#include <unordered_set>

namespace dexel::detail
{
namespace
{

using Indices = std::vector<std::uint32_t>;

/** Sorts the faces, and drops those that are listed twice. */
void
SortUniquely(Indices & faces)
{
  std::sort(faces.begin(), faces.end());
  faces.erase(std::unique(faces.begin(), faces.end()), faces.end());
}

/** Returns the union of two sorted lists. */
Indices
Unite(const Indices & a, const Indices & b)
{
  Indices both;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

/** Finds faulty removals and takes them back, until there are none. A removal is named by the vertex that it
 * removed. */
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
    Indices faulty = FindFaultyRemovals(faces, index);
    for (;;)
    {
      while (!faulty.empty())
      {
        faulty = FindFaultyRemovals(Restore(faulty, index, faces, restored));
      }
      const Indices       now = Unite(faces, restored);
      std::optional<Mesh> changed;
      if (!restored.empty())
      {
        changed = Gather(now);
      }
      Mesh & result = changed ? *changed : whole;
      faulty = FindInverted(result, now);
      if (faulty.empty())
      {
        return std::move(result);
      }
    }
  }

private:
  /** Takes back the faulty removals, and adds their faces to `restored`. Returns the faces that may cross now: all
   * that were ever restored, and those near the latest. `indexed` lists the faces that `index` was built from. */
  Indices
  Restore(const Indices & faulty, const SelfIntersections & index, const Indices & indexed, Indices & restored)
  {
    Indices latest;
    for (const std::uint32_t vertex : faulty)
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

  /** Returns these faces as a mesh of their own. */
  Mesh
  Gather(const Indices & faces)
  {
    // The faces that are left lie far apart, so the threads share the wait for them.
    std::vector<Triangle> triangles;
    ResizeLarge(triangles, faces.size(), m_Task);
    m_Task.ForRanges(faces.size(), 1 << 14, [&](std::size_t first, std::size_t last) {
      std::transform(faces.data() + first, faces.data() + last, triangles.data() + first, [&](std::uint32_t face) {
        return m_Removals.faces[face].vertices;
      });
    });
    const Triangle * next = triangles.data();
    return SelectTriangles(
      m_Input, faces, [&](std::uint32_t) { return *next++; }, m_Removals.numbers);
  }

  /** Returns the removals that made a triangle which meets another. `index` was built from `faces`. */
  Indices
  FindFaultyRemovals(const Indices & faces, const SelfIntersections & index)
  {
    std::vector<std::array<std::uint32_t, 2>> pairs;
    std::mutex                                lock;
    index.ForEach([](std::uint32_t, std::uint32_t) { return true; },
                  [&](std::uint32_t a, std::uint32_t b) {
                    const std::lock_guard guard(lock);
                    pairs.push_back({ faces[a], faces[b] });
                  },
                  m_Task);
    Indices faulty;
    for (const auto & [a, b] : pairs)
    {
      if (m_Input.labels.empty() || m_Input.labels[a] == m_Input.labels[b] ||
          !MetAlready(m_Input.labels[a], m_Input.labels[b]))
      {
        Blame(a, faulty);
        Blame(b, faulty);
      }
    }
    return faulty;
  }

  /** Does the same for faces near restored triangles. Those may also bring back an edge that another removal has
   * since made. */
  Indices
  FindFaultyRemovals(const Indices & faces)
  {
    const Mesh part = Gather(faces);
    Indices    faulty = FindFaultyRemovals(faces, SelfIntersections(part, m_Margin, m_Task));
    ForEachEdge(part, [&](Ray<EdgeUse> uses) {
      for (std::size_t i = 0; uses.size() > 2 && i < uses.size(); ++i)
      {
        Blame(faces[uses[i].triangle], faulty);
      }
    });
    return faulty;
  }

  /** Appends the removal that made a face, if one did. */
  void
  Blame(std::uint32_t face, Indices & faulty) const
  {
    if (m_Removals.faces[face].maker != NoIndex)
    {
      faulty.push_back(m_Removals.faces[face].maker);
    }
  }

  /** Returns whether the surfaces of two labels met in the input. Such labels overlap all over their contact, which
   * could not be decimated if they had to be kept apart. */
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

  /** Returns the removals of each piece that has turned inside out. The two sides of a thin flake can pass right
   * through each other, and end with no crossing. */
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
      if (piece.apex == NoIndex)
      {
        piece.apex = t[0];
      }
      piece.volume += VolumeUnder(CornersOf(whole, t), whole.vertices[piece.apex]);
      piece.area += Norm(AreaVector(CornersOf(whole, t)));
      piece.boundary += HashBoundary(t[0], t[1], t[2]);
    }

    // Only a closed piece that is thin for the tolerance can have turned.
    const double tolerance = *std::max_element(m_Removals.tolerances.begin(), m_Removals.tolerances.end());
    const Groups flakes(pieces.size(), faces.size(), [&](std::size_t i, const auto & add) {
      const std::uint32_t number = pieceOf[whole.triangles[i][0]];
      if (const Piece & piece = pieces[number];
          piece.boundary == 0 && std::abs(piece.volume) <= 2 * tolerance * piece.area)
      {
        add(number);
      }
    });
    Indices      faulty;
    for (std::size_t number = 0; number < pieces.size(); ++number)
    {
      Indices members;
      for (const std::uint32_t i : flakes[number])
      {
        members.push_back(faces[i]);
      }
      if (pieces[number].volume * FindOriginalVolume(members, whole.vertices[pieces[number].apex]) < 0)
      {
        std::for_each(members.begin(), members.end(), [&](std::uint32_t face) { Blame(face, faulty); });
      }
    }
    return faulty;
  }

  /** Returns the volume that a piece had in the input, given the faces that are left of it. Its other faces are
   * found by way of the removals that emptied them. */
  [[nodiscard]] double
  FindOriginalVolume(Indices faces, const Vector & apex) const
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

  /** The pairs of labels that met in the input. They are found when they are first needed. */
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
