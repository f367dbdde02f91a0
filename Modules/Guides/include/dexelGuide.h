#ifndef dexelGuide_h
#define dexelGuide_h

#include "dexelGuidePlan.h"
#include "dexelMesh.h"

#include <optional>

/** \file
 * Block-out and surgical guides. This is not a certified medical device. */

namespace dexel
{

/** The solid swept along `direction` as far as its own far extent: all that lies behind the first surface. The mesh
 * may be an open scan. `spacing` is the pitch of the rays. */
Mesh
BlockOut(const Mesh & mesh, const Vector & direction, double spacing, const Context & context = {});

/** Measured on a guide's finished surface, in millimetres. */
struct GuideReport
{
  /** The least distance from the anatomy. */
  double smallestClearance = 0;

  /** The area that lies within 0.03 mm of the planned clearance. */
  double seatingArea = 0;

  /** The least material between two faces that are nearly parallel, if there are any, and where that is. */
  std::optional<double> thinnestWall;
  Vector                thinnestWallAt{ 0, 0, 0 };

  std::int64_t pieces = 0;
  bool         watertight = false;
  double       volume = 0;

  /** Loose bits that were left out of the mesh. */
  std::int64_t crumbsDropped = 0;

  /** Each also goes to the context's notes. */
  std::vector<std::string> warnings;
};

/** One JSON object, with keys in snake case. */
std::string
ToJson(const GuideReport & report);

struct Guide
{
  Mesh        mesh;
  GuideReport report;
};

/** The anatomy is a closed mesh or an open scan. Throws Error, naming the field, for a plan that leaves no guide. */
Guide
MakeGuide(const Mesh & anatomy, const GuidePlan & plan, const Context & context = {});

/** All labels together are the anatomy, with the surface that ToMesh gives once they are merged. */
Guide
MakeGuide(const Labels & anatomy, const GuidePlan & plan, const Context & context = {});

} // namespace dexel

#endif
