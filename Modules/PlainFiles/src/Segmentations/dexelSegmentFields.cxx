// Converts between segments and the free fields by which a .seg.nrrd of 3D Slicer describes them. A field such as
// Segment12_Name belongs to one segment, and one that starts with Segmentation_ to them all.
#include "Support/dexelText.h"
#include "dexelSegmentation.h"
#include "dexelWords.h"

#include <set>

namespace dexel::io
{
namespace
{
using detail::Text;

/** The field that says where the grid starts within the image that the segments were drawn on. */
constexpr const char * OffsetKey = "Segmentation_ReferenceImageExtentOffset";

/** Splits a key such as "Segment12_Name" into 12 and "Name". Returns nullopt for a key that belongs to no segment. */
std::optional<std::pair<std::uint32_t, std::string>>
SplitKey(const std::string & key)
{
  constexpr std::string_view prefix = "Segment";
  const auto                 underscore = key.find('_');
  if (!StartsWith(key, prefix) || underscore == std::string::npos)
  {
    return std::nullopt;
  }
  const auto number = ToNumber<std::uint32_t>(key.substr(prefix.size(), underscore - prefix.size()));
  if (!number)
  {
    return std::nullopt;
  }
  return std::pair(*number, key.substr(underscore + 1));
}

[[noreturn]] void
Refuse(const std::string & field, const std::string & fault)
{
  RefuseMalformed("its field " + field + ' ' + fault + "; save the segmentation again from Slicer");
}

/** Returns the segment of a number, from its own `fields`, in a file of so many `layers`. */
Segment
ParseSegment(std::uint32_t number, Fields fields, std::int64_t layers)
{
  const auto layerField = fields.extract("Layer");
  const auto labelField = fields.extract("LabelValue");
  fields.erase("Extent");

  // Before there were shared layers, a segment had neither field, and filled the layer of its own number.
  std::optional<std::uint32_t> layer = number;
  if (layerField)
  {
    layer = ToNumber<std::uint32_t>(layerField.mapped());
  }
  else if (labelField && layers == 1)
  {
    layer = 0;
  }
  const auto label = labelField ? ToNumber<Label>(labelField.mapped()) : 1;
  if (!layer || *layer >= layers)
  {
    Refuse(Text("Segment", number, "_Layer"), Text("names none of its ", layers, " layers"));
  }
  if (!label || *label <= 0)
  {
    Refuse(Text("Segment", number, "_LabelValue"), "is no whole number above zero");
  }
  return { *layer, *label, std::move(fields), !labelField };
}

/** Returns the first and last index of a layer's labels along each axis, as the field Extent holds them. An empty layer
 * has 0 and -1. */
std::string
ExtentOf(const Labels & layer)
{
  Box bounds;
  for (const LabelSummary & summary : layer.Summarize())
  {
    bounds = Enclose(bounds, summary.bounds);
  }
  std::vector<std::int64_t> extent;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const std::int64_t first = CountVoxels(bounds) > 0 ? bounds.start[axis] - layer.GetGrid().box.start[axis] : 0;
    extent.insert(extent.end(), { first, first + bounds.size[axis] - 1 });
  }
  return Join(extent, " ");
}
} // namespace

bool
IsSegmentation(const std::string & path, const ImageHeader & header)
{
  return HasExtension(path, ".seg.nrrd") || HasExtension(path, ".seg.nhdr") || header.fields.count("Segment0_ID") > 0;
}

Segmentation
ParseSegments(const ImageHeader & header)
{
  Segmentation segmentation;
  segmentation.header = header;
  segmentation.header.fields.clear();

  std::map<std::uint32_t, Fields> numbered;
  for (const auto & [key, value] : header.fields)
  {
    if (const auto split = SplitKey(key))
    {
      numbered[split->first][split->second] = value;
    }
    else if (key == OffsetKey)
    {
      const auto offset = ToNumbers<std::int32_t>(value);
      if (offset.size() != 3)
      {
        Refuse(key, "is not three whole numbers");
      }
      std::copy(offset.begin(), offset.end(), segmentation.offset.begin());
    }
    else
    {
      segmentation.header.fields[key] = value;
    }
  }

  // A segment is known by its layer and its value there.
  std::set<std::pair<std::size_t, Label>> places;
  for (auto & [number, fields] : numbered)
  {
    const Segment & segment =
      segmentation.segments.emplace_back(ParseSegment(number, std::move(fields), header.layers));
    if (!places.emplace(segment.layer, segment.label).second)
    {
      Refuse(Text("Segment", number, "_LabelValue"), "repeats that of another segment in its layer");
    }
  }
  // A segment without a value has got 1. It takes its whole layer only if no other segment is in that.
  for (Segment & segment : segmentation.segments)
  {
    const auto next = places.upper_bound({ segment.layer, 1 });
    segment.ownsLayer = segment.ownsLayer && (next == places.end() || next->first != segment.layer);
  }
  return segmentation;
}

ImageHeader
DescribeSegments(Segmentation segmentation)
{
  NameLooseLabels(segmentation);
  ImageHeader header = segmentation.header;
  header.grid = segmentation.layers.at(0).GetGrid();
  header.layers = static_cast<std::int64_t>(segmentation.layers.size());
  header.interleaved = true;

  const Index & start = header.grid.box.start;
  const Index & offset = segmentation.offset;
  header.fields[OffsetKey] = Join(Index{ offset[0] + start[0], offset[1] + start[1], offset[2] + start[2] }, " ");
  header.fields.emplace("Segmentation_ContainedRepresentationNames", "Binary labelmap|");
  // Every version of Slicer reads the older of the two names for this field.
  if (header.fields.count("Segmentation_SourceRepresentation") == 0)
  {
    header.fields.emplace("Segmentation_MasterRepresentation", "Binary labelmap");
  }

  // Slicer crops a whole layer to the extent of its first segment, so each segment gets its layer's.
  std::vector<std::string> extents(segmentation.layers.size());
  std::transform(segmentation.layers.begin(), segmentation.layers.end(), extents.begin(), ExtentOf);

  std::set<std::string> identifiers;
  for (std::size_t number = 0; number < segmentation.segments.size(); ++number)
  {
    Segment & segment = segmentation.segments[number];
    Fields &  fields = segment.fields;
    if (segment.label < 0)
    {
      throw Error(detail::Compose("negative-values",
                                  "a segment cannot have the value ",
                                  segment.label,
                                  "; threshold the image if it is a scan, or else write a plain .nrrd"));
    }
    fields["Name"] = segment.GetName();
    fields.emplace("ID", Text("Segment_", segment.label));
    while (!identifiers.insert(fields["ID"]).second)
    {
      fields["ID"] += Text('_', number);
    }
    // The oldest files have another name for the colour.
    if (auto old = fields.extract("DefaultColor"))
    {
      fields.emplace("Color", old.mapped());
    }
    fields["Layer"] = Text(segment.layer);
    fields["LabelValue"] = Text(segment.label);
    fields["Extent"] = extents.at(segment.layer);
    for (const auto & [key, value] : fields)
    {
      header.fields[Text("Segment", number, '_', key)] = value;
    }
  }
  return header;
}

} // namespace dexel::io
