#include "dexelMesh.h"

#include "Support/dexelText.h"

#include <cmath>

namespace dexel
{

void
RequireValid(const Mesh & mesh)
{
  using detail::Text;

  // Floats hold nothing larger, and products of three such lengths stay finite.
  constexpr double largest = 1e30;
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i)
  {
    const Vector & v = mesh.vertices[i];
    if (!(std::abs(v[0]) < largest && std::abs(v[1]) < largest && std::abs(v[2]) < largest))
    {
      throw Error(Text("vertex ", i, " is at ", v, ", which is not a finite place; repair or export the mesh again"));
    }
  }
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    for (const std::uint32_t vertex : mesh.triangles[i])
    {
      if (vertex >= mesh.vertices.size())
      {
        throw Error(Text("triangle ", i, " uses vertex ", vertex, " of ", mesh.vertices.size(), "; count them from 0"));
      }
    }
  }
  if (!mesh.labels.empty() && mesh.labels.size() != mesh.triangles.size())
  {
    throw Error(Text("the mesh has ",
                     mesh.labels.size(),
                     " labels for ",
                     mesh.triangles.size(),
                     " triangles; give one for each, or none"));
  }
}

} // namespace dexel
