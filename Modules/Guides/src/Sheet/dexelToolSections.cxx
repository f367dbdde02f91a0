// Cuts the guide, the anatomy and each label by a plane through a tool's axis, and fills each in its own colour. The
// tool's envelope is drawn over them as its outline is seen square to that plane.
#include "Sheet/dexelToolSections.h"

#include "Check/dexelGuideScene.h"
#include "Check/dexelSurroundings.h"
#include "Mesh/dexelTopology.h"

namespace dexel::detail
{
namespace
{
/** The largest label gets the colour of bone, and the others these in turn. None is the guide's blue, the orange of a
 * keep-out, or the red of the envelope. */
constexpr std::array<Colour, 8> LabelColours{ { { 150, 200, 140 },
                                                { 245, 215, 70 },
                                                { 190, 150, 205 },
                                                { 130, 205, 190 },
                                                { 185, 150, 115 },
                                                { 175, 175, 175 },
                                                { 200, 205, 105 },
                                                { 235, 170, 205 } } };

/** What lies under a closed surface scan and has no label. */
constexpr Colour SoftTissueColour{ 246, 226, 222 };
constexpr Colour ProtectedColour{ 215, 170, 40 };
constexpr Colour EnvelopeColour{ 230, 60, 70 };
constexpr double EnvelopeCover = 0.22;

/** A section shows this many millimetres beside a tool's walls, and is then made wider all round by a factor. */
constexpr double RoomBesideWalls = 6;
constexpr double ViewMargin = 1.35;

/** A section is not widened for what lies further than this from the tool's entry, in millimetres. */
constexpr double FarthestShown = 50;

/** Returns the outline of a hull as it is seen square to the plane of two unit vectors. All is in LPS but the hull. */
std::vector<Vector>
FindOutline(const DiscHull & hull, const Frame & frame, const Vector & first, const Vector & second)
{
  constexpr int       directions = 90;
  std::vector<Vector> outline;
  for (int i = 0; i < directions; ++i)
  {
    // The half step keeps each direction off the axes, along which a whole face would be farthest.
    const double angle = 2 * Pi * (i + 0.25) / directions;
    outline.push_back(frame.OutOf(hull.FindFarthest(frame.Into(std::cos(angle) * first + std::sin(angle) * second))));
  }
  return outline;
}

/** Tints the union of convex outlines, and draws its edge. Each row of pixels must meet the union in one stretch. */
void
DrawEnvelope(Picture & picture, const Canvas & canvas, const std::vector<std::vector<Vector>> & outlines)
{
  const int            height = picture.GetHeight();
  std::vector<RealRun> rows(height, { Bounds::Far, -Bounds::Far });
  for (const std::vector<Vector> & outline : outlines)
  {
    for (std::size_t i = 0; i < outline.size(); ++i)
    {
      const Pixel from = canvas.ToPixel(outline[i]);
      const Pixel to = canvas.ToPixel(outline[(i + 1) % outline.size()]);
      const auto firstRowFrom = [&](double y) { return static_cast<int>(std::clamp<double>(std::ceil(y), 0, height)); };
      for (int y = firstRowFrom(std::min(from[1], to[1])); y < firstRowFrom(std::max(from[1], to[1])); ++y)
      {
        const double x = from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
        rows[y] = { std::min(rows[y].begin, x), std::max(rows[y].end, x) };
      }
    }
  }
  const auto holds = [&](int x, int y) { return y >= 0 && y < height && x >= rows[y].begin && x <= rows[y].end; };
  for (int y = 0; y < height; ++y)
  {
    for (int x = 0; x < picture.GetWidth(); ++x)
    {
      if (holds(x, y))
      {
        const bool isInner = holds(x - 1, y) && holds(x + 1, y) && holds(x, y - 1) && holds(x, y + 1);
        picture.Blend(x, y, EnvelopeColour, isInner ? EnvelopeCover : 1);
      }
    }
  }
}

/** Draws a tool's planned path as dashed lines, and names its stop, its entry and its depth. `side` lies in the
 * canvas's plane, and the names stand `reach` millimetres to that side. */
void
DrawPath(Picture & picture, const Canvas & canvas, const Tool & tool, const Vector & side, double reach)
{
  const auto at = [&](double depth, double aside) { return tool.channel.At(depth) + aside * side; };
  const auto halfWidthOf = [&](const Channel & section) {
    const bool isAlongSlot = std::abs(Dot(side, section.axes[2])) > std::abs(Dot(side, section.axes[1]));
    return isAlongSlot ? section.halfLength : section.halfWidth;
  };
  double from = -tool.height;
  for (const Cut & cut : tool.ListCuts())
  {
    const double half = halfWidthOf(cut.section);
    DrawDashes(picture, canvas, at(from, -half), at(cut.depth, -half));
    DrawDashes(picture, canvas, at(from, half), at(cut.depth, half));
    DrawDashes(picture, canvas, at(cut.depth, -half), at(cut.depth, half));
    // An implant starts at the entry.
    from = 0;
  }
  const auto nameLevel = [&](double depth, const std::string & text) {
    constexpr double padding = 8;
    const double     start = depth == tool.GetReach() ? halfWidthOf(tool.channel) : -halfWidthOf(tool.channel);
    DrawDashes(picture, canvas, at(depth, start), at(depth, reach));
    const auto [x, y] = canvas.ToPixel(at(depth, reach));
    const double outward = x > Canvas::Size / 2.0 ? 1 : -1;
    DrawCaption(picture, { { x + outward * (MeasureText(text) / 2.0 + padding), y }, text });
  };
  nameLevel(-tool.height, Text("stop ", tool.height));
  nameLevel(0, "entry");
  nameLevel(tool.GetReach(), Text(tool.depth ? "depth " : "assumed ", tool.GetReach()));
}
} // namespace

Vector
FindLengthwise(const Mesh & mesh, const Vector & axis)
{
  const Frame frame(axis);
  Vector      mean{};
  for (const Vector & vertex : mesh.vertices)
  {
    mean = mean + (1.0 / static_cast<double>(mesh.vertices.size())) * vertex;
  }
  // The principal axis in a plane lies at half of the angle that these two moments give.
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

SectionPainter::SectionPainter(const Guide & guide, const Mesh & anatomy, const Context & context)
  : m_Guide(guide)
  , m_Anatomy(anatomy)
  , m_IsClosed(!HasBoundary(anatomy))
  , m_Tools(ListTools(guide.report.plan))
{
  const GuideScene * scene = guide.report.scene.get();
  if (scene == nullptr || (!guide.report.plan.bone && ListLabelsOf(scene->image, context).size() <= 1))
  {
    return;
  }
  Bounds shown;
  for (const Tool & tool : m_Tools)
  {
    const double radius = ViewMargin * (tool.height + tool.GetReach() + tool.channel.halfLength);
    shown = Hull(shown, Grown({ tool.channel.entry, tool.channel.entry }, std::max(radius, FarthestShown)));
  }
  m_Labels = MeshEachLabel(Crop(scene->image, shown, Frame::Lps(), context), context);

  // The bone that the first tool is meant for comes first, and so gets the colour of bone.
  const std::vector<Label> meant = m_Tools.empty() ? std::vector<Label>{} : m_Tools[0].cuts;
  std::stable_sort(m_Labels.begin(), m_Labels.end(), [&](const LabelSurface & a, const LabelSurface & b) {
    return std::pair(IsAmong(a.label, meant), a.voxels) > std::pair(IsAmong(b.label, meant), b.voxels);
  });
}

std::vector<KeyEntry>
SectionPainter::FillPatient(Canvas & canvas, const Vector & point) const
{
  const GuidePlan &     plan = m_Guide.report.plan;
  std::vector<KeyEntry> key;
  if (m_IsClosed)
  {
    canvas.FillSection(m_Anatomy, point, plan.bone ? SoftTissueColour : Canvas::Bone);
  }
  for (std::size_t i = 0; i < m_Labels.size(); ++i)
  {
    const LabelSurface & label = m_Labels[i];
    Colour               colour = i == 0 ? Canvas::Bone : LabelColours[(i - 1) % LabelColours.size()];
    if (IsKeptOut(label.label, plan))
    {
      colour = KeptOutColour;
    }
    if (canvas.FillSection(label.mesh, point, colour))
    {
      key.push_back({ colour, NameOfLabel(m_Guide.report.scene->image.names, label.label) });
    }
  }
  const auto drawMesh = [&](const Mesh & mesh, const Colour & colour, const std::string & name) {
    canvas.OutlineSection(mesh, point, colour);
    if (!HasBoundary(mesh) && canvas.FillSection(mesh, point, colour) && !name.empty())
    {
      key.push_back({ colour, name });
    }
  };
  for (const ProtectedStructure & structure : plan.protect)
  {
    drawMesh(structure.surface.mesh, ProtectedColour, structure.name.empty() ? "protected" : structure.name);
  }
  for (const KeepOut & keepOut : plan.keepOut)
  {
    // A label that is kept out is in the key already.
    drawMesh(keepOut.surface.mesh, KeptOutColour, keepOut.label ? "" : "keep-out");
  }
  return key;
}

GuideView
SectionPainter::Draw(std::size_t index, bool turned) const
{
  const GuideReport & report = m_Guide.report;
  const ToolReport &  measured = report.tools.at(index);
  const Tool &        tool = m_Tools[index];
  const Channel &     channel = tool.channel;
  const Vector &      entry = channel.entry;
  const Vector &      way = channel.axes[0];
  const Vector        firstAhead = tool.IsDrill() ? FindLengthwise(m_Guide.mesh, way) : channel.axes[2];
  const Vector        ahead = turned ? Cross(way, firstAhead) : firstAhead;
  const Vector        side = Cross(way, ahead);
  const double        reach = (turned ? channel.halfLength : channel.halfWidth) + tool.GetMargin() + RoomBesideWalls;

  // The view holds the tool, its envelope, the places of its findings, and whatever may lie close under its tip.
  std::vector<std::vector<Vector>> envelope;
  std::vector<Vector>              extras;
  if (report.scene)
  {
    for (const DiscHull & part : report.scene->reaches.at(index).envelope.cutting)
    {
      envelope.push_back(FindOutline(part, report.scene->frame, way, side));
      extras.insert(extras.end(), envelope.back().begin(), envelope.back().end());
    }
  }
  for (const GuideFinding & finding : report.findings)
  {
    if (finding.at && finding.tool == measured.name)
    {
      extras.push_back(*finding.at);
    }
  }
  double beyondTip = 0;
  for (const ToolDistance & distance : measured.distances)
  {
    if (distance.fromPath < RoomBesideWalls)
    {
      beyondTip = std::max(beyondTip, distance.fromPath);
    }
  }
  std::vector<Vector> shown{ channel.At(-tool.height) - reach * side,
                             channel.At(tool.GetReach() + beyondTip) + reach * side };
  std::copy_if(extras.begin(), extras.end(), std::back_inserter(shown), [&](const Vector & point) {
    return Norm(point - entry) < FarthestShown;
  });

  Canvas                canvas(shown, ahead, -1 * way, ViewMargin);
  std::vector<KeyEntry> key = FillPatient(canvas, entry);
  canvas.FillSection(m_Guide.mesh, entry, Canvas::Part);
  canvas.OutlineSection(m_Anatomy, entry, Canvas::Ink);

  Picture picture = canvas.ToPicture();
  DrawEnvelope(picture, canvas, envelope);
  DrawPath(picture, canvas, tool, side, reach - 2);
  MarkThinPlaces(
    picture, canvas, report, [&](const Vector & place) { return std::abs(Dot(place - entry, ahead)) < 0.5; });
  key.insert(key.begin(), { EnvelopeColour, "envelope" });
  DrawKey(picture, key);
  MarkRemarks(picture, canvas, report, [&](const GuideFinding & finding) { return finding.tool == measured.name; });
  if (turned)
  {
    return { "Through " + measured.name + ", a quarter turn on", std::move(picture), ListSurroundings(measured) };
  }
  return { "Through " + measured.name, std::move(picture), ListFigures(tool, measured) };
}

} // namespace dexel::detail
