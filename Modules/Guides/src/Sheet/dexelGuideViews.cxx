// Draws the whole guide three times: seated on the anatomy, along the insertion, and from below with its gap in colour.
// It then gathers those views with the sections through each tool.
#include "Sheet/dexelGuideViews.h"

#include "Search/dexelPacketSearch.h"
#include "Sheet/dexelAnnotations.h"
#include "Sheet/dexelToolSections.h"

namespace dexel::detail
{
namespace
{
/** The gaps up to the clearance plus `beyond` millimetres get this colour, unless an earlier band has them. */
struct GapBand
{
  double beyond;
  Colour colour;
};

/** Red is too tight, green is what the seating area counts, and the rest stands off. */
constexpr std::array<GapBand, 4> GapBands{
  { { -0.03, { 215, 50, 30 } }, { 0.03, { 30, 170, 140 } }, { 0.2, { 175, 220, 110 } }, { 1, { 250, 230, 140 } } }
};
constexpr Colour WideGap{ 205, 212, 222 };

/** Returns the direction or its opposite: whichever points more to the patient's head, or else to the front. */
Vector
Upright(const Vector & direction)
{
  return (Dot(direction, { 0, -0.3, 1 }) < 0 ? -1 : 1) * direction;
}

/** Draws the views of the whole guide. Their directions were chosen by eye, to show a side and the top at once. */
class OverviewPainter
{
public:
  OverviewPainter(const Guide & guide, const Mesh & anatomy)
    : m_Guide(guide.mesh)
    , m_Report(guide.report)
    , m_Anatomy(anatomy)
    , m_Down(Normalized(guide.report.insertion))
    , m_Along(FindLengthwise(guide.mesh, m_Down))
    , m_Across(Cross(m_Down, m_Along))
  {
    // The guide is seen from the side that faces away from the rest of the bone.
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
    constexpr double   margin = 1.3;
    const double       clearance = m_Report.plan.clearance;
    const PacketSearch anatomy(m_Anatomy, task.Aside());
    const auto         colourOfGap = [&](const Vector & point) {
      const double beyond = anatomy.FindDistance(point, clearance + GapBands.back().beyond) - clearance;
      const auto   band =
        std::find_if(GapBands.begin(), GapBands.end(), [&](const GapBand & one) { return beyond <= one.beyond; });
      return band == GapBands.end() ? WideGap : band->colour;
    };
    Canvas canvas(m_Guide.vertices, 0.35 * m_Across + 0.15 * m_Along - 2 * m_Down, Upright(m_Across), margin);
    canvas.Shade(m_Guide, White);
    canvas.Tint(colourOfGap, task);

    std::vector<KeyEntry> key;
    for (const GapBand & band : GapBands)
    {
      if (clearance + band.beyond > 0)
      {
        key.push_back({ band.colour, "to " + Fixed(clearance + band.beyond) });
      }
    }
    key.push_back({ WideGap, "wider" });
    Picture picture = Annotate(canvas);
    DrawKey(picture, key);
    return { "The seating side, by its gap in mm", std::move(picture) };
  }

private:
  [[nodiscard]] Picture
  DrawOnAnatomy(const Vector & ahead, const Vector & up) const
  {
    constexpr double      margin = 1.45;
    const GuidePlan &     plan = m_Report.plan;
    std::vector<KeyEntry> key;
    Canvas                canvas(m_Guide.vertices, ahead, up, margin);
    canvas.Shade(m_Guide, Canvas::Part);
    canvas.Shade(m_Anatomy, Canvas::Bone);
    for (const KeepOut & keepOut : plan.keepOut)
    {
      canvas.Shade(keepOut.surface.mesh, KeptOutColour);
    }
    if (!m_Report.thinPlaces.empty())
    {
      key.push_back({ ThinColour, "thin" });
    }
    if (!plan.keepOut.empty())
    {
      key.push_back({ KeptOutColour, "keep-out" });
    }
    Picture picture = Annotate(canvas);
    DrawToolNames(picture, canvas);
    DrawKey(picture, key);
    return picture;
  }

  void
  DrawToolNames(Picture & picture, const Canvas & canvas) const
  {
    constexpr double           pixelsOverStop = 34;
    const std::vector<Tool>    tools = ListTools(m_Report.plan);
    std::vector<PlacedCaption> names;
    for (std::size_t i = 0; i < tools.size(); ++i)
    {
      const auto [x, y] = canvas.ToPixel(tools[i].channel.At(-tools[i].height));
      names.push_back({ { x, y - pixelsOverStop }, m_Report.tools.at(i).name });
    }
    DrawCaptions(picture, std::move(names));
  }

  /** Returns the canvas's picture with the thin places that show, and with every remark, whether it is
   * hidden or not. */
  [[nodiscard]] Picture
  Annotate(const Canvas & canvas) const
  {
    Picture picture = canvas.ToPicture();
    MarkThinPlaces(picture, canvas, m_Report, [&](const Vector & place) { return !canvas.Hides(place, 1); });
    MarkRemarks(picture, canvas, m_Report, [](const GuideFinding &) { return true; });
    return picture;
  }

  const Mesh &        m_Guide;
  const GuideReport & m_Report;
  const Mesh &        m_Anatomy;

  /** The insertion, and the guide's long and short directions square to it. */
  Vector m_Down;
  Vector m_Along;
  Vector m_Across;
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

  // The labels of its triangles would give the anatomy colours that mean other things here.
  const Mesh            plain{ anatomy.vertices, anatomy.triangles, {} };
  const Task            task(context);
  const OverviewPainter overview(guide, plain);
  const SectionPainter  sections(guide, plain, context);

  // The view of the gap is parallel in itself. The others are drawn side by side.
  constexpr std::size_t  gapView = 2;
  constexpr std::size_t  firstSection = 3;
  std::vector<GuideView> views(firstSection + 2 * tools);
  views[gapView] = overview.DrawGap(task.Part(0, 0.5));
  task.Part(0.5, 1).For(views.size(), [&](std::size_t i) {
    if (i >= firstSection)
    {
      views[i] = sections.Draw((i - firstSection) / 2, (i - firstSection) % 2 == 1);
    }
    else if (i != gapView)
    {
      views[i] = i == 0 ? overview.DrawSeated() : overview.DrawFromAbove();
    }
  });
  return views;
}

} // namespace dexel::detail
