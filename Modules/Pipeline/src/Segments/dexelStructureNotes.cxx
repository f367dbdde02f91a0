// Checks a role against DICOM's list, and compares each structure's layer with what it was.
#include "Segments/dexelStructureNotes.h"

#include "Operations/dexelLabelQueries.h"
#include "Segments/dexelSegmentHelpers.h"

#include <algorithm>

namespace dexel::detail
{
namespace
{

/** The defined terms of RT ROI Interpreted Type, from DICOM PS3.3, section C.8.8.8. The standard allows others. */
constexpr std::array DefinedRoles{ "EXTERNAL",
                                   "PTV",
                                   "CTV",
                                   "GTV",
                                   "TREATED_VOLUME",
                                   "IRRAD_VOLUME",
                                   "OAR",
                                   "BOLUS",
                                   "AVOIDANCE",
                                   "ORGAN",
                                   "MARKER",
                                   "REGISTRATION",
                                   "ISOCENTER",
                                   "CONTRAST_AGENT",
                                   "CAVITY",
                                   "BRACHY_CHANNEL",
                                   "BRACHY_ACCESSORY",
                                   "BRACHY_SRC_APP",
                                   "BRACHY_CHNL_SHLD",
                                   "SUPPORT",
                                   "FIXATION",
                                   "DOSE_REGION",
                                   "CONTROL",
                                   "DOSE_MEASUREMENT",
                                   "DEVICE" };

} // namespace

void
NoteDoubtfulRole(const Segmentation & segmentation, const std::string & role, const Task & task)
{
  if (role.empty())
  {
    return;
  }
  if (std::find(DefinedRoles.begin(), DefinedRoles.end(), role) == DefinedRoles.end())
  {
    task.Note("unknown-type",
              "the type ",
              role,
              " is none of DICOM's terms, such as GTV, CTV, PTV, ORGAN, AVOIDANCE or EXTERNAL; check its spelling");
  }
  const auto & segments = segmentation.segments;
  const auto   count = std::count_if(segments.begin(), segments.end(), [](const Segment & one) { return one.chosen; });
  if (count > 1 && !segmentation.hasChoice)
  {
    task.Note("all-segments", count, " segments get the type ", role, "; ", OptionName{ "segment" }, " chooses one");
  }
}

void
NoteEmptiedStructures(const Segmentation & segmentation, const std::vector<Labels> & before, const Task & task)
{
  if (!segmentation.fromDicom || before.size() != segmentation.layers.size())
  {
    return;
  }
  const auto isEmptyIn = [&](const std::vector<Labels> & layers, const Segment & segment) {
    return IsEmpty(LabelData::Of(KeepOnly(layers[segment.layer], { segment.label }, task.ToContext())));
  };
  std::vector<Segment> emptied;
  bool                 anyIsLeft = false;
  for (const Segment & segment : segmentation.segments)
  {
    if (segment.chosen && !isEmptyIn(segmentation.layers, segment))
    {
      anyIsLeft = true;
    }
    else if (segment.chosen && !isEmptyIn(before, segment))
    {
      emptied.push_back(segment);
    }
  }

  // If none is left, the job's own note says so.
  if (anyIsLeft && !emptied.empty())
  {
    task.Note("empty-result",
              "nothing is left of ",
              ListNames(emptied),
              "; ",
              OptionName{ "segment" },
              " chooses the structures that change");
  }
}

} // namespace dexel::detail
