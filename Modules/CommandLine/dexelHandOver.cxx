// Stands in, within `dexel`, for the functions that need VTK, DCMTK or ITK. Loading those takes longer than most image
// commands do, so only `dexel-full` links them, and `dexel` starts over as that program when it meets a need for them.
#include "Images/dexelFormats.h"
#include "dexelCommands.h"
#include "dexelImageStreams.h"

dexel::io::OpenedImage
dexel::io::OpenDicom(const std::string &, const Selection &, const Context &)
{
  throw cli::NeedsFullProgram();
}

dexel::io::OpenedImage
dexel::io::OpenVtkImage(const std::string &, const Selection &, const Context &)
{
  throw cli::NeedsFullProgram();
}

dexel::io::OpenedImage
dexel::io::OpenWithItk(const std::vector<std::string> &, const Selection &, const Context &)
{
  throw cli::NeedsFullProgram();
}

bool
dexel::io::IsDicomSeg(const std::string & path)
{
  if (IsDicomFile(path))
  {
    throw cli::NeedsFullProgram();
  }
  return false;
}

dexel::io::DicomTarget
dexel::io::FindDicomTarget(const std::string &, const Selection &, std::optional<DicomKind>, const std::string &)
{
  throw cli::NeedsFullProgram();
}

void
dexel::io::WriteDicom(const Segmentation &, OutputFile &, const Context &)
{
  throw cli::NeedsFullProgram();
}

dexel::cli::Summary
dexel::cli::RunMeshCommand(const Options &, const Outputs &, const Context &)
{
  throw NeedsFullProgram();
}
