// Any triangles at all must give a sound surface or a refusal.
#include "Cast/dexelLattice.h"
#include "dexelGuide.h"
#include "dexelMeshOracle.h"
#include "dexelMeshShapes.h"
#include "dexelSurfaces.h"

#include <cstring>
#include <iostream>

namespace
{

/** Most coordinates are quarter steps, or lie on the lattice's own rays, so that ties are common. */
dexel::Mesh
ReadMesh(const std::uint8_t * data, const std::uint8_t * end)
{
  constexpr std::uint8_t  anyFloat = 255;
  constexpr std::size_t   mostTriangles = 64;
  constexpr dexel::Vector rays{ 0.4871, 0.5173, 0.4619 };

  dexel::Mesh mesh;
  mesh.vertices.resize(1 + *data++ % 16);
  for (std::size_t i = 0; i < 3 * mesh.vertices.size() && data != end; ++i)
  {
    const std::uint8_t byte = *data++;
    double &           coordinate = mesh.vertices[i / 3][i % 3];
    coordinate = (byte % 32) / 4.0 + (byte >= 128 ? rays[i % 3] : 0);
    if (float any = 0; byte == anyFloat && end - data >= 4)
    {
      std::memcpy(&any, data, sizeof any);
      coordinate = any;
      data += sizeof any;
    }
  }
  const auto count = static_cast<std::uint32_t>(mesh.vertices.size());
  for (; end - data >= 3 && mesh.triangles.size() < mostTriangles; data += 3)
  {
    mesh.triangles.push_back({ data[0] % count, data[1] % count, data[2] % count });
  }
  return mesh;
}

void
Require(const std::string & fault)
{
  if (!fault.empty())
  {
    std::cerr << fault << '\n';
    std::abort();
  }
}

/** A slip in counting would leave a stripe that runs out of the mesh's box. */
void
RequireWithin(const dexel::Mesh & result, const dexel::detail::Bounds & input, double reach)
{
  for (const dexel::Vector & vertex : result.vertices)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      const bool within = vertex[axis] >= input.lower[axis] - reach && vertex[axis] <= input.upper[axis] + reach;
      Require(within ? "" : "the result reaches too far");
    }
  }
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  using namespace dexel;
  if (size < 2)
  {
    return 0;
  }
  const Mesh    mesh = ReadMesh(data + 1, data + size);
  const Context alone{ 1, {}, {} };
  try
  {
    RequireValid(mesh);
    const detail::Bounds input = detail::BoundsOf(mesh);
    const Vector         extent = test::Minus(input.upper, input.lower);
    const double         spacing = std::max({ 1.0, extent[0] / 10, extent[1] / 10, extent[2] / 10 });
    const double         radius = spacing * (1 + (data[0] >> 6)) / 2;
    const int            choice = data[0] % 8;

    Morphology morphology;
    morphology.operation = static_cast<Operation>(choice % 5);
    morphology.shape = Shape::Ball(radius);
    morphology.from = -radius;

    Mesh result;
    if (choice == 7)
    {
      result = ToMesh(ToLabels(mesh, Grid{ { {}, { 8, 8, 8 } } }, alone), alone);
    }
    else
    {
      result = choice < 5
                 ? Apply(mesh, morphology, spacing, alone)
                 : (choice == 5 ? Thicken(mesh, radius, spacing, alone) : ToMesh(ToSolid(mesh, spacing, alone), alone));
    }
    if (!result.triangles.empty())
    {
      Require(test::FindFault(result));
      RequireWithin(result, input, radius + 2 * spacing);
      Require(test::FindFault(Decimate(result, spacing / 2, alone)));
    }
    if ((data[0] & 16) != 0)
    {
      morphology.shape = Shape::FromMargins({ radius, 0, radius / 3, radius, 2 * radius, radius / 2 });
      const Solid solid = ToSolid(mesh, spacing, alone);
      const Mesh  box = test::MakeBox(mesh.vertices[0], test::Minus(input.upper, { radius, 0, 0 }));
      const Solid cut = Combine(solid, ToSolid(box, spacing, alone), static_cast<Boolean>(choice % 3), alone);
      for (const Mesh & step : { ToMesh(cut, alone), ToMesh(Apply(cut, morphology, alone), alone) })
      {
        Require(step.triangles.empty() ? "" : test::FindFault(step));
      }
    }
    if ((data[0] & 8) != 0)
    {
      const SphereFootprint all{ mesh.vertices[0], 20 * spacing };
      const Vector          insertion{ (data[0] >> 4 & 1) * 0.3, (data[0] >> 5 & 1) * 1.0, -1 };
      Require(test::FindFault(MakeGuide(mesh, { radius, 2 * spacing, spacing, insertion, all, {}, {} }, alone).mesh));
    }
  }
  catch (const Error &)
  {
    // A refusal is a fair answer.
  }
  return 0;
}
