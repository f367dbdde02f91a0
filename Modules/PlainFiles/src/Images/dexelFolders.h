// The files of a folder, in the order in which their names count up.
#ifndef dexelFolders_h
#define dexelFolders_h

#include "dexelContext.h"

#include <string>
#include <vector>

namespace dexel::io
{

/** Returns the paths of a folder's files, and of those in its subfolders if `recursive`. Hidden ones are left out. They
 * are in natural order, in which slice9 comes before slice10. Throws FileError if a folder cannot be read. */
std::vector<std::string>
ListFiles(const std::string & folder, bool recursive);

/** Gives a note unless the names of the slices count up in equal steps. A slice that is lost, copied or foreign would
 * shift all above it, and only the names can show that. */
void
NoteUnevenNames(const std::vector<std::string> & paths, const Context & context);

} // namespace dexel::io

#endif
