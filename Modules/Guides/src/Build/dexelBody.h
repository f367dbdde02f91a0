#ifndef dexelBody_h
#define dexelBody_h

#include "Build/dexelSite.h"

namespace dexel::detail
{

/** A guide before it is made compact and measured. */
struct Body
{
  /** In LPS. */
  Mesh mesh;

  /** For each tool, whether its walls meet the base, and the depth to which it is cut. */
  std::vector<bool>   attached;
  std::vector<double> depths;

  /** Set by DropCrumbs. */
  std::int64_t pieces = 0;
  std::int64_t crumbs = 0;
};

/** Puts the tools on the site's base, rounds it to the minimum wall, and contours it. A `roundingStep` above 0 makes
 * the rounding that coarse, and faster. Throws Error if nothing is left.
 */
Body
BuildBody(const Site &              site,
          const GuidePlan &         plan,
          const std::vector<Tool> & tools,
          double                    roundingStep,
          const Task &              task);

/** A crumb has under a twentieth of the largest piece's volume, and is no sizeable part of a tool, a pad or the user's
 * own parts. Closed cavities, which would trap resin, are filled too. */
void
DropCrumbs(Body & body, const Site & site, const std::vector<Tool> & tools);

} // namespace dexel::detail

#endif
