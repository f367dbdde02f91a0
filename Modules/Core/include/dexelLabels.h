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

/** A voxel's value; zero is background. UInt64 values of 2^63 and above keep their bits. */
using Label = std::int64_t;

/** The voxels [begin, end) of one ray, counted from the start of the grid's box. */
struct LabelRun
{
  std::int32_t begin;
  std::int32_t end;
  Label        label;
};

struct LabelSummary
{
  Label        label;
  std::int64_t voxels;
  Box          bounds;
};

/** What a negative pixel means: a label like any other, or a sign that the image holds grey values. */
enum class Negatives
{
  Accept,
  Refuse
};

/** The pixels are no labels. The message ends before the remedy, since each front end spells "threshold" its own way.
 */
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
  /** No voxels. */
  Labels();

  /** Throws GreyValuesError for a fractional or infinite pixel. NaN is background, with a note. */
  static Labels
  FromPixels(const ConstPixels & pixels,
             const Grid &        grid,
             Negatives           negatives = Negatives::Accept,
             const Context &     context = {});

  /** Label 1, of type UInt8, where lower <= pixel <= upper. Float pixels are compared as floats. */
  static Labels
  FromThreshold(const ConstPixels & pixels,
                const Grid &        grid,
                double              lower,
                double              upper,
                const Context &     context = {});

  /** Fills the grid's box. Throws Error, before writing, if the pixel type cannot hold a label. */
  void
  ToPixels(const Pixels & pixels, Buffer buffer = Buffer::Unknown, const Context & context = {}) const;

  [[nodiscard]] const Grid &
  GetGrid() const;

  /** The type that the labels were read from. */
  [[nodiscard]] PixelType
  GetPixelType() const;

  /** One entry for each label present, by rising value. Without a context, it uses one thread. */
  [[nodiscard]] std::vector<LabelSummary>
  Summarize() const;

  [[nodiscard]] std::vector<LabelSummary>
  Summarize(const Context & context) const;

  /** The runs of one ray, in order; `row` and `slice` count from the start of the grid's box. */
  [[nodiscard]] std::vector<LabelRun>
  GetRuns(std::int64_t row, std::int64_t slice) const;

  /** The same voxels, cropped or padded with background to another box. */
  [[nodiscard]] Labels
  Reframe(const Box & box, const Context & context = {}) const;

  /** Only the given labels; all of them if the list is empty. */
  [[nodiscard]] Labels
  Select(const std::vector<Label> & labels, const Context & context = {}) const;

  /** Every label merged into one. */
  [[nodiscard]] Labels
  Merge(Label label = 1, const Context & context = {}) const;

private:
  friend struct detail::LabelData;
  explicit Labels(std::shared_ptr<const detail::LabelData> data);

  std::shared_ptr<const detail::LabelData> m_Data;
};

/** Voxels keep their label in `a`; a union takes the label of `b` where `a` is background. The result has the grid and
 * pixel type of `a`. `b` may be flipped, permuted, cropped or padded; throws Error if it is on another lattice. */
DEXEL_EXPORT Labels
Combine(const Labels & a, const Labels & b, Boolean operation, const Context & context = {});

/** Label 1 on the background, and background on every label. */
DEXEL_EXPORT Labels
Complement(const Labels & labels, const Context & context = {});

} // namespace dexel

#endif
