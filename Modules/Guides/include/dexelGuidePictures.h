#ifndef dexelGuidePictures_h
#define dexelGuidePictures_h

#include "dexelExport.h"
#include "dexelGuide.h"

/** \file
 * What a person looks at before signing a guide off. All is drawn in memory, with no display. */

namespace dexel
{

/** The bytes of a PNG file: the guide on the anatomy, its seating side coloured by gap, and sections through each
 * tool, with the figures and findings. The guide is one that MakeGuide made on this anatomy; a draft throws Error. */
DEXEL_EXPORT std::string
ToPng(const Guide & guide, const Mesh & anatomy, const Context & context = {});

/** The same pictures, figures and findings, and the plan, as one page that needs no other file and no network. */
DEXEL_EXPORT std::string
ToHtml(const Guide & guide, const Mesh & anatomy, const Context & context = {});

/** For each vertex, how far it lies under the anatomy's BlockOut along `insertion`, to about `spacing`. A guide can
 * rest only where that is zero. */
DEXEL_EXPORT std::vector<double>
MeasureUndercuts(const Mesh & anatomy, const Vector & insertion, double spacing, const Context & context = {});

} // namespace dexel

#endif
