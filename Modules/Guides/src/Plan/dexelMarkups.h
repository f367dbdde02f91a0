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
  /** Reads "LPS" or "RAS" under `key`; LPS if it is absent. `unit` is in millimetres. */
  Space(const JsonField & object, const std::string & key, double unit = 1);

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

// Each takes the whole of a .mrk.json file of 3D Slicer, which must hold just one markup of a fitting type.

/** A line, from the entry toward the target. */
Sleeve
SleeveFromMarkups(const JsonField & file);

/** A plane, with its centre at the entry. It gives no direction. */
Slot
SlotFromMarkups(const JsonField & file);

/** A closed curve or an ROI. */
GuidePad
FootprintFromMarkups(const JsonField & file);

} // namespace dexel::detail

#endif
