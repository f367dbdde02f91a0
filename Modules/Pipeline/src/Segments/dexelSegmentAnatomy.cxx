// A segmentation keeps its layers, so that a nerve which overlaps its bone is still there to be protected.
#include "dexelSegmentAnatomy.h"

#include "Support/dexelTask.h"

#include <algorithm>

namespace dexel::detail
{

GuideAnatomy
ToGuideAnatomy(const Segmentation & segmentation, const Context & context)
{
  Label highest = 0;
  for (const Segment & segment : segmentation.segments)
  {
    highest = std::max(highest, segment.label);
  }
  const Context                   quiet = Quietly(context);
  GuideAnatomy                    anatomy;
  std::vector<std::vector<Label>> unchangedInLayer(segmentation.layers.size());
  for (const Segment & segment : segmentation.segments)
  {
    const Labels & layer = segmentation.layers[segment.layer];
    const bool     clashes = anatomy.image.names.count(segment.label) != 0;
    const Label    value = clashes ? ++highest : segment.label;
    anatomy.image.names[value] = segment.GetName();
    if (segment.chosen)
    {
      anatomy.chosen.push_back(value);
    }
    if (clashes)
    {
      Note(context,
           "segment-renumbered",
           "another segment has the value of \"",
           segment.GetName(),
           "\", so in the plan it is label ",
           value);
    }
    if (clashes || segment.ownsLayer)
    {
      anatomy.image.layers.push_back(
        (segment.ownsLayer ? layer : layer.Select({ segment.label }, quiet)).Merge(value, quiet));
    }
    else
    {
      unchangedInLayer[segment.layer].push_back(value);
    }
  }
  for (std::size_t i = 0; i < segmentation.layers.size(); ++i)
  {
    if (!unchangedInLayer[i].empty())
    {
      anatomy.image.layers.push_back(segmentation.layers[i].Select(unchangedInLayer[i], quiet));
    }
  }
  return anatomy;
}

} // namespace dexel::detail
