#include "dexelShape.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel
{
using namespace detail;

namespace
{
double
Length(const char * name, double millimetres)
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
  shape.m_Radii.lower = { Length("radius", radii[0]), Length("radius", radii[1]), Length("radius", radii[2]) };
  shape.m_Radii.upper = radii;
  return shape;
}

Shape
Shape::FromMargins(const Margins & margins)
{
  Shape shape;
  shape.m_Anatomical = true;
  shape.m_Radii.lower = { Length("right margin", margins.right),
                          Length("anterior margin", margins.anterior),
                          Length("inferior margin", margins.inferior) };
  shape.m_Radii.upper = { Length("left margin", margins.left),
                          Length("posterior margin", margins.posterior),
                          Length("superior margin", margins.superior) };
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
    if (degrees > 1)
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
