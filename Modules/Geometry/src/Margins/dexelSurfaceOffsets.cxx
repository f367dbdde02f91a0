// Two offsets of the voxels, which are cheap, bracket the offset of the surface. The surface encloses the centres of
// the label's voxels, so it reaches at least what they reach. It lies in the cells that have one of them as a corner,
// so it reaches no more than the corners of those cells do. Only the voxels between the two are measured from the
// triangles, and they form a band that is about one voxel thick, whatever the radius.
#include "Margins/dexelSurfaceOffsets.h"

#include "Contour/dexelVoxelSurface.h"

#include <hwy/base.h>

namespace dexel::detail
{
namespace
{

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

/** What is asked about each voxel. */
enum class Question
{
  /** Is any surface in reach? */
  AnySurface,

  /** Is the surface of the voxel's own label in reach? */
  OwnSurface,

  /** Whose surface is the nearest? */
  NearestSurface
};

/** Asks a question about the labelled voxels of an image. It takes bundles of four rows by four slices, and makes a
 * packet of the voxels that follow each other along a bundle. Each thread needs its own. */
class BundleAsker
{
public:
  static constexpr int Width = 4;

  BundleAsker(const LabelData & voxels, const LabelsWithSurfaces & image, SurfaceSearch search, Question question)
    : m_Size(voxels.grid.box.size)
    , m_Start(Within(voxels.grid.box, image.labels.grid.box).start)
    , m_Image(image)
    , m_Search(std::move(search))
    , m_Question(question)
    , m_Read(voxels)
    , m_Asked(m_Size[0])
    , m_Ranks(m_Size[0])
    , m_Answers(Width * m_Size[1])
  {}

  /** Sets `Width` slices of `answers`, from `firstSlice` on, to the voxels that found a surface, with its label. */
  void
  AskAboutSlices(int firstSlice, LabelRays & answers)
  {
    const auto slices = static_cast<int>(std::min<std::int64_t>(Width, m_Size[2] - firstSlice));
    for (int firstRow = 0; firstRow < m_Size[1]; firstRow += Width)
    {
      m_Corner = { m_Start[0], m_Start[1] + firstRow, m_Start[2] + firstSlice };
      AskAboutBundle(ReadBundle(firstRow, firstSlice, slices));
    }
    for (int slice = 0; slice < slices; ++slice)
    {
      answers.SetSlice(firstSlice + slice,
                       [&](int row, std::vector<LabelRun> & runs) { runs.swap(m_Answers[Width * row + slice]); });
    }
  }

private:
  /** Marks the voxels of a bundle as asked about, and returns the stretch along it that holds them all. */
  VoxelRun
  ReadBundle(int firstRow, int firstSlice, int slices)
  {
    VoxelRun stretch{ static_cast<std::int32_t>(m_Size[0]), 0 };
    for (int ray = 0; ray < Width * Width; ++ray)
    {
      if (firstRow + ray / Width >= m_Size[1] || ray % Width >= slices)
      {
        continue;
      }
      for (const LabelRun & run : m_Read(firstRow + ray / Width, firstSlice + ray % Width))
      {
        const std::uint32_t rank = m_Question == Question::OwnSurface ? m_Image.RankOf(run.label) : AnyRank;
        stretch = { std::min(stretch.begin, run.begin), std::max(stretch.end, run.end) };
        for (int x = run.begin; x < run.end; ++x)
        {
          m_Asked[x] |= 1U << ray;
          m_Ranks[x][ray] = rank;
        }
      }
    }
    return stretch;
  }

  void
  AskAboutBundle(const VoxelRun & stretch)
  {
    // Voxels that lie further apart than this have too little of their way through the tree in common.
    constexpr int longestPacket = 8;
    for (int x = stretch.begin; x < stretch.end; ++x)
    {
      for (std::uint32_t rays = std::exchange(m_Asked[x], 0); rays != 0; rays &= rays - 1)
      {
        const auto  ray = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero32(rays));
        const Index voxel{ m_Corner[0] + x, m_Corner[1] + ray / Width, m_Corner[2] + ray % Width };
        if (m_Packet.count == VoxelPacket::Size || voxel[0] - m_Packet.voxels[0][0] >= longestPacket)
        {
          AskAboutPacket();
        }
        m_Packet.voxels[m_Packet.count] = voxel;
        m_Packet.ranks[m_Packet.count++] = m_Ranks[x][ray];
      }
    }
    AskAboutPacket();
  }

  /** Adds the answers of the packet, if it holds any voxel, to their rays, and empties it. */
  void
  AskAboutPacket()
  {
    if (m_Packet.count == 0)
    {
      return;
    }
    if (m_Question == Question::NearestSurface)
    {
      m_Search.FindNearest(m_Packet);
    }
    else
    {
      m_Search.FindAnyInReach(m_Packet);
    }
    for (int lane = 0; lane < m_Packet.count; ++lane)
    {
      if (const std::uint32_t rank = m_Packet.ranks[lane]; rank != AnyRank)
      {
        const Index & voxel = m_Packet.voxels[lane];
        const auto    x = static_cast<std::int32_t>(voxel[0] - m_Start[0]);
        Append(m_Answers[Width * (voxel[1] - m_Start[1]) + voxel[2] - m_Corner[2]],
               { x, x + 1, m_Image.summaries[rank].label });
      }
    }
    m_Packet.count = 0;
  }

  /** The size of the voxels' box, and its first voxel and that of the bundle, as the surfaces count them. */
  Index m_Size;
  Index m_Start;
  Index m_Corner{};

  const LabelsWithSurfaces & m_Image;
  SurfaceSearch              m_Search;
  Question                   m_Question;
  RayReader                  m_Read;
  VoxelPacket                m_Packet;

  /** For each place along the bundle: a bit for each ray whose voxel is asked about, and the rank that it asks for. */
  std::vector<std::uint32_t>                                           m_Asked;
  std::vector<std::array<std::uint32_t, std::size_t{ Width } * Width>> m_Ranks;

  /** The rays of the slices, row by row. */
  std::vector<std::vector<LabelRun>> m_Answers;
};

/** Returns those of the labelled voxels that find a surface, each with the label of that surface. */
LabelData
Ask(const LabelData &          voxels,
    const LabelsWithSurfaces & image,
    const SurfaceSearch &      search,
    Question                   question,
    const Task &               task)
{
  constexpr int width = BundleAsker::Width;
  const Index & size = voxels.grid.box.size;
  LabelRays     answers(static_cast<int>(size[1]), static_cast<int>(size[2]));
  task.For((size[2] + width - 1) / width, [&](std::size_t layer) {
    BundleAsker(voxels, image, search, question).AskAboutSlices(width * static_cast<int>(layer), answers);
  });
  return voxels.With(std::move(answers), task.Aside());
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
  const Task          aside = task.Aside();
  const LabelData     labels = Reframe(image.labels, frame, aside);
  const LabelData     mask = labels.With(GetMask(labels, aside), 1);
  const Radii         settled = SettleTies(radii, labels.grid, roundOutward);
  const SurfaceSearch search(tree, { ReachOfGrowth(settled, labels.grid), roundOutward, std::nullopt });

  const SharedBits least = GetMask(OffsetVoxels(mask, radii, kind, task.Part(0, 0.05)), aside);
  const LabelData  most = OffsetAtMost(mask, settled, kind, roundOutward, task.Part(0.05, 0.1));
  const LabelData  band = Restrict(most, *least, Boolean::Difference, aside);
  const LabelData  reached = Ask(band, image, search, Question::AnySurface, task.Part(0.1, 0.6));
  Bits             gained(frame.size, Buffer::Unknown);
  Combine(*GetMask(reached, aside), *least, Boolean::Union, gained, aside);
  Combine(gained, *mask.bits, Boolean::Difference, gained, aside);

  LabelData growth = labels.With(Share(std::move(gained)), image.summaries[0].label);
  if (image.summaries.size() > 1)
  {
    growth = Ask(growth, image, search, Question::NearestSurface, task.Part(0.6, 0.95));
  }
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
  const Radii        reach = ReachOfGrowth({ settled.upper, settled.lower }, labels.grid);
  std::optional<Box> field;
  if (kind.border == Border::Foreground)
  {
    field = Box{ {}, labels.grid.box.size };
  }
  const SurfaceSearch search(tree, { reach, roundOutward, field });

  // With outward rounding, each side loses at least its radius in whole voxels, as it gains it in a dilation.
  const LabelData mostKept =
    OffsetVoxels(labels, roundOutward ? RoundUpToSteps(radii, labels.grid) : radii, kind, task.Part(0, 0.1));
  const LabelData leastKept = OffsetAtMost(labels, settled, kind, roundOutward, task.Part(0.1, 0.2));
  const LabelData band = Restrict(mostKept, *GetMask(leastKept, aside), Boolean::Difference, aside);
  const LabelData lost = Ask(band, image, search, Question::OwnSurface, task.Part(0.2, 1));
  return Restrict(mostKept, *GetMask(lost, aside), Boolean::Difference, aside);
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
  if (reader && reader->IsExpected())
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

Radii
ReachOfGrowth(const Radii & radii, const Grid & grid)
{
  // What grows toward one side is seen from the voxels there toward the other.
  return ChangeRadii({ radii.upper, radii.lower },
                     [&](double radius, int axis) { return radius / grid.spacing[axis]; });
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
