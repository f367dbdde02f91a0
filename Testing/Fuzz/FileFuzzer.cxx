// Any bytes, in the format that their start suggests, give an Error or an image or mesh that is valid.
// DICOM files may follow one another: the first is read, and the rest are its scan or its other slices.
#include "dexelDicomFormats.h"
#include "dexelImageStreams.h"
#include "dexelMeshFile.h"
#include "dexelOtherFormats.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace
{
using namespace dexel;
using namespace dexel::io;
using namespace std::string_view_literals;

const Context OneThread{ 1, {}, {} };

/** The bytes before a DICOM file's mark. */
constexpr std::size_t Preamble = 128;

void
Require(bool condition)
{
  if (!condition)
  {
    std::abort();
  }
}

struct Folder
{
  Folder()
  {
    if (mkdtemp(path.data()) == nullptr)
    {
      std::abort();
    }
  }
  ~Folder()
  {
    std::filesystem::remove_all(path);
  }

  std::string path = std::filesystem::temp_directory_path() / "dexel-fuzz-XXXXXX";
};

const char *
GuessExtension(std::string_view bytes)
{
  const std::pair<std::string_view, const char *> starts[] = {
    { "ply", ".ply" },    { "OFF", ".off" },         { "v ", ".obj" },         { "# vtk", ".vtk" },
    { "<?xml", ".vtp" },  { "<VTK", ".vti" },        { "PK", ".3mf" },         { "NRRD", ".nrrd" },
    { "Object", ".mha" }, { "II", ".tif" },          { "MM", ".tif" },         { "\x5C\1", ".nii" },
    { "\x1C\2", ".nii" }, { "\x1F\x8B", ".nii.gz" }, { "\0\0\0\1"sv, ".mgh" }, { "\x89PNG", ".png" },
    { "BM", ".bmp" },     { "\xFF\xD8", ".jpg" }
  };
  for (const auto & [start, extension] : starts)
  {
    if (bytes.substr(0, start.size()) == start)
    {
      return extension;
    }
  }
  const std::tuple<std::size_t, std::string_view, const char *> marks[] = { { Preamble, "DICM", ".dcm" },
                                                                            { 208, "MAP ", ".mrc" },
                                                                            { 252, "\xEF\xFF\xE9\xB0", ".gipl" } };
  for (const auto & [at, mark, extension] : marks)
  {
    if (bytes.find(mark, at) == at)
    {
      return extension;
    }
  }
  return ".stl";
}

std::vector<std::string>
Store(std::string_view bytes, const std::string & folder)
{
  const std::string        extension = GuessExtension(bytes);
  std::vector<std::string> paths;
  do
  {
    const std::size_t next = extension == ".dcm" ? bytes.find("DICM", 2 * Preamble) : std::string::npos;
    const std::size_t size = next == std::string::npos ? bytes.size() : next - Preamble;
    paths.push_back(folder + "/input" + std::to_string(paths.size()) + extension);
    std::ofstream(paths.back(), std::ios::binary) << bytes.substr(0, size);
    bytes.remove_prefix(size);
  } while (!bytes.empty());
  return paths;
}

std::vector<std::int64_t>
CountSegments(const Segmentation & segmentation)
{
  std::vector<std::int64_t> counts;
  for (const Segment & segment : segmentation.segments)
  {
    const auto found = segmentation.layers.at(segment.layer).Select({ segment.label }, OneThread).Summarize();
    counts.insert(counts.end(), found.size(), found.empty() ? 0 : found[0].voxels);
  }
  std::sort(counts.begin(), counts.end());
  return counts;
}

/** The writers copy from the input and from the scan, so they meet the damage too. */
void
RequireReadBack(Segmentation segmentation, Selection selection, DicomKind kind)
{
  static const Folder folder;
  bool                noted = false;
  OutputFile          file(folder.path + "/output.dcm");
  segmentation.header.dicom.kind = kind;
  // The input may have held fractions, but what is written is binary and takes no threshold.
  selection.threshold.reset();
  try
  {
    WriteSegmentation(segmentation, file, { 1, {}, [&](const std::string &) { noted = true; } });
  }
  catch (const Error &)
  {
    return;
  }
  file.Commit();
  try
  {
    const auto again = ReadSegmentation(file.GetPath(), selection, OneThread);
    Require(again && (noted || CountSegments(*again) == CountSegments(segmentation)));
  }
  catch (const Error &)
  {
    std::abort();
  }
}

void
ReadImage(const std::vector<std::string> & paths, bool grey)
{
  const std::string & path = paths[0];
  Selection           selection;
  selection.like = paths.size() > 1 ? paths[1] : "";
  selection.anyGrid = true;
  selection.series = "1";
  selection.threshold = grey ? std::optional(std::array{ 1.0, 9.0 }) : std::nullopt;
  const ImageHeader header = ReadHeader(path, selection, OneThread);
  if (CountVoxels(header.grid.box) * header.layers >= 1 << 16)
  {
    return;
  }
  const auto segmentation = ReadSegmentation(path, selection, OneThread);
  if (!segmentation)
  {
    Require(ReadLabels(path, selection, OneThread).GetGrid().box == header.grid.box);
  }
  else if (!segmentation->header.dicom.source.empty())
  {
    RequireReadBack(*segmentation, selection, DicomKind::StructureSet);
    RequireReadBack(*segmentation, selection, DicomKind::Segmentation);
  }
}
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  AddDicomFormats();
  AddOtherFormats();
  static const Folder folder;
  const auto          paths = Store({ reinterpret_cast<const char *>(data), size }, folder.path);
  for (const bool grey : { false, true })
  {
    try
    {
      if (!IsMeshFile(paths[0]))
      {
        ReadImage(paths, grey);
      }
      else if (!grey)
      {
        Inspect(ReadMesh(paths[0], OneThread));
      }
    }
    catch (const FileError &)
    {}
    catch (const std::bad_alloc &)
    {}
  }
  for (const std::string & path : paths)
  {
    std::filesystem::remove(path);
  }
  return 0;
}
