// Reads a scan's voxels, a few slices at a time, into one block of memory.
#include "dexelGreyScan.h"

#include "Images/dexelFormats.h"
#include "Support/dexelMemory.h"
#include "Support/dexelTask.h"

#include <limits>

namespace dexel::io
{

std::shared_ptr<const void>
ReadAllVoxels(const OpenedImage & image, const Context & context)
{
  // About this many bytes are read between two reports of progress.
  constexpr std::size_t bytesInPart = std::size_t{ 1 } << 24;

  const detail::Task      task(context);
  const ImageHeader &     header = image.header;
  const std::int64_t      slices = header.grid.box.size[2] * (header.interleaved ? 1 : header.layers);
  const auto              bytes = static_cast<std::size_t>(CountBytes(header));
  const std::size_t       bytesInSlice = bytes / static_cast<std::size_t>(slices);
  const std::size_t       step = std::max<std::size_t>(bytesInPart / bytesInSlice, 1) * bytesInSlice;
  std::shared_ptr<char[]> values = Allocate(bytes);
  detail::AdviseHugePages(values.get(), bytes);
  for (std::size_t done = 0; done < bytes; done += step)
  {
    task.Report(static_cast<double>(done) / static_cast<double>(bytes));
    image.voxels->Read(values.get() + done, std::min(step, bytes - done));
  }
  image.voxels->Finish();
  task.Report(1);
  return values;
}

GreyScan
ReadGreyScan(const std::string & path, const Selection & selection, const Context & context)
{
  // A threshold marks the voxels as grey values, which a tilted or uneven scan then interpolates as it is resampled.
  Selection grey;
  grey.series = selection.series;
  grey.voxelSize = selection.voxelSize;
  grey.acceptGaps = selection.acceptGaps;
  grey.threshold = { { -std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity() } };

  const detail::Task task(context);
  // A SEG would take the threshold for a fraction. It is opened as it is, and refused below.
  const OpenedImage image = OpenImage(path, IsDicomSeg(path) ? Selection() : grey, task.Aside().ToContext());
  return Naming(path, [&] {
    if (image.segmentation)
    {
      throw Error(detail::Compose("not-a-scan", "it holds segments, not grey values; give the scan that they lie on"));
    }
    if (image.header.layers > 1)
    {
      throw Error(detail::Text(
        "it has ", image.header.layers, " values at each voxel, and one is needed here; save one channel by itself"));
    }
    return GreyScan{ image.header, ReadAllVoxels(image, task.ToContext()) };
  });
}

} // namespace dexel::io
