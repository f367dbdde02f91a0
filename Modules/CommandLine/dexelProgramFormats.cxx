// Compiled once for each program, with the definitions that say what it has.
#include "dexelProgramFormats.h"

#include "dexelOptionalFormats.h"
#include "dexelOwnPath.h"

#if DEXEL_HAS_DICOM
#  include "dexelDicomFormats.h"
#endif
#if DEXEL_HAS_TIFF || DEXEL_HAS_OTHER_FORMATS
#  include "dexelOtherFormats.h"
#endif

namespace dexel::cli
{

void
AddProgramFormats()
{
#if DEXEL_HAS_DICOM
  // A wheel has copies of DCMTK's dictionaries beside its programs.
  const std::string path = FindOwnPath().data();
  io::AddDicomFormats(path.substr(0, path.rfind('/')));
#endif
#if DEXEL_HAS_TIFF
  io::AddTiffFormat();
#endif
#if DEXEL_HAS_OTHER_FORMATS
  io::AddOtherFormats();
#endif
#if DEXEL_HANDS_OVER
  io::GetOptionalFormats().onAbsence = [] { throw NeedsFullProgram(); };
#endif
}

} // namespace dexel::cli
