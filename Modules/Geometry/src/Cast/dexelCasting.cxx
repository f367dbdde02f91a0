#include "Cast/dexelCasting.h"

#include "Cast/dexelHoles.h"
#include "Mesh/dexelTopology.h"
#include "Support/dexelText.h"

namespace dexel::detail
{
namespace
{

/** What a ray can find a triangle to be. */
enum Seen : std::uint8_t
{
  Skin = 1,
  Buried = 2,
  Flap = 4
};

/** Calls visit(before, after, count) for each stretch of the ray that is no sliver, with the crossings at its ends. */
template <typename TVisit>
void
ForEachStretch(const Rays<Crossing> & rays, const TVisit & visit)
{
  for (int slice = 0; slice < rays.GetSlices(); ++slice)
  {
    // The count returns to zero at the end of each ray.
    const Ray<Crossing> crossings = rays.GetSlice(slice);
    int                 count = 0;
    for (std::size_t i = 0; i + 1 < crossings.size(); ++i)
    {
      count += crossings[i].sign;
      if (count != 0 && crossings[i + 1].position - crossings[i].position > Sliver)
      {
        visit(crossings[i], crossings[i + 1], count);
      }
    }
  }
}

} // namespace

Caster::Caster(const Mesh & mesh, const Grid & grid, const Task & task)
  : m_Mesh(mesh)
  , m_Grid(grid)
{
  if (HasBoundary(mesh))
  {
    m_Repaired = Weld(mesh);
    OrientTriangles(*m_Repaired);
    if (HasBoundary(*m_Repaired))
    {
      m_Holes = std::make_shared<const Holes>(*m_Repaired, grid, task);
      const std::int64_t edges = m_Holes->CountOpenEdges();
      task.Note("open-mesh",
                edges > 0 ? Text("the mesh is open along ", edges, " edges; its inside was judged by winding number")
                          : "the mesh has inner walls or doubled faces; its inside was judged by winding number");
    }
  }
  if (!m_Holes)
  {
    TurnStrayPieces(task);
  }
  m_Seen = std::vector<std::atomic<std::uint8_t>>(GetMesh().triangles.size());
}

/** Where an inside-out piece overlaps a proper one their counts cancel, as if it were a cavity. So each piece that
 * mostly borders a negative count is turned, which takes its own cavities with it. */
void
Caster::TurnStrayPieces(const Task & task)
{
  m_FirstCrossings = CrossRays(GetMesh(), m_Grid, 0, task);
  std::array<bool, 2> counts{};
  ForEachStretch(*m_FirstCrossings, [&](const Crossing &, const Crossing &, int count) { counts[count > 0] = true; });
  if (!counts[0] || !counts[1])
  {
    return;
  }

  Mesh                             mesh = Weld(GetMesh());
  const std::vector<std::uint32_t> pieceOf = FindPieces(mesh);
  std::vector<std::int64_t>        votes(mesh.triangles.size());
  ForEachStretch(CrossRays(mesh, m_Grid, 0, task), [&](const Crossing & before, const Crossing & after, int count) {
    votes[pieceOf[before.triangle]] += count > 0 ? 1 : -1;
    votes[pieceOf[after.triangle]] += count > 0 ? 1 : -1;
  });
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    if (votes[pieceOf[i]] < 0)
    {
      std::swap(mesh.triangles[i][1], mesh.triangles[i][2]);
    }
  }
  m_Repaired = std::move(mesh);
  m_FirstCrossings.reset();
}

RealRays
Caster::Cast(int axis, const Task & task)
{
  const Mesh &   mesh = GetMesh();
  Rays<Crossing> own;
  if (axis == 0 && m_FirstCrossings)
  {
    own = std::move(*m_FirstCrossings);
    m_FirstCrossings.reset();
  }
  else
  {
    own = CrossRays(mesh, m_Grid, axis, task.Part(0, 0.4));
  }
  const Rays<Crossing> closing = m_Holes ? m_Holes->Cross(axis, task.Part(0.4, 0.8)) : Rays<Crossing>();

  const auto mark = [&](const Crossing & crossing, Seen seen) {
    if (crossing.triangle != Holes::NoTriangle &&
        (m_Seen[crossing.triangle].load(std::memory_order_relaxed) & seen) == 0)
    {
      m_Seen[crossing.triangle].fetch_or(seen, std::memory_order_relaxed);
    }
  };

  // A ray that clips an edge also meets two triangles at once, but those are not back to back.
  const auto touch = [&](const Crossing & a, const Crossing & b) {
    const auto normal = [&](const Crossing & c) {
      return Normalized(AreaVector(CornersOf(mesh, mesh.triangles[c.triangle])));
    };
    return b.position - a.position < Sliver &&
           (std::max(a.triangle, b.triangle) == Holes::NoTriangle || Dot(normal(a), normal(b)) < -0.999);
  };

  const auto fill = [&, all = std::vector<Crossing>()](int row, int slice, std::vector<RealRun> & runs) mutable {
    Ray<Crossing> ray = own(row, slice);
    if (const Ray<Crossing> more = closing.At(row, slice); !more.empty())
    {
      all.clear();
      std::merge(ray.begin(), ray.end(), more.begin(), more.end(), std::back_inserter(all), IsBefore);
      ray = all;
    }
    int count = 0;
    for (std::size_t i = 0; i < ray.size(); ++i)
    {
      const bool wasInside = count != 0;
      count += ray[i].sign;
      if (!wasInside)
      {
        runs.push_back({ ray[i].position, ray[i].position });
      }
      runs.back().end = ray[i].position;
      mark(ray[i], wasInside && count != 0 ? Buried : Skin);
      if (i > 0 && touch(ray[i - 1], ray[i]))
      {
        mark(ray[i - 1], wasInside && count == 0 ? Flap : Buried);
        mark(ray[i], wasInside && count == 0 ? Flap : Buried);
      }
    }
    if (m_Holes)
    {
      m_Holes->Confine(axis, row, slice, runs);
    }
    RemoveSlivers(runs);
  };
  return RealRays::Generate(own.GetRows(), own.GetSlices(), task.Part(0.8, 1), fill);
}

SolidData
Caster::CastAll(const Task & task)
{
  SolidData solid{ m_Grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    solid.rays[axis] = Cast(axis, task.Part(axis / 3.0, (axis + 1) / 3.0));
  }
  return solid;
}

std::vector<bool>
Caster::FindSkin(bool growing) const
{
  const int  misleading = growing ? Flap : Buried | Flap;
  const auto misleads = [&](const std::atomic<std::uint8_t> & seen) { return (seen & misleading) != 0; };

  // Once some triangles mislead, those that no ray met cannot be trusted either.
  std::vector<bool> skin(m_Seen.size(), true);
  if (std::any_of(m_Seen.begin(), m_Seen.end(), misleads))
  {
    std::transform(
      m_Seen.begin(), m_Seen.end(), skin.begin(), [&](const auto & seen) { return seen != 0 && !misleads(seen); });
  }
  return skin;
}

} // namespace dexel::detail
