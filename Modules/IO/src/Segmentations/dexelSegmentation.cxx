// Choosing segments, and moving them between layers.
#include "dexelSegmentation.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <algorithm>
#include <set>

namespace dexel::io
{
namespace
{
using detail::Note;
using detail::Quietly;
using detail::Text;

/** Unlike Labels::Select, keeps nothing for an empty list. */
Labels
Only(const Labels & layer, const std::vector<Label> & labels, const Context & context)
{
  return layer.Select(labels.empty() ? std::vector<Label>{ 0 } : labels, Quietly(context));
}

bool
IsEmpty(const Labels & labels)
{
  return labels.Summarize().empty();
}

std::string
ListNames(const std::vector<Segment> & segments)
{
  constexpr std::size_t    most = 30;
  std::vector<std::string> names(segments.size());
  std::transform(
    segments.begin(), segments.end(), names.begin(), [](const Segment & one) { return '"' + one.GetName() + '"'; });
  return Join(names, ", ", most) + (names.size() > most ? " and more (see dexel info)" : "");
}

/** Marks the segments that pass the test, and returns them. */
template <typename TTest>
std::vector<Segment>
Mark(std::vector<Segment> & segments, const TTest & test)
{
  std::vector<Segment> marked;
  for (Segment & segment : segments)
  {
    if (test(segment))
    {
      segment.chosen = true;
      marked.push_back(segment);
    }
  }
  return marked;
}

void
DropUnusedLayers(Segmentation & segmentation)
{
  std::map<std::size_t, std::size_t> renumbered;
  for (const Segment & segment : segmentation.segments)
  {
    renumbered[segment.layer] = 0;
  }
  std::vector<Labels> kept;
  for (auto & [from, to] : renumbered)
  {
    to = kept.size();
    kept.push_back(segmentation.layers[from]);
  }
  for (Segment & segment : segmentation.segments)
  {
    segment.layer = renumbered[segment.layer];
  }
  segmentation.layers = kept.empty() ? std::vector{ segmentation.layers[0] } : kept;
}

/** Gives a segment the lowest value that no segment has. */
void
Renumber(Segmentation & segmentation, Segment & segment, const Context & context)
{
  std::set<Label> used;
  for (const Segment & other : segmentation.segments)
  {
    used.insert(other.label);
  }
  Label free = 1;
  while (used.count(free) > 0)
  {
    ++free;
  }
  Labels &     layer = segmentation.layers[segment.layer];
  const Labels moved = Only(layer, { segment.label }, context).Merge(free, Quietly(context));
  layer = Combine(moved, layer, Boolean::Union, Quietly(context));
  Note(context,
       Text("segment \"", segment.GetName(), "\" now has the value ", free, ", since ", segment.label, " is taken"));
  segment.label = free;
}
} // namespace

void
RequirePresent(const std::vector<Label> & wanted, const std::vector<Label> & present, const Context & context)
{
  const std::set<Label> have(present.begin(), present.end());
  std::vector<Label>    missing;
  std::copy_if(
    wanted.begin(), wanted.end(), std::back_inserter(missing), [&](Label one) { return have.count(one) == 0; });
  if (!missing.empty() && missing.size() == wanted.size())
  {
    throw Error("it has no label " + Join(missing, " or ") + "; dexel info lists the labels that it has");
  }
  if (!missing.empty())
  {
    Note(context, "there is no label " + Join(missing, " or "));
  }
}

void
Choose(Segmentation & segmentation, const Selection & selection, const Context & context)
{
  std::vector<Segment> & segments = segmentation.segments;
  std::vector<Label>     present;
  for (Segment & segment : segments)
  {
    segment.chosen = selection.labels.empty() && selection.segments.empty();
    present.push_back(segment.label);
  }

  RequirePresent(selection.labels, present, context);
  for (const Label label : selection.labels)
  {
    const auto marked = Mark(segments, [&](const Segment & one) { return one.label == label; });
    if (marked.size() > 1)
    {
      throw Error(
        Text("label ", label, " stands for ", ListNames(marked), ", in different layers; use --segment NAME"));
    }
  }

  for (const std::string & name : selection.segments)
  {
    const auto named = [&](const Segment & one) { return one.GetName() == name; };
    const auto nearly = [&](const Segment & one) {
      return ToLower(Trim(one.GetName())) == ToLower(Trim(name)) ||
             (one.fields.count("ID") > 0 && one.fields.at("ID") == name);
    };
    if (Mark(segments, named).empty() && Mark(segments, nearly).empty())
    {
      throw Error("it has no segment \"" + name + "\"; choose from " + ListNames(segments));
    }
  }
}

std::vector<Label>
ChosenIn(const Segmentation & segmentation, std::size_t layer)
{
  std::vector<Label> labels;
  for (const Segment & segment : segmentation.segments)
  {
    if (segment.chosen && segment.layer == layer)
    {
      labels.push_back(segment.label);
    }
  }
  return labels;
}

void
KeepChosen(Segmentation & segmentation, const Context & context)
{
  auto & segments = segmentation.segments;
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    segmentation.layers[layer] = Only(segmentation.layers[layer], ChosenIn(segmentation, layer), context);
  }
  segments.erase(std::remove_if(segments.begin(), segments.end(), [](const Segment & one) { return !one.chosen; }),
                 segments.end());
  DropUnusedLayers(segmentation);
}

void
MergeChosen(Segmentation & segmentation, const Context & context)
{
  std::vector<Segment> & segments = segmentation.segments;
  const auto             isChosen = [](const Segment & one) { return one.chosen; };
  const auto             chosen = Mark(segments, isChosen);
  if (chosen.empty())
  {
    return;
  }

  const Context quietly = Quietly(context);
  Labels        merged = Only(segmentation.layers[0], {}, context);
  for (std::size_t i = 0; i < segmentation.layers.size(); ++i)
  {
    Labels &     layer = segmentation.layers[i];
    const Labels taken = Only(layer, ChosenIn(segmentation, i), context).Merge(1, quietly);
    merged = Combine(merged, taken, Boolean::Union, quietly);
    layer = Combine(layer, taken, Boolean::Difference, quietly);
  }

  Segment one = chosen[0];
  one.label = 1;
  if (chosen.size() > 1)
  {
    // The terminology of one part would be wrong for the whole.
    one.fields["Name"] = "Merged";
    one.fields["NameAutoGenerated"] = "0";
    one.fields.erase("Tags");
  }
  if (!IsEmpty(Combine(merged, segmentation.layers[one.layer], Boolean::Intersection, quietly)))
  {
    one.layer = segmentation.layers.size();
    segmentation.layers.push_back(merged);
  }
  const auto place = std::find_if(segments.begin(), segments.end(), isChosen);
  *place = one;
  segments.erase(std::remove_if(place + 1, segments.end(), isChosen), segments.end());

  for (Segment & other : segments)
  {
    if (!other.chosen && other.layer == one.layer && other.label == 1)
    {
      Renumber(segmentation, other, context);
    }
  }
  segmentation.layers[one.layer] = Combine(merged, segmentation.layers[one.layer], Boolean::Union, quietly);
  DropUnusedLayers(segmentation);
}

void
Flatten(Segmentation & segmentation, const Context & context)
{
  std::vector<Labels> & layers = segmentation.layers;
  Labels                covered = layers[0];
  for (std::size_t layer = 1; layer < layers.size(); ++layer)
  {
    const auto shared = Combine(layers[layer], covered, Boolean::Intersection, Quietly(context)).Summarize();
    for (const Segment & segment : segmentation.segments)
    {
      if (!shared.empty() && segment.layer == layer && segment.label == shared[0].label)
      {
        throw Error("segment \"" + segment.GetName() + "\" overlaps another, which only a .seg.nrrd can hold; " +
                    "write one, or use --segment NAME or --binary");
      }
    }
    covered = Combine(covered, layers[layer], Boolean::Union, Quietly(context));
  }

  std::set<Label> seen;
  for (Segment & segment : segmentation.segments)
  {
    if (!seen.insert(segment.label).second)
    {
      Renumber(segmentation, segment, context);
    }
    seen.insert(segment.label);
  }
  for (std::size_t layer = 1; layer < layers.size(); ++layer)
  {
    layers[0] = Combine(layers[0], layers[layer], Boolean::Union, Quietly(context));
  }
  layers.resize(1);
  for (Segment & segment : segmentation.segments)
  {
    segment.layer = 0;
  }
}

} // namespace dexel::io
