// Lets each label claim background by a rule of its own, such as its closing, and gives a voxel that several labels
// claim to the nearest of them.
#ifndef dexelLabelClaims_h
#define dexelLabelClaims_h

#include "Labels/dexelContestedVoxels.h"
#include "Labels/dexelLabelParts.h"
#include "Shape/dexelMetric.h"

namespace dexel::detail
{

/** The background that several labels claim, and which of them gets each voxel. */
class LabelClaims
{
public:
  /** Returns the voxels that a part claims, as a mask on its bounds. It is given the part's own voxels on that box. */
  using Rule = std::function<Bits(const LabelPart & part, const Bits & voxels, const Task & task)>;

  /** Finds the claims and settles them. The smaller label wins a tie.
   * \param labels Labels that are held as runs. They must outlive this object.
   * \param summaries The result of Summarize for the labels.
   * \param parts The parts that claim. Those of one label must not overlap.
   * \param kernel What "nearest" is measured by. Each claimed voxel must be in its reach of the part that claims it. */
  LabelClaims(const LabelData &         labels,
              std::vector<LabelSummary> summaries,
              std::vector<LabelPart>    parts,
              const Kernel &            kernel,
              const Rule &              rule,
              const Task &              task);

  /** Returns the labels with what they have gained. */
  [[nodiscard]] LabelData
  AddToLabels(const Task & task) const;

  /** Writes what the labels have gained to integer pixels, and leaves the other pixels as they are. */
  void
  Paint(const Pixels & pixels, const Task & task) const;

private:
  /** Calls visit(row, run) for runs that together make up what is gained in a slice. They come in no order. */
  template <typename TVisit>
  void
  ForGainedRuns(int slice, const TVisit & visit) const;

  /** Returns the place, within a slice of the image, of a word that is counted within a part's aligned bounds. */
  [[nodiscard]] std::size_t
  PlaceOf(const LabelPart & part, int word, int row) const;

  /** Claims for one part the voxels of `claimed` that are background. `claimed` lies on the part's aligned bounds. */
  void
  Claim(std::size_t index, const Bits & claimed, const Bits & labelled, const Task & task);

  /** Measures how near one part is to each contested voxel that it has claimed, and offers those distances. */
  void
  MeasureContested(std::size_t index, const Kernel & kernel, const Task & task);

  const LabelData &         m_Labels;
  Index                     m_Size;
  std::uint32_t             m_WordsInRow;
  std::vector<LabelSummary> m_ByRank;
  std::vector<LabelPart>    m_Parts;
  int                       m_RankBits;
  Metric                    m_Metric;
  ContestedVoxels           m_Contested;

  /** For each part, its claims in each slice of its bounds. */
  std::vector<std::vector<ContestedVoxels::Claims>> m_Claims;

  /** For each slice, the indices of the parts that have claimed a voxel in it. */
  std::vector<std::vector<std::size_t>> m_PartsInSlice;
};

} // namespace dexel::detail

#endif
