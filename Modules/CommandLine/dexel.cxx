#include "dexelCommands.h"
#include "dexelConsole.h"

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

  std::optional<io::OutputFile> result;
  Outputs                       outputs;
  if (!options.output.empty())
  {
    if (!io::IsMeshPath(options.output))
    {
      io::RequireImagePath(options.output);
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
  console.ClearProgress();
  if (!options.quiet || !result)
  {
    std::cout << text << std::flush;
  }
  if (!std::cout && !result)
  {
    throw Error("cannot write to standard output; check the pipe or disk that it goes to");
  }
}
} // namespace

int
main(int argc, char ** argv)
{
  HandleSignals();
  Console     console;
  std::string input;
  try
  {
    if (const auto options = ParseArguments({ argv + 1, argv + argc }, std::cout))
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
  catch (const std::bad_alloc &)
  {
    console.Fail(input + "out of memory; free some, use fewer --threads, or work on a smaller or coarser grid");
  }
  catch (const std::exception & error)
  {
    console.Fail(input + error.what());
  }
  return 1;
}
