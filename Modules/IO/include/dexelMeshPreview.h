#ifndef dexelMeshPreview_h
#define dexelMeshPreview_h

#include "dexelGuide.h"
#include "dexelPicture.h"

namespace dexel::io
{

/** Shaded from the front and from behind, then a coronal section with the outline of each input. */
Picture
DrawSurface(const Mesh & result, const std::vector<const Mesh *> & inputs, const Context & context = {});

/** The guide on the bone, its seating side, and a section along its first tool. */
Picture
DrawGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, const Context & context = {});

} // namespace dexel::io

#endif
