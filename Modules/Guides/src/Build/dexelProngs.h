// Finds the prongs of a guide's base. A prong is a thin part that reaches far from any thick one, and so would
// snap off or dig into soft tissue. They grow where the edge of a pad grazes the shell over the anatomy, whatever
// the pad's kind.
#ifndef dexelProngs_h
#define dexelProngs_h

#include "Build/dexelSite.h"

namespace dexel::detail
{

/** A part is thick if a ball of this share of the plan's thickness, as its diameter, fits into it. */
constexpr double ThickShare = 2.0 / 3;

/** The base within one pad. */
struct PadBase
{
  /** Some hundreds of points, spread evenly through it. */
  std::vector<Vector> samples;

  /** Whether most of it is far from any thick part. Such a base is no prong, and is left whole. */
  bool isThin = false;
};

struct Prongs
{
  /** A solid that holds the prongs and nothing else of the base, if there are any. */
  std::optional<SolidData> removal;

  /** One for each pad of the site. */
  std::vector<PadBase> pads;
};

/** Finds what lies over 2 mm from a thick part of the base, once the windows are cut. What lies that near to one of the
 * `walls` of the tools, to a bridge or to an added part is no prong. */
Prongs
FindProngs(const Site &                 site,
           const std::vector<Trimmed> & walls,
           const std::vector<Convex> &  windows,
           double                       thickness,
           const Task &                 task);

} // namespace dexel::detail

#endif
