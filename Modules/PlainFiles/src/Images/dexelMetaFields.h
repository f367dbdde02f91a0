// The text of a MetaImage header, split into its fields and checked.
#ifndef dexelMetaFields_h
#define dexelMetaFields_h

#include "Images/dexelStoredValues.h"
#include "dexelImageHeader.h"

#include <cstdint>
#include <string>

namespace dexel::io
{

/** ITK's reader keeps names and values in arrays of a little over this many characters, and does not check that they
 * fit. */
constexpr std::size_t LongestMetaText = 250;

constexpr TypeCodes<std::string_view> MetaTypes{ "MET_UCHAR", "MET_CHAR",  "MET_USHORT",     "MET_SHORT",
                                                 "MET_UINT",  "MET_INT",   "MET_ULONG_LONG", "MET_LONG_LONG",
                                                 "MET_FLOAT", "MET_DOUBLE" };

/** The names for the place of the first voxel, and for the directions of the axes. A later one overrides an earlier. */
constexpr std::string_view MetaOriginKeys = "Position Offset Origin ImagePosition";
constexpr std::string_view MetaMatrixKeys = "Orientation Rotation TransformMatrix";

struct MetaFields
{
  /** The format's own fields. Those of the grid have just their numbers, with single spaces between them. */
  Fields standard;

  Fields free;

  /** The bytes that the header takes in its file. */
  std::int64_t length = 0;
};

/** Reads the header of a .mha or .mhd file. Gives a note for what it passes over or assumes. Throws an Error that names
 * the field at fault. */
MetaFields
ReadMetaFields(const std::string & path, const Context & context);

} // namespace dexel::io

#endif
