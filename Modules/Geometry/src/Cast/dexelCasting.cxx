// Turns the crossings of rays into runs by their winding number, after repairing the mesh where it needs that.
#include "Cast/dexelCasting.h"

#include "Cast/dexelHoles.h"
#include "Cast/dexelOrientation.h"
#include "Mesh/dexelTopology.h"
#include "Support/dexelText.h"

namespace dexel::detail
{
namespace
{

/** Two triangles are parallel if the cosine between their normals is beyond this, which is 2.6 degrees. */
constexpr double ParallelCosine = 0.999;

/** Returns the cosine between the normals of the triangles of two crossings. */
double
CosineBetween(const Mesh & mesh, const Crossing & a, const Crossing & b)
{
  const auto normal = [&](const Crossing & c) {
    return Normalized(AreaVector(CornersOf(mesh, mesh.triangles[c.triangle])));
  };
  return Dot(normal(a), normal(b));
}

/** Returns whether two successive crossings lie in one place, on faces that look opposite ways. A ray that clips an
 * edge also meets two triangles in one place, but those are not parallel. */
bool
AreBackToBack(const Mesh & mesh, const Crossing & a, const Crossing & b)
{
  return b.position - a.position < Sliver &&
         (std::max(a.triangle, b.triangle) == Holes::NoTriangle || CosineBetween(mesh, a, b) < -ParallelCosine);
}

/** Calls visit(before, after, winding) for each stretch of a slice's rays whose winding number is not zero, with the
 * crossings at its ends. The mesh is closed, so the number returns to zero at the end of each ray. */
template <typename TVisit>
void
ForEachStretch(Ray<Crossing> slice, const TVisit & visit)
{
  int winding = 0;
  for (std::size_t i = 0; i + 1 < slice.size(); ++i)
  {
    winding += slice[i].sign;
    if (winding != 0)
    {
      visit(slice[i], slice[i + 1], winding);
    }
  }
}

/** The faults of a closed mesh that its crossings show. */
struct Faults
{
  bool hasFacesBackToBack;

  /** Whether the winding number is positive in some places and negative in others. */
  bool hasBothSigns;
};

Faults
FindFaults(const Mesh & mesh, const Rays<Crossing> & crossings, const Task & task)
{
  std::atomic<bool> backToBack = false;
  std::atomic<bool> positive = false;
  std::atomic<bool> negative = false;
  const auto        raise = [](std::atomic<bool> & flag) {
    if (!flag.load(std::memory_order_relaxed))
    {
      flag = true;
    }
  };
  task.For(crossings.GetSlices(), [&](std::size_t slice) {
    ForEachStretch(crossings.GetSlice(static_cast<int>(slice)),
                   [&](const Crossing & before, const Crossing & after, int winding) {
                     if (after.position - before.position > Sliver)
                     {
                       raise(winding > 0 ? positive : negative);
                     }
                     else if (AreBackToBack(mesh, before, after))
                     {
                       raise(backToBack);
                     }
                   });
  });
  return { backToBack, positive && negative };
}

} // namespace

Caster::Caster(const Mesh & mesh, const Grid & grid, const Task & task)
  : m_Mesh(mesh)
  , m_Grid(grid)
{
  if (HasBoundary(mesh, task.Aside()))
  {
    m_Repaired = Weld(mesh, task.Aside());
    RemoveBackFaces(*m_Repaired);
    OrientTriangles(*m_Repaired);
    if (HasBoundary(*m_Repaired, task.Aside()))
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
    RepairClosedMesh(task);
  }
  m_Roles = std::vector<std::atomic<std::uint8_t>>(GetMesh().triangles.size());
}

void
Caster::RepairClosedMesh(const Task & task)
{
  m_FirstCrossings = CrossRays(GetMesh(), m_Grid, 0, task);
  Faults faults = FindFaults(GetMesh(), *m_FirstCrossings, task.Aside());
  if (faults.hasFacesBackToBack && !m_Repaired)
  {
    if (Mesh welded = Weld(m_Mesh, task.Aside()); RemoveBackFaces(welded))
    {
      m_Repaired = std::move(welded);
      m_FirstCrossings = CrossRays(GetMesh(), m_Grid, 0, task);
      faults = FindFaults(GetMesh(), *m_FirstCrossings, task.Aside());
    }
  }
  if (faults.hasBothSigns)
  {
    TurnStrayPieces(task);
  }
}

void
Caster::TurnStrayPieces(const Task & task)
{
  // Where an inside-out piece overlaps a proper one their winding numbers cancel, as if it were a cavity. So each piece
  // that mostly borders a negative number is turned, and its own cavities turn with it.
  Mesh                             mesh = Weld(GetMesh(), task.Aside());
  const std::vector<std::uint32_t> pieceOf = FindPieces(mesh);
  std::vector<std::int64_t>        votes(mesh.triangles.size());
  const Rays<Crossing>             crossings = CrossRays(mesh, m_Grid, 0, task);
  for (int slice = 0; slice < crossings.GetSlices(); ++slice)
  {
    ForEachStretch(crossings.GetSlice(slice), [&](const Crossing & before, const Crossing & after, int winding) {
      if (after.position - before.position > Sliver)
      {
        votes[pieceOf[before.triangle]] += winding > 0 ? 1 : -1;
        votes[pieceOf[after.triangle]] += winding > 0 ? 1 : -1;
      }
    });
  }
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

void
Caster::Mark(const Crossing & crossing, Role role)
{
  // Reading first spares the threads most of the writes, which they would have to take turns at.
  const auto add = [role](std::atomic<std::uint8_t> & roles) {
    if ((roles.load(std::memory_order_relaxed) & role) == 0)
    {
      roles.fetch_or(role, std::memory_order_relaxed);
    }
  };
  if (crossing.triangle != Holes::NoTriangle)
  {
    add(m_Roles[crossing.triangle]);
    add(m_AllRoles);
  }
}

void
Caster::FindRuns(Ray<Crossing> ray, std::vector<RealRun> & runs)
{
  int winding = 0;
  for (std::size_t i = 0; i < ray.size(); ++i)
  {
    const bool wasInside = winding != 0;
    winding += ray[i].sign;
    if (!wasInside)
    {
      runs.push_back({ ray[i].position, ray[i].position });
    }
    runs.back().end = ray[i].position;
    Mark(ray[i], wasInside && winding != 0 ? Buried : Bounding);
    if (i > 0 && AreBackToBack(GetMesh(), ray[i - 1], ray[i]))
    {
      const Role role = wasInside && winding == 0 ? Flap : Buried;
      Mark(ray[i - 1], role);
      Mark(ray[i], role);
    }
  }
}

void
Caster::MarkLoose(Ray<Crossing> ray, const std::vector<RealRun> & runs)
{
  // A ray that only clips an edge of the solid has no run there either, but those triangles are not loose.
  const auto clipsEdge = [&](std::size_t i) {
    return i > 0 && i < ray.size() && ray[i].position - ray[i - 1].position < Sliver &&
           std::abs(CosineBetween(GetMesh(), ray[i - 1], ray[i])) < ParallelCosine;
  };
  auto run = runs.begin();
  for (std::size_t i = 0; i < ray.size(); ++i)
  {
    while (run != runs.end() && run->end + Sliver < ray[i].position)
    {
      ++run;
    }
    const bool isHeld = run != runs.end() && run->begin - Sliver <= ray[i].position;
    if (!isHeld && !clipsEdge(i) && !clipsEdge(i + 1))
    {
      Mark(ray[i], Loose);
    }
  }
}

RealRays
Caster::Cast(int axis, const Task & task)
{
  Rays<Crossing> own;
  if (axis == 0 && m_FirstCrossings)
  {
    own = std::move(*m_FirstCrossings);
    m_FirstCrossings.reset();
  }
  else
  {
    own = CrossRays(GetMesh(), m_Grid, axis, task.Part(0, 0.4));
  }
  const Rays<Crossing> closing = m_Holes ? m_Holes->Cross(axis, task.Part(0.4, 0.8)) : Rays<Crossing>();

  const auto fill = [&, all = std::vector<Crossing>()](int row, int slice, std::vector<RealRun> & runs) mutable {
    Ray<Crossing> ray = own(row, slice);
    if (const Ray<Crossing> more = closing.At(row, slice); !more.empty())
    {
      all.clear();
      std::merge(ray.begin(), ray.end(), more.begin(), more.end(), std::back_inserter(all), IsBefore);
      ray = all;
    }
    FindRuns(ray, runs);
    const std::size_t found = runs.size();
    if (m_Holes)
    {
      m_Holes->Confine(axis, row, slice, runs);
    }
    RemoveSlivers(runs);
    if (m_Holes || runs.size() != found)
    {
      MarkLoose(own(row, slice), runs);
    }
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
Caster::FindBoundingTriangles() const
{
  constexpr int misleading = Buried | Flap;

  // Once some triangles mislead, those that no ray met cannot be trusted either.
  std::vector<bool> bounding(m_Roles.size(), true);
  if ((m_AllRoles & misleading) != 0)
  {
    for (std::size_t i = 0; i < bounding.size(); ++i)
    {
      bounding[i] = m_Roles[i] != 0 && (m_Roles[i] & misleading) == 0;
    }
  }
  return bounding;
}

Mesh
Caster::FindLooseTriangles() const
{
  if ((m_AllRoles & Loose) == 0)
  {
    return {};
  }
  std::vector<bool> loose(m_Roles.size());
  for (std::size_t i = 0; i < loose.size(); ++i)
  {
    loose[i] = (m_Roles[i] & Loose) != 0;
  }
  return SelectTriangles(GetMesh(), loose);
}

} // namespace dexel::detail
