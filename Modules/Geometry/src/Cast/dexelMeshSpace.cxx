#include "Cast/dexelMeshSpace.h"

#include "Cast/dexelLattice.h"

namespace dexel::detail
{

std::string
SuspectRas(const Mesh & mesh, const Grid & grid)
{
  const auto onImage = [&](const Vector & point) {
    const Vector index = ToLattice(grid, point);
    const auto   within = [&](int axis) {
      return index[axis] >= -1 && index[axis] <= static_cast<double>(grid.box.size[axis]);
    };
    return within(0) && within(1) && within(2);
  };
  double samples = 0;
  double asLps = 0;
  double asRas = 0;
  for (std::size_t i = 0; i < mesh.vertices.size(); i += mesh.vertices.size() / 1000 + 1)
  {
    ++samples;
    asLps += onImage(mesh.vertices[i]);
    asRas += onImage(RasToLps(mesh.vertices[i]));
  }
  return asRas > asLps + samples / 4 && asRas > 2 * asLps ? "the mesh misses the image, but would lie on it if its "
                                                            "coordinates were RAS; if they are, use --mesh-space RAS"
                                                          : "";
}

} // namespace dexel::detail
