// Names segments, finds them by name or value, and keeps or drops those that were found.
#include "Segments/dexelSegmentHelpers.h"
#include "Support/dexelTask.h"

#include <algorithm>
#include <cmath>

namespace dexel::detail
{
namespace
{

/** The most names that a message lists. */
constexpr std::size_t MostNamesListed = 30;

/** Marks the segments that pass the test as chosen, and returns them. */
template <typename TTest>
std::vector<Segment>
ChooseWhere(std::vector<Segment> & segments, const TTest & test)
{
  std::vector<Segment> found;
  for (Segment & segment : segments)
  {
    if (test(segment))
    {
      segment.chosen = true;
      found.push_back(segment);
    }
  }
  return found;
}

/** Marks the segments of this name. Only if there are none, it tries the name in any case, and as an ID. */
void
ChooseByName(std::vector<Segment> & segments, const std::string & name)
{
  const auto hasName = [&](const Segment & segment) { return segment.GetName() == name; };
  const auto nearlyHasName = [&](const Segment & segment) {
    const auto id = segment.fields.find("ID");
    return AreNearlyEqual(segment.GetName(), name) || (id != segment.fields.end() && id->second == name);
  };
  if (ChooseWhere(segments, hasName).empty() && ChooseWhere(segments, nearlyHasName).empty())
  {
    throw Error(Compose("absent-segment", "it has no segment \"", name, "\"; choose from ", ListNames(segments)));
  }
}

std::string
NormalizeName(const std::string & name)
{
  constexpr const char * spaces = " \t\r\n";
  const std::size_t      first = std::min(name.find_first_not_of(spaces), name.size());
  std::string            normal = name.substr(first, name.find_last_not_of(spaces) + 1 - first);
  for (char & letter : normal)
  {
    letter = std::tolower(letter, std::locale::classic());
  }
  return normal;
}

} // namespace

std::string
Segment::GetName() const
{
  for (const char * key : { "Name", "ID" })
  {
    if (const auto field = fields.find(key); field != fields.end())
    {
      return field->second;
    }
  }
  return Text("Segment_", label);
}

Labels
KeepOnly(const Labels & layer, const std::vector<Label> & labels, const Context & context)
{
  return layer.Select(labels.empty() ? std::vector<Label>{ 0 } : labels, Quietly(context));
}

std::string
ListNames(const std::vector<Segment> & segments)
{
  std::string names;
  for (std::size_t i = 0; i < std::min(segments.size(), MostNamesListed); ++i)
  {
    names += Text(i > 0 ? ", " : "", '"', segments[i].GetName(), '"');
  }
  return names + (segments.size() > MostNamesListed ? " and more (see dexel info)" : "");
}

bool
AreNearlyEqual(const std::string & a, const std::string & b)
{
  return NormalizeName(a) == NormalizeName(b);
}

void
DropUnusedLayers(Segmentation & segmentation)
{
  std::map<std::size_t, std::size_t> newIndexOf;
  for (const Segment & segment : segmentation.segments)
  {
    newIndexOf[segment.layer] = 0;
  }
  std::vector<Labels> kept;
  for (auto & [oldIndex, newIndex] : newIndexOf)
  {
    newIndex = kept.size();
    kept.push_back(segmentation.layers[oldIndex]);
  }
  for (Segment & segment : segmentation.segments)
  {
    segment.layer = newIndexOf[segment.layer];
  }
  if (kept.empty())
  {
    kept.push_back(segmentation.layers[0]);
  }
  segmentation.layers = std::move(kept);
}

std::string
MakeColour(Label label)
{
  // Hues are a golden angle apart. Red, green and blue each follow a cosine of the hue, a third of a turn from the
  // next.
  constexpr double goldenAngle = 2.39996;
  constexpr double thirdOfATurn = 2.0944;
  constexpr double meanPercent = 62;
  constexpr double swingPercent = 30;
  constexpr Label  distinctColours = 1000;

  std::string colour;
  for (int channel = 0; channel < 3; ++channel)
  {
    const double angle = goldenAngle * static_cast<double>(label % distinctColours) - thirdOfATurn * channel;
    colour += Text(channel > 0 ? " " : "", std::round(meanPercent + swingPercent * std::cos(angle)) / 100);
  }
  return colour;
}

void
NameLooseLabels(Segmentation & segmentation)
{
  std::set<std::pair<std::size_t, Label>> described;
  for (const Segment & segment : segmentation.segments)
  {
    described.emplace(segment.layer, segment.label);
  }
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    const std::string suffix = segmentation.channels ? Text("_channel_", layer + 1) : "";
    for (const LabelSummary & summary : segmentation.layers[layer].Summarize())
    {
      if (described.count({ layer, summary.label }) == 0)
      {
        segmentation.segments.push_back(
          { layer,
            summary.label,
            { { "Name", Text("Segment_", summary.label, suffix) }, { "Color", MakeColour(summary.label) } } });
      }
    }
  }
  if (segmentation.segments.size() > MostSegments)
  {
    throw Error(Text("it has more than the limit of ", MostSegments, " segments; use a plain .nrrd"));
  }
}

void
ChooseSegments(Segmentation &                   segmentation,
               const std::vector<Label> &       labels,
               const std::vector<std::string> & names,
               FrontEnd                         frontEnd,
               const Context &                  context)
{
  std::vector<Segment> & segments = segmentation.segments;
  segmentation.hasChoice = !labels.empty() || !names.empty();
  std::set<Label> present;
  for (Segment & segment : segments)
  {
    segment.chosen = !segmentation.hasChoice;
    present.insert(segment.label);
  }

  ReportAbsent(labels, present, segmentation.layers.at(0).GetPixelType(), frontEnd, context);
  for (const Label label : labels)
  {
    const auto found = ChooseWhere(segments, [&](const Segment & segment) { return segment.label == label; });
    if (found.size() > 1)
    {
      throw Error(Compose("ambiguous-label",
                          "label ",
                          label,
                          " stands for ",
                          ListNames(found),
                          ", in different layers; use ",
                          OptionName{ "segment", "NAME" }));
    }
  }
  for (const std::string & name : names)
  {
    ChooseByName(segments, name);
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
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    segmentation.layers[layer] = KeepOnly(segmentation.layers[layer], ChosenIn(segmentation, layer), context);
  }
  std::vector<Segment> & segments = segmentation.segments;
  segments.erase(
    std::remove_if(segments.begin(), segments.end(), [](const Segment & segment) { return !segment.chosen; }),
    segments.end());
  DropUnusedLayers(segmentation);
}

void
DropSegments(Segmentation & segmentation, const std::vector<std::string> & names, const Context & context)
{
  // KeepChosen does the work, so the choice is set aside meanwhile.
  const std::vector<Segment> original = segmentation.segments;
  std::vector<Segment> &     segments = segmentation.segments;
  for (Segment & segment : segments)
  {
    segment.chosen = false;
  }
  for (const std::string & name : names)
  {
    ChooseByName(segments, name);
  }
  std::vector<bool> choiceOfKept;
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    segments[i].chosen = !segments[i].chosen;
    if (segments[i].chosen)
    {
      choiceOfKept.push_back(original[i].chosen);
    }
  }
  KeepChosen(segmentation, context);
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    segments[i].chosen = choiceOfKept[i];
  }
}

} // namespace dexel::detail
