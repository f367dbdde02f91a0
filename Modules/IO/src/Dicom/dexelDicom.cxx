#include "Images/dexelFormats.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <gdcmReader.h>
#include <gdcmStringFilter.h>
#include <itkGDCMImageIO.h>

#include <cmath>
#include <cstring>
#include <filesystem>

// Nothing but geometry and pixels leaves this file, so no detail of the patient can reach an output.
namespace dexel::io
{
namespace
{
using detail::Text;

struct Slice
{
  std::string         path;
  std::string         uid;
  std::string         title;
  std::vector<double> position;
  std::vector<double> orientation;
  std::vector<double> spacing;
  std::int64_t        columns = 0;
  std::int64_t        rows = 0;
  std::int64_t        frames = 1;
  double              thickness = 1;

  /** All that decides the type that ITK reads the pixels as. */
  std::string encoding;

  /** What is wrong with the file, if anything. */
  std::string fault;
};

using Series = std::vector<Slice>;

std::string
ReadPart(const std::string & path, std::int64_t offset, std::size_t size)
{
  std::ifstream stream(path, std::ios::binary);
  std::string   bytes(size, '\0');
  stream.seekg(std::max<std::int64_t>(offset, 0)).read(bytes.data(), static_cast<std::streamsize>(size));
  return bytes;
}

/** GDCM fills the missing part of a short file with zeros. */
bool
HoldsAllPixels(const gdcm::Reader & reader, const Slice & slice, std::int64_t bits)
{
  const auto & syntax = reader.GetFile().GetHeader().GetDataSetTransferSyntax();
  const auto   size = static_cast<std::int64_t>(std::filesystem::file_size(slice.path));
  if (syntax.IsEncapsulated())
  {
    constexpr std::size_t tail = 4096;
    const std::string     closing("\xFE\xFF\xDD\xE0\0\0\0\0", 8);
    return ReadPart(slice.path, size - static_cast<std::int64_t>(tail), tail).find(closing) != std::string::npos;
  }
  const auto start = static_cast<std::int64_t>(reader.GetStreamCurrentPosition());
  return syntax.IsEncoded() || (start > 0 && size - start >= slice.columns * slice.rows * bits / 8);
}

/** Nothing for a file that is no DICOM image. */
std::optional<Slice>
ReadSlice(const std::string & path)
{
  const bool        marked = ReadPart(path, 128, 4) == "DICM";
  const std::string group = ReadPart(path, 0, 2);
  if (!marked && group != std::string("\x08\0", 2) && group != std::string("\x02\0", 2))
  {
    if (HasExtension(path, ".dcm") || HasExtension(path, ".ima"))
    {
      throw FileError(path, "it is no DICOM file, or is truncated; copy it again, or take it out of the folder");
    }
    return std::nullopt;
  }

  const Suspect   suspect(path);
  const gdcm::Tag pixels(0x7FE0, 0x0010);
  gdcm::Reader    reader;
  reader.SetFileName(path.c_str());
  const bool read = reader.ReadUpToTag(pixels, { pixels });

  gdcm::StringFilter filter;
  filter.SetFile(reader.GetFile());
  const auto text = [&](std::uint16_t high, std::uint16_t low) {
    const gdcm::Tag tag(high, low);
    std::string     value = reader.GetFile().GetDataSet().FindDataElement(tag) ? filter.ToString(tag) : "";
    std::replace(value.begin(), value.end(), '\\', ' ');
    return std::string(Trim(value.c_str()));
  };

  Slice slice;
  slice.path = path;
  slice.rows = ToNumber<std::uint16_t>(text(0x28, 0x10)).value_or(0);
  slice.columns = ToNumber<std::uint16_t>(text(0x28, 0x11)).value_or(0);
  if (marked && (!read || slice.rows == 0))
  {
    gdcm::MediaStorage storage;
    storage.SetFromHeader(reader.GetFile().GetHeader());
    if (!read || storage == gdcm::MediaStorage::CTImageStorage || storage == gdcm::MediaStorage::MRImageStorage)
    {
      throw FileError(path, "the file is truncated or damaged; copy it again, or take it out of the folder");
    }
  }
  if (!read || slice.rows == 0)
  {
    return std::nullopt;
  }

  slice.uid = text(0x20, 0x0E);
  slice.title = Trim(text(0x08, 0x60) + ' ' + text(0x08, 0x103E));
  slice.position = ToNumbers<double>(text(0x20, 0x32));
  slice.orientation = ToNumbers<double>(text(0x20, 0x37));
  slice.spacing = ToNumbers<double>(text(0x28, 0x30));
  slice.frames = ToNumber<int>(text(0x28, 0x08)).value_or(1);
  slice.thickness = ToNumber<double>(text(0x18, 0x50)).value_or(1);
  slice.encoding = Join(
    std::array{ text(0x28, 0x100), text(0x28, 0x101), text(0x28, 0x103), text(0x28, 0x1052), text(0x28, 0x1053) }, "/");
  if (slice.frames > 1)
  {
    slice.fault = "it is multi-frame DICOM, which is not read; export it as single slices, NRRD or NIfTI";
  }
  else if (slice.position.size() != 3 || slice.orientation.size() != 6 || slice.spacing.size() != 2 ||
           !std::isfinite(slice.position[0] + slice.position[1] + slice.position[2]))
  {
    slice.fault = "it gives no position, orientation or pixel spacing; choose a CT or MR series";
  }
  else if (!HoldsAllPixels(reader, slice, ToNumber<std::uint8_t>(text(0x28, 0x100)).value_or(16)))
  {
    slice.fault = "the file is truncated (it ends before its last pixel); copy or export it again";
  }
  return slice;
}

bool
BelongTogether(const Slice & a, const Slice & b)
{
  const auto near = [](const std::vector<double> & p, const std::vector<double> & q) {
    return std::equal(
      p.begin(), p.end(), q.begin(), q.end(), [](double x, double y) { return std::abs(x - y) < 1e-3; });
  };
  return a.uid == b.uid && a.rows == b.rows && a.columns == b.columns && near(a.orientation, b.orientation) &&
         near(a.spacing, b.spacing);
}

Series
ChooseSeries(std::vector<std::string> paths, const std::string & wanted)
{
  std::sort(paths.begin(), paths.end());
  std::vector<Series> all;
  for (const std::string & path : paths)
  {
    if (auto slice = ReadSlice(path))
    {
      const auto home =
        std::find_if(all.begin(), all.end(), [&](const Series & s) { return BelongTogether(s[0], *slice); });
      (home == all.end() ? all.emplace_back() : *home).push_back(std::move(*slice));
    }
  }
  if (all.empty())
  {
    throw Error("the folder holds no DICOM images or TIFF slices; name a file, or the folder of a series");
  }

  std::vector<std::string> list;
  std::vector<Series *>    matches;
  for (Series & series : all)
  {
    const Slice &     first = series[0];
    const std::string number = Text(list.size() + 1);
    list.push_back(Text(
      number, " = ", first.title, " (", first.columns, 'x', first.rows, 'x', series.size(), ", UID ", first.uid, ')'));
    if (wanted.empty() || wanted == number || wanted == first.uid)
    {
      matches.push_back(&series);
    }
  }
  if (matches.size() != 1)
  {
    throw Error(Text(matches.empty() ? "it has no series " + wanted : Text("it holds ", all.size(), " DICOM series"),
                     "; choose one with --series N: ",
                     Join(list, ", ")));
  }
  return std::move(*matches[0]);
}

/** Sorts the slices, and refuses any that do not lie on one square grid. */
Grid
Arrange(Series & series)
{
  Grid         grid;
  const Slice  any = series[0];
  const auto & o = any.orientation;
  SetStep(grid, 0, { o[0], o[1], o[2] });
  SetStep(grid, 1, { o[3], o[4], o[5] });
  SetStep(grid, 2, NormalOf(grid));
  grid.spacing = { any.spacing[1], any.spacing[0], any.thickness > 0 ? any.thickness : 1 };
  grid.box.size = { any.columns, any.rows, static_cast<std::int64_t>(series.size()) };
  RequireValid(grid);

  const auto along = [&](const Slice & slice, std::size_t axis) {
    return detail::Dot({ slice.position[0], slice.position[1], slice.position[2] }, grid.axes[axis]);
  };
  std::stable_sort(
    series.begin(), series.end(), [&](const Slice & a, const Slice & b) { return along(a, 2) < along(b, 2); });
  std::copy_n(series[0].position.begin(), 3, grid.origin.begin());
  if (series.size() == 1)
  {
    return grid;
  }

  const auto   from = [&](std::size_t i, std::size_t axis) { return along(series[i], axis) - along(series[0], axis); };
  const double length = from(series.size() - 1, 2);
  const double gap = length / static_cast<double>(series.size() - 1);
  // Positions are stored as text, often to two decimals.
  const double tolerance = std::min(0.1 * gap, std::max(0.011, 0.01 * gap));

  double smallest = gap;
  double largest = gap;
  double astray = 0;
  double aside = 0;
  for (std::size_t i = 1; i < series.size(); ++i)
  {
    smallest = std::min(smallest, from(i, 2) - from(i - 1, 2));
    largest = std::max(largest, from(i, 2) - from(i - 1, 2));
    astray = std::max(astray, std::abs(from(i, 2) - gap * static_cast<double>(i)));
    aside = std::max(aside, std::hypot(from(i, 0), from(i, 1)));
  }
  if (gap > 0 && aside > std::max(tolerance, 1e-3 * length))
  {
    const double degrees = std::round(100 * detail::ToDegrees(std::atan2(aside, length))) / 100;
    throw Error(Text("the series has a gantry tilt of ",
                     degrees,
                     " degrees, which would distort distances; resample it to a square grid first"));
  }
  if (gap <= 0 || astray > tolerance)
  {
    throw Error(Text("the gaps between its slices are uneven, from ",
                     smallest,
                     " to ",
                     largest,
                     " mm; look for missing or repeated slices, or resample the series first"));
  }
  grid.spacing[2] = gap;
  return grid;
}

class DicomSource : public VoxelSource
{
public:
  explicit DicomSource(Series series)
    : m_Series(std::move(series))
    , m_Uniform(std::all_of(m_Series.begin(),
                            m_Series.end(),
                            [&](const Slice & slice) { return slice.encoding == m_Series[0].encoding; }))
    , m_Type(m_Uniform ? Decode(m_Series[0]) : PixelType::Float64)
  {}

  [[nodiscard]] PixelType
  GetType() const
  {
    return m_Type;
  }

  void
  Read(char * bytes, std::size_t size) override
  {
    const auto pixels = static_cast<std::size_t>(m_Series[0].rows * m_Series[0].columns);
    for (std::size_t done = 0; done < size; done += pixels * SizeOf(m_Type))
    {
      const Slice &   slice = m_Series.at(m_Next++);
      const PixelType type = Decode(slice);
      if (m_Pixels.size() != pixels * SizeOf(type) || (m_Uniform && type != m_Type))
      {
        throw FileError(slice.path, "its pixels are colours, or unlike those of its series; choose a CT or MR series");
      }
      if (type == m_Type)
      {
        std::memcpy(bytes + done, m_Pixels.data(), m_Pixels.size());
      }
      else
      {
        ToDoubles(m_Pixels.data(), type, pixels, 1, 0, reinterpret_cast<double *>(bytes + done));
      }
    }
  }

private:
  /** Fills m_Pixels with the slice's values, rescaled to HU. */
  PixelType
  Decode(const Slice & slice)
  {
    using Code = itk::IOComponentEnum;
    const Suspect suspect(slice.path);
    const auto    io = itk::GDCMImageIO::New();
    try
    {
      io->SetFileName(slice.path);
      io->ReadImageInformation();
      m_Pixels.resize(io->GetImageSizeInBytes());
      io->Read(m_Pixels.data());
    }
    catch (const itk::ExceptionObject &)
    {
      throw FileError(slice.path, "its pixels cannot be decoded; export the series again, uncompressed");
    }
    return FindPixelType<Code>({ Code::UCHAR,
                                 Code::CHAR,
                                 Code::USHORT,
                                 Code::SHORT,
                                 Code::UINT,
                                 Code::INT,
                                 Code::ULONGLONG,
                                 Code::LONGLONG,
                                 Code::FLOAT,
                                 Code::DOUBLE },
                               io->GetComponentType());
  }

  Series            m_Series;
  std::vector<char> m_Pixels;
  bool              m_Uniform;
  PixelType         m_Type;
  std::size_t       m_Next = 0;
};
} // namespace

OpenedImage
OpenDicom(const std::vector<std::string> & paths, const std::string & series)
{
  Series slices = ChooseSeries(paths, series);
  for (const Slice & slice : slices)
  {
    if (!slice.fault.empty())
    {
      throw FileError(slice.path, slice.fault);
    }
  }
  OpenedImage image;
  image.header.grid = Arrange(slices);
  auto source = std::make_unique<DicomSource>(std::move(slices));
  image.header.type = source->GetType();
  image.voxels = std::move(source);
  return image;
}

} // namespace dexel::io
