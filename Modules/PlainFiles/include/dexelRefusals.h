// The errors by which the readers and writers of all formats refuse a file. Their messages do not name the file.
#ifndef dexelRefusals_h
#define dexelRefusals_h

#include "dexelContext.h"

#include <string>
#include <string_view>

namespace dexel::io
{

/** Throws an Error with the code "truncated-file", for a file that is known to end early. `evidence` says what shows
 * that, as in "it ends before its last voxel". */
[[noreturn]] void
RefuseTruncated(const std::string & evidence);

/** Throws an Error with the code "damaged-file", for a file that breaks the rules of its format. It may or may not have
 * been cut short. `evidence` says which rule it breaks. */
[[noreturn]] void
RefuseDamaged(const std::string & evidence);

/** Throws an Error with the code "damaged-file" too, where copying the file again is not the remedy to advise. The text
 * gives the cause and then the remedy, as in "its header has no DimSize; add it". */
[[noreturn]] void
RefuseMalformed(const std::string & causeAndRemedy);

/** Throws an Error with the code "unsupported-file", for a file that may be sound but is of a kind or size that is not
 * read or written. The text gives the cause and then the remedy. */
[[noreturn]] void
RefuseUnsupported(const std::string & causeAndRemedy);

/** Throws Error if `start`, the first bytes of a text file, shows that it is in UTF-16. No format here allows that. */
void
RefuseUtf16(std::string_view start);

} // namespace dexel::io

#endif
