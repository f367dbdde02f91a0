// Any bytes, as a plan or as Slicer markups, give either a plan that can be laid out or an Error of one line.
#include "Build/dexelSite.h"
#include "Plan/dexelMarkups.h"

#include <cstdlib>
#include <cstring>

namespace
{
using namespace dexel;
using namespace dexel::detail;

template <typename TRead>
void
Try(const TRead & read)
{
  try
  {
    GuidePlan plan = read();
    RequireValid(plan);
    plan.insertion = plan.autoInsertion ? Vector{ 0, 0, -1 } : plan.insertion;
    const Bounds influence = FindInfluence(plan);
    if (!std::isfinite(Norm(influence.upper) + influence.lower[1] + influence.lower[2]))
    {
      std::abort();
    }
  }
  catch (const Error & error)
  {
    if (std::strpbrk(error.what(), "\r\n") != nullptr || std::strlen(error.what()) > 4000)
    {
      std::abort();
    }
  }
}
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  const std::string bytes(data, data + size);

  // Without a slash or an escape, a plan can name only the markups among the tests' own files.
  if (bytes.find_first_of("/\\") == std::string::npos)
  {
    Try([&] { return ParseGuidePlan(bytes, DEXEL_PLANS_DIR); });
  }

  const GuidePlan plain{ 0.3, 3, 0.1, { 0, 0, -1 }, SphereFootprint{ {}, 10 }, {}, {} };
  for (int kind = 0; kind < 3; ++kind)
  {
    Try([&] {
      const JsonField file = JsonField::Parse(bytes);
      GuidePlan       plan = plain;
      if (kind == 0)
      {
        plan.footprint = FootprintFromMarkups(file);
      }
      else if (kind == 1)
      {
        plan.sleeves = { SleeveFromMarkups(file) };
      }
      else
      {
        plan.slots = { SlotFromMarkups(file) };
        plan.slots[0].direction = plan.insertion;
      }
      return plan;
    });
  }
  return 0;
}
