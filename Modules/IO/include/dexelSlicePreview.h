#ifndef dexelSlicePreview_h
#define dexelSlicePreview_h

#include "dexelLabels.h"

namespace dexel::io
{

/** Three orthogonal slices through a change, before above and after below, in true proportions. */
class SlicePreview
{
public:
  /** Offers a part or layer of the image. The one that changes most is drawn, on the box of `after`. */
  void
  Offer(const Labels & before, const Labels & after, const Context & context);

  /** The bytes of a PNG. */
  [[nodiscard]] std::string
  Draw() const;

private:
  Labels m_Before;
  Labels m_After;
  Index  m_Focus{ 0, 0, 0 };

  /** Voxels added or removed, then those relabelled, then all that are labelled. */
  std::array<std::int64_t, 3> m_Interest{ -1, 0, 0 };
};

} // namespace dexel::io

#endif
