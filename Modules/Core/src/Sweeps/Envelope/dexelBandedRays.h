// Holds the runs that the search for nearest labels finds. It finds them strip by strip, and they are sorted back into
// rays here. A band is BandHeight neighbouring rows, through all the slices.
#ifndef dexelBandedRays_h
#define dexelBandedRays_h

#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** Rays that are stored band by band. Unlike in Rays, two runs of one label may touch. */
class BandedRays
{
public:
  /** A run that has been found, and its ray. */
  struct Piece
  {
    /** The index of the ray within its band, which is slice * BandHeight + row % BandHeight. */
    std::size_t ray;
    LabelRun    run;
  };

  /** Sorts the pieces into rays. pieces[band * words + word] holds those of one word of one band, and the pieces of
   * each ray are in order within it. */
  BandedRays(std::vector<std::vector<Piece>> pieces, int words, int slices, const Task & task);

  /** Returns the runs of one ray, in order. */
  Ray<LabelRun>
  operator()(int row, int slice) const;

private:
  struct Band
  {
    std::vector<std::size_t> offsets;
    std::vector<LabelRun>    runs;
  };

  std::vector<Band> m_Bands;
};

} // namespace dexel::detail

#endif
