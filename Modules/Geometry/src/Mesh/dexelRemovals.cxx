// Keeps the record of a decimation, and takes removals back in the order in which they depend on each other.
#include "Mesh/dexelRemovals.h"

namespace dexel::detail
{

Removals::Removals(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task)
  : input(mesh)
  , tolerances(tolerances)
  , faces(AllocateUncleared<Face>(mesh.triangles.size()))
{
  // Gaps are measured in floats, so a little of the tolerance is kept back for their rounding.
  constexpr float rounding = 0.9999F;

  assert(tolerances.size() == mesh.vertices.size() && mesh.triangles.size() < NoIndex / 4);
  const std::size_t count = mesh.vertices.size();
  ResizeLarge(fans, count, task.Aside());
  ResizeLarge(scores, count, task.Aside(), std::numeric_limits<float>::infinity());
  ResizeLarge(numbers, count, task.Aside(), NoIndex);
  ForItems(mesh.triangles.size(), task, [&](std::size_t i) {
    const auto [a, b, c] = mesh.triangles[i];
    assert(a != b && b != c && c != a);
    const float least = rounding * std::min(std::min(tolerances[a], tolerances[b]), tolerances[c]);
    faces[i] = { { a, b, c }, { least, least, 0 }, NoIndex };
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
