// What a command line needs beyond well-formed values.
#include "dexelOptionChecks.h"

#include "dexelWords.h"

#include <algorithm>
#include <filesystem>

namespace dexel::cli
{
namespace
{

void
Require(bool condition, const std::string & message)
{
  if (!condition)
  {
    throw UsageError(message);
  }
}

void
CheckNeeds(const std::string & command, const Given & all, const Options & options)
{
  const auto takes = [&](const char * name) { return all.count(name) > 0; };
  const auto given = [&](const char * name) { return takes(name) && all.at(name); };
  Require(!(given("--radius") && given("--margins")), "--radius and --margins both give the shape; use one of them");
  Require(!takes("--radius") || given("--radius") || given("--margins"),
          command + " needs a radius; add --radius MM" + (takes("--margins") ? " or --margins" : ""));
  for (const char * name : { "--from", "--to", "--direction", "--plan" })
  {
    Require(!takes(name) || given(name), command + " needs " + name + "; see dexel " + command + " --help");
  }
  Require(options.command != Command::Thicken || options.radius, "thicken takes one --radius, not three");

  Require(command != "union" || options.selection.segments.size() < 2 || options.selection.binary || given("--name") ||
            InvolvesMesh(options),
          "union adds B to one --segment; name one, or merge them with --binary");

  Require(!takes("--largest") || given("--largest") || given("--min-volume"),
          "islands needs --largest N or --min-volume MM3");
  for (const char * name : { "--threshold-b", "--segment-b" })
  {
    Require(!given(name) || !io::IsMeshFile(options.second), std::string(name) + " is for an image as B; leave it out");
  }
}

void
CheckPaths(const Options & options)
{
  Require(!options.input.empty(), "the input's name is empty; name a file");
  Require(options.command != Command::Boolean || !options.second.empty(), "the name of B is empty; name a file");
  Require(options.command == Command::Info || !options.output.empty(), "the output's name is empty; name a file");
  Require(options.preview.empty() || io::HasExtension(options.preview, ".png"),
          "--preview cannot be \"" + options.preview + "\"; give a name that ends in .png");
  Require(!options.dicom || io::IsDicomPath(options.output), "--dicom is only for a .dcm output; leave it out");
  Require(options.name.empty() || io::HoldsSegments(options.output),
          "--name is only for an output that has segments; write a .seg.nrrd or a .dcm, or leave it out");
  Require(io::Trim(options.name) == options.name &&
            std::none_of(options.name.begin(), options.name.end(), [](unsigned char c) { return c < ' '; }),
          "--name must be one line, with no space at either end");
  for (const std::string * other : { &options.input, &options.output, &options.plan, &options.preview })
  {
    std::error_code ignored;
    Require(options.report.empty() ||
              (options.report != *other && !std::filesystem::equivalent(options.report, *other, ignored)),
            "--report would replace " + *other + "; give it a name of its own");
  }
}

/** DICOM's structures need a scan to lie on, whether they are read or written. */
bool
InvolvesDicom(const Options & options)
{
  const auto paths = { options.input, options.second, options.mask, options.output };
  return std::any_of(paths.begin(), paths.end(), io::IsDicomPath) ||
         std::any_of(paths.begin(), paths.end() - 1, io::IsDicomFile);
}
} // namespace

detail::Route
RouteOf(const Options & options)
{
  const bool meshA = io::IsMeshFile(options.input);
  const bool meshB = io::IsMeshFile(options.second);
  const bool surfaces =
    options.command == Command::Thicken || options.command == Command::Blockout || options.command == Command::Guide;
  // These work on a surface even between two images, and so take --spacing and --like.
  return { !meshA || (!options.second.empty() && !meshB),
           meshA || meshB || (surfaces && !io::IsMeshPath(options.output)),
           io::IsMeshPath(options.output) };
}

bool
InvolvesMesh(const Options & options)
{
  const detail::Route route = RouteOf(options);
  return route.meshIn || route.meshOut;
}

void
Check(const std::string & command, const Given & given, Options & options)
{
  CheckNeeds(command, given, options);
  CheckPaths(options);
  options.selection.anyGrid = options.command == Command::Info;
  options.selection.like = options.like;
  // A new segment is merged anyway, and the value 1 may be another's.
  options.selection.binary = options.selection.binary && options.name.empty();
  const Context context{ 0, {}, [&](const std::string & note) { options.notes.push_back(note); } };
  const char *  about = "";
  try
  {
    for (const auto & [name, present] : given)
    {
      const bool placed =
        (name == "--like" && InvolvesDicom(options)) || (name == "--series" && !options.selection.like.empty());
      RequireApplies(present && !placed ? name : "", RouteOf(options), detail::FrontEnd::Program, context);
    }
    RequireValid(options.islands);
    RequireValid(options.holes);
    about = "--from and --to: ";
    RequireValid(options.morphology);
  }
  catch (const Error & error)
  {
    throw UsageError(about + std::string(error.what()));
  }
}

} // namespace dexel::cli
