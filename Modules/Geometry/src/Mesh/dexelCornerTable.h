#ifndef dexelCornerTable_h
#define dexelCornerTable_h

#include "Mesh/dexelRemovals.h"

namespace dexel::detail
{

/** 4 times a face, plus 0, 1 or 2. It also names the edge that leaves it. */
using Corner = std::uint32_t;

/** Face 0 is a blank, so that an edge with no twin needs no branch. */
constexpr Corner NoCorner = 0;

inline Corner
Following(Corner corner)
{
  static constexpr std::array<Corner, 4> steps{ 1, 1, 0U - 2 };
  return corner + steps[corner % 4];
}

inline Corner
Preceding(Corner corner)
{
  static constexpr std::array<Corner, 4> steps{ 2, 0U - 1, 0U - 1 };
  return corner + steps[corner % 4];
}

/** Rossignac's corner table for one patch of a mesh that is being decimated. It is a copy with numbers of its own, and
 * small enough to stay in the cache. The patch need not be closed or manifold. */
class CornerTable
{
public:
  struct Edge
  {
    std::uint32_t vertex; // that it leaves
    Corner        twin;
  };

  struct Face
  {
    Slack         slack;
    std::uint32_t maker; // by its number in the mesh
  };

  enum class State : std::uint8_t
  {
    Idle,
    Queued,
    Kept,  // removed already, or between labels
    Border // on a rim or a cut, or not manifold: its faces cannot be walked round
  };

  struct alignas(32) Vertex
  {
    std::uint64_t neighbours; // a Bloom filter
    Corner        corner;
    std::uint32_t valence;
    std::uint32_t original; // its number in the mesh
    float         score;
    float         tolerance;
    std::uint16_t sweep; // in which a neighbour was last tried
    State         state;
  };

  /** Copies some faces. `onCut` marks those of their vertices that have others too. Other tables may be at work
   * meanwhile, on other vertices. */
  void
  Load(Removals & mesh, const std::vector<std::uint32_t> & chosen, const std::vector<std::uint8_t> & onCut);

  /** Writes them back with the record, and drops from `chosen` those that are empty now. */
  void
  Store(Removals & mesh, std::vector<std::uint32_t> & chosen);

  std::uint32_t &
  VertexAt(Corner corner)
  {
    return edges[corner].vertex;
  }

  Corner &
  TwinOf(Corner corner)
  {
    return edges[corner].twin;
  }

  /** The next corner counter-clockwise round the same vertex. */
  Corner &
  Swing(Corner corner)
  {
    return TwinOf(Preceding(corner));
  }

  static constexpr std::uint64_t
  BitOf(std::uint32_t vertex)
  {
    return std::uint64_t{ 1 } << (vertex * 0x9e3779b1U >> 26);
  }

  /** Whether two vertices surely have no edge yet. */
  bool
  MayJoin(std::uint32_t a, std::uint32_t b)
  {
    return ((vertices[a].neighbours & BitOf(b)) == 0) | ((vertices[b].neighbours & BitOf(a)) == 0) || WalksPast(a, b) ||
           WalksPast(b, a);
  }

  std::vector<Edge>   edges; // [corner]
  std::vector<Face>   faces;
  std::vector<Vertex> vertices;
  std::vector<Vector> points;

  /** The vertices that were removed, in order, and the spokes of each. */
  struct Spoke
  {
    std::uint32_t neighbour;
    std::uint32_t face;
  };
  std::vector<std::uint32_t> removed;
  std::vector<Spoke>         record;

private:
  void
  FindTwins();

  /** Whether a walk goes round all the faces of `a`, and does not meet `b`. */
  bool
  WalksPast(std::uint32_t a, std::uint32_t b);

  std::vector<std::uint32_t> m_Scratch;
};

/** Removes what it can of a table's vertices, in a round for each of `shares`, which spends up to that share of the
 * tolerances. */
void
RemoveVertices(CornerTable & table, Ray<float> shares, const Task & task);

} // namespace dexel::detail

#endif
