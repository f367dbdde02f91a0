// A route takes a step from one kind of input to one kind of output. Run chooses among these.
#ifndef dexelRoutes_h
#define dexelRoutes_h

#include "Steps/dexelCalls.h"

namespace dexel::detail
{

/** The arguments of Job::Run, with the job's log. Notes that go to the task are given once. */
struct Request
{
  const Step &          step;
  const OperationSpec & operation;
  Inputs                inputs;
  Wanted                wanted;
  JobLog &              log;
  Task                  task;
};

/** Returns an input as a label image. Pixels are read, a solid gives the nodes of its lattice, and a segmentation is
 * reduced to one layer, with its chosen segments merged if `merge`. The input must not be a mesh. */
LabelImage
ToLabelImage(const Value & value, bool merge, const Task & task);

/** Throws Error if an input of an operation that needs voxels is a mesh or a solid. */
void
RequireVoxels(const Value & value, const Step & step);

/** Returns the inputs as label images, each with the labels that are chosen in it. An input that is a mesh gives none.
 * This is the one place that decides to which input the step's labels apply. */
std::array<std::optional<LabelImage>, 2>
ChooseInImages(const Request & request, const Task & task);

/** From label images to a label image. */
Result
RunOnImage(const Request & request);

/** Tries to do an offset straight from the caller's pixels into the caller's target, which saves making dexels of the
 * input or the result. Returns nullopt if the step is still to be done, and may have read the input by then. */
std::optional<Result>
TryOnPixels(Request & request);

/** Takes the contours from a value that is a structure set, which leaves its voxels. Returns whether it had any. */
bool
ForgetContours(Value & value);

/** Tries to do the step on the contours of a structure set, for an output that is a structure set or a mesh. Returns
 * nullopt if the step is still to be done. If it is to be done by voxels, the first input has then lost its contours.
 */
std::optional<Result>
TryOnContours(Request & request);

/** From a segmentation, or a label image that is to become one, to a segmentation. */
Result
RunOnSegments(const Request & request);

/** For a step with a mesh on either side, or one that works only on surfaces. */
Result
RunOnSurfaces(const Request & request);

/** From a label image or a mesh to a map of lengths. */
Result
RunToMap(const Request & request);

/** From two label images or segmentations to the figures of each label or segment. */
Result
RunComparison(const Request & request);

/** From a solid to a solid, an image or a mesh. */
Result
RunOnSolid(const Request & request);

/** Returns the result for an image, after writing it to the wanted target if there is one. */
Result
DeliverImage(LabelImage image, const Request & request, const Task & task);

/** Gives a note if a new segment is made of many, none of which the user has named. That is seldom meant. */
void
NoteIfAllAreTaken(const Request & request);

/** Gives the chosen segments their new role and colour, drops segments, and returns the result. */
Result
DeliverSegments(Segmentation segmentation, std::vector<Labels> layersBefore, const Request & request);

/** Returns the result for voxels that a surface has filled, if a segmentation is wanted. Under a name, they join the
 * segments of the first input where those lie on the same grid. */
Result
DeliverAsSegment(const Labels & voxels, const Request & request);

} // namespace dexel::detail

#endif
