// Boxes, cylinders and balls in closed form. All three are one kind of shape: some of its own axes end in two planes
// each, and the others share a round face.
#include "Build/dexelConvex.h"

namespace dexel::detail
{
namespace
{
/** A ray that is parallel to a face or an axis is given this slope against it. That saves a special case. */
constexpr double Parallel = 1e-20;
} // namespace

Convex::Convex(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize, int flatAxes)
  : m_Center(center)
  , m_Axes(axes)
  , m_HalfSize(halfSize)
  , m_FlatAxes(flatAxes)
{
  Vector reach{};
  for (int own = 0; own < 3; ++own)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      m_InverseSlopes[axis][own] = 1 / std::max(std::abs(axes[own][axis]), Parallel) * (axes[own][axis] < 0 ? -1 : 1);
      reach[axis] += halfSize[own] * std::abs(axes[own][axis]);
    }
  }
  m_Bounds = { center - reach, center + reach };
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

Convex
Convex::Cuboid(const Bounds & bounds)
{
  return Cuboid(0.5 * (bounds.lower + bounds.upper), Grid{}.axes, 0.5 * (bounds.upper - bounds.lower));
}

double
Convex::GetVolume() const
{
  const double product = m_HalfSize[0] * m_HalfSize[1] * m_HalfSize[2];
  switch (m_FlatAxes)
  {
    case 3:
      return 8 * product;
    case 1:
      return 2 * Pi * product;
    default:
      return 4 * Pi / 3 * product;
  }
}

Convex
Convex::Grown(double margin) const
{
  return { m_Center, m_Axes, m_HalfSize + Vector{ margin, margin, margin }, m_FlatAxes };
}

bool
Convex::Holds(const Vector & point) const
{
  double squaredRadius = 0;
  for (int own = 0; own < 3; ++own)
  {
    const double offset = Dot(point - m_Center, m_Axes[own]);
    if (std::abs(offset) > m_HalfSize[own])
    {
      return false;
    }
    if (own >= m_FlatAxes)
    {
      squaredRadius += offset * offset;
    }
  }
  return squaredRadius <= m_HalfSize[2] * m_HalfSize[2];
}

Vector
Convex::FindNearest(const Vector & point) const
{
  // The point's offset is split in two. The part along flat axes is clamped, and the rest is shortened to the radius.
  Vector flat{};
  Vector round{};
  for (int own = 0; own < 3; ++own)
  {
    const double offset = Dot(point - m_Center, m_Axes[own]);
    if (own < m_FlatAxes)
    {
      flat = flat + std::clamp(offset, -m_HalfSize[own], m_HalfSize[own]) * m_Axes[own];
    }
    else
    {
      round = round + offset * m_Axes[own];
    }
  }
  return m_Center + flat + (m_HalfSize[2] / std::max(Norm(round), m_HalfSize[2])) * round;
}

Contact
Convex::Touch(int face, const Vector & point) const
{
  Vector offset = point - m_Center;
  if (face < 2 * m_FlatAxes)
  {
    const Vector normal = (face % 2 == 0 ? 1.0 : -1.0) * m_Axes[face / 2];
    return { point - (Dot(offset, normal) - m_HalfSize[face / 2]) * normal, normal };
  }
  // For a cylinder, the part of the offset along its axis does not count.
  offset = offset - (m_FlatAxes * Dot(offset, m_Axes[0])) * m_Axes[0];
  return { point - (Norm(offset) - m_HalfSize[2]) * Normalized(offset), Normalized(offset) };
}

void
Convex::AddFaces(std::vector<Surface> & surfaces) const
{
  for (int face = 0; face < std::min(2 * m_FlatAxes + 1, 6); ++face)
  {
    surfaces.emplace_back([shape = *this, face](std::vector<Contact> & contacts, double reach) {
      const Bounds around = detail::Grown(shape.GetBounds(), reach);
      for (Contact & contact : contacts)
      {
        // A zero normal says that this face is not near the point.
        contact.normal = {};
        if (IsEmpty(Common(around, { contact.point, contact.point })))
        {
          continue;
        }
        const auto isInReach = [&](const Vector & point) {
          return Dot(point - contact.point, point - contact.point) <= reach * reach;
        };
        if (const Contact touch = shape.Touch(face, contact.point);
            isInReach(touch.point) && isInReach(shape.FindNearest(contact.point)))
        {
          contact = touch;
        }
      }
    });
  }
}

std::optional<RealRun>
Convex::Clip(const Vector & start, int axis) const
{
  for (const int across : { RowAxis(axis), SliceAxis(axis) })
  {
    if (start[across] < m_Bounds.lower[across] || start[across] > m_Bounds.upper[across])
    {
      return std::nullopt;
    }
  }
  const Vector from = start - m_Center;
  RealRun      run{ -Bounds::Far, Bounds::Far };
  const auto   narrow = [&](double middle, double reach) {
    run = { std::max(run.begin, middle - reach), std::min(run.end, middle + reach) };
  };

  // Each flat axis narrows the run to a slab. Along the round axes, the line is offset + t slope.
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

std::optional<RealRun>
Trimmed::Clip(const Vector & start, int axis) const
{
  std::optional<RealRun> run = shape.Clip(start, axis);
  for (auto plane = planes.begin(); run && plane != planes.end(); ++plane)
  {
    const double slope = plane->normal[axis];
    const double at = (plane->level - Dot(plane->normal, start)) / std::max(std::abs(slope), Parallel);
    if (slope < 0)
    {
      run->begin = std::max(run->begin, -at);
    }
    else
    {
      run->end = std::min(run->end, at);
    }
    if (run->begin >= run->end)
    {
      return std::nullopt;
    }
  }
  return run;
}

} // namespace dexel::detail
