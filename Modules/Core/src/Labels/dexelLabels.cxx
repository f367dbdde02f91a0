// The members of the class Labels that need no pixels. Each hands its work to the storage in dexelLabelData.h.
#include "Storage/dexelLabelData.h"
#include "Support/dexelText.h"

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
  return Summarize(detail::OneThread);
}

std::vector<LabelSummary>
Labels::Summarize(const Context & context) const
{
  const Box &               box = m_Data->grid.box;
  std::vector<LabelSummary> summaries = detail::Summarize(*m_Data, Task(context));

  // The storage counts from the image's first voxel, but callers expect grid indices.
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
  Complement(*GetMask(data, task.Step(0, 2)), background, task.Step(1, 2));
  return data.With(Share(std::move(background)), 1).ToLabels();
}

} // namespace dexel
