// The text of a NRRD header, checked and tidied before NrrdIO parses it.
#ifndef dexelNrrdText_h
#define dexelNrrdText_h

#include "Images/dexelStoredValues.h"
#include "dexelImageHeader.h"

namespace dexel::io
{

struct NrrdText
{
  /** The first line and the standard fields, which have the form "name: value". Each has a line feed after it. */
  std::string standard;

  /** The free fields, which have the form "key:=value". NrrdIO would take quadratic time to collect them. */
  Fields free;

  /** Whether the voxels are in other files. */
  bool isDetached = false;

  /** Whether the header says to skip lines or bytes before the voxels. */
  bool skips = false;

  /** The bytes that the header takes in its file, with the empty line that ends it. */
  std::int64_t length = 0;
};

/** Reads the header of a .nrrd or .nhdr file. Throws Error if it is not NRRD, or is beyond the limits. */
NrrdText
ReadNrrdText(const std::string & path);

/** Returns the line, with its line feed, that holds a free field. Returns an empty text if NRRD cannot hold its key. */
std::string
FormatNrrdField(const std::string & key, const std::string & value);

/** Returns NrrdIO's code for each pixel type. */
const TypeCodes<int> &
GetNrrdTypes();

} // namespace dexel::io

#endif
