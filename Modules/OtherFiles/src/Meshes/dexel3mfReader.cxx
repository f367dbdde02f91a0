// Reads the shape that a 3MF file would print. Each item of the build is taken apart into pieces, placed where the file
// puts them. Supports and a slicer's modifiers are left out. A solid piece keeps its triangles, unless a negative
// volume reaches it. That is then subtracted on dexels, which gives the piece a new surface.
#include "Mesh/dexelVectors.h"
#include "Meshes/dexel3mf.h"
#include "Meshes/dexelOtherMeshes.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelSurfaces.h"

namespace dexel::io
{
namespace
{
using namespace detail;
using threemf::Object;
using threemf::ObjectSettings;
using threemf::Reference;
using threemf::Role;

constexpr int MostLevels = 32;

/** A placed object counts as this many triangles toward the limit, since even empty ones can multiply without end. */
constexpr std::int64_t CostOfObject = 100;

/** A mesh with one role. */
struct Piece
{
  Mesh mesh;
  Role role = Role::Solid;
};

void
Append(const Mesh & more, Mesh & mesh)
{
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), more.vertices.begin(), more.vertices.end());
  for (const Triangle & triangle : more.triangles)
  {
    mesh.triangles.push_back({ first + triangle[0], first + triangle[1], first + triangle[2] });
  }
}

void
Transform(const std::array<Vector, 4> & transform, Mesh & mesh)
{
  const auto & [x, y, z, origin] = transform;
  for (Vector & vertex : mesh.vertices)
  {
    vertex = vertex[0] * x + vertex[1] * y + vertex[2] * z + origin;
  }
  // A mirror would turn the solid inside out.
  if (Dot(Cross(x, y), z) < 0)
  {
    for (Triangle & triangle : mesh.triangles)
    {
      std::swap(triangle[1], triangle[2]);
    }
  }
}

/** Returns a range of a mesh's triangles, with just the vertices from the lowest to the highest that they use. */
Mesh
Extract(const Mesh & mesh, const ObjectSettings::Range & range)
{
  Mesh part;
  part.triangles.assign(mesh.triangles.begin() + range.first, mesh.triangles.begin() + range.last + 1);
  std::uint32_t lowest = UINT32_MAX;
  std::uint32_t highest = 0;
  for (const Triangle & triangle : part.triangles)
  {
    lowest = std::min({ lowest, triangle[0], triangle[1], triangle[2] });
    highest = std::max({ highest, triangle[0], triangle[1], triangle[2] });
  }
  part.vertices.assign(mesh.vertices.begin() + lowest, mesh.vertices.begin() + highest + 1);
  for (Triangle & triangle : part.triangles)
  {
    triangle = { triangle[0] - lowest, triangle[1] - lowest, triangle[2] - lowest };
  }
  return part;
}

/** Returns the role that a slicer gives the component at `index`, which places the object `id`. One object may be
 * placed twice with different roles, so the part at the same index is tried first, as Bambu Studio does. */
std::optional<Role>
FindPartRole(const ObjectSettings & settings, std::size_t index, std::uint32_t id)
{
  if (index < settings.parts.size() && settings.parts[index].id == id)
  {
    return settings.parts[index].role;
  }
  for (const ObjectSettings::Part & part : settings.parts)
  {
    if (part.id == id)
    {
      return part.role;
    }
  }
  return std::nullopt;
}

/** Takes the items of a build apart into pieces. */
class Build
{
public:
  explicit Build(const XmlArchive & archive)
    : m_Archive(archive)
    , m_FirstFile(threemf::FindFirstModel(archive))
    , m_Settings(threemf::ParseSlicerSettings(archive))
  {}

  const threemf::Model &
  GetFirstModel()
  {
    return GetModel(m_FirstFile);
  }

  /** Returns the pieces of an object, in the order of the file, where `reference` puts them. `given` is the role that
   * something above it has given all of it, if any. `level` counts the components that it is nested in. */
  std::vector<Piece>
  Place(const Reference & reference, std::optional<Role> given, int level)
  {
    Spend(level > MostLevels ? threemf::MostElements + 1 : CostOfObject);
    const Object &         object = GetObject(reference);
    const ObjectSettings & settings = GetSettings(reference);
    // Bambu Studio gives its negative parts the type "other", so a role from above comes before the object's own.
    const Role role = given.value_or(object.role);
    if (object.hasOtherShape && role != Role::Aid)
    {
      RefuseUnsupported(
        "its shape is held as a lattice of beams or as slices, which are not read; export it as triangles");
    }

    std::vector<Piece> pieces = SplitMesh(object.mesh, settings, role);
    for (std::size_t i = 0; i < object.components.size(); ++i)
    {
      const Reference & component = object.components[i];
      const auto        inherited = role == Role::Solid ? FindPartRole(settings, i, component.id) : role;
      for (Piece & piece : Place(component, inherited, level + 1))
      {
        pieces.push_back(std::move(piece));
      }
    }
    for (Piece & piece : pieces)
    {
      Transform(reference.transform, piece.mesh);
    }
    return pieces;
  }

private:
  const threemf::Model &
  GetModel(const std::string & file)
  {
    if (m_Models.count(file) == 0)
    {
      m_Models[file] = threemf::ParseModel(m_Archive, file);
    }
    return m_Models[file];
  }

  const Object &
  GetObject(const Reference & reference)
  {
    const auto & objects = GetModel(reference.file).objects;
    const auto   found = objects.find(reference.id);
    if (found == objects.end())
    {
      RefuseDamaged(Text("it places object ", reference.id, ", which it does not define"));
    }
    return found->second;
  }

  [[nodiscard]] const ObjectSettings &
  GetSettings(const Reference & reference) const
  {
    static const ObjectSettings none;
    const auto                  found = m_Settings.find(reference.id);
    return reference.file == m_FirstFile && found != m_Settings.end() ? found->second : none;
  }

  /** Returns the pieces of an object's own mesh, which has the given role as a whole. */
  std::vector<Piece>
  SplitMesh(const Mesh & mesh, const ObjectSettings & settings, Role role)
  {
    if (mesh.triangles.empty())
    {
      return {};
    }
    std::vector<Piece> pieces;
    const auto         add = [&](Mesh part, Role roleOfPart) {
      Spend(static_cast<std::int64_t>(std::max(part.vertices.size(), part.triangles.size())));
      pieces.push_back({ std::move(part), roleOfPart });
    };
    const auto isSolid = [](const ObjectSettings::Range & range) { return range.role == Role::Solid; };
    if (role != Role::Solid || std::all_of(settings.ranges.begin(), settings.ranges.end(), isSolid))
    {
      add(mesh, role);
      return pieces;
    }

    // The ranges follow one another. If they do not cover the mesh, another program has changed it since.
    std::size_t next = 0;
    for (const ObjectSettings::Range & range : settings.ranges)
    {
      if (range.first != next || range.last < range.first || range.last >= mesh.triangles.size())
      {
        break;
      }
      add(Extract(mesh, range), range.role);
      next = std::size_t{ range.last } + 1;
    }
    if (next != mesh.triangles.size() || pieces.size() != settings.ranges.size())
    {
      RefuseMalformed("its slicer's list of volumes does not match its triangles; export it again, or as STL");
    }
    return pieces;
  }

  /** Counts toward the limit on what the build may place. */
  void
  Spend(std::int64_t elements)
  {
    m_Spent += elements;
    if (m_Spent > threemf::MostElements)
    {
      RefuseUnsupported("its components go beyond the limits of 32 levels and 10^8 triangles; merge them");
    }
  }

  const XmlArchive &                      m_Archive;
  std::string                             m_FirstFile;
  std::map<std::uint32_t, ObjectSettings> m_Settings;

  /** The model files that have been needed so far, by name. */
  std::map<std::string, threemf::Model> m_Models;
  std::int64_t                          m_Spent = 0;
};

/** The result of a build, and what was done to reach it. */
struct Outcome
{
  Mesh         mesh;
  std::int64_t piecesLeftOut = 0;

  /** The largest pitch of the rays on which a negative volume was subtracted, or 0 if none was. */
  double coarsestPitch = 0;
};

/** Adds the pieces of one item. As in the slicers, a negative volume cuts only the solid pieces before it. */
void
AddItem(const std::vector<Piece> & pieces, const Context & context, Outcome & outcome)
{
  std::vector<std::pair<std::size_t, Bounds>> negatives;
  for (std::size_t i = 0; i < pieces.size(); ++i)
  {
    RequireValid(pieces[i].mesh);
    if (pieces[i].role == Role::Negative)
    {
      negatives.emplace_back(i, BoundsOf(pieces[i].mesh));
    }
    if (pieces[i].role == Role::Aid)
    {
      ++outcome.piecesLeftOut;
    }
  }

  for (std::size_t i = 0; i < pieces.size(); ++i)
  {
    if (pieces[i].role != Role::Solid)
    {
      continue;
    }
    const Mesh & solid = pieces[i].mesh;
    const Bounds bounds = BoundsOf(solid);
    Mesh         cutters;
    for (const auto & [index, boundsOfNegative] : negatives)
    {
      if (index > i && !IsEmpty(Common(bounds, boundsOfNegative)))
      {
        Append(pieces[index].mesh, cutters);
      }
    }
    if (cutters.triangles.empty())
    {
      Append(solid, outcome.mesh);
      continue;
    }
    const double pitch = DefaultSpacing(solid, cutters, Boolean::Difference);
    const Solid  rest = Combine(ToSolid(solid, pitch, context), cutters, Boolean::Difference, context);
    Append(ToMesh(rest, context), outcome.mesh);
    outcome.coarsestPitch = std::max(outcome.coarsestPitch, pitch);
  }
}
} // namespace

ParsedMesh
Parse3mf(std::string bytes, const Context & context)
{
  const XmlArchive       archive(std::move(bytes));
  Build                  build(archive);
  const threemf::Model & model = build.GetFirstModel();

  // Notes, such as that of an open mesh, are passed on. The progress bar is left to the work that follows.
  Context withoutProgress = context;
  withoutProgress.progress = nullptr;

  Outcome outcome;
  for (Reference item : model.build)
  {
    for (Vector & row : item.transform)
    {
      row = model.millimetresInUnit * row;
    }
    AddItem(build.Place(item, std::nullopt, 0), withoutProgress, outcome);
  }
  if (outcome.mesh.triangles.empty() && (outcome.piecesLeftOut > 0 || outcome.coarsestPitch > 0))
  {
    throw Error("nothing solid is left without its supports, modifiers and negative volumes; export the model itself");
  }

  ParsedMesh parsed;
  parsed.mesh = std::move(outcome.mesh);
  parsed.comments = model.metadata;
  if (outcome.piecesLeftOut > 0)
  {
    parsed.notes.push_back(Compose(
      "parts-left-out", "left out ", outcome.piecesLeftOut, " of its parts, as supports or modifiers of the print"));
  }
  if (outcome.coarsestPitch > 0)
  {
    parsed.notes.push_back(
      Compose("negative-volumes",
              "its negative volumes are subtracted, so the parts that they reach have a new surface, "
              "from rays ",
              outcome.coarsestPitch,
              " mm apart"));
  }
  return parsed;
}

} // namespace dexel::io
