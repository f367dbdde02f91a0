#ifndef dexelRowTables_h
#define dexelRowTables_h

#include "dexelKernel.h"

#include <optional>

namespace dexel::detail
{

/** A kernel as the byte tables of the row sweep. Distances and reaches are numbers of levels (Kernel::GetLevels). */
struct RowTables
{
  /** A vector looks bytes up in a table of 16. So distances are split into planes of 15, and 15 means "further". */
  static constexpr int Further = 15;
  using Table = std::array<std::uint8_t, Further + 1>;

  /** Nothing if a level does not fit a byte. The kernel holds its centre. */
  static std::optional<RowTables>
  Make(const Kernel & kernel, const Index & size);

  std::vector<Level> rowLevels;
  Level              rayReach;
  Level              sliceReach;

  /** The distance of a voxel d steps after a seed is after[rampCentre + d], and of one d steps before it,
   * before[rampCentre - d]. Each is zero on its other side. */
  std::vector<std::uint8_t> after;
  std::vector<std::uint8_t> before;
  int                       rampCentre;

  /** reach[plane][row level][distance in the plane]: how many slice levels the kernel holds there. */
  std::vector<std::vector<Table>> reach;

  /** slices[side][plane][levels in the plane]: how many slices, counting the seed's own, those levels cover on a
   * side. Empty when that is the number of levels. */
  std::array<std::vector<Table>, 2> slices;
};

} // namespace dexel::detail

#endif
