// The parts of a 3MF file. It is a ZIP archive with one or more model files in XML. A model file defines objects, each
// a mesh or a list of components, which place other objects. The first model file also has the build: the items to be
// printed, each of which places an object.
#ifndef dexel3mf_h
#define dexel3mf_h

#include "Meshes/dexelXmlArchive.h"
#include "dexelMesh.h"

#include <map>

namespace dexel::io::threemf
{

/** The most vertices and triangles that a file may define, and that its build may place. */
constexpr std::int64_t MostElements = 100'000'000;

/** The type of the relationship that leads from the archive to its first model file. */
constexpr std::string_view ModelRelationship = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";

/** What a piece of geometry is for. */
enum class Role
{
  /** It is part of the shape. */
  Solid,

  /** It is cut out of the solid pieces that come before it in its item. */
  Negative,

  /** It only guides printing, as a support does, or a region that has other settings. */
  Aid
};

/** A placed object: a component of another object, or an item of the build. */
struct Reference
{
  /** The model file that defines the object, as XmlArchive::Normalize names it, and the object's id there. */
  std::string   file;
  std::uint32_t id = 0;

  /** Where the transform takes the unit vectors of x, y and z, and then where it takes the origin. */
  std::array<Vector, 4> transform{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 0, 0, 0 } } };
};

struct Object
{
  Role                   role = Role::Solid;
  Mesh                   mesh;
  std::vector<Reference> components;

  /** Whether its true shape is in an extension of the format that is not read, so that `mesh` is not all of it. */
  bool hasOtherShape = false;
};

struct Model
{
  std::map<std::uint32_t, Object> objects;
  std::vector<Reference>          build;
  double                          millimetresInUnit = 1;

  /** The values of all its metadata, in which a mark such as SPACE=LPS may be. */
  std::string metadata;
};

/** Returns the name of the archive's first model file. Throws Error if it names none. */
std::string
FindFirstModel(const XmlArchive & archive);

/** Parses a model file. The indices of its triangles are valid. Throws Error if it is damaged, is beyond the limit, or
 * requires an extension that is not read. */
Model
ParseModel(const XmlArchive & archive, const std::string & file);

/** What a slicer's project file says of one object in the first model file. To any other program, all of that object
 * looks solid. */
struct ObjectSettings
{
  /** PrusaSlicer joins the pieces of an object in one mesh, and lists the range of triangles that each takes. */
  struct Range
  {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    Role          role = Role::Solid;
  };
  std::vector<Range> ranges;

  /** Bambu Studio makes each piece a component, and lists the id of the object that each places. */
  struct Part
  {
    std::uint32_t id = 0;
    Role          role = Role::Solid;
  };
  std::vector<Part> parts;
};

/** Returns the settings of the objects that have any, by their ids. Throws Error if the file of settings is damaged. */
std::map<std::uint32_t, ObjectSettings>
ParseSlicerSettings(const XmlArchive & archive);

/** Returns the whole number in an attribute. Throws Error if it is missing or is none. */
std::uint32_t
GetIndex(const XmlTag & tag, std::string_view attribute);

} // namespace dexel::io::threemf

#endif
