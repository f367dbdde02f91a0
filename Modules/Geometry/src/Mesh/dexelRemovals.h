// The record of a decimation, by which the removal of any vertex can be taken back. It is a multi-triangulation (De
// Floriani et al. 1997).
#ifndef dexelRemovals_h
#define dexelRemovals_h

#include "Mesh/dexelFans.h"
#include "Mesh/dexelTopology.h"

#include <mutex>

namespace dexel::detail
{

/** A mesh that is being decimated. A face is the place of one triangle of the input. Removing a vertex puts the new
 * triangles in the faces around it, and leaves the last two of those empty. */
class Removals
{
public:
  struct Face
  {
    Triangle vertices;
    Slack    slack;

    /** The vertex whose removal last changed the face, or NoIndex. */
    std::uint32_t maker;
  };

  /** One of the faces round a removed vertex, as it was. */
  struct Spoke
  {
    std::uint32_t neighbour;
    std::uint32_t face;
    std::uint32_t maker;
  };

  /** Starts with nothing removed. The mesh is welded and has a tolerance for each vertex. Both must outlive this
   * object. */
  Removals(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task);

  /** Returns room for `count` spokes, which `fans` may point into. Threads may call it at the same time. */
  Spoke *
  Allocate(std::size_t count);

  /** Puts a vertex back, after those whose removal built on its own. Appends the faces that change to `changed`.
   * Their slack is not restored, so nothing can be removed afterwards. */
  void
  Undo(std::uint32_t vertex, std::vector<std::uint32_t> & changed);

  const Mesh &               input;
  const std::vector<float> & tolerances;
  std::unique_ptr<Face[]>    faces;

  /** For each removed vertex, the faces that it had last. */
  std::vector<Ray<Spoke>> fans;

  /** For each vertex, the score of its removal when that was last tried. It is infinite once its fan has changed. */
  std::vector<float> scores;

  /** Scratch space for each vertex, which is NoIndex between uses. */
  std::vector<std::uint32_t> numbers;

private:
  std::mutex                m_Lock;
  std::vector<AlignedBlock> m_Blocks;

  /** The number of free spokes in the last block, which fills from its end. */
  std::size_t m_Room = 0;
};

/** Takes back removals until no new triangle meets another and no piece is inside out, and returns the mesh that is
 * left. `filled` lists the faces that are not empty, in rising order. */
Mesh
Untangle(Removals & removals, const std::vector<std::uint32_t> & filled, const Task & task);

} // namespace dexel::detail

#endif
