// Stands in, within `dexel`, for the two functions that need VTK or GDCM. Loading those takes longer than most image
// commands do, so only `dexel-full` links them, and `dexel` starts over as that program when it meets a need for them.
#include "Images/dexelFormats.h"
#include "dexelCommands.h"

dexel::io::OpenedImage
dexel::io::OpenDicom(const std::vector<std::string> &, const std::string &)
{
  throw cli::NeedsFullProgram();
}

std::string
dexel::cli::RunMeshCommand(const Options &, const Outputs &, const Context &)
{
  throw NeedsFullProgram();
}
