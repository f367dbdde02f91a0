// The interface between image formats and the rest of the program. Each format has a function that opens a file as a
// header and a stream of voxels, and some have one that creates a file.
//
// NRRD, NIfTI and MetaImage are read by our own code, so that they need no ITK. Its readers would also hold a
// compressed volume whole, and would take the missing part of a short file for zeros.
#ifndef dexelFormats_h
#define dexelFormats_h

#include "Images/dexelAxes.h"
#include "Images/dexelDeflate.h"
#include "Images/dexelStoredValues.h"
#include "dexelSegmentation.h"

namespace dexel::io
{

/** Gives a file's voxels in order, in this machine's byte order. */
class VoxelSource
{
public:
  virtual ~VoxelSource() = default;

  /** Fills `bytes` with the next `size` bytes, which are whole slices. Throws Error if the file ends early. */
  virtual void
  Read(char * bytes, std::size_t size) = 0;

  /** Call it after the last voxel. Throws Error if the file has a checksum, and that is wrong. */
  virtual void
  Finish()
  {}
};

/** Takes a file's voxels in order, in blocks of whole rows. */
class VoxelSink
{
public:
  virtual ~VoxelSink() = default;

  /** Returns how the caller must pack the blocks. */
  [[nodiscard]] virtual Packing
  GetPacking() const = 0;

  /** Returns whether one block may hold more than one slice. */
  [[nodiscard]] virtual bool
  TakesSeveralSlices() const
  {
    return true;
  }

  /** Writes the next block. Throws FileError if that fails. */
  virtual void
  Append(const Block & block) = 0;

  /** Call it after the last block. The file is then ready to commit. */
  virtual void
  Finish() = 0;
};

/** An image file whose header has been read. */
struct OpenedImage
{
  ImageHeader                  header;
  std::unique_ptr<VoxelSource> voxels;

  /** A DICOM structure set or segmentation is read at once, and has this in place of `voxels`. */
  std::optional<Segmentation> segmentation{};

  /** The slices of a DICOM scan. It is null for any other image. */
  std::shared_ptr<const Scan> scan{};
};

/** Opens a file or a folder in whichever format it has. A sheared image is resampled, so the grid is valid and within
 * the limits. Throws FileError. */
OpenedImage
OpenImage(const std::string & path, const Selection & selection, const Context & context);

/** Starts a file in the format that its extension names, and writes the header. Throws Error if that format is not
 * written, or cannot hold the image. */
std::unique_ptr<VoxelSink>
CreateImage(const ImageHeader & header, OutputFile & file);

/** Reads all the voxels of an image that has been opened, with all its layers. Throws Error. */
std::shared_ptr<const void>
ReadAllVoxels(const OpenedImage & image, const Context & context);

// OpenImage chooses among the following readers and the optional ones. Each throws Error, and may return a grid that is
// still sheared.
OpenedImage
OpenNrrd(const std::string & path, const Selection & selection, const Context & context);
OpenedImage
OpenNifti(const std::string & path, const Selection & selection, const Context & context);
OpenedImage
OpenMetaImage(const std::string & path, const Selection & selection, const Context & context);
OpenedImage
OpenMgh(const std::string & path, const Selection & selection, const Context & context);

// CreateImage chooses among the following writers.
std::unique_ptr<VoxelSink>
CreateNrrd(const ImageHeader & header, OutputFile & file);
std::unique_ptr<VoxelSink>
CreateNifti(const ImageHeader & header, OutputFile & file);
std::unique_ptr<VoxelSink>
CreateMetaImage(const ImageHeader & header, OutputFile & file);

/** One of the images that a file or folder holds. */
struct SeriesName
{
  /** What the user is shown in a list of them all. */
  std::string description;

  /** The UID or name by which the user may choose it. */
  std::string identifier;
};

/** Returns the index in `all` of the series that `wanted` means. That is a number from 1, an identifier, or empty for
 * the only one. Throws an Error that lists them all, as series of `format`, unless exactly one is meant. */
std::size_t
ChooseSeries(const std::vector<SeriesName> & all, const std::string & wanted, const std::string & format);

/** Gives the grid the selection's voxel size, if it has one. Otherwise it notes which size is assumed, unless the file
 * has `given` the size along every axis. */
void
SettleVoxelSize(Grid & grid, bool given, const Selection & selection, const Context & context);

} // namespace dexel::io

#endif
