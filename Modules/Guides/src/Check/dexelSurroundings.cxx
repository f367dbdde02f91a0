// Gathers the structures round a guide's tools. Only the part of the label image that lies near the
// envelopes is meshed.
#include "Check/dexelSurroundings.h"

#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** A plan of version 1 does not say what its tools may cut. Each is taken to be meant for the largest label of the
 * anatomy within this many millimetres of its path, which is the jaw and not a tooth in it. */
constexpr double GuessingDistance = 5;
} // namespace

Surroundings::Surroundings(const Inspection & inspection, const std::vector<ToolReach> & reaches, const Task & task)
  : m_Inspection(inspection)
  , m_Names(inspection.patient.image.names)
  , m_Bone(&inspection.site.anatomy)
{
  const GuidePlan & plan = inspection.plan;
  const Site &      site = inspection.site;
  if (plan.bone)
  {
    m_Bone = &m_Surfaces.emplace_back(site.frame.Into(inspection.patient.bone, site.influence));
  }
  for (std::size_t i = 0; i < plan.protect.size(); ++i)
  {
    const ProtectedStructure & listed = plan.protect[i];
    if (!listed.label)
    {
      const std::string name = listed.name.empty() ? ItemName("protect", i) : listed.name;
      m_Meshes.push_back({ &site.protectedMeshes[i], std::nullopt, name, Quote(name), listed.distance });
    }
    else if (!listed.name.empty())
    {
      m_Names[*listed.label] = listed.name;
    }
  }
  for (std::size_t i = 0; i < plan.keepOut.size(); ++i)
  {
    const KeepOut &   keepOut = plan.keepOut[i];
    const std::string key = ItemName("keep_out", i);
    const std::string name = keepOut.label ? NameOfLabel(m_Names, *keepOut.label) : key;
    const std::string words =
      Quote(key) + (keepOut.label && plan.version > 1 ? ", " + DescribeLabel(m_Names, *keepOut.label) : "");
    m_Meshes.push_back({ &site.keepOuts[i], keepOut.label, name, words, keepOut.distance, true });
  }
  AddLabels(reaches, task);
}

void
Surroundings::AddLabels(const std::vector<ToolReach> & reaches, const Task & task)
{
  const Patient & patient = m_Inspection.patient;
  const Frame &   frame = m_Inspection.site.frame;

  // The surface of a lone label is at hand already.
  if (patient.labels.size() == 1 && patient.boneLabels.size() == 1)
  {
    AddLabel(patient.labels[0], *m_Bone, 0);
    return;
  }
  Bounds bounds;
  for (std::size_t i = 0; i < reaches.size(); ++i)
  {
    for (const DiscHull & part : reaches[i].envelope.ListAll())
    {
      bounds = Hull(bounds, part.GetEnclosure().GetBounds());
    }
    if (const Tool & tool = m_Inspection.tools[i]; tool.handpiece)
    {
      bounds = Hull(bounds, tool.GetHandpieceSection().Between(-tool.height - Tool::HandpieceLength, 0).GetBounds());
    }
  }
  double margin = NearbyDistance;
  for (const ProtectedStructure & listed : m_Inspection.plan.protect)
  {
    margin = std::max(margin, listed.distance);
  }
  const Context context = task.ToContext();
  for (LabelSurface & one : MeshEachLabel(Crop(patient.image, Grown(bounds, margin), frame, context), context))
  {
    Mesh turned{ frame.Into(std::move(one.mesh.vertices)), std::move(one.mesh.triangles), {} };
    AddLabel(one.label, m_Surfaces.emplace_back(std::move(turned)), one.voxels);
  }
}

void
Surroundings::AddLabel(Label label, const IndexedMesh & surface, std::int64_t voxels)
{
  Structure structure{ &surface, label, NameOfLabel(m_Names, label), DescribeLabel(m_Names, label) };
  structure.voxels = voxels;
  for (const ProtectedStructure & listed : m_Inspection.plan.protect)
  {
    if (listed.label == label)
    {
      structure.distance = std::max(structure.distance, listed.distance);
    }
  }
  m_Labels.push_back(structure);
}

std::vector<Label>
Surroundings::ListCuts(const Tool & tool, const ToolReach & reach) const
{
  const Patient & patient = m_Inspection.patient;
  if (!tool.cuts.empty())
  {
    return tool.cuts;
  }
  if (patient.boneLabels.size() <= 1)
  {
    return patient.boneLabels;
  }
  const Structure * largest = nullptr;
  for (const Structure & structure : m_Labels)
  {
    if (IsAmong(*structure.label, patient.boneLabels) && (largest == nullptr || structure.voxels > largest->voxels) &&
        FindApproach(reach.path.cutting, *structure.surface, GuessingDistance).distance < Bounds::Far)
    {
      largest = &structure;
    }
  }
  return largest != nullptr ? std::vector{ *largest->label } : std::vector<Label>{};
}

std::vector<const Structure *>
Surroundings::ListProtected(const std::vector<Label> & cuts) const
{
  std::vector<const Structure *> structures;
  for (const Structure & structure : m_Meshes)
  {
    structures.push_back(&structure);
  }
  for (const Structure & structure : m_Labels)
  {
    // A label that is kept out is among the meshes, with its whole surface. It may also be listed with more distance.
    const bool isCovered = IsKeptOut(*structure.label, m_Inspection.plan) && structure.distance == 0;
    if (!IsAmong(*structure.label, cuts) && !isCovered)
    {
      structures.push_back(&structure);
    }
  }
  return structures;
}

std::vector<RealRun>
FindInside(const IndexedMesh & surface, const Vector & start, const Vector & way, double from, double to)
{
  const std::vector<double> crossings = ToCrossings(surface.FindHits(start, way, from, to));
  std::vector<RealRun>      inside;
  for (std::size_t i = 0; i < crossings.size(); i += 2)
  {
    inside.push_back({ crossings[i], i + 1 < crossings.size() ? crossings[i + 1] : Endless });
  }
  return inside;
}

bool
IsKeptOut(Label label, const GuidePlan & plan)
{
  return std::any_of(
    plan.keepOut.begin(), plan.keepOut.end(), [&](const KeepOut & keepOut) { return keepOut.label == label; });
}

} // namespace dexel::detail
