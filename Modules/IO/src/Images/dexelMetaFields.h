// The text of a MetaImage header, checked and tidied before MetaIO parses it.
#ifndef dexelMetaFields_h
#define dexelMetaFields_h

#include "Images/dexelStoredValues.h"

#include <metaTypes.h>

#include <cstdint>
#include <string>

namespace dexel::io
{

/** MetaIO keeps names and values in arrays of a little over this many characters, and does not check that they fit. */
constexpr std::size_t LongestMetaText = 250;

constexpr TypeCodes<MET_ValueEnumType> MetaTypes{ MET_UCHAR, MET_CHAR,       MET_USHORT,    MET_SHORT, MET_UINT,
                                                  MET_INT,   MET_ULONG_LONG, MET_LONG_LONG, MET_FLOAT, MET_DOUBLE };

struct MetaFields
{
  /** One `Key = value` on each line. */
  std::string text;

  /** The bytes that the header takes in its file. */
  std::int64_t length = 0;

  /** Whether the header gives the directions of its axes. */
  bool hasDirections = false;
};

/** Reads the header of a .mha or .mhd file. Gives a note for what it passes over or assumes. Throws an Error that names
 * the field at fault. */
MetaFields
ReadMetaFields(const std::string & path, const Context & context);

/** Throws the Error for a file whose header is not that of a MetaImage. */
[[noreturn]] void
RefuseMetaHeader();

} // namespace dexel::io

#endif
