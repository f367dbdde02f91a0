// Keeps the least margin toward each side. A short side is put down to rounding if that can explain it, and otherwise
// to an obstacle.
#include "Steps/dexelMarginLog.h"

#include "dexelSides.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** A margin is clearly short if it lacks both this share of its length and this many millimetres. */
constexpr double ToleratedShare = 0.1;
constexpr double ToleratedLength = 0.5;

double
RoundToHundredths(double length)
{
  return std::round(length * 100) / 100;
}

/** Lowers each side of `least` to that of `margins`. A side that is NaN is passed over. */
void
KeepLeast(Margins & least, const Margins & margins)
{
  for (const PatientSide & side : PatientSides)
  {
    least.*side.margin = std::fmin(least.*side.margin, margins.*side.margin);
  }
}

} // namespace

void
MarginLog::Record(const MarginOrder & order, const std::vector<DeliveredMargins> & labels)
{
  m_Order = order;
  for (const DeliveredMargins & label : labels)
  {
    Margins reached = label.margins;
    Margins judged = label.margins;
    for (const PatientSide & side : PatientSides)
    {
      // A ring that has no voxel on one side ends short of the label that it surrounds. std::max keeps a NaN.
      reached.*side.margin = std::max(reached.*side.margin, 0.0);
      judged.*side.margin = std::max(reached.*side.margin, labels.size() > 1 ? order.unhindered.*side.margin : 0);
    }
    if (!m_Delivered)
    {
      m_Delivered = { order.asked, reached };
    }
    KeepLeast(m_Delivered->reached, reached);
    if (order.isJudged)
    {
      m_Judged = m_Judged.value_or(judged);
      KeepLeast(*m_Judged, judged);
    }
  }
}

void
MarginLog::RecordPartOfGrowth(const MarginOrder & order,
                              const LabelData &   before,
                              const LabelData &   after,
                              const Task &        task)
{
  m_Order = order;
  m_GrowthOfParts.Add(before, after, task);
}

void
MarginLog::Finish(bool canRound, const Context & context)
{
  Record(m_Order, m_GrowthOfParts.Measure());
  if (!m_Judged)
  {
    return;
  }
  std::string rounded;
  std::string stopped;
  for (const PatientSide & side : PatientSides)
  {
    const double asked = m_Order.asked.*side.margin;
    const double reached = (*m_Judged).*side.margin;
    if (asked - reached > std::max(ToleratedShare * asked, ToleratedLength))
    {
      std::string & sides = asked - reached < m_Order.rounding.*side.margin ? rounded : stopped;
      sides += Text(sides.empty() ? "" : ", ", RoundToHundredths(reached), " of ", asked, " mm toward ", side.letter);
    }
  }
  const auto note = [&](const std::string & sides, const auto &... remedy) {
    if (!sides.empty())
    {
      Note(context, "short-margin", "the margin is short: it reaches ", sides, "; ", remedy...);
    }
  };
  if (canRound)
  {
    note(rounded, OptionName{ "round", "outward" }, " never delivers less than was asked, as far as the image reaches");
  }
  else
  {
    note(rounded, "give a margin that is a whole number of voxels toward each side");
  }
  note(stopped, "the edge of the image, a mask, a barrier or another label is in the way");
}

} // namespace dexel::detail
