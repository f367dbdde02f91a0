// The opening that gives a guide its minimum wall. The sweep erodes; the balls are then put back through one distance
// field, because three sweeps, each from its own rays, would disagree about a rim and leave it rough.
#include "Build/dexelRounding.h"

#include "Build/dexelLevelSet.h"

#include <cmath>
#include <cstring>

namespace dexel::detail
{
namespace
{
/** Every `stride`th ray each way, on a lattice that much coarser. */
SolidData
Thin(const SolidData & solid, int stride, const Task & task)
{
  SolidData thinned{ solid.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    thinned.grid.spacing[axis] *= stride;
    thinned.grid.box.size[axis] = solid.grid.box.size[axis] / stride + 2;
  }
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

using Seed = std::array<float, 3>;

/** The ends of all runs, in steps, by the slice that each lies in or above. */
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

/** Squared distances to the nearest seed, over one slice of nodes with a border round it. They are in fixed point, so
 * that a row of a seed's stamp fills one vector register of any machine. */
class DistancePlane
{
public:
  /** Nodes in that row, and the parts of a squared step. */
  static constexpr int   Width = 8;
  static constexpr float Unit = 512;

  /** Distances are right up to `limit` steps, which is at most half the width. */
  DistancePlane(const Index & size, float limit)
    : m_Stride(size[0] + 2 * std::int64_t{ Width })
    , m_SquaredLimit(limit * limit)
    , m_Squares(m_Stride * (size[1] + 2 * std::int64_t{ Width }), static_cast<std::int16_t>(Unit * m_SquaredLimit))
  {}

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
        squares[i] = squares[i] < square ? squares[i] : square;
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

/** All that lies within `radius` steps of a solid, for up to about 3 steps. */
LevelSet
Surround(const SolidData & solid, float radius, const Task & task)
{
  const Index &   size = solid.grid.box.size;
  const auto      ends = ListEnds(solid);
  const VoxelRays inside = InsideNodes(solid.rays[0], size[0], task.Part(0, 0));
  LevelSet        field(solid.grid.origin, size, solid.grid.spacing[0]);

  const float               limit = std::min(radius + 1.3F, DistancePlane::Width / 2.0F);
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
  const SolidData thinned = Carve(Thin(solid, stride, task.Aside()), cuts, task.Aside());
  const SolidData core = Erode(thinned, Shape::Ball(radius).Resolve(thinned.grid), Method::Auto, task.Part(0, 0.5));
  const LevelSet  field = Surround(core, static_cast<float>((radius + 2 * shortfall) / step), task.Part(0.5, 0.75));
  return CastLevelSet(field, solid.grid, task.Part(0.75, 1));
}

} // namespace dexel::detail
