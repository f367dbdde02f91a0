// Decimation by vertex removal (Schroeder et al.), with a bound on the error. Each round cuts the mesh into patches
// that are decimated side by side, and the next one cuts it elsewhere. The cuts do not depend on the number of threads.
#include "Mesh/dexelDecimate.h"

#include "Mesh/dexelCornerTable.h"
#include "Support/dexelText.h"

namespace dexel
{
namespace detail
{
namespace
{

/** A grid of 32 x 32 x 32 cells over the vertices. */
class Cells
{
public:
  explicit Cells(const Mesh & mesh)
  {
    const Bounds bounds = BoundsAround(mesh.vertices);
    const Vector extent = bounds.upper - bounds.lower;
    const double scale = (Side - 0.01) / std::max({ extent[0], extent[1], extent[2], 1e-30 });
    m_Cells.reserve(mesh.vertices.size());
    for (const Vector & point : mesh.vertices)
    {
      const auto along = [&](int axis) {
        return static_cast<std::uint8_t>(scale * (point[axis] - bounds.lower[axis]));
      };
      m_Cells.emplace_back() = { along(0), along(1), along(2) };
    }
  }

  /** Gives each vertex its patch: a stretch of the Morton order of the cells, moved round by `shift`, that holds `size`
   * of the `active` vertices or more. Returns how many patches there are. */
  std::size_t
  Cut(CornerTable & table, const std::vector<std::uint32_t> & active, std::size_t size, int shift) const
  {
    std::array<std::uint32_t, Side> spread{};
    for (int i = 0; i < Side * Bits; ++i)
    {
      spread[i / Bits] |= ((i / Bits + shift) >> i % Bits & 1) << 3 * (i % Bits);
    }
    const auto codeOf = [&](std::uint32_t vertex) {
      return spread[m_Cells[vertex][0]] | spread[m_Cells[vertex][1]] << 1 | spread[m_Cells[vertex][2]] << 2;
    };
    std::vector<std::uint32_t> cells(std::size_t{ Side } * Side * Side);
    for (const std::uint32_t vertex : active)
    {
      ++cells[codeOf(vertex)];
    }
    std::uint32_t patch = 0;
    std::size_t   held = 0;
    for (std::uint32_t & cell : cells)
    {
      held += std::exchange(cell, patch);
      if (held >= size)
      {
        ++patch;
        held = 0;
      }
    }
    for (const std::uint32_t vertex : active)
    {
      table.vertices[vertex].patch = static_cast<std::uint16_t>(cells[codeOf(vertex)]);
    }
    return patch + 1;
  }

private:
  static constexpr int Bits = 5;
  static constexpr int Side = 1 << Bits;

  std::vector<std::array<std::uint8_t, 3>> m_Cells;
};

} // namespace

Mesh
DecimateWithin(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task)
{
  // Small errors first, so that the tolerance is spent on the last and largest steps. Only the whole of it can cut a
  // corner, and flat faces and straight edges have merged by then. The last round is one patch, for what lay on the
  // cuts.
  constexpr std::array  shares{ 0.25F, 0.6F, 0.99F, 1.0F, 1.0F };
  constexpr std::size_t patchSize = 1 << 13;

  CornerTable                table(mesh, tolerances, task.Part(0, 0.1));
  const Cells                cells(mesh);
  std::vector<std::uint32_t> active(mesh.vertices.size());
  std::iota(active.begin(), active.end(), 0);
  for (std::size_t round = 0; round < shares.size(); ++round)
  {
    const std::size_t count =
      cells.Cut(table, active, round + 1 < shares.size() ? patchSize : NoIndex, static_cast<int>(11 * round));
    const Groups patches(
      count, active.size(), [&](std::size_t i, const auto & add) { add(table.vertices[active[i]].patch); });
    const Task part = task.Part(1 - 0.9 * std::pow(0.7, round), 1 - 0.9 * std::pow(0.7, round + 1));
    table.records.resize(table.records.size() + count);
    part.For(count, [&](std::size_t patch) {
      std::vector<std::uint32_t> vertices(patches[patch].size());
      std::transform(
        patches[patch].begin(), patches[patch].end(), vertices.begin(), [&](std::uint32_t i) { return active[i]; });
      table.records.rbegin()[patch] = RemoveVertices(table, vertices, shares[round], part);
    });
    active.erase(std::remove_if(active.begin(), active.end(), [&](std::uint32_t v) { return !table.fans[v].empty(); }),
                 active.end());
  }
  Mesh result = Untangle(table, task.Part(0.85, 1));
  return result;
}

} // namespace detail

Mesh
Decimate(const Mesh & mesh, double tolerance, const Context & context)
{
  using namespace detail;

  RequireValid(mesh);
  if (!(tolerance >= 0 && std::isfinite(tolerance)))
  {
    throw Error(Text("the tolerance is ", tolerance, " mm; give a length of zero or more"));
  }
  const Mesh  welded = Weld(mesh);
  const float roundedDown = std::nextafter(static_cast<float>(std::min(tolerance, 1e30)), 0.0F);
  return DecimateWithin(welded, std::vector<float>(welded.vertices.size(), roundedDown), Task(context));
}

} // namespace dexel
