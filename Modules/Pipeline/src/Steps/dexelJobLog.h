// What a job remembers from one part of an image to the next, so that it can give true notes about the whole.
#ifndef dexelJobLog_h
#define dexelJobLog_h

#include "Operations/dexelChosenLabels.h"
#include "Steps/dexelMarginLog.h"

namespace dexel::detail
{

class JobLog
{
public:
  JobLog(FrontEnd frontEnd, const std::optional<Grid> & whole)
    : m_FrontEnd(frontEnd)
    , m_Whole(whole)
  {}

  [[nodiscard]] FrontEnd
  GetFrontEnd() const
  {
    return m_FrontEnd;
  }

  /** Returns the grid of the whole output. That is `part` itself, unless the job was told of a larger one. */
  [[nodiscard]] Grid
  GetWholeGrid(const Grid & part) const
  {
    return m_Whole.value_or(part);
  }

  /** Returns whether the job was told of a whole grid, so that a call may get only a part of the image. */
  [[nodiscard]] bool
  HasParts() const
  {
    return m_Whole.has_value();
  }

  void
  IgnoreEdges()
  {
    m_KnowsEdges = false;
  }

  /** Returns whether growth past the edge of the whole grid deserves a note. */
  [[nodiscard]] bool
  KnowsEdges() const
  {
    return m_KnowsEdges;
  }

  /** Says that the step cannot round outward, so that no note advises it. */
  void
  ExcludeRounding()
  {
    m_CanRound = false;
  }

  [[nodiscard]] bool
  CanRound() const
  {
    return m_CanRound;
  }

  /** Returns the same context, but it drops the notes that this job has given before. It must not outlive the log. */
  Context
  NotingOnce(const Context & context);

  /** Records that these labels were asked for, and which of them one part has. `chosen` holds no other labels. */
  void
  RecordChoice(const std::vector<Label> & labels, const LabelData & chosen);

  /** Counts labels as present, such as the segments that a file names, which may be empty. */
  void
  RecordPresent(const std::vector<Label> & labels);

  /** Records how much of the growth of the chosen labels falls on the other labels. `offset` is the grown labels. */
  void
  RecordGrowth(const ChosenLabels & labels, const LabelData & offset, const Task & task);

  /** Records whether one part of the result is empty. */
  void
  RecordResult(const LabelData & result);

  MarginLog &
  GetMargins()
  {
    return m_Margins;
  }

  /** Gives the notes about the whole. Throws as ReportAbsent does. */
  void
  Finish(const Context & context);

private:
  /** A label's new voxels: those on the background, and those on labels that were not chosen. */
  struct Growth
  {
    std::int64_t free = 0;
    std::int64_t blocked = 0;
  };

  FrontEnd            m_FrontEnd;
  std::optional<Grid> m_Whole;
  bool                m_KnowsEdges = true;
  bool                m_CanRound = true;

  std::set<std::string> m_NotesGiven;

  std::vector<Label> m_WantedLabels;
  std::set<Label>    m_PresentLabels;
  PixelType          m_PixelType = PixelType::UInt8;

  std::map<Label, Growth> m_Growth;

  MarginLog m_Margins;

  /** It has no value until there is a result. */
  std::optional<bool> m_ResultIsEmpty;
};

} // namespace dexel::detail

#endif
