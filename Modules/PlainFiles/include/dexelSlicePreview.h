// A picture of what an operation changed in a label image, for a quick look without a viewer.
#ifndef dexelSlicePreview_h
#define dexelSlicePreview_h

#include "dexelLabels.h"

namespace dexel::io
{

/** Draws three orthogonal slices through a change, in true proportions. The upper row shows the labels before the
 * change, and the lower row after it. */
class SlicePreview
{
public:
  /** Offers one chunk or layer of the image. Of all that are offered, the one that changes most is drawn, on the box
   * of `after`. */
  void
  Offer(const Labels & before, const Labels & after, const Context & context);

  /** Returns the bytes of a PNG. */
  [[nodiscard]] std::string
  Draw() const;

private:
  Labels m_Before;
  Labels m_After;

  /** The voxel that the three slices pass through. */
  Index m_Focus{ 0, 0, 0 };

  /** The counts by which offers are ranked, in order of weight: voxels that were added or removed, voxels that changed
   * label, and labelled voxels that stayed. */
  std::array<std::int64_t, 3> m_Score{ -1, 0, 0 };
};

} // namespace dexel::io

#endif
