// Slabs are read one at a time, since a compressed stream allows no other way, but are converted on several threads.
// For writing, they are converted and compressed on all threads, and then appended in order.
#include "Images/dexelSlabs.h"

#include "Storage/dexelLabelData.h"

#include <cassert>
#include <cstring>
#include <mutex>

namespace dexel::io
{
namespace
{
using detail::LabelData;
using detail::OneThread;
using detail::Task;

/** The voxels of a slab take about this much, so that they fit in a core's own cache. */
constexpr std::int64_t SlabBytes = std::int64_t{ 1 } << 19;

/** Only one thread reads at a time, and it cannot keep more than a few others busy. */
constexpr unsigned int MostReadingThreads = 4;

/** Blocks are packed in batches of this many for each thread, up to a number of threads that bounds the memory. */
constexpr std::int64_t BlocksPerThread = 16;
constexpr unsigned int MostBatchThreads = 16;

/** Copies `count` values of `width` bytes. The two steps are the distances between values, counted in values. */
void
CopyPixels(const char * from, std::size_t fromStep, char * to, std::size_t toStep, std::size_t count, std::size_t width)
{
  for (std::size_t byte = 0; byte < width; ++byte)
  {
    for (std::size_t i = 0; i < count; ++i)
    {
      to[i * toStep * width + byte] = from[i * fromStep * width + byte];
    }
  }
}

/** Estimates the bytes that labels take while they are worked on. They need a mask of one bit a voxel in any case, and
 * runs too if there are several labels. */
std::size_t
MemoryOf(const Labels & labels)
{
  const LabelData & data = LabelData::Of(labels);
  const Index &     size = data.grid.box.size;
  // Each row is rounded up to whole words, and has an entry in an index.
  constexpr std::int64_t overheadOfRow = 12;
  const auto             maskBytes = static_cast<std::size_t>((size[0] / 8 + overheadOfRow) * size[1] * size[2]);
  const std::size_t      runBytes = data.rays ? data.rays->CountRuns() * sizeof(LabelRun) : 0;
  return maskBytes + runBytes;
}

/** Returns the voxels of a box as one packed block, with the layers side by side. */
Block
PackBox(const std::vector<Labels> & layers, const Box & box, PixelType type, Packing packing)
{
  thread_local std::vector<char> pixels;
  thread_local std::vector<char> layer;
  const auto                     count = static_cast<std::size_t>(CountVoxels(box));
  const std::size_t              width = SizeOf(type);
  pixels.resize(count * width * layers.size());
  const auto paint = [&](const Labels & labels, char * to) {
    labels.Reframe(box, OneThread).ToPixels({ to, type }, Buffer::Unknown, OneThread);
  };
  if (layers.size() == 1)
  {
    paint(layers[0], pixels.data());
  }
  else
  {
    layer.resize(count * width);
    for (std::size_t i = 0; i < layers.size(); ++i)
    {
      paint(layers[i], layer.data());
      CopyPixels(layer.data(), 1, &pixels[i * width], layers.size(), count, width);
    }
  }
  return Pack({ pixels.data(), pixels.size() }, packing);
}
} // namespace

Slabs::Slabs(VoxelSource & source, const Grid & grid, PixelType type, std::int64_t layers, detail::PixelReader & reader)
  : m_Source(source)
  , m_Grid(grid)
  , m_Type(type)
  , m_Layers(layers)
  , m_Reader(reader)
{}

std::int64_t
Slabs::Read(std::int64_t past, std::size_t memory, const Context & context)
{
  const Index &      size = m_Grid.box.size;
  const auto         sliceBytes = static_cast<std::int64_t>(size[0] * size[1] * m_Layers * SizeOf(m_Type));
  const std::int64_t depth = std::clamp<std::int64_t>(SlabBytes / sliceBytes, 1, size[2]);

  // A thread holds the lock while it reads a slab, and gives it up while it converts that slab.
  const Task task(context);
  std::mutex reading;
  bool       failed = false;
  task.Part(0, 0).For(std::min(task.GetThreads(), MostReadingThreads), [&](std::size_t) {
    const auto       bytes = Allocate(depth * sliceBytes);
    std::unique_lock turn(reading);
    while (!failed && m_Past < size[2] && (m_Past < past || m_Memory < memory))
    {
      Grid grid = m_Grid;
      grid.box.start[2] = m_Past;
      grid.box.size[2] = std::min(depth, size[2] - m_Past);
      // If reading throws, the flag stays set, and stops the other threads.
      failed = true;
      m_Source.Read(bytes.get(), grid.box.size[2] * sliceBytes);
      failed = false;
      m_Past += grid.box.size[2];
      // A deque does not move its entries, so this reference outlasts the lock.
      Slab & slab = m_Held.emplace_back();
      slab.past = m_Past;
      turn.unlock();

      try
      {
        slab.layers = Convert(bytes.get(), grid);
        task.Report(static_cast<double>(slab.past) / static_cast<double>(size[2]));
      }
      catch (...)
      {
        turn.lock();
        failed = true;
        throw;
      }
      slab.memory = MemoryOf(slab.layers[0]);
      turn.lock();
      m_Memory += slab.memory;
    }
  });
  return m_Past;
}

std::vector<Labels>
Slabs::Convert(const char * bytes, const Grid & grid) const
{
  if (m_Layers == 1)
  {
    return { m_Reader.Read({ bytes, m_Type }, grid, OneThread) };
  }
  const auto          count = static_cast<std::size_t>(CountVoxels(grid.box));
  const std::size_t   width = SizeOf(m_Type);
  const auto          layer = Allocate(count * width);
  std::vector<Labels> layers;
  for (std::size_t i = 0; i < m_Layers; ++i)
  {
    CopyPixels(bytes + i * width, m_Layers, layer.get(), 1, count, width);
    layers.push_back(m_Reader.Read({ layer.get(), m_Type }, grid, OneThread));
  }
  return layers;
}

void
Slabs::DropBefore(std::int64_t slice)
{
  while (!m_Held.empty() && m_Held.front().past <= slice)
  {
    m_Memory -= m_Held.front().memory;
    m_Held.pop_front();
  }
}

Labels
Slabs::Join(std::int64_t first, std::int64_t past, std::size_t layer, const Context & context) const
{
  std::vector<Labels> parts;
  for (const Slab & slab : m_Held)
  {
    parts.push_back(slab.layers[layer]);
  }
  return Stack(parts, first, past, context);
}

Labels
Stack(const std::vector<Labels> & parts, std::int64_t first, std::int64_t past, const Context & context)
{
  LabelData whole = LabelData::Of(parts.at(0));
  whole.grid.box.start[2] = first;
  whole.grid.box.size[2] = past - first;

  // An image of a single label is held as bits, and one of several labels as runs.
  struct SliceOfPart
  {
    const LabelData * part;
    int               index;
  };
  std::vector<SliceOfPart> slices;
  Label                    onlyLabel = 0;
  bool                     hasSeveralLabels = false;
  for (const Labels & part : parts)
  {
    const LabelData & data = LabelData::Of(part);
    const Box         shared = Overlap(data.grid.box, whole.grid.box);
    for (std::int64_t i = 0; i < shared.size[2]; ++i)
    {
      slices.push_back({ &data, static_cast<int>(shared.start[2] + i - data.grid.box.start[2]) });
    }
    if (data.rays)
    {
      hasSeveralLabels = true;
    }
    // An empty part has a label too, which means nothing.
    else if (!hasSeveralLabels && data.label != onlyLabel && CountVoxels(*data.bits) > 0)
    {
      hasSeveralLabels = onlyLabel != 0;
      onlyLabel = data.label;
    }
  }
  assert(static_cast<std::int64_t>(slices.size()) == past - first);

  const Task task(detail::Quietly(context));
  const auto rows = static_cast<int>(whole.grid.box.size[1]);
  if (hasSeveralLabels)
  {
    detail::LabelRays rays(rows, static_cast<int>(slices.size()));
    task.For(slices.size(), [&](std::size_t i) {
      detail::RayReader read(*slices[i].part);
      rays.SetSlice(static_cast<int>(i), [&](int row, std::vector<LabelRun> & runs) {
        const auto ray = read(row, slices[i].index);
        runs.assign(ray.begin(), ray.end());
      });
    });
    return whole.With(std::move(rays), task).ToLabels();
  }
  detail::Bits bits(whole.grid.box.size);
  task.For(slices.size(), [&](std::size_t i) {
    std::copy_n(slices[i].part->bits->Row(0, slices[i].index),
                static_cast<std::size_t>(rows) * bits.GetWordsInRow(),
                bits.Row(0, static_cast<std::int64_t>(i)));
  });
  return whole.With(Share(std::move(bits)), onlyLabel != 0 ? onlyLabel : 1).ToLabels();
}

void
WriteSlabs(const std::vector<Labels> & layers, PixelType type, VoxelSink & sink, const Context & context)
{
  // A block is `rows` by `depth`: either a part of one slice, or a few whole slices.
  const Box &        whole = layers[0].GetGrid().box;
  const auto         rowBytes = static_cast<std::int64_t>(whole.size[0] * layers.size() * SizeOf(type));
  const std::int64_t rows = std::clamp<std::int64_t>(SlabBytes / rowBytes, 1, whole.size[1]);
  const std::int64_t depth =
    sink.TakesSeveralSlices() ? std::max<std::int64_t>(SlabBytes / rowBytes / whole.size[1], 1) : 1;
  const std::int64_t blocksInSlice = (whole.size[1] + rows - 1) / rows;
  const std::int64_t count = blocksInSlice * ((whole.size[2] + depth - 1) / depth);

  const Task         task(context);
  const std::int64_t batch = BlocksPerThread * std::min(task.GetThreads(), MostBatchThreads);
  for (std::int64_t first = 0; first < count; first += batch)
  {
    std::vector<Block> blocks(std::min(batch, count - first));
    task.Part(0, 0).For(blocks.size(), [&](std::size_t i) {
      const std::int64_t index = first + static_cast<std::int64_t>(i);
      const std::int64_t firstRow = whole.start[1] + index % blocksInSlice * rows;
      const std::int64_t firstSlice = whole.start[2] + index / blocksInSlice * depth;
      const Box          box{ { whole.start[0], firstRow, firstSlice }, { whole.size[0], rows, depth } };
      blocks[i] = PackBox(layers, Overlap(box, whole), type, sink.GetPacking());
    });
    for (const Block & block : blocks)
    {
      sink.Append(block);
    }
    task.Report(static_cast<double>(first + batch) / static_cast<double>(std::max(count, first + batch)));
  }
}

} // namespace dexel::io
