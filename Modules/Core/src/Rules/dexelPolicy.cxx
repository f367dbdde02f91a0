// The tables behind the front ends: where they fail, where each option applies, and how each spells it.
#include "Rules/dexelPolicy.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <algorithm>

namespace dexel::detail
{
namespace
{

struct Scope
{
  const char * words;
  bool (*holds)(const Route &);
};

constexpr Scope Anywhere{ "", [](const Route &) { return true; } };
constexpr Scope AnImageIn{ "images as input", [](const Route & r) { return r.imageIn; } };
constexpr Scope NoMeshIn{ "images as input", [](const Route & r) { return !r.meshIn; } };
constexpr Scope ImageOut{ "images as output", [](const Route & r) { return !r.meshOut; } };
constexpr Scope NoMesh{ "images as both input and output", [](const Route & r) { return !r.meshIn && !r.meshOut; } };
constexpr Scope AMeshIn{ "meshes as input", [](const Route & r) { return r.meshIn; } };
constexpr Scope MeshOut{ "meshes as output", [](const Route & r) { return r.meshOut; } };
constexpr Scope AMesh{ "meshes, since an image keeps its grid", [](const Route & r) { return r.meshIn || r.meshOut; } };
constexpr Scope MeshToImage{ "a mesh in and an image out", [](const Route & r) { return r.meshIn && !r.meshOut; } };

struct Option
{
  std::string_view program;
  Scope            scope;

  /** Null where a front end lacks it. */
  const char * python = nullptr;
  const char * filters = nullptr;
};

/** An option comes before any that its name starts with. One that is not listed applies anywhere. */
constexpr std::array Options{
  Option{ "--label", AnImageIn, "labels=", "SetLabels" },
  Option{ "--segment", AnImageIn },
  Option{ "--series", AnImageIn },
  Option{ "--voxel-size", AnImageIn },
  Option{ "--threshold-b", AnImageIn, "threshold_b=", "SetThreshold on its own ImageToDexelFilter" },
  Option{ "--threshold", AnImageIn, "threshold=", "ImageToDexelFilter::SetThreshold" },
  Option{ "--mask", NoMeshIn, "mask=", "SetMaskImage" },
  Option{ "--border", NoMeshIn, "border=", "SetBorder" },
  Option{ "--connectivity", NoMeshIn, "connectivity=", "SetConnectivity" },
  Option{ "--per-slice", NoMeshIn, "per_slice=", "SetPerSlice" },
  Option{ "--overwrite", NoMesh, "overwrite=True", "OverwriteOn()" },
  Option{ "--pad", ImageOut, "pad=True", "PadOn()" },
  Option{ "--spacing", AMesh, "spacing=", "SetSpacing" },
  Option{ "--drain", AMesh },
  Option{ "--like", MeshToImage, "like=", "SetReferenceImage" },
  Option{ "--decimate", MeshOut, nullptr, "SetTolerance" },
  Option{ "--mesh-space RAS", Anywhere, "Mesh(..., space=\"RAS\")", "a field array SPACE that holds RAS" },
  Option{ "--mesh-space", AMeshIn },
  Option{ "--largest", Anywhere, "largest=", "SetLargest" },
  Option{ "--min-volume", Anywhere, "min_volume=", "SetMinVolume" },
  Option{ "--max-volume", Anywhere, "max_volume=", "SetMaxVolume" },
};

} // namespace

const Policy &
PolicyOf(FrontEnd frontEnd)
{
  static constexpr Policy program{ true, true, true, false };
  static constexpr Policy python{ false, true, false, true };
  static constexpr Policy others{ false, false, false, false };
  return frontEnd == FrontEnd::Program ? program : frontEnd == FrontEnd::Python ? python : others;
}

std::string
Respell(std::string message, FrontEnd frontEnd)
{
  for (const Option & option : Options)
  {
    const char * own = frontEnd == FrontEnd::Python    ? option.python
                       : frontEnd == FrontEnd::Filters ? option.filters
                                                       : nullptr;
    for (auto at = message.find(option.program); own != nullptr && at != std::string::npos;
         at = message.find(option.program, at + 1))
    {
      if (at == 0 || message[at - 1] == ' ')
      {
        message.replace(at, option.program.size(), own);
      }
    }
  }
  return message;
}

void
RequireApplies(std::string_view option, const Route & route, FrontEnd frontEnd, const Context & context)
{
  const auto * const end = Options.data() + Options.size();
  const auto * found = std::find_if(Options.data(), end, [&](const Option & one) { return one.program == option; });
  if (found == end || found->scope.holds(route))
  {
    return;
  }
  const std::string cause = Text(option, " is only for ", found->scope.words);
  if ((option != "--border" && option != "--pad") || PolicyOf(frontEnd).refusesIdleBorderAndPad)
  {
    throw Error(cause + "; leave it out");
  }
  Note(context, "option-not-applicable", cause + ", and has no effect here");
}

std::string
ToText(Label label, PixelType type)
{
  return type == PixelType::UInt64 ? Text(static_cast<std::uint64_t>(label)) : Text(label);
}

void
ReportAbsent(const std::vector<Label> & wanted,
             const std::set<Label> &    present,
             PixelType                  type,
             FrontEnd                   frontEnd,
             const Context &            context)
{
  std::string missing;
  bool        some = false;
  for (const Label label : std::set<Label>(wanted.begin(), wanted.end()))
  {
    some = some || present.count(label) > 0;
    missing += present.count(label) > 0 ? "" : (missing.empty() ? "" : " or ") + ToText(label, type);
  }
  if (missing.empty())
  {
    return;
  }
  if (!some && PolicyOf(frontEnd).refusesAllAbsent)
  {
    throw Error("it has no label " + missing + "; dexel info lists the labels that it has");
  }
  Note(context, "absent-label", "the image has no label " + missing);
}

} // namespace dexel::detail
