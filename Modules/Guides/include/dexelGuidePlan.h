#ifndef dexelGuidePlan_h
#define dexelGuidePlan_h

#include "dexelContext.h"
#include "dexelGrid.h"

#include <string>
#include <variant>
#include <vector>

/** \file
 * The plan of a surgical guide, in LPS millimetres; docs/guides.md defines each field. Directions may have any length
 * but zero. */

namespace dexel
{

/** A tube that leads a drill. `entry` is on the bone, and the tool advances along `direction`. */
struct Sleeve
{
  Vector entry{ 0, 0, 0 };
  Vector direction{ 0, 0, 0 };

  /** A diameter. */
  double bore = 2.2;
  double wall = 2;

  /** Measured back from the entry. */
  double height = 6;
};

/** Walls that lead a saw in the plane through `entry` with this `normal`. `direction` is projected into that plane. */
struct Slot
{
  Vector entry{ 0, 0, 0 };
  Vector direction{ 0, 0, 0 };
  Vector normal{ 0, 0, 0 };
  double width = 1;
  double length = 20;
  double wall = 3;
  double height = 15;
};

struct BoxFootprint
{
  Vector center{ 0, 0, 0 };
  Vector size{ 0, 0, 0 };

  /** The direction of each size, at right angles to each other. */
  std::array<Vector, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
};

struct SphereFootprint
{
  Vector center{ 0, 0, 0 };
  double radius = 0;
};

/** The corners of a closed outline on the bone. The base covers the bone inside it. */
struct CurveFootprint
{
  std::vector<Vector> points;
};

struct GuidePlan
{
  double clearance = 0.3;
  double thickness = 3;

  /** The pitch of the rays. */
  double spacing = 0.1;

  /** The way that the guide moves as it is seated. */
  Vector insertion{ 0, 0, 0 };

  std::variant<BoxFootprint, SphereFootprint, CurveFootprint> footprint;

  std::vector<Sleeve> sleeves;
  std::vector<Slot>   slots;
};

/** Throws Error, naming the field, for a zero direction, a size that is not positive, or a value past the limits. */
void
RequireValid(const GuidePlan & plan);

/** From JSON in UTF-8, UTF-16 or UTF-32. Slicer markups that it names are looked for in `folder`, or in the working
 * folder if that is empty. Throws Error, naming the field. Paths are UTF-8. */
GuidePlan
ParseGuidePlan(const std::string & json, const std::string & folder = {});

/** The same from a file, with markups looked for beside it. */
GuidePlan
ReadGuidePlan(const std::string & path);

} // namespace dexel

#endif
