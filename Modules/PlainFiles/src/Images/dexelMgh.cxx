// Reads FreeSurfer's .mgh and .mgz, which hold a big-endian header and then one volume after another.
#include "Images/dexelPayload.h"
#include "Support/dexelTask.h"
#include "Support/dexelVectorMath.h"

namespace dexel::io
{
namespace
{
// The size of the header, and the byte at which each of its fields starts.
constexpr std::size_t HeaderBytes = 284;
constexpr std::size_t VersionAt = 0;
constexpr std::size_t SizeAt = 4;
constexpr std::size_t VolumesAt = 16;
constexpr std::size_t TypeAt = 20;
constexpr std::size_t HasGeometryAt = 28;
constexpr std::size_t SpacingAt = 30;
constexpr std::size_t DirectionsAt = 42;
constexpr std::size_t CentreAt = 78;

constexpr bool Swapped = !NativeIsBigEndian;

std::int32_t
GetInteger(const std::string & bytes, std::size_t at)
{
  return Peek<std::int32_t>(bytes, at, Swapped);
}

Vector
GetVector(const std::string & bytes, std::size_t at)
{
  const auto part = [&](std::size_t i) { return Peek<float>(bytes, at + i * sizeof(float), Swapped); };
  return { part(0), part(1), part(2) };
}
} // namespace

OpenedImage
OpenMgh(const std::string & path, const Selection &, const Context & context)
{
  auto        payload = OpenPayload(path);
  std::string bytes(HeaderBytes, '\0');
  payload->Read(bytes.data(), bytes.size());

  const std::map<int, PixelType> types{ { 0, PixelType::UInt8 },
                                        { 1, PixelType::Int32 },
                                        { 3, PixelType::Float32 },
                                        { 4, PixelType::Int16 },
                                        { 10, PixelType::UInt16 } };
  const auto                     type = types.find(GetInteger(bytes, TypeAt));
  // Newer files keep an intent code above the lowest byte of the version.
  const int version = GetInteger(bytes, VersionAt) & 0xFF;
  if (version != 1 || type == types.end())
  {
    RefuseMalformed("it has no header of an MGH image of numbers; check its extension, or export it again");
  }

  OpenedImage   image;
  ImageHeader & header = image.header;
  header.type = type->second;
  header.layers = GetInteger(bytes, VolumesAt);
  header.interleaved = false;
  header.hasOrientation = Peek<std::int16_t>(bytes, HasGeometryAt, Swapped) > 0;

  Grid & grid = header.grid;
  if (header.hasOrientation)
  {
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      SetStep(grid, axis, detail::RasToLps(GetVector(bytes, DirectionsAt + axis * 3 * sizeof(float))));
    }
    grid.spacing = GetVector(bytes, SpacingAt);
    grid.origin = detail::RasToLps(GetVector(bytes, CentreAt));
  }
  else
  {
    grid.axes = { { { 1, 0, 0 }, { 0, 0, -1 }, { 0, -1, 0 } } };
    detail::Note(context,
                 "geometry-assumed",
                 "the MGH header gives no geometry, so coronal slices of 1 mm are assumed, as in FreeSurfer");
  }
  // The header places the middle of the volume, and the grid needs its first voxel.
  Vector toFirstVoxel{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    grid.box.size[axis] = GetInteger(bytes, SizeAt + axis * sizeof(std::int32_t));
    toFirstVoxel[axis] = static_cast<double>(grid.box.size[axis]) / -2;
  }
  grid.origin = ToPoint(grid, toFirstVoxel);

  payload->Expect(header, true);
  image.voxels = std::move(payload);
  return image;
}

} // namespace dexel::io
