// Label images, held as dexels, and their conversion to and from pixels.
//
// A ray is a line of voxels along axis 0 of a grid. A dexel, or run, is a stretch of a ray that has one label. Storing
// only the runs makes the cost of most operations follow the surface of the anatomy instead of its volume.
#ifndef dexelLabels_h
#define dexelLabels_h

#include "dexelContext.h"
#include "dexelEnums.h"
#include "dexelExport.h"
#include "dexelGrid.h"
#include "dexelPixels.h"

#include <memory>
#include <vector>

namespace dexel
{

/** A voxel's value, where zero is the background. A UInt64 pixel of 2^63 or more keeps its bits, and so looks
 * negative. */
using Label = std::int64_t;

/** The voxels [begin, end) of one ray, and their label. They are counted from the start of the grid's box. */
struct LabelRun
{
  std::int32_t begin;
  std::int32_t end;
  Label        label;
};

/** A label, the number of its voxels, and the smallest box of grid indices that holds them. */
struct LabelSummary
{
  Label        label;
  std::int64_t voxels;
  Box          bounds;
};

/** What a negative pixel means when pixels are read as labels. */
enum class Negatives
{
  /** A negative value is a label like any other. */
  Accept,

  /** A negative value shows that the image holds grey values, so GreyValuesError is thrown. */
  Refuse
};

/** Thrown when pixels hold grey values instead of labels. The remedy is a threshold. The message ends before naming it,
 * since each front end offers a threshold in its own way. */
class DEXEL_EXPORT GreyValuesError : public Error
{
public:
  using Error::Error;

protected:
  [[nodiscard]] const char *
  GetGeneralCode() const override
  {
    return "grey-values";
  }
};

namespace detail
{
struct LabelData;
}

/** A label image as dexels with whole-number endpoints. It never changes, so copies are cheap and share storage. */
class DEXEL_EXPORT Labels
{
public:
  /** Makes an image that has no voxels. */
  Labels();

  /** Reads a label image. The pixels are not needed afterwards.
   * \param pixels One label for each voxel. NaN is read as background, with a note.
   * \param grid The size of the image, and its place in the patient.
   * \param negatives Whether a negative pixel is a label or an error.
   * \throws GreyValuesError if a pixel is fractional or infinite, or is negative and `negatives` refuses that.
   * \throws Error if the grid is not valid, or `pixels` has no data. */
  static Labels
  FromPixels(const ConstPixels & pixels,
             const Grid &        grid,
             Negatives           negatives = Negatives::Accept,
             const Context &     context = {});

  /** Reads a grey image as a mask. Float pixels are compared with the bounds rounded to float.
   * \return Label 1, of type UInt8, wherever lower <= pixel <= upper.
   * \throws Error if the grid is not valid, `pixels` has no data, or `lower` is above `upper` or either is NaN. */
  static Labels
  FromThreshold(const ConstPixels & pixels,
                const Grid &        grid,
                double              lower,
                double              upper,
                const Context &     context = {});

  /** Writes the labels as pixels.
   * \param pixels Room for every voxel of the grid's box, in any pixel type.
   * \param buffer What the pixels hold beforehand.
   * \throws Error, before anything is written, if `pixels` has no data or its type cannot hold one of the labels. */
  void
  ToPixels(const Pixels & pixels, Buffer buffer = Buffer::Unknown, const Context & context = {}) const;

  /** Returns the size of the image, and its place in the patient. */
  [[nodiscard]] const Grid &
  GetGrid() const;

  /** Returns the pixel type that the labels were read from. */
  [[nodiscard]] PixelType
  GetPixelType() const;

  /** Returns one entry for each label that is present, in order of rising value. It uses one thread. */
  [[nodiscard]] std::vector<LabelSummary>
  Summarize() const;

  /** Returns the same entries as Summarize(), using the threads of `context`. */
  [[nodiscard]] std::vector<LabelSummary>
  Summarize(const Context & context) const;

  /** Returns the runs of one ray, in order. `row` and `slice` count from the start of the grid's box.
   * \throws Error if the grid has no such ray. */
  [[nodiscard]] std::vector<LabelRun>
  GetRuns(std::int64_t row, std::int64_t slice) const;

  /** Returns the same voxels on another box of grid indices, cropped or padded with background.
   * \throws Error if the box is above the limits of a grid. */
  [[nodiscard]] Labels
  Reframe(const Box & box, const Context & context = {}) const;

  /** Returns the image with only the given labels left in it. An empty list keeps all the labels. */
  [[nodiscard]] Labels
  Select(const std::vector<Label> & labels, const Context & context = {}) const;

  /** Returns the image with every labelled voxel set to `label`.
   * \throws Error if `label` is 0. */
  [[nodiscard]] Labels
  Merge(Label label = 1, const Context & context = {}) const;

private:
  friend struct detail::LabelData;
  explicit Labels(std::shared_ptr<const detail::LabelData> data);

  std::shared_ptr<const detail::LabelData> m_Data;
};

/** Combines the labelled voxels of two images. Voxels keep their label in `a`. A union adds the labels of `b` where `a`
 * is background.
 * \param b An image on the lattice of `a`. It may be flipped, cropped or padded, and its axes may be permuted.
 * \return The result, with the grid and the pixel type of `a`.
 * \throws Error if the voxels of `b` do not line up with those of `a`. */
DEXEL_EXPORT Labels
Combine(const Labels & a, const Labels & b, Boolean operation, const Context & context = {});

/** Returns an image on the same grid that has label 1 on the background, and background on every label. */
DEXEL_EXPORT Labels
Complement(const Labels & labels, const Context & context = {});

} // namespace dexel

#endif
