// DICOM scans, structure sets and segmentations, which need DCMTK.
#ifndef dexelDicomFormats_h
#define dexelDicomFormats_h

#include <string>

namespace dexel::io
{

/** Lets this process read and write DICOM. Call it before any file is opened.
 * \param dictionaries A folder with copies of DCMTK's dicom.dic and private.dic, for a machine on which DCMTK does not
 * find its own. It may be empty. */
void
AddDicomFormats(const std::string & dictionaries = {});

} // namespace dexel::io

#endif
