// Builds the part itself: puts the tools on a site's base, and turns the result into triangles.
#ifndef dexelBody_h
#define dexelBody_h

#include "Build/dexelNecks.h"
#include "Build/dexelSite.h"

namespace dexel::detail
{

/** A pad whose base is thin all over. It was left as it is, since removing what is thin would have removed the pad. */
struct ThinPad
{
  std::string name;
  Vector      at;

  /** Whether it is even thinner than the minimum wall. */
  bool isUnderMinWall;
};

/** A guide before it is made compact and measured. Its mesh is in LPS, and all else is in the site's frame. */
struct Body
{
  Mesh mesh;

  /** For each tool, whether its walls meet the base, and the depth to which its channel is cut. */
  std::vector<bool>   attached;
  std::vector<double> depths;

  std::vector<ThinPad> thinPads;

  /** The pads and tools that hang on the rest by a weak neck. */
  std::vector<Anchor> weaklyHeld;

  /** The raised marks, if there are any. Their strokes are thin by design. */
  std::optional<SolidData> letters;

  /** The numbers of pieces that are kept and dropped. DropCrumbs sets them. */
  std::int64_t pieces = 0;
  std::int64_t crumbs = 0;
};

/** Returns the guide with its tools, its rims rounded to the minimum wall, and its marks. For a draft, give the step in
 * millimetres at which it may be rounded; it then gets no marks, and its necks are not looked at. Throws Error if
 * nothing is left, or if a mark cannot be placed. */
Body
BuildBody(const Site &              site,
          const GuidePlan &         plan,
          const std::vector<Tool> & tools,
          std::optional<double>     draftStep,
          const Task &              task);

} // namespace dexel::detail

#endif
