// From a path to the reader or writer of its format. The extension decides, except that DICOM is also known by its
// content. A new format is one row of the table here.
#include "Images/dexelFolders.h"
#include "Images/dexelResample.h"
#include "Support/dexelText.h"
#include "dexelOptionalFormats.h"
#include "dexelWords.h"

#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Compose;

// These four pass on to the formats that a build may lack.
OpenedImage
OpenAsTiff(const std::vector<std::string> & paths, const Selection & selection, const Context & context)
{
  return RequireFormat(&OptionalFormats::openTiff, paths[0])(paths, selection, context);
}

OpenedImage
OpenAsPictures(const std::vector<std::string> & paths, const Selection & selection, const Context & context)
{
  return RequireFormat(&OptionalFormats::openWithItk, paths[0])(paths, selection, context);
}

OpenedImage
OpenAsVtk(const std::string & path, const Selection & selection, const Context & context)
{
  return RequireFormat(&OptionalFormats::openVtkImage, path)(path, selection, context);
}

std::unique_ptr<VoxelSink>
CreateAsTiff(const ImageHeader & header, OutputFile & file)
{
  return RequireFormat(&OptionalFormats::createTiff, file.GetPath())(header, file);
}

struct Format
{
  /** With spaces between them. */
  const char * extensions;

  /** A format has one of these two readers. The second is for formats that may come as a folder of slices. */
  OptionalFormats::OpenFile   open;
  OptionalFormats::OpenSlices openSlices;

  /** Null if the format is not written. */
  decltype(&CreateNrrd) create;
};

constexpr Format Formats[] = {
  { ".nrrd .nhdr", OpenNrrd, nullptr, CreateNrrd },
  { ".nii .nii.gz", OpenNifti, nullptr, CreateNifti },
  { ".mha .mhd", OpenMetaImage, nullptr, CreateMetaImage },
  { ".tif .tiff", nullptr, OpenAsTiff, CreateAsTiff },
  { ".hdr .hdr.gz .img .img.gz", OpenNifti, nullptr, nullptr },
  { ".mgz .mgh", OpenMgh, nullptr, nullptr },
  { ".vti .vtk", OpenAsVtk, nullptr, nullptr },
  { ".png .bmp .jpg .jpeg .gipl .mrc", nullptr, OpenAsPictures, nullptr },
};

/** Returns the format that the extension names, or null. */
const Format *
FindFormat(const std::string & path)
{
  for (const Format & format : Formats)
  {
    for (const std::string & extension : Split(format.extensions, ' '))
    {
      if (HasExtension(path, extension))
      {
        return &format;
      }
    }
  }
  return nullptr;
}

/** Returns whether the extension is that of a format which may come as a folder of slices. */
bool
IsSlicePath(const std::string & path)
{
  const Format * format = FindFormat(path);
  return format != nullptr && format->openSlices != nullptr;
}

bool
IsFolder(const std::string & path)
{
  std::error_code missing;
  return std::filesystem::is_directory(path, missing);
}

[[noreturn]] void
RefuseExtension(const std::string & path, bool writing)
{
  std::string known;
  for (const Format & format : Formats)
  {
    if (!writing || format.create != nullptr)
    {
      known += detail::Text(format.extensions, ' ');
    }
  }
  throw FileError(path,
                  Compose("unsupported-file",
                          "its extension names no format that is ",
                          writing ? "written" : "read",
                          "; use ",
                          known,
                          "or .dcm for an image, or .stl .ply .obj .off .3mf .vtp or .vtk for a mesh"));
}

const Format &
RequireWritable(const std::string & path)
{
  const Format * format = FindFormat(path);
  if (format == nullptr || format->create == nullptr)
  {
    RefuseExtension(path, true);
  }
  if (format->create == CreateAsTiff)
  {
    RequireFormat(&OptionalFormats::createTiff, path);
  }
  return *format;
}

/** Returns the slices of a folder of TIFFs or pictures, which are the files of its commonest such format. Returns none
 * if the folder is rather one of DICOM. */
std::vector<std::string>
FindSlices(const std::string & folder)
{
  std::map<std::string, std::vector<std::string>> byExtension;
  for (const std::string & path : ListFiles(folder, false))
  {
    if (IsSlicePath(path))
    {
      // The empty key joins .tif with .tiff, and sorts first, so that TIFF wins a tie.
      const std::string key = IsTiffPath(path) ? "" : ToLower(std::filesystem::path(path).extension().string());
      byExtension[key].push_back(path);
    }
  }
  std::vector<std::string> slices;
  for (const auto & [extension, paths] : byExtension)
  {
    if (paths.size() > slices.size())
    {
      slices = paths;
    }
  }
  if (slices.empty())
  {
    return {};
  }

  // An export may put a preview beside each DICOM file, and a logo or two.
  constexpr std::size_t mostExtraPictures = 2;
  const auto            all = ListFiles(folder, true);
  const auto            dicomFiles = static_cast<std::size_t>(std::count_if(all.begin(), all.end(), IsDicomFile));
  if (dicomFiles > 0 && slices.size() <= dicomFiles + mostExtraPictures)
  {
    return {};
  }
  return slices;
}

/** Opens the image on the grid that its file gives, which may be sheared. */
OpenedImage
OpenAsStored(const std::string & path, const Selection & selection, const Context & context)
{
  const bool isFolder = IsFolder(path);
  if (!isFolder)
  {
    RequireReadable(path);
    if (IsMeshFile(path))
    {
      throw Error("it is a mesh, and an image is needed here; make one with dexel convert");
    }
  }
  const auto     paths = isFolder ? FindSlices(path) : std::vector{ path };
  const Format * format = paths.empty() ? nullptr : FindFormat(paths[0]);
  if (format != nullptr && format->openSlices != nullptr)
  {
    NoteUnevenNames(paths, context);
    return format->openSlices(paths, selection, context);
  }
  if (selection.voxelSize)
  {
    throw Error(Compose("option-not-applicable",
                        "its format has a voxel size of its own; leave out ",
                        OptionName{ "voxel-size" },
                        ", which is for TIFF and pictures"));
  }
  // Some scanners give their DICOM slices the extension of Analyze.
  const bool isMisnamedDicom = HasExtension(path, ".img") && HasDicomMark(path);
  if (format != nullptr && !isMisnamedDicom)
  {
    return format->open(path, selection, context);
  }
  if (!isFolder && !IsDicomPath(path) && !IsDicomFile(path))
  {
    RefuseExtension(path, false);
  }
  return RequireDicom(&OptionalFormats::openDicom, path)(path, selection, context);
}
} // namespace

bool
TakesVoxelSize(const std::string & path)
{
  return IsFolder(path) ? !FindSlices(path).empty() : IsSlicePath(path);
}

void
RequireImagePath(const std::string & path)
{
  if (!IsDicomPath(path))
  {
    RequireWritable(path);
  }
}

OpenedImage
OpenImage(const std::string & path, const Selection & selection, const Context & context)
{
  return Naming(path, [&] {
    OpenedImage image = OpenAsStored(path, selection, context);
    // This refuses a size beyond the limits before anything is allocated for it.
    CountBytes(image.header);
    Straighten(image, selection.IsGrey(), context);
    RequireValid(image.header.grid);
    return image;
  });
}

bool
CanInterleave(const std::string & path)
{
  const auto create = RequireWritable(path).create;
  return create == CreateNrrd || create == CreateMetaImage;
}

std::unique_ptr<VoxelSink>
CreateImage(const ImageHeader & header, OutputFile & file)
{
  // This refuses a size beyond the limits.
  CountBytes(header);
  return RequireWritable(file.GetPath()).create(header, file);
}

} // namespace dexel::io
