// All that lies round a guide's tools, as surfaces in the site's frame: each label, each keep-out and each protected
// mesh. The checks treat them alike, and call each a "structure".
#ifndef dexelSurroundings_h
#define dexelSurroundings_h

#include "Check/dexelEnvelope.h"
#include "Check/dexelInspection.h"

#include <deque>

namespace dexel::detail
{

/** A protected structure is listed in a tool's report if it lies this near to the envelope, in millimetres. */
constexpr double NearbyDistance = 10;

struct Structure
{
  const IndexedMesh *  surface;
  std::optional<Label> label;

  /** What the report's tables call it, and what a message does. */
  std::string name;
  std::string words;

  /** The distance that the planned path must keep from it. It is 0 for a label that the plan does not list. */
  double distance = 0;
  bool   isKeepOut = false;

  /** For a label, the number of its voxels near the tools. */
  std::int64_t voxels = 0;
};

class Surroundings
{
public:
  /** Meshes the labels that lie near the tools' envelopes. The inspection must outlive it. */
  Surroundings(const Inspection & inspection, const std::vector<ToolReach> & reaches, const Task & task);

  Surroundings(const Surroundings &) = delete;
  Surroundings &
  operator=(const Surroundings &) = delete;

  /** Returns the labels that a tool may cut. For a plan of version 1, that is a guess. */
  [[nodiscard]] std::vector<Label>
  ListCuts(const Tool & tool, const ToolReach & reach) const;

  /** Returns the structures that a tool must not touch, given the labels that it may cut. */
  [[nodiscard]] std::vector<const Structure *>
  ListProtected(const std::vector<Label> & cuts) const;

  /** Returns each label near the tools. It is empty if the anatomy has no labels. */
  [[nodiscard]] const std::vector<Structure> &
  GetLabels() const
  {
    return m_Labels;
  }

  /** Returns the part of the patient's bone that lies near the guide and the tools. */
  [[nodiscard]] const IndexedMesh &
  GetBone() const
  {
    return *m_Bone;
  }

  /** Returns the labels' names: those that the plan's `protect` gives, or else the image's own. */
  [[nodiscard]] const std::map<Label, std::string> &
  GetNames() const
  {
    return m_Names;
  }

private:
  void
  AddLabels(const std::vector<ToolReach> & reaches, const Task & task);

  void
  AddLabel(Label label, const IndexedMesh & surface, std::int64_t voxels);

  const Inspection &           m_Inspection;
  std::map<Label, std::string> m_Names;

  /** The surfaces that the site does not hold. */
  std::deque<IndexedMesh> m_Surfaces;
  const IndexedMesh *     m_Bone;

  std::vector<Structure> m_Labels;

  /** The keep-outs and the protected meshes. */
  std::vector<Structure> m_Meshes;
};

/** Returns the depths at which a line lies inside a surface, given that it is outside at the depth `from`. If it is
 * still inside at `to`, the last run ends at Endless. */
std::vector<RealRun>
FindInside(const IndexedMesh & surface, const Vector & start, const Vector & way, double from, double to);

/** Whether the plan keeps a label out. */
bool
IsKeptOut(Label label, const GuidePlan & plan);

} // namespace dexel::detail

#endif
