// Lets an operation act on some labels only. The image is split into the chosen labels and the rest, the operation sees
// the chosen ones alone, and its result is then joined with the rest. docs/rules.md states the rules.
#ifndef dexelChosenLabels_h
#define dexelChosenLabels_h

#include "Storage/dexelLabelData.h"
#include "dexelMorphology.h"
#include "dexelPieces.h"

#include <optional>

namespace dexel::detail
{

/** An image, split by a choice of labels. */
struct ChosenLabels
{
  /** The chosen labels, with their own values. */
  LabelData chosen;

  /** The same voxels as the operation is to see them, which is as label 1 if they were to be merged. */
  LabelData acting;

  /** The other labels. It is empty if there was no choice. */
  std::optional<LabelData> rest;

  /** Returns the result of an operation with the other labels laid over it. */
  [[nodiscard]] LabelData
  JoinRest(const LabelData & result, const Task & task) const;
};

/** Splits an image. An empty list chooses all labels, and `binary` merges the chosen ones into label 1. Gives a note if
 * they then share that value with a label that was not chosen. */
ChosenLabels
SplitByChoice(const LabelData & image, const std::vector<Label> & labels, bool binary, const Task & task);

/** Returns whether every label acts, with its own value, and everywhere. */
bool
AllLabelsAct(const Morphology & morphology);

/** Returns a mask or the second image of a boolean on `grid`, which may be a part of the grid `whole`. Messages call it
 * `name`. Gives a note if it lies wholly outside, and throws Error if it is on another lattice. */
LabelData
PlaceOperand(const Labels & operand, const Grid & grid, const Grid & whole, const char * name, const Task & task);

/** Completes a dilation, erosion, opening, closing or shell of `labels.acting`. `offset` is its result on the output's
 * box. The other labels are put back, over it unless `overwrite`. Where `mask` is background, nothing changes. */
LabelData
CompleteOffset(const ChosenLabels &             labels,
               const LabelData &                offset,
               bool                             overwrite,
               const std::optional<LabelData> & mask,
               const Task &                     task);

/** Returns a boolean of the chosen labels of `a` with all of `b`, on the grid of `a`, which may be a part of the grid
 * `whole`. A union gives the value `into` to what it adds, or keeps the labels of `b` if that is 0. Gives a note if a
 * union is cut off, and throws as PlaceOperand does. */
LabelData
CombineChosen(const ChosenLabels & a,
              const Labels &       b,
              Boolean              operation,
              Label                into,
              const Grid &         whole,
              const Task &         task);

/** Fills the holes of the chosen labels. Throws Error if a 2-D image is to be filled slice by slice. */
LabelData
FillChosenHoles(const ChosenLabels & labels, const Holes & holes, const Task & task);

} // namespace dexel::detail

#endif
