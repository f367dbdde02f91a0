// Notes about slips that would spoil a structure set, which is often written over its own input.
#ifndef dexelStructureNotes_h
#define dexelStructureNotes_h

#include "Support/dexelTask.h"
#include "dexelSegments.h"

namespace dexel::detail
{

/** Gives a note if `role` is none of DICOM's terms, or if it goes to several segments that the user has not named. An
 * empty role is none. */
void
NoteDoubtfulRole(const Segmentation & segmentation, const std::string & role, const Task & task);

/** Names the chosen structures from DICOM that a step has left with no voxel, while others keep some. `before` has
 * each layer as it was. */
void
NoteEmptiedStructures(const Segmentation & segmentation, const std::vector<Labels> & before, const Task & task);

} // namespace dexel::detail

#endif
