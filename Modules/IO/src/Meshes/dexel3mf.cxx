// 3MF, through the C interface of lib3mf 1. What is read is the build: each item's objects, where the file puts them.
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelText.h"

#include <Model/COM/NMR_DLLInterfaces.h>

#include <algorithm>

namespace dexel::io
{
namespace
{
using namespace NMR;
using detail::Text;

/** One of lib3mf's objects. */
class Handle
{
public:
  Handle() = default;
  Handle(const Handle &) = delete;
  Handle &
  operator=(const Handle &) = delete;
  ~Handle()
  {
    if (pointer != nullptr)
    {
      lib3mf_release(pointer);
    }
  }

  /** Calls function(pointer, arguments...), and throws Error if that fails. */
  template <typename TFunction, typename... TArguments>
  void
  operator()(TFunction function, TArguments... arguments) const
  {
    if (function(pointer, arguments...) != LIB3MF_OK)
    {
      DWORD  code = 0;
      LPCSTR cause = nullptr;
      lib3mf_getlasterror(pointer, &code, &cause);
      throw Error(
        Text("lib3mf refuses it (", cause != nullptr ? cause : "no cause given", "); use another format, such as STL"));
    }
  }

  PLib3MFBase * pointer = nullptr;
};

void
Create(Handle & model)
{
  if (lib3mf_createmodel(&model.pointer) != LIB3MF_OK)
  {
    throw std::bad_alloc();
  }
}

void
AddMesh(const Handle & object, Mesh & mesh)
{
  DWORD count = 0;
  object(lib3mf_meshobject_getbeamcount, &count);
  auto resolution = MODELSLICESMESHRESOLUTION_FULL;
  object(lib3mf_meshobject_getslicesmeshresolution, &resolution);
  if (count > 0 || resolution != MODELSLICESMESHRESOLUTION_FULL)
  {
    throw Error("its shape is held as a lattice of beams or as slices, which are not read; export it as triangles");
  }
  object(lib3mf_meshobject_getvertexcount, &count);
  std::vector<MODELMESHVERTEX> vertices(count + 1);
  object(lib3mf_meshobject_getvertices, vertices.data(), count, nullptr);
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  for (DWORD i = 0; i < count; ++i)
  {
    mesh.vertices.push_back({ vertices[i].m_fPosition[0], vertices[i].m_fPosition[1], vertices[i].m_fPosition[2] });
  }
  object(lib3mf_meshobject_gettrianglecount, &count);
  std::vector<MODELMESHTRIANGLE> faces(count + 1);
  object(lib3mf_meshobject_gettriangleindices, faces.data(), count, nullptr);
  for (DWORD i = 0; i < count; ++i)
  {
    mesh.triangles.push_back(
      { first + faces[i].m_nIndices[0], first + faces[i].m_nIndices[1], first + faces[i].m_nIndices[2] });
  }
}

/** `room` is how many more objects, vertices and triangles may be placed: components can multiply without end. */
void
Place(const Handle & object, const MODELTRANSFORM & transform, int depth, std::int64_t & room, Mesh & mesh)
{
  if (depth > 32 || (room -= 100) < 0)
  {
    throw Error("its components go beyond the limits of 32 levels and 10^8 triangles; merge them");
  }
  const std::size_t vertices = mesh.vertices.size();
  const std::size_t triangles = mesh.triangles.size();
  BOOL              isMesh = 0;
  DWORD             parts = 0;
  object(lib3mf_object_ismeshobject, &isMesh);
  isMesh != 0 ? AddMesh(object, mesh) : object(lib3mf_componentsobject_getcomponentcount, &parts);
  room -= static_cast<std::int64_t>(std::max(mesh.triangles.size() - triangles, mesh.vertices.size() - vertices));
  for (DWORD i = 0; i < parts; ++i)
  {
    Handle         component;
    Handle         part;
    MODELTRANSFORM inner;
    object(lib3mf_componentsobject_getcomponent, i, &component.pointer);
    component(lib3mf_component_getobjectresource, &part.pointer);
    component(lib3mf_component_gettransform, &inner);
    Place(part, inner, depth + 1, room, mesh);
  }

  const auto m = [&](int row, int column) -> double { return transform.m_fFields[row][column]; };
  double     determinant = 0;
  for (int i = 0; i < 3; ++i)
  {
    determinant += m(0, i) * (m(1, (i + 1) % 3) * m(2, (i + 2) % 3) - m(1, (i + 2) % 3) * m(2, (i + 1) % 3));
  }
  for (std::size_t i = vertices; i < mesh.vertices.size(); ++i)
  {
    const Vector p = mesh.vertices[i];
    for (int row = 0; row < 3; ++row)
    {
      mesh.vertices[i][row] = m(row, 0) * p[0] + m(row, 1) * p[1] + m(row, 2) * p[2] + m(row, 3);
    }
  }
  // A mirror would turn the solid inside out.
  for (std::size_t i = triangles; determinant < 0 && i < mesh.triangles.size(); ++i)
  {
    std::swap(mesh.triangles[i][1], mesh.triangles[i][2]);
  }
}

std::string
ReadMetadata(const Handle & model)
{
  std::string all;
  DWORD       count = 0;
  model(lib3mf_model_getmetadatacount, &count);
  for (DWORD i = 0; i < count; ++i)
  {
    // A longer one is no mark.
    std::array<char, 256> value{};
    ULONG                 length = 0;
    lib3mf_model_getmetadatavalueutf8(model.pointer, i, value.data(), value.size() - 1, &length);
    all += value.data();
  }
  return all;
}
} // namespace

ParsedMesh
Parse3mf(std::string bytes)
{
  if (bytes.rfind("PK", 0) == 0 &&
      bytes.find("PK\5\6", std::max<std::size_t>(bytes.size(), 1 << 16) - (1 << 16)) == std::string::npos)
  {
    RefuseTruncated("its archive has no end");
  }
  Handle model;
  Handle reader;
  Handle items;
  Create(model);
  model(lib3mf_model_queryreader, "3mf", &reader.pointer);
  reader(lib3mf_reader_readfrombuffer, reinterpret_cast<BYTE *>(bytes.data()), bytes.size());
  model(lib3mf_model_getbuilditems, &items.pointer);

  ParsedMesh   parsed;
  std::int64_t room = 100'000'000;
  for (BOOL more = 0; items(lib3mf_builditemiterator_movenext, &more), more != 0;)
  {
    Handle         item;
    Handle         object;
    MODELTRANSFORM transform;
    items(lib3mf_builditemiterator_getcurrent, &item.pointer);
    item(lib3mf_builditem_getobjectresource, &object.pointer);
    item(lib3mf_builditem_getobjecttransform, &transform);
    Place(object, transform, 0, room, parsed.mesh);
  }

  DWORD unit = MODELUNIT_MILLIMETER;
  model(lib3mf_model_getunit, &unit);
  const double scale = std::array{ 1e-3, 1.0, 10.0, 25.4, 304.8, 1000.0 }.at(unit);
  for (Vector & vertex : parsed.mesh.vertices)
  {
    vertex = { scale * vertex[0], scale * vertex[1], scale * vertex[2] };
  }
  parsed.comments = ReadMetadata(model);
  return parsed;
}

std::string
Encode3mf(const Mesh & mesh, const std::string & description)
{
  std::vector<MODELMESHVERTEX>   vertices(mesh.vertices.size() + 1);
  std::vector<MODELMESHTRIANGLE> faces(mesh.triangles.size() + 1);
  std::transform(mesh.vertices.begin(), mesh.vertices.end(), vertices.begin(), [](const Vector & p) {
    return MODELMESHVERTEX{ { static_cast<float>(p[0]), static_cast<float>(p[1]), static_cast<float>(p[2]) } };
  });
  std::transform(mesh.triangles.begin(), mesh.triangles.end(), faces.begin(), [](const Triangle & t) {
    return MODELMESHTRIANGLE{ { t[0], t[1], t[2] } };
  });

  Handle model;
  Handle object;
  Handle item;
  Handle writer;
  Create(model);
  model(lib3mf_model_addmetadatautf8, "Description", description.c_str());
  model(lib3mf_model_addmeshobject, &object.pointer);
  object(lib3mf_meshobject_setgeometry, vertices.data(), vertices.size() - 1, faces.data(), faces.size() - 1);
  model(lib3mf_model_addbuilditem, object.pointer, nullptr, &item.pointer);
  model(lib3mf_model_querywriter, "3mf", &writer.pointer);
  ULONG64 size = 0;
  writer(lib3mf_writer_getstreamsize, &size);
  std::string bytes(size, '\0');
  writer(lib3mf_writer_writetobuffer, reinterpret_cast<BYTE *>(bytes.data()), size);
  return bytes;
}

} // namespace dexel::io
