// Opens a solid by a ball. The dexel sweep erodes it to the centres of the balls that fit. The balls are then put
// back through one distance field, because three sweeps, each from its own rays, would disagree about a rim and
// leave it rough.
#include "Build/dexelRounding.h"

#include "Build/dexelLevelSet.h"

#include <cmath>
#include <cstring>

namespace dexel::detail
{
namespace
{
/** Returns every `stride`th ray each way, on a lattice that is that much coarser. */
SolidData
Subsample(const SolidData & solid, int stride, const Task & task)
{
  SolidData thinned{ Coarsened(solid.grid, stride), {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto count = [&](int across) { return static_cast<int>(thinned.grid.box.size[across]); };
    thinned.rays[axis] = RealRays::Generate(
      count(RowAxis(axis)), count(SliceAxis(axis)), task, [&](int row, int slice, std::vector<RealRun> & runs) {
        for (const RealRun & run : solid.rays[axis].At(std::int64_t{ stride } * row, std::int64_t{ stride } * slice))
        {
          runs.push_back({ run.begin / stride, run.end / stride });
        }
      });
  }
  return thinned;
}

/** A point of the surface from which distances are measured, in steps of the lattice. */
using Seed = std::array<float, 3>;

/** Returns the ends of all runs, grouped by the slice of nodes that each lies in or just above. */
std::vector<std::vector<Seed>>
ListEnds(const SolidData & solid)
{
  std::vector<std::vector<Seed>> slices(solid.grid.box.size[2]);
  for (int axis = 0; axis < 3; ++axis)
  {
    const RealRays & rays = solid.rays[axis];
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      for (int row = 0; row < rays.GetRows(); ++row)
      {
        Seed seed{};
        seed[RowAxis(axis)] = static_cast<float>(row);
        seed[SliceAxis(axis)] = static_cast<float>(slice);
        for (const RealRun & run : rays(row, slice))
        {
          for (const double end : { run.begin, run.end })
          {
            seed[axis] = static_cast<float>(end);
            slices[std::clamp<int>(static_cast<int>(seed[2]), 0, static_cast<int>(slices.size()) - 1)].push_back(seed);
          }
        }
      }
    }
  }
  return slices;
}

/** The squared distance from each node of one slice to the nearest seed. Each seed is stamped onto the nodes round it,
 * and the slice has a border for the stamps to overhang. The numbers are in fixed point, so that a row of a stamp fills
 * one vector register of any machine. */
class DistancePlane
{
public:
  /** The nodes in a row of a stamp. */
  static constexpr int Width = 8;

  /** The number that stands for one squared step. */
  static constexpr float Unit = 512;

  /** Distances are right up to `limit` steps, which is at most half the width. */
  DistancePlane(const Index & size, float limit)
    : m_Stride(size[0] + 2 * std::int64_t{ Width })
    , m_SquaredLimit(limit * limit)
    , m_Squares(m_Stride * (size[1] + 2 * std::int64_t{ Width }), static_cast<std::int16_t>(Unit * m_SquaredLimit))
  {}

  /** Lowers the distances round a seed that lies `height` steps off the slice. */
  void
  Stamp(const Seed & seed, float height)
  {
    if (height * height >= m_SquaredLimit)
    {
      return;
    }
    const int                       left = static_cast<int>(seed[0]) - Width / 2 + 1;
    std::array<std::int16_t, Width> along{};
    for (int i = 0; i < Width; ++i)
    {
      const float away = static_cast<float>(left + i) - seed[0];
      along[i] = static_cast<std::int16_t>(Unit * (away * away + height * height));
    }
    // Adding the width keeps the number positive, so that the cast rounds it down.
    const float reach = std::sqrt(m_SquaredLimit - height * height);
    const int   last = static_cast<int>(seed[1] + reach);
    for (int row = static_cast<int>(seed[1] - reach + Width) - Width + 1; row <= last; ++row)
    {
      const float                     away = static_cast<float>(row) - seed[1];
      const auto                      across = static_cast<std::int16_t>(Unit * away * away);
      std::array<std::int16_t, Width> squares{};
      std::memcpy(squares.data(), GetRow(row) + left, sizeof squares);
      for (int i = 0; i < Width; ++i)
      {
        const auto square = static_cast<std::int16_t>(along[i] + across);
        squares[i] = std::min(squares[i], square);
      }
      std::memcpy(GetRow(row) + left, squares.data(), sizeof squares);
    }
  }

  std::int16_t *
  GetRow(int row)
  {
    return &m_Squares[(row + Width) * m_Stride + Width];
  }

private:
  std::int64_t              m_Stride;
  float                     m_SquaredLimit;
  std::vector<std::int16_t> m_Squares;
};

/** Returns all that lies within `radius` steps of a solid. The radius may be up to about 3 steps. */
LevelSet
DilateToLevelSet(const SolidData & solid, float radius, const Task & task)
{
  const Index &   size = solid.grid.box.size;
  const auto      ends = ListEnds(solid);
  const VoxelRays inside = InsideNodes(solid.rays[0], size[0], task.Aside());
  LevelSet        field(solid.grid.origin, size, solid.grid.spacing[0]);

  // Distances must be right at the outer nodes of the cells that the surface cuts, which mostly lie within this margin.
  constexpr float           margin = 1.3F;
  const float               limit = std::min(radius + margin, DistancePlane::Width / 2.0F);
  std::vector<std::int16_t> valueOfSquare(static_cast<std::size_t>(DistancePlane::Unit * limit * limit) + 2);
  for (std::size_t square = 0; square < valueOfSquare.size(); ++square)
  {
    valueOfSquare[square] = LevelSet::Encode(std::sqrt(static_cast<float>(square + 1) / DistancePlane::Unit) - radius);
  }
  task.For(size[2], [&](std::size_t index) {
    const auto    slice = static_cast<int>(index);
    DistancePlane plane(size, limit);
    for (int from = std::max(slice - DistancePlane::Width / 2, 0);
         from < std::min<std::int64_t>(slice + DistancePlane::Width / 2, size[2]);
         ++from)
    {
      for (const Seed & seed : ends[from])
      {
        plane.Stamp(seed, seed[2] - static_cast<float>(slice));
      }
    }
    for (int row = 0; row < size[1]; ++row)
    {
      std::int16_t * squares = plane.GetRow(row);
      for (const VoxelRun & run : inside(row, slice))
      {
        std::fill(squares + run.begin, squares + run.end, std::int16_t{});
      }
      std::transform(squares,
                     squares + size[0],
                     &field.values[slice * field.GetStride(2) + row * size[0]],
                     [&](std::int16_t square) { return valueOfSquare[square]; });
    }
  });
  return field;
}
} // namespace

SolidData
CoverWithBalls(const SolidData &                solid,
               const std::vector<CarvingStep> & cuts,
               double                           diameter,
               double                           largest,
               double                           leastStep,
               const Task &                     task)
{
  // A ball needs only a few rays across it, however fine the guide's own are.
  constexpr double mostSteps = 3;
  const auto       stride =
    static_cast<int>(std::ceil(std::max(diameter / (2 * mostSteps), leastStep) / solid.grid.spacing[0]));
  const double step = stride * solid.grid.spacing[0];

  // Between rays, or nodes, a ball falls short of a flat face by up to this. The erosion makes up for it, and the
  // dilation for both.
  const double    shortfall = step * step / std::max(2 * diameter, 4 * step);
  const double    radius = std::min(diameter / 2 + 1.5 * shortfall, largest / 2);
  const SolidData thinned = Carve(Subsample(solid, stride, task.Aside()), cuts, task.Aside());
  const SolidData centres = Erode(thinned, Shape::Ball(radius).Resolve(thinned.grid), Method::Auto, task.Part(0, 0.5));
  const LevelSet  field =
    DilateToLevelSet(centres, static_cast<float>((radius + 2 * shortfall) / step), task.Part(0.5, 0.75));
  return CastLevelSet(field, solid.grid, task.Part(0.75, 1));
}

} // namespace dexel::detail
