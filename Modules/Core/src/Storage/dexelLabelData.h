// A label image as a mask or as run-length encoded rays, and the booleans of either form.
#ifndef dexelLabelData_h
#define dexelLabelData_h

#include "Storage/dexelBits.h"
#include "dexelLabels.h"

namespace dexel::detail
{

using LabelRays = Rays<LabelRun>;
using SharedBits = std::shared_ptr<const Bits>;

inline SharedBits
Share(Bits && bits)
{
  assert(HasClearTails(bits));
  return std::make_shared<const Bits>(std::move(bits));
}

/** Adds a run after the last one, joining the two if they meet and have one label. */
inline void
Append(std::vector<LabelRun> & runs, LabelRun run)
{
  if (!runs.empty() && runs.back().end == run.begin && runs.back().label == run.label)
  {
    runs.back().end = run.end;
  }
  else
  {
    // push_back would put the parts on the stack and read them as one, which stalls the processor.
    runs.emplace_back() = run;
  }
}

/** Orders labels by the value that they have in their pixel type. */
struct LabelOrder
{
  PixelType type;

  bool
  operator()(Label a, Label b) const
  {
    return type == PixelType::UInt64 ? static_cast<std::uint64_t>(a) < static_cast<std::uint64_t>(b) : a < b;
  }
};

/** What Labels holds: a mask and its value when there is at most one label, and labelled runs otherwise. */
struct LabelData
{
  Grid                             grid;
  PixelType                        type = PixelType::UInt8;
  Label                            label = 1;
  SharedBits                       bits;
  std::shared_ptr<const LabelRays> rays;

  /** Of runs: the bits that are set in any label, which bound them all without another pass. */
  std::uint64_t valueBits = 0;

  static const LabelData &
  Of(const Labels & labels)
  {
    return *labels.m_Data;
  }

  [[nodiscard]] Labels
  ToLabels() const
  {
    return Labels(std::make_shared<const LabelData>(*this));
  }

  /** Other content on the same grid. */
  [[nodiscard]] LabelData
  With(SharedBits mask, Label value) const
  {
    return { grid, type, value, std::move(mask), nullptr };
  }

  /** Other content on the same grid; runs that have one label become a mask. */
  [[nodiscard]] LabelData
  With(LabelRays && runs, const Task & task) const;

  /** Other content on the same grid, from fill(row, slice, runs). */
  template <typename TFill>
  [[nodiscard]] LabelData
  Generate(const Task & task, const TFill & fill) const
  {
    const Index & size = grid.box.size;
    return With(LabelRays::Generate(static_cast<int>(size[1]), static_cast<int>(size[2]), task, fill), task.Part(1, 1));
  }
};

/** Gives the runs of either form, ray by ray. A ray lasts until the next is read, so each thread needs its own copy. */
class RayReader
{
public:
  explicit RayReader(const LabelData & data)
    : m_Data(data)
  {}

  Ray<LabelRun>
  operator()(int row, int slice);

private:
  const LabelData &     m_Data;
  std::vector<VoxelRun> m_Runs;
  std::vector<LabelRun> m_Labelled;
};

/** Every labelled voxel. */
SharedBits
GetMask(const LabelData & data, const Task & task);

/** The labels where they are in the mask (Intersection) or out of it (Difference). */
LabelData
Restrict(const LabelData & data, const Bits & mask, Boolean operation, const Task & task);

/** The labels of `front`, and those of `back` on its background. */
LabelData
LayOver(const LabelData & front, const LabelData & back, const Task & task);

/** The labels that are in the list (Intersection) or out of it (Difference). */
LabelData
Choose(const LabelData & data, std::vector<Label> labels, Boolean operation, const Task & task);

LabelData
Reframe(const LabelData & data, const Box & box, const Task & task);

/** One entry for each label, by rising value, with bounds that count from the image's first voxel. */
std::vector<LabelSummary>
Summarize(const LabelData & data, const Task & task);

/** The values present, in rising order. */
std::vector<Label>
ListLabels(const LabelRays & rays, PixelType type);

} // namespace dexel::detail

#endif
