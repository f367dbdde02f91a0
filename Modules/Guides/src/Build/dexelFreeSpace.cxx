#include "Build/dexelFreeSpace.h"

namespace dexel::detail
{
namespace
{

/** The points x with Dot(normal, x) >= level. */
struct HalfSpace
{
  Vector normal;
  double level;
};

/** The point nearest to `target` that lies in all the half-spaces, by Hildreth's method. */
Vector
Project(Vector target, const std::vector<HalfSpace> & spaces, double precision)
{
  constexpr int       mostRounds = 100;
  std::vector<double> pushes(spaces.size());
  double              moved = Bounds::Far;
  for (int round = 0; round < mostRounds && moved > precision; ++round)
  {
    moved = 0;
    for (std::size_t i = 0; i < spaces.size(); ++i)
    {
      const double push = std::max(spaces[i].level - Dot(spaces[i].normal, target), -pushes[i]);
      pushes[i] += push;
      target = target + push * spaces[i].normal;
      moved += std::abs(push);
    }
  }
  return target;
}

} // namespace

FreeSpace::FreeSpace(const Mesh & anatomy, const GuidePlan & plan, const GuideLayout & layout)
  : m_Layout(layout)
  , m_Clearance(plan.clearance)
  , m_Pitch(plan.spacing)
  , m_Sag(std::min(3 * m_Pitch * m_Pitch / (8 * m_Clearance), m_Pitch / 8))
  , m_Drop(anatomy, m_Clearance - m_Sag)
{}

FreeSpace::Gap
FreeSpace::FindGap(const Vector & point, double limit, std::uint32_t & hint) const
{
  const Vector gap = m_Drop.FindGap(m_Layout.frame.Into(point), m_Clearance + limit, hint);
  return gap[0] < Bounds::Far ? Gap{ Normalized(m_Layout.frame.OutOf(gap)), Norm(gap) - m_Clearance } : Gap{};
}

bool
FreeSpace::IsNearSeat(const Vector & point, double limit, std::uint32_t & hint) const
{
  return m_Drop.IsWithin(m_Layout.frame.Into(point), m_Clearance + limit, hint);
}

bool
FreeSpace::Holds(const Vector & point, std::uint32_t & hint) const
{
  const Vector at = m_Layout.frame.Into(point);
  const auto   isCut = [&](const Convex & cut) { return cut.Grown(-m_Sag / 2).Holds(at); };
  const auto   isInPath = [&](const Tool & tool) { return std::any_of(tool.cuts.begin(), tool.cuts.end(), isCut); };
  const auto   isInBody = [&](const Tool & tool) { return tool.body.Holds(at); };
  const auto & tools = m_Layout.tools;
  return (!m_Layout.solid || m_Layout.solid->Holds(at) || std::any_of(tools.begin(), tools.end(), isInBody)) &&
         std::none_of(tools.begin(), tools.end(), isInPath) && m_Drop(at[1], at[2], at[0], hint) >= at[0];
}

Vector
FreeSpace::Approach(const Vector & target, const std::vector<Vector> & around, std::uint32_t & hint) const
{
  std::vector<HalfSpace> spaces;
  const auto             lookFrom = [&](const Vector & point) {
    const Gap gap = FindGap(point, m_Pitch, hint);
    if (gap.excess < Bounds::Far)
    {
      spaces.push_back({ gap.normal, Dot(gap.normal, point) - gap.excess });
    }
    return gap.excess;
  };
  std::for_each(around.begin(), around.end(), lookFrom);

  constexpr int mostLooks = 4;
  Vector        nearest = Project(target, spaces, 1e-4 * m_Pitch);
  for (int look = 0; look < mostLooks && lookFrom(nearest) < -0.02 * m_Pitch; ++look)
  {
    nearest = Project(target, spaces, 1e-4 * m_Pitch);
  }
  return nearest;
}

} // namespace dexel::detail
