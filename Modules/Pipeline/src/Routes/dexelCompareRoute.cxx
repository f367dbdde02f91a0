// The route of a comparison. It decides which label or segment of A goes with which of B, and brings both onto one grid
// that cuts nothing off either.
#include "Operations/dexelLabelQueries.h"
#include "Routes/dexelRoutes.h"
#include "Segments/dexelSegmentHelpers.h"
#include "dexelPlacement.h"

#include <algorithm>

namespace dexel::detail
{
namespace
{

/** The share of the progress bar for reading the inputs. */
constexpr double InputsShare = 0.2;

/** Returns a value's segments, or null if it is a plain image. */
const Segmentation *
AsSegments(const Value & value)
{
  const auto * segmentation = std::get_if<Segmentation>(&value);
  return segmentation != nullptr && !segmentation->channels ? segmentation : nullptr;
}

/** Returns the grid of A, grown to hold all of B. */
Grid
FindCommonGrid(const Grid & a, const Grid & b, const Request & request)
{
  Box ofB;
  try
  {
    ofB = FindPlacement(b, a).box;
  }
  catch (const Error & error)
  {
    throw Error(Prefixed("B does not fit A: ", error.ToMessage()));
  }
  if (CountVoxels(Overlap(a.box, ofB)) == 0 && CountVoxels(a.box) > 0 && CountVoxels(ofB) > 0)
  {
    request.task.Note("outside-image", "the grid of B lies wholly outside that of A");
  }
  // A segmentation's file is often cropped to its segments. What lies beyond it is not in B, and so limits a margin.
  if (AsSegments(request.inputs.second.value()) != nullptr)
  {
    for (unsigned int axis = 0; axis < a.dimension; ++axis)
    {
      ofB.start[axis] -= 1;
      ofB.size[axis] += 2;
    }
  }
  Grid common = a;
  common.box = Enclose(a.box, ofB);
  return common;
}

std::vector<LabelFigures>
CompareOnOneGrid(const Labels & a, const Labels & b, const Request & request, const Task & task)
{
  const Context aside = task.Aside().ToContext();
  const Grid    grid = FindCommonGrid(a.GetGrid(), b.GetGrid(), request);
  return request.operation.compare(a.Reframe(grid.box, aside), PlaceOnGrid(b, grid, aside), request.step, task);
}

/** Returns the labels of an input that are to be compared. */
Labels
TakeLabels(const Value & value, bool merge, const Request & request, const Task & task)
{
  const LabelImage           image = ToLabelImage(value, merge, task);
  const std::vector<Label> & chosen = image.chosen.empty() ? request.step.labels : image.chosen;
  const Context              aside = task.Aside().ToContext();
  const Labels               labels = image.labels.Select(chosen, aside);
  if (chosen.empty() && HoldsNegative(LabelData::Of(labels)))
  {
    NoteNegativeLabels(task);
  }
  request.log.RecordChoice(chosen, LabelData::Of(labels));
  return merge ? labels.Merge(1, aside) : labels;
}

/** Matches the labels of the two inputs by their values, or else merges those of each input into one. */
std::vector<LabelFigures>
CompareByValue(bool merge, const Request & request)
{
  const Task   reading = request.task.Part(0, InputsShare);
  const Labels a = TakeLabels(request.inputs.first, merge, request, reading.Step(0, 2));
  const Labels b = TakeLabels(request.inputs.second.value(), merge, request, reading.Step(1, 2));
  return CompareOnOneGrid(a, b, request, request.task.Part(InputsShare, 1));
}

/** The segments of A and of B that have one name. One of the two lists may be empty. */
struct NamedPair
{
  std::string                         name;
  std::array<std::vector<Segment>, 2> sides{};
};

/** Pairs segments of the same name. A segment of B that has no such partner takes one whose name differs only in case.
 */
std::vector<NamedPair>
PairByName(const Segmentation & a, const Segmentation & b)
{
  std::vector<NamedPair> pairs;
  const auto             add = [&](const Segment & segment, std::size_t side, const std::string & name) {
    auto pair = std::find_if(pairs.begin(), pairs.end(), [&](const NamedPair & one) { return one.name == name; });
    if (pair == pairs.end())
    {
      pair = pairs.insert(pairs.end(), NamedPair{ name });
    }
    pair->sides.at(side).push_back(segment);
  };
  const auto has = [](const Segmentation & segmentation, const std::string & name) {
    return std::any_of(segmentation.segments.begin(), segmentation.segments.end(), [&](const Segment & segment) {
      return segment.GetName() == name;
    });
  };
  for (const Segment & segment : a.segments)
  {
    add(segment, 0, segment.GetName());
  }
  for (const Segment & segment : b.segments)
  {
    const std::string name = segment.GetName();
    const auto        similar = std::find_if(a.segments.begin(), a.segments.end(), [&](const Segment & other) {
      return AreNearlyEqual(other.GetName(), name) && !has(b, other.GetName());
    });
    add(segment, 1, has(a, name) || similar == a.segments.end() ? name : similar->GetName());
  }
  return pairs;
}

/** Returns the voxels of some segments, as label 1. */
Labels
UniteSegments(const Segmentation & segmentation, const std::vector<Segment> & segments, const Context & context)
{
  Labels united = KeepOnly(segmentation.layers[0], {}, context);
  for (const Segment & segment : segments)
  {
    united = Combine(
      KeepOnly(segmentation.layers[segment.layer], { segment.label }, context), united, Boolean::Union, context);
  }
  return united.Merge(1, context);
}

std::vector<LabelFigures>
CompareByName(const Segmentation & a, const Segmentation & b, const Request & request)
{
  std::vector<NamedPair> pairs = PairByName(a, b);
  if (a.hasChoice)
  {
    const auto isLeftOut = [](const NamedPair & pair) {
      return std::none_of(pair.sides[0].begin(), pair.sides[0].end(), [](const Segment & one) { return one.chosen; });
    };
    pairs.erase(std::remove_if(pairs.begin(), pairs.end(), isLeftOut), pairs.end());
  }

  const Context             aside = request.task.Aside().ToContext();
  std::vector<LabelFigures> figures;
  for (std::size_t i = 0; i < pairs.size(); ++i)
  {
    const auto & [name, sides] = pairs[i];
    const Task                      share = request.task.Step(i, pairs.size());
    const std::vector<LabelFigures> found =
      CompareOnOneGrid(UniteSegments(a, sides[0], aside), UniteSegments(b, sides[1], aside), request, share);
    if (found.empty())
    {
      request.task.Note("unmatched-label", "segment \"", name, "\" has no voxel in A or in B, so it has no figures");
      continue;
    }
    figures.push_back(found.front());
    figures.back().name = name;
  }
  return figures;
}

/** Gives a note that lists the labels that only one input has. */
void
NoteUnmatched(const std::vector<LabelFigures> & figures, const Task & task)
{
  for (const std::string side : { "A", "B" })
  {
    std::string listed;
    for (const LabelFigures & one : figures)
    {
      if (one.onlyIn == side)
      {
        listed += (listed.empty() ? "" : ", ") + (one.name.empty() ? Text("label ", one.label) : '"' + one.name + '"');
      }
    }
    if (!listed.empty())
    {
      task.Note(
        "unmatched-label", "only ", side, " has ", listed, "; there the Dice scores are 0 and no distance is defined");
    }
  }
}

} // namespace

Result
RunComparison(const Request & request)
{
  RequireVoxels(request.inputs.first, request.step);
  RequireVoxels(request.inputs.second.value(), request.step);
  const Segmentation * a = AsSegments(request.inputs.first);
  const Segmentation * b = AsSegments(request.inputs.second.value());

  // Segments that were named in B stand against all that is chosen in A, as an ablation does against its tumour.
  const bool merge = request.step.binary || (b != nullptr && b->hasChoice);
  Result     result{ LabelImage() };
  if (a != nullptr && b != nullptr && !merge)
  {
    result.figures = CompareByName(*a, *b, request);
  }
  else
  {
    if (!merge && (a != nullptr || b != nullptr))
    {
      request.task.Note("matched-by-value",
                        "only one input has named segments, so labels are matched by their values; ",
                        OptionName{ "binary" },
                        " compares all that is chosen in one with all of the other");
    }
    if (merge && a != nullptr && !a->hasChoice && a->segments.size() > 1 && !request.step.binary)
    {
      request.task.Note("all-segments",
                        "all ",
                        a->segments.size(),
                        " segments of A are taken together; ",
                        OptionName{ "segment" },
                        " chooses among them");
    }
    result.figures = CompareByValue(merge, request);
  }
  NoteUnmatched(result.figures, request.task);
  if (result.figures.empty())
  {
    request.task.Note("empty-result", "neither input has a label, so there is nothing to compare");
  }
  return result;
}

} // namespace dexel::detail
