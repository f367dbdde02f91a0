// Runs dexel guide. The guide is written before its report, since the report holds the checksum of the guide's file.
#include "dexelGuideCommand.h"

#include "dexelGuideInputs.h"
#include "dexelGuidePictures.h"
#include "dexelMeshFile.h"
#include "dexelMeshText.h"

#include <filesystem>

namespace dexel::cli
{
namespace
{
using detail::Compose;
using detail::Task;

/** The points of the progress bar at which reading and making the guide end. */
constexpr double ReadingDone = 0.1;
constexpr double MakingDone = 0.9;

/** Makes the guide. The library passes findings on as notes, so they are held back here and then told apart. */
Guide
MakeAndTell(const GuideAnatomy & anatomy,
            const GuidePlan &    plan,
            const Options &      options,
            const Outputs &      outputs,
            const Task &         task)
{
  std::vector<Message> messages;
  Context              context = task.ToContext();
  context.message = [&](const Message & message) { messages.push_back(message); };
  Guide guide = io::Naming(options.plan, [&] { return MakeGuideOn(anatomy, plan, context); });

  const std::vector<std::string> & ofFindings = guide.report.warnings;
  for (const Message & message : messages)
  {
    if (outputs.finding && std::find(ofFindings.begin(), ofFindings.end(), message.GetText()) != ofFindings.end())
    {
      // The code is printed too, since a plan accepts a finding by its code.
      outputs.finding(detail::Prefixed(message.GetCode() + ": ", message));
    }
    else
    {
      task.Note(message);
    }
  }
  return guide;
}

/** Replaces a checksum by that of a file, if that one file holds all of the data. A folder, a pipe, and a header whose
 * voxels lie in a second file keep the checksum of their data. */
void
UseChecksumOfFile(const std::string & path, std::string & checksum)
{
  const auto hasExtension = [&](const char * extension) { return io::HasExtension(path, extension); };
  const auto detached = { ".nhdr", ".mhd", ".hdr", ".img", ".hdr.gz", ".img.gz" };
  if (std::error_code ignored;
      std::filesystem::is_regular_file(path, ignored) && std::none_of(detached.begin(), detached.end(), hasExtension))
  {
    checksum = HashFile(path);
  }
}

void
UseChecksumsOfInputs(const Options & options, GuideReport & report)
{
  UseChecksumOfFile(options.input, report.sha256.anatomy);
  UseChecksumOfFile(options.plan, report.sha256.plan);
  if (const GuidePlan & plan = report.plan; plan.bone)
  {
    UseChecksumOfFile((std::filesystem::path(plan.folder) / plan.bone->file).string(), report.sha256.bone);
  }
}

/** Writes a report or a preview. A guide that --strict refuses is never committed, nor are the files that go with it.
 * Its report says why it was refused, and so is written as a file of its own. */
void
WriteCompanion(const std::string & bytes, const std::string & path, io::OutputFile & companion, bool isRefused)
{
  if (!isRefused)
  {
    companion.Write(bytes);
    return;
  }
  io::OutputFile file(path);
  file.Write(bytes);
  file.Commit();
}

void
WriteReportAndPreview(const Guide &        guide,
                      const GuideAnatomy & anatomy,
                      const Options &      options,
                      const Outputs &      outputs,
                      bool                 isRefused,
                      const Context &      context)
{
  const bool isPage = io::HasExtension(options.report, ".html") || io::HasExtension(options.report, ".htm");
  Mesh       ofLabels;
  if (anatomy.surface.triangles.empty() && (isPage || outputs.preview != nullptr))
  {
    ofLabels = MeshBearingLabels(anatomy, guide.report.plan, std::nullopt, context);
  }
  const Mesh & surface = anatomy.surface.triangles.empty() ? ofLabels : anatomy.surface;
  if (outputs.report != nullptr)
  {
    const std::string report = isPage ? ToHtml(guide, surface, context) : ToJson(guide.report) + '\n';
    WriteCompanion(report, options.report, *outputs.report, isRefused);
  }
  if (outputs.preview != nullptr)
  {
    WriteCompanion(ToPng(guide, surface, context), options.preview, *outputs.preview, isRefused);
  }
}

[[noreturn]] void
Refuse(const std::vector<GuideFinding> & findings, const Options & options)
{
  const bool  hasEarlierFile = std::filesystem::exists(options.output);
  std::string list;
  for (std::size_t i = 0; i < findings.size(); ++i)
  {
    list += detail::Text(" (", i + 1, ") ", findings[i].code, ": ", findings[i].message, '.');
  }
  throw io::FileError(options.plan,
                      Compose("unsafe-guide",
                              OptionName{ "strict" },
                              " wrote no guide, for ",
                              findings.size(),
                              findings.size() == 1 ? " finding:" : " findings:",
                              list,
                              hasEarlierFile ? " " + options.output + " is an earlier file" : ""));
}
} // namespace

Summary
RunGuide(const Options & options, const Outputs & outputs, const GuideWriter & write, const Task & task)
{
  // The plan comes first, so that a slip in it is reported at once.
  const GuidePlan    plan = ReadPlanAndItsFiles(options, task.Aside().ToContext());
  const GuideAnatomy anatomy = ReadGuideAnatomy(options, plan, task.Part(0, ReadingDone).ToContext());
  Guide              guide = MakeAndTell(anatomy, plan, options, outputs, task.Part(ReadingDone, MakingDone));
  GuideReport &      report = guide.report;

  const bool isRefused = options.strict && !report.findings.empty();
  Summary    summary;
  if (!isRefused)
  {
    const std::vector<Labels> & layers = anatomy.image.layers;
    const std::optional<Grid>   grid = layers.empty() ? std::nullopt : std::optional(layers[0].GetGrid());
    summary = write(guide.mesh, grid, task.Part(MakingDone, 1).ToContext());
  }
  if (outputs.report != nullptr || outputs.preview != nullptr || options.json)
  {
    UseChecksumsOfInputs(options, report);
    if (!isRefused && io::IsMeshPath(options.output))
    {
      UseChecksumOfFile(outputs.result->GetTemporaryPath(), report.sha256.guide);
    }
  }
  WriteReportAndPreview(guide, anatomy, options, outputs, isRefused, task.Part(1, 1).ToContext());
  if (isRefused)
  {
    Refuse(report.findings, options);
  }
  summary.report = Describe(report);
  summary.reportAsJson = ToJson(report);
  return summary;
}

} // namespace dexel::cli
