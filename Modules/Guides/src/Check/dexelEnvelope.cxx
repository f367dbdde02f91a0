// Builds a tool's envelope from its sections at a few depths. How far the instrument can stray to any side is a convex
// function of the depth, since it is the largest of many straight lines. So the hull of two sections holds all that
// lies between them, and is nearly tight if they are close.
#include "Check/dexelEnvelope.h"

namespace dexel::detail
{
namespace
{
/** The shifts of a drill are bounded by a polygon with this many sides, which exceeds a circle by 2%. Those of each
 * corner of a saw cut are bounded by a rectangle. */
constexpr int SidesForDrill = 16;
constexpr int SidesForSaw = 4;

/** An instrument that is hardly guided at all is taken to lean by at most this angle. It gets a finding of its own. */
constexpr double LargestLean = Pi / 3;

/** Play is worked out for small motions of a guide that is pressed home. A tool with more millimetres of play
 * than this is on a guide that can ride up and settle askew, so it is taken to be able to sink as far as it can
 * shift sideways. */
constexpr double LargestTrustedPlay = 2;

/** Returns the largest angle at which an instrument of this size passes through an opening that is `length` long. */
double
FindLean(double size, double opening, double length)
{
  // It then touches both ends of the opening, so that size = opening cos(angle) - length sin(angle).
  const double angle = std::acos(std::min(size / std::hypot(opening, length), 1.0)) - std::atan2(length, opening);
  return std::clamp(angle, 0.0, LargestLean);
}

/** Makes the parts of the envelope of one cut: that of the drill, of the implant or of the saw. */
class EnvelopeBuilder
{
public:
  EnvelopeBuilder(const Tool & tool, const Cut & cut, const RealRun & guided, Play * play, double leastSink)
    : m_Tool(tool)
    , m_Cut(cut)
    , m_Guided(guided)
    , m_Play(play)
    , m_Sink(leastSink)
  {
    if (tool.instrumentSize)
    {
      m_Lean = FindLean(*tool.instrumentSize, 2 * tool.channel.halfLength, guided.end - guided.begin);
    }
    FindAxialShifts();
  }

  /** Appends the part between the stop and the entry, and that above the stop. */
  void
  AddApproach(std::vector<DiscHull> & parts) const
  {
    // Above the stop the instrument is in plain sight, so it is taken to come straight down.
    const std::vector<Disc> atStop = FindSection(-m_Tool.height);
    std::vector<Disc>       atStart = atStop;
    for (Disc & disc : atStart)
    {
      disc.centre = disc.centre - Tool::ApproachLength * m_Tool.channel.axes[0];
    }
    parts.push_back(Join(atStart, atStop));
    parts.push_back(Join(atStop, FindSection(0)));
  }

  /** Appends the parts from the entry to the tip. */
  void
  AddCutting(std::vector<DiscHull> & parts) const
  {
    // The rim of a leaning drill's tip dips below its middle. A saw is held to its depth.
    const double            dip = m_Tool.IsDrill() ? m_Cut.section.halfWidth * std::sin(m_Lean) : 0;
    const std::vector<Disc> halfway = FindSection(m_Cut.depth / 2);
    parts.push_back(Join(FindSection(0), halfway));
    parts.push_back(Join(halfway, FindSection(m_Cut.depth + dip)));
  }

private:
  /** Returns the section at a depth that holds the instrument in every position within the guide. */
  [[nodiscard]] Channel
  Widen(double depth) const
  {
    Channel section = m_Cut.section;
    if (!m_Tool.instrumentSize)
    {
      return section;
    }
    // Within the guided stretch the instrument stays inside the channel. Beyond either end it leans out.
    const double beyond = std::max({ depth - m_Guided.end, m_Guided.begin - depth, 0.0 });
    const double leaning = beyond * std::tan(m_Lean);
    if (m_Tool.IsDrill())
    {
      // An implant follows the drill's hole, and so is off the axis by as much as the drill.
      const double slack = m_Tool.channel.halfWidth - *m_Tool.instrumentSize / 2;
      const double widerThanDrill = std::max(section.halfWidth - *m_Tool.instrumentSize / 2, 0.0);
      section.halfWidth += slack + leaning + widerThanDrill * (1 / std::cos(m_Lean) - 1);
      section.halfLength = section.halfWidth;
    }
    else
    {
      section.halfLength += leaning;
    }
    return section;
  }

  /** Returns discs whose hull holds that section, wherever the guide's play takes it sideways. */
  [[nodiscard]] std::vector<Disc>
  FindSection(double depth) const
  {
    std::vector<Disc> still = ListSection(Widen(depth), depth);
    if (m_Play == nullptr)
    {
      return still;
    }
    const int  sides = m_Tool.IsDrill() ? SidesForDrill : SidesForSaw;
    const auto outward = [&](double side) {
      const double angle = 2 * Pi * side / sides;
      return std::cos(angle) * m_Tool.channel.axes[1] + std::sin(angle) * m_Tool.channel.axes[2];
    };
    std::vector<Disc> shifted;
    for (const Disc & disc : still)
    {
      std::vector<double> shifts(sides);
      for (int side = 0; side < sides; ++side)
      {
        shifts[side] = m_Play->FindShift(disc.centre, outward(side));
      }
      // Each corner of the polygon is where one side meets the next.
      for (int side = 0; side < sides; ++side)
      {
        const double turn = 2 * Pi / sides;
        const double alongSide = (shifts[(side + 1) % sides] - shifts[side] * std::cos(turn)) / std::sin(turn);
        const Vector corner = shifts[side] * outward(side) + alongSide * outward(side + sides / 4.0);
        shifted.push_back({ disc.centre + corner, disc.radius });
      }
    }
    return shifted;
  }

  /** Finds how far the play can sink the instrument, and raise it. A guide that rocks does either most at the rim of
   * the widest section, so the corners of a rectangle round that are tried. */
  void
  FindAxialShifts()
  {
    if (m_Play == nullptr)
    {
      return;
    }
    Channel rectangle = Widen(m_Cut.depth);
    rectangle.round = false;
    for (const Disc & corner : ListSection(rectangle, m_Cut.depth))
    {
      m_Sink = std::max(m_Sink, m_Play->FindShift(corner.centre, rectangle.axes[0]));
      m_Rise = std::max(m_Rise, m_Play->FindShift(corner.centre, -1 * rectangle.axes[0]));
    }
  }

  /** Returns the hull of two sections, each both raised and sunk. */
  [[nodiscard]] DiscHull
  Join(const std::vector<Disc> & upper, const std::vector<Disc> & lower) const
  {
    const Vector &    way = m_Tool.channel.axes[0];
    std::vector<Disc> discs;
    for (const auto * section : { &upper, &lower })
    {
      for (const Disc & disc : *section)
      {
        discs.push_back({ disc.centre - m_Rise * way, disc.radius });
        discs.push_back({ disc.centre + m_Sink * way, disc.radius });
      }
    }
    return { m_Tool.channel.axes, std::move(discs) };
  }

  const Tool & m_Tool;
  const Cut &  m_Cut;
  RealRun      m_Guided;
  Play *       m_Play;

  /** How far the play can move the instrument along its axis, each way. */
  double m_Sink;
  double m_Rise = 0;

  /** The angle by which a thin drill can tilt in its bore, or a narrow blade can swing in its slot. */
  double m_Lean = 0;
};
} // namespace

std::vector<DiscHull>
ToolVolume::ListAll() const
{
  std::vector<DiscHull> all = cutting;
  all.insert(all.end(), approach.begin(), approach.end());
  return all;
}

ToolReach
FindReach(const Tool & tool, const RealRun & guided, Play * play, double sidewaysPlay)
{
  ToolReach              reach;
  const std::vector<Cut> cuts = tool.ListCuts();
  for (const Cut & cut : cuts)
  {
    const EnvelopeBuilder envelope(tool, cut, guided, play, sidewaysPlay > LargestTrustedPlay ? sidewaysPlay : 0);
    reach.path.cutting.emplace_back(cut.section, 0, cut.depth);
    envelope.AddCutting(reach.envelope.cutting);

    // An implant may be put in after the guide is taken off, so only the drill or saw comes down through the guide.
    if (&cut == &cuts.front())
    {
      reach.path.approach.emplace_back(cut.section, tool.GetApproach(), 0);
      envelope.AddApproach(reach.envelope.approach);
    }
  }
  return reach;
}

} // namespace dexel::detail
