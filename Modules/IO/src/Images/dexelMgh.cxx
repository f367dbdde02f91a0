// FreeSurfer's .mgh and .mgz: a big-endian header of 284 bytes, then one volume after another.
#include "Images/dexelPayload.h"
#include "Support/dexelTask.h"
#include "Support/dexelVectorMath.h"

namespace dexel::io
{

OpenedImage
OpenMgh(const std::string & path, const Selection &, const Context & context)
{
  using namespace detail;
  auto        payload = OpenPayload(path);
  std::string bytes(284, '\0');
  payload->Read(bytes.data(), bytes.size());
  const auto whole = [&](std::size_t at) { return Peek<std::int32_t>(bytes, at, !NativeIsBigEndian); };
  const auto vector = [&](std::size_t at) {
    const auto real = [&](std::size_t i) { return Peek<float>(bytes, at + 4 * i, !NativeIsBigEndian); };
    return Vector{ real(0), real(1), real(2) };
  };
  const std::map<int, PixelType> types{ { 0, PixelType::UInt8 },
                                        { 1, PixelType::Int32 },
                                        { 3, PixelType::Float32 },
                                        { 4, PixelType::Int16 },
                                        { 10, PixelType::UInt16 } };
  // Newer versions keep an intent code above the lowest byte.
  if ((whole(0) & 0xFF) != 1 || types.count(whole(20)) == 0)
  {
    throw Error("it has no header of an MGH image of numbers; check its extension, or export it again");
  }

  OpenedImage   image;
  ImageHeader & header = image.header;
  Grid &        grid = header.grid;
  header.type = types.at(whole(20));
  header.layers = whole(16);
  header.interleaved = false;
  grid.box.size = { whole(4), whole(8), whole(12) };
  if (Peek<std::int16_t>(bytes, 28, !NativeIsBigEndian) > 0)
  {
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      SetStep(grid, axis, RasToLps(vector(42 + 12 * axis)));
    }
    grid.spacing = vector(30);
    grid.origin = RasToLps(vector(78));
  }
  else
  {
    grid.axes = { { { 1, 0, 0 }, { 0, 0, -1 }, { 0, -1, 0 } } };
    Note(context,
         "geometry-assumed",
         "the MGH header gives no geometry, so coronal slices of 1 mm are assumed, as in FreeSurfer");
  }
  // The header places the middle of the volume.
  grid.origin = ToPoint(grid, { whole(4) / -2.0, whole(8) / -2.0, whole(12) / -2.0 });
  payload->Expect(header, true);
  image.voxels = std::move(payload);
  return image;
}

} // namespace dexel::io
