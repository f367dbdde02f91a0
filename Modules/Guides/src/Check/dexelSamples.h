// Spreads points evenly over a surface, whatever the sizes of its triangles.
#ifndef dexelSamples_h
#define dexelSamples_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

struct SurfaceSample
{
  Vector point;

  /** The unit normal of its triangle. */
  Vector normal;
};

class SurfaceSampler
{
public:
  /** There will be one sample for each `area` square millimetres. */
  explicit SurfaceSampler(double area)
    : m_Area(area)
  {}

  /** Adds the samples that fall on a triangle. What is left of its area counts toward the next triangle. */
  void
  Add(const Facet & corners)
  {
    const Vector facing = AreaVector(corners);
    for (m_Owed += Norm(facing) / m_Area; m_Owed >= 1; m_Owed -= 1)
    {
      // This is Roberts's low-discrepancy sequence in a square, whose steps are 1/p and 1/p^2 for the plastic number p.
      // The square's far half is folded onto the triangle.
      const auto   count = static_cast<double>(samples.size());
      const double u = std::fmod(0.5 + count * 0.7548776662466927, 1.0);
      const double v = std::fmod(0.3 + count * 0.5698402909980532, 1.0);
      const bool   folded = u + v > 1;
      samples.push_back({ corners[0] + (folded ? 1 - u : u) * (corners[1] - corners[0]) +
                            (folded ? 1 - v : v) * (corners[2] - corners[0]),
                          Normalized(facing) });
    }
  }

  std::vector<SurfaceSample> samples;

private:
  double m_Area;

  /** The share of a sample that the triangles so far have earned, and not yet got. */
  double m_Owed = 0.5;
};

} // namespace dexel::detail

#endif
