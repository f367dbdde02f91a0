// Runs that were found strip by strip, sorted back into rays.
#ifndef dexelBandedRays_h
#define dexelBandedRays_h

#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** Rays kept in the bands of rows that they were found in. A run may go on from the one before it. */
class BandedRays
{
public:
  struct Piece
  {
    /** Within its band, with the rows of a slice together. */
    std::size_t ray;
    LabelRun    run;
  };

  /** Sorts pieces[band * words + word], each of which is in order along the rays. */
  BandedRays(std::vector<std::vector<Piece>> pieces, int words, int slices, const Task & task);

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
