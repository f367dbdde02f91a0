// Writes a map in blocks of whole rows, which are compressed in parallel.
#include "Images/dexelFormats.h"
#include "Support/dexelTask.h"
#include "dexelFiles.h"
#include "dexelMapFile.h"

namespace dexel::io
{

void
WriteMap(const Grid & grid, const float * values, OutputFile & file, const Context & context)
{
  ImageHeader header;
  header.grid = grid;
  header.type = PixelType::Float32;

  // A block lies within one slice, which every format accepts. Only a batch of blocks is held at a time.
  constexpr std::int64_t floatsInBlock = 1 << 18;
  constexpr std::int64_t blocksInBatch = 64;
  const Index &          size = grid.box.size;
  const std::int64_t     rowsInBlock = std::clamp<std::int64_t>(floatsInBlock / size[0], 1, size[1]);
  const std::int64_t     blocksInSlice = (size[1] + rowsInBlock - 1) / rowsInBlock;
  const std::int64_t     count = blocksInSlice * size[2];
  const auto             bytesOf = [&](std::int64_t block) {
    const std::int64_t row = block % blocksInSlice * rowsInBlock;
    const float *      first = values + (block / blocksInSlice * size[1] + row) * size[0];
    return std::string_view(reinterpret_cast<const char *>(first),
                            std::min(rowsInBlock, size[1] - row) * size[0] * sizeof(float));
  };

  const detail::Task task(context);
  Naming(file.GetPath(), [&] {
    const std::unique_ptr<VoxelSink> sink = CreateImage(header, file);
    for (std::int64_t first = 0; first < count; first += blocksInBatch)
    {
      std::vector<Block> blocks(std::min(blocksInBatch, count - first));
      task.Aside().For(blocks.size(), [&](std::size_t i) {
        blocks[i] = Pack(bytesOf(first + static_cast<std::int64_t>(i)), sink->GetPacking());
      });
      for (const Block & block : blocks)
      {
        sink->Append(block);
      }
      task.Report(static_cast<double>(first) / static_cast<double>(count));
    }
    sink->Finish();
  });
  task.Report(1);
}

} // namespace dexel::io
