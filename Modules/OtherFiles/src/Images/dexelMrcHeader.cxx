// Reads the header of an MRC2014 file, which is 256 words of four bytes, in either byte order.
#include "Images/dexelMrcHeader.h"

#include "Images/dexelStoredValues.h"

#include <cmath>

namespace dexel::io
{
namespace
{
constexpr std::size_t HeaderBytes = 1024;

// The word at which each field starts, counted from 0, with the field's name in the format.
constexpr std::size_t SlicesAt = 2;         // NZ
constexpr std::size_t ModeAt = 3;           // MODE
constexpr std::size_t StartAt = 4;          // NXSTART
constexpr std::size_t SlicesInCellAt = 9;   // MZ
constexpr std::size_t CellSizeAt = 10;      // CELLA
constexpr std::size_t CellAnglesAt = 13;    // CELLB
constexpr std::size_t AxesAt = 16;          // MAPC
constexpr std::size_t SpaceGroupAt = 22;    // ISPG
constexpr std::size_t ExtensionSizeAt = 23; // NSYMBT

constexpr std::int32_t HalfFloatMode = 12;

/** A space group from this one on says that the file is a stack of volumes. */
constexpr std::int32_t FirstGroupOfStacks = 401;

/** The angles of the cell may be this many degrees off square. */
constexpr double AngleTolerance = 0.05;
} // namespace

MrcHeader
ReadMrcHeader(const std::string & path)
{
  std::string bytes = ReadStart(path, HeaderBytes);
  bytes.resize(HeaderBytes);
  // The number of an axis is 1, 2 or 3, which shows the byte order more surely than the machine stamp does.
  const bool swapped = Peek<std::uint32_t>(bytes, 4 * AxesAt, false) > 3;
  const auto getInteger = [&](std::size_t word) { return Peek<std::int32_t>(bytes, 4 * word, swapped); };
  const auto getReal = [&](std::size_t word) { return Peek<float>(bytes, 4 * word, swapped); };

  MrcHeader header;
  header.length = HeaderBytes + static_cast<std::uint32_t>(getInteger(ExtensionSizeAt));
  bool isSkewed = false;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    header.axes[axis] = static_cast<std::size_t>(getInteger(AxesAt + axis)) - 1;
    header.hasSpacing = header.hasSpacing || getReal(CellSizeAt + axis) != 0;
    header.hasStart = header.hasStart || getInteger(StartAt + axis) != 0;
    const float angle = getReal(CellAnglesAt + axis);
    isSkewed = isSkewed || (angle != 0 && std::abs(angle - 90) > AngleTolerance);
  }

  constexpr std::array<std::size_t, 3> allAxes{ 0, 1, 2 };
  if (!std::is_permutation(header.axes.begin(), header.axes.end(), allAxes.begin()))
  {
    RefuseDamaged("its header does not name three axes");
  }
  if (isSkewed)
  {
    RefuseUnsupported("an MRC with a skewed cell is not read; save it as NRRD");
  }
  if (getInteger(SpaceGroupAt) >= FirstGroupOfStacks && getInteger(SlicesInCellAt) != getInteger(SlicesAt))
  {
    RefuseUnsupported("an MRC with several volumes is not read; save it as NRRD");
  }
  if (getInteger(ModeAt) == HalfFloatMode)
  {
    RefuseUnsupported("an MRC with 16-bit floats is not read; save it as NRRD");
  }
  return header;
}

} // namespace dexel::io
