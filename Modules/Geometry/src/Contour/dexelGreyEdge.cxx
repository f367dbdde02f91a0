// Places a scan's pixels on the voxels of a label image, and tells a scan's gradual edges from the jumps of a mask.
#include "Contour/dexelGreyEdge.h"

#include "Labels/dexelLabelPixels.h"
#include "dexelPlacement.h"

namespace dexel::detail
{
namespace
{

template <typename T>
double
ReadPixel(const void * pixels, std::int64_t offset)
{
  return static_cast<double>(static_cast<const T *>(pixels)[offset]);
}

/** Returns a level as a threshold compares it with pixels of this type: float pixels are compared as floats. */
double
RoundLevel(double level, PixelType type)
{
  if (type == PixelType::Float32 && std::abs(level) <= std::numeric_limits<float>::max())
  {
    return static_cast<float>(level);
  }
  return level;
}

/** Counts places where the edge passes between two voxels, and those among them at which the values jump. */
struct CrossingCount
{
  std::int64_t crossings = 0;
  std::int64_t jumps = 0;

  /** Adds the place between `voxel` and the next one along `axis`, if the edge passes there. */
  void
  Add(const GreyEdgeReader & reader, const Index & voxel, int axis)
  {
    const auto valueAt = [&](int steps) {
      Index other = voxel;
      other[axis] += steps;
      return reader.GetValue(other);
    };

    // A value changes gradually if the next one away from the edge is different, and yet on the same side of it.
    const auto changesGradually = [&](double value, double next) {
      return std::isfinite(next) && next != value && reader.IsInRange(next) == reader.IsInRange(value);
    };
    if (!std::isnan(reader.FindCrossing(voxel, axis)))
    {
      ++crossings;
      jumps += !changesGradually(valueAt(0), valueAt(-1)) && !changesGradually(valueAt(1), valueAt(2));
    }
  }

  /** Adds the two ends of a run. Its middle adds an edge that runs along the ray, and so has no end to be found at. */
  void
  AddRun(const GreyEdgeReader & reader, const LabelRun & run, std::int64_t row, std::int64_t slice)
  {
    const std::int64_t middle = (run.begin + run.end) / 2;
    Add(reader, { run.begin - 1, row, slice }, 0);
    Add(reader, { run.end - 1, row, slice }, 0);
    Add(reader, { middle, row - 1, slice }, 1);
    Add(reader, { middle, row, slice }, 1);
    Add(reader, { middle, row, slice - 1 }, 2);
    Add(reader, { middle, row, slice }, 2);
  }
};

} // namespace

GreyEdgeReader::GreyEdgeReader(const GreyEdge & edge, const Grid & image)
  : m_Pixels(edge.pixels.data)
  , m_Read(ForType(edge.pixels.type, [](auto zero) { return &ReadPixel<decltype(zero)>; }))
  , m_Lower(RoundLevel(edge.lower, edge.pixels.type))
  , m_Upper(RoundLevel(edge.upper, edge.pixels.type))
  , m_Expected(edge.expected)
{
  RequireValid(edge.grid);
  if (!(edge.lower <= edge.upper))
  {
    throw Error(Text("the level runs from ", edge.lower, " to ", edge.upper, "; give numbers, the lower one first"));
  }
  const Box & scan = edge.grid.box;
  if (m_Pixels == nullptr && CountVoxels(scan) > 0)
  {
    throw Error("the scan has no pixels; allocate it first");
  }
  Placement placement;
  try
  {
    placement = FindPlacement(image, edge.grid);
  }
  catch (const Error & error)
  {
    throw Error(Prefixed("the scan does not fit the image: ", error.ToMessage()));
  }

  const std::int64_t rowStride = edge.pixels.rowStride != 0 ? edge.pixels.rowStride : scan.size[0];
  const std::int64_t sliceStride = edge.pixels.sliceStride != 0 ? edge.pixels.sliceStride : rowStride * scan.size[1];
  const Index        scanStrides{ 1, rowStride, sliceStride };
  for (int axis = 0; axis < 3; ++axis)
  {
    // `first` is where the image's first voxel lies along the scan's axis, counted from the scan's first voxel.
    const int    along = placement.axes[axis];
    std::int64_t first = placement.box.start[along] - scan.start[along];
    m_Covered.size[axis] = scan.size[along];
    if (placement.flipped[axis])
    {
      first += placement.box.size[along] - 1;
      m_Covered.start[axis] = first - (scan.size[along] - 1);
      m_Strides[axis] = -scanStrides[along];
    }
    else
    {
      m_Covered.start[axis] = -first;
      m_Strides[axis] = scanStrides[along];
    }

    // A scan that lies further off than any image is long covers nothing, and its offset could overflow.
    m_FirstOffset += std::clamp(first, -2 * MaximumAxisLength, 2 * MaximumAxisLength) * scanStrides[along];
  }
}

bool
IsGradual(const GreyEdge & edge, const Labels & labels)
{
  // So many crossings settle the question, since nearly all of them are of one kind.
  constexpr std::int64_t enough = 300;

  // Each round reads one ray in this many, spread over the whole image. It is a prime, so that it is not in step with
  // the size of the image.
  constexpr std::int64_t rounds = 251;

  const GreyEdgeReader reader(edge, labels.GetGrid());
  const Index &        size = labels.GetGrid().box.size;
  RayReader            read(LabelData::Of(labels));
  CrossingCount        count;
  for (std::int64_t round = 0; round < rounds && count.crossings < enough; ++round)
  {
    for (std::int64_t ray = round; ray < size[1] * size[2]; ray += rounds)
    {
      const auto row = static_cast<int>(ray % size[1]);
      const auto slice = static_cast<int>(ray / size[1]);
      for (const LabelRun & run : read(row, slice))
      {
        count.AddRun(reader, run, row, slice);
      }
    }
  }
  return 2 * count.jumps < count.crossings;
}

} // namespace dexel::detail
