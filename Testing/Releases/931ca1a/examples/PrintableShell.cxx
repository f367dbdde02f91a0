// Hollows a model for printing: a 1.5 mm wall, and a hole for the resin to drain through.
#include "dexelSurfaces.h"

#include <fstream>
#include <iostream>

namespace
{
/** A double pyramid stands in for a model read from a file. */
dexel::Mesh
MakeModel(double width, double bottom, double top)
{
  const double middle = (bottom + top) / 2;
  dexel::Mesh  mesh;
  mesh.vertices = { { width, 0, middle },  { 0, width, middle }, { -width, 0, middle },
                    { 0, -width, middle }, { 0, 0, top },        { 0, 0, bottom } };
  for (std::uint32_t i = 0; i < 4; ++i)
  {
    mesh.triangles.push_back({ i, (i + 1) % 4, 4 });
    mesh.triangles.push_back({ (i + 1) % 4, i, 5 });
  }
  return mesh;
}
} // namespace

int
main()
{
  constexpr double  spacing = 0.25;
  const dexel::Mesh model = MakeModel(20, 0, 40);

  dexel::Morphology wall;
  wall.operation = dexel::Operation::Shell;
  wall.from = -1.5;
  wall.to = 0;
  const dexel::Mesh hollow = dexel::Apply(model, wall, spacing);
  const dexel::Mesh part = dexel::Decimate(dexel::Drain(hollow, { { { 5, 5, 10 }, 3 } }, spacing), 0.02);

  std::ofstream file("shell.obj");
  file.precision(9);
  file << "# SPACE=LPS\n";
  for (const auto & [x, y, z] : part.vertices)
  {
    file << "v " << x << ' ' << y << ' ' << z << '\n';
  }
  for (const auto & [a, b, c] : part.triangles)
  {
    file << "f " << a + 1 << ' ' << b + 1 << ' ' << c + 1 << '\n';
  }

  const dexel::MeshSummary summary = dexel::Inspect(part);
  std::cout << "shell.obj: " << summary.triangles << " triangles, " << summary.volume << " mm3 of material instead of "
            << dexel::Inspect(model).volume << '\n';
  return file.flush() && summary.watertight && summary.pieces == 1 ? 0 : 1;
}
