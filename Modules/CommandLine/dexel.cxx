// The program's main function. It parses the arguments, opens the outputs, runs the command, and prints what came of
// it.
#include "Support/dexelText.h"
#include "dexelCommands.h"
#include "dexelConsole.h"
#include "dexelImageStreams.h"
#include "dexelMeshFile.h"
#include "dexelOwnPath.h"
#include "dexelProgramFormats.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

namespace
{
using namespace dexel;
using namespace dexel::cli;

constexpr int StatusOfFailure = 1;
constexpr int StatusOfBadUsage = 2;

/** Returns a function that keeps each message in a list and, unless the run is quiet, prints it after its kind. */
std::function<void(const Message &)>
Collecting(const char * kind, std::vector<Message> & list, const Options & options, Console & console)
{
  return [kind, &list, &options, &console](const Message & message) {
    list.push_back(message);
    if (!options.quiet)
    {
      console.Tell(kind, message);
    }
  };
}

/** Opens the output and its companions before the work, to learn early that one cannot be written. */
Outputs
OpenOutputs(const Options & options, std::optional<io::OutputFile> & result)
{
  Outputs outputs;
  if (options.output.empty())
  {
    return outputs;
  }
  if (io::IsMeshPath(options.output))
  {
    io::RequireMeshFormat(options.output);
  }
  else
  {
    io::RequireImagePath(options.output);
  }
  if (io::IsDicomPath(options.output))
  {
    outputs.dicom = io::FindDicomTarget(options.input, options.selection, options.dicom, options.output);
  }
  outputs.result = &result.emplace(options.output);
  outputs.preview = options.preview.empty() ? nullptr : &result->AddCompanion(options.preview);
  outputs.report = options.report.empty() ? nullptr : &result->AddCompanion(options.report);
  return outputs;
}

void
RunCommand(const Options & options, Console & console, Remarks & remarks)
{
  Context context;
  context.threads = options.threads;
  context.message = Collecting("note", remarks.notes, options, console);
  if (!options.quiet)
  {
    context.progress = [&](double fraction) { console.ShowProgress(fraction); };
  }
  std::for_each(options.notes.begin(), options.notes.end(), context.message);

  std::optional<io::OutputFile> result;
  Outputs                       outputs = OpenOutputs(options, result);
  outputs.finding = Collecting("finding", remarks.findings, options, console);
  const Summary summary = io::Naming(options.input, [&] {
    return InvolvesMesh(options) ? RunMeshCommand(options, outputs, context)
                                 : RunImageCommand(options, outputs, context);
  });
  if (result)
  {
    result->Commit();
  }

  console.Flush();
  // What `info` or `compare` prints is its result, so it is printed even if the run is quiet, and it must arrive.
  const bool printsResult = !WritesFile(options);
  if (options.json)
  {
    std::cout << FormatAsJson(summary, remarks) << std::flush;
  }
  else if (!options.quiet || printsResult)
  {
    std::cout << FormatAsText(summary) << std::flush;
  }
  if (!std::cout && printsResult)
  {
    throw Error(
      detail::Compose("unwritable-file", "cannot write to standard output; check the pipe or disk that it goes to"));
  }
}

/** Returns the program's exit status. */
int
RunProgram(const std::vector<std::string> & arguments)
{
  Console     console;
  Remarks     remarks;
  std::string input;
  int         status = StatusOfFailure;
  try
  {
    if (const auto options = ParseArguments(arguments, std::cout))
    {
      input = options->input + ": ";
      RunCommand(*options, console, remarks);
    }
    return 0;
  }
  catch (const UsageError & error)
  {
    remarks.failure = error.ToMessage();
    status = StatusOfBadUsage;
  }
  catch (const Error & error)
  {
    remarks.failure = error.ToMessage();
  }
  catch (const std::exception & error)
  {
    remarks.failure = IsOutOfMemory(error) ? detail::Compose("out-of-memory", input, OutOfMemory)
                                           : detail::Compose("internal-error", input, error.what());
  }
  console.Fail(*remarks.failure);
  // The arguments may not have parsed, so the flag is looked for among them.
  if (std::count(arguments.begin(), arguments.end(), "--json") > 0)
  {
    std::cout << FormatAsJson({}, remarks) << std::flush;
  }
  return status;
}

/** Replaces this process with dexel-full, from the same folder. Returns only if that fails. */
void
StartFullProgram(char ** arguments)
{
  const std::string path = std::filesystem::path(FindOwnPath().data()).replace_filename("dexel-full");
  execvp(path.c_str(), arguments);
  std::cerr << "dexel: " << path << ": cannot start it, and this format needs it; install it beside dexel\n";
}
} // namespace

int
main(int argc, char ** argv)
{
  HandleSignals();
  try
  {
    AddProgramFormats();
    return RunProgram({ argv + 1, argv + argc });
  }
  catch (const NeedsFullProgram &)
  {
    StartFullProgram(argv);
    return StatusOfFailure;
  }
}
