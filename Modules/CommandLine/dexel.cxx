#include "dexelCommands.h"
#include "dexelConsole.h"
#include "dexelImageStreams.h"

#include <unistd.h>

#include <filesystem>
#include <iostream>

namespace
{
using namespace dexel;
using namespace dexel::cli;

void
Run(const Options & options, Console & console)
{
  Context context;
  context.threads = options.threads;
  if (!options.quiet)
  {
    context.progress = [&](double fraction) { console.ShowProgress(fraction); };
    context.note = [&](const std::string & message) { console.Note(message); };
  }

  for (const std::string & note : options.quiet ? std::vector<std::string>() : options.notes)
  {
    console.Note(note);
  }

  std::optional<io::OutputFile> result;
  Outputs                       outputs;
  if (!options.output.empty())
  {
    if (!io::IsMeshPath(options.output))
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
  }

  const std::string text = io::Naming(options.input, [&] {
    return InvolvesMesh(options) ? RunMeshCommand(options, outputs, context)
                                 : RunImageCommand(options, outputs, context);
  });
  if (result)
  {
    result->Commit();
  }
  console.Flush();
  if (!options.quiet || !result)
  {
    std::cout << text << std::flush;
  }
  if (!std::cout && !result)
  {
    throw Error("cannot write to standard output; check the pipe or disk that it goes to");
  }
}

int
Run(const std::vector<std::string> & arguments)
{
  Console     console;
  std::string input;
  try
  {
    if (const auto options = ParseArguments(arguments, std::cout))
    {
      input = options->input + ": ";
      Run(*options, console);
    }
    return 0;
  }
  catch (const UsageError & error)
  {
    console.Fail(error.what());
    return 2;
  }
  catch (const Error & error)
  {
    console.Fail(error.what());
  }
  catch (const std::exception & error)
  {
    console.Fail(input + (IsOutOfMemory(error) ? OutOfMemory : error.what()));
  }
  return 1;
}

/** Returns only if it fails. */
void
StartFullProgram(char ** arguments)
{
  std::error_code   unknown;
  const std::string name = "dexel-full";
  const std::string path = std::filesystem::read_symlink("/proc/self/exe", unknown).replace_filename(name);
  execvp(path.c_str(), arguments);
  std::cerr << "dexel: " << path << ": cannot start it, and meshes and DICOM need it; install it beside dexel\n";
}
} // namespace

int
main(int argc, char ** argv)
{
  HandleSignals();
  try
  {
    return Run({ argv + 1, argv + argc });
  }
  catch (const NeedsFullProgram &)
  {
    StartFullProgram(argv);
    return 1;
  }
}
