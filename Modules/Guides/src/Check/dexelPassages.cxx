// Follows lines that are spread over a tool's section, and counts their crossings of each surface. Lines all over the
// section are needed, since it is the side of a drill that breaches a pedicle's wall, and not its axis.
#include "Check/dexelPassages.h"

namespace dexel::detail
{
namespace
{
/** The millimetres between lines. */
constexpr double LineGap = 0.4;

/** A drill may be out of the bone for this many millimetres, and within as many of its entry, where it clips the
 * bone's own bumps. */
constexpr double HarmlessBreach = 1;

/** A screw may end this many millimetres past the far side. */
constexpr double HarmlessOvershoot = 2;

/** An envelope that stands out of the bone's side by less than this, in millimetres, is within the error of a scan. */
constexpr double DoubtfulBreach = 0.5;

/** The bone may fall away from a drill's entry by this slope, which is about 56 degrees. */
constexpr double SteepestEntry = 1.5;

/** A saw leaves by the far side where the surface faces along it to within 45 degrees. Elsewhere it only leaves by the
 * edge of the cut, as every saw does that is wider than the bone. */
constexpr double FarSideCosine = 0.7;

/** A stretch over which one line of a path is out of the bone. */
struct Exit
{
  RealRun depths;
  Vector  place;

  /** Whether the line has come out on the far side. Otherwise it has broken out of a side of the bone. */
  bool isFarSide;

  /** Whether it enters the bone again. */
  bool returns;
};

/** Whether a point outside the bone can be seen from afar. One in the marrow of a thresholded scan cannot. */
bool
IsExposed(const Vector & point, const Inspection & inspection, const Surroundings & surroundings)
{
  // Only the bone near the guide has a search tree. A line that escapes that must be followed through the whole bone,
  // which is slow, and so is done for only a few.
  constexpr int    lines = 64;
  constexpr int    mostFollowed = 4;
  constexpr double goldenAngle = 2.39996;
  const Frame &    frame = inspection.site.frame;
  int              followed = 0;
  for (int i = 0; i < lines && followed < mostFollowed; ++i)
  {
    // The directions are a Fibonacci lattice on the sphere, in an order that jumps about.
    const int    place = i * 27 % lines;
    const double height = (2 * place + 1.0) / lines - 1;
    const double radius = std::sqrt(1 - height * height);
    const Vector way{ height, radius * std::cos(goldenAngle * place), radius * std::sin(goldenAngle * place) };
    if (!surroundings.GetBone().FindHit(point, way, 0, Bounds::Far))
    {
      const std::vector<double> crossings = CrossLine(inspection.patient.bone, frame.OutOf(point), frame.OutOf(way));
      if (crossings.empty() || crossings.back() < 0)
      {
        return true;
      }
      ++followed;
    }
  }
  return false;
}

/** Tells exits to the outside from those into closed hollows. That is slow, so an exit beside one that lay in a hollow
 * is taken to lie in the same hollow. */
class HollowFilter
{
public:
  HollowFilter(const Inspection & inspection, const Surroundings & surroundings)
    : m_Inspection(inspection)
    , m_Surroundings(surroundings)
  {}

  [[nodiscard]] bool
  IsOutside(const Exit & exit)
  {
    constexpr double      sameHollow = 2;
    constexpr std::size_t mostHollows = 12;
    const auto            isBeside = [&](const Exit & other) { return Norm(other.place - exit.place) < sameHollow; };
    if (m_InHollows.size() == mostHollows || std::any_of(m_InHollows.begin(), m_InHollows.end(), isBeside))
    {
      return false;
    }
    if (IsExposed(exit.place, m_Inspection, m_Surroundings))
    {
      return true;
    }
    m_InHollows.push_back(exit);
    return false;
  }

  [[nodiscard]] const std::vector<Exit> &
  GetInHollows() const
  {
    return m_InHollows;
  }

private:
  const Inspection &   m_Inspection;
  const Surroundings & m_Surroundings;
  std::vector<Exit>    m_InHollows;
};

/** Finds the exits of one tool. */
class ExitFinder
{
public:
  ExitFinder(const Tool &               tool,
             const std::vector<Label> & cuts,
             const Inspection &         inspection,
             const Surroundings &       surroundings)
    : m_Tool(tool)
    , m_Way(tool.channel.axes[0])
    , m_Bone(surroundings.GetBone())
  {
    for (const Structure & structure : surroundings.GetLabels())
    {
      if (IsAmong(*structure.label, cuts) && !IsAmong(*structure.label, inspection.patient.boneLabels))
      {
        m_OtherCutLabels.push_back(structure.surface);
      }
    }
  }

  /** Returns the exits that matter, from the longest on. */
  [[nodiscard]] std::vector<Exit>
  Find() const
  {
    std::vector<Exit> exits;
    for (const Cut & cut : m_Tool.ListCuts())
    {
      std::vector<Vector> starts = cut.section.Outline(0, LineGap);
      starts.push_back(cut.section.entry);
      for (const Vector & start : starts)
      {
        FollowLine(start, cut.depth, exits);
      }
    }
    return SortByLength(std::move(exits));
  }

  /** Returns the exits of lines that run down the side of a drill's envelope, `inset` millimetres within it. */
  [[nodiscard]] std::vector<Exit>
  FindStrays(const ToolVolume & envelope, double inset) const
  {
    constexpr int    lines = 24;
    constexpr double slightly = 1e-3;
    const auto &     axes = m_Tool.channel.axes;
    const auto       depthOf = [&](const Vector & point) { return Dot(point - m_Tool.channel.entry, m_Way); };

    // Each cut has two parts, of which the first starts at the entry and the second ends at the tip.
    std::vector<Exit> exits;
    for (std::size_t part = 0; part + 1 < envelope.cutting.size(); part += 2)
    {
      for (int line = 0; line < lines; ++line)
      {
        const double angle = 2 * Pi * line / lines;
        const Vector outward = std::cos(angle) * axes[1] + std::sin(angle) * axes[2];
        const Vector top = envelope.cutting[part].FindFarthest(slightly * outward - m_Way) - inset * outward;
        const Vector tip = envelope.cutting[part + 1].FindFarthest(slightly * outward + m_Way) - inset * outward;

        // The step is one millimetre along the tool, so that the line is measured in the tool's depths.
        const Vector step = 1 / (depthOf(tip) - depthOf(top)) * (tip - top);
        FollowStray(top - depthOf(top) * step, step, depthOf(tip), exits);
      }
    }
    return SortByLength(std::move(exits));
  }

private:
  [[nodiscard]] static std::vector<Exit>
  SortByLength(std::vector<Exit> exits)
  {
    std::stable_sort(exits.begin(), exits.end(), [](const Exit & a, const Exit & b) {
      return a.depths.end - a.depths.begin > b.depths.end - b.depths.begin;
    });
    return exits;
  }

  /** Returns the depths at which a line is in the bone, or in another label that the tool may cut. */
  [[nodiscard]] std::vector<RealRun>
  FindAllowed(const Vector & start, const Vector & way, double depth) const
  {
    std::vector<RealRun> allowed = FindInside(m_Bone, start, way, m_Tool.GetApproach(), depth);
    for (const IndexedMesh * label : m_OtherCutLabels)
    {
      std::vector<RealRun> both;
      Combine<double>(allowed, FindInside(*label, start, way, -Endless, depth), Boolean::Union, both);
      allowed = std::move(both);
    }
    return allowed;
  }

  [[nodiscard]] bool
  LeavesByFarSide(const Vector & start, const Vector & way, double depth) const
  {
    const auto hit = m_Bone.FindHit(start, way, depth - HarmlessBreach, depth + HarmlessBreach);
    return !hit || std::abs(Dot(hit->normal, m_Way)) > FarSideCosine;
  }

  void
  FollowLine(const Vector & start, double depth, std::vector<Exit> & exits) const
  {
    const auto add = [&](double from, double to, bool isFarSide, bool returns) {
      exits.push_back({ { from, to }, start + (from + to) / 2 * m_Way, isFarSide, returns });
    };
    const std::vector<RealRun> allowed = FindAllowed(start, m_Way, depth);
    for (std::size_t i = 0; i < allowed.size(); ++i)
    {
      const bool   returns = i + 1 < allowed.size();
      const double from = allowed[i].end;
      const double to = returns ? allowed[i + 1].begin : depth;
      const bool   overshoots = m_Tool.depth && from > 0 && to - from > HarmlessOvershoot;
      if (m_Tool.IsDrill() && returns)
      {
        if (from > HarmlessBreach && to - from > HarmlessBreach)
        {
          add(from, to, false, true);
        }
      }
      else if (overshoots && (m_Tool.IsDrill() || LeavesByFarSide(start, m_Way, from)))
      {
        add(from, to, true, returns);
      }
    }

    // A line of a drill that never gets into the bone past its entry runs down the outside of it.
    const bool getsIn = !allowed.empty() && allowed.back().end > 0;
    if (m_Tool.IsDrill() && m_Tool.depth && !getsIn &&
        depth > HarmlessOvershoot + SteepestEntry * Norm(start - m_Tool.channel.entry))
    {
      add(0, depth, false, false);
    }
  }

  void
  FollowStray(const Vector & start, const Vector & step, double depth, std::vector<Exit> & exits) const
  {
    const std::vector<RealRun> allowed = FindAllowed(start, step, depth);
    for (std::size_t i = 0; i < allowed.size(); ++i)
    {
      const bool   returns = i + 1 < allowed.size();
      const double from = allowed[i].end;
      const double to = returns ? allowed[i + 1].begin : depth;
      if (from > HarmlessBreach && to - from > (returns ? HarmlessBreach : 0) && (returns || !m_Tool.through))
      {
        const bool isFarSide = !returns && (to - from <= HarmlessBreach || LeavesByFarSide(start, step, from));
        exits.push_back({ { from, to }, start + (from + to) / 2 * step, isFarSide, returns });
      }
    }
  }

  const Tool &                     m_Tool;
  Vector                           m_Way;
  const IndexedMesh &              m_Bone;
  std::vector<const IndexedMesh *> m_OtherCutLabels;
};

void
ReportExit(const Tool & tool, const Exit & exit, const GuidePlan & plan, Remarks & remarks)
{
  if (exit.isFarSide && tool.through)
  {
    remarks.AddUnchecked(Quote(tool.name),
                         " goes up to ",
                         Rounded(exit.depths.end - exit.depths.begin),
                         " mm beyond the far side. Only what has a label or a mesh is known there.");
    return;
  }
  std::string advice = exit.returns ? ", and enters it again" : ", and ends there";
  if (!exit.isFarSide)
  {
    advice += "; check what lies there";
  }
  else
  {
    advice +=
      plan.version == 1 ? R"(; check its "depth")" : R"(; check its "depth", or set "through" if that is meant)";
  }
  remarks.Add(Severity::FindingSinceVersion2,
              exit.isFarSide ? "past-far-side" : "breaks-out",
              tool,
              exit.place,
              "is out of the anatomy from ",
              Rounded(exit.depths.begin),
              " to ",
              Rounded(exit.depths.end),
              " mm past its entry, at ",
              remarks.Place(exit.place),
              advice);
}

/** Checks whether a drill whose planned path is sound can stray out of the bone. A clear breach of the bone's side is a
 * finding. One that is within a scan's error, or at the far side, is a note. */
void
CheckStrays(const Tool &         tool,
            const ToolVolume &   envelope,
            const ExitFinder &   finder,
            const Inspection &   inspection,
            const Surroundings & surroundings,
            Remarks &            remarks)
{
  for (const bool isClear : { true, false })
  {
    HollowFilter hollows(inspection, surroundings);
    for (const Exit & exit : finder.FindStrays(envelope, isClear ? DoubtfulBreach : 0))
    {
      if ((isClear && exit.isFarSide) || !hollows.IsOutside(exit))
      {
        continue;
      }
      remarks.Add(isClear ? Severity::Finding : Severity::Note,
                  isClear ? "breaks-out" : "little-bone",
                  tool,
                  exit.place,
                  isClear ? "can stray out of the anatomy from " : "can just leave the anatomy from ",
                  Rounded(exit.depths.begin),
                  " to ",
                  Rounded(exit.depths.end),
                  " mm past its entry, at ",
                  remarks.Place(exit.place),
                  "; move it, seat the guide more firmly, or lead the instrument more closely");
      return;
    }
  }
}

/** Returns the depths, from the start of the tool's approach to its tip, at which any line of it is inside a surface.
 * The lines are followed from the depth `from`, at which they must be outside. */
std::vector<RealRun>
FindDepthsInside(const Tool & tool, const IndexedMesh & surface, double from)
{
  std::vector<RealRun> ofLines;
  for (const Cut & cut : tool.ListCuts())
  {
    for (const Vector & start : cut.section.Cover(0, LineGap))
    {
      for (const RealRun & run : FindInside(surface, start, tool.channel.axes[0], from, cut.depth))
      {
        if (run.end > tool.GetApproach())
        {
          ofLines.push_back(Clip(run, RealRun{ tool.GetApproach(), cut.depth }));
        }
      }
    }
  }
  std::sort(ofLines.begin(), ofLines.end(), [](const RealRun & a, const RealRun & b) { return a.begin < b.begin; });
  std::vector<RealRun> merged;
  for (const RealRun & run : ofLines)
  {
    Append(merged, run);
  }
  return merged;
}
} // namespace

std::vector<ToolPassage>
ListPassages(const Tool & tool, const Inspection & inspection, const Surroundings & surroundings)
{
  // The bone's surface is cut open at the edge of the site, so its lines must start within that.
  std::vector<ToolPassage> passages;
  const auto add = [&](const IndexedMesh & surface, const std::optional<Label> & label, const std::string & name) {
    const double from = &surface == &surroundings.GetBone() ? tool.GetApproach() : -Endless;
    for (const RealRun & run : FindDepthsInside(tool, surface, from))
    {
      passages.push_back({ label, name, Rounded(run.begin), Rounded(run.end) });
    }
  };
  if (!tool.IsDrill() && !tool.depth)
  {
    return passages;
  }
  for (const Structure & structure : surroundings.GetLabels())
  {
    add(*structure.surface, structure.label, structure.name);
  }
  if (inspection.patient.labels.empty() && !inspection.site.isOpen)
  {
    add(surroundings.GetBone(), std::nullopt, "anatomy");
  }
  std::stable_sort(
    passages.begin(), passages.end(), [](const ToolPassage & a, const ToolPassage & b) { return a.enters < b.enters; });
  return passages;
}

void
CheckExits(const Tool &               tool,
           const ToolReach &          reach,
           const std::vector<Label> & cuts,
           const Inspection &         inspection,
           const Surroundings &       surroundings,
           Remarks &                  remarks)
{
  // Only the longest exit of each kind is reported.
  const ExitFinder finder(tool, cuts, inspection, surroundings);
  HollowFilter     hollows(inspection, surroundings);
  bool             wantsFarSide = true;
  bool             wantsSide = true;
  for (const Exit & exit : finder.Find())
  {
    if (bool & isWanted = exit.isFarSide ? wantsFarSide : wantsSide; isWanted && hollows.IsOutside(exit))
    {
      ReportExit(tool, exit, inspection.plan, remarks);
      isWanted = false;
    }
  }
  if (inspection.plan.version > 1 && tool.IsDrill() && tool.depth && wantsSide && (wantsFarSide || tool.through))
  {
    CheckStrays(tool, reach.envelope, finder, inspection, surroundings, remarks);
  }
  if (const std::vector<Exit> & inHollows = hollows.GetInHollows(); !inHollows.empty())
  {
    remarks.AddUnchecked(
      Quote(tool.name),
      " passes through a closed hollow of the anatomy, from ",
      Rounded(inHollows[0].depths.begin),
      " to ",
      Rounded(inHollows[0].depths.end),
      " mm past its entry. Unless it has a label, it was taken for marrow, but may be a sinus or a canal.");
  }
}

std::optional<double>
MeasureBoneLeft(const Tool & tool, const Inspection & inspection)
{
  if (!tool.depth)
  {
    return std::nullopt;
  }
  const Frame &             frame = inspection.site.frame;
  const double              tip = std::max(*tool.depth, tool.implant ? tool.implant->length : 0);
  const std::vector<double> crossings =
    CrossLine(inspection.patient.bone, frame.OutOf(tool.channel.entry), frame.OutOf(tool.channel.axes[0]));
  const auto first = std::lower_bound(crossings.begin(), crossings.end(), tool.GetApproach());
  const auto next = std::lower_bound(crossings.begin(), crossings.end(), tip);
  if ((next - first) % 2 == 0)
  {
    return 0;
  }
  return next != crossings.end() ? std::optional(*next - tip) : std::nullopt;
}

} // namespace dexel::detail
