#include "dexelConvex.h"

namespace dexel::detail
{

Convex::Convex(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize, int flatAxes)
  : m_Center(center)
  , m_Axes(axes)
  , m_HalfSize(halfSize)
  , m_FlatAxes(flatAxes)
{}

Convex
Convex::Cuboid(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize)
{
  return { center, axes, halfSize, 3 };
}

Convex
Convex::Cylinder(const Vector & center, const std::array<Vector, 3> & axes, double halfLength, double radius)
{
  return { center, axes, { halfLength, radius, radius }, 1 };
}

Convex
Convex::Ball(const Vector & center, double radius)
{
  return { center, Grid{}.axes, { radius, radius, radius }, 0 };
}

Bounds
Convex::GetBounds() const
{
  Vector reach{};
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int own = 0; own < 3; ++own)
    {
      reach[axis] += m_HalfSize[own] * std::abs(m_Axes[own][axis]);
    }
  }
  return { m_Center - reach, m_Center + reach };
}

double
Convex::GetVolume() const
{
  const double pi = std::acos(-1.0);
  const double unit = m_FlatAxes == 3 ? 8 : m_FlatAxes == 1 ? 2 * pi : 4 * pi / 3;
  return unit * m_HalfSize[0] * m_HalfSize[1] * m_HalfSize[2];
}

bool
Convex::Holds(const Vector & point, double margin) const
{
  double squared = 0;
  for (int own = 0; own < 3; ++own)
  {
    const double offset = Dot(point - m_Center, m_Axes[own]) / (m_HalfSize[own] + margin);
    squared = own < m_FlatAxes ? 0 : squared + offset * offset;
    if (std::abs(offset) > 1)
    {
      return false;
    }
  }
  return squared <= 1;
}

std::optional<RealRun>
Convex::Clip(const Vector & start, int axis) const
{
  constexpr double parallel = 1e-12;
  const Vector     from = start - m_Center;
  RealRun          run{ -Bounds::Far, Bounds::Far };

  // Keeps the stretch where |offset + t slope| <= half; both vectors are in the shape's own axes.
  const auto keep = [&](const Vector & offset, const Vector & slope, double half) {
    const double steepness = Dot(slope, slope);
    if (steepness < parallel * parallel)
    {
      return Dot(offset, offset) <= half * half;
    }
    const double nearest = -Dot(offset, slope) / steepness;
    const Vector miss = offset + nearest * slope;
    const double room = half * half - Dot(miss, miss);
    if (room <= 0)
    {
      return false;
    }
    const double reach = std::sqrt(room / steepness);
    run = { std::max(run.begin, nearest - reach), std::min(run.end, nearest + reach) };
    return run.begin < run.end;
  };

  Vector roundOffset{};
  Vector roundSlope{};
  for (int own = 2; own >= m_FlatAxes; --own)
  {
    roundOffset[own] = Dot(from, m_Axes[own]);
    roundSlope[own] = m_Axes[own][axis];
  }
  bool hit = m_FlatAxes == 3 || keep(roundOffset, roundSlope, m_HalfSize[2]);
  for (int own = m_FlatAxes - 1; own >= 0 && hit; --own)
  {
    hit = keep({ Dot(from, m_Axes[own]), 0, 0 }, { m_Axes[own][axis], 0, 0 }, m_HalfSize[own]);
  }
  return hit ? std::optional(run) : std::nullopt;
}

} // namespace dexel::detail
