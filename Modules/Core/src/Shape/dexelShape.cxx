// Checks the lengths of a shape, and turns margins toward the patient's sides into radii along a grid's axes.
#include "dexelShape.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel
{
using namespace detail;

namespace
{
/** Returns the length unchanged. Throws Error, calling it by `name`, if it is negative or not finite. */
double
CheckLength(const char * name, double millimetres)
{
  if (!(millimetres >= 0) || !std::isfinite(millimetres))
  {
    throw Error(Text("the ", name, " is ", millimetres, "; give zero or a positive number of millimetres"));
  }
  return millimetres;
}

} // namespace

Shape
Shape::Ball(double radius)
{
  return Ellipsoid({ radius, radius, radius });
}

Shape
Shape::Ellipsoid(const Vector & radii)
{
  Shape shape;
  shape.m_Radii.lower = { CheckLength("radius", radii[0]),
                          CheckLength("radius", radii[1]),
                          CheckLength("radius", radii[2]) };
  shape.m_Radii.upper = radii;
  return shape;
}

Shape
Shape::FromMargins(const Margins & margins)
{
  Shape shape;
  shape.m_Anatomical = true;

  // In LPS coordinates, x rises toward the left, y toward the posterior and z toward the superior.
  shape.m_Radii.lower = { CheckLength("right margin", margins.right),
                          CheckLength("anterior margin", margins.anterior),
                          CheckLength("inferior margin", margins.inferior) };
  shape.m_Radii.upper = { CheckLength("left margin", margins.left),
                          CheckLength("posterior margin", margins.posterior),
                          CheckLength("superior margin", margins.superior) };
  return shape;
}

Radii
Shape::Resolve(const Grid & grid, const Context & context) const
{
  Radii radii = m_Radii;
  if (m_Anatomical)
  {
    const std::array<int, 3> patientAxes = NearestPatientAxes(grid);
    double                   degrees = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      const int  patient = patientAxes[axis];
      const bool flipped = grid.axes[axis][patient] < 0;
      radii.lower[axis] = (flipped ? m_Radii.upper : m_Radii.lower)[patient];
      radii.upper[axis] = (flipped ? m_Radii.lower : m_Radii.upper)[patient];

      Vector direction{ 0, 0, 0 };
      direction[patient] = flipped ? -1 : 1;
      degrees = std::max(degrees, DegreesBetween(direction, grid.axes[axis]));
    }
    // Axes that are off by less than this shorten a margin by under 0.02%.
    constexpr double negligibleDegrees = 1;
    if (degrees > negligibleDegrees)
    {
      Note(context,
           "oblique-margins",
           Text("the margins follow the image's axes, which are up to ",
                std::round(degrees * 10) / 10,
                " degrees off the patient's"));
    }
  }
  if (grid.dimension == 2)
  {
    radii.lower[2] = radii.upper[2] = 0;
  }
  return radii;
}

} // namespace dexel
