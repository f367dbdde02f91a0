// Gives each connected component, which we call a piece, a label of its own; and finds where labels lie.
#ifndef dexelNumbering_h
#define dexelNumbering_h

#include "dexelPieces.h"

namespace dexel::detail
{

/** The result of NumberPieces. */
struct NumberedPieces
{
  /** The pieces, numbered from 1 in order of falling size. The pixel type is the narrowest unsigned one that fits. */
  Labels pieces;

  /** The label that each piece had in the input. That of piece n is at n - 1. */
  std::vector<Label> sources;
};

/** Numbers the pieces of all the labels together. Voxels of different labels are never in one piece.
 * \param order The axes from the fastest to the slowest. Of two equal pieces, the one that comes first in this index
 *   order gets the lower number.
 * \throws Error if the connectivity is unknown, or the image has more than 2^32 runs. */
NumberedPieces
NumberPieces(const Labels &             labels,
             Connectivity               connectivity,
             const std::array<int, 3> & order = { 0, 1, 2 },
             const Context &            context = {});

/** The size and the place of one label. */
struct LabelMoments
{
  Label        label = 0;
  std::int64_t voxels = 0;

  /** In cubic millimetres, or in square millimetres for a 2-D image. */
  double volume = 0;

  /** The mean of the centres of the label's voxels, in LPS millimetres. */
  Vector centroid{};
};

/** Returns the volume and the centroid of each label, in order of rising value. It uses one thread. */
std::vector<LabelMoments>
MeasureLabels(const Labels & labels);

} // namespace dexel::detail

#endif
