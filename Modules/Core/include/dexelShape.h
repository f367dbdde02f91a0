// The shape that an operation grows or shrinks by, which the literature calls the structuring element. It is a ball, an
// ellipsoid, or six margins that differ from side to side.
#ifndef dexelShape_h
#define dexelShape_h

#include "dexelContext.h"
#include "dexelExport.h"
#include "dexelGrid.h"

namespace dexel
{

/** A margin in millimetres toward each side of the patient. */
struct Margins
{
  double left = 0;
  double right = 0;
  double anterior = 0;
  double posterior = 0;
  double superior = 0;
  double inferior = 0;
};

/** A radius in millimetres toward the lower and the higher indices of each grid axis. Each octant of the shape is that
 * of an ellipsoid with the three radii that point into the octant. */
struct Radii
{
  Vector lower{ 0, 0, 0 };
  Vector upper{ 0, 0, 0 };
};

/** What an operation grows or shrinks by. All lengths are in millimetres. */
class DEXEL_EXPORT Shape
{
public:
  /** Makes a ball of radius zero, which changes nothing. */
  Shape() = default;

  /** Returns a ball of this radius.
   * \throws Error if the radius is negative or not finite. */
  static Shape
  Ball(double radius);

  /** Returns an ellipsoid with these radii along the grid's three axes. Any of them may be zero.
   * \throws Error if a radius is negative or not finite. */
  static Shape
  Ellipsoid(const Vector & radii);

  /** Returns a shape that has its own margin toward each side of the patient.
   * \throws Error if a margin is negative or not finite. */
  static Shape
  FromMargins(const Margins & margins);

  /** Returns the shape's radii along the axes of `grid`. A 2-D grid gets no radius along axis 2.
   *
   * Each margin goes to the grid axis that is nearest to its direction in the patient. If the two are more than one
   * degree apart, `context` receives a note that gives the angle. */
  [[nodiscard]] Radii
  Resolve(const Grid & grid, const Context & context = {}) const;

private:
  Radii m_Radii;

  /** Whether m_Radii follow the patient's LPS axes, as margins do, instead of the grid's axes. */
  bool m_Anatomical = false;
};

} // namespace dexel

#endif
