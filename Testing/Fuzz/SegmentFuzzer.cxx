// Any fields, as `key:=value` lines, give either an Error or segments that can be chosen, merged and flattened without
// losing a voxel, and that are read back as they were written.
#include "dexelSegmentation.h"
#include "dexelWords.h"

#include <cstdlib>

namespace
{
using namespace dexel;
using namespace dexel::io;

const Context OneThread{ 1, {}, {} };

void
Require(bool condition)
{
  if (!condition)
  {
    std::abort();
  }
}

std::int64_t
CountCovered(const Segmentation & segmentation)
{
  Labels covered = segmentation.layers.at(0);
  for (const Labels & layer : segmentation.layers)
  {
    covered = Combine(covered, layer, Boolean::Union, OneThread);
  }
  return covered.Merge(1, OneThread).Summarize().at(0).voxels;
}

void
RequireReadBack(const Segmentation & segmentation)
{
  try
  {
    const Segmentation again = ParseSegments(DescribeSegments(segmentation));
    Require(again.segments.size() == segmentation.segments.size() && again.offset == segmentation.offset);
    for (std::size_t i = 0; i < again.segments.size(); ++i)
    {
      const Segment & a = again.segments[i];
      const Segment & b = segmentation.segments[i];
      Require(a.layer == b.layer && a.label == b.label && a.GetName() == b.GetName());
    }
  }
  catch (const Error &)
  {
    std::abort();
  }
}

void
Exercise(const ImageHeader & header, const Selection & selection)
{
  Segmentation                                     segmentation = ParseSegments(header);
  const std::array<std::array<std::uint8_t, 6>, 3> rows{
    { { 1, 2, 3, 0, 0, 0 }, { 0, 0, 0, 1, 2, 0 }, { 0, 0, 1, 0, 0, 5 } }
  };
  for (std::int64_t layer = 0; layer < header.layers; ++layer)
  {
    segmentation.layers.push_back(
      Labels::FromPixels({ rows.at(layer).data() }, header.grid, Negatives::Refuse, OneThread));
  }
  const std::int64_t covered = CountCovered(segmentation);
  NameLooseLabels(segmentation);
  RequireReadBack(segmentation);

  ChooseSegments(segmentation, selection.labels, selection.segments, detail::FrontEnd::Program, OneThread);
  if (selection.binary)
  {
    MergeChosen(segmentation, OneThread);
    RequireReadBack(segmentation);
  }
  Require(CountCovered(segmentation) == covered);
  Flatten(segmentation, OneThread);
  RequireReadBack(segmentation);
  Require(CountCovered(segmentation) == covered);
  KeepChosen(segmentation, OneThread);
  RequireReadBack(segmentation);
}
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  ImageHeader header;
  header.grid.box.size = { 6, 1, 1 };
  Selection selection;
  for (const std::string & line : Split(std::string(data, data + size), '\n'))
  {
    if (const auto mark = line.find(":="); mark != std::string::npos)
    {
      header.fields[line.substr(0, mark)] = line.substr(mark + 2);
    }
    else if (!line.empty())
    {
      selection.segments.push_back(line);
    }
  }
  for (int variant = 0; variant < 6; ++variant)
  {
    header.layers = 1 + variant / 2;
    selection.binary = variant % 2 == 1;
    try
    {
      Exercise(header, selection);
    }
    catch (const Error & error)
    {
      Require(*error.what() != '\0');
    }
  }
  return 0;
}
