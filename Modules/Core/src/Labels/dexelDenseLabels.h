// Labels that are left in their pixels, because they are so fragmented that runs would take more room and more time.
#ifndef dexelDenseLabels_h
#define dexelDenseLabels_h

#include "Storage/dexelLabelData.h"

#include <optional>

namespace dexel::detail
{

/** Labels below this serve as their own ranks in a search for the nearest. */
constexpr std::uint64_t MostOwnRanks = 1024;

/** Integer pixels whose labels are their own ranks. It lasts only as long as they do. */
struct DenseLabels
{
  /** Nothing for any other pixels, or if a sample shows that they are better held as a mask or as runs. */
  static std::optional<DenseLabels>
  ReadIfBetter(const ConstPixels & pixels, const Grid & grid, const Task & task);

  /** Nothing if a label is negative or too high. */
  static std::optional<DenseLabels>
  Read(const ConstPixels & pixels, const Grid & grid, const Task & task);

  /** The voxels of one label in a box of the image. */
  [[nodiscard]] Bits
  Draw(Label label, const Box & box, const Task & task) const;

  /** As for LabelData. */
  [[nodiscard]] std::vector<LabelSummary>
  Summarize(const Task & task) const;

  /** To pixels of the same type: all the labels, or those within a mask. */
  void
  CopyTo(const Pixels & copy, const Bits * within, const Task & task) const;

  ConstPixels pixels;

  /** All the labels as one mask. */
  LabelData merged;

  /** The bits that are set in any label. */
  std::uint64_t valueBits = 0;
};

} // namespace dexel::detail

#endif
