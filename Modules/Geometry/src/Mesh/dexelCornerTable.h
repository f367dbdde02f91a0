// The connectivity of one patch of a mesh that is being decimated, as a corner table (Rossignac 2001).
#ifndef dexelCornerTable_h
#define dexelCornerTable_h

#include "Mesh/dexelRemovals.h"

namespace dexel::detail
{

/** One vertex of one face. Its number is four times the face's, plus 0, 1 or 2. The same number names the half-edge
 * that leaves the corner counter-clockwise. A half-edge's twin is the one that runs back along it in the
 * neighbouring face. */
using Corner = std::uint32_t;

/** The twin of a half-edge that has none. Face 0 is a blank, so that reading or writing this corner needs no branch. */
constexpr Corner NoCorner = 0;

/** Returns the next corner of the same face, counter-clockwise. */
inline Corner
Following(Corner corner)
{
  static constexpr std::array<Corner, 4> steps{ 1, 1, 0U - 2 };
  return corner + steps[corner % 4];
}

/** Returns the previous corner of the same face. */
inline Corner
Preceding(Corner corner)
{
  static constexpr std::array<Corner, 4> steps{ 2, 0U - 1, 0U - 1 };
  return corner + steps[corner % 4];
}

/** A copy of one patch, with numbers of its own, that is small enough to stay in the cache. The patch need not be
 * closed or manifold. The lines along which the mesh was divided into patches are called cuts. */
class CornerTable
{
public:
  /** A half-edge: the vertex that it leaves, and its twin. */
  struct Edge
  {
    std::uint32_t vertex;
    Corner        twin;
  };

  /** See Removals::Face. */
  struct Face
  {
    Slack         slack;
    std::uint32_t maker;
  };

  enum class State : std::uint8_t
  {
    /** It may be removed, and is not waiting to be tried. */
    Idle,

    /** It is waiting to be tried. */
    Queued,

    /** It is not to be tried, because it has been removed already or lies between labels. */
    Kept,

    /** No walk goes round its faces, because it lies on an open edge or a cut, or is not manifold. */
    Border
  };

  struct alignas(32) Vertex
  {
    /** A Bloom filter, which holds BitOf for each neighbour and perhaps for other vertices too. */
    std::uint64_t neighbours;

    /** One of its corners, and the number of its faces. */
    Corner        corner;
    std::uint32_t valence;

    /** Its number in the whole mesh. */
    std::uint32_t original;

    /** See Removals::scores. */
    float score;
    float tolerance;

    /** The last sweep in which one of its neighbours was tried. */
    std::uint16_t sweep;
    State         state;
  };

  /** Copies the `chosen` faces of the mesh. `onCut` marks the vertices that also have faces outside the patch. Other
   * tables may be at work meanwhile, on other vertices. */
  void
  Load(Removals & mesh, const std::vector<std::uint32_t> & chosen, const std::vector<std::uint8_t> & onCut);

  /** Writes the faces back to the mesh, with the record of the removals. Drops from `chosen` the faces that are
   * empty now. */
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

  /** Returns the next corner counter-clockwise round the same vertex. */
  Corner &
  Swing(Corner corner)
  {
    return TwinOf(Preceding(corner));
  }

  /** Returns the bit that stands for a vertex in a Bloom filter, by Fibonacci hashing. */
  static constexpr std::uint64_t
  BitOf(std::uint32_t vertex)
  {
    return std::uint64_t{ 1 } << (vertex * 0x9e3779b1U >> 26);
  }

  /** Returns true if two vertices surely have no edge yet, so that adding one keeps the mesh manifold. */
  bool
  MayJoin(std::uint32_t a, std::uint32_t b)
  {
    return ((vertices[a].neighbours & BitOf(b)) == 0) | ((vertices[b].neighbours & BitOf(a)) == 0) || WalksPast(a, b) ||
           WalksPast(b, a);
  }

  /** Edges are indexed by corner, and points by vertex. */
  std::vector<Edge>   edges;
  std::vector<Face>   faces;
  std::vector<Vertex> vertices;
  std::vector<Vector> points;

  /** One neighbour of a removed vertex, and the face that followed it counter-clockwise. */
  struct Spoke
  {
    std::uint32_t neighbour;
    std::uint32_t face;
  };

  /** The vertices that were removed, in order, and the spokes of each in the same order. */
  std::vector<std::uint32_t> removed;
  std::vector<Spoke>         record;

private:
  /** Pairs the half-edges, counts the faces of each vertex, and marks the vertices on a border. */
  void
  FindTwins();

  /** Returns whether a walk goes round all the faces of `a` without meeting `b`. If so, it refreshes the Bloom
   * filter of `a`. */
  bool
  WalksPast(std::uint32_t a, std::uint32_t b);

  std::vector<std::uint32_t> m_Scratch;
};

/** Removes what it can of a table's vertices. There is one round for each of `shares`, which may spend up to that
 * share of each vertex's tolerance. */
void
RemoveVertices(CornerTable & table, Ray<float> shares, const Task & task);

} // namespace dexel::detail

#endif
