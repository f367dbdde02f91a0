// The grey scan that may come with a label image or a segmentation.
#ifndef dexelScanEdge_h
#define dexelScanEdge_h

#include "dexelGrid.h"
#include "dexelPixels.h"

#include <limits>
#include <memory>

namespace dexel::detail
{

/** A grey scan whose edge places a label image's surface between the voxels. */
struct ScanEdge
{
  ConstPixels pixels;
  Grid        grid;

  /** The grey values of the inside. */
  std::array<double, 2> range{ 0, std::numeric_limits<double>::infinity() };

  /** The user named this scan. Otherwise it is the image that was thresholded, and its edge is used only if the values
   * change gradually there, as they do not in a mask. */
  bool requested = false;

  /** Keeps the pixels alive, unless the caller does. */
  std::shared_ptr<const void> owner{};
};

} // namespace dexel::detail

#endif
