#ifndef dexelFormats_h
#define dexelFormats_h

#include "Images/dexelDeflate.h"
#include "dexelSegmentation.h"

#include <algorithm>

// The seam between file formats and dexels. ITK's own libraries parse the headers, but the voxels pass through here:
// ITK's readers hold a compressed volume whole, and take the missing part of a short file for zeros.
namespace dexel::io
{

/** A file's voxels, in order and in native byte order. */
class VoxelSource
{
public:
  virtual ~VoxelSource() = default;

  /** The next whole slices. Throws Error if the file ends early. */
  virtual void
  Read(char * bytes, std::size_t size) = 0;

  /** After the last voxel: verifies the checksum, if there is one. */
  virtual void
  Finish()
  {}
};

struct Scan;

struct OpenedImage
{
  ImageHeader                  header;
  std::unique_ptr<VoxelSource> voxels;

  /** In place of voxels, for DICOM's structure sets and segmentations. */
  std::optional<Segmentation> segmentation{};

  /** Of a DICOM scan. */
  std::shared_ptr<const Scan> scan{};
};

/** Chooses the format. The header is valid and within the limits. */
OpenedImage
OpenImage(const std::string & path, const Selection & selection, const Context & context);

// One for each format. A grid from these may still be sheared.
OpenedImage
OpenNrrd(const std::string & path, const Selection & selection, const Context & context);
OpenedImage
OpenNifti(const std::string & path, const Selection & selection, const Context & context);
OpenedImage
OpenMetaImage(const std::string & path, const Selection & selection, const Context & context);
OpenedImage
OpenMgh(const std::string & path, const Selection & selection, const Context & context);
OpenedImage
OpenVtkImage(const std::string & path, const Selection & selection, const Context & context);

// These take one file, or the slices of a folder.
OpenedImage
OpenTiff(const std::vector<std::string> & paths, const Selection & selection, const Context & context);
OpenedImage
OpenWithItk(const std::vector<std::string> & paths, const Selection & selection, const Context & context);

/** A folder, a DICOMDIR, one slice of a series, a file of many frames, a structure set or a segmentation. */
OpenedImage
OpenDicom(const std::string & path, const Selection & selection, const Context & context);

/** The files in a folder but hidden ones, in natural order: slice9 before slice10. */
std::vector<std::string>
ListFiles(const std::string & folder, bool recursive);

struct SeriesName
{
  std::string description;
  std::string identifier;
};

/** The place of the one that `wanted` means. Throws an Error that lists them all unless there is exactly one. */
std::size_t
ChooseSeries(const std::vector<SeriesName> & all, const std::string & wanted, const std::string & format);

/** Takes the selection's voxel size, or else notes what is assumed unless the file gave it all. */
void
SettleVoxelSize(Grid & grid, bool given, const Selection & selection, const Context & context);

/** Takes a file's voxels in order, in blocks of whole rows. */
class VoxelSink
{
public:
  virtual ~VoxelSink() = default;

  /** How blocks must be packed. */
  [[nodiscard]] virtual Packing
  GetPacking() const = 0;

  [[nodiscard]] virtual bool
  TakesSeveralSlices() const
  {
    return true;
  }

  virtual void
  Append(const Block & block) = 0;

  virtual void
  Finish() = 0;
};

/** As the header's DicomTarget says. */
void
WriteDicom(const Segmentation & segmentation, OutputFile & file, const Context & context);

/** Whether the format can hold layers side by side. */
bool
CanInterleave(const std::string & path);

std::unique_ptr<VoxelSink>
CreateImage(const ImageHeader & header, OutputFile & file);

std::unique_ptr<VoxelSink>
CreateNrrd(const ImageHeader & header, OutputFile & file);
std::unique_ptr<VoxelSink>
CreateNifti(const ImageHeader & header, OutputFile & file);
std::unique_ptr<VoxelSink>
CreateMetaImage(const ImageHeader & header, OutputFile & file);
std::unique_ptr<VoxelSink>
CreateTiff(const ImageHeader & header, OutputFile & file);

/** Not cleared, so that the slice which a damaged header claims costs nothing until it is filled. */
inline std::unique_ptr<char[]>
Allocate(std::size_t size)
{
  return std::unique_ptr<char[]>(new char[size]);
}

/** The header's stack, or one that fits its layers, with the slices of its grid. */
std::vector<StackAxis>
StackOf(const ImageHeader & header);

/** The layer and the slice of a plane, given its place in the stack. */
std::pair<std::int64_t, std::int64_t>
LocatePlane(const std::vector<StackAxis> & stack, std::int64_t plane);

/** Throws Error for an axis without voxels. */
void
RequireVoxels(const Index & size);

/** The bytes of all voxels. Throws Error for a size or spacing that is invalid or beyond the limits. */
std::int64_t
CountBytes(const ImageHeader & header);

/** Sets an axis and its spacing from the step between voxels. */
void
SetStep(Grid & grid, std::size_t axis, const Vector & step);

/** The cross product of the first two axes. */
Vector
NormalOf(const Grid & grid);

/** Makes the grid 2-D, and gives it a third axis at right angles to the others. */
void
MakeFlat(Grid & grid);

/** The place of the first voxel. */
Vector
FirstPoint(const Grid & grid);

/** 2 for a 2-D grid that lies in the plane z = 0, and otherwise 3. */
std::size_t
CountFileAxes(const Grid & grid);

/** Millimetres in a unit such as "cm" or "micron"; nothing for an unknown one. */
std::optional<double>
MillimetresIn(std::string_view unit);

/** out[i] = slope * in[i] + intercept. */
void
ToDoubles(const char * in, PixelType type, std::size_t count, double slope, double intercept, double * out);

/** The way back, for values that the type holds. */
void
FromDoubles(const double * in, std::size_t count, PixelType type, char * out);

/** The pixel type at the place of `code` in a format's list of them. */
template <typename TCode>
PixelType
FindPixelType(const std::array<TCode, 10> & codes, TCode code)
{
  const auto found = std::find(codes.begin(), codes.end(), code);
  if (found == codes.end())
  {
    throw Error("its pixels are neither integers nor real numbers; save it as a label image");
  }
  return static_cast<PixelType>(found - codes.begin());
}

constexpr bool NativeIsBigEndian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

/** Reverses the bytes of each value. */
void
SwapBytes(char * bytes, std::size_t size, std::size_t width);

/** The number at a place in a header. */
template <typename T>
T
Peek(std::string_view bytes, std::size_t at, bool swapped)
{
  T value{};
  bytes.copy(reinterpret_cast<char *>(&value), sizeof value, at);
  SwapBytes(reinterpret_cast<char *>(&value), sizeof value, swapped ? sizeof value : 1);
  return value;
}

} // namespace dexel::io

#endif
