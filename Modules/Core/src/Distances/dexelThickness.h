// Local thickness, after Hildebrand and Ruegsegger, "A new method for the model-independent assessment of thickness in
// three-dimensional images" (1997).
#ifndef dexelThickness_h
#define dexelThickness_h

#include "dexelLabels.h"

namespace dexel::detail
{

/** The thickness of one label over all of its voxels, in millimetres. */
struct ThicknessSummary
{
  Label        label = 0;
  std::int64_t voxels = 0;
  double       mean = 0;

  /** The standard deviation, with the number of voxels as its divisor. */
  double deviation = 0;
  double maximum = 0;
};

/** Writes the local thickness of each label, in millimetres, and zero on the background.
 *
 * Each labelled voxel has an open ball, whose radius is its distance to the nearest voxel of another value. A voxel's
 * thickness is the diameter of the largest such ball that holds it. The outside of the image is no other value, so a
 * label that fills the image is infinitely thick, and has no deviation. For the spacing between structures, pass the
 * Complement of the labels.
 * \param output One float for each voxel of the grid's box, in index order and with no gaps.
 * \return One summary for each label, in order of rising value.
 * \throws Error if the grid's spacings differ by a factor of more than 10^9. */
std::vector<ThicknessSummary>
MapThickness(const Labels & labels, float * output, const Context & context = {});

} // namespace dexel::detail

#endif
