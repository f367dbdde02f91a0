// The pictures of a guide that the preview and the HTML page both show.
#ifndef dexelGuideViews_h
#define dexelGuideViews_h

#include "Drawing/dexelPicture.h"
#include "Sheet/dexelSheetText.h"

namespace dexel::detail
{

struct GuideView
{
  std::string title;
  Picture     picture{ 0, 0, {} };

  /** What stands under the picture. */
  std::vector<Figure> figures{};
};

/** Returns three views of the whole guide, and then two sections through each tool. Remarks are marked with their
 * numbers. Throws Error for a draft, which has not been measured, or for an empty mesh. */
std::vector<GuideView>
DrawViews(const Guide & guide, const Mesh & anatomy, const Context & context);

} // namespace dexel::detail

#endif
