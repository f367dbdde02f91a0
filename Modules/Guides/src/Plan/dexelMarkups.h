// Reads the geometry of a tool or a pad from a markups file (.mrk.json) of 3D Slicer.
#ifndef dexelMarkups_h
#define dexelMarkups_h

#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{

/** The space that a file's numbers are in. */
class Space
{
public:
  /** Reads "LPS" or "RAS" under `key`, and takes LPS if the key is absent. `unit` is the length of the file's unit in
   * millimetres. Throws Error for any other name. */
  Space(const JsonField & object, const std::string & key, double unit = 1);

  /** Returns a point or a direction of the file in LPS millimetres. */
  [[nodiscard]] Vector
  ToLps(const Vector & vector) const;

  [[nodiscard]] double
  GetUnit() const
  {
    return m_Unit;
  }

private:
  double m_Unit;
  bool   m_Ras = false;
};

// Each of these takes a whole file. It throws Error unless that holds just one markup of a fitting type, fully placed.

/** Returns a sleeve from a line, which runs from the entry toward the target.  */
Sleeve
SleeveFromMarkups(const JsonField & file);

/** Returns a slot from a plane, whose centre is the entry. Its direction is left at zero. */
Slot
SlotFromMarkups(const JsonField & file);

/** Returns a pad from a closed curve, or from a region of interest (ROI), which is a box. */
GuidePad
FootprintFromMarkups(const JsonField & file);

} // namespace dexel::detail

#endif
