// dexel guide: reads the plan and what it names, and prints and writes the report.
#include "dexelGuideCommand.h"

#include "Support/dexelText.h"
#include "dexelGuidePictures.h"
#include "dexelImageStreams.h"
#include "dexelMeshText.h"

#include <filesystem>

namespace dexel::cli
{
namespace
{
using detail::Task;
using detail::Text;

GuidePlan
ReadPlan(const Options & options, const Context & context)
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
    ReadMeshes(plan, [&](const std::string & path) {
      return io::ReadMesh(path, context, options.ras ? io::MeshSpace::RAS : io::MeshSpace::LPS);
    });
  });
  return plan;
}

/** Keep-outs are taken from all of the image's labels, whichever of them the options choose as the anatomy. */
Input
ReadAnatomy(const Options & options, GuidePlan & plan, const Task & task)
{
  const auto    isLabel = [](const KeepOut & keepOut) { return keepOut.label.has_value(); };
  io::Selection selection = options.selection;
  selection.binary = std::none_of(plan.keepOut.begin(), plan.keepOut.end(), isLabel);
  Input input(options.input, selection, options.ras, task);
  if (input.labels && !selection.binary && !(selection.labels.empty() && selection.segments.empty()))
  {
    selection.labels.clear();
    selection.segments.clear();
    const Context aside = task.Part(1, 1).ToContext();
    const Labels  all = io::ReadLabels(options.input, selection, aside);
    io::Naming(options.plan, [&] { MeshKeepOuts(plan, all, aside); });
  }
  return input;
}

/** A guide that --strict refuses is never committed, nor are its companions. Its report says why, and stands alone. */
void
Write(const std::string & bytes, const std::string & path, io::OutputFile & companion, bool refused)
{
  if (!refused)
  {
    companion.Write(bytes);
    return;
  }
  io::OutputFile file(path);
  file.Write(bytes);
  file.Commit();
}
} // namespace

GuideOutcome
RunGuide(const Options & options, const Outputs & outputs, const Task & task)
{
  // The plan comes first, so that a slip in it is reported at once.
  GuidePlan     plan = ReadPlan(options, task.Part(0, 0).ToContext());
  Input         input = ReadAnatomy(options, plan, task.Part(0, 0.1));
  const Context work = task.Part(0.1, 0.9).ToContext();
  Guide         guide = io::Naming(options.plan, [&] {
    return input.labels ? MakeGuide(*input.labels, plan, work) : MakeGuide(input.GetMesh(task), plan, work);
  });

  if (input.labels && !(options.selection.labels.empty() && options.selection.segments.empty()))
  {
    const Context quiet = detail::Quietly(work);
    NoteOverlaps(guide, io::LabelReader(options.input, options.selection, quiet).GetAll(quiet), {}, work);
  }

  const std::vector<GuideFinding> & findings = guide.report.findings;
  const bool                        refused = options.strict && !findings.empty();
  const bool    isPage = io::HasExtension(options.report, ".html") || io::HasExtension(options.report, ".htm");
  const Context drawing = task.Part(1, 1).ToContext();
  const Mesh    surface =
    input.labels && (isPage || outputs.preview != nullptr) ? ToAnatomy(*input.labels, plan, drawing) : Mesh{};
  const Mesh & anatomy = input.labels ? surface : input.GetMesh(task);
  if (outputs.report != nullptr)
  {
    Write(
      isPage ? ToHtml(guide, anatomy, drawing) : ToJson(guide.report) + '\n', options.report, *outputs.report, refused);
  }
  if (outputs.preview != nullptr)
  {
    Write(ToPng(guide, anatomy, drawing), options.preview, *outputs.preview, refused);
  }
  if (refused)
  {
    throw io::FileError(
      options.plan,
      Text("--strict wrote no guide, for ",
           findings.size(),
           findings.size() == 1 ? " finding, " : " findings; the first is ",
           findings[0].code,
           ": ",
           findings[0].message,
           std::filesystem::exists(options.output) ? "; " + options.output + " is an earlier file" : ""));
  }
  return { std::move(guide.mesh),
           Describe(guide.report),
           input.labels ? std::optional(input.labels->GetGrid()) : std::nullopt };
}

} // namespace dexel::cli
