#include "dexelVolume.h"

#include <itkGDCMImageIO.h>
#include <itkGDCMSeriesFileNames.h>
#include <itkMetaDataObject.h>
#include <itkMetaImageIO.h>
#include <itkNiftiImageIO.h>
#include <itkNrrdImageIO.h>
#include <itkTIFFImageIO.h>
#include <zlib.h>

#include <random>

namespace dexel::test
{
namespace
{
using Code = itk::IOComponentEnum;
constexpr std::array Codes{ Code::UCHAR, Code::CHAR,      Code::USHORT,   Code::SHORT, Code::UINT,
                            Code::INT,   Code::ULONGLONG, Code::LONGLONG, Code::FLOAT, Code::DOUBLE };

itk::ImageIOBase::Pointer
ChooseIo(const std::string & path)
{
  if (Contains(path, ".nrrd") || Contains(path, ".nhdr"))
  {
    return itk::NrrdImageIO::New();
  }
  if (Contains(path, ".nii"))
  {
    return itk::NiftiImageIO::New();
  }
  if (Contains(path, ".mh"))
  {
    return itk::MetaImageIO::New();
  }
  if (Contains(path, ".tif"))
  {
    return itk::TIFFImageIO::New();
  }
  return itk::GDCMImageIO::New();
}

template <typename T>
void
Copy(std::vector<double> & values, std::vector<char> & bytes, bool toBytes)
{
  bytes.resize(values.size() * sizeof(T));
  auto * pixels = reinterpret_cast<T *>(bytes.data());
  if (toBytes)
  {
    std::copy(values.begin(), values.end(), pixels);
  }
  else
  {
    std::copy_n(pixels, values.size(), values.begin());
  }
}

constexpr std::array Copiers{ Copy<std::uint8_t>,  Copy<std::int8_t>,  Copy<std::uint16_t>, Copy<std::int16_t>,
                              Copy<std::uint32_t>, Copy<std::int32_t>, Copy<std::uint64_t>, Copy<std::int64_t>,
                              Copy<float>,         Copy<double> };

void
SetWholeRegion(itk::ImageIOBase & io)
{
  itk::ImageIORegion region(io.GetNumberOfDimensions());
  for (unsigned int axis = 0; axis < io.GetNumberOfDimensions(); ++axis)
  {
    region.SetSize(axis, io.GetDimensions(axis));
  }
  io.SetIORegion(region);
}
} // namespace

Volume::Volume(const Index & size, double value)
  : values(size[0] * size[1] * size[2], value)
{
  grid.box.size = size;
}

double &
Volume::At(std::int64_t x, std::int64_t y, std::int64_t z, std::int64_t layer)
{
  return values.at(((z * grid.box.size[1] + y) * grid.box.size[0] + x) * layers + layer);
}

Volume &
Volume::Fill(const Box & box, double value)
{
  const Box part = Overlap(box, grid.box);
  for (std::int64_t i = 0; i < part.size[1] * part.size[2]; ++i)
  {
    std::fill_n(
      &At(part.start[0], part.start[1] + i % part.size[1], part.start[2] + i / part.size[1]), part.size[0], value);
  }
  return *this;
}

std::int64_t
Volume::Count(double value) const
{
  return std::count(values.begin(), values.end(), value);
}

std::int64_t
Volume::CountForeground() const
{
  return static_cast<std::int64_t>(values.size()) - Count(0);
}

Volume
MakeSample(const Index & size, unsigned int seed)
{
  Volume volume(size);
  volume.grid.spacing = { 0.5, 0.75, 1.25 };
  volume.grid.origin = { -12.5, 30.25, 7 };
  volume.grid.axes = { { { 0.6, 0.8, 0 }, { 0, 0, -1 }, { -0.8, 0.6, 0 } } };
  std::mt19937 random(seed);
  const auto   below = [&](std::int64_t limit) { return static_cast<std::int64_t>(random() % limit); };
  for (int i = 0; i < 9; ++i)
  {
    volume.Fill({ { below(size[0]), below(size[1]), below(size[2]) },
                  { 1 + below(size[0] / 3 + 1), 1 + below(size[1] / 3 + 1), 1 + below(size[2] / 3 + 1) } },
                1 + i % 3);
  }
  return volume;
}

Volume
Load(const std::string & path)
{
  const auto io = ChooseIo(path);
  io->SetFileName(path);
  io->ReadImageInformation();
  SetWholeRegion(*io);
  std::vector<char> bytes(io->GetImageSizeInBytes());
  io->Read(bytes.data());

  Volume volume;
  Grid & grid = volume.grid;
  grid.dimension = std::min(io->GetNumberOfDimensions(), 3U);
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    grid.box.size[axis] = static_cast<std::int64_t>(io->GetDimensions(axis));
    grid.spacing[axis] = io->GetSpacing(axis);
    grid.origin[axis] = io->GetOrigin(axis);
    std::copy_n(io->GetDirection(axis).begin(), grid.dimension, grid.axes[axis].begin());
  }
  const Code code = io->GetComponentType();
  const auto type = std::find(Codes.begin(),
                              Codes.end(),
                              code == Code::ULONG  ? Code::ULONGLONG
                              : code == Code::LONG ? Code::LONGLONG
                                                   : code) -
                    Codes.begin();
  volume.type = static_cast<PixelType>(type);
  volume.layers = io->GetNumberOfComponents();
  volume.values.resize(io->GetImageSizeInComponents());
  Copiers.at(type)(volume.values, bytes, false);
  for (const std::string & key : io->GetMetaDataDictionary().GetKeys())
  {
    itk::ExposeMetaData(io->GetMetaDataDictionary(), key, volume.fields[key]);
  }
  return volume;
}

Volume
LoadSeries(const std::string & folder)
{
  const auto names = itk::GDCMSeriesFileNames::New();
  names->SetDirectory(folder);
  std::vector<Volume> slices;
  for (const std::string & name : names->GetInputFileNames())
  {
    slices.push_back(Load(name));
  }
  Volume         volume = slices.at(0);
  const Vector & first = volume.grid.origin;
  const Vector & second = slices.at(1).grid.origin;
  volume.grid.spacing[2] = std::hypot(second[0] - first[0], second[1] - first[1], second[2] - first[2]);
  volume.grid.box.size[2] = static_cast<std::int64_t>(slices.size());
  for (std::size_t i = 1; i < slices.size(); ++i)
  {
    volume.values.insert(volume.values.end(), slices[i].values.begin(), slices[i].values.end());
  }
  return volume;
}

void
Save(const Volume & volume, const std::string & path, bool compressed)
{
  const auto   io = ChooseIo(path);
  const Grid & grid = volume.grid;
  io->SetFileName(path);
  io->SetUseCompression(compressed);
  io->SetNumberOfDimensions(grid.dimension);
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    io->SetDimensions(axis, grid.box.size[axis]);
    io->SetSpacing(axis, grid.spacing[axis]);
    io->SetOrigin(axis, grid.origin[axis]);
    io->SetDirection(axis, std::vector(grid.axes[axis].begin(), grid.axes[axis].begin() + grid.dimension));
  }
  const auto type = static_cast<std::size_t>(volume.type);
  io->SetComponentType(Codes.at(type));
  io->SetPixelType(volume.layers > 1 ? itk::IOPixelEnum::VECTOR : itk::IOPixelEnum::SCALAR);
  io->SetNumberOfComponents(volume.layers);
  for (const auto & [key, value] : volume.fields)
  {
    itk::EncapsulateMetaData(io->GetMetaDataDictionary(), key, value);
  }
  SetWholeRegion(*io);
  std::vector<double> values = volume.values;
  std::vector<char>   bytes;
  Copiers.at(type)(values, bytes, true);
  io->Write(bytes.data());
}

::testing::AssertionResult
HaveSameGrid(const Volume & a, const Volume & b, double tolerance)
{
  const auto numbers = [](const Grid & grid) {
    return std::array{ grid.spacing, grid.origin, grid.axes[0], grid.axes[1], grid.axes[2] };
  };
  const auto first = numbers(a.grid);
  const auto second = numbers(b.grid);
  bool       same = a.grid.box.size == b.grid.box.size && a.grid.dimension == b.grid.dimension;
  for (std::size_t i = 0; i < 15; ++i)
  {
    same = same && std::abs(first[i / 3][i % 3] - second[i / 3][i % 3]) <= tolerance;
  }
  using ::testing::PrintToString;
  return same ? ::testing::AssertionSuccess()
              : ::testing::AssertionFailure() << PrintToString(a.grid.box.size) << PrintToString(first) << " against "
                                              << PrintToString(b.grid.box.size) << PrintToString(second);
}

::testing::AssertionResult
AreSame(const Volume & a, const Volume & b, double tolerance)
{
  if (a.values != b.values)
  {
    return ::testing::AssertionFailure() << "the values differ: " << a.CountForeground() << " of " << a.values.size()
                                         << " are foreground, against " << b.CountForeground() << " of "
                                         << b.values.size();
  }
  return HaveSameGrid(a, b, tolerance);
}

Volume
Dilated(Volume volume, double radius)
{
  const Index &       size = volume.grid.box.size;
  const Vector &      step = volume.grid.spacing;
  std::vector<Vector> points;
  for (std::int64_t i = 0; i < CountVoxels(volume.grid.box); ++i)
  {
    const Index index{ i % size[0], i / size[0] % size[1], i / size[0] / size[1] };
    points.push_back({ step[0] * index[0], step[1] * index[1], step[2] * index[2] });
  }
  const std::vector<double> before = volume.values;
  std::vector<double>       nearest(before.size(), std::pow(radius * (1 + 1e-6), 2));
  for (std::size_t from = 0; from < before.size(); ++from)
  {
    for (std::size_t to = 0; before[from] != 0 && to < before.size(); ++to)
    {
      const Vector d{ points[to][0] - points[from][0],
                      points[to][1] - points[from][1],
                      points[to][2] - points[from][2] };
      const double squared = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
      double &     value = volume.values[to];
      if (squared < nearest[to] || (squared == nearest[to] && (value == 0 || before[from] < value)))
      {
        nearest[to] = squared;
        value = before[from];
      }
    }
  }
  return volume;
}

std::string
Gzip(const std::string & bytes)
{
  const char * path = "../scratch.gz";
  gzFile       file = gzopen(path, "wb");
  gzwrite(file, bytes.data(), bytes.size());
  gzclose(file);
  return ReadBytes(path);
}

std::string
Gunzip(const std::string & path)
{
  gzFile                 file = gzopen(path.c_str(), "rb");
  std::string            bytes;
  std::array<char, 4096> part;
  int                    size = 0;
  while ((size = gzread(file, part.data(), part.size())) > 0)
  {
    bytes.append(part.data(), size);
  }
  EXPECT_EQ(size, 0) << path;
  EXPECT_EQ(gzclose(file), Z_OK) << path;
  return bytes;
}

} // namespace dexel::test
