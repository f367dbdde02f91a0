// Reads what `dexel guide` works from: the plan with the files that it names, and the anatomy.
#ifndef dexelGuideInputs_h
#define dexelGuideInputs_h

#include "dexelGuide.h"
#include "dexelOptions.h"
#include "dexelValue.h"

namespace dexel::cli
{

/** Returns the plan of --plan, with its meshes and its bone read, and with --spacing and --decimate applied. Throws
 * FileError, naming the plan. */
GuidePlan
ReadPlanAndItsFiles(const Options & options, const Context & context);

/** Returns the input, which is read once. An image keeps all its labels, whichever of them the options choose. It has a
 * surface only if that is to follow the edge in a grey scan. Throws FileError if no voxel is chosen. */
GuideAnatomy
ReadGuideAnatomy(const Options & options, const GuidePlan & plan, const Context & context);

/** Returns the whole surface of the labels that bear the guide. It follows the grey edge, if one is given. */
Mesh
MeshBearingLabels(const GuideAnatomy &                    anatomy,
                  const GuidePlan &                       plan,
                  const std::optional<detail::ScanEdge> & edge,
                  const Context &                         context);

} // namespace dexel::cli

#endif
