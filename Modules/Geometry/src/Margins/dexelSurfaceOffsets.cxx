// Two offsets of the voxels, which are cheap, bracket the offset of the surface. The surface encloses the centres of
// the label's voxels, so it reaches at least what they reach. It lies in the cells that have one of them as a corner,
// so it reaches no more than the corners of those cells do. Only the voxels between the two are measured from the
// triangles, and they form a band that is about one voxel thick, whatever the radius.
#include "Margins/dexelSurfaceOffsets.h"

#include "Contour/dexelVoxelSurface.h"
#include "Support/dexelVectorMath.h"

namespace dexel::detail
{
namespace
{

/** Returns a place on the lattice, counted from the first voxel of `image`, for one counted from that of `frame`. */
Index
InImage(const Box & frame, const Box & image, std::int64_t x, std::int64_t row, std::int64_t slice)
{
  return { x + frame.start[0] - image.start[0],
           row + frame.start[1] - image.start[1],
           slice + frame.start[2] - image.start[2] };
}

/** Returns the radii with a little added, or with outward rounding taken off. A flat face lies a tiny length inside the
 * plane between two voxels, and this settles the ties that it would otherwise decide: a centre that lies just at the
 * radius is reached, and a voxel that the offset only touches is not entered. */
Radii
SettleTies(const Radii & radii, const Grid & grid, bool roundOutward)
{
  constexpr double shareOfStep = 1e-3;
  const double     slack = shareOfStep * *std::max_element(grid.spacing.begin(), grid.spacing.begin() + grid.dimension);
  return ChangeRadii(
    radii, [&](double radius, int) { return roundOutward ? std::max(radius - slack, radius / 2) : radius + slack; });
}

/** Returns an offset of the voxels that changes all that the offset of their surfaces can. */
LabelData
OffsetAtMost(LabelData labels, const Radii & radii, const OffsetKind & kind, bool roundOutward, const Task & task)
{
  // A voxel's face is half a step nearer to the surface than its centre is, which can bring one more voxel in reach.
  const Radii nextVoxel = NextVoxelRadii({ { 1, 1, 1 }, { 1, 1, 1 } }, labels.grid);
  for (int i = 0; i < (roundOutward ? 2 : 1); ++i)
  {
    labels = OffsetVoxels(labels, nextVoxel, kind, task.Aside());
  }
  return OffsetVoxels(labels, radii, kind, task);
}

/** Returns those voxels of `band` that have a surface in reach. With `ownSurface`, only that of their label counts. */
Bits
FindVoxelsInReach(const LabelData &           band,
                  const LabelsWithSurfaces &  image,
                  const SurfaceTree::Search & search,
                  bool                        ownSurface,
                  const Task &                task)
{
  Bits reached(band.grid.box.size);
  ForRowBlocks(band.grid.box.size, task, [&](int slice, int firstRow, int lastRow) {
    SurfaceTree::Search own = search;
    RayReader           read(band);
    for (int row = firstRow; row < lastRow; ++row)
    {
      Word * const words = reached.Row(row, slice);
      for (const LabelRun & run : read(row, slice))
      {
        const std::uint32_t rank = ownSurface ? image.RankOf(run.label) : SurfaceTree::AnyRank;
        for (int x = run.begin; x < run.end; ++x)
        {
          if (own.IsInReach(InImage(band.grid.box, image.labels.grid.box, x, row, slice), rank))
          {
            words[x / WordBits] |= Word{ 1 } << x % WordBits;
          }
        }
      }
    }
  });
  return reached;
}

/** Gives each voxel of a mask the label whose surface is the nearest. Most voxels are near only one label, so it first
 * asks about small blocks of them as a whole. */
class NearestLabels
{
public:
  /** Each voxel of `mask` has a surface in reach. */
  NearestLabels(const LabelData & mask, const LabelsWithSurfaces & image, const SurfaceTree::Search & search)
    : m_Frame(mask.grid.box)
    , m_Image(image)
    , m_Search(search)
    , m_Read(mask)
    , m_BlocksInRow((m_Frame.size[0] + BlockSize[0] - 1) / BlockSize[0])
  {}

  /** Labels one layer of blocks, and sets its slices of `rays`. */
  void
  LabelLayer(std::int64_t layer, LabelRays & rays)
  {
    m_Blocks.assign(m_BlocksInRow * ((m_Frame.size[1] + BlockSize[1] - 1) / BlockSize[1]), std::nullopt);
    for (std::int64_t slice = layer * BlockSize[2]; slice < std::min((layer + 1) * BlockSize[2], m_Frame.size[2]);
         ++slice)
    {
      rays.SetSlice(static_cast<int>(slice),
                    [&](int row, std::vector<LabelRun> & runs) { LabelRay(row, static_cast<int>(slice), runs); });
    }
  }

  static constexpr Index BlockSize{ 8, 4, 4 };

private:
  void
  LabelRay(int row, int slice, std::vector<LabelRun> & runs)
  {
    constexpr auto width = static_cast<int>(BlockSize[0]);
    for (const LabelRun & run : m_Read(row, slice))
    {
      for (int x = run.begin; x < run.end;)
      {
        std::uint32_t rank = RankOfBlock(x, row, slice);
        int           end = std::min((x / width + 1) * width, run.end);
        if (rank == SurfaceTree::AnyRank)
        {
          rank = m_Search.FindNearest(VoxelAt(x, row, slice)).rank;
          end = x + 1;
        }
        if (rank != SurfaceTree::AnyRank)
        {
          Append(runs, { x, end, m_Image.summaries[rank].label });
        }
        x = end;
      }
    }
  }

  /** Returns the rank that the whole block of a voxel has, or AnyRank. */
  std::uint32_t
  RankOfBlock(int x, int row, int slice)
  {
    std::optional<std::uint32_t> & known = m_Blocks[row / BlockSize[1] * m_BlocksInRow + x / BlockSize[0]];
    if (!known)
    {
      const Index first = VoxelAt(x - x % BlockSize[0], row - row % BlockSize[1], slice - slice % BlockSize[2]);
      const Index size{ BlockSize[0], BlockSize[1], std::min(BlockSize[2], m_Frame.size[2]) };
      known = m_Search.FindNearestToAll({ first, size }, VoxelAt(x, row, slice));
    }
    return *known;
  }

  [[nodiscard]] Index
  VoxelAt(std::int64_t x, std::int64_t row, std::int64_t slice) const
  {
    return InImage(m_Frame, m_Image.labels.grid.box, x, row, slice);
  }

  Box                                       m_Frame;
  const LabelsWithSurfaces &                m_Image;
  SurfaceTree::Search                       m_Search;
  RayReader                                 m_Read;
  std::int64_t                              m_BlocksInRow;
  std::vector<std::optional<std::uint32_t>> m_Blocks;
};

/** Returns the voxels of `mask`, each with the label whose surface is the nearest. */
LabelData
LabelByNearestSurface(const LabelData &           mask,
                      const LabelsWithSurfaces &  image,
                      const SurfaceTree::Search & search,
                      const Task &                task)
{
  if (image.summaries.size() == 1)
  {
    return mask.With(GetMask(mask, task), image.summaries[0].label);
  }
  const Index &      size = mask.grid.box.size;
  const std::int64_t depth = NearestLabels::BlockSize[2];
  LabelRays          rays(static_cast<int>(size[1]), static_cast<int>(size[2]));
  task.For((size[2] + depth - 1) / depth, [&](std::size_t layer) {
    NearestLabels(mask, image, search).LabelLayer(static_cast<std::int64_t>(layer), rays);
  });
  return mask.With(std::move(rays), task.Aside());
}

LabelData
DilateFromSurfaces(const LabelsWithSurfaces & image,
                   const SurfaceTree &        tree,
                   const Radii &              radii,
                   const OffsetKind &         kind,
                   bool                       roundOutward,
                   const Box &                frame,
                   const Task &               task)
{
  const Task      aside = task.Aside();
  const LabelData labels = Reframe(image.labels, frame, aside);
  const LabelData mask = labels.With(GetMask(labels, aside), 1);
  const Radii     settled = SettleTies(radii, labels.grid, roundOutward);
  Reach           reach = ReachOfGrowth(settled, labels.grid);
  reach.fromFaces = roundOutward;
  const SurfaceTree::Search search(tree, reach);

  const SharedBits least = GetMask(OffsetVoxels(mask, radii, kind, task.Part(0, 0.05)), aside);
  const LabelData  most = OffsetAtMost(mask, settled, kind, roundOutward, task.Part(0.05, 0.1));
  Bits             gained =
    FindVoxelsInReach(Restrict(most, *least, Boolean::Difference, aside), image, search, false, task.Part(0.1, 0.6));
  Combine(gained, *least, Boolean::Union, gained, aside);
  Combine(gained, *mask.bits, Boolean::Difference, gained, aside);

  const LabelData growth =
    LabelByNearestSurface(mask.With(Share(std::move(gained)), 1), image, search, task.Part(0.6, 0.95));
  LabelData result = LayOver(labels, growth, aside);
  if (roundOutward)
  {
    // Where the surface lies close to the outermost centres, a side could still gain less than was asked in whole
    // voxels.
    result = LayOver(result, OffsetVoxels(labels, RoundUpToSteps(radii, labels.grid), kind, task.Part(0.95, 1)), aside);
  }
  return result;
}

LabelData
ErodeFromSurfaces(const LabelsWithSurfaces & image,
                  const SurfaceTree &        tree,
                  const Radii &              radii,
                  const OffsetKind &         kind,
                  bool                       roundOutward,
                  const Task &               task)
{
  const Task        aside = task.Aside();
  const LabelData & labels = image.labels;
  const Radii       settled = SettleTies(radii, labels.grid, roundOutward);

  // A margin takes its length off its own side, so a voxel looks toward that side, which is the opposite of growth.
  Reach reach = ReachOfGrowth({ settled.upper, settled.lower }, labels.grid);
  reach.fromFaces = roundOutward;
  if (kind.border == Border::Foreground)
  {
    reach.field = Box{ {}, labels.grid.box.size };
  }

  // With outward rounding, each side loses at least its radius in whole voxels, as it gains it in a dilation.
  const LabelData mostKept =
    OffsetVoxels(labels, roundOutward ? RoundUpToSteps(radii, labels.grid) : radii, kind, task.Part(0, 0.1));
  const LabelData leastKept = OffsetAtMost(labels, settled, kind, roundOutward, task.Part(0.1, 0.2));
  const LabelData band = Restrict(mostKept, *GetMask(leastKept, aside), Boolean::Difference, aside);
  const Bits      lost = FindVoxelsInReach(band, image, { tree, reach }, true, task.Part(0.2, 1));
  return Restrict(mostKept, lost, Boolean::Difference, aside);
}

} // namespace

LabelsWithSurfaces::LabelsWithSurfaces(LabelData image, const GreyEdge * edge, const Task & task)
  : labels(std::move(image))
  , summaries(Summarize(labels, task.Aside()))
  , surfaces(summaries.size())
{
  std::optional<GreyEdgeReader> reader;
  if (edge != nullptr)
  {
    reader.emplace(*edge, labels.grid);
  }
  const Grid              steps{ { {}, labels.grid.box.size } };
  const std::vector<Task> shares = ShareAmongLabels(summaries, task);
  GreyEdgeCoverage        coverage;
  task.Aside().For(surfaces.size(), [&](std::size_t rank) {
    surfaces[rank] =
      coverage.Count(MakeVoxelSurface(labels, summaries[rank], steps, reader ? &*reader : nullptr, shares[rank]));
  });
  if (reader)
  {
    coverage.NoteIfPoor(task);
  }
}

std::uint32_t
LabelsWithSurfaces::RankOf(Label label) const
{
  const LabelOrder isBefore{ labels.type };
  const auto       found = std::partition_point(
    summaries.begin(), summaries.end(), [&](const LabelSummary & summary) { return isBefore(summary.label, label); });
  assert(found != summaries.end() && found->label == label);
  return static_cast<std::uint32_t>(found - summaries.begin());
}

Reach
ReachOfGrowth(const Radii & radii, const Grid & grid)
{
  // What grows toward one side is seen from the voxels there toward the other.
  return { ChangeRadii({ radii.upper, radii.lower },
                       [&](double radius, int axis) { return radius / grid.spacing[axis]; }) };
}

LabelData
OffsetFromSurfaces(const LabelsWithSurfaces & image,
                   const SurfaceTree &        tree,
                   const Radii &              radii,
                   const OffsetKind &         kind,
                   bool                       roundOutward,
                   const Box &                frame,
                   const Task &               task)
{
  if (radii.lower == Vector{} && radii.upper == Vector{})
  {
    return Reframe(image.labels, frame, task);
  }
  if (kind.grows)
  {
    return DilateFromSurfaces(image, tree, radii, kind, roundOutward, frame, task);
  }
  return Reframe(ErodeFromSurfaces(image, tree, radii, kind, roundOutward, task), frame, task.Aside());
}

} // namespace dexel::detail
