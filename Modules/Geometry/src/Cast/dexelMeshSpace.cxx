// Compares how many of a sample of a mesh's vertices lie on an image when they are taken as LPS, and as RAS.
#include "Cast/dexelMeshSpace.h"

#include "Cast/dexelLattice.h"
#include "Support/dexelText.h"

namespace dexel::detail
{
namespace
{

/** Returns whether a point lies within a voxel of the image's box. */
bool
IsOnImage(const Vector & point, const Grid & grid)
{
  const Vector index = ToLattice(grid, point);
  const auto   within = [&](int axis) {
    return index[axis] >= -1 && index[axis] <= static_cast<double>(grid.box.size[axis]);
  };
  return within(0) && within(1) && within(2);
}

} // namespace

std::optional<Message>
CheckMeshSpace(const Mesh & mesh, const Grid & grid)
{
  constexpr std::size_t mostSamples = 1000;

  double samples = 0;
  double hitsAsLps = 0;
  double hitsAsRas = 0;
  for (std::size_t i = 0; i < mesh.vertices.size(); i += mesh.vertices.size() / mostSamples + 1)
  {
    ++samples;
    hitsAsLps += IsOnImage(mesh.vertices[i], grid);
    hitsAsRas += IsOnImage(RasToLps(mesh.vertices[i]), grid);
  }

  // A mesh near the middle of the image lies on it either way, so RAS must win by a clear margin.
  if (hitsAsRas > hitsAsLps + samples / 4 && hitsAsRas > 2 * hitsAsLps)
  {
    return Compose("suspect-ras",
                   "the mesh misses the image, but would lie on it if its coordinates were RAS; if they are, use ",
                   OptionName{ "mesh-space", "RAS" });
  }
  return std::nullopt;
}

} // namespace dexel::detail
