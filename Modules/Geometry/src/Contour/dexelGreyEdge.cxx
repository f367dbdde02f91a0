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

/** Counts the places where a line of voxels crosses the edge, and those among them at which its values jump. */
struct CrossingCount
{
  std::int64_t crossings = 0;
  std::int64_t jumps = 0;

  /** Adds the line of `length` voxels that starts at `voxel` and runs along `axis`. */
  void
  AddLine(const GreyEdgeReader & reader, Index voxel, int axis, std::int64_t length)
  {
    const auto valueAt = [&](std::int64_t position) {
      voxel[axis] = position;
      return reader.GetValue(voxel);
    };

    // A value changes gradually if the next one away from the edge is different, and yet on the same side of it.
    const auto changesGradually = [&](double value, double next) {
      return std::isfinite(next) && next != value && reader.IsInRange(next) == reader.IsInRange(value);
    };
    double second = valueAt(0);
    for (std::int64_t position = 0; position + 1 < length; ++position)
    {
      const double first = std::exchange(second, valueAt(position + 1));
      if (reader.IsInRange(first) != reader.IsInRange(second) && std::isfinite(first) && std::isfinite(second))
      {
        ++crossings;
        jumps += !changesGradually(first, valueAt(position - 1)) && !changesGradually(second, valueAt(position + 2));
      }
    }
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
IsGradual(const GreyEdge & edge)
{
  // So many crossings settle the question, since nearly all of them are of one kind.
  constexpr std::int64_t enough = 500;

  // Each round reads this share of the lines, spread over the whole image. It is a prime, so that it is not in step
  // with the size of the image.
  constexpr std::int64_t rounds = 251;

  const GreyEdgeReader reader(edge, edge.grid);
  const Index &        size = edge.grid.box.size;
  CrossingCount        count;

  // The lines along the later axes are needed only if the edge is parallel to the earlier ones.
  for (int axis = 0; axis < 3 && count.crossings == 0; ++axis)
  {
    const int second = (axis + 1) % 3;
    const int third = (axis + 2) % 3;
    for (std::int64_t round = 0; round < rounds && count.crossings < enough; ++round)
    {
      for (std::int64_t line = round; line < size[second] * size[third]; line += rounds)
      {
        Index voxel{};
        voxel[second] = line % size[second];
        voxel[third] = line / size[second];
        count.AddLine(reader, voxel, axis, size[axis]);
      }
    }
  }
  return 2 * count.jumps < count.crossings;
}

} // namespace dexel::detail
