// Dilation, erosion, opening, closing and shells of label images, by exact millimetres.
//
// Distances are measured between the centres of voxels. A voxel at distance d is in reach of a radius r when d <= r (1
// + 1e-6); the slack keeps a spacing that was stored as float from deciding the result.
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

  /** What every operation but Shell grows or shrinks by. */
  Shape shape;

  /** The inner and the outer surface of a Shell, as offsets from the input's surface in millimetres. A positive offset
   * is a dilation, and a negative one is an erosion. */
  double from = 0;
  double to = 0;

  Border border = Border::Foreground;
  Method method = Method::Auto;

  /** The labels that the operation acts on. If the list is empty, it acts on all of them. */
  std::vector<Label> labels;

  /** Whether the labels that act are first merged into one label, of value 1. */
  bool binary = false;

  /** Whether the labels that act may grow over the other labels. Otherwise they gain only background. */
  bool overwrite = false;

  /** If it is set, only the voxels where it is not zero can change. It must lie on the input's lattice, as the second
   * image of Combine must. */
  std::optional<Labels> mask;
};

/** Throws Error if the operation is Shell and its offsets are not finite with from < to. */
DEXEL_EXPORT void
RequireValid(const Morphology & morphology);

/** Applies an operation to a label image. Where several labels could gain a voxel the nearest one does, and the smaller
 * label wins a tie.
 * \return The result, on the input's grid. Growth past the edge of that grid is cut off.
 * \throws Error if `morphology` is not valid, its mask is on another lattice, or a closing needs too much padding. */
DEXEL_EXPORT Labels
Apply(const Labels & input, const Morphology & morphology, const Context & context = {});

/** Applies an operation as above, but gives the result on another box.
 * \param output Any box of the input's lattice. A larger box keeps the growth past the input's edge (see PaddedBox),
 *   and a smaller one lets a large image be worked in parts (see RequiredInput).
 * \throws Error as above, or if the box is above the limits of a grid. */
DEXEL_EXPORT Labels
Apply(const Labels & input, const Morphology & morphology, const Box & output, const Context & context = {});

/** Gives the result of Labels::FromPixels followed by Apply, and throws what they throw. Doing both in one step erodes
 * an image of several labels faster. */
DEXEL_EXPORT Labels
ApplyToPixels(const ConstPixels & pixels,
              const Grid &        grid,
              const Morphology &  morphology,
              const Box &         output,
              const Context &     context = {});

/** Returns the part of an image on `grid` that decides the result within `output`. Applying the operation to that part
 * alone gives the same voxels there as applying it to the whole image.
 * \throws Error if the grid or `morphology` is not valid. */
DEXEL_EXPORT Box
RequiredInput(const Grid & grid, const Morphology & morphology, const Box & output);

/** Returns the input's box, grown just enough that the operation cuts nothing off.
 * \throws Error if `morphology` is not valid. */
DEXEL_EXPORT Box
PaddedBox(const Labels & input, const Morphology & morphology);

/** Returns the grid's box, grown so that the operation cuts nothing off whatever the image holds.
 * \throws Error if `morphology` is not valid. */
DEXEL_EXPORT Box
PaddedBox(const Grid & grid, const Morphology & morphology);

} // namespace dexel

#endif
