// Reads a guide's inputs. A segmentation keeps its layers, so that a nerve which overlaps its bone is still there
// to be protected.
#include "dexelGuideInputs.h"

#include "Support/dexelTask.h"
#include "dexelInputs.h"
#include "dexelMeshFile.h"
#include "dexelRun.h"
#include "dexelSegmentAnatomy.h"

namespace dexel::cli
{
namespace
{
using detail::FrontEnd;
using detail::LabelImage;
using detail::Quietly;
using detail::Task;
using detail::ValueKind;

Mesh
ReadMeshFile(const std::string & path, const Options & options, const Context & context)
{
  return io::ReadMesh(path, context, options.ras ? io::MeshSpace::RAS : io::MeshSpace::LPS);
}

/** Returns an image file as labels, and sets `edge` to the grey scan that its surface is to follow, if there is one. */
GuideAnatomy
ReadImage(const std::string &               path,
          const io::Selection &             selection,
          const Options &                   options,
          std::optional<detail::ScanEdge> & edge,
          const Context &                   context)
{
  const auto segmentation = selection.threshold ? std::nullopt : io::ReadSegmentation(path, selection, context);
  if (segmentation && !segmentation->channels)
  {
    const Context aside = detail::WithoutProgress(context);
    edge = ReadScanEdge(path, selection, options, aside);
    GuideAnatomy anatomy = detail::ToGuideAnatomy(*segmentation, aside);
    if (anatomy.chosen.empty())
    {
      anatomy.image.layers.clear();
    }
    return anatomy;
  }
  const LabelImage image = ReadLabelImage(path, selection, options, context);
  edge = image.edge;
  if (!image.chosen.empty())
  {
    // The pipeline says which of the chosen labels are absent.
    const LabelImage plain{ image.labels, image.chosen };
    detail::RunJob(FrontEnd::Program, {}, { plain }, { ValueKind::Image }, detail::WithoutProgress(context));
  }
  return { {}, { { image.labels } }, image.chosen };
}

/** Whether any voxel is chosen. */
bool
HasForeground(const GuideAnatomy & anatomy, const Context & context)
{
  return std::any_of(anatomy.image.layers.begin(), anatomy.image.layers.end(), [&](const Labels & layer) {
    return !layer.Select(anatomy.chosen, Quietly(context)).Summarize(Quietly(context)).empty();
  });
}
} // namespace

GuidePlan
ReadPlanAndItsFiles(const Options & options, const Context & context)
{
  GuidePlan plan;
  try
  {
    plan = ReadGuidePlan(options.plan);
  }
  catch (const Error & error)
  {
    // The message opens with the plan's name, and must not get the input's as well.
    throw io::FileError(options.plan, std::string(error.what()).substr((options.plan + ": ").size()));
  }
  plan.spacing = options.step.spacing.value_or(plan.spacing);
  plan.tolerance = options.step.decimate.value_or(plan.tolerance);
  io::Naming(options.plan, [&] {
    ReadMeshes(plan, [&](const std::string & path) { return ReadMeshFile(path, options, context); });
    ReadBone(plan, [&](const std::string & path) {
      // The options that choose within the anatomy, or refine it, are not meant for this file.
      Options plain = options;
      plain.refine.clear();
      std::optional<detail::ScanEdge> noEdge;
      return ReadImage(path, {}, plain, noEdge, context).image;
    });
  });
  return plan;
}

GuideAnatomy
ReadGuideAnatomy(const Options & options, const GuidePlan & plan, const Context & context)
{
  if (io::IsMeshFile(options.input))
  {
    GuideAnatomy anatomy{ ReadMeshFile(options.input, options, context) };
    anatomy.surface.labels.clear();
    return anatomy;
  }
  const Task                      task(context);
  std::optional<detail::ScanEdge> edge;
  GuideAnatomy anatomy = ReadImage(options.input, options.selection, options, edge, task.Part(0, 0.5).ToContext());
  if (!HasForeground(anatomy, context))
  {
    throw io::FileError(options.input, "no voxel is foreground, so there is no surface; check --label and --threshold");
  }
  if (edge)
  {
    anatomy.surface = MeshBearingLabels(anatomy, plan, edge, task.Part(0.5, 1).ToContext());
  }
  return anatomy;
}

Mesh
MeshBearingLabels(const GuideAnatomy &                    anatomy,
                  const GuidePlan &                       plan,
                  const std::optional<detail::ScanEdge> & edge,
                  const Context &                         context)
{
  const LabelImage     bearing{ MergeBearingLabels(anatomy, plan, context), {}, edge };
  const detail::Result result = detail::RunJob(FrontEnd::Program, {}, { bearing }, { ValueKind::Mesh }, context);
  return *std::get<detail::SharedMesh>(result.value);
}

} // namespace dexel::cli
