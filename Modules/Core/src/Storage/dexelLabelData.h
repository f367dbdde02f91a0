// The storage behind the class Labels, and its booleans. An image with at most one label is a mask of bits. An image
// with several labels is a grid of rays, each of which is a list of labelled runs.
#ifndef dexelLabelData_h
#define dexelLabelData_h

#include "Storage/dexelBits.h"
#include "dexelLabels.h"

namespace dexel::detail
{

using LabelRays = Rays<LabelRun>;
using SharedBits = std::shared_ptr<const Bits>;

/** Turns a finished mask into one that never changes, and can therefore be shared. */
inline SharedBits
Share(Bits && bits)
{
  assert(HasClearTails(bits));
  return std::make_shared<const Bits>(std::move(bits));
}

/** Adds a run after the last one. The two are joined if they touch and have the same label. */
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

/** The content of a label image. Exactly one of `bits` and `rays` is set. */
struct LabelData
{
  Grid      grid;
  PixelType type = PixelType::UInt8;

  /** The value of the voxels that are set in `bits`. */
  Label label = 1;

  /** The labelled voxels, if the image has at most one label. */
  SharedBits bits;

  /** The labelled runs, if the image has several labels. */
  std::shared_ptr<const LabelRays> rays;

  /** The bitwise OR of all the labels in `rays`. It gives a bound on them without another pass over the image. */
  std::uint64_t valueBits = 0;

  /** Returns the storage of a label image. */
  static const LabelData &
  Of(const Labels & labels)
  {
    return *labels.m_Data;
  }

  /** Returns a label image that shares this storage. */
  [[nodiscard]] Labels
  ToLabels() const
  {
    return Labels(std::make_shared<const LabelData>(*this));
  }

  /** Returns an image with this grid and pixel type, in which the voxels of `mask` have the label `value`. */
  [[nodiscard]] LabelData
  With(SharedBits mask, Label value) const
  {
    return { grid, type, value, std::move(mask), nullptr };
  }

  /** Returns an image with this grid and pixel type that holds `runs`. They become a mask if they have one label. */
  [[nodiscard]] LabelData
  With(LabelRays && runs, const Task & task) const;

  /** Returns an image with this grid and pixel type, whose rays come from fill(row, slice, runs) as in
   * Rays::Generate. */
  template <typename TFill>
  [[nodiscard]] LabelData
  Generate(const Task & task, const TFill & fill) const
  {
    const Index & size = grid.box.size;
    return With(LabelRays::Generate(static_cast<int>(size[1]), static_cast<int>(size[2]), task, fill), task.Part(1, 1));
  }
};

/** Reads an image's labelled runs ray by ray, whether it is held as a mask or as runs. Each thread needs its own
 * copy. */
class RayReader
{
public:
  explicit RayReader(const LabelData & data)
    : m_Data(data)
  {}

  /** Returns the runs of one ray. They stay valid until the next ray is read. */
  Ray<LabelRun>
  operator()(int row, int slice);

private:
  const LabelData &     m_Data;
  std::vector<VoxelRun> m_Runs;
  std::vector<LabelRun> m_Labelled;
};

/** Returns the mask of all labelled voxels. */
SharedBits
GetMask(const LabelData & data, const Task & task);

/** Returns the labels that lie inside the mask (for Intersection) or outside it (for Difference). The mask has the size
 * of the image. */
LabelData
Restrict(const LabelData & data, const Bits & mask, Boolean operation, const Task & task);

/** Returns the labels of `front`, with those of `back` wherever `front` is background. The two have the same size. */
LabelData
LayOver(const LabelData & front, const LabelData & back, const Task & task);

/** Returns the image with only the labels that are in the list (for Intersection) or not in it (for Difference). */
LabelData
Choose(const LabelData & data, std::vector<Label> labels, Boolean operation, const Task & task);

/** Returns the same voxels on another box of grid indices, cropped or padded with background. Throws Error if the box
 * is above the limits of a grid. */
LabelData
Reframe(const LabelData & data, const Box & box, const Task & task);

/** Returns one entry for each label, in order of rising value. The bounds count from the image's first voxel. */
std::vector<LabelSummary>
Summarize(const LabelData & data, const Task & task);

/** Returns the labels that are present, in order of the value that they have in the pixel type. */
std::vector<Label>
ListLabels(const LabelRays & rays, PixelType type);

} // namespace dexel::detail

#endif
