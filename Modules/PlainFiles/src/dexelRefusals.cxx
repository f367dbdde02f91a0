// The errors by which the readers and writers of all formats refuse a file.
#include "dexelRefusals.h"

#include "Support/dexelText.h"

namespace dexel::io
{
using detail::Compose;

void
RefuseTruncated(const std::string & evidence)
{
  throw Error(Compose("truncated-file", "the file is truncated (", evidence, "); copy or export it again"));
}

void
RefuseDamaged(const std::string & evidence)
{
  RefuseMalformed("the file is truncated or damaged (" + evidence + "); copy or export it again");
}

void
RefuseMalformed(const std::string & causeAndRemedy)
{
  throw Error(Compose("damaged-file", causeAndRemedy));
}

void
RefuseUnsupported(const std::string & causeAndRemedy)
{
  throw Error(Compose("unsupported-file", causeAndRemedy));
}

void
RefuseUtf16(std::string_view start)
{
  if (start.substr(0, 2) == "\xFF\xFE" || start.substr(0, 2) == "\xFE\xFF")
  {
    RefuseUnsupported("it was saved as UTF-16; save it as UTF-8 or ASCII");
  }
}

} // namespace dexel::io
