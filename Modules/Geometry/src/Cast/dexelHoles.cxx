// Patches the holes of a mesh, samples the patches' winding number along the rays that pass near them, and bisects
// where it passes a half.
#include "Cast/dexelHoles.h"

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{
namespace
{

/** Fills a loop of vertices with triangles. It cuts off every other corner until none is left. That gives compact
 * triangles of all sizes, which suit a search tree better than a fan of slivers. */
void
Patch(std::vector<std::uint32_t> loop, Mesh & patches)
{
  while (loop.size() > 2)
  {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < loop.size(); i += 2)
    {
      if (i + 1 < loop.size())
      {
        patches.triangles.push_back({ loop[i], loop[i + 1], loop[(i + 2) % loop.size()] });
      }
      loop[kept++] = loop[i];
    }
    loop.resize(kept);
  }
}

/** Returns triangles that run back along every edge that the mesh runs along more often one way than the other. Adds
 * the number of edges that have only one triangle to `openEdges`. */
Mesh
PatchHoles(const Mesh & mesh, std::int64_t & openEdges)
{
  std::vector<EdgeUse> rim;
  ForEachEdge(mesh, [&](Ray<EdgeUse> uses) {
    const EdgeUse & first = uses[0];
    int             excess = 0;
    for (const EdgeUse & use : uses)
    {
      excess += use.from == first.from ? 1 : -1;
    }
    rim.insert(rim.end(), std::abs(excess), excess > 0 ? EdgeUse{ first.to, first.from, 0 } : first);
    openEdges += uses.size() == 1;
  });
  const Groups leaving(mesh.vertices.size(), rim.size(), [&](std::size_t i, const auto & add) { add(rim[i].from); });

  // As many rim edges leave a vertex as reach it, so a walk can stop only where it began.
  Mesh                       patches{ mesh.vertices, {}, {} };
  std::vector<std::uint32_t> taken(mesh.vertices.size());
  std::vector<bool>          onPath(mesh.vertices.size());
  std::vector<std::uint32_t> path;
  for (const EdgeUse & start : rim)
  {
    for (std::uint32_t at = start.from; taken[at] < leaving[at].size();)
    {
      path.push_back(at);
      onPath[at] = true;
      at = rim[leaving[at][taken[at]++]].to;
      std::vector<std::uint32_t> loop;
      for (; onPath[at]; path.pop_back())
      {
        loop.push_back(path.back());
        onPath[path.back()] = false;
      }
      Patch({ loop.rbegin(), loop.rend() }, patches);
    }
  }
  return SelectTriangles(patches, std::vector<bool>(patches.triangles.size(), true));
}

/** A place on a ray, and the part of the winding number there that the mesh's own crossings leave out. That rest
 * varies smoothly. */
struct Sample
{
  double position;
  double rest;
};

/** Returns whether a winding number is within 0.2 of being rounded the other way. */
bool
IsNearHalf(double winding)
{
  return std::abs(winding - std::round(winding)) > 0.3;
}

/** Appends a crossing wherever the rest passes a half between two samples. The lattice is `length` steps long. Far
 * outside it only the number of crossings matters, and a bisection there could be endless. */
template <typename TSampleAt>
void
FindHalves(const Sample &          a,
           const Sample &          b,
           double                  length,
           const TSampleAt &       sampleAt,
           std::vector<Crossing> & crossings)
{
  // Over this many steps, linear interpolation places a crossing well enough.
  constexpr double nearlyLinear = 0.5;
  const long       from = std::lround(a.rest);
  const long       to = std::lround(b.rest);
  const double     middle = (a.position + b.position) / 2;
  if (from != to && b.position - a.position > nearlyLinear && b.position > -length && a.position < 2 * length)
  {
    const Sample between = sampleAt(middle);
    FindHalves(a, between, length, sampleAt, crossings);
    FindHalves(between, b, length, sampleAt, crossings);
    return;
  }
  const int sign = to > from ? 1 : -1;
  for (long level = from; level != to; level += sign)
  {
    const double share = (static_cast<double>(level) + 0.5 * sign - a.rest) / (b.rest - a.rest);
    crossings.push_back({ a.position + share * (b.position - a.position), sign, Holes::NoTriangle });
  }
}

} // namespace

Holes::Holes(const Mesh & mesh, const Grid & grid, const Task & task)
  : m_Grid(grid)
  , m_Patches(PatchHoles(mesh, m_OpenEdges))
  , m_Tree(m_Patches)
  , m_Bounds(BoundsOnLattice(mesh, grid))
{
  // The winding number is smooth away from the patches, so a coarse grid finds where it is large enough to matter.
  constexpr std::int64_t cellsAcross = 40;
  constexpr double       doubtful = 0.4;

  const Index & size = grid.box.size;
  m_CellSize = std::max<std::int64_t>(*std::max_element(size.begin(), size.end()) / cellsAcross, 1);
  m_Cells = { size[0] / m_CellSize + 1, size[1] / m_CellSize + 1, size[2] / m_CellSize + 1 };
  m_Doubtful.resize(m_Cells[0] * m_Cells[1] * m_Cells[2]);

  const Index               corners{ m_Cells[0] + 1, m_Cells[1] + 1, m_Cells[2] + 1 };
  std::vector<std::uint8_t> doubt(corners[0] * corners[1] * corners[2]);
  task.ForRanges(doubt.size(), 1024, [&](std::size_t first, std::size_t last) {
    for (auto i = static_cast<std::int64_t>(first); i < static_cast<std::int64_t>(last); ++i)
    {
      const Index  corner{ i % corners[0], i / corners[0] % corners[1], i / corners[0] / corners[1] };
      const Vector node{ 1.0 * corner[0], 1.0 * corner[1], 1.0 * corner[2] };
      doubt[i] = std::abs(m_Tree.Winding(FromLattice(grid, 1.0 * m_CellSize * node))) > doubtful;
    }
  });
  for (std::int64_t i = 0; i < static_cast<std::int64_t>(m_Doubtful.size()); ++i)
  {
    const Index cell{ i % m_Cells[0], i / m_Cells[0] % m_Cells[1], i / m_Cells[0] / m_Cells[1] };
    for (int c = 0; c < 8; ++c)
    {
      m_Doubtful[i] |=
        doubt[cell[0] + (c & 1) + corners[0] * (cell[1] + (c >> 1 & 1) + corners[1] * (cell[2] + (c >> 2)))];
    }
  }
}

void
Holes::Confine(int axis, int row, int slice, std::vector<RealRun> & runs) const
{
  const auto spans = [&](int across, int at) { return at >= m_Bounds.lower[across] && at <= m_Bounds.upper[across]; };
  if (!spans(RowAxis(axis), row) || !spans(SliceAxis(axis), slice))
  {
    runs.clear();
  }
  for (RealRun & run : runs)
  {
    run = { std::clamp(run.begin, m_Bounds.lower[axis], m_Bounds.upper[axis]),
            std::clamp(run.end, m_Bounds.lower[axis], m_Bounds.upper[axis]) };
  }
}

void
Holes::AddSamples(int axis, const Vector & node, std::vector<double> & positions) const
{
  Index cell{};
  for (const int across : { RowAxis(axis), SliceAxis(axis) })
  {
    cell[across] = static_cast<std::int64_t>(node[across]) / m_CellSize;
  }
  for (; cell[axis] < m_Cells[axis]; ++cell[axis])
  {
    if (m_Doubtful[cell[0] + m_Cells[0] * (cell[1] + m_Cells[1] * cell[2])] != 0)
    {
      positions.push_back(static_cast<double>(cell[axis] * m_CellSize));
      positions.push_back(static_cast<double>((cell[axis] + 1) * m_CellSize));
    }
  }
}

Rays<Crossing>
Holes::Cross(int axis, const Task & task) const
{
  // A ray is sampled this many steps before and after each patch that it crosses.
  constexpr double beside = 0.2;

  const auto           length = static_cast<double>(m_Cells[axis] * m_CellSize);
  const Rays<Crossing> patches = CrossRays(m_Patches, m_Grid, axis, task.Part(0, 0.1));
  const auto fill = [&, positions = std::vector<double>()](int row, int slice, std::vector<Crossing> & found) mutable {
    const Ray<Crossing> through = patches(row, slice);
    Vector              node{};
    node[RowAxis(axis)] = row;
    node[SliceAxis(axis)] = slice;

    positions.clear();
    AddSamples(axis, node, positions);
    double total = 0;
    for (const Crossing & crossing : through)
    {
      positions.insert(positions.end(), { crossing.position - beside, crossing.position + beside });
      total += crossing.sign;
    }
    if (positions.empty())
    {
      return;
    }
    std::sort(positions.begin(), positions.end());
    positions.erase(std::unique(positions.begin(), positions.end()), positions.end());

    const auto sampleAt = [&](double position) {
      double count = 0;
      for (const Crossing & crossing : through)
      {
        count += crossing.position < position ? crossing.sign : 0;
      }
      node[axis] = position;
      return Sample{ position, count - m_Tree.Winding(FromLattice(m_Grid, node)) };
    };

    // Far away the patches' winding number is zero, so every ray ends outside.
    Sample before{ positions.front() - length, 0 };
    for (const double position : positions)
    {
      const Sample sample = sampleAt(position);

      // From one hole to the next, both ends can be just short of a half though all between them is far past it.
      if (IsNearHalf(before.rest) && IsNearHalf(sample.rest) && position - before.position > 1)
      {
        const Sample between = sampleAt((before.position + position) / 2);
        FindHalves(before, between, length, sampleAt, found);
        before = between;
      }
      FindHalves(before, sample, length, sampleAt, found);
      before = sample;
    }
    FindHalves(before, { positions.back() + length, total }, length, sampleAt, found);
  };
  return Rays<Crossing>::Generate(patches.GetRows(), patches.GetSlices(), task.Part(0.1, 1), fill);
}

} // namespace dexel::detail
