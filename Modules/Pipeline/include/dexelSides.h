// The six sides of the patient, for code that treats the fields of Margins alike.
#ifndef dexelSides_h
#define dexelSides_h

#include "dexelShape.h"

namespace dexel::detail
{

struct PatientSide
{
  char   letter;
  double Margins::*margin;
};

/** For each axis of LPS, the side that it points to comes at 2 * axis, and the opposite side after it. */
constexpr std::array<PatientSide, 6> PatientSides{ { { 'L', &Margins::left },
                                                     { 'R', &Margins::right },
                                                     { 'P', &Margins::posterior },
                                                     { 'A', &Margins::anterior },
                                                     { 'S', &Margins::superior },
                                                     { 'I', &Margins::inferior } } };

} // namespace dexel::detail

#endif
