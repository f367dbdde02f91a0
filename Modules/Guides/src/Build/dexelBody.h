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

} // namespace dexel::detail

#endif
