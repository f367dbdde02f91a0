#include "dexelStep.h"

#include "Support/dexelText.h"

namespace dexel::cli
{
namespace
{

/** An operation's options, with the step's choice of labels. */
template <typename TOptions>
TOptions
Choosing(TOptions options, const Step & step)
{
  options.labels = step.chosen;
  options.binary = step.binary;
  return options;
}

} // namespace

io::Selection
SelectionOfA(const Options & options)
{
  io::Selection selection = options.selection;
  if (options.command == Command::Boolean)
  {
    selection.labels = detail::Combination::Of(options.boolean, selection.labels, selection.binary).labelsOfA;
  }
  return selection;
}

void
NoteOwnGrid(const io::ImageHeader & input, const Options & options, const Context & context)
{
  const Morphology & m = options.morphology;
  const bool         shrinks = m.operation == Operation::Erode || m.operation == Operation::Open ||
                       (m.operation == Operation::Shell && m.from < 0);
  if (!input.dicom.source.empty() && input.dicom.scan.empty() && shrinks && m.border == Border::Foreground)
  {
    detail::Note(context,
                 "tight-grid",
                 "a SEG's own grid ends at its first and last frame, and nothing shrinks from there; give its scan "
                 "with --like, or add --border background");
  }
}

Box
Step::Needs(const Grid & grid, Box output) const
{
  if (options.command == Command::Islands || options.command == Command::Fill)
  {
    return grid.box;
  }
  const std::int64_t last = PastOf(grid.box) - 1;
  output = Slices(grid.box, std::min(output.start[2], last), std::max<std::int64_t>(PastOf(output), 1));
  const Box needed = options.command == Command::Morphology ? RequiredInput(grid, options.morphology, output) : output;
  return Slices(grid.box, needed.start[2], PastOf(needed));
}

Box
Step::Grown(const Labels & input) const
{
  const bool grows = options.command == Command::Morphology && options.mask.empty();
  return grows ? PaddedBox(input, Choosing(options.morphology, *this)) : input.GetGrid().box;
}

Labels
Step::Run(detail::Job & job, const Labels & input, Operand & operand, const Box & output, const Context & context) const
{
  const std::optional<Labels> other = operand.Get(input.GetGrid().box, detail::WithoutProgress(context));
  switch (options.command)
  {
    case Command::Morphology:
    {
      Morphology morphology = Choosing(options.morphology, *this);
      morphology.mask = other;
      return job.Apply(input, morphology, output, context);
    }
    case Command::Boolean:
    {
      const bool  named = !options.selection.segments.empty() || !options.name.empty();
      const Label into = options.selection.binary ? 1 : named ? chosen.at(0) : 0;
      return job.Combine(input, *other, { options.boolean, chosen, operand.GetChosen(), binary, into }, context);
    }
    case Command::Islands:
      return job.RemoveIslands(input, Choosing(options.islands, *this), context);
    case Command::Fill:
      return job.FillHoles(input, Choosing(options.holes, *this), context);
    default:
      return job.Choose(input, chosen, binary, context);
  }
}

void
Tally::Add(const Labels & input, const Labels & result, const Context & context)
{
  m_VoxelsOfLast = 0;
  for (const LabelSummary & summary : result.Summarize({ context.threads, {}, {} }))
  {
    m_VoxelsOfLast += summary.voxels;
  }
  m_Voxels += m_VoxelsOfLast;
  if (m_Outputs.preview != nullptr)
  {
    m_Preview.Offer(input, result, context);
  }
}

std::string
Tally::Finish(const Context & context)
{
  io::Naming(IsUnion(m_Options) ? m_Options.second : m_Options.input, [&] { job.Finish(context); });
  if (m_Outputs.preview != nullptr)
  {
    m_Outputs.preview->Write(m_Preview.Draw());
  }
  // A new segment is the last layer.
  const bool added = !m_Options.name.empty() && m_VoxelsOfLast != m_Voxels;
  return detail::Text(m_Options.output, ": ", m_Voxels, " foreground voxels") +
         (added ? detail::Text(", ", m_VoxelsOfLast, " of them in \"", m_Options.name, "\"\n") : "\n");
}

} // namespace dexel::cli
