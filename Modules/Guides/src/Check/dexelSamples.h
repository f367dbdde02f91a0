#ifndef dexelSamples_h
#define dexelSamples_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

struct SurfaceSample
{
  Vector point;

  /** The triangle's, of unit length. */
  Vector normal;
};

/** Spreads points evenly over triangles of any size, one to each `area`. */
class SurfaceSampler
{
public:
  explicit SurfaceSampler(double area)
    : m_Area(area)
  {}

  void
  Add(const Facet & corners)
  {
    const Vector facing = AreaVector(corners);
    for (m_Owed += Norm(facing) / m_Area; m_Owed >= 1; m_Owed -= 1)
    {
      // Roberts's low-discrepancy sequence in a square, folded onto the triangle.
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
  double m_Owed = 0.5;
};

} // namespace dexel::detail

#endif
