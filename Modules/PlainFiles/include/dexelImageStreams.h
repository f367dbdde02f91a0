// Reads and writes label images from their first slice to their last, with only a part in memory. Segmentations and
// images with channels are read and written whole. Every failure is a FileError.
#ifndef dexelImageStreams_h
#define dexelImageStreams_h

#include "dexelSegmentation.h"

namespace dexel::io
{

/** Thrown when a file holds grey values, and no threshold was given. */
class GreyFileError : public FileError
{
public:
  using FileError::FileError;
};

/** Gives a file as one label image: thresholded if the selection says so, and with the layers of a segmentation
 * flattened. Labels that are not chosen are still there, unless DropsSegments() says otherwise. */
class LabelReader
{
public:
  /** Opens the file. A segmentation is read at once, and a plain image only as its slices are asked for. */
  LabelReader(const std::string & path, const Selection & selection, const Context & context);
  ~LabelReader();
  LabelReader(LabelReader &&) noexcept;
  LabelReader &
  operator=(LabelReader &&) noexcept;

  /** Returns the header of the labels that Get() gives, which have one layer. */
  [[nodiscard]] const ImageHeader &
  GetHeader() const;

  /** Returns the label values that the selection means. An empty list means all. */
  [[nodiscard]] const std::vector<Label> &
  GetChosen() const;

  /** Returns whether segments that were not chosen are left out, as they are from a file of several layers. */
  [[nodiscard]] bool
  DropsSegments() const;

  /** Returns the number of segments in the file if the selection names none, and otherwise 0. */
  [[nodiscard]] std::size_t
  CountSegmentsTakenByDefault() const;

  /** Frees the slices before `first`, reads all those before `past`, and reads on while less than `memory` bytes are
   * held. Returns the first slice that is still unread. Throws GreyFileError for values that are not labels. */
  std::int64_t
  Advance(std::int64_t first, std::int64_t past, std::size_t memory, const Context & context);

  /** Returns the slices [first, past), and throws as Advance does. `first` must never fall below that of an earlier
   * call. */
  Labels
  Get(std::int64_t first, std::int64_t past, const Context & context);

  /** Returns all slices. None must have been freed. */
  Labels
  GetAll(const Context & context);

private:
  struct State;
  std::unique_ptr<State> m_State;
};

/** Writes one label image, in the format that the extension of its file names. */
class LabelWriter
{
public:
  /** `header` describes the whole image. The file must outlive this. */
  LabelWriter(const ImageHeader & header, OutputFile & file);
  ~LabelWriter();
  LabelWriter(const LabelWriter &) = delete;
  LabelWriter &
  operator=(const LabelWriter &) = delete;

  /** Writes the next slices. The file is complete, and ready to commit, once it has the last. */
  void
  Append(const Labels & slices, const Context & context);

private:
  struct State;
  std::unique_ptr<State> m_State;
};

/** Returns the header of an image, without reading its voxels. Its pixel type and layers are those of the file. */
ImageHeader
ReadHeader(const std::string & path, const Selection & selection, const Context & context);

/** Reads all the voxels of a plain image. Returns its header, and its lowest and highest finite value. */
std::pair<ImageHeader, std::array<double, 2>>
ReadRange(const std::string & path, const Selection & selection, const Context & context);

/** Reads a file that has segments or channels. Returns the layers of a segmentation, with the selection's segments
 * chosen, or the channels of an image.
 *
 * Returns nullopt where a LabelReader is wanted instead: for an image of one channel, for a segmentation whose values
 * are to be thresholded as an image, and for one that is to go to an `output` whose format has no segments. */
std::optional<Segmentation>
ReadSegmentation(const std::string & path,
                 const Selection &   selection,
                 const Context &     context,
                 const std::string & output = {});

/** Returns the DicomTarget for the header of a .dcm `output` that is made from `input`. It is of the input's kind,
 * unless `kind` names one. Throws FileError if the kind or the scan is not known. */
DicomTarget
FindDicomTarget(const std::string &      input,
                const Selection &        selection,
                std::optional<DicomKind> kind,
                const std::string &      output);

/** Writes segments or channels, in the format that the extension of the file names. The caller commits the file. */
void
WriteSegmentation(const Segmentation & segmentation, OutputFile & file, const Context & context);

} // namespace dexel::io

#endif
