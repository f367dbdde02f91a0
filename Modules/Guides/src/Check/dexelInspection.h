// What every check of a guide is given.
#ifndef dexelInspection_h
#define dexelInspection_h

#include "Build/dexelBody.h"
#include "Build/dexelLabelImage.h"

namespace dexel::detail
{

/** What is known of the patient, in LPS. */
struct Patient
{
  /** What the guide rests on. */
  const Mesh & surface;

  /** The surface of the bone that the tools go into. It is `surface` itself unless the plan has `bone`. */
  const Mesh & bone;

  /** The labels that the tools are checked against: those of the plan's `bone`, or else of the anatomy. It has no
   * layers if there are none. */
  const NamedLabels & image;

  /** The labels that are present in the image, and those of them that make up `bone`. */
  std::vector<Label> labels;
  std::vector<Label> boneLabels;

  /** Bumps of the surface that are lower than this, in millimetres, may be errors of the scan. */
  double scanError;
};

struct Inspection
{
  const Patient & patient;

  /** The plan as it was built, and as the user gave it, before its entries snapped. */
  const GuidePlan & plan;
  const GuidePlan & givenPlan;

  const Site & site;

  /** In the site's frame. */
  const std::vector<Tool> & tools;

  const Body & body;
};

} // namespace dexel::detail

#endif
