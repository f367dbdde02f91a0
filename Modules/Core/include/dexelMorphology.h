#ifndef dexelMorphology_h
#define dexelMorphology_h

#include "dexelExport.h"
#include "dexelLabels.h"
#include "dexelShape.h"

#include <optional>

namespace dexel
{

/** One operation and its options; docs/rules.md defines each. */
struct Morphology
{
  Operation operation = Operation::Dilate;

  /** For every operation but Shell. */
  Shape shape;

  /** For Shell, which is offset(to) minus offset(from), in millimetres. A negative offset is an erosion. */
  double from = 0;
  double to = 0;

  Border border = Border::Foreground;
  Method method = Method::Auto;

  /** The labels that act; all if empty. */
  std::vector<Label> labels;

  /** Merge the labels that act into one, of value 1. */
  bool binary = false;

  /** Let the labels that act grow over the rest. */
  bool overwrite = false;

  /** Changes are confined to its non-zero voxels. It lies on the input's lattice, as the second image of Combine does.
   */
  std::optional<Labels> mask;
};

/** Throws Error unless a shell's offsets are finite and from < to. */
DEXEL_EXPORT void
RequireValid(const Morphology & morphology);

/** The result on the input's grid. Exact: a voxel is in reach when d <= r (1 + 1e-6). */
DEXEL_EXPORT Labels
Apply(const Labels & input, const Morphology & morphology, const Context & context = {});

/** The result on any box of the input's lattice: a larger one to pad, or a smaller one to stream. */
DEXEL_EXPORT Labels
Apply(const Labels & input, const Morphology & morphology, const Box & output, const Context & context = {});

/** Apply to Labels::FromPixels, as one step, which erodes several labels faster. */
DEXEL_EXPORT Labels
ApplyToPixels(const ConstPixels & pixels,
              const Grid &        grid,
              const Morphology &  morphology,
              const Box &         output,
              const Context &     context = {});

/** The part of an image on `grid` that decides the result in `output`. Applying the operation to that part alone gives
 * there what the whole image would. */
DEXEL_EXPORT Box
RequiredInput(const Grid & grid, const Morphology & morphology, const Box & output);

/** The input's box, grown just enough that nothing is cut off. */
DEXEL_EXPORT Box
PaddedBox(const Labels & input, const Morphology & morphology);

/** The grid's box, grown so that nothing is cut off whatever the image holds. */
DEXEL_EXPORT Box
PaddedBox(const Grid & grid, const Morphology & morphology);

} // namespace dexel

#endif
