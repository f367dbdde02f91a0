// The other images that a command may have: the mask or B of a boolean, and those that steer the step.
#ifndef dexelOperand_h
#define dexelOperand_h

#include "dexelImageStreams.h"
#include "dexelOptions.h"
#include "dexelRun.h"

namespace dexel::cli
{

/** Returns the index after a box's last slice. */
inline std::int64_t
PastOf(const Box & box)
{
  return box.start[2] + box.size[2];
}

/** It is streamed along with the input if its slices are the input's, and is otherwise held whole. */
class Operand
{
public:
  /** Opens the file, if the command has one. `grid` is the input's. If `besideSegments`, a segmentation stays one where
   * the step can use its names or its contours. Throws FileError if it cannot be read, or lies on another lattice where
   * that matters. `segmentOption` is the id of the option that chooses among the segments of a mask. */
  Operand(const Options & options,
          const Grid &    grid,
          bool            besideSegments,
          const Context & context,
          const char *    segmentOption = "mask-segment");

  /** Reads on as LabelReader::Advance does. Returns the end of the slices that it holds, or `limit` if that is less. */
  std::int64_t
  Advance(std::int64_t first, std::int64_t past, std::int64_t limit, const Context & context);

  /** Returns at least the part that lies in the slices of this box of the input, or nullopt if there is no operand. */
  std::optional<detail::Value>
  Get(const Box & box, const Context & context);

private:
  /** Calls `read`, and gives the remedy that fits an operand if the file holds grey values. */
  template <typename TRead>
  std::invoke_result_t<TRead>
  Reading(const TRead & read) const;

  void
  ShareThresholdIfGrey(io::Selection & selection, const Context & context);

  void
  NoteIfAllAreTaken(std::size_t segments, const Context & context) const;

  const Options &                m_Options;
  std::string                    m_Path;
  const char *                   m_SegmentOption;
  std::optional<io::LabelReader> m_Reader;
  std::optional<detail::Value>   m_Whole;
};

/** Reads the barrier, the seeds and the radius map, as far as the command has them. `grid` is the input's. Throws as
 * the constructor of Operand does. */
detail::Companions
ReadCompanions(const Options & options, const Grid & grid, const Context & context);

} // namespace dexel::cli

#endif
