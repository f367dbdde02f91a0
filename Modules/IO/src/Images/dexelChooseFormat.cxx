// From a path to the reader or writer of its format. A new format is one row of the table here.
#include "Images/dexelResample.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;

struct Format
{
  const char * extensions;

  /** A format of slices has the second in place of the first. */
  decltype(&OpenNrrd) open;
  decltype(&OpenTiff) openSlices;

  decltype(&CreateNrrd) create;
};

constexpr Format Formats[] = {
  { ".nrrd .nhdr", OpenNrrd, nullptr, CreateNrrd },
  { ".nii .nii.gz", OpenNifti, nullptr, CreateNifti },
  { ".mha .mhd", OpenMetaImage, nullptr, CreateMetaImage },
  { ".tif .tiff", nullptr, OpenTiff, CreateTiff },
  { ".hdr .hdr.gz .img .img.gz", OpenNifti, nullptr, nullptr },
  { ".mgz .mgh", OpenMgh, nullptr, nullptr },
  { ".vti .vtk", OpenVtkImage, nullptr, nullptr },
  { ".png .bmp .jpg .jpeg .gipl .mrc", nullptr, OpenWithItk, nullptr },
};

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

[[noreturn]] void
RefuseExtension(const std::string & path, bool writing)
{
  std::string known;
  for (const Format & format : Formats)
  {
    known += writing && format.create == nullptr ? "" : Text(format.extensions, ' ');
  }
  throw FileError(path,
                  Text("its extension names no format that is ",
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

/** Those of the commonest format of slices, if they outnumber the files that may be DICOM. */
std::vector<std::string>
FindSlices(const std::string & folder)
{
  std::map<std::string, std::vector<std::string>> kinds;
  std::vector<std::string>                        most;
  for (const std::string & path : ListFiles(folder, false))
  {
    if (const Format * format = FindFormat(path); format != nullptr && format->openSlices != nullptr)
    {
      kinds[IsTiffPath(path) ? "" : ToLower(std::filesystem::path(path).extension().string())].push_back(path);
    }
  }
  for (const auto & kind : kinds)
  {
    most = kind.second.size() > most.size() ? kind.second : most;
  }
  const auto all = most.empty() ? most : ListFiles(folder, true);
  // Beside DICOM of any amount, a picture or two are previews.
  const auto dicom = static_cast<std::size_t>(std::count_if(all.begin(), all.end(), IsDicomFile));
  return dicom == 0 || most.size() > dicom + 2 ? most : std::vector<std::string>();
}

/** A lost, copied or foreign slice would shift all above it. Only the names can show that. */
void
NoteOddNames(const std::vector<std::string> & paths, const Context & context)
{
  // The step in the one number by which two names differ.
  const auto stepOf = [](const std::string & a, const std::string & b) -> std::optional<std::int64_t> {
    const char * digits = "0123456789";
    const auto same = static_cast<std::size_t>(std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin());
    const auto start = a.substr(0, same).find_last_not_of(digits) + 1;
    const auto endA = std::min(a.find_first_not_of(digits, start), a.size());
    const auto endB = std::min(b.find_first_not_of(digits, start), b.size());
    const auto from = ToNumber<std::int64_t>(a.substr(start, endA - start));
    const auto to = ToNumber<std::int64_t>(b.substr(start, endB - start));
    return from && to && ToLower(a.substr(endA)) == ToLower(b.substr(endB)) ? std::optional(*to - *from) : std::nullopt;
  };
  for (std::size_t i = 1; i < paths.size(); ++i)
  {
    if (const auto step = stepOf(paths[i - 1], paths[i]); step < 1 || step != stepOf(paths[0], paths[1]))
    {
      const auto name = [&](std::size_t at) { return std::filesystem::path(paths[at]).filename().string(); };
      detail::Note(context,
                   "uneven-slices",
                   Text("the names of the ",
                        paths.size(),
                        " slices do not count up evenly, as ",
                        name(i),
                        " follows ",
                        name(i - 1),
                        "; check that none is missing, extra or out of order"));
      return;
    }
  }
}

OpenedImage
OpenAsStored(const std::string & path, const Selection & selection, const Context & context)
{
  std::error_code missing;
  const bool      folder = std::filesystem::is_directory(path, missing);
  if (!folder)
  {
    RequireReadable(path);
  }
  if (!folder && IsMeshFile(path))
  {
    throw Error("it is a mesh, and an image is needed here; make one with dexel convert");
  }
  const auto     paths = folder ? FindSlices(path) : std::vector{ path };
  const Format * format = paths.empty() ? nullptr : FindFormat(paths[0]);
  if (format != nullptr && format->openSlices != nullptr)
  {
    NoteOddNames(paths, context);
    return format->openSlices(paths, selection, context);
  }
  if (selection.voxelSize)
  {
    throw Error("its format has a voxel size of its own; leave out --voxel-size, which is for TIFF and pictures");
  }
  // Some scanners name their slices .img.
  const bool marked = ReadStart(path, 132).find("DICM", 128) != std::string::npos;
  if (format != nullptr && !(marked && HasExtension(path, ".img")))
  {
    return format->open(path, selection, context);
  }
  if (!folder && !IsDicomPath(path) && !IsDicomFile(path))
  {
    RefuseExtension(path, false);
  }
  return OpenDicom(path, selection, context);
}
} // namespace

std::vector<std::string>
ListFiles(const std::string & folder, bool recursive)
{
  std::multimap<std::string, std::string> sorted;
  std::error_code                         error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error))
  {
    const bool hidden = entry->path().filename().string()[0] == '.';
    if (hidden || !recursive)
    {
      entry.disable_recursion_pending();
    }
    if (std::error_code brokenLink; !hidden && entry->is_regular_file(brokenLink))
    {
      sorted.emplace(NaturalKey(entry->path()), entry->path());
    }
  }
  if (error)
  {
    throw FileError(folder, "cannot read the folder (" + error.message() + "); check its permissions");
  }
  std::vector<std::string> paths(sorted.size());
  std::transform(sorted.begin(), sorted.end(), paths.begin(), [](const auto & one) { return one.second; });
  return paths;
}

std::size_t
ChooseSeries(const std::vector<SeriesName> & all, const std::string & wanted, const std::string & format)
{
  std::vector<std::string> list;
  std::vector<std::size_t> matches;
  for (std::size_t i = 0; i < all.size(); ++i)
  {
    list.push_back(Text(i + 1, " = ", all[i].description));
    if (wanted == Text(i + 1))
    {
      return i;
    }
    matches.insert(matches.end(), wanted.empty() || wanted == all[i].identifier ? 1 : 0, i);
  }
  if (matches.size() != 1)
  {
    throw Error(
      Text(matches.empty() ? "it has no series " + wanted : Text("it holds ", all.size(), ' ', format, " series"),
           "; choose one with --series N: ",
           Join(list, ", ")));
  }
  return matches[0];
}

void
SettleVoxelSize(Grid & grid, bool given, const Selection & selection, const Context & context)
{
  grid.spacing = selection.voxelSize.value_or(grid.spacing);
  if (!given && !selection.voxelSize)
  {
    detail::Note(
      context,
      "geometry-assumed",
      Text("the file does not give its whole voxel size, so ", grid.spacing, " mm is assumed; see --voxel-size"));
  }
}

bool
TakesVoxelSize(const std::string & path)
{
  std::error_code missing;
  const Format *  format = FindFormat(path);
  return std::filesystem::is_directory(path, missing) ? !FindSlices(path).empty()
                                                      : format != nullptr && format->openSlices != nullptr;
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
    CountBytes(image.header);
    Straighten(image, selection.threshold.has_value(), context);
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
  CountBytes(header);
  return RequireWritable(file.GetPath()).create(header, file);
}

} // namespace dexel::io
