// Decides which options apply to the mask or to B, and reads it whole or in step with the input.
#include "dexelOperand.h"

#include "Support/dexelTask.h"
#include "dexelGreyScan.h"
#include "dexelPlacement.h"

#include <algorithm>

namespace dexel::cli
{
namespace
{
using detail::Note;

/** Returns which part of the mask, or of B, is meant. */
io::Selection
SelectionOfOperand(const Options & options, const std::string & path)
{
  const io::Selection & given = options.selection;
  const bool            isUnion = OperationOf(options).boolean == Boolean::Union;

  io::Selection selection;
  // Only a union takes labels from it, and keeps them apart unless they go into one segment or one surface.
  selection.binary =
    !isUnion || given.binary || !given.segments.empty() || !options.step.segments.name.empty() || InvolvesMesh(options);
  if (isUnion)
  {
    selection.labels = given.labels;
  }
  selection.segments = options.mask.empty() ? options.segmentsOfB : options.segmentsOfMask;
  selection.threshold = options.thresholdOfB;
  // DICOM's structures go on the input's grid.
  selection.like = given.like.empty() && path != options.input ? options.input : given.like;
  if (io::IsDicomFile(path))
  {
    selection.series = given.series;
  }
  if (io::TakesVoxelSize(path))
  {
    selection.voxelSize = given.voxelSize;
  }
  selection.acceptGaps = given.acceptGaps;
  selection.edgeVoxels = given.edgeVoxels;
  return selection;
}

} // namespace

template <typename TRead>
std::invoke_result_t<TRead>
Operand::Reading(const TRead & read) const
{
  try
  {
    return read();
  }
  catch (const io::GreyFileError &)
  {
    const Message forB = detail::Compose(
      "grey-values", "it holds grey values; make a mask of it with ", OptionName{ "threshold-b", "LO[:HI]" });
    const Message forMask = detail::Compose("grey-values",
                                            "it holds grey values; make a mask of it first, with dexel convert ",
                                            OptionName{ "threshold", "LO[:HI]" });
    throw io::FileError(m_Path, m_Options.mask.empty() ? forB : forMask);
  }
}

Operand::Operand(const Options & options,
                 const Grid &    grid,
                 bool            besideSegments,
                 const Context & context,
                 const char *    segmentOption)
  : m_Options(options)
  , m_Path(options.mask.empty() ? options.second : options.mask)
  , m_SegmentOption(options.mask.empty() ? "segment-b" : segmentOption)
{
  if (m_Path.empty())
  {
    return;
  }
  // A boolean of surfaces takes images on any two lattices.
  const bool mustFit = !InvolvesMesh(options) || !options.mask.empty();
  const auto isAligned = [&](const Grid & own) {
    return mustFit && io::Naming(options.input + " and " + m_Path, [&] { return detail::AreAligned(grid, own); });
  };

  io::Selection selection = SelectionOfOperand(options, m_Path);
  if (besideSegments && (!selection.binary || io::IsDicomFile(m_Path)))
  {
    if (auto segmentation = io::ReadSegmentation(m_Path, selection, context); segmentation && !segmentation->channels)
    {
      isAligned(segmentation->header.grid);
      NoteIfAllAreTaken(selection.binary && !segmentation->hasChoice ? segmentation->segments.size() : 0, context);
      m_Whole = static_cast<detail::Segmentation &&>(*segmentation);
      return;
    }
  }

  m_Reader.emplace(m_Path, selection, context);
  const bool aligned = isAligned(m_Reader->GetHeader().grid);
  NoteIfAllAreTaken(selection.binary ? m_Reader->CountSegmentsTakenByDefault() : 0, context);
  if (options.mask.empty() && options.selection.threshold && !options.thresholdOfB)
  {
    ShareThresholdIfGrey(selection, context);
  }
  if (!aligned)
  {
    m_Whole = detail::LabelImage{ Reading([&] { return m_Reader->GetAll(context); }), m_Reader->GetChosen() };
  }
}

/** --threshold is meant for B too only if B cannot be labels. */
void
Operand::ShareThresholdIfGrey(io::Selection & selection, const Context & context)
{
  const OptionName threshold{ "threshold" };
  try
  {
    m_Reader->Advance(0, 1, m_Options.memory, context);
    Note(context, "threshold-on-first", "B is taken as labels, so ", threshold, " applies to A alone");
  }
  catch (const io::GreyFileError &)
  {
    Note(context,
         "threshold-on-both",
         "B holds fractions or negative values, so ",
         threshold,
         " applies to it too; ",
         OptionName{ "threshold-b" },
         " sets its own");
    selection.threshold = m_Options.selection.threshold;
    m_Reader.emplace(m_Path, selection, context);
  }
}

/** A structure set holds the body and every organ, so that all of it is seldom meant as one mask. */
void
Operand::NoteIfAllAreTaken(std::size_t segments, const Context & context) const
{
  if (segments > 1)
  {
    Note(context,
         "all-segments",
         "all ",
         segments,
         " segments of ",
         m_Path,
         " are taken together; ",
         OptionName{ m_SegmentOption },
         " chooses among them");
  }
}

std::int64_t
Operand::Advance(std::int64_t first, std::int64_t past, std::int64_t limit, const Context & context)
{
  if (!m_Reader || m_Whole)
  {
    return limit;
  }
  return std::min(limit, Reading([&] { return m_Reader->Advance(first, past, m_Options.memory, context); }));
}

std::optional<detail::Value>
Operand::Get(const Box & box, const Context & context)
{
  if (!m_Reader || m_Whole)
  {
    return m_Whole;
  }
  return detail::LabelImage{ Reading([&] { return m_Reader->Get(box.start[2], PastOf(box), context); }),
                             m_Reader->GetChosen() };
}

detail::Companions
ReadCompanions(const Options & options, const Grid & grid, const Context & context)
{
  // A barrier and seeds are read by the rules of a mask.
  const auto readAsMask =
    [&](const std::string & path, const std::vector<std::string> & segments, const char * option) {
      Options asMask = options;
      asMask.mask = path;
      asMask.segmentsOfMask = segments;
      return std::get<detail::LabelImage>(Operand(asMask, grid, false, context, option).Get(grid.box, context).value());
    };
  detail::Companions companions;
  if (!options.barrier.empty())
  {
    companions.barrier = readAsMask(options.barrier, options.segmentsOfBarrier, "barrier-segment");
  }
  if (!options.seeds.empty())
  {
    companions.seeds = readAsMask(options.seeds, options.segmentsOfSeeds, "seed-segment");
  }
  if (!options.radiusMap.empty())
  {
    io::Selection selection;
    selection.acceptGaps = options.selection.acceptGaps;
    if (io::TakesVoxelSize(options.radiusMap))
    {
      selection.voxelSize = options.selection.voxelSize;
    }
    const io::GreyScan map = io::ReadGreyScan(options.radiusMap, selection, context);
    companions.radiusMap = detail::PixelImage{ map.GetPixels(), map.header.grid, {} };
    companions.storage = map.values;
  }
  return companions;
}

} // namespace dexel::cli
