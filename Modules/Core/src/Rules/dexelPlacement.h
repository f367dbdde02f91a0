#ifndef dexelPlacement_h
#define dexelPlacement_h

#include "Storage/dexelLabelData.h"
#include "dexelRules.h"

namespace dexel::detail
{

/** The labels on another grid of their lattice. */
LabelData
Place(const LabelData & labels, const Grid & grid, const Task & task);

} // namespace dexel::detail

#endif
