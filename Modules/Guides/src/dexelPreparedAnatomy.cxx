// Turns a label image into the anatomy and the keep-outs of a guide. Where the plan says beforehand where the guide
// lies, only that part of the image is meshed.
#include "dexelPreparedAnatomy.h"

#include "Check/dexelSurroundings.h"
#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"
#include "dexelGuide.h"
#include "dexelSurfaces.h"

namespace dexel
{
namespace detail
{
namespace
{
/** The error of a surface scan if the plan does not say, in millimetres. */
constexpr double ErrorOfMesh = 0.05;

/** Whether the plan says where the guide lies before the anatomy is looked at. */
bool
IsPlaced(const GuidePlan & plan)
{
  const auto snaps = [](const auto & tool) { return tool.snap; };
  const auto isCurve = [](const GuidePad & pad) { return std::holds_alternative<CurveFootprint>(pad); };
  const std::vector<GuidePad> pads = ListPads(plan);
  return !plan.autoInsertion && std::none_of(plan.sleeves.begin(), plan.sleeves.end(), snaps) &&
         std::none_of(plan.slots.begin(), plan.slots.end(), snaps) &&
         (plan.version == 1 || std::none_of(pads.begin(), pads.end(), isCurve));
}

/** Whether the plan has a mesh of its own, whose space is checked against the whole anatomy. */
bool
HasMeshFiles(const GuidePlan & plan)
{
  const auto isMesh = [](const auto & structure) { return !structure.label; };
  return !plan.add.empty() || !plan.cut.empty() || std::any_of(plan.keepOut.begin(), plan.keepOut.end(), isMesh) ||
         std::any_of(plan.protect.begin(), plan.protect.end(), isMesh);
}

/** Returns the surface of some labels together. It is whole at least wherever the guide and its checks need it. */
Mesh
MeshForPlan(const NamedLabels & image, const std::vector<Label> & labels, const GuidePlan & plan, const Task & task)
{
  const Context context = task.ToContext();
  NamedLabels   needed = image;
  if (IsPlaced(plan) && !HasMeshFiles(plan))
  {
    // The bone that a tool leaves is measured as far as its axis goes.
    const Frame frame = FrameOf(plan);
    Bounds      bounds = FindInfluence(plan);
    for (const Tool & tool : ListTools(plan, frame))
    {
      bounds.Add(tool.channel.At(tool.depth ? Endless : 0));
    }
    needed = Crop(image, bounds, frame, context);
  }
  if (needed.layers.empty())
  {
    return {};
  }
  const Labels merged = MergeLabels(needed, labels, context);
  return merged.Summarize(Quietly(context)).empty() ? Mesh{} : ToMesh(merged, context);
}

/** Returns the labels of an anatomy's image that bear the guide. With `bone`, the keep-outs are not of this image. */
std::vector<Label>
ListBearing(const std::vector<Label> & present, const std::vector<Label> & chosen, const GuidePlan & plan)
{
  std::vector<Label> bearing;
  std::copy_if(present.begin(), present.end(), std::back_inserter(bearing), [&](Label label) {
    return (chosen.empty() || IsAmong(label, chosen)) && (plan.bone || !IsKeptOut(label, plan));
  });
  return bearing;
}

/** Returns some labels as words for a message, as in "1, 2, 5". */
std::string
ListInWords(const std::vector<Label> & labels)
{
  constexpr std::size_t mostListed = 20;
  std::string           words;
  for (std::size_t i = 0; i < std::min(labels.size(), mostListed); ++i)
  {
    words += Text(i == 0 ? "" : ", ", labels[i]);
  }
  return labels.size() > mostListed ? words + " and more" : words;
}

void
RequirePresent(Label label, const std::vector<Label> & present, const std::string & key)
{
  if (!IsAmong(label, present))
  {
    throw Error(
      Text(Quote(key), " is ", label, ", which the image lacks; give one of its labels: ", ListInWords(present)));
  }
}

/** Throws Error unless the plan names only labels that are present, and says what each tool may cut where it must. */
void
RequireLabelsSuit(const GuidePlan & plan, const std::vector<Label> & present)
{
  for (std::size_t i = 0; i < plan.protect.size(); ++i)
  {
    const std::string key = ItemName("protect", i) + ".label";
    if (plan.protect[i].label && present.empty())
    {
      throw Error(Quote(key) + R"( needs a label image, as the anatomy or as "bone"; give one, or a mesh to protect)");
    }
    if (plan.protect[i].label)
    {
      RequirePresent(*plan.protect[i].label, present, key);
    }
  }
  const auto requireCuts = [&](const auto & tools, const std::string & list) {
    for (std::size_t i = 0; i < tools.size(); ++i)
    {
      const std::string key = ItemName(list, i) + ".cuts";
      if (plan.version >= 2 && tools[i].cuts.empty() && present.size() > 1)
      {
        throw Error(Text(Quote(key), " is missing; say which labels the tool may cut, of ", ListInWords(present)));
      }
      for (std::size_t j = 0; j < tools[i].cuts.size() && !present.empty(); ++j)
      {
        RequirePresent(tools[i].cuts[j], present, ItemName(key, j));
      }
    }
  };
  requireCuts(plan.sleeves, "sleeves");
  requireCuts(plan.slots, "slots");
}

void
MeshKeptOutLabels(GuidePlan &                plan,
                  const NamedLabels &        image,
                  const std::vector<Label> & present,
                  const Context &            context)
{
  for (std::size_t i = 0; i < plan.keepOut.size(); ++i)
  {
    if (KeepOut & keepOut = plan.keepOut[i]; keepOut.label && keepOut.surface.mesh.triangles.empty())
    {
      RequirePresent(*keepOut.label, present, ItemName("keep_out", i) + ".label");
      keepOut.surface.mesh = ToMesh(MergeLabels(image, { *keepOut.label }, context), Quietly(context));
    }
  }
}
} // namespace

PreparedAnatomy::PreparedAnatomy(const Mesh &               surface,
                                 const NamedLabels &        image,
                                 const std::vector<Label> & chosen,
                                 GuidePlan &                plan,
                                 const Task &               task)
  : m_GivenSurface(surface)
  , m_Image(image)
{
  const Context            context = task.ToContext();
  const std::vector<Label> ofAnatomy = ListLabelsOf(image, context);
  const std::vector<Label> bearing = ListBearing(ofAnatomy, chosen, plan);
  m_Labels = plan.bone ? ListLabelsOf(plan.bone->image, context) : ofAnatomy;
  m_BoneLabels = plan.bone ? m_Labels : bearing;
  if (plan.bone && m_Labels.empty())
  {
    throw Error(
      Text(R"("bone" names )", Quote(plan.bone->file), ", which is empty or has not been read; see ReadBone"));
  }
  RequireLabelsSuit(plan, m_Labels);
  if (!m_Labels.empty())
  {
    MeshKeptOutLabels(plan, plan.bone ? plan.bone->image : image, m_Labels, context);
  }
  if (surface.triangles.empty())
  {
    m_LabelSurface = MeshForPlan(image, bearing, plan, task);
  }
}

Patient
PreparedAnatomy::ToPatient(const GuidePlan & resolved, const Task & task)
{
  double scanError = ErrorOfMesh;
  if (!m_Image.layers.empty())
  {
    const Vector & spacing = m_Image.layers[0].GetGrid().spacing;
    scanError = *std::max_element(spacing.begin(), spacing.end()) / 2;
  }
  scanError = resolved.scanError.value_or(scanError);
  if (!resolved.bone)
  {
    return { GetSurface(), GetSurface(), m_Image, m_Labels, m_BoneLabels, scanError };
  }
  m_BoneSurface = MeshForPlan(resolved.bone->image, m_BoneLabels, resolved, task);
  return { GetSurface(), m_BoneSurface, resolved.bone->image, m_Labels, m_BoneLabels, scanError };
}
} // namespace detail

using namespace detail;

Labels
MergeBearingLabels(const GuideAnatomy & anatomy, const GuidePlan & plan, const Context & context)
{
  if (anatomy.image.layers.empty())
  {
    throw Error("the anatomy has no label image, and so no labels to merge");
  }
  return MergeLabels(anatomy.image, ListBearing(ListLabelsOf(anatomy.image, context), anatomy.chosen, plan), context);
}

Mesh
ToAnatomy(const Labels & labels, const GuidePlan & plan, const Context & context)
{
  const Labels bearing = MergeBearingLabels({ {}, { { labels } } }, plan, context);
  return bearing.Summarize(Quietly(context)).empty() ? Mesh{} : ToMesh(bearing, context);
}

void
MeshKeepOuts(GuidePlan & plan, const Labels & labels, const Context & context)
{
  const NamedLabels image{ { labels } };
  MeshKeptOutLabels(plan, image, ListLabelsOf(image, context), context);
}

} // namespace dexel
