#include "Images/dexelSlabs.h"

#include "Storage/dexelLabelData.h"

#include <cstring>
#include <mutex>

namespace dexel::io
{
namespace
{
using detail::LabelData;
using detail::OneThread;
using detail::Task;

constexpr std::int64_t SlabBytes = std::int64_t{ 1 } << 19;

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

/** What the labels cost while they are worked on: a mask in any case, and runs if there are several labels. */
std::size_t
MemoryOf(const Labels & labels)
{
  const LabelData & data = LabelData::Of(labels);
  const Index &     size = data.grid.box.size;
  const auto        mask = static_cast<std::size_t>((size[0] / 8 + 12) * size[1] * size[2]);
  return mask + (data.rays ? data.rays->CountRuns() * sizeof(LabelRun) : 0);
}

Block
PackBox(const std::vector<Labels> & layers, const Box & box, PixelType type, Packing packing)
{
  thread_local std::vector<char> pixels;
  thread_local std::vector<char> layer;
  const auto                     count = static_cast<std::size_t>(CountVoxels(box));
  const std::size_t              width = SizeOf(type);
  pixels.resize(count * width * layers.size());
  layer.resize(layers.size() > 1 ? count * width : 0);
  for (std::size_t i = 0; i < layers.size(); ++i)
  {
    layers[i]
      .Reframe(box, OneThread)
      .ToPixels({ (layer.empty() ? pixels : layer).data(), type }, Buffer::Unknown, OneThread);
    CopyPixels(layer.data(), 1, &pixels[i * width], layers.size(), layer.size() / width, width);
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

  // Inflating is serial, so one thread does that while the others convert what they have inflated.
  const Task task(context);
  std::mutex reading;
  bool       failed = false;
  task.Part(0, 0).For(std::min(task.GetThreads(), 4U), [&](std::size_t) {
    const auto       bytes = Allocate(depth * sliceBytes);
    std::unique_lock turn(reading);
    while (!failed && m_Past < size[2] && (m_Past < past || m_Memory < memory))
    {
      Grid grid = m_Grid;
      grid.box.start[2] = m_Past;
      grid.box.size[2] = std::min(depth, size[2] - m_Past);
      failed = true;
      m_Source.Read(bytes.get(), grid.box.size[2] * sliceBytes);
      failed = false;
      Slab & slab = m_Held.emplace_back();
      slab.past = m_Past += grid.box.size[2];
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
  for (; !m_Held.empty() && m_Held.front().past <= slice; m_Held.pop_front())
  {
    m_Memory -= m_Held.front().memory;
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

  std::vector<std::pair<const LabelData *, int>> slices;
  Label                                          only = 0;
  bool                                           several = false;
  for (const Labels & part : parts)
  {
    const LabelData & data = LabelData::Of(part);
    const Box         shared = Overlap(data.grid.box, whole.grid.box);
    for (std::int64_t i = 0; i < shared.size[2]; ++i)
    {
      slices.emplace_back(&data, shared.start[2] + i - data.grid.box.start[2]);
    }
    // An empty part has a label too, which means nothing.
    if (!several && (data.rays || (data.label != only && CountVoxels(*data.bits) > 0)))
    {
      several = data.rays || only != 0;
      only = data.label;
    }
  }

  const Task task(detail::Quietly(context));
  const auto rows = static_cast<int>(whole.grid.box.size[1]);
  if (several)
  {
    detail::LabelRays rays(rows, static_cast<int>(slices.size()));
    task.For(slices.size(), [&](std::size_t i) {
      detail::RayReader read(*slices[i].first);
      rays.SetSlice(static_cast<int>(i), [&](int row, std::vector<LabelRun> & runs) {
        const auto ray = read(row, slices[i].second);
        runs.assign(ray.begin(), ray.end());
      });
    });
    return whole.With(std::move(rays), task).ToLabels();
  }
  detail::Bits bits(whole.grid.box.size);
  task.For(slices.size(), [&](std::size_t i) {
    std::copy_n(slices[i].first->bits->Row(0, slices[i].second),
                static_cast<std::size_t>(rows) * bits.GetWordsInRow(),
                bits.Row(0, static_cast<std::int64_t>(i)));
  });
  return whole.With(Share(std::move(bits)), only != 0 ? only : 1).ToLabels();
}

void
WriteSlabs(const std::vector<Labels> & layers, PixelType type, VoxelSink & sink, const Context & context)
{
  const Box &        whole = layers[0].GetGrid().box;
  const auto         rowBytes = static_cast<std::int64_t>(whole.size[0] * layers.size() * SizeOf(type));
  const std::int64_t rows = std::clamp<std::int64_t>(SlabBytes / rowBytes, 1, whole.size[1]);
  const std::int64_t depth =
    sink.TakesSeveralSlices() ? std::max<std::int64_t>(SlabBytes / rowBytes / whole.size[1], 1) : 1;
  const std::int64_t inSlice = (whole.size[1] + rows - 1) / rows;
  const std::int64_t count = inSlice * ((whole.size[2] + depth - 1) / depth);

  const Task         task(context);
  const std::int64_t batch = 16 * std::int64_t{ std::min(task.GetThreads(), 16U) };
  for (std::int64_t first = 0; first < count; first += batch)
  {
    std::vector<Block> blocks(std::min(batch, count - first));
    task.Part(0, 0).For(blocks.size(), [&](std::size_t i) {
      const std::int64_t index = first + static_cast<std::int64_t>(i);
      const Box          box{
        { whole.start[0], whole.start[1] + index % inSlice * rows, whole.start[2] + index / inSlice * depth },
        { whole.size[0], rows, depth }
      };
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
