// Drops the crumbs of a guide: small loose pieces, such as those that the edge of a pad cuts from a neighbouring bone.
#ifndef dexelLoosePieces_h
#define dexelLoosePieces_h

#include "Build/dexelBody.h"

namespace dexel::detail
{

/** Removes the crumbs from the body's mesh, and sets its numbers of pieces and crumbs. A crumb has under a twentieth of
 * the largest piece's volume, and is no sizeable part of a tool, of a pad or of the user's own parts. Closed cavities,
 * which would trap resin, are filled too. */
void
DropCrumbs(Body & body, const Site & site, const std::vector<Tool> & tools);

} // namespace dexel::detail

#endif
