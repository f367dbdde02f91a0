// The second stage of the published algorithm: half-space power diagrams of points, by a sweep line.
#ifndef dexelPowerSweep_h
#define dexelPowerSweep_h

#include "Sweeps/Diagrams/dexelVoronoiSweep.h"

namespace dexel::detail
{

/** Calls visit(run) for the intervals of two sorted rays, by rising start. Unlike Overlay, it keeps points. */
template <typename TRunA, typename TRunB, typename TVisit>
void
MergeRays(Ray<TRunA> a, Ray<TRunB> b, const TVisit & visit)
{
  const TRunA * nextA = a.begin();
  for (const TRunB * nextB = b.begin(); nextA != a.end() || nextB != b.end();)
  {
    const bool fromA = nextB == b.end() || (nextA != a.end() && nextA->begin <= nextB->begin);
    visit(fromA ? RealRun{ nextA->begin, nextA->end } : RealRun{ nextB->begin, nextB->end });
    nextA += fromA;
    nextB += !fromA;
  }
}

/** A line that moves across the rows of one slice, toward one side. A segment's dilation is the rectangle that it
 * sweeps plus a disc at each end, and the discs are thinned by their power diagram. Rows count in the direction of
 * travel. */
class PowerSweep
{
public:
  /** What a kernel gives every slice. */
  struct Tables
  {
    Tables(const Kernel & kernel, Side toward, int rows, int slices);

    std::vector<double> costs; // [rows from the seed], to twice the reach
    int                 lowestSlice;
    std::vector<int>    reaches; // [slices from the seed - lowestSlice], in rows
  };

  PowerSweep(const Kernel & kernel, const Tables & tables, int slice);

  /** Moves on to the next row, which holds these segments, and sets `runs` to where the dilation meets it. */
  void
  Advance(Ray<Segment> segments, std::vector<RealRun> & runs);

private:
  struct Rectangle
  {
    double begin;
    double end;
    int    last;
  };

  struct Disc
  {
    double centre;
    double cost;
    int    row;
    int    last;
  };

  void
  Add(Ray<Segment> segments);
  void
  Push(const Disc & disc);
  template <typename TExcess>
  bool
  Postpone(const Disc & disc, const TExcess & excess);
  void
  Cut(std::vector<RealRun> & runs);

  /** The disc's power at its own centre on a row, up to a constant, as a share of the squared radius. */
  [[nodiscard]] double
  Power(const Disc & disc, int row) const
  {
    return disc.cost + m_Tables.costs[row - disc.row];
  }

  const Kernel & m_Kernel;
  const Tables & m_Tables;
  int            m_Slice;
  int            m_Row = -1;

  /** Turns a power into squared steps along the ray; zero if the kernel has no diagram. */
  double m_Scale;

  std::vector<Rectangle>         m_Rectangles, m_OldRectangles, m_NewRectangles;
  std::vector<Disc>              m_Discs, m_Candidates, m_NewDiscs, m_Arriving;
  std::vector<std::vector<Disc>> m_Queue; // [row, in a ring]
  std::vector<RealRun>           m_Chords;
};

} // namespace dexel::detail

#endif
