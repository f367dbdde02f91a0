// Enters TIFF among the optional formats. It has a file of its own, so that a program can link it without ITK and VTK.
#include "Images/dexelOtherImages.h"
#include "dexelOptionalFormats.h"
#include "dexelOtherFormats.h"

namespace dexel::io
{

void
AddTiffFormat()
{
  GetOptionalFormats().openTiff = OpenTiff;
  GetOptionalFormats().createTiff = CreateTiff;
}

} // namespace dexel::io
