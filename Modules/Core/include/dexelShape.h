#ifndef dexelShape_h
#define dexelShape_h

#include "dexelContext.h"
#include "dexelExport.h"
#include "dexelGrid.h"

namespace dexel
{

/** Millimetres toward each side of the patient. */
struct Margins
{
  double left = 0;
  double right = 0;
  double anterior = 0;
  double posterior = 0;
  double superior = 0;
  double inferior = 0;
};

/** Millimetres toward lower and higher indices of each grid axis: one ellipsoid octant for each choice of three. */
struct Radii
{
  Vector lower{ 0, 0, 0 };
  Vector upper{ 0, 0, 0 };
};

/** What an operation grows or shrinks by. Each maker throws Error for a length that is negative or not finite. */
class DEXEL_EXPORT Shape
{
public:
  /** A ball of radius zero. */
  Shape() = default;

  static Shape
  Ball(double radius);

  /** Radii along the grid's axes; any may be zero. */
  static Shape
  Ellipsoid(const Vector & radii);

  static Shape
  FromMargins(const Margins & margins);

  /** Margins go to the nearest axes of the grid, with a note that gives the angle when it is above one degree. */
  [[nodiscard]] Radii
  Resolve(const Grid & grid, const Context & context = {}) const;

private:
  Radii m_Radii;
  bool  m_Anatomical = false;
};

} // namespace dexel

#endif
