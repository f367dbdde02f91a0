#include "Storage/dexelLabelData.h"
#include "Support/dexelText.h"

#include <map>

namespace dexel
{
using detail::Bits;
using detail::LabelData;
using detail::Task;

Labels::Labels()
  : Labels(LabelData{}.With(Share(Bits({ 0, 0, 0 })), 1).ToLabels())
{}

Labels::Labels(std::shared_ptr<const LabelData> data)
  : m_Data(std::move(data))
{}

const Grid &
Labels::GetGrid() const
{
  return m_Data->grid;
}

PixelType
Labels::GetPixelType() const
{
  return m_Data->type;
}

std::vector<LabelSummary>
Labels::Summarize() const
{
  const Box &               box = m_Data->grid.box;
  std::vector<LabelSummary> summaries;
  if (m_Data->rays)
  {
    struct Tally
    {
      std::int64_t voxels = 0;
      Index        first{ MaximumAxisLength, MaximumAxisLength, MaximumAxisLength };
      Index        past{ 0, 0, 0 };
    };
    std::map<Label, Tally, detail::LabelOrder> tallies(detail::LabelOrder{ m_Data->type });
    for (int slice = 0; slice < box.size[2]; ++slice)
    {
      for (int row = 0; row < box.size[1]; ++row)
      {
        for (const LabelRun & run : (*m_Data->rays)(row, slice))
        {
          Tally &     tally = tallies[run.label];
          const Index first{ run.begin, row, slice };
          const Index past{ run.end, row + 1, slice + 1 };
          tally.voxels += run.end - run.begin;
          for (int axis = 0; axis < 3; ++axis)
          {
            tally.first[axis] = std::min(tally.first[axis], first[axis]);
            tally.past[axis] = std::max(tally.past[axis], past[axis]);
          }
        }
      }
    }
    for (const auto & [label, tally] : tallies)
    {
      const Index size{ tally.past[0] - tally.first[0],
                        tally.past[1] - tally.first[1],
                        tally.past[2] - tally.first[2] };
      summaries.push_back({ label, tally.voxels, { tally.first, size } });
    }
  }
  else if (const std::int64_t voxels = CountVoxels(*m_Data->bits); voxels > 0)
  {
    summaries.push_back({ m_Data->label, voxels, GetBounds(*m_Data->bits) });
  }
  for (LabelSummary & summary : summaries)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      summary.bounds.start[axis] += box.start[axis];
    }
  }
  return summaries;
}

std::vector<LabelRun>
Labels::GetRuns(std::int64_t row, std::int64_t slice) const
{
  const Index & size = m_Data->grid.box.size;
  if (row < 0 || row >= size[1] || slice < 0 || slice >= size[2])
  {
    throw Error(detail::Text("there is no ray at row ", row, ", slice ", slice, " of a grid of ", size, " voxels"));
  }
  detail::RayReader read(*m_Data);
  const auto        ray = read(static_cast<int>(row), static_cast<int>(slice));
  return { ray.begin(), ray.end() };
}

Labels
Labels::Reframe(const Box & box, const Context & context) const
{
  return detail::Reframe(*m_Data, box, Task(context)).ToLabels();
}

Labels
Labels::Select(const std::vector<Label> & labels, const Context & context) const
{
  return labels.empty() ? *this : Choose(*m_Data, labels, Boolean::Intersection, Task(context)).ToLabels();
}

Labels
Labels::Merge(Label label, const Context & context) const
{
  if (label == 0)
  {
    throw Error("labels cannot be merged into 0, which is the background; choose another value");
  }
  return m_Data->With(GetMask(*m_Data, Task(context)), label).ToLabels();
}

Labels
Complement(const Labels & labels, const Context & context)
{
  const Task        task(context);
  const LabelData & data = LabelData::Of(labels);
  Bits              background(data.grid.box.size);
  Complement(*GetMask(data, task.Part(0, 0.5)), background, task.Part(0.5, 1));
  return data.With(Share(std::move(background)), 1).ToLabels();
}

} // namespace dexel
