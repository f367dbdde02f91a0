// The result of the first offset has parts and creases that lie between the voxels, and the second offset needs them.
// So each surface becomes a solid with real endpoints, and is opened or closed as a mesh is. Across the image's longest
// step, the solid's lattice divides each step into a whole number of parts. Its rays along that step therefore pass
// through the centres of the voxels, and the result is read off them with no further surface.
#include "Margins/dexelSurfaceClosing.h"

#include "Contour/dexelVoxelSurface.h"
#include "Margins/dexelPatientSides.h"
#include "Offset/dexelMeshMorphology.h"

#include <mutex>

namespace dexel::detail
{
namespace
{

/** The voxels [begin, end) of a row that one label would gain or lose. */
struct Change
{
  std::int32_t  row;
  std::int32_t  begin;
  std::int32_t  end;
  std::uint32_t rank;
};

/** The changes of each slice, in no order. */
using Changes = std::vector<std::vector<Change>>;

/** How the steps of an image are divided, so that the parts are about as long along each axis that has a radius. */
struct Division
{
  /** Of the axes that have a radius, the one whose step is the longest. Its number of parts need not be whole. */
  int rayAxis = 0;

  /** The number of parts in a step, and the length of one in millimetres. */
  Vector parts{ 1, 1, 1 };
  Vector pitch{};
};

/** At least one radius is not zero. */
Division
DivideSteps(const Radii & radii, const Grid & grid)
{
  // A radius of fewer steps than this is followed too coarsely by the image's own lattice.
  constexpr double fewestSteps = 3;

  // Slices that are still thicker, in pixels, are not divided further.
  constexpr double mostParts = 16;

  // Pitches that differ by less than this share are taken as equal, so that a ball stays one, which is faster.
  constexpr double samePitch = 1e-4;

  Division division;
  double   finestStep = std::numeric_limits<double>::infinity();
  double   longestStep = 0;
  double   shortestRadius = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis)
  {
    for (const double radius : { radii.lower[axis], radii.upper[axis] })
    {
      if (radius == 0)
      {
        continue;
      }
      finestStep = std::min(finestStep, grid.spacing[axis]);
      shortestRadius = std::min(shortestRadius, radius);
      if (grid.spacing[axis] > longestStep)
      {
        longestStep = grid.spacing[axis];
        division.rayAxis = axis;
      }
    }
  }
  const double pitch = shortestRadius < fewestSteps * finestStep ? finestStep / 2 : finestStep;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (radii.lower[axis] > 0 || radii.upper[axis] > 0)
    {
      const double parts = std::min(grid.spacing[axis] / pitch, mostParts);
      division.parts[axis] = axis == division.rayAxis ? parts : std::round(parts);
    }
    const double own = grid.spacing[axis] / division.parts[axis];
    division.pitch[axis] = std::abs(own - pitch) < samePitch * pitch ? pitch : own;
  }
  return division;
}

/** Opens or closes one surface after another, on a lattice whose step is 1 and whose node 0 is the image's first voxel.
 */
class FineLattice
{
public:
  FineLattice(const Grid & image, const Radii & radii, const Morphology & morphology)
    : m_ImageSize(image.box.size)
    , m_Division(DivideSteps(radii, image))
    , m_Radii(ChangeRadii(radii, [&](double radius, int axis) { return radius / m_Division.pitch[axis]; }))
  {
    m_Morphology.operation = morphology.operation;
    m_Morphology.border = morphology.border;
    m_Morphology.method = morphology.method;
    m_Morphology.shape = Shape::FromMargins(ToMargins(m_Radii, {}));
  }

  /** Returns the result within the label's bounds, which it cannot leave. It counts from the start of them. */
  [[nodiscard]] VoxelRays
  Operate(Mesh surface, const Box & bounds, const Task & task) const
  {
    for (Vector & vertex : surface.vertices)
    {
      for (int axis = 0; axis < 3; ++axis)
      {
        vertex[axis] *= m_Division.parts[axis];
      }
    }

    // Labels curve tightly for this lattice, so the second offset needs every crease of the first.
    const Grid      lattice = LatticeAround(bounds);
    const SolidData solid =
      CastAndApply(surface, lattice, m_Morphology, task.Part(0, 0.95), FieldOn(lattice), GrowFromEveryCrease);

    const int  along = m_Division.rayAxis;
    const auto placeOf = [&](int axis, std::int64_t voxel) {
      return static_cast<double>(bounds.start[axis] + voxel) * m_Division.parts[axis] -
             static_cast<double>(lattice.box.start[axis]);
    };
    const auto fill = [&](int row, int slice, std::vector<VoxelRun> & runs) {
      Vector place{ 0, placeOf(1, row), placeOf(2, slice) };
      for (std::int32_t x = 0; x < bounds.size[0]; ++x)
      {
        place[0] = placeOf(0, x);
        const Ray<RealRun> ray =
          solid.rays[along](static_cast<int>(place[RowAxis(along)]), static_cast<int>(place[SliceAxis(along)]));
        const auto holds = [&](const RealRun & run) { return run.begin <= place[along] && place[along] < run.end; };
        if (std::any_of(ray.begin(), ray.end(), holds))
        {
          Append(runs, { x, x + 1 });
        }
      }
    };
    return VoxelRays::Generate(
      static_cast<int>(bounds.size[1]), static_cast<int>(bounds.size[2]), task.Part(0.95, 1), fill);
  }

private:
  /** Returns a part of the lattice with room for the surface around these voxels to grow. */
  [[nodiscard]] Grid
  LatticeAround(const Box & bounds) const
  {
    constexpr double spareNodes = 2;
    const Radii      growth = Growth(m_Morphology, {});
    Vector           first{};
    Vector           size{};
    for (int axis = 0; axis < 3; ++axis)
    {
      const auto placeOf = [&](std::int64_t voxel) { return static_cast<double>(voxel) * m_Division.parts[axis]; };
      first[axis] = std::floor(placeOf(bounds.start[axis] - 1) - growth.lower[axis]) - spareNodes;
      const double last = std::ceil(placeOf(bounds.start[axis] + bounds.size[axis]) + growth.upper[axis]) + spareNodes;
      size[axis] = last - first[axis] + 1;
    }

    // An image may be larger than the lattice of a mesh, but its rays must still fit into memory.
    constexpr double mostRays = 4.0 * MaximumRayCount;
    if (!(std::max({ size[0] * size[1], size[0] * size[2], size[1] * size[2] }) <= mostRays))
    {
      throw Error(Compose("invalid-input",
                          "measuring this from the surface needs a lattice of ",
                          size,
                          " nodes, which is too large; use a smaller radius, crop the image, or use ",
                          OptionName{ "measure", "voxels" }));
    }
    Grid lattice;
    for (int axis = 0; axis < 3; ++axis)
    {
      lattice.box.start[axis] = static_cast<std::int64_t>(first[axis]);
      lattice.box.size[axis] = static_cast<std::int64_t>(size[axis]);
    }
    return lattice;
  }

  /** Returns the field of view that an opening erodes within, if the border is foreground. */
  [[nodiscard]] Field
  FieldOn(const Grid & lattice) const
  {
    if (m_Morphology.operation != Operation::Open || m_Morphology.border != Border::Foreground)
    {
      return std::nullopt;
    }
    std::array<Vector, 2> corners{};
    for (int axis = 0; axis < 3; ++axis)
    {
      // Along an axis with no radius the border erodes nothing, and the triangles that cross it are needed.
      const bool   eroded = m_Radii.lower[axis] > 0 || m_Radii.upper[axis] > 0;
      const double beyond = eroded ? 0 : 1;
      const auto   start = static_cast<double>(lattice.box.start[axis]);
      corners[0][axis] = -beyond - start;
      corners[1][axis] = static_cast<double>(m_ImageSize[axis] - 1) * m_Division.parts[axis] + beyond - start;
    }
    return corners;
  }

  Index      m_ImageSize;
  Division   m_Division;
  Radii      m_Radii;
  Morphology m_Morphology;
};

/** Adds the background that a closing holds, or the voxels of its label that an opening does not. */
void
AddChanges(const LabelsWithSurfaces & image,
           std::uint32_t              rank,
           const VoxelRays &          result,
           bool                       closing,
           Changes &                  changes)
{
  const LabelSummary &  summary = image.summaries[rank];
  const auto            startOf = [&](int axis) { return static_cast<std::int32_t>(summary.bounds.start[axis]); };
  RayReader             read(image.labels);
  std::vector<VoxelRun> inResult;
  for (int slice = 0; slice < result.GetSlices(); ++slice)
  {
    for (int row = 0; row < result.GetRows(); ++row)
    {
      inResult.clear();
      for (const VoxelRun & run : result(row, slice))
      {
        inResult.push_back({ run.begin + startOf(0), run.end + startOf(0) });
      }
      const auto visit = [&](std::int32_t begin, std::int32_t end, const LabelRun * before, const VoxelRun * after) {
        const bool gained = before == nullptr;
        const bool lost = after == nullptr && before->label == summary.label;
        if (closing ? gained : lost)
        {
          changes[slice + startOf(2)].push_back({ row + startOf(1), begin, end, rank });
        }
      };
      Overlay(read(row + startOf(1), slice + startOf(2)), Ray<VoxelRun>(inResult), visit);
    }
  }
}

/** Returns the changed voxels with their labels. Where changes overlap, which only those of a closing by several labels
 * do, `search` tells whose surface is the nearest. */
LabelData
LabelChanges(const LabelsWithSurfaces &           image,
             Changes &                            changes,
             const std::optional<SurfaceSearch> & search,
             const Task &                         task)
{
  const Index & size = image.labels.grid.box.size;
  LabelRays     rays(static_cast<int>(size[1]), static_cast<int>(size[2]));
  task.For(changes.size(), [&](std::size_t index) {
    const auto            slice = static_cast<int>(index);
    std::vector<Change> & inSlice = changes[index];
    std::sort(inSlice.begin(), inSlice.end(), [](const Change & a, const Change & b) {
      return std::pair(a.row, a.rank) < std::pair(b.row, b.rank);
    });
    std::optional<SurfaceSearch> own = search;
    std::vector<std::uint32_t>   winners(size[0], AnyRank);
    auto                         next = inSlice.begin();
    rays.SetSlice(slice, [&](int row, std::vector<LabelRun> & runs) {
      const auto costOf = [&](int x, std::uint32_t rank) { return own.value().FindCost({ x, row, slice }, rank); };
      auto       first = static_cast<std::int32_t>(size[0]);
      auto       past = 0;
      for (; next != inSlice.end() && next->row == row; ++next)
      {
        first = std::min(first, next->begin);
        past = std::max(past, next->end);
        for (int x = next->begin; x < next->end; ++x)
        {
          if (winners[x] == AnyRank || costOf(x, next->rank) < costOf(x, winners[x]))
          {
            winners[x] = next->rank;
          }
        }
      }
      for (int x = first; x < past; ++x)
      {
        if (const std::uint32_t rank = std::exchange(winners[x], AnyRank); rank != AnyRank)
        {
          Append(runs, { x, x + 1, image.summaries[rank].label });
        }
      }
    });
  });
  return image.labels.With(std::move(rays), task.Aside());
}

} // namespace

LabelData
OpenOrCloseFromSurfaces(const LabelsWithSurfaces & image,
                        const Radii &              radii,
                        const Morphology &         morphology,
                        const Task &               task)
{
  const LabelData & labels = image.labels;
  const bool        closing = morphology.operation == Operation::Close;

  // If the only voxel along an axis goes on beyond the border, an opening can do nothing along that axis.
  const Radii acting = ChangeRadii(radii, [&](double radius, int axis) {
    const bool endless = !closing && morphology.border == Border::Foreground && labels.grid.box.size[axis] == 1;
    return endless ? 0 : radius;
  });
  if (acting.lower == Vector{} && acting.upper == Vector{})
  {
    return labels;
  }

  // The notes of a solid speak of meshes and of their spacing, which the user has not given.
  const Context           context = task.Part(0, 0.9).ToContext();
  const Task              quiet(Context{ context.threads, context.progress, {} });
  const std::vector<Task> shares = ShareAmongLabels(image.summaries, quiet);
  const FineLattice       lattice(labels.grid, acting, morphology);
  Changes                 changes(labels.grid.box.size[2]);
  std::mutex              changesMutex;
  quiet.Aside().For(image.surfaces.size(), [&](std::size_t rank) {
    const VoxelRays        result = lattice.Operate(image.surfaces[rank], image.summaries[rank].bounds, shares[rank]);
    const std::scoped_lock lock(changesMutex);
    AddChanges(image, static_cast<std::uint32_t>(rank), result, closing, changes);
  });

  if (!closing)
  {
    const LabelData lost = LabelChanges(image, changes, std::nullopt, task.Part(0.9, 1));
    return Restrict(labels, *GetMask(lost, task.Aside()), Boolean::Difference, task.Aside());
  }
  std::optional<SurfaceTree>   tree;
  std::optional<SurfaceSearch> search;
  if (image.surfaces.size() > 1)
  {
    search.emplace(tree.emplace(image.surfaces, task.Aside()),
                   ShapeMeasure(ReachOfGrowth(radii, labels.grid), false, std::nullopt));
  }
  return LayOver(labels, LabelChanges(image, changes, search, task.Part(0.9, 1)), task.Aside());
}

} // namespace dexel::detail
