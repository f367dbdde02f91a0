// Resolves what a plan leaves to the anatomy: an insertion that is to be searched for, entries that snap, and curves
// that are to be laid on the surface.
#ifndef dexelPlanResolver_h
#define dexelPlanResolver_h

#include "Support/dexelTask.h"
#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** It remembers its last insertion and its last curves, so that a planner does not wait for them at every draft. */
class PlanResolver
{
public:
  /** Returns a plan that leaves nothing to be resolved. The plan is valid, and the anatomy must be the same at every
   * call. Throws Error, naming the field, if the plan cannot be built. */
  GuidePlan
  Resolve(const GuidePlan & plan, const Mesh & anatomy, const Task & task);

private:
  void
  FindInsertion(GuidePlan & plan, const Mesh & anatomy, const Task & task);

  void
  LayCurves(GuidePlan & plan, const Mesh & anatomy);

  /** The last insertion that was searched for, and a description of all that the search depended on. */
  Vector                                      m_Insertion{};
  std::pair<std::string, std::vector<Vector>> m_InsertionKey;

  /** The last pads that were laid, and a description of all that this depended on. */
  std::vector<GuidePad> m_Pads;
  std::string           m_PadsKey;
};

/** Returns a plan that has only another's sizes of the base, its insertion and its pads. */
GuidePlan
KeepOnlyBase(const GuidePlan & plan);

} // namespace dexel::detail

#endif
