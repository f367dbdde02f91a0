#ifndef dexelCreases_h
#define dexelCreases_h

#include "Build/dexelGuideLayout.h"

namespace dexel::detail
{

/** Restores the ridges of a guide that lie in creases of the bone, which contouring bevels by up to half a pitch. As in
 * building a convex hull, each bevel is covered by a cone from the point of the ridge in front of it. The guide is in
 * LPS, and the anatomy in the layout's frame. */
void
SharpenCreases(Mesh &              guide,
               const Mesh &        anatomy,
               const GuidePlan &   plan,
               const GuideLayout & layout,
               const Task &        task);

} // namespace dexel::detail

#endif
