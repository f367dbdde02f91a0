#ifndef dexelGuide_h
#define dexelGuide_h

#include "dexelExport.h"
#include "dexelGuidePlan.h"
#include "dexelMesh.h"

#include <map>
#include <optional>

/** \file
 * Makes surgical guides from anatomy and a plan, and reports what would make them unsafe. docs/guides.md is the manual.
 * This is not a certified medical device.
 *
 * The "seat" is the side of a guide that lies on the anatomy. A tool's "path" is its instrument in the planned
 * position. Its "envelope" is all that the instrument can touch, in every position that its bore or slot allows, while
 * the guide moves on its seat. Places and lengths are LPS millimetres. */

namespace dexel
{

/** Fills the undercuts of a mesh: returns the solid swept along `direction`, as far as the mesh's own far extent. The
 * mesh may be an open scan. `spacing` is the pitch of the rays. Throws Error if the result is empty. */
DEXEL_EXPORT Mesh
BlockOut(const Mesh & mesh, const Vector & direction, double spacing, const Context & context = {});

/** A stretch of a tool's path that lies in one label. An anatomy with no labels is called "anatomy". */
struct ToolPassage
{
  std::optional<Label> label;
  std::string          name;

  /** The depths, past the tool's entry, at which some part of the path enters the label and the last part leaves it. */
  double enters = 0;
  double leaves = 0;
};

/** How near a tool comes to something that is protected from it. A distance of 0 means that it touches. */
struct ToolDistance
{
  std::optional<Label> label;
  std::string          name;
  double               fromPath = 0;
  double               fromEnvelope = 0;
};

/** What was measured of a sleeve or slot. */
struct ToolReport
{
  std::string name;

  /** The entry as it was used, which is after snapping. */
  Vector entry{ 0, 0, 0 };

  /** The length over which the wall is whole all round the tool. */
  double guidedLength = 0;

  /** The lowest and highest point of the stop, measured back from the entry. It is nullopt if no wall is left. */
  std::optional<std::array<double, 2>> stopHeight;

  /** The most that the tool can shift sideways, 10 mm past the entry, while the guide moves within its gap without
   * lifting. It is nullopt if the seat sets no bound to that. */
  std::optional<double> play;

  /** The distance from the tool's path to the nearest keep-out, if the plan has any. */
  std::optional<double> keepOutDistance;

  /** The length from the stop to the tip of the drill or saw, if the plan gives its depth. */
  std::optional<double> workingLength;

  /** What the path passes through, by the depth at which it enters. */
  std::vector<ToolPassage> passes{};

  /** Every keep-out, and each protected thing within 10 mm of the envelope. The nearest comes first. */
  std::vector<ToolDistance> distances{};

  /** The bone beyond the tip, along the tool's axis. It is nullopt if the depth or the far side is not known. */
  std::optional<double> boneLeft{};
};

/** A reason not to use the guide as it is or, as a note, to look again. docs/guide-report.md lists the codes. */
struct GuideFinding
{
  std::string code;
  std::string message;

  /** The name of the tool, the place and the label that it concerns, as far as it concerns any. */
  std::string           tool{};
  std::optional<Vector> at{};
  std::optional<Label>  label{};

  /** For a finding that the plan accepts, the reason that the plan gives. */
  std::string reason{};
};

/** SHA-256 digests in hexadecimal, which tie a signed report to one part. MakeGuide takes them from the data in memory.
 * A program that reads and writes files replaces them by those of HashFile, so that anyone can check them. */
struct GuideChecksums
{
  std::string anatomy;
  std::string plan;
  std::string guide;

  /** It is empty unless the plan has `bone`. */
  std::string bone;
};

namespace detail
{
struct GuideScene;
}

/** What was measured on a guide's finished surface, and what was found. */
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

  /** The number of small loose pieces that were left out of the mesh. */
  std::int64_t crumbsDropped = 0;

  /** The findings' messages. Each also goes to the context's notes. */
  std::vector<std::string> warnings;

  /** The unit direction in which the guide is seated. */
  Vector insertion{ 0, 0, 0 };

  /** The area over material that is thinner than the minimum wall less a pitch, and points that mark its findings. */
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

  /** The findings that the plan accepts. They are not among `findings`. */
  std::vector<GuideFinding> accepted{};

  /** What the inputs could not show, as whole sentences. */
  std::vector<std::string> unchecked{};

  GuideChecksums sha256{};

  /** The envelopes and labels that the sheet draws. */
  std::shared_ptr<const detail::GuideScene> scene{};
};

/** Returns one JSON object, with keys in snake case. The name is overloaded, so wrap it in a lambda to pass it on. */
DEXEL_EXPORT std::string
ToJson(const GuideReport & report);

/** Returns the SHA-256 of a file in hexadecimal. The path is UTF-8. Throws Error if the file cannot be read. */
DEXEL_EXPORT std::string
HashFile(const std::string & path);

struct Guide
{
  Mesh        mesh;
  GuideReport report;
};

/** All that is known of the patient: a surface, a label image, or both. */
struct GuideAnatomy
{
  /** What the guide rests on: a closed mesh or an open scan. If it is empty, the chosen labels give the surface. */
  Mesh surface;

  /** What the tools are checked against. It holds every label, whether it is chosen or not. */
  NamedLabels image{};

  /** The labels that together are the anatomy; all of them if the list is empty. */
  std::vector<Label> chosen{};
};

/** Makes a guide, and measures and checks it. Findings and notes go to the report, and to the context's notes. Throws
 * Error, naming the field, for a plan that is not valid, does not suit the image, or leaves no guide. */
DEXEL_EXPORT Guide
MakeGuideOn(const GuideAnatomy & anatomy, const GuidePlan & plan, const Context & context = {});

/** Does what MakeGuideOn does, for an anatomy that is only a closed mesh or an open scan. */
DEXEL_EXPORT Guide
MakeGuide(const Mesh & anatomy, const GuidePlan & plan, const Context & context = {});

/** Does what MakeGuideOn does, for an anatomy that is all the labels of an image. */
DEXEL_EXPORT Guide
MakeGuide(const Labels & anatomy, const GuidePlan & plan, const Context & context = {});

/** Returns the labels that bear the guide, merged into label 1: those that are chosen, and that the plan does not keep
 * out. The anatomy must have an image. */
DEXEL_EXPORT Labels
MergeBearingLabels(const GuideAnatomy & anatomy, const GuidePlan & plan, const Context & context = {});

/** Returns the surface of all labels together, but for those that the plan keeps out. */
DEXEL_EXPORT Mesh
ToAnatomy(const Labels & labels, const GuidePlan & plan, const Context & context = {});

/** Gives each keep-out that is only a label so far that label's surface. Throws Error if the label is absent. */
DEXEL_EXPORT void
MeshKeepOuts(GuidePlan & plan, const Labels & labels, const Context & context = {});

/** Reports `overlaps-label` for each label of an image that the guide runs into, such as the next vertebra. MakeGuideOn
 * does this for its own image, so call it only for another. A label with no name is called by its value. */
DEXEL_EXPORT void
NoteOverlaps(Guide &                              guide,
             const Labels &                       image,
             const std::map<Label, std::string> & names = {},
             const Context &                      context = {});

/** Returns the unit direction that leaves the largest stable seat. It lies within 30 degrees of the tools' mean
 * direction or, with no tools, of the pads' mean inward normal. The plan's own insertion is ignored. Throws Error if a
 * pad misses the anatomy. */
DEXEL_EXPORT Vector
ProposeInsertion(const Mesh & anatomy, const GuidePlan & plan, const Context & context = {});

/** Makes quick, coarse guides on one anatomy, for a planner that follows the mouse.
 *
 * It keeps the anatomy's rays. It casts them again only when a tool moves far, or when more than the tools, windows,
 * fit or minimum wall change. A cancelled call leaves it usable. Use it from one thread at a time. */
class DEXEL_EXPORT GuideDrafter
{
public:
  /** Takes the surface that the guides rest on. Throws Error if the mesh is not valid. */
  explicit GuideDrafter(Mesh anatomy);

  /** Gives the labels that the tools' paths are checked against. The arguments are as in GuideAnatomy. */
  void
  SetImage(NamedLabels image, std::vector<Label> chosen);

  /** Returns the guide at this pitch, or at a finer one if a wall or bore needs it, with every triangle and without its
   * marks. Its surface is not measured, so its play is not known, and the envelopes leave that out. The report has only
   * the insertion, the pieces, and what concerns the tools' paths. Use MakeGuideOn for the part to print. Throws Error
   * as that does. */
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
