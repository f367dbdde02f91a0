// Collects the margins that a job has delivered, over its labels, segments and parts, and says which sides are short.
#ifndef dexelMarginLog_h
#define dexelMarginLog_h

#include "Margins/dexelDeliveredMargins.h"
#include "dexelRun.h"

namespace dexel::detail
{

/** A margin that was asked for, and how to judge what is delivered. Lengths are in millimetres. */
struct MarginOrder
{
  Margins asked;

  /** The most that each side can lose by rounding to voxels or slices. A side that lacks more was stopped. */
  Margins rounding{};

  /** One label is meant to stop at another. So each of several counts as having got at least this. */
  Margins unhindered{};

  /** Whether a side that is clearly short gets a note. */
  bool isJudged = true;
};

class MarginLog
{
public:
  /** Records what the labels of one image, or of one part of it, have got. */
  void
  Record(const MarginOrder & order, const std::vector<DeliveredMargins> & labels);

  /** Records one part of a dilation. How far a label has grown is known only from all the parts, so Finish records it.
   */
  void
  RecordPartOfGrowth(const MarginOrder & order, const LabelData & before, const LabelData & after, const Task & task);

  /** Gives the notes about sides that are clearly short. `canRound` says whether they may advise rounding outward. */
  void
  Finish(bool canRound, const Context & context);

  [[nodiscard]] const std::optional<DeliveredMargin> &
  GetDelivered() const
  {
    return m_Delivered;
  }

private:
  MarginOrder                    m_Order;
  std::optional<DeliveredMargin> m_Delivered;

  /** The least margins by which the job is judged. It has no value if the job is not judged. */
  std::optional<Margins> m_Judged;

  GrowthGauge m_GrowthOfParts;
};

} // namespace dexel::detail

#endif
