// The first stage of the published algorithm: half-space Voronoi diagrams of parallel segments, by a sweep line.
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

/** Sets `nearest` to the parts of two lines of segments whose Voronoi cells meet the sweep line. Where two overlap, the
 * cheaper hides the other, and `preferred` wins a tie.
 *
 * The paper queues each Voronoi vertex as an event. Every line reads all the active seeds anyway, so here a seed is
 * tested against its two neighbours on each line instead, which needs a flat list and no queue. */
void
KeepNearest(Ray<Segment> preferred, Ray<Segment> others, const Kernel & kernel, std::vector<Segment> & nearest);

/** Moves a sweep line on to the next slice, which holds these seeds. `before` is the line as it was, and is used up. */
void
Advance(std::vector<Segment> & before,
        Ray<Segment>           seeds,
        int                    slice,
        const Kernel &         kernel,
        std::vector<Segment> & after);

} // namespace dexel::detail

#endif
