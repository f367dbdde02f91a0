#include "Build/dexelConvex.h"

namespace dexel::detail
{
namespace
{
/** The least slope of a ray against a face or an axis; it saves a case for none. */
constexpr double Parallel = 1e-20;
} // namespace

Convex::Convex(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize, int flatAxes)
  : m_Center(center)
  , m_Axes(axes)
  , m_HalfSize(halfSize)
  , m_FlatAxes(flatAxes)
{
  for (int own = 0; own < 3; ++own)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      m_InverseSlopes[axis][own] = 1 / std::max(std::abs(axes[own][axis]), Parallel) * (axes[own][axis] < 0 ? -1 : 1);
    }
  }
}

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

  const double unit = m_FlatAxes == 3 ? 8 : m_FlatAxes == 1 ? 2 * Pi : 4 * Pi / 3;
  return unit * m_HalfSize[0] * m_HalfSize[1] * m_HalfSize[2];
}

Convex
Convex::Grown(double margin) const
{
  Convex grown = *this;
  grown.m_HalfSize = m_HalfSize + Vector{ margin, margin, margin };
  return grown;
}

bool
Convex::Holds(const Vector & point) const
{
  double squared = 0;
  for (int own = 0; own < 3; ++own)
  {
    const double offset = Dot(point - m_Center, m_Axes[own]) / m_HalfSize[own];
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
  const Vector from = start - m_Center;
  RealRun      run{ -Bounds::Far, Bounds::Far };
  const auto   narrow = [&](double middle, double reach) {
    run = { std::max(run.begin, middle - reach), std::min(run.end, middle + reach) };
  };

  Vector offset{};
  Vector slope{};
  for (int own = 0; own < 3; ++own)
  {
    const double along = Dot(from, m_Axes[own]);
    if (own < m_FlatAxes)
    {
      narrow(-along * m_InverseSlopes[axis][own], m_HalfSize[own] * std::abs(m_InverseSlopes[axis][own]));
    }
    else
    {
      offset[own] = along;
      slope[own] = std::abs(m_Axes[own][axis]) < Parallel ? 0 : m_Axes[own][axis];
    }
  }
  if (m_FlatAxes < 3)
  {
    const double steepness = std::max(Dot(slope, slope), Parallel * Parallel);
    const double nearest = -Dot(offset, slope) / steepness;
    const Vector miss = offset + nearest * slope;
    const double room = m_HalfSize[2] * m_HalfSize[2] - Dot(miss, miss);
    narrow(nearest, room > 0 ? std::sqrt(room / steepness) : 0);
  }
  return run.begin < run.end ? std::optional(run) : std::nullopt;
}

} // namespace dexel::detail
