// The first stage of the published algorithm: half-space Voronoi diagrams of parallel segments.
//
// A sweep line is a ray that moves across the slices of one row. It carries the parts of the runs behind it that are
// nearest to some point of it, which are those whose Voronoi cells it meets. The runs are called seeds.
#ifndef dexelVoronoiSweep_h
#define dexelVoronoiSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** A closed stretch of a seed, the slice that it lies in, and the cost of the move from there to the sweep line. */
struct SeedSegment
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
KeepNearest(Ray<SeedSegment>           preferred,
            Ray<SeedSegment>           others,
            const Kernel &             kernel,
            std::vector<SeedSegment> & nearest);

/** Moves a sweep line on to the next slice, which holds `seeds`. `before` is the line as it was, and is used up.
 * `after` receives the new line. */
void
Advance(std::vector<SeedSegment> & before,
        Ray<SeedSegment>           seeds,
        int                        slice,
        const Kernel &             kernel,
        std::vector<SeedSegment> & after);

} // namespace dexel::detail

#endif
