#ifndef dexelStep_h
#define dexelStep_h

#include "Support/dexelTask.h"
#include "dexelCommands.h"
#include "dexelOperand.h"
#include "dexelSlicePreview.h"

// What the commands on plain images and on segmentations share.

namespace dexel::cli
{

inline Box
Slices(Box box, std::int64_t first, std::int64_t past)
{
  box.start[2] = first;
  box.size[2] = past - first;
  return box;
}

inline bool
IsUnion(const Options & options)
{
  return options.command == Command::Boolean && options.boolean == Boolean::Union;
}

/** In a union it is B's labels that act, so --label chooses among those. */
io::Selection
SelectionOfA(const Options & options);

/** A SEG's own grid ends at its last frame, where erosion would take the segment to go on. */
void
NoteOwnGrid(const io::ImageHeader & input, const Options & options, const Context & context);

/** A command's work on one label image. */
struct Step
{
  const Options &    options;
  std::vector<Label> chosen;
  bool               binary;

  /** The slices of the input that decide those of `output`. There is always one at least. */
  [[nodiscard]] Box
  Needs(const Grid & grid, Box output) const;

  /** The box that --pad asks for. */
  [[nodiscard]] Box
  Grown(const Labels & input) const;

  [[nodiscard]] Labels
  Run(detail::Job & job, const Labels & input, Operand & operand, const Box & output, const Context & context) const;
};

/** What is said and drawn of the whole, from its chunks or layers. */
class Tally
{
public:
  Tally(const Options & options, const Outputs & outputs, const Grid & output)
    : job(detail::FrontEnd::Program, output)
    , m_Options(options)
    , m_Outputs(outputs)
  {}

  void
  Add(const Labels & input, const Labels & result, const Context & context);

  /** The summary line. */
  [[nodiscard]] std::string
  Finish(const Context & context);

  detail::Job job;

private:
  const Options &  m_Options;
  const Outputs &  m_Outputs;
  std::int64_t     m_Voxels = 0;
  std::int64_t     m_VoxelsOfLast = 0;
  io::SlicePreview m_Preview;
};

/** Each layer is worked on by itself, since segments in different layers may overlap. */
std::string
RunOnSegmentation(io::Segmentation     segmentation,
                  const Options &      options,
                  const Outputs &      outputs,
                  const detail::Task & task);

} // namespace dexel::cli

#endif
