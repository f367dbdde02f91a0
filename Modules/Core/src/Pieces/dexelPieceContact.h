// Keeps or drops the connected components of each label, which we call pieces, by what they touch.
#ifndef dexelPieceContact_h
#define dexelPieceContact_h

#include "dexelPieces.h"

namespace dexel::detail
{

/** Returns the labels with only the pieces that share a voxel with `seeds`. Every label of `seeds` counts.
 * \throws Error if the connectivity is unknown, or if the two grids do not have the same voxels. */
Labels
KeepSeededPieces(const Labels & labels, const Labels & seeds, Connectivity connectivity, const Context & context = {});

/** Returns the labels without the pieces that have a voxel on the image's border. A 2-D image has no border along
 * axis 2. \throws Error if the connectivity is unknown. */
Labels
DropBorderPieces(const Labels & labels, Connectivity connectivity, const Context & context = {});

} // namespace dexel::detail

#endif
