// Converts lengths toward the ends of a grid's axes into lengths toward the sides of the patient.
#ifndef dexelPatientSides_h
#define dexelPatientSides_h

#include "Support/dexelVectorMath.h"
#include "dexelShape.h"

namespace dexel::detail
{

/** Gives each length to the side of the patient that its axis points most nearly to. It undoes Shape::Resolve. */
inline Margins
ToMargins(const Radii & radii, const Grid & grid)
{
  const std::array<int, 3> patientAxes = NearestPatientAxes(grid);
  Radii                    lps;
  for (int axis = 0; axis < 3; ++axis)
  {
    const int  patient = patientAxes[axis];
    const bool flipped = grid.axes[axis][patient] < 0;
    lps.lower[patient] = flipped ? radii.upper[axis] : radii.lower[axis];
    lps.upper[patient] = flipped ? radii.lower[axis] : radii.upper[axis];
  }
  return { lps.upper[0], lps.lower[0], lps.lower[1], lps.upper[1], lps.upper[2], lps.lower[2] };
}

} // namespace dexel::detail

#endif
