// Any arguments, one a line, give either options that Core accepts or a UsageError.
#include "dexelOptions.h"
#include "dexelWords.h"

#include <cmath>
#include <cstdlib>
#include <sstream>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  using namespace dexel;
  const std::string  bytes(data, data + size);
  std::ostringstream help;
  try
  {
    const auto options = cli::ParseArguments(io::Split(io::Trim(bytes.c_str()), '\n'), help);
    if (!options)
    {
      return 0;
    }
    RequireValidStep(options->step);
    const Radii radii = options->step.morphology.shape.Resolve(Grid());
    const auto  threshold = options->selection.threshold.value_or(std::array{ 0.0, 0.0 });
    for (const double length :
         { radii.lower[0], radii.upper[2], options->step.spacing.value_or(0), options->step.radius.value_or(0) })
    {
      if (!(length >= 0) || !std::isfinite(length) || !(threshold[0] <= threshold[1]) || options->input.empty())
      {
        std::abort();
      }
    }
  }
  catch (const cli::UsageError & error)
  {
    if (*error.what() == '\0')
    {
      std::abort();
    }
  }
  return 0;
}
