#ifndef dexelVoronoiSweep_h
#define dexelVoronoiSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** A closed stretch of a seed, and the cost of the step from the seed's slice to the sweep line. */
struct Segment
{
  double begin;
  double end;
  int    slice;
  double cost;
};

/** The half-space Voronoi diagram of parallel segments, kept on a line that moves across slices toward one side.
 *
 * The paper queues each Voronoi vertex as an event. Every line reads all the active seeds anyway, so here a seed is
 * tested against its two neighbours on each line instead, which needs a flat list and no queue. */
class VoronoiSweep
{
public:
  VoronoiSweep(const Kernel & kernel, Side toward)
    : m_Kernel(kernel)
    , m_Sign(toward == Upper ? 1 : -1)
  {}

  /** Moves the line to the next slice, which holds these seeds. Gives the seeds in reach whose cells meet the line. */
  const std::vector<Segment> &
  Advance(int slice, const std::vector<RealRun> & seeds);

private:
  void
  Push(const Segment & segment);

  const Kernel &       m_Kernel;
  int                  m_Sign;
  std::vector<Segment> m_Active;
  std::vector<Segment> m_Before;
};

} // namespace dexel::detail

#endif
