// The text of a NRRD header, split into its fields.
#ifndef dexelNrrdText_h
#define dexelNrrdText_h

#include "dexelImageHeader.h"

namespace dexel::io
{

struct NrrdText
{
  /** The standard fields, which have the form "name: value", by their normalised names. The values are trimmed. */
  Fields standard;

  /** The free fields, which have the form "key:=value". */
  Fields free;

  /** The lines after "data file: LIST". */
  std::vector<std::string> listedFiles;

  /** The bytes that the header takes in its file, with the empty line that ends it. */
  std::int64_t length = 0;
};

/** Reads the header of a .nrrd or .nhdr file. Throws Error if it is not NRRD, or is beyond the limits. */
NrrdText
ReadNrrdText(const std::string & path);

/** Returns the line, with its line feed, that holds a free field. Returns an empty text if NRRD cannot hold its key. */
std::string
FormatNrrdField(const std::string & key, const std::string & value);

/** Returns the name of a field or a space as it is compared: in lower case, without spaces, hyphens or underscores. */
std::string
NormalizeNrrdName(std::string_view name);

} // namespace dexel::io

#endif
