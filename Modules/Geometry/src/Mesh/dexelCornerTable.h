#ifndef dexelCornerTable_h
#define dexelCornerTable_h

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{

/** 4 times a face, plus 0, 1 or 2. It also names the edge that leaves it. */
using Corner = std::uint32_t;

constexpr Corner
Following(Corner corner)
{
  return (corner & ~3U) | (0b001001 >> 2 * (corner & 3) & 3);
}

constexpr Corner
Preceding(Corner corner)
{
  return (corner & ~3U) | (0b010010 >> 2 * (corner & 3) & 3);
}

/** A mesh that is being decimated: Rossignac's corner table, with the record by which any removal can be taken back (De
 * Floriani's multi-triangulation). A removal puts its triangles in the faces of the old ones, and empties the last two.
 */
struct CornerTable
{
  struct alignas(32) Face
  {
    Triangle              vertices;
    std::array<Corner, 3> twins;

    /** How much of the tolerance is left; negative if the face is empty. */
    float slack;

    /** The vertex whose removal last changed it. */
    std::uint32_t maker;
  };

  enum class State : std::uint8_t
  {
    Idle,
    Queued,
    Kept,  // removed already, or between labels
    Border // on a rim, or not manifold: its faces cannot be walked round
  };

  struct Vertex
  {
    Corner        corner = NoIndex;
    std::uint32_t neighbours = 0; // a Bloom filter

    /** The score of its removal when last tried; infinite once its fan has changed. */
    float         score = std::numeric_limits<float>::infinity();
    std::uint16_t patch = 0;
    std::uint8_t  sweep = 0; // in which a neighbour was last tried
    State         state = State::Border;
  };

  /** One of the faces round a removed vertex, as it was. */
  struct Spoke
  {
    std::uint32_t neighbour;
    std::uint32_t face;
    std::uint32_t maker;
  };

  /** The arguments must outlive it. */
  CornerTable(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task);

  std::uint32_t &
  VertexAt(Corner corner)
  {
    return faces[corner / 4].vertices[corner % 4];
  }

  Corner &
  TwinOf(Corner corner)
  {
    return faces[corner / 4].twins[corner % 4];
  }

  /** The next corner counter-clockwise round the same vertex. */
  Corner &
  Swing(Corner corner)
  {
    return TwinOf(Preceding(corner));
  }

  static constexpr std::uint32_t
  BitOf(std::uint32_t vertex)
  {
    return 1U << (vertex * 0x9e3779b1U >> 27);
  }

  /** Whether two vertices surely have no edge yet. */
  bool
  MayJoin(std::uint32_t a, std::uint32_t b);

  /** Puts a vertex back, and before it those whose removal built on its own. Adds the faces that change. Only their
   * vertices and makers are restored, so nothing can be removed afterwards. */
  void
  Undo(std::uint32_t vertex, std::vector<std::uint32_t> & changed);

  const Mesh &               input;
  const std::vector<float> & tolerances;
  std::unique_ptr<Face[]>    faces;
  std::vector<Vertex>        vertices;

  /** For each removed vertex, its last faces, which lie in `records`. */
  std::vector<Ray<Spoke>>         fans;
  std::vector<std::vector<Spoke>> records;
};

/** Removes what it can of the vertices of one patch, spending up to `share` of the tolerances. Other patches may be at
 * work meanwhile. Gives the record of it, for the table to keep. */
std::vector<CornerTable::Spoke>
RemoveVertices(CornerTable & table, Ray<std::uint32_t> patch, float share, const Task & task);

/** Takes back removals until no new triangle meets another, and no piece is inside out. Gives the mesh that is left. */
Mesh
Untangle(CornerTable & table, const Task & task);

} // namespace dexel::detail

#endif
