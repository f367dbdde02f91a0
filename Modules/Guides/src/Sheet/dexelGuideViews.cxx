// The views of a guide: seated, from above, from below with its gap in colour, and in section through each tool.
#include "Mesh/dexelTopology.h"
#include "Sheet/dexelGuideSheet.h"
#include "Sheet/dexelMarks.h"
#include "Search/dexelTriangleTree.h"
#include "Support/dexelText.h"

namespace dexel::detail
{
namespace
{
constexpr Colour KeptOut{ 235, 140, 60 };

/** Gaps up to the clearance plus `beyond`. The second band is the one that the seating area counts. */
struct GapBand
{
  double beyond;
  Colour colour;
};
constexpr std::array<GapBand, 4> GapBands{
  { { -0.03, { 215, 50, 30 } }, { 0.03, { 30, 170, 140 } }, { 0.2, { 175, 220, 110 } }, { 1, { 250, 230, 140 } } }
};
constexpr Colour WideGap{ 205, 212, 222 };

/** The direction, square to `axis`, in which the vertices spread most: their principal axis in that plane. */
Vector
Lengthwise(const Mesh & mesh, const Vector & axis)
{
  const Frame frame(axis);
  Vector      mean{};
  for (const Vector & vertex : mesh.vertices)
  {
    mean = mean + (1.0 / static_cast<double>(mesh.vertices.size())) * vertex;
  }
  double cosine = 0;
  double sine = 0;
  for (const Vector & vertex : mesh.vertices)
  {
    const Vector offset = frame.Into(vertex - mean);
    cosine += offset[1] * offset[1] - offset[2] * offset[2];
    sine += 2 * offset[1] * offset[2];
  }
  const double angle = std::atan2(sine, cosine) / 2;
  return frame.OutOf({ 0, std::cos(angle), std::sin(angle) });
}

/** The direction or its opposite: whichever points more to the head, or else to the front. */
Vector
Upright(const Vector & direction)
{
  return (Dot(direction, { 0, -0.3, 1 }) < 0 ? -1 : 1) * direction;
}

class Painter
{
public:
  Painter(const Guide & guide, const Mesh & anatomy)
    : m_Guide(guide.mesh)
    , m_Report(guide.report)
    , m_Anatomy(anatomy)
    , m_Tools(ListTools(guide.report.plan))
    , m_Closed(!HasBoundary(anatomy))
    , m_Down(Normalized(guide.report.insertion))
    , m_Along(Lengthwise(guide.mesh, m_Down))
    , m_Across(Cross(m_Down, m_Along))
  {
    // From the side that faces away from the rest of the bone.
    if (Dot(MiddleVertex(anatomy, m_Across) - MiddleVertex(m_Guide, m_Across), m_Across) < 0)
    {
      m_Across = -1 * m_Across;
    }
  }

  [[nodiscard]] GuideView
  DrawSeated() const
  {
    return { "On the anatomy", DrawOnAnatomy(1.1 * m_Down + m_Across + 0.35 * m_Along, -1 * m_Down) };
  }

  [[nodiscard]] GuideView
  DrawFromAbove() const
  {
    return { "Along the insertion", DrawOnAnatomy(m_Down, Upright(m_Across)) };
  }

  [[nodiscard]] GuideView
  DrawGap(const Task & task) const
  {
    const double       clearance = m_Report.plan.clearance;
    const double       widest = clearance + GapBands.back().beyond;
    const TriangleTree tree(m_Anatomy);
    Canvas             canvas(m_Guide.vertices, 0.35 * m_Across + 0.15 * m_Along - 2 * m_Down, Upright(m_Across), 1.3);
    canvas.Shade(m_Guide, White);
    canvas.Tint(
      [&](const Vector & point) {
        const double beyond = tree.FindDistance(point, widest) - clearance;
        const auto   band =
          std::find_if(GapBands.begin(), GapBands.end(), [&](const GapBand & one) { return beyond <= one.beyond; });
        return band == GapBands.end() ? WideGap : band->colour;
      },
      task);

    Picture picture = Mark(canvas);
    int     left = 8;
    for (const GapBand & band : GapBands)
    {
      if (clearance + band.beyond > 0)
      {
        left = DrawKey(picture, left, 4, band.colour, "to " + Fixed(clearance + band.beyond));
      }
    }
    DrawKey(picture, left, 4, WideGap, "wider");
    return { "The seating side, by its gap in mm", std::move(picture) };
  }

  /** One plane cannot show both of a path's dangers, such as the next root and the side of the jaw. */
  [[nodiscard]] GuideView
  DrawSection(std::size_t index, bool turned) const
  {
    const Tool &    tool = m_Tools[index];
    const Channel & channel = tool.channel;
    const Vector &  entry = channel.entry;
    const Vector &  way = channel.axes[0];
    const Vector    first = channel.round ? Lengthwise(m_Guide, way) : channel.axes[2];
    const Vector    ahead = turned ? Cross(way, first) : first;
    const double    width = 2 * (turned ? channel.halfLength : channel.halfWidth);
    const Vector    side = Cross(way, ahead);
    const auto      at = [&](double past, double aside) { return entry + past * way + aside * side; };
    const double    depth = tool.GetReach();
    const double    reach = width / 2 + tool.GetMargin() + 6;

    const ToolReport &  report = m_Report.tools.at(index);
    std::vector<Vector> shown{ at(-tool.height, -reach), at(depth, reach) };
    for (const GuideFinding & finding : m_Report.findings)
    {
      if (finding.at && finding.tool == report.name && Norm(*finding.at - entry) < 50)
      {
        shown.push_back(*finding.at);
      }
    }
    Canvas canvas(shown, ahead, -1 * way, 1.35);
    if (m_Closed)
    {
      canvas.FillSection(m_Anatomy, entry, Canvas::Bone);
    }
    for (const KeepOut & keepOut : m_Report.plan.keepOut)
    {
      canvas.OutlineSection(keepOut.surface.mesh, entry, KeptOut);
      if (!HasBoundary(keepOut.surface.mesh))
      {
        canvas.FillSection(keepOut.surface.mesh, entry, KeptOut);
      }
    }
    canvas.FillSection(m_Guide, entry, Canvas::Part);
    canvas.OutlineSection(m_Anatomy, entry, Canvas::Ink);

    Picture    picture = canvas.ToPicture();
    const auto level = [&](double past, const std::string & text) {
      DrawDashes(picture, canvas, at(past, -width / 2), at(past, reach - 2));
      const auto [x, y] = canvas.ToPixel(at(past, reach - 2));
      DrawLabel(picture, { x + (MeasureText(text) / 2.0 + 8) * (x > Canvas::Size / 2.0 ? 1 : -1), y }, text);
    };
    for (const double aside : { -width / 2, width / 2 })
    {
      DrawDashes(picture, canvas, at(-tool.height, aside), at(depth, aside));
    }
    level(-tool.height, Text("stop ", tool.height));
    level(0, "entry");
    level(depth, Text(tool.depth ? "depth " : "assumed ", depth));
    MarkThinPlaces(
      picture, canvas, m_Report, [&](const Vector & place) { return std::abs(Dot(place - entry, ahead)) < 0.5; });
    MarkFindings(picture, canvas, m_Report, [&](const GuideFinding & finding) { return finding.tool == report.name; });
    if (turned)
    {
      return { "Through " + report.name + ", a quarter turn on", std::move(picture) };
    }
    return { "Through " + report.name, std::move(picture), ListFigures(tool, report) };
  }

private:
  [[nodiscard]] Picture
  DrawOnAnatomy(const Vector & ahead, const Vector & up) const
  {
    Canvas canvas(m_Guide.vertices, ahead, up, 1.45);
    canvas.Shade(m_Guide, Canvas::Part);
    canvas.Shade(m_Anatomy, Canvas::Bone);
    for (const KeepOut & keepOut : m_Report.plan.keepOut)
    {
      canvas.Shade(keepOut.surface.mesh, KeptOut);
    }
    Picture                                    picture = Mark(canvas);
    std::vector<std::pair<Pixel, std::string>> names;
    for (std::size_t i = 0; i < m_Tools.size(); ++i)
    {
      const auto [x, y] = canvas.ToPixel(m_Tools[i].channel.entry - m_Tools[i].height * m_Tools[i].channel.axes[0]);
      names.emplace_back(Pixel{ x, y - 34 }, m_Report.tools.at(i).name);
    }
    DrawLabels(picture, std::move(names));
    int left = 8;
    if (!m_Report.thinPlaces.empty())
    {
      left = DrawKey(picture, left, 4, Thin, "thin");
    }
    if (!m_Report.plan.keepOut.empty())
    {
      DrawKey(picture, left, 4, KeptOut, "keep-out");
    }
    return picture;
  }

  /** The thin places that show, and every finding, hidden or not. */
  [[nodiscard]] Picture
  Mark(const Canvas & canvas) const
  {
    Picture picture = canvas.ToPicture();
    MarkThinPlaces(picture, canvas, m_Report, [&](const Vector & place) { return !canvas.Hides(place, 1); });
    MarkFindings(picture, canvas, m_Report, [](const GuideFinding &) { return true; });
    return picture;
  }

  const Mesh &        m_Guide;
  const GuideReport & m_Report;
  const Mesh &        m_Anatomy;
  std::vector<Tool>   m_Tools;
  bool                m_Closed;
  Vector              m_Down;
  Vector              m_Along;
  Vector              m_Across;
};
} // namespace

std::vector<GuideView>
DrawViews(const Guide & guide, const Mesh & anatomy, const Context & context)
{
  RequireValid(guide.mesh);
  RequireValid(anatomy);
  const GuidePlan & plan = guide.report.plan;
  const std::size_t tools = plan.sleeves.size() + plan.slots.size();
  // An unmeasured guide would get a clean sheet.
  if (guide.report.volume <= 0 || guide.report.tools.size() != tools)
  {
    throw Error("this guide has not been measured, so it cannot be signed off; make the guide itself, not a draft");
  }
  if (guide.mesh.triangles.empty() || anatomy.triangles.empty())
  {
    throw Error("a picture needs the guide and the anatomy that it was made on");
  }

  // Labels would give the anatomy colours that mean other things here.
  const Mesh             plain{ anatomy.vertices, anatomy.triangles, {} };
  const Painter          painter(guide, plain);
  const Task             task(context);
  std::vector<GuideView> views(3 + 2 * tools);
  views[2] = painter.DrawGap(task.Part(0, 0.5));
  task.Part(0.5, 1).For(views.size() - 1, [&](std::size_t i) {
    views[i < 2 ? i : i + 1] = i == 0   ? painter.DrawSeated()
                               : i == 1 ? painter.DrawFromAbove()
                                        : painter.DrawSection(i / 2 - 1, i % 2 == 1);
  });
  return views;
}

} // namespace dexel::detail
