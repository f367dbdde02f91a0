// Gives the tests that read and write files in their own process all the formats that dexel-full has.
#include "dexelDicomFormats.h"
#include "dexelOtherFormats.h"

namespace
{
[[maybe_unused]] const bool AreAdded = [] {
  dexel::io::AddDicomFormats();
  dexel::io::AddOtherFormats();
  return true;
}();
} // namespace
