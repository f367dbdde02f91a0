#ifndef dexelCarving_h
#define dexelCarving_h

#include "Build/dexelConvex.h"
#include "Solids/dexelSolidData.h"

#include <variant>

namespace dexel::detail
{

// Solids here lie on one lattice, along the coordinate axes, whose box starts at index zero.

/** A boolean with a shape, or with a solid that must outlive the step. */
using CarvingStep = std::pair<Boolean, std::variant<Trimmed, const SolidData *>>;

/** Takes each ray through all the steps in turn, so that no solid is stored between them. The result has no surfaces.
 */
SolidData
Carve(const SolidData & solid, const std::vector<CarvingStep> & steps, const Task & task);

SolidData
EmptySolid(const Grid & grid);

/** By the nearest ray along axis 0. */
bool
Holds(const SolidData & solid, const Vector & point);

} // namespace dexel::detail

#endif
