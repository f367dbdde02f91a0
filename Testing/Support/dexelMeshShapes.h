// Simple meshes for tests, whose offsets and volumes are known in closed form.
#ifndef dexelMeshShapes_h
#define dexelMeshShapes_h

#include "dexelMesh.h"

#include <cmath>
#include <cstdlib>
#include <cstring>
#include <fstream>

namespace dexel::test
{

constexpr double HalfTurn = 3.14159265358979323846;

/** Returns a grid of quadrilaterals over place(u, v), for u and v from 0 to 1. They face along the cross product of
 * the directions of u and v. */
template <typename TPlace>
Mesh
MakeSheet(unsigned int across, unsigned int along, const TPlace & place)
{
  Mesh mesh;
  for (unsigned int j = 0; j <= along; ++j)
  {
    for (unsigned int i = 0; i <= across; ++i)
    {
      const auto at = static_cast<std::uint32_t>(mesh.vertices.size());
      mesh.vertices.push_back(place(1.0 * i / across, 1.0 * j / along));
      if (i < across && j < along)
      {
        mesh.triangles.push_back({ at, at + 1, at + across + 2 });
        mesh.triangles.push_back({ at, at + across + 2, at + across + 1 });
      }
    }
  }
  return mesh;
}

/** Converts turns to radians. A whole turn gives exactly 0, so that the seam of a round shape closes. */
inline double
Angle(double turns)
{
  return 2 * HalfTurn * std::fmod(turns, 1.0);
}

inline Mesh
MakeSphere(const Vector & centre, double radius, unsigned int bands = 64)
{
  return MakeSheet(2 * bands, bands, [&](double u, double v) {
    const double ring = v < 1 ? radius * std::sin(HalfTurn * v) : 0;
    return Vector{ centre[0] + ring * std::cos(Angle(u)),
                   centre[1] + ring * std::sin(Angle(u)),
                   centre[2] - radius * std::cos(HalfTurn * v) };
  });
}

/** Returns a torus around the z axis. */
inline Mesh
MakeTorus(double major, double minor, unsigned int bands = 64)
{
  return MakeSheet(3 * bands, bands, [&](double u, double v) {
    const double ring = major + minor * std::cos(Angle(v));
    return Vector{ ring * std::cos(Angle(u)), ring * std::sin(Angle(u)), minor * std::sin(Angle(v)) };
  });
}

inline Mesh
MakeBox(const Vector & lower, const Vector & upper)
{
  Mesh mesh;
  for (int i = 0; i < 8; ++i)
  {
    mesh.vertices.push_back(
      { (i % 2 != 0 ? upper : lower)[0], (i / 2 % 2 != 0 ? upper : lower)[1], (i / 4 != 0 ? upper : lower)[2] });
  }
  mesh.triangles = { { 0, 2, 3 }, { 0, 3, 1 }, { 4, 5, 7 }, { 4, 7, 6 }, { 0, 1, 5 }, { 0, 5, 4 },
                     { 2, 6, 7 }, { 2, 7, 3 }, { 0, 4, 6 }, { 0, 6, 2 }, { 1, 3, 7 }, { 1, 7, 5 } };
  return mesh;
}

/** Returns the mesh turned inside out. */
inline Mesh
Inverted(Mesh mesh)
{
  for (Triangle & triangle : mesh.triangles)
  {
    std::swap(triangle[1], triangle[2]);
  }
  return mesh;
}

/** Returns the triangles of both in one mesh. */
inline Mesh
Joined(Mesh a, const Mesh & b)
{
  const auto base = static_cast<std::uint32_t>(a.vertices.size());
  a.vertices.insert(a.vertices.end(), b.vertices.begin(), b.vertices.end());
  for (const Triangle & t : b.triangles)
  {
    a.triangles.push_back({ base + t[0], base + t[1], base + t[2] });
  }
  return a;
}

/** Reads a binary STL from the folder DEXEL_DATA_DIR, with no vertex shared. The mesh is empty if the file is not
 * there. */
inline Mesh
ReadDataStl(const std::string & name)
{
  const char *  folder = std::getenv("DEXEL_DATA_DIR");
  std::ifstream file(folder != nullptr ? folder + ("/" + name) : "", std::ios::binary);
  Mesh          mesh;
  file.ignore(84);
  for (std::array<char, 50> record{}; file.read(record.data(), record.size());)
  {
    std::array<float, 12> numbers{};
    std::memcpy(numbers.data(), record.data(), sizeof numbers);
    const auto base = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.triangles.push_back({ base, base + 1, base + 2 });
    for (int i = 3; i < 12; i += 3)
    {
      mesh.vertices.push_back({ numbers[i], numbers[i + 1], numbers[i + 2] });
    }
  }
  return mesh;
}

} // namespace dexel::test

#endif
