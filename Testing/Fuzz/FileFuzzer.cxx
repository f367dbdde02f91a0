// Any bytes, in the format that their start suggests, give an Error or an image or mesh that is valid.
#include "dexelImageStreams.h"
#include "dexelMeshFile.h"

#include <filesystem>
#include <fstream>

namespace
{
using namespace dexel;
using namespace dexel::io;
using namespace std::string_view_literals;

const Context OneThread{ 1, {}, {} };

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
    { "BM", ".bmp" }
  };
  for (const auto & [start, extension] : starts)
  {
    if (bytes.substr(0, start.size()) == start)
    {
      return extension;
    }
  }
  return bytes.find("DICM") == 128 ? ".dcm" : ".stl";
}

void
ReadImage(const std::string & path, bool grey)
{
  Selection selection;
  selection.anyGrid = true;
  selection.series = "1";
  selection.threshold = grey ? std::optional(std::array{ 1.0, 9.0 }) : std::nullopt;
  const ImageHeader header = ReadHeader(path, selection, OneThread);
  if (CountVoxels(header.grid.box) * header.layers < 1 << 16 && !ReadSegmentation(path, selection, OneThread) &&
      ReadLabels(path, selection, OneThread).GetGrid().box != header.grid.box)
  {
    std::abort();
  }
}
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  static const Folder    folder;
  const std::string_view bytes(reinterpret_cast<const char *>(data), size);
  const std::string      path = folder.path + "/input" + GuessExtension(bytes);
  std::ofstream(path, std::ios::binary) << bytes;
  for (const bool grey : { false, true })
  {
    try
    {
      if (!IsMeshFile(path))
      {
        ReadImage(path, grey);
      }
      else if (!grey)
      {
        Inspect(ReadMesh(path, OneThread));
      }
    }
    catch (const FileError &)
    {}
    catch (const std::bad_alloc &)
    {}
  }
  std::filesystem::remove(path);
  return 0;
}
