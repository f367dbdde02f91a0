#ifndef dexelOperand_h
#define dexelOperand_h

#include "dexelImageStreams.h"
#include "dexelOptions.h"

namespace dexel::cli
{

inline std::int64_t
PastOf(const Box & box)
{
  return box.start[2] + box.size[2];
}

/** What is meant of the mask, or of B. */
io::Selection
SelectionOfB(const Options & options);

/** The mask, or B of a boolean: the one other image that a command may have. It is streamed along with the input if
 * its slices are the input's, and is otherwise held whole as dexels. */
class Operand
{
public:
  Operand(const Options & options, const Grid & grid, const Context & context);

  /** As LabelReader::Advance, up to `limit`. */
  std::int64_t
  Advance(std::int64_t first, std::int64_t past, std::int64_t limit, const Context & context);

  /** At least what lies in these slices of the input. */
  std::optional<Labels>
  Get(const Box & box, const Context & context);

  /** The values that --label means in it. */
  [[nodiscard]] std::vector<Label>
  GetChosen() const;

private:
  template <typename TWork>
  std::invoke_result_t<TWork>
  Reading(const TWork & work) const;

  const Options &                m_Options;
  std::string                    m_Path;
  std::optional<io::LabelReader> m_Reader;
  std::optional<Labels>          m_Whole;
};

} // namespace dexel::cli

#endif
