#ifndef dexelRemovals_h
#define dexelRemovals_h

#include "Mesh/dexelFans.h"
#include "Mesh/dexelTopology.h"

#include <mutex>

namespace dexel::detail
{

/** A mesh that is being decimated, with the record by which any removal can be taken back (De Floriani's
 * multi-triangulation). A removal puts its triangles in the faces of the old ones, and empties the last two. */
class Removals
{
public:
  struct Face
  {
    Triangle vertices;
    Slack    slack;

    /** The vertex whose removal last changed it. */
    std::uint32_t maker;
  };

  /** One of the faces round a removed vertex, as it was. */
  struct Spoke
  {
    std::uint32_t neighbour;
    std::uint32_t face;
    std::uint32_t maker;
  };

  /** The arguments must outlive it. */
  Removals(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task);

  /** Room for `fans` to point into. Threads may call it at once. */
  Spoke *
  Allocate(std::size_t count);

  /** Puts a vertex back, and before it those whose removal built on its own. Adds the faces that change. Only their
   * vertices and makers are restored, so nothing can be removed afterwards. */
  void
  Undo(std::uint32_t vertex, std::vector<std::uint32_t> & changed);

  const Mesh &               input;
  const std::vector<float> & tolerances;
  std::unique_ptr<Face[]>    faces;

  // For each vertex: its last faces, once it is removed; the score of its removal when last tried, which is infinite
  // once its fan has changed; and scratch space, which is NoIndex between uses.
  std::vector<Ray<Spoke>>    fans;
  std::vector<float>         scores;
  std::vector<std::uint32_t> numbers;

private:
  std::mutex                m_Lock;
  std::vector<AlignedBlock> m_Blocks;
  std::size_t               m_Room = 0; // in the last block, which fills from its end
};

/** Takes back removals until no new triangle meets another, and no piece is inside out. Gives the mesh that is left.
 * `filled` lists the faces that are not empty, in order. */
Mesh
Untangle(Removals & removals, const std::vector<std::uint32_t> & filled, const Task & task);

} // namespace dexel::detail

#endif
