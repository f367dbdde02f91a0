#include "Images/dexelFormats.h"

#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <cmath>
#include <cstring>
#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;

enum class Format
{
  Nrrd,
  Nifti,
  MetaImage,
  Tiff
};

std::optional<Format>
FindFormat(const std::string & path)
{
  const std::pair<const char *, Format> formats[] = { { ".nrrd", Format::Nrrd },     { ".nhdr", Format::Nrrd },
                                                      { ".nii", Format::Nifti },     { ".nii.gz", Format::Nifti },
                                                      { ".mha", Format::MetaImage }, { ".mhd", Format::MetaImage },
                                                      { ".tif", Format::Tiff },      { ".tiff", Format::Tiff } };
  for (const auto & [extension, format] : formats)
  {
    if (HasExtension(path, extension))
    {
      return format;
    }
  }
  return std::nullopt;
}

Format
RequireFormat(const std::string & path, const char * more)
{
  const auto format = FindFormat(path);
  if (!format)
  {
    throw FileError(path,
                    Text("its extension names no known format; use .nrrd, .seg.nrrd, .nhdr, .nii, .nii.gz, .mha, .mhd "
                         "or .tif for an image, or .stl, .ply, .obj, .vtp or .vtk for a mesh",
                         more));
  }
  return *format;
}

/** Sorts slice9 before slice10. */
std::string
NaturalKey(const std::string & name)
{
  constexpr std::size_t width = 24;
  std::string           key;
  for (std::size_t at = 0; at < name.size();)
  {
    const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
    key.append(digits > 0 && digits < width ? width - digits : 0, '0');
    key += name.substr(at, std::max<std::size_t>(digits, 1));
    at += std::max<std::size_t>(digits, 1);
  }
  return key;
}

OpenedImage
OpenFolder(const std::string & path, const Selection & selection, const Context & context)
{
  std::multimap<std::string, std::string> tiffs;
  std::vector<std::string>                others;
  std::error_code                         error;
  for (std::filesystem::recursive_directory_iterator entry(path, error), end; !error && entry != end;
       entry.increment(error))
  {
    std::error_code brokenLink;
    if (entry->path().filename().string()[0] == '.')
    {
      entry.disable_recursion_pending();
    }
    else if (entry->is_regular_file(brokenLink))
    {
      if (entry.depth() == 0 && FindFormat(entry->path()) == Format::Tiff)
      {
        tiffs.emplace(NaturalKey(entry->path()), entry->path());
      }
      else
      {
        others.push_back(entry->path());
      }
    }
  }
  if (error)
  {
    throw Error("cannot read the folder (" + error.message() + "); check its permissions");
  }
  if (tiffs.size() <= others.size())
  {
    return OpenDicom(others, selection.series);
  }
  std::vector<std::string> slices;
  slices.reserve(tiffs.size());
  for (const auto & tiff : tiffs)
  {
    slices.push_back(tiff.second);
  }
  return OpenTiff(slices, selection.voxelSize, context);
}

template <typename T>
void
Rescale(const char * in, std::size_t count, double slope, double intercept, double * out)
{
  for (std::size_t i = 0; i < count; ++i)
  {
    T value;
    std::memcpy(&value, in + i * sizeof(T), sizeof(T));
    out[i] = slope * static_cast<double>(value) + intercept;
  }
}
} // namespace

const char *
NameOf(PixelType type)
{
  constexpr std::array names{ "uint8", "int8",   "uint16", "int16",   "uint32",
                              "int32", "uint64", "int64",  "float32", "float64" };
  return names.at(static_cast<std::size_t>(type));
}

void
RequireImagePath(const std::string & path)
{
  RequireFormat(path, "");
}

OpenedImage
OpenImage(const std::string & path, const Selection & selection, const Context & context)
{
  return Naming(path, [&] {
    std::error_code missing;
    if (std::filesystem::is_directory(path, missing))
    {
      return OpenFolder(path, selection, context);
    }
    RequireReadable(path);
    if (IsMeshPath(path))
    {
      throw Error("it is a mesh, and an image is needed here; make one with dexel convert");
    }
    const Format format = RequireFormat(path, ", and for DICOM give the folder");
    if (selection.voxelSize && format != Format::Tiff)
    {
      throw Error("it has a voxel size of its own; leave out --voxel-size, which is for TIFF");
    }
    const Suspect suspect(path);
    return format == Format::Nrrd        ? OpenNrrd(path, context)
           : format == Format::Nifti     ? OpenNifti(path, context)
           : format == Format::MetaImage ? OpenMetaImage(path)
                                         : OpenTiff({ path }, selection.voxelSize, context);
  });
}

std::unique_ptr<VoxelSink>
CreateImage(const ImageHeader & header, OutputFile & file)
{
  const Format format = RequireFormat(file.GetPath(), "");
  CountBytes(header);
  return format == Format::Nrrd        ? CreateNrrd(header, file)
         : format == Format::Nifti     ? CreateNifti(header, file)
         : format == Format::MetaImage ? CreateMetaImage(header, file)
                                       : CreateTiff(header, file);
}

void
RequireVoxels(const Index & size)
{
  if (*std::min_element(size.begin(), size.end()) < 1)
  {
    throw Error(Text("its header gives the size ", size, ", which is impossible; export the file again"));
  }
}

std::int64_t
CountBytes(const ImageHeader & header)
{
  constexpr std::int64_t mostLayers = 4096;
  RequireVoxels(header.grid.box.size);
  RequireValid(header.grid);
  if (header.layers < 1 || header.layers > mostLayers)
  {
    throw Error(Text("it claims ", header.layers, " values a voxel, and the limit is ", mostLayers, "; split it"));
  }
  return CountVoxels(header.grid.box) * header.layers * static_cast<std::int64_t>(SizeOf(header.type));
}

void
SetStep(Grid & grid, std::size_t axis, const Vector & step)
{
  const double length = std::hypot(step[0], step[1], step[2]);
  grid.spacing[axis] = length;
  if (length > 0)
  {
    grid.axes[axis] = { step[0] / length, step[1] / length, step[2] / length };
  }
}

Vector
NormalOf(const Grid & grid)
{
  return detail::Cross(grid.axes[0], grid.axes[1]);
}

void
MakeFlat(Grid & grid)
{
  grid.dimension = 2;
  grid.box.size[2] = 1;
  // As ITK places a 2-D image in space, whichever its handedness.
  const bool axial = grid.axes[0][2] == 0 && grid.axes[1][2] == 0;
  SetStep(grid, 2, axial ? Vector{ 0, 0, 1 } : NormalOf(grid));
  grid.spacing[2] = 1;
}

Vector
FirstPoint(const Grid & grid)
{
  const Index & start = grid.box.start;
  return ToPoint(grid, { static_cast<double>(start[0]), static_cast<double>(start[1]), static_cast<double>(start[2]) });
}

std::size_t
CountFileAxes(const Grid & grid)
{
  return grid.dimension == 2 && grid.axes[0][2] == 0 && grid.axes[1][2] == 0 && grid.origin[2] == 0 ? 2 : 3;
}

std::optional<double>
MillimetresIn(std::string_view unit)
{
  const std::pair<const char *, double> units[] = {
    { "mm millimeter millimetre", 1 },  { "cm centimeter centimetre", 10 },
    { "m meter metre", 1000 },          { "um micron micrometer micrometre \xC2\xB5m \xCE\xBCm \xB5m \\u00b5m", 1e-3 },
    { "nm nanometer nanometre", 1e-6 }, { "in inch", 25.4 },
  };
  const std::string word = ToLower(Trim(unit));
  for (const auto & [names, millimetres] : units)
  {
    for (const std::string & name : Split(names, ' '))
    {
      if (word == name || (name.size() > 3 && word == name + 's'))
      {
        return millimetres;
      }
    }
  }
  return std::nullopt;
}

void
ToDoubles(const char * in, PixelType type, std::size_t count, double slope, double intercept, double * out)
{
  constexpr std::array functions{ Rescale<std::uint8_t>,  Rescale<std::int8_t>,   Rescale<std::uint16_t>,
                                  Rescale<std::int16_t>,  Rescale<std::uint32_t>, Rescale<std::int32_t>,
                                  Rescale<std::uint64_t>, Rescale<std::int64_t>,  Rescale<float>,
                                  Rescale<double> };
  functions.at(static_cast<std::size_t>(type))(in, count, slope, intercept, out);
}

} // namespace dexel::io
