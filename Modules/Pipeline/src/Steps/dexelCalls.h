// What Run hands to an operation's functions: the step, its inputs in the form that the function works on, and a task.
#ifndef dexelCalls_h
#define dexelCalls_h

#include "Steps/dexelJobLog.h"
#include "dexelOperationTable.h"

namespace dexel::detail
{

/** A step on a label image. The `chosen` of each image is final: it already holds the step's labels where those apply.
 */
struct VoxelCall
{
  const Step & step;
  LabelImage   image;

  /** B of a boolean, or the mask of an offset. */
  std::optional<LabelImage> second;

  const Wanted & wanted;
  JobLog &       log;
  Task           task;
  Companions     companions{};

  /** Returns the image, split into the labels that act and the rest, and records the choice in the log. */
  [[nodiscard]] ChosenLabels
  SplitImage() const;

  /** Returns the chosen labels of an image that goes with the input, on the input's lattice and on `box`. Messages call
   * it `name`. Throws Error if it lies on another lattice. */
  [[nodiscard]] LabelData
  PlaceBeside(const LabelImage & other, const Box & box, const char * name) const;
};

/** One input of a step on surfaces. It is a mesh, or an image whose surface is made when it is first needed. */
struct SurfaceInput
{
  /** Holds only the labels that act. */
  std::optional<LabelImage> image;
  SharedMesh                mesh;
};

/** A step on meshes, or on the surfaces of images. */
class SurfaceCall
{
public:
  const Step &              step;
  std::vector<SurfaceInput> inputs{};
  std::optional<Labels>     mask{};

  /** For the operation itself, and for making the surfaces of images before it. */
  Task task;
  Task surfacing;

  /** The pitch of the rays, once the step has asked for it. */
  std::optional<double> usedSpacing{};

  /** Returns an input as a mesh, with the label of each triangle. */
  const Mesh &
  GetSurface(std::size_t index);

  /** Returns an input as the surface of one solid. Between two labels there would otherwise be a false wall. */
  const Mesh &
  GetMergedSurface(std::size_t index);

  /** Returns the step's pitch. If it has none, the first call chooses DefaultSpacing of these arguments. */
  template <typename... TArguments>
  double
  GetSpacing(const TArguments &... arguments)
  {
    if (!usedSpacing)
    {
      usedSpacing = step.spacing ? *step.spacing : DefaultSpacing(arguments...);
    }
    return *usedSpacing;
  }
};

/** A step on a solid. */
struct SolidCall
{
  const Step &                 step;
  const Solid &                solid;
  const std::optional<Value> & second;
  Context                      context;
};

/** Returns the surface of each label of an image. It follows the image's grey edge if there is one. */
Mesh
MakeSurface(const LabelImage & image, const Context & context);

/** Returns the options of an operation, with a choice of labels. */
template <typename TOptions>
TOptions
WithChoice(TOptions options, const std::vector<Label> & labels, bool binary)
{
  options.labels = labels;
  options.binary = binary;
  return options;
}

/** Gives the note for an image that has negative labels, none of which was chosen. */
void
NoteNegativeLabels(const Task & task);

} // namespace dexel::detail

#endif
