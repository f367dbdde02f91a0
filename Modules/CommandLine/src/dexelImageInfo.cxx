// `dexel info` for images and segmentations: their grid, and the size and place of each label, as text or as JSON. A
// plain label image is read a few slices at a time, so it may be larger than memory. An image of grey values has no
// labels, and gets its range of values instead.
#include "Pieces/dexelNumbering.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelCommands.h"
#include "dexelImageStreams.h"
#include "dexelWords.h"

#include <nlohmann/json.hpp>

#include <iomanip>

namespace dexel::cli
{
namespace
{
using detail::Text;
using detail::operator+;
using detail::operator-;
using detail::operator*;
using Json = nlohmann::ordered_json;

/** The text lists at most this many labels, so that an image of noise does not flood the terminal. */
constexpr std::size_t MostListedLabels = 250;

constexpr double CubicMillimetresPerMillilitre = 1000;

/** One label, with the segment that describes it if there is one, and the layer or channel that it is in. */
struct Entry
{
  LabelSummary               summary{ 0, 0, {} };
  std::optional<io::Segment> segment;
  std::size_t                layer = 0;

  /** The mean of the centres of its voxels, in LPS millimetres. It has no meaning if there are none. */
  Vector centroid{};
};

/** Returns an entry for each label of one layer, in order of rising value. */
std::vector<Entry>
MeasureLayer(const Labels & labels, std::size_t layer, const Context & context)
{
  const std::vector<LabelSummary>         summaries = labels.Summarize(detail::Quietly(context));
  const std::vector<detail::LabelMoments> moments = detail::MeasureLabels(labels);
  std::vector<Entry>                      entries;
  entries.reserve(summaries.size());
  for (std::size_t i = 0; i < summaries.size(); ++i)
  {
    entries.push_back({ summaries[i], std::nullopt, layer, moments.at(i).centroid });
  }
  return entries;
}

/** All that is printed. An image has either entries, or the lowest and the highest of its grey values. */
struct Description
{
  io::ImageHeader                      header;
  std::vector<Entry>                   entries;
  std::optional<std::array<double, 2>> greyRange;
};

/** Returns an entry for each chosen segment, including those that have no voxels. */
std::vector<Entry>
ListSegments(const io::Segmentation & segmentation, const Context & context)
{
  std::map<std::pair<std::size_t, Label>, Entry> measured;
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    for (const Entry & entry : MeasureLayer(segmentation.layers[layer], layer, context))
    {
      measured[{ layer, entry.summary.label }] = entry;
    }
  }
  std::vector<Entry> entries;
  for (const io::Segment & segment : segmentation.segments)
  {
    if (segment.chosen)
    {
      const Entry & found = measured[{ segment.layer, segment.label }];
      entries.push_back({ found.summary, segment, segment.layer, found.centroid });
      entries.back().summary.label = segment.label;
    }
  }
  return entries;
}

/** Returns an entry for each chosen label in each channel. */
std::vector<Entry>
ListChannels(const std::vector<Labels> & channels, const io::Selection & selection, const Context & context)
{
  std::vector<Entry> entries;
  for (std::size_t layer = 0; layer < channels.size(); ++layer)
  {
    const std::vector<Entry> own =
      MeasureLayer(channels[layer].Select(selection.labels, detail::Quietly(context)), layer, context);
    entries.insert(entries.end(), own.begin(), own.end());
  }
  return entries;
}

/** Returns an entry for each chosen label, by adding up as many slices at a time as fit in `memory`. */
std::vector<Entry>
ListLabels(io::LabelReader & reader, std::size_t memory, const Context & context)
{
  const Context                  aside = detail::Quietly(context);
  std::map<std::uint64_t, Entry> totals;
  for (std::int64_t first = 0, past = 0; first < reader.GetHeader().grid.box.size[2]; first = past)
  {
    past = reader.Advance(first, first + 1, memory, context);
    for (const Entry & part : MeasureLayer(reader.Get(first, past, aside).Select(reader.GetChosen(), aside), 0, aside))
    {
      Entry &            total = totals[part.summary.label];
      const std::int64_t voxels = total.summary.voxels + part.summary.voxels;
      const double       share = static_cast<double>(part.summary.voxels) / static_cast<double>(voxels);
      total.summary = { part.summary.label, voxels, Enclose(total.summary.bounds, part.summary.bounds) };
      total.centroid = total.centroid + share * (part.centroid - total.centroid);
    }
  }
  std::vector<Entry> entries;
  entries.reserve(totals.size());
  for (const auto & total : totals)
  {
    entries.push_back(total.second);
  }
  return entries;
}

/** Reads the input as a segmentation, as labels or as grey values, whichever it turns out to be. */
Description
Describe(const Options & options, const Context & context)
{
  try
  {
    if (const auto all = ReadSegmentation(options.input, options.selection, context))
    {
      return { all->header,
               all->channels ? ListChannels(all->layers, options.selection, context) : ListSegments(*all, context),
               std::nullopt };
    }
    io::LabelReader reader(options.input, options.selection, context);
    return { reader.GetHeader(), ListLabels(reader, options.memory, context), std::nullopt };
  }
  catch (const io::GreyFileError &)
  {
    const auto [header, range] = ReadRange(options.input, options.selection, context);
    return { header, {}, range };
  }
}

/** Returns the volume of a label in cubic millimetres. */
double
VolumeOf(const LabelSummary & summary, const Grid & grid)
{
  return static_cast<double>(summary.voxels) * grid.spacing[0] * grid.spacing[1] * grid.spacing[2];
}

/** Returns the sum of the voxels of all entries. A voxel that is in two layers counts twice. */
std::int64_t
CountForeground(const Description & description)
{
  std::int64_t voxels = 0;
  for (const Entry & entry : description.entries)
  {
    voxels += entry.summary.voxels;
  }
  return voxels;
}

std::string
ToJson(const Description & description)
{
  const Grid & grid = description.header.grid;
  Json         json{ { "kind", "image" },
             { "dimension", grid.dimension },
             { "size", grid.box.size },
             { "spacing", grid.spacing },
             { "origin", grid.origin },
             { "axes", grid.axes },
             { "pixel_type", io::NameOf(description.header.type) },
             { "layers", description.header.layers } };
  if (description.greyRange)
  {
    json["grey_range"] = *description.greyRange;
  }
  else
  {
    json["foreground_voxels"] = CountForeground(description);
    json["labels"] = Json::array();
  }
  for (const auto & [summary, segment, layer, centroid] : description.entries)
  {
    Json label{ { "label", static_cast<std::uint64_t>(summary.label) },
                { "voxels", summary.voxels },
                { "volume", VolumeOf(summary, grid) },
                { "start", summary.bounds.start },
                { "size", summary.bounds.size },
                { "centroid", summary.voxels > 0 ? Json(centroid) : Json() } };
    if (segment)
    {
      label["name"] = segment->GetName();
    }
    if (segment || description.header.layers > 1)
    {
      label["layer"] = layer;
    }
    json["labels"].push_back(std::move(label));
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string
ToText(const Description & description)
{
  const Grid & grid = description.header.grid;
  // Adding zero turns -0 into 0.
  const auto  tidy = [](const Vector & v) { return Vector{ v[0] + 0.0, v[1] + 0.0, v[2] + 0.0 }; };
  std::string text = Text("size        ",
                          io::Join(grid.box.size, " x ", grid.dimension),
                          " voxels of ",
                          io::NameOf(description.header.type),
                          '\n');
  text += Text("spacing     ", grid.spacing, " mm\norigin      ", tidy(grid.origin), " mm, LPS\n");
  text += Text("axes        ", tidy(grid.axes[0]), ' ', tidy(grid.axes[1]), ' ', tidy(grid.axes[2]), '\n');
  if (description.greyRange)
  {
    const auto [lowest, highest] = *description.greyRange;
    text += Text("grey values ", lowest, " to ", highest, "; make a mask with --threshold LO[:HI]");
    // Training data often marks the voxels to ignore with -1, and is a label image otherwise.
    if (lowest == -1)
    {
      text += ", or choose labels with --label N";
    }
    return text + '\n';
  }
  text += Text("foreground  ", CountForeground(description), " voxels\nlabels      ", description.entries.size(), '\n');

  for (std::size_t i = 0; i < std::min(MostListedLabels, description.entries.size()); ++i)
  {
    const auto & [summary, segment, layer, centroid] = description.entries[i];
    text += Text(std::setw(10), static_cast<std::uint64_t>(summary.label), std::setw(12), summary.voxels, " voxels");
    text += Text(std::setw(12), VolumeOf(summary, grid) / CubicMillimetresPerMillilitre, " ml");
    if (description.header.layers > 1)
    {
      text += Text("  layer ", layer);
    }
    if (segment)
    {
      text += "  " + segment->GetName();
    }
    if (summary.voxels > 0)
    {
      text += Text("  centroid ", std::fixed, std::setprecision(2), tidy(centroid), " mm");
    }
    text += '\n';
  }
  if (description.entries.size() > MostListedLabels)
  {
    text += "and more, which --json lists\n";
  }
  return text;
}
} // namespace

std::string
DescribeImage(const Options & options, const Context & context)
{
  const Description description = Describe(options, context);
  return options.json ? ToJson(description) : ToText(description);
}

} // namespace dexel::cli
