#ifndef dexelGuide_h
#define dexelGuide_h

#include "dexelExport.h"
#include "dexelGuidePlan.h"
#include "dexelMesh.h"

#include <map>
#include <optional>

/** \file
 * Block-out and surgical guides. This is not a certified medical device. */

namespace dexel
{

/** The solid swept along `direction` as far as its own far extent: all that lies behind the first surface. The mesh
 * may be an open scan. `spacing` is the pitch of the rays. */
DEXEL_EXPORT Mesh
BlockOut(const Mesh & mesh, const Vector & direction, double spacing, const Context & context = {});

/** What was measured of a sleeve or slot, in millimetres. */
struct ToolReport
{
  std::string name;

  /** As used, which is after snapping. */
  Vector entry{ 0, 0, 0 };

  /** The length over which the wall is whole. */
  double guidedLength = 0;

  /** Of the stop over the entry, least and most; none if no wall is left. */
  std::optional<std::array<double, 2>> stopHeight;

  /** The most that the tool can shift sideways, 10 mm past the entry, while the guide moves within its gap without
   * lifting; none if the seat sets no bound to that. */
  std::optional<double> play;

  /** From the tool's path to the nearest keep-out, if the plan has any. */
  std::optional<double> keepOutDistance;

  /** From the stop to the tip of the drill or saw, if the plan gives its depth. */
  std::optional<double> workingLength;
};

/** A reason not to use the guide as it is, or as a note, to look again. docs/guides.md lists the codes. */
struct GuideFinding
{
  std::string code;
  std::string message;

  /** A tool's name, or empty. */
  std::string           tool{};
  std::optional<Vector> at{};
};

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

  /** The findings' messages. Each also goes to the context's notes. */
  std::vector<std::string> warnings;

  /** The unit direction that was used. */
  Vector insertion{ 0, 0, 0 };

  /** The surface over material thinner than the minimum wall less a pitch, and points over the findings of it. */
  double              thinArea = 0;
  std::vector<Vector> thinPlaces{};

  /** How many of the six rigid motions the seat does not resist. */
  int freeMotions = 0;

  /** The sleeves, then the slots. */
  std::vector<ToolReport> tools{};

  /** A sound plan has none. */
  std::vector<GuideFinding> findings{};

  /** What may be meant, but is more often a slip. Each message also goes to the context's notes. */
  std::vector<GuideFinding> notes{};

  /** The plan as it was built: with its insertion found, its entries snapped and its keep-outs meshed. */
  GuidePlan plan{};
};

/** One JSON object, with keys in snake case. */
DEXEL_EXPORT std::string
ToJson(const GuideReport & report);

struct Guide
{
  Mesh        mesh;
  GuideReport report;
};

/** The anatomy is a closed mesh or an open scan. Throws Error, naming the field, for a plan that leaves no guide. */
DEXEL_EXPORT Guide
MakeGuide(const Mesh & anatomy, const GuidePlan & plan, const Context & context = {});

/** The same on ToAnatomy(anatomy, plan), with the keep-outs of MeshKeepOuts. */
DEXEL_EXPORT Guide
MakeGuide(const Labels & anatomy, const GuidePlan & plan, const Context & context = {});

/** The surface of all labels together, but for those that the plan keeps out. */
DEXEL_EXPORT Mesh
ToAnatomy(const Labels & labels, const GuidePlan & plan, const Context & context = {});

/** Gives each keep-out that is only a label so far that label's surface. Throws Error if the label is absent. */
DEXEL_EXPORT void
MeshKeepOuts(GuidePlan & plan, const Labels & labels, const Context & context = {});

/** Adds a note for each label of the image that the guide runs into, such as the next vertebra, which its anatomy
 * lacked. A label with no name is called by its value. */
DEXEL_EXPORT void
NoteOverlaps(Guide &                              guide,
             const Labels &                       image,
             const std::map<Label, std::string> & names = {},
             const Context &                      context = {});

/** The unit direction that leaves the largest stable seat, within 30 degrees of the tools' mean direction or, with no
 * tools, of the pads' mean inward normal. It ignores the plan's own insertion. */
DEXEL_EXPORT Vector
ProposeInsertion(const Mesh & anatomy, const GuidePlan & plan, const Context & context = {});

/** Makes guides on one anatomy, for a planner that follows the mouse. It keeps the anatomy's rays, and casts them again
 * only when more than the tools, windows, fit or minimum wall change, or a tool moves far. A cancelled call leaves it
 * usable. Use it from one thread at a time. */
class DEXEL_EXPORT GuideDrafter
{
public:
  explicit GuideDrafter(Mesh anatomy);

  /** The guide at this pitch, or a finer one if a wall or bore needs it, with every triangle. Its surface is not
   * measured: the report has only the insertion, the pieces, each tool's name, entry, working length and keep-out
   * distance, and the findings and notes about those and about the tools' paths. Use MakeGuide for the part to print.
   */
  Guide
  Draft(const GuidePlan & plan, double spacing = 0.25, const Context & context = {});

  GuideDrafter(GuideDrafter &&) noexcept;
  GuideDrafter &
  operator=(GuideDrafter &&) noexcept;
  ~GuideDrafter();

private:
  struct State;
  std::unique_ptr<State> m_State;
};

} // namespace dexel

#endif
