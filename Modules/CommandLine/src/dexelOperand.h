#ifndef dexelOperand_h
#define dexelOperand_h

#include "Support/dexelTask.h"
#include "dexelImageStreams.h"
#include "dexelOptions.h"

#include <algorithm>

namespace dexel::cli
{

inline std::int64_t
PastOf(const Box & box)
{
  return box.start[2] + box.size[2];
}

inline bool
IsUnion(const Options & options)
{
  return options.command == Command::Boolean && options.boolean == Boolean::Union;
}

/** Which labels have been met, in the chunks so far. */
class Census
{
public:
  void
  Add(const Labels & labels, const std::vector<Label> & wanted)
  {
    for (const LabelSummary & summary : wanted.empty() ? std::vector<LabelSummary>() : labels.Summarize())
    {
      m_Present.push_back(summary.label);
    }
  }

  void
  Require(const std::string & path, const std::vector<Label> & wanted, const Context & context) const
  {
    io::Naming(path, [&] { io::RequirePresent(wanted, m_Present, context); });
  }

private:
  std::vector<Label> m_Present;
};

/** The mask, or B of a boolean: the one other image that a command may have. */
class Operand
{
public:
  Operand(const Options & options, const Grid & grid, const Context & context)
    : m_Path(options.mask.empty() ? options.second : options.mask)
  {
    if (m_Path.empty())
    {
      return;
    }
    // Only a union takes labels from it.
    io::Selection selection;
    m_Merge = selection.binary = options.selection.binary || !IsUnion(options);
    selection.labels = IsUnion(options) ? options.selection.labels : std::vector<Label>();
    selection.voxelSize = io::IsTiffPath(m_Path) ? options.selection.voxelSize : std::nullopt;
    m_Reader.emplace(m_Path, selection, context);
    io::Naming(options.input + " and " + m_Path, [&] { RequireSameVoxels(grid, m_Reader->GetHeader().grid); });

    if (options.command == Command::Boolean && options.selection.threshold)
    {
      try
      {
        m_Reader->Advance(0, 1, options.memory, context);
        detail::Note(context, "B is taken as labels, so --threshold applies to A alone");
      }
      catch (const io::GreyFileError &)
      {
        selection.threshold = options.selection.threshold;
        m_Reader.emplace(m_Path, selection, context);
      }
    }
  }

  /** As LabelReader::Advance, up to `limit`. */
  std::int64_t
  Advance(std::int64_t first, std::int64_t past, std::int64_t limit, std::size_t memory, const Context & context)
  {
    return m_Reader ? std::min(limit, Reading([&] { return m_Reader->Advance(first, past, memory, context); })) : limit;
  }

  std::optional<Labels>
  Get(const Box & box, const Context & context)
  {
    if (!m_Reader)
    {
      return std::nullopt;
    }
    const Labels labels = Reading([&] { return m_Reader->Get(box.start[2], PastOf(box), context); });
    m_Census.Add(labels, m_Reader->GetChosen());
    const Labels chosen = labels.Select(m_Reader->GetChosen(), context);
    return m_Merge ? chosen.Merge(1, context) : chosen;
  }

  /** After the last slice. */
  void
  Finish(const Context & context) const
  {
    m_Census.Require(m_Path, m_Reader ? m_Reader->GetChosen() : std::vector<Label>(), context);
  }

private:
  template <typename TWork>
  std::invoke_result_t<TWork>
  Reading(const TWork & work) const
  {
    try
    {
      return work();
    }
    catch (const io::GreyFileError &)
    {
      throw io::FileError(m_Path,
                          "it holds grey values; make a mask of it first, with dexel convert --threshold LO[:HI]");
    }
  }

  std::string                    m_Path;
  bool                           m_Merge = false;
  std::optional<io::LabelReader> m_Reader;
  Census                         m_Census;
};

} // namespace dexel::cli

#endif
