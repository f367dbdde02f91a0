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

constexpr std::size_t Grain = 1 << 15;

/** The vertices that are left, cut into patches: stretches of the Morton order of a grid of 32 x 32 x 32 cells. */
class Patches
{
public:
  Patches(CornerTable & table, const Task & task)
    : m_Table(table)
    , m_Task(task)
    , m_Left(table.vertices.size())
  {
    const std::vector<Vector> & points = table.input.vertices;
    const Bounds                bounds = BoundsAround(points);
    const Vector                extent = bounds.upper - bounds.lower;
    const double                scale = (Side - 0.01) / std::max({ extent[0], extent[1], extent[2], 1e-30 });
    m_Task.ForRanges(points.size(), Grain, [&](std::size_t first, std::size_t last) {
      for (auto i = static_cast<std::uint32_t>(first); i < last; ++i)
      {
        const auto along = [&](int axis) {
          return static_cast<std::uint8_t>(scale * (points[i][axis] - bounds.lower[axis]));
        };
        m_Left[i] = { i, { along(0), along(1), along(2) } };
      }
    });
  }

  /** Gives each vertex a patch of `size` or more, with the cells moved round by `shift`, and lists the patches. */
  [[nodiscard]] std::vector<std::vector<std::uint32_t>>
  Cut(std::size_t size, int shift) const
  {
    std::array<std::uint32_t, Side> spread{};
    for (int i = 0; i < Side * Bits; ++i)
    {
      spread[i / Bits] |= ((i / Bits + shift) >> i % Bits & 1) << 3 * (i % Bits);
    }
    const auto codeOf = [&](const Member & member) {
      return spread[member.cell[0]] | spread[member.cell[1]] << 1 | spread[member.cell[2]] << 2;
    };
    std::vector<std::uint32_t> cells(std::size_t{ Side } * Side * Side);
    for (const Member & member : m_Left)
    {
      ++cells[codeOf(member)];
    }
    std::vector<std::vector<std::uint32_t>> patches(1);
    std::size_t                             held = 0;
    for (std::uint32_t & cell : cells)
    {
      held += std::exchange(cell, static_cast<std::uint32_t>(patches.size() - 1));
      if (held >= size)
      {
        patches.back().reserve(std::exchange(held, 0));
        patches.emplace_back();
      }
    }
    m_Task.For(2, [&](std::size_t which) {
      for (const Member & member : m_Left)
      {
        const std::uint32_t patch = cells[codeOf(member)];
        if (which == 0)
        {
          patches[patch].push_back(member.vertex);
        }
        else
        {
          m_Table.vertices[member.vertex].patch = static_cast<std::uint16_t>(patch);
        }
      }
    });
    return patches;
  }

  void
  DropRemoved()
  {
    std::size_t count = 0;
    for (const Member & member : m_Left)
    {
      const bool stays = m_Table.fans[member.vertex].empty();
      m_Left[count] = member;
      count += stays;
    }
    m_Left.resize(count);
  }

private:
  static constexpr int Bits = 5;
  static constexpr int Side = 1 << Bits;

  struct Member
  {
    std::uint32_t               vertex;
    std::array<std::uint8_t, 3> cell;
  };

  CornerTable &       m_Table;
  Task                m_Task;
  std::vector<Member> m_Left;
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

  CornerTable table(mesh, tolerances, task.Part(0, 0.1));
  Patches     left(table, task.Aside());
  for (std::size_t round = 0; round < shares.size(); ++round)
  {
    const auto patches = left.Cut(round + 1 < shares.size() ? patchSize : NoIndex, static_cast<int>(11 * round));
    const Task part = task.Part(0.85 - 0.75 * std::pow(0.6, round), 0.85 - 0.75 * std::pow(0.6, round + 1));
    table.records.resize(table.records.size() + patches.size());
    part.For(patches.size(), [&](std::size_t i) {
      table.records.rbegin()[i] = RemoveVertices(table, patches[i], shares[round], part);
    });
    left.DropRemoved();
  }
  return Untangle(table, task.Part(0.85, 1));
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
