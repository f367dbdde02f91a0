#include "dexelOperand.h"

#include "Support/dexelTask.h"

#include <algorithm>

namespace dexel::cli
{

io::Selection
SelectionOfB(const Options & options)
{
  const std::string &   path = options.mask.empty() ? options.second : options.mask;
  const io::Selection & given = options.selection;
  // Only a union takes labels from it, and keeps them apart unless they go into one segment.
  const bool    adds = options.command == Command::Boolean && options.boolean == Boolean::Union;
  io::Selection selection;
  selection.binary = given.binary || !adds || !given.segments.empty() || !options.name.empty();
  selection.labels = adds ? given.labels : std::vector<Label>();
  selection.segments = options.segmentsOfB;
  selection.threshold = options.thresholdOfB;
  // DICOM's structures go on the input's grid.
  selection.like = given.like.empty() ? options.input : given.like;
  selection.series = io::IsDicomFile(path) ? given.series : "";
  selection.voxelSize = io::TakesVoxelSize(path) ? given.voxelSize : std::nullopt;
  return selection;
}

template <typename TWork>
std::invoke_result_t<TWork>
Operand::Reading(const TWork & work) const
{
  try
  {
    return work();
  }
  catch (const io::GreyFileError &)
  {
    throw io::FileError(m_Path,
                        m_Options.mask.empty()
                          ? "it holds grey values; make a mask of it with --threshold-b LO[:HI]"
                          : "it holds grey values; make a mask of it first, with dexel convert --threshold LO[:HI]");
  }
}

Operand::Operand(const Options & options, const Grid & grid, const Context & context)
  : m_Options(options)
  , m_Path(options.mask.empty() ? options.second : options.mask)
{
  if (m_Path.empty())
  {
    return;
  }
  io::Selection selection = SelectionOfB(options);
  m_Reader.emplace(m_Path, selection, context);
  const bool aligned =
    io::Naming(options.input + " and " + m_Path, [&] { return detail::AreAligned(grid, m_Reader->GetHeader().grid); });
  if (options.command == Command::Boolean && options.selection.threshold && !options.thresholdOfB)
  {
    try
    {
      m_Reader->Advance(0, 1, options.memory, context);
      detail::Note(context, "threshold-on-first", "B is taken as labels, so --threshold applies to A alone");
    }
    catch (const io::GreyFileError &)
    {
      detail::Note(
        context,
        "threshold-on-both",
        "B holds fractions or negative values, so --threshold applies to it too; --threshold-b sets its own");
      selection.threshold = options.selection.threshold;
      m_Reader.emplace(m_Path, selection, context);
    }
  }
  if (!aligned)
  {
    m_Whole = Reading([&] { return m_Reader->GetAll(context); });
  }
}

std::int64_t
Operand::Advance(std::int64_t first, std::int64_t past, std::int64_t limit, const Context & context)
{
  if (!m_Reader || m_Whole)
  {
    return limit;
  }
  return std::min(limit, Reading([&] { return m_Reader->Advance(first, past, m_Options.memory, context); }));
}

std::optional<Labels>
Operand::Get(const Box & box, const Context & context)
{
  if (!m_Reader || m_Whole)
  {
    return m_Whole;
  }
  return Reading([&] { return m_Reader->Get(box.start[2], PastOf(box), context); });
}

std::vector<Label>
Operand::GetChosen() const
{
  return m_Reader ? m_Reader->GetChosen() : std::vector<Label>();
}

} // namespace dexel::cli
