// Converts a mesh to a label image. Each label's triangles are cast along the rows of the image, and the runs of all
// labels are then laid over each other.
#include "Cast/dexelCasting.h"
#include "Cast/dexelMeshSpace.h"
#include "Mesh/dexelTopology.h"
#include "Storage/dexelLabelData.h"
#include "dexelSurfaces.h"

#include <map>

namespace dexel
{
using namespace detail;

namespace
{

/** One label's voxels, on the rows and slices that its triangles span. */
struct Part
{
  Label        label;
  std::int64_t firstRow;
  std::int64_t firstSlice;
  VoxelRays    voxels;
};

/** Returns the voxels inside one label's triangles. Only the rows and slices that they span are cast. */
Part
Voxelize(const Mesh & mesh, Label label, const Grid & grid, const Task & task)
{
  const Bounds bounds = BoundsOnLattice(mesh, grid);
  Grid         cropped = grid;
  for (int axis = 1; axis < 3; ++axis)
  {
    const auto within = [&](double index) {
      return static_cast<std::int64_t>(std::clamp(index, 0.0, static_cast<double>(grid.box.size[axis])));
    };
    cropped.box.start[axis] += within(bounds.lower[axis]);
    cropped.box.size[axis] = std::max<std::int64_t>(within(bounds.upper[axis] + 2) - within(bounds.lower[axis]), 0);
  }
  const RealRays rays = CastRays(mesh, cropped, 0, task.Part(0, 0.9));
  return { label,
           cropped.box.start[1] - grid.box.start[1],
           cropped.box.start[2] - grid.box.start[2],
           InsideNodes(rays, grid.box.size[0], task.Part(0.9, 1)) };
}

/** Returns the voxels of each label but 0, by rising label. A mesh with no labels counts as label 1. */
std::vector<Part>
VoxelizeEachLabel(const Mesh & mesh, const Grid & grid, const Task & task)
{
  std::vector<Part> parts;
  if (mesh.labels.empty())
  {
    parts.push_back(Voxelize(mesh, 1, grid, task));
    return parts;
  }
  std::map<Label, Mesh> soups;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    Mesh &      soup = soups[mesh.labels[i]];
    const auto  base = static_cast<std::uint32_t>(soup.vertices.size());
    const Facet corners = CornersOf(mesh, mesh.triangles[i]);
    soup.vertices.insert(soup.vertices.end(), corners.begin(), corners.end());
    soup.triangles.push_back({ base, base + 1, base + 2 });
  }
  soups.erase(0);
  for (const auto & [label, soup] : soups)
  {
    const double share = 1.0 / static_cast<double>(soups.size());
    const double done = share * static_cast<double>(parts.size());
    parts.push_back(Voxelize(soup, label, grid, task.Part(done, done + share)));
  }
  return parts;
}

/** Returns the smallest pixel type that holds this range of labels. */
PixelType
SmallestType(Label lowest, Label highest)
{
  const auto fits = [&](auto value) {
    using Limits = std::numeric_limits<decltype(value)>;
    return lowest >= Limits::min() && highest <= Limits::max();
  };
  if (fits(std::uint8_t{}))
  {
    return PixelType::UInt8;
  }
  if (fits(std::uint16_t{}) || fits(std::int16_t{}))
  {
    return lowest < 0 ? PixelType::Int16 : PixelType::UInt16;
  }
  if (fits(std::uint32_t{}) || fits(std::int32_t{}))
  {
    return lowest < 0 ? PixelType::Int32 : PixelType::UInt32;
  }
  return PixelType::Int64;
}

} // namespace

Labels
ToLabels(const Mesh & mesh, const Grid & grid, const Context & context)
{
  RequireValid(mesh);
  RequireValid(grid);
  const Task              task(context);
  const std::vector<Part> parts = VoxelizeEachLabel(mesh, grid, task.Part(0, 0.8));
  if (const std::optional<Message> suspicion = CheckMeshSpace(mesh, grid))
  {
    task.Note(*suspicion);
  }

  // Where surfaces overlap, the smaller label wins.
  const auto fill = [&, earlier = std::vector<LabelRun>()](int row, int slice, std::vector<LabelRun> & runs) mutable {
    for (const Part & part : parts)
    {
      if (const Ray<VoxelRun> ray = part.voxels.At(row - part.firstRow, slice - part.firstSlice); !ray.empty())
      {
        earlier.swap(runs);
        runs.clear();
        Overlay(Ray<LabelRun>(earlier),
                ray,
                [&](std::int32_t begin, std::int32_t end, const LabelRun * taken, const VoxelRun *) {
                  Append(runs, { begin, end, taken != nullptr ? taken->label : part.label });
                });
      }
    }
  };
  const PixelType type = parts.empty() ? PixelType::UInt8 : SmallestType(parts.front().label, parts.back().label);
  return LabelData{ grid, type, 1, nullptr, nullptr }.Generate(task.Part(0.8, 1), fill).ToLabels();
}

Labels
ToLabels(const Mesh & mesh, double spacing, const Context & context)
{
  RequireValid(mesh);
  const Bounds bounds = BoundsOf(mesh);
  Grid         grid = LatticeOver(bounds, spacing);
  grid.box.start = {};

  // The grid is centred on the mesh, so that a symmetric one gives a symmetric image.
  for (int axis = 0; axis < 3; ++axis)
  {
    const double voxels = std::ceil((bounds.upper[axis] - bounds.lower[axis]) / spacing - Sliver) + 2;
    grid.box.size[axis] = static_cast<std::int64_t>(voxels);
    grid.origin[axis] = (bounds.lower[axis] + bounds.upper[axis] - (voxels - 1) * spacing) / 2;
  }
  return ToLabels(mesh, grid, context);
}

} // namespace dexel
