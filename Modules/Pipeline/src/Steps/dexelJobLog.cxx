// Sums up what the parts of a job have found, and turns the sums into notes.
#include "Steps/dexelJobLog.h"

#include "Operations/dexelLabelQueries.h"

namespace dexel::detail
{
namespace
{

/** A label has no room if over nine tenths of its growth is blocked. */
constexpr std::int64_t MostBlockedForEachFreeVoxel = 9;

} // namespace

Context
JobLog::NotingOnce(const Context & context)
{
  Context once{ context.threads, context.progress, {} };
  once.message = [this, listener = WithoutProgress(context)](const Message & note) {
    if (m_NotesGiven.insert(note.GetText()).second)
    {
      Note(listener, note);
    }
  };
  return once;
}

void
JobLog::RecordChoice(const std::vector<Label> & labels, const LabelData & chosen)
{
  if (labels.empty())
  {
    return;
  }
  m_WantedLabels.insert(m_WantedLabels.end(), labels.begin(), labels.end());
  m_PixelType = chosen.type;
  if (chosen.rays)
  {
    RecordPresent(ListLabels(*chosen.rays, chosen.type));
  }
  else if (!IsEmpty(chosen))
  {
    m_PresentLabels.insert(chosen.label);
  }
}

void
JobLog::RecordPresent(const std::vector<Label> & labels)
{
  m_PresentLabels.insert(labels.begin(), labels.end());
}

void
JobLog::RecordGrowth(const ChosenLabels & labels, const LabelData & offset, const Task & task)
{
  assert(labels.rest);
  const auto maskOf = [&](const LabelData & data) { return GetMask(Reframe(data, offset.grid.box, task), task); };

  const LabelData gained = Restrict(offset, *maskOf(labels.acting), Boolean::Difference, task);
  for (const LabelSummary & summary : Summarize(gained, task))
  {
    m_Growth[summary.label].free += summary.voxels;
  }
  const LabelData blocked = Restrict(gained, *maskOf(*labels.rest), Boolean::Intersection, task);
  for (const LabelSummary & summary : Summarize(blocked, task))
  {
    m_Growth[summary.label].free -= summary.voxels;
    m_Growth[summary.label].blocked += summary.voxels;
  }
}

void
JobLog::RecordResult(const LabelData & result)
{
  if (m_ResultIsEmpty.value_or(true))
  {
    m_ResultIsEmpty = IsEmpty(result);
  }
}

void
JobLog::Finish(const Context & context)
{
  ReportAbsent(m_WantedLabels, m_PresentLabels, m_PixelType, m_FrontEnd, context);
  for (const auto & [label, growth] : m_Growth)
  {
    if (growth.blocked > MostBlockedForEachFreeVoxel * growth.free)
    {
      Note(context,
           "no-room",
           "label ",
           ShowLabel(label, m_PixelType),
           " has ",
           growth.free > 0 ? "hardly any" : "no",
           " room to grow, as labels that were not chosen are in the way; ",
           OptionName{ "overwrite" },
           " lets it grow over them");
    }
  }
  m_Margins.Finish(m_CanRound, context);
  if (m_ResultIsEmpty.value_or(false))
  {
    Note(context, "empty-result", "the result is empty");
  }
}

} // namespace dexel::detail
