// Holds the optional formats of the process, and refuses a file whose format is not among them.
#include "dexelOptionalFormats.h"

#include "Support/dexelText.h"
#include "dexelImageStreams.h"

namespace dexel::io
{

OptionalFormats &
GetOptionalFormats()
{
  static OptionalFormats formats;
  return formats;
}

void
RefuseAbsentFormat(const std::string & path, bool isDicom)
{
  if (const auto onAbsence = GetOptionalFormats().onAbsence)
  {
    onAbsence();
  }
  const char * dicom = "DICOM needs DCMTK, and this build was made without it; use the full build of dexel, or install "
                       "DCMTK and build again";
  const char * other = "its format needs the full build of dexel; use that, or else NRRD, NIfTI or MetaImage for an "
                       "image, and STL, PLY, OBJ or OFF for a mesh";
  throw FileError(path, detail::Compose("format-not-built", isDicom ? dicom : other));
}

bool
IsDicomSeg(const std::string & path)
{
  return IsDicomFile(path) && RequireDicom(&OptionalFormats::isDicomSeg, path)(path);
}

DicomTarget
FindDicomTarget(const std::string &      input,
                const Selection &        selection,
                std::optional<DicomKind> kind,
                const std::string &      output)
{
  return RequireDicom(&OptionalFormats::findDicomTarget, output)(input, selection, kind, output);
}

} // namespace dexel::io
