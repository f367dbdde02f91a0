// Closing fills the small tunnels that segmentation leaves in a bone, and keeps its one real opening.
#include "dexelSurfaces.h"

#include <cmath>
#include <iostream>

int
main()
{
  // A ring of bone, pierced by a lattice of pinholes.
  dexel::Grid grid;
  grid.box.size = { 80, 80, 32 };
  grid.spacing = { 0.5, 0.5, 0.5 };
  std::vector<std::uint8_t> voxels(dexel::CountVoxels(grid.box));
  for (int i = 0; i < static_cast<int>(voxels.size()); ++i)
  {
    const int    x = i % 80 - 40;
    const int    y = i / 80 % 80 - 40;
    const int    z = i / 6400 - 16;
    const double fromRing = std::hypot(x, y) - 25;
    const bool   pinhole = x % 7 == 0 && y % 7 == 0 && std::abs(fromRing) < 7;
    voxels[i] = std::hypot(fromRing, z) < 11 && !pinhole;
  }
  const dexel::Mesh noisy = dexel::ToMesh(dexel::Labels::FromPixels({ voxels.data(), dexel::PixelType::UInt8 }, grid));

  dexel::Morphology closing;
  closing.operation = dexel::Operation::Close;
  closing.shape = dexel::Shape::Ball(1.5);
  const dexel::Mesh clean = dexel::Apply(noisy, closing, 0.25);

  const std::int64_t before = dexel::Inspect(noisy).genus;
  const std::int64_t after = dexel::Inspect(clean).genus;
  std::cout << "genus " << before << " before closing, " << after << " after\n";
  return before > 1 && after == 1 ? 0 : 1;
}
