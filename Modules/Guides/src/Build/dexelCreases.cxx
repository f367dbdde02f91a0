#include "Build/dexelCreases.h"

#include "Build/dexelCones.h"
#include "Build/dexelFreeSpace.h"

namespace dexel::detail
{
namespace
{

/** In pitches: a triangle is a bevel if it stands this far beyond the clearance, and its corners do not. */
constexpr double Tolerance = 0.15;

struct Bevel
{
  std::uint32_t triangle = 0;
  /** Where it is farthest from the seat, and by how much. */
  Vector point{};
  double excess = 0;
};

/** The triangles that may be bevels: at two corners or more, the faces round the vertex point different ways. */
std::vector<std::uint32_t>
FindKinks(const Mesh & mesh)
{
  constexpr double flat = 0.99;
  // The sum of the normals, and their number.
  std::vector<std::array<float, 4>> sums(mesh.vertices.size());
  for (const Triangle & triangle : mesh.triangles)
  {
    const auto [x, y, z] = Normalized(AreaVector(CornersOf(mesh, triangle)));
    const std::array<float, 4> term{ static_cast<float>(x), static_cast<float>(y), static_cast<float>(z), 1 };
    for (const std::uint32_t vertex : triangle)
    {
      std::transform(term.begin(), term.end(), sums[vertex].begin(), sums[vertex].begin(), std::plus<>());
    }
  }
  std::vector<std::uint8_t> kinked(sums.size());
  std::transform(sums.begin(), sums.end(), kinked.begin(), [&](const auto & sum) {
    return Norm({ sum[0], sum[1], sum[2] }) < flat * sum[3];
  });
  std::vector<std::uint32_t> kinks;
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i)
  {
    if (const auto & [a, b, c] = mesh.triangles[i]; kinked[a] + kinked[b] + kinked[c] >= 2)
    {
      kinks.push_back(i);
    }
  }
  return kinks;
}

/** The worst first. */
std::vector<Bevel>
FindBevels(const Mesh &                       mesh,
           const std::vector<std::uint32_t> & triangles,
           const FreeSpace &                  space,
           double                             pitch,
           const Task &                       task)
{
  std::vector<Bevel> bevels(triangles.size());
  task.ForRanges(triangles.size(), 256, [&](std::size_t first, std::size_t last) {
    std::uint32_t hint = 0;
    const auto    seats = [&](const Vector & point) { return space.IsNearSeat(point, Tolerance * pitch, hint); };
    for (std::size_t i = first; i < last; ++i)
    {
      const auto [a, b, c] = CornersOf(mesh, mesh.triangles[triangles[i]]);
      // A bevel stands off at least two thirds as far at its centre as at the middle of a side.
      const Vector centre = (1.0 / 3) * (a + b + c);
      if (space.IsNearSeat(centre, 0.6 * Tolerance * pitch, hint) || !seats(a) || !seats(b) || !seats(c))
      {
        continue;
      }
      for (const Vector & point : { centre, 0.5 * (a + b), 0.5 * (b + c), 0.5 * (c + a) })
      {
        const double excess = seats(point) ? 0 : space.FindGap(point, pitch, hint).excess;
        bevels[i] = excess > bevels[i].excess && excess < pitch ? Bevel{ triangles[i], point, excess } : bevels[i];
      }
    }
  });
  bevels.erase(std::remove_if(bevels.begin(), bevels.end(), [](const Bevel & b) { return b.excess == 0; }),
               bevels.end());
  std::stable_sort(bevels.begin(), bevels.end(), [](const Bevel & a, const Bevel & b) { return a.excess > b.excess; });
  return bevels;
}

/** Covers a bevel by a cone from the point of the free space that is nearest to `target`, if that is sound. */
bool
TryToCover(const Mesh &      mesh,
           const Bevel &     bevel,
           const Vector &    target,
           const FreeSpace & space,
           double            pitch,
           ConeBuilder &     builder,
           std::uint32_t &   hint)
{
  const Facet  corners = CornersOf(mesh, mesh.triangles[bevel.triangle]);
  const Vector ridge = space.Approach(target, { corners[0], corners[1], corners[2], bevel.point }, hint);
  // Just short of the ridge, so that no two cones have one apex.
  Cone cone = builder.Start(bevel.triangle, ridge + 0.02 * (bevel.point - ridge));

  // No new edge may cut into the clearance, or stand off much farther than the bevel did.
  const double widest = bevel.excess + 0.1 * pitch;
  const auto   reaches = [&](const Vector & corner) {
    const Vector middle = 0.5 * (cone.apex + corner);
    return space.IsNearSeat(middle, widest, hint) && space.Holds(middle, hint);
  };
  if (builder.HeightOver(bevel.triangle, cone.apex) < 0.05 * pitch || !space.Holds(cone.apex, hint) ||
      !std::all_of(corners.begin(), corners.end(), reaches))
  {
    return false;
  }
  // The seat is hollow, so all of it faces the apex. Only sides that stand off from it are worth hiding.
  builder.Widen(cone, [&](const Vector & from, const Vector & to, const Vector & corner) {
    return Norm(cone.apex - corner) < 3 * pitch && !space.IsNearSeat(0.5 * (from + to), 0.03 * pitch, hint) &&
           space.IsNearSeat(corner, widest, hint) && reaches(corner);
  });
  return builder.TryToAdd(cone);
}

/** Aims straight ahead first, then toward each neighbour, then nearer by. */
void
Cover(const Mesh &      mesh,
      const Bevel &     bevel,
      const FreeSpace & space,
      double            pitch,
      ConeBuilder &     builder,
      std::uint32_t &   hint)
{
  const Cone base = builder.Start(bevel.triangle, {});
  for (const double pitches : { 1.5, 0.75, 0.375 })
  {
    for (std::size_t side = 0; side <= 3; ++side)
    {
      const std::uint32_t other = side == 0 ? bevel.triangle : builder.Beyond(base, side - 1).first;
      const Vector        aim = Normalized(builder.NormalOf(bevel.triangle) + builder.NormalOf(other));
      if (TryToCover(mesh, bevel, bevel.point + pitches * pitch * aim, space, pitch, builder, hint))
      {
        return;
      }
    }
  }
}

} // namespace

void
SharpenCreases(Mesh &              guide,
               const Mesh &        anatomy,
               const GuidePlan &   plan,
               const GuideLayout & layout,
               const Task &        task)
{
  // The way to the bone gives the seat's normals, and is lost in rounding as the clearance vanishes.
  if (plan.clearance < plan.spacing / 4)
  {
    return;
  }
  const FreeSpace            space(anatomy, plan, layout);
  std::vector<Bevel>         bevels;
  std::optional<ConeBuilder> builder;
  // Side by side, since each has serial work.
  task.Part(0, 0).For(2, [&](std::size_t which) {
    if (which == 0)
    {
      bevels = FindBevels(guide, FindKinks(guide), space, plan.spacing, task.Part(0, 0.5));
    }
    else
    {
      builder.emplace(guide, plan.spacing);
    }
  });

  // A cone's own faces may be bevels again. A thin fin grows by a pitch or two in each round.
  constexpr int rounds = 4;
  std::uint32_t hint = 0;
  for (int round = 0; round < rounds && !bevels.empty(); ++round)
  {
    auto made = static_cast<std::uint32_t>(guide.triangles.size());
    for (const Bevel & bevel : bevels)
    {
      if (!CornerLists::IsRemoved(guide.triangles[bevel.triangle]))
      {
        Cover(guide, bevel, space, plan.spacing, *builder, hint);
      }
    }
    std::vector<std::uint32_t> faces;
    for (; made < guide.triangles.size(); ++made)
    {
      if (!CornerLists::IsRemoved(guide.triangles[made]))
      {
        faces.push_back(made);
      }
    }
    bevels = FindBevels(guide, faces, space, plan.spacing, task.Part(1, 1));
  }
  builder->Finish();
}

} // namespace dexel::detail
