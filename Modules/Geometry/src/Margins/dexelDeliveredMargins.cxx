// Growth is the difference between two bounding boxes. For shrinkage, each face of what is left of a label is moved
// outward, a voxel at a time, until some of it leaves what the label was.
#include "Margins/dexelDeliveredMargins.h"

#include "Margins/dexelPatientSides.h"
#include "Storage/dexelRayBooleans.h"

#include <mutex>

namespace dexel::detail
{
namespace
{

/** A number of voxels for each axis, toward lower and toward higher indices. */
using Depths = std::array<std::array<std::int64_t, 2>, 3>;

constexpr std::int64_t Unmeasured = std::numeric_limits<std::int64_t>::max();
constexpr Depths NoDepths{ { { Unmeasured, Unmeasured }, { Unmeasured, Unmeasured }, { Unmeasured, Unmeasured } } };

DeliveredMargins
ToMillimetres(Label label, const Depths & depths, const Grid & grid)
{
  const auto lengthOf = [&](unsigned int axis, int side) {
    const bool measured = depths[axis][side] != Unmeasured && axis < grid.dimension;
    return measured ? static_cast<double>(depths[axis][side]) * grid.spacing[axis] : std::nan("");
  };
  Radii radii;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    radii.lower[axis] = lengthOf(axis, 0);
    radii.upper[axis] = lengthOf(axis, 1);
  }
  return { label, ToMargins(radii, grid) };
}

/** Returns the labels as runs, which they are already unless there is only one. */
std::shared_ptr<const LabelRays>
RunsOf(const LabelData & labels, const Task & task)
{
  if (labels.rays)
  {
    return labels.rays;
  }
  const auto fill = [read = RayReader(labels)](int row, int slice, std::vector<LabelRun> & runs) mutable {
    const Ray<LabelRun> ray = read(row, slice);
    runs.assign(ray.begin(), ray.end());
  };
  const Index & size = labels.grid.box.size;
  return std::make_shared<const LabelRays>(
    LabelRays::Generate(static_cast<int>(size[1]), static_cast<int>(size[2]), task, fill));
}

/** Finds the least depths that labels have lost, over the rays that it is given. Each thread needs its own. */
class ShrinkageGauge
{
public:
  /** The two images have this size. */
  ShrinkageGauge(const LabelRays & before, const LabelRays & after, const Index & size, Border border)
    : m_Before(before)
    , m_After(after)
    , m_Size(size)
    , m_Border(border)
  {}

  void
  MeasureRay(int row, int slice)
  {
    if (m_After(row, slice).empty())
    {
      return;
    }
    MeasureAlongRay(row, slice);
    for (int axis = 1; axis < 3; ++axis)
    {
      MeasureAcrossRays(row, slice, axis, 0);
      MeasureAcrossRays(row, slice, axis, 1);
    }
  }

  [[nodiscard]] const std::map<Label, Depths> &
  GetDepths() const
  {
    return m_Depths;
  }

private:
  std::int64_t &
  DepthOf(Label label, int axis, int side)
  {
    // Most runs have the label of the one before.
    if (m_Last == nullptr || m_Last->first != label)
    {
      m_Last = &*m_Depths.try_emplace(label, NoDepths).first;
    }
    return m_Last->second[axis][side];
  }

  /** Counts a line that has lost `depth` voxels. `atBorder` says that the label ended there because the image does. */
  void
  Record(Label label, int axis, int side, std::int64_t depth, bool atBorder)
  {
    std::int64_t & least = DepthOf(label, axis, side);
    if (!atBorder || m_Border == Border::Background)
    {
      least = std::min(least, depth);
    }
  }

  void
  MeasureAlongRay(int row, int slice)
  {
    const auto visit = [&](std::int32_t begin, std::int32_t end, const LabelRun * before, const LabelRun * after) {
      if (before != nullptr && after != nullptr && before->label == after->label)
      {
        Record(after->label, 0, 0, begin - before->begin, before->begin == 0);
        Record(after->label, 0, 1, before->end - end, before->end == m_Size[0]);
      }
    };
    Overlay(m_Before(row, slice), m_After(row, slice), visit);
  }

  void
  MeasureAcrossRays(int row, int slice, int axis, int side)
  {
    const std::int64_t step = side == 0 ? -1 : 1;
    const auto         rayAt = [&](const LabelRays & rays, std::int64_t steps) {
      return axis == 1 ? rays.At(row + step * steps, slice) : rays.At(row, slice + step * steps);
    };

    // The face is the part of the ray whose label does not go on in the next one.
    m_Face.clear();
    Overlay(m_After(row, slice),
            rayAt(m_After, 1),
            [&](std::int32_t begin, std::int32_t end, const LabelRun * here, const LabelRun * next) {
              if (here != nullptr && (next == nullptr || next->label != here->label))
              {
                m_Face.push_back({ begin, end, here->label });
              }
            });
    for (std::int64_t steps = 1; !m_Face.empty(); ++steps)
    {
      const std::int64_t position = (axis == 1 ? row : slice) + step * steps;
      const bool         atBorder = position < 0 || position >= m_Size[axis];
      m_Moved.clear();
      Overlay(Ray<LabelRun>(m_Face),
              rayAt(m_Before, steps),
              [&](std::int32_t begin, std::int32_t end, const LabelRun * face, const LabelRun * before) {
                if (face == nullptr)
                {
                  return;
                }
                if (before == nullptr || before->label != face->label)
                {
                  Record(face->label, axis, side, steps - 1, atBorder);
                }
                else if (steps < DepthOf(face->label, axis, side))
                {
                  m_Moved.push_back({ begin, end, face->label });
                }
              });
      m_Face.swap(m_Moved);
    }
  }

  const LabelRays &                m_Before;
  const LabelRays &                m_After;
  Index                            m_Size;
  Border                           m_Border;
  std::map<Label, Depths>          m_Depths;
  std::pair<const Label, Depths> * m_Last = nullptr;
  std::vector<LabelRun>            m_Face;
  std::vector<LabelRun>            m_Moved;
};

/** Widens the box of each label so that it holds that label's voxels in `part`. */
void
EncloseLabels(std::map<Label, Box> & boxes, const LabelData & part, const Task & task)
{
  for (LabelSummary summary : Summarize(part, task))
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      summary.bounds.start[axis] += part.grid.box.start[axis];
    }
    boxes[summary.label] = Enclose(boxes[summary.label], summary.bounds);
  }
}

} // namespace

void
GrowthGauge::Add(const LabelData & before, const LabelData & after, const Task & task)
{
  m_Grid = before.grid;
  EncloseLabels(m_Before, before, task.Step(0, 2));
  EncloseLabels(m_After, after, task.Step(1, 2));
}

std::vector<DeliveredMargins>
GrowthGauge::Measure() const
{
  std::vector<DeliveredMargins> delivered;
  for (const auto & [label, before] : m_Before)
  {
    const auto found = m_After.find(label);
    if (found == m_After.end())
    {
      continue;
    }
    const Box & after = found->second;
    Depths      depths{};
    for (int axis = 0; axis < 3; ++axis)
    {
      depths[axis][0] = before.start[axis] - after.start[axis];
      depths[axis][1] = after.size[axis] - before.size[axis] - depths[axis][0];
    }
    delivered.push_back(ToMillimetres(label, depths, m_Grid));
  }
  return delivered;
}

std::vector<DeliveredMargins>
MeasureGrowth(const LabelData & before, const LabelData & after, const Task & task)
{
  GrowthGauge gauge;
  gauge.Add(before, after, task);
  return gauge.Measure();
}

std::vector<DeliveredMargins>
MeasureShrinkage(const LabelData & before, const LabelData & after, Border border, const Task & task)
{
  // The first faces of each range of slices are followed a long way, so the ranges are not made shorter than this.
  constexpr std::size_t slicesInRange = 16;

  const Index & size = before.grid.box.size;
  const auto    runsBefore = RunsOf(before, task.Part(0, 0.2));
  const auto    runsAfter = RunsOf(Reframe(after, before.grid.box, task.Aside()), task.Part(0.2, 0.4));

  std::map<Label, Depths, LabelOrder> least(LabelOrder{ before.type });
  std::mutex                          leastMutex;
  task.Part(0.4, 1).ForRanges(size[2], slicesInRange, [&](std::size_t first, std::size_t last) {
    ShrinkageGauge gauge(*runsBefore, *runsAfter, size, border);
    for (std::size_t slice = first; slice < last; ++slice)
    {
      for (int row = 0; row < size[1]; ++row)
      {
        gauge.MeasureRay(row, static_cast<int>(slice));
      }
    }
    const std::scoped_lock lock(leastMutex);
    for (const auto & [label, depths] : gauge.GetDepths())
    {
      Depths & all = least.try_emplace(label, NoDepths).first->second;
      for (int axis = 0; axis < 3; ++axis)
      {
        all[axis] = { std::min(all[axis][0], depths[axis][0]), std::min(all[axis][1], depths[axis][1]) };
      }
    }
  });

  std::vector<DeliveredMargins> delivered;
  delivered.reserve(least.size());
  for (const auto & [label, depths] : least)
  {
    delivered.push_back(ToMillimetres(label, depths, before.grid));
  }
  return delivered;
}

Margins
AskedMargins(const Shape & shape, const Grid & grid)
{
  return ToMargins(shape.Resolve(grid), grid);
}

} // namespace dexel::detail
