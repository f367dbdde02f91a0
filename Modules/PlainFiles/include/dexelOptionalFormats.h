// The formats that a build may lack, since they need DCMTK, ITK, VTK or another large library. Their modules enter them
// here when a program starts, so that a program loads only the libraries of the formats that it asks for.
#ifndef dexelOptionalFormats_h
#define dexelOptionalFormats_h

#include "dexelParsedMesh.h"
#include "dexelSegmentation.h"

namespace dexel::io
{

struct OpenedImage;
struct VertexMap;
class VoxelSink;

/** Each function is null until its format is added. All throw Error. */
struct OptionalFormats
{
  using OpenFile = OpenedImage (*)(const std::string & path, const Selection &, const Context &);
  using OpenSlices = OpenedImage (*)(const std::vector<std::string> & paths, const Selection &, const Context &);

  /** Takes a folder, a DICOMDIR, one slice of a series, a file of many frames, a structure set or a SEG. */
  OpenFile openDicom = nullptr;

  // These three do the work of IsDicomSeg, FindDicomTarget and WriteSegmentation.
  bool (*isDicomSeg)(const std::string & path) = nullptr;
  DicomTarget (*findDicomTarget)(const std::string &,
                                 const Selection &,
                                 std::optional<DicomKind>,
                                 const std::string &) = nullptr;
  void (*writeDicom)(const Segmentation &, OutputFile &, const Context &) = nullptr;

  // These two take one file, or the slices of a folder in their order.
  OpenSlices openTiff = nullptr;
  OpenSlices openWithItk = nullptr;

  OpenFile openVtkImage = nullptr;
  std::unique_ptr<VoxelSink> (*createTiff)(const ImageHeader &, OutputFile &) = nullptr;

  // These two are for 3MF, VTP and legacy VTK. `bytes` is the whole file, and the map may be null.
  ParsedMesh (*parseMesh)(const std::string & path, std::string bytes, const Context &) = nullptr;
  void (*writeMesh)(const Mesh &, const VertexMap *, OutputFile &, const Context &) = nullptr;

  /** Called before a format is refused for being absent. A program that can hand over to another throws from it. */
  void (*onAbsence)() = nullptr;
};

/** Returns the formats of this process. Change them only before any file is opened. */
OptionalFormats &
GetOptionalFormats();

/** Throws the FileError which says that the file at `path` needs a format that this build lacks. */
[[noreturn]] void
RefuseAbsentFormat(const std::string & path, bool isDicom);

/** Returns a function of DICOM. Throws FileError, naming `path`, if this build has none. */
template <typename TFunction>
TFunction
RequireDicom(TFunction OptionalFormats::*function, const std::string & path)
{
  if (GetOptionalFormats().*function == nullptr)
  {
    RefuseAbsentFormat(path, true);
  }
  return GetOptionalFormats().*function;
}

/** Returns a function of any other format. Throws FileError, naming `path`, if this build lacks it. */
template <typename TFunction>
TFunction
RequireFormat(TFunction OptionalFormats::*function, const std::string & path)
{
  if (GetOptionalFormats().*function == nullptr)
  {
    RefuseAbsentFormat(path, false);
  }
  return GetOptionalFormats().*function;
}

} // namespace dexel::io

#endif
