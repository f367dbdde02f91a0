#ifndef dexelGuidePictures_h
#define dexelGuidePictures_h

#include "dexelExport.h"
#include "dexelGuide.h"

/** \file
 * What a person looks at before signing a guide off. All is drawn in memory, with no display. */

namespace dexel
{

/** Returns the sheet as the bytes of a PNG file. It holds the findings, what is unchecked, the figures, the drilling
 * table and the checksums. Its pictures show the guide on the anatomy, its seating side coloured by the gap, and
 * sections through each tool. `anatomy` is the surface that the guide rests on. Throws Error for a draft, which is
 * not measured. */
DEXEL_EXPORT std::string
ToPng(const Guide & guide, const Mesh & anatomy, const Context & context = {});

/** Returns the same sheet, with the plan and a line to sign on, as one page that needs no other file and no network. */
DEXEL_EXPORT std::string
ToHtml(const Guide & guide, const Mesh & anatomy, const Context & context = {});

/** Returns for each vertex how far it lies under the anatomy's BlockOut along `insertion`, to about `spacing`. A guide
 * can rest only where that is zero. Throws Error as BlockOut does. */
DEXEL_EXPORT std::vector<double>
MeasureUndercuts(const Mesh & anatomy, const Vector & insertion, double spacing, const Context & context = {});

/** Returns a surface to draw for each tool of a report, in its order: the tool's envelope from its entry to its tip.
 * It has a closed part for the drill or saw, and another for an implant. A draft's envelopes leave out the play. The
 * list is empty for a report that did not come from making or drafting a guide. */
DEXEL_EXPORT std::vector<Mesh>
MeshEnvelopes(const GuideReport & report);

} // namespace dexel

#endif
