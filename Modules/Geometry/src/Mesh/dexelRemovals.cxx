// The record of a decimation.
#include "Mesh/dexelRemovals.h"

namespace dexel::detail
{

Removals::Removals(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task)
  : input(mesh)
  , tolerances(tolerances)
  , faces(new Face[mesh.triangles.size()]) // not cleared, so that the threads share its page faults
{
  // Gaps are measured in floats.
  constexpr float rounding = 0.9999F;

  assert(tolerances.size() == mesh.vertices.size() && mesh.triangles.size() < NoIndex / 4);
  AdviseHugePages(faces.get(), mesh.triangles.size() * sizeof(Face));
  task.For(2, [&](std::size_t which) {
    if (which == 0)
    {
      const std::size_t count = mesh.vertices.size();
      ReserveLarge(fans, count).resize(count);
      ReserveLarge(scores, count).resize(count, std::numeric_limits<float>::infinity());
      ReserveLarge(numbers, count).resize(count, NoIndex);
      return;
    }
    task.Aside().ForRanges(mesh.triangles.size(), 1 << 16, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        const auto [a, b, c] = mesh.triangles[i];
        assert(a != b && b != c && c != a);
        const float least = rounding * std::min(std::min(tolerances[a], tolerances[b]), tolerances[c]);
        faces[i] = { { a, b, c }, { least, least, 0 }, NoIndex };
      }
    });
  });
}

Removals::Spoke *
Removals::Allocate(std::size_t count)
{
  const std::lock_guard guard(m_Lock);
  if (m_Blocks.empty() || count > m_Room)
  {
    m_Room = std::max(count, std::min(input.triangles.size(), 2 * HugePage / sizeof(Spoke)));
    m_Blocks.emplace_back(m_Room * sizeof(Spoke), false);
  }
  m_Room -= count;
  return m_Blocks.back().As<Spoke>() + m_Room;
}

void
Removals::Undo(std::uint32_t vertex, std::vector<std::uint32_t> & changed)
{
  const Ray<Spoke> fan = std::exchange(fans[vertex], {});
  for (const Spoke & spoke : fan)
  {
    while (faces[spoke.face].maker != vertex)
    {
      assert(faces[spoke.face].maker != NoIndex);
      Undo(faces[spoke.face].maker, changed);
    }
  }
  for (std::size_t i = 0; i < fan.size(); ++i)
  {
    faces[fan[i].face] = { { vertex, fan[i].neighbour, fan[(i + 1) % fan.size()].neighbour }, {}, fan[i].maker };
    changed.push_back(fan[i].face);
  }
}

} // namespace dexel::detail
