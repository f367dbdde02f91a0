#ifndef dexelImageStreams_h
#define dexelImageStreams_h

#include "dexelSegmentation.h"

// Images from first slice to last, with only a part in memory. Every failure is a FileError.
namespace dexel::io
{

/** The file holds grey values, and no threshold was given. */
class GreyFileError : public FileError
{
public:
  using FileError::FileError;
};

/** Gives a file as one label image: thresholded if the selection says so, and with the layers of a segmentation
 * flattened. Labels that are not chosen are still there, unless DropsSegments(). */
class LabelReader
{
public:
  LabelReader(const std::string & path, const Selection & selection, const Context & context);
  ~LabelReader();
  LabelReader(LabelReader &&) noexcept;
  LabelReader &
  operator=(LabelReader &&) noexcept;

  /** Of the labels that Get() gives. */
  [[nodiscard]] const ImageHeader &
  GetHeader() const;

  /** The values that the selection means; empty for all. */
  [[nodiscard]] const std::vector<Label> &
  GetChosen() const;

  /** Whether segments that were not chosen are left out, as they are from a file of several layers. */
  [[nodiscard]] bool
  DropsSegments() const;

  /** Returns the number of segments in the file if the selection names none, and otherwise 0. */
  [[nodiscard]] std::size_t
  CountSegmentsTakenByDefault() const;

  /** Frees the slices before `first`, reads up to `past`, and reads on while less than `memory` bytes are held.
   * Returns the end of what is held. */
  std::int64_t
  Advance(std::int64_t first, std::int64_t past, std::size_t memory, const Context & context);

  /** The slices [first, past). `first` must never fall below that of an earlier call. */
  Labels
  Get(std::int64_t first, std::int64_t past, const Context & context);

  Labels
  GetAll(const Context & context);

private:
  struct State;
  std::unique_ptr<State> m_State;
};

class LabelWriter
{
public:
  LabelWriter(const ImageHeader & header, OutputFile & file);
  ~LabelWriter();
  LabelWriter(const LabelWriter &) = delete;
  LabelWriter &
  operator=(const LabelWriter &) = delete;

  /** The next slices. The file is complete, and ready to commit, once it has the last. */
  void
  Append(const Labels & slices, const Context & context);

private:
  struct State;
  std::unique_ptr<State> m_State;
};

/** Reads only the header, and gives it as it is in the file. */
ImageHeader
ReadHeader(const std::string & path, const Selection & selection, const Context & context);

/** The header, and the lowest and highest finite value. */
std::pair<ImageHeader, std::array<double, 2>>
ReadRange(const std::string & path, const Selection & selection, const Context & context);

/** The layers of a segmentation, with the selection's segments chosen, or the channels of an image. Nothing for an
 * image of one channel, nor for a segmentation that is to go to an `output` whose format has no segments. */
std::optional<Segmentation>
ReadSegmentation(const std::string & path,
                 const Selection &   selection,
                 const Context &     context,
                 const std::string & output = {});

/** For the header of a .dcm `output`. It is of the input's kind, unless `kind` says. Throws if it cannot be made. */
DicomTarget
FindDicomTarget(const std::string &      input,
                const Selection &        selection,
                std::optional<DicomKind> kind,
                const std::string &      output);

void
WriteSegmentation(const Segmentation & segmentation, OutputFile & file, const Context & context);

} // namespace dexel::io

#endif
