// The second stage of the published algorithm: half-space power diagrams of points, by a sweep line.
//
// A power diagram is a Voronoi diagram for discs of unequal size. A point's power is its squared distance from a disc's
// centre less the squared radius, and its cell is that of the disc with the least power. A disc whose cell does not
// meet the sweep line adds nothing to the union of the discs there.
#ifndef dexelPowerSweep_h
#define dexelPowerSweep_h

#include "Sweeps/Diagrams/dexelVoronoiSweep.h"

namespace dexel::detail
{

/** Calls visit(run) for the intervals of two sorted rays, in order of rising start. Unlike Overlay, it keeps intervals
 * that are single points. */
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

/** A line that moves across the rows of one slice, toward one side. The dilation of a segment is the rectangle that it
 * sweeps, plus a disc at each end. The discs are thinned out by their power diagram. Rows count in the direction of
 * travel. */
class PowerSweep
{
public:
  /** The figures of a kernel that all the slices share. */
  struct Tables
  {
    Tables(const Kernel & kernel, Side toward, int rows, int slices);

    /** The cost of each number of rows from a seed, up to twice the reach. */
    std::vector<double> costs;

    /** The lowest offset across slices that the kernel reaches, which is zero or negative. */
    int lowestSlice;

    /** For each offset across slices, from `lowestSlice` on, how many rows the kernel reaches. */
    std::vector<int> reaches;
  };

  /** Starts a line before the first row of a slice. */
  PowerSweep(const Kernel & kernel, const Tables & tables, int slice);

  /** Moves on to the next row, which holds these segments, and sets `runs` to where the dilation meets it. */
  void
  Advance(Ray<SeedSegment> segments, std::vector<RealRun> & runs);

private:
  /** A stretch of the ray that is covered on every row up to `last`. */
  struct Rectangle
  {
    double begin;
    double end;
    int    last;
  };

  /** The disc around the end of a segment in `row`, which reaches up to the row `last`. `cost` is what the move across
   * slices has used of the budget. */
  struct Disc
  {
    double centre;
    double cost;
    int    row;
    int    last;
  };

  /** Makes the discs of the current row's segments, and merges their rectangles into the line's. */
  void
  Add(Ray<SeedSegment> segments);

  /** Adds a disc at the end of the line, and takes out those whose cells do not meet the line. */
  void
  Push(const Disc & disc);

  /** Returns whether other discs hide this one on the current row. excess(row) is by how much they beat it on a row.
   *
   * A power cell need not hold its own centre, so a hidden disc may still reach the line later. The excess changes
   * linearly from row to row, which gives the row where it will. The disc is queued for that row. */
  template <typename TExcess>
  bool
  Postpone(const Disc & disc, const TExcess & excess);

  /** Sets `runs` to where the discs and the rectangles meet the current row. */
  void
  Intersect(std::vector<RealRun> & runs);

  /** Returns the disc's power at the point of a row that is nearest to its centre. It is a share of the squared radius,
   * and leaves out a constant that all discs share. */
  [[nodiscard]] double
  Power(const Disc & disc, int row) const
  {
    return disc.cost + m_Tables.costs[row - disc.row];
  }

  const Kernel & m_Kernel;
  const Tables & m_Tables;
  int            m_Slice;
  int            m_Row = -1;

  /** The factor that turns a power into squared steps along the ray. It is zero if the kernel has no diagram. */
  double m_Scale;

  /** What the line carries, in order along the ray. */
  std::vector<Rectangle> m_Rectangles;
  std::vector<Disc>      m_Discs;

  /** The hidden discs, in a ring that is indexed by the row on which they are to be tried again. */
  std::vector<std::vector<Disc>> m_Queue;

  /** Scratch space, which is kept from row to row. */
  std::vector<Rectangle> m_OldRectangles;
  std::vector<Rectangle> m_NewRectangles;
  std::vector<Disc>      m_NewDiscs;
  std::vector<Disc>      m_Arriving;
  std::vector<Disc>      m_Candidates;
  std::vector<RealRun>   m_Chords;
};

} // namespace dexel::detail

#endif
