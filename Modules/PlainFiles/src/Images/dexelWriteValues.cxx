// Writes a map, or any image that is held whole, in blocks of whole rows, which are compressed in parallel.
#include "Images/dexelFormats.h"
#include "Support/dexelTask.h"
#include "dexelFiles.h"
#include "dexelMapFile.h"
#include "dexelWholeFiles.h"

namespace dexel::io
{

void
WriteValues(const ImageHeader & header, const void * values, OutputFile & file, const Context & context)
{
  // A block lies within one slice, which every format accepts. Only a batch of blocks is held at a time.
  constexpr std::int64_t bytesInBlock = 1 << 20;
  constexpr std::int64_t blocksInBatch = 64;
  const std::int64_t     bytes = Naming(file.GetPath(), [&] { return CountBytes(header); });
  const std::int64_t     rows = header.grid.box.size[1];
  const std::int64_t     slices = header.grid.box.size[2] * (header.interleaved ? 1 : header.layers);
  const std::int64_t     bytesInRow = bytes / slices / rows;
  const std::int64_t     rowsInBlock = std::clamp<std::int64_t>(bytesInBlock / bytesInRow, 1, rows);
  const std::int64_t     blocksInSlice = (rows + rowsInBlock - 1) / rowsInBlock;
  const std::int64_t     count = blocksInSlice * slices;
  const auto             bytesOf = [&](std::int64_t block) {
    const std::int64_t row = block % blocksInSlice * rowsInBlock;
    const char *       first = static_cast<const char *>(values) + (block / blocksInSlice * rows + row) * bytesInRow;
    return std::string_view(first, std::min(rowsInBlock, rows - row) * bytesInRow);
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

void
WriteMap(const Grid & grid, const float * values, OutputFile & file, const Context & context)
{
  ImageHeader header;
  header.grid = grid;
  header.type = PixelType::Float32;
  WriteValues(header, values, file, context);
}

} // namespace dexel::io
