// Parses the settings that slicers keep in a 3MF archive, to learn which pieces of an object are not solid.
//
// PrusaSlicer, and forks such as SuperSlicer, write Metadata/Slic3r_PE_model.config or a name that ends alike:
//   <object id="1"><volume firstid="12" lastid="23"><metadata key="volume_type"
//   value="NegativeVolume"/></volume></object>
// Bambu Studio, and forks such as OrcaSlicer, write Metadata/model_settings.config:
//   <object id="3"><part id="2" subtype="negative_part"/></object>
#include "Meshes/dexel3mf.h"
#include "dexelFiles.h"

namespace dexel::io::threemf
{
namespace
{
/** Returns the role that either family's word stands for. Each has one word for a solid and one for a negative volume.
 * The rest are modifiers, blockers and enforcers of supports, and whatever else a fork adds to guide printing. */
Role
ParseRole(std::string_view word)
{
  if (word.empty() || IsOneOf(word, "ModelPart normal_part"))
  {
    return Role::Solid;
  }
  return IsOneOf(word, "NegativeVolume negative_part") ? Role::Negative : Role::Aid;
}

class SettingsHandler : public XmlHandler
{
public:
  void
  Start(const XmlTag & tag) override
  {
    const std::string_view name = tag.GetName();
    if (name == "object")
    {
      m_Object = &objects[GetIndex(tag, "id")];
      m_Role = nullptr;
    }
    else if (m_Object != nullptr && (name == "volume" || name == "part"))
    {
      StartPiece(tag);
    }
    else if (m_Role != nullptr && name == "metadata")
    {
      if (IsOneOf(tag.Get("key"), "volume_type part_type"))
      {
        *m_Role = ParseRole(tag.Get("value"));
      }
      // Before there were several types, this was the only mark.
      else if (tag.Get("key") == "modifier" && tag.Get("value") == "1" && *m_Role == Role::Solid)
      {
        *m_Role = Role::Aid;
      }
    }
  }

  void
  End(std::string_view name) override
  {
    if (name == "object")
    {
      m_Object = nullptr;
    }
    if (name == "object" || name == "volume" || name == "part")
    {
      m_Role = nullptr;
    }
  }

  std::map<std::uint32_t, ObjectSettings> objects;

private:
  void
  StartPiece(const XmlTag & tag)
  {
    const Role role = ParseRole(tag.Get("subtype"));
    if (tag.Get("lastid").empty())
    {
      m_Object->parts.push_back({ GetIndex(tag, "id"), role });
      m_Role = &m_Object->parts.back().role;
    }
    else
    {
      m_Object->ranges.push_back({ GetIndex(tag, "firstid"), GetIndex(tag, "lastid"), role });
      m_Role = &m_Object->ranges.back().role;
    }
  }

  /** The object, and the role of the piece, that are being parsed. Each is null outside its element. */
  ObjectSettings * m_Object = nullptr;
  Role *           m_Role = nullptr;
};
} // namespace

std::map<std::uint32_t, ObjectSettings>
ParseSlicerSettings(const XmlArchive & archive)
{
  for (const std::string & name : archive.ListNames())
  {
    // A fork may write the same settings under several names, so one file is enough.
    if (name == "metadata/model_settings.config" ||
        (StartsWith(name, "metadata/") && HasExtension(name, "_model.config")))
    {
      SettingsHandler handler;
      archive.Parse(name, handler);
      return std::move(handler.objects);
    }
  }
  return {};
}

} // namespace dexel::io::threemf
