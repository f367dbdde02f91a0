// The values of a NRRD header's standard fields, as the format's definition gives their syntax.
#ifndef dexelNrrdFields_h
#define dexelNrrdFields_h

#include "Images/dexelDataFiles.h"
#include "Images/dexelNrrdText.h"

namespace dexel::io
{

/** What a header says of one axis. */
struct NrrdAxis
{
  std::int64_t size = 1;

  /** The step between its samples, with a part for each axis of the space. It is empty if there is none. */
  std::vector<double> direction;

  /** The older way to place an axis: the distance between samples, where they start, and the unit of both. */
  std::optional<double> spacing;
  std::optional<double> start;
  std::string           unit;

  /** Whether `start` is the first sample itself, and not the edge of its cell. */
  bool onNodes = false;

  /** Whether its kind is space, time or unknown, and not a list of values such as a colour. */
  bool mayBeSpatial = true;
};

struct NrrdFields
{
  PixelType             type = PixelType::UInt8;
  std::vector<NrrdAxis> axes;

  /** Whether the header names its space. If that is the patient's, the signs turn it into LPS. */
  bool                  namesSpace = false;
  std::optional<Vector> signsToLps;

  /** Each has an entry for every axis of the space, but the origin is empty if there is none. */
  std::vector<std::string> spaceUnits;
  std::vector<double>      origin;
};

/** Returns what the header says of its type, axes and space. Throws an Error that names the field at fault. */
NrrdFields
ParseNrrdFields(const NrrdText & text);

/** Returns where and how the voxels are stored that the header at `path` describes. Throws Error. */
DataFiles
FindNrrdData(const NrrdText & text, const NrrdFields & fields, const std::string & path);

/** Returns the name by which a header gives a pixel type. */
std::string
NameNrrdType(PixelType type);

} // namespace dexel::io

#endif
