#ifndef dexelFormats_h
#define dexelFormats_h

#include "Images/dexelDeflate.h"
#include "dexelImageFile.h"
#include "dexelImageHeader.h"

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

struct OpenedImage
{
  ImageHeader                  header;
  std::unique_ptr<VoxelSource> voxels;
};

/** Chooses the format. The header is valid and within the limits. */
OpenedImage
OpenImage(const std::string & path, const Selection & selection, const Context & context);

OpenedImage
OpenNrrd(const std::string & path, const Context & context);
OpenedImage
OpenNifti(const std::string & path, const Context & context);
OpenedImage
OpenMetaImage(const std::string & path);
OpenedImage
OpenTiff(const std::vector<std::string> & paths, const std::optional<Vector> & voxelSize, const Context & context);
OpenedImage
OpenDicom(const std::vector<std::string> & paths, const std::string & series);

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

/** Throws Error for an axis without voxels. */
void
RequireVoxels(const Index & size);

/** The bytes of all voxels. Throws Error for a header that is invalid or beyond the limits. */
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

} // namespace dexel::io

#endif
