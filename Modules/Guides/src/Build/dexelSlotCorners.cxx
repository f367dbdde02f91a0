// Splits each edge that cuts across a slot's corner, and puts the new vertex in the corner.
#include "Build/dexelSlotCorners.h"

#include "Mesh/dexelSelfIntersections.h"
#include "Mesh/dexelTopology.h"

#include <map>
#include <mutex>
#include <utility>

namespace dexel::detail
{
namespace
{
/** Millimetres by which an edge may cut a corner. */
constexpr double Slack = 0.002;

/** The new vertex of an edge, by the edge's ends in order. */
using Splits = std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t>;

/** Appends what a triangle becomes. */
void
Divide(const Triangle & triangle, const Splits & splits, std::vector<Triangle> & parts)
{
  for (int i = 0; i < 3; ++i)
  {
    if (const auto split = splits.find(std::minmax(triangle[i], triangle[(i + 1) % 3])); split != splits.end())
    {
      Divide({ triangle[i], split->second, triangle[(i + 2) % 3] }, splits, parts);
      Divide({ split->second, triangle[(i + 1) % 3], triangle[(i + 2) % 3] }, splits, parts);
      return;
    }
  }
  parts.push_back(triangle);
}

/** Contouring can leave a small spike of three triangles standing across a corner, which no split can mend. Takes away
 * one that ends a split edge, and says whether there was any. */
bool
DropSpike(Mesh & mesh, const Splits & splits, double size)
{
  std::vector<int> valences(mesh.vertices.size());
  for (const Triangle & triangle : mesh.triangles)
  {
    std::for_each(triangle.begin(), triangle.end(), [&](std::uint32_t vertex) { ++valences[vertex]; });
  }
  for (const auto & split : splits)
  {
    const std::uint32_t tip = valences[split.first.first] == 3 ? split.first.first : split.first.second;
    std::map<std::uint32_t, std::uint32_t> rim;
    std::vector<bool>                      keep(valences[tip] == 3 ? mesh.triangles.size() : 0, true);
    for (std::size_t corner = 0; corner < 3 * keep.size(); ++corner)
    {
      const Triangle & t = mesh.triangles[corner / 3];
      if (t[corner % 3] == tip && Norm(mesh.vertices[t[(corner + 1) % 3]] - mesh.vertices[tip]) < size)
      {
        rim[t[(corner + 1) % 3]] = t[(corner + 2) % 3];
        keep[corner / 3] = false;
      }
    }
    if (rim.size() == 3)
    {
      const auto [first, second] = *rim.begin();
      mesh.triangles.push_back({ first, second, rim[second] });
      keep.push_back(true);
      mesh = SelectTriangles(mesh, keep);
      return true;
    }
  }
  return false;
}

/** Nudges splits along the corner, one way and then the other, or else takes them back, until no new triangle is flat
 * or meets another of those nearby. The shallowest go first: `cuts` has for each vertex how deep its edge cut, which is
 * infinite for the old ones. */
void
KeepSound(Splits &                           splits,
          Mesh &                             mesh,
          const std::vector<double> &        cuts,
          const Vector &                     nudge,
          const std::vector<std::uint32_t> & nearby,
          const Task &                       task)
{
  const double                 margin = RoundingMargin(mesh, std::numeric_limits<float>::epsilon());
  std::vector<std::uint32_t>   numbers(mesh.vertices.size(), NoIndex);
  std::map<std::uint32_t, int> faults;
  for (bool changed = !splits.empty(); std::exchange(changed, false);)
  {
    std::vector<Triangle> parts;
    for (const std::uint32_t triangle : nearby)
    {
      Divide(mesh.triangles[triangle], splits, parts);
    }
    std::vector<std::uint32_t> all(parts.size());
    std::iota(all.begin(), all.end(), 0);
    const Mesh patch = SelectTriangles(
      mesh, all, [&](std::uint32_t i) { return parts[i]; }, numbers);

    std::vector<bool> isFaulty(mesh.vertices.size());
    std::mutex        blaming;
    const auto        blame = [&](std::uint32_t a, std::uint32_t b) {
      const std::lock_guard lock(blaming);
      const auto            isShallower = [&](std::uint32_t x, std::uint32_t y) { return cuts[x] < cuts[y]; };
      isFaulty[std::min({ parts[a][0], parts[a][1], parts[a][2], parts[b][0], parts[b][1], parts[b][2] },
                        isShallower)] = true;
    };
    for (const std::uint32_t i : all)
    {
      const auto [a, b, c] = CornersOf(patch, patch.triangles[i]);
      if (Norm(Cross(b - a, c - a)) < 2 * margin * std::max({ Norm(b - a), Norm(c - b), Norm(a - c) }))
      {
        blame(i, i);
      }
    }
    SelfIntersections(patch, margin, task).ForEach([](std::uint32_t, std::uint32_t) { return true; }, blame, task);
    for (auto split = splits.begin(); split != splits.end();)
    {
      const int fault = isFaulty[split->second] ? ++faults[split->second] : 0;
      if (fault > 0)
      {
        mesh.vertices[split->second] = mesh.vertices[split->second] + (fault == 1 ? 1.0 : -2.0) * nudge;
        changed = true;
      }
      split = fault > 2 ? splits.erase(split) : std::next(split);
    }
  }
}
} // namespace

void
SquareCorners(Mesh & mesh, const Channel & slot, double depth, double spacing, const Task & task)
{
  const std::size_t          oldVertices = mesh.vertices.size();
  const double               reach = 1.5 * spacing;
  std::vector<std::uint32_t> nearby;
  Splits                     splits;
  std::vector<double>        cuts(oldVertices, Bounds::Far);
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i)
  {
    const Triangle & triangle = mesh.triangles[i];
    Facet            local{};
    for (int c = 0; c < 3; ++c)
    {
      const Vector offset = mesh.vertices[triangle[c]] - slot.entry;
      local[c] = { Dot(offset, slot.axes[0]), Dot(offset, slot.axes[1]), Dot(offset, slot.axes[2]) };
    }
    const Bounds bounds = Grown(BoundsAround(local), 2 * reach);
    for (int which = 0; which < 4; ++which)
    {
      const Vector signs{ 0, which % 2 == 0 ? 1.0 : -1.0, which < 2 ? 1.0 : -1.0 };
      const Vector corner{ local[0][0], signs[1] * slot.halfWidth, signs[2] * slot.halfLength };
      if (IsEmpty(Common(bounds, { corner, corner })))
      {
        continue;
      }
      if (nearby.empty() || nearby.back() != i)
      {
        nearby.push_back(i);
      }
      for (int c = 0; c < 3; ++c)
      {
        // Each edge is met both ways. It counts where it goes from the slot's side to its end.
        const auto     outside = [&](const Vector & at, int axis) { return signs[axis] * (at[axis] - corner[axis]); };
        const Vector & from = local[c];
        const Vector & to = local[(c + 1) % 3];
        const double   before = outside(from, 1) - outside(from, 2);
        const double   after = outside(to, 1) - outside(to, 2);
        const Vector   middle = before > 0 && after < 0 ? from + before / (before - after) * (to - from) : corner;
        const double   cut = -outside(middle, 1);
        if (cut > Slack && cut < reach && middle[0] < depth - spacing &&
            std::min(outside(from, 1), outside(to, 2)) > -cut / 2 &&
            splits
              .emplace(std::minmax(triangle[c], triangle[(c + 1) % 3]),
                       static_cast<std::uint32_t>(mesh.vertices.size()))
              .second)
        {
          // At the mouth, the corner flares as the faces do.
          const auto flared = [&](const Vector & at, int axis) {
            return (corner[axis] + signs[axis] * std::clamp(outside(at, axis), 0.0, cut + spacing / 2)) *
                   slot.axes[axis];
          };
          mesh.vertices.push_back(slot.entry + middle[0] * slot.axes[0] + flared(from, 1) + flared(to, 2));
          cuts.push_back(cut);
        }
      }
    }
  }
  if (DropSpike(mesh, splits, reach))
  {
    SquareCorners(mesh, slot, depth, spacing, task);
    return;
  }
  KeepSound(splits, mesh, cuts, spacing / 4 * slot.axes[0], nearby, task);

  const std::vector<Vector> made(mesh.vertices.begin() + static_cast<std::ptrdiff_t>(oldVertices), mesh.vertices.end());
  mesh.vertices.resize(oldVertices);
  for (auto & split : splits)
  {
    mesh.vertices.push_back(made[split.second - oldVertices]);
    split.second = static_cast<std::uint32_t>(mesh.vertices.size() - 1);
  }
  for (const std::uint32_t triangle : nearby)
  {
    std::vector<Triangle> parts;
    Divide(mesh.triangles[triangle], splits, parts);
    mesh.triangles[triangle] = parts[0];
    mesh.triangles.insert(mesh.triangles.end(), parts.begin() + 1, parts.end());
  }
}

} // namespace dexel::detail
