// Parses the model files of a 3MF archive, by the 3MF Core Specification and its Production Extension, which lets a
// component place an object of another model file. Colours and materials are passed over.
#include "Meshes/dexel3mf.h"
#include "Support/dexelText.h"
#include "dexelParsedMesh.h"
#include "dexelRefusals.h"
#include "dexelWords.h"

namespace dexel::io::threemf
{
namespace
{
using detail::Text;

/** Finds the target of the relationship that leads to the first model file. */
class RelationshipHandler : public XmlHandler
{
public:
  void
  Start(const XmlTag & tag) override
  {
    if (tag.GetName() == "Relationship" && tag.Get("Type") == ModelRelationship)
    {
      target = tag.Get("Target");
    }
  }

  std::string target;
};

double
ParseUnit(std::string_view unit)
{
  const std::pair<std::string_view, double> units[] = { { "", 1 },           { "micron", 1e-3 },
                                                        { "millimeter", 1 }, { "centimeter", 10 },
                                                        { "inch", 25.4 },    { "foot", 304.8 },
                                                        { "meter", 1000 } };
  for (const auto & [name, millimetres] : units)
  {
    if (unit == name)
    {
      return millimetres;
    }
  }
  RefuseMalformed(Text("its unit of length, ", Quote(unit), ", is unknown; export it in millimetres"));
}

/** Returns whether a file that requires an extension can be read. These either leave the shape alone, or are looked for
 * in each object. */
bool
IsKnownExtension(const std::string & uri)
{
  const auto names = { "/core/", "/material/", "/production/", "/trianglesets/", "/slice/", "/beamlattice/" };
  return std::any_of(
    names.begin(), names.end(), [&](const char * name) { return uri.find(name) != std::string::npos; });
}

class ModelHandler : public XmlHandler
{
public:
  explicit ModelHandler(std::string file)
    : m_File(std::move(file))
  {}

  void
  Declare(std::string_view prefix, std::string_view uri) override
  {
    m_Namespaces[std::string(prefix)] = uri;
  }

  void
  Start(const XmlTag & tag) override
  {
    const std::string_view name = tag.GetName();
    if (name == "metadata")
    {
      m_Metadata.emplace(Metadata{ std::string(tag.Get("name")), {} });
    }
    else if (m_Object != nullptr)
    {
      StartInObject(tag);
    }
    else if (name == "model")
    {
      StartModel(tag);
    }
    else if (name == "object")
    {
      StartObject(tag);
    }
    else if (name == "item")
    {
      model.build.push_back(ParseReference(tag));
    }
  }

  void
  AddText(std::string_view text) override
  {
    // Only marks and flags are looked for, and those are short.
    constexpr std::size_t longestValue = 255;
    if (m_Metadata)
    {
      m_Metadata->value += text.substr(0, longestValue - m_Metadata->value.size());
    }
  }

  void
  End(std::string_view name) override
  {
    if (name == "metadata" && m_Metadata)
    {
      EndMetadata();
    }
    else if (name == "object")
    {
      m_Object = nullptr;
    }
  }

  Model model;

private:
  void
  StartModel(const XmlTag & tag)
  {
    model.millimetresInUnit = ParseUnit(tag.Get("unit"));
    std::string_view prefixes = tag.Get("requiredextensions");
    for (auto prefix = TakeWord(prefixes); !prefix.empty(); prefix = TakeWord(prefixes))
    {
      const std::string & uri = m_Namespaces[std::string(prefix)];
      if (!IsKnownExtension(uri))
      {
        RefuseUnsupported("it requires the extension " + Quote(uri) + ", which is not read; export it as triangles");
      }
    }
  }

  void
  StartObject(const XmlTag & tag)
  {
    const auto [entry, isNew] = model.objects.try_emplace(GetIndex(tag, "id"));
    if (!isNew)
    {
      RefuseDamaged(Text("two objects have the id ", entry->first));
    }
    m_Object = &entry->second;
    if (IsOneOf(tag.Get("type"), "support solidsupport other"))
    {
      m_Object->role = Role::Aid;
    }
    // The mesh of such an object is only a preview of its slices.
    m_Object->hasOtherShape = tag.Get("meshresolution") == "lowres";
  }

  void
  StartInObject(const XmlTag & tag)
  {
    const std::string_view name = tag.GetName();
    Mesh &                 mesh = m_Object->mesh;
    if (name == "vertex")
    {
      RequireRoom(mesh.vertices.size());
      const std::string coordinates = Join(std::array{ tag.Get("x"), tag.Get("y"), tag.Get("z") }, " ");
      std::string_view  text = coordinates;
      mesh.vertices.push_back(TakeVertex(text, mesh.vertices.size()));
    }
    else if (name == "triangle")
    {
      RequireRoom(mesh.triangles.size());
      const Triangle triangle{ GetIndex(tag, "v1"), GetIndex(tag, "v2"), GetIndex(tag, "v3") };
      if (*std::max_element(triangle.begin(), triangle.end()) >= mesh.vertices.size())
      {
        RefuseDamaged("a triangle names a vertex that is not there");
      }
      mesh.triangles.push_back(triangle);
    }
    else if (name == "component")
    {
      m_Object->components.push_back(ParseReference(tag));
    }
    else if (name == "beam" || name == "ball")
    {
      m_Object->hasOtherShape = true;
    }
  }

  void
  EndMetadata()
  {
    const auto & [name, value] = *m_Metadata;
    // Cura marks the meshes that only guide printing by settings of their own.
    const bool marksAid =
      IsOneOf(name, "cura:anti_overhang_mesh cura:cutting_mesh cura:infill_mesh cura:support_mesh") && value == "True";
    if (m_Object == nullptr)
    {
      model.metadata += value;
    }
    else if (marksAid)
    {
      m_Object->role = Role::Aid;
    }
    m_Metadata.reset();
  }

  [[nodiscard]] Reference
  ParseReference(const XmlTag & tag) const
  {
    Reference reference;
    reference.file = tag.Get("path").empty() ? m_File : XmlArchive::Normalize(tag.Get("path"));
    reference.id = GetIndex(tag, "objectid");
    std::string_view numbers = tag.Get("transform");
    if (numbers.empty())
    {
      return reference;
    }
    for (Vector & row : reference.transform)
    {
      for (double & entry : row)
      {
        const auto number = ToNumber<double>(TakeWord(numbers));
        if (!number)
        {
          RefuseDamaged("a transform is not 12 numbers");
        }
        entry = *number;
      }
    }
    return reference;
  }

  static void
  RequireRoom(std::size_t count)
  {
    if (static_cast<std::int64_t>(count) >= MostElements)
    {
      RefuseUnsupported("a mesh in it goes beyond the limit of 10^8 triangles; decimate it");
    }
  }

  struct Metadata
  {
    std::string name;
    std::string value;
  };

  std::string m_File;

  /** The address of each namespace, by its prefix. */
  std::map<std::string, std::string> m_Namespaces;

  /** The object and the entry of metadata that are being parsed, if any. */
  Object *                m_Object = nullptr;
  std::optional<Metadata> m_Metadata;
};
} // namespace

std::uint32_t
GetIndex(const XmlTag & tag, std::string_view attribute)
{
  const auto index = ToNumber<std::uint32_t>(tag.Get(attribute));
  if (!index)
  {
    RefuseDamaged(Text("an element ", tag.GetName(), " has no whole number as its ", attribute));
  }
  return *index;
}

std::string
FindFirstModel(const XmlArchive & archive)
{
  RelationshipHandler handler;
  archive.Parse("_rels/.rels", handler);
  if (handler.target.empty())
  {
    RefuseMalformed("its archive names no 3-D model; check that its extension names its format");
  }
  return XmlArchive::Normalize(handler.target);
}

Model
ParseModel(const XmlArchive & archive, const std::string & file)
{
  ModelHandler handler(file);
  archive.Parse(file, handler);
  return std::move(handler.model);
}

} // namespace dexel::io::threemf
