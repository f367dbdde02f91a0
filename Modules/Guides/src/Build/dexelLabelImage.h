// What a guide needs of a label image that may have several layers: its labels, their names and their surfaces.
#ifndef dexelLabelImage_h
#define dexelLabelImage_h

#include "Build/dexelFrame.h"
#include "dexelGuidePlan.h"

namespace dexel::detail
{

inline bool
IsAmong(Label label, const std::vector<Label> & labels)
{
  return std::find(labels.begin(), labels.end(), label) != labels.end();
}

/** Returns the labels that are present in any layer, by rising value. */
std::vector<Label>
ListLabelsOf(const NamedLabels & image, const Context & context);

/** Returns a label's name, or else "label 3". */
std::string
NameOfLabel(const std::map<Label, std::string> & names, Label label);

/** Returns words for a label in a message: its name in quotes and then its value, or its value alone. */
std::string
DescribeLabel(const std::map<Label, std::string> & names, Label label);

/** Returns the voxels of these labels, from all layers, as label 1. The image must have a layer. */
Labels
MergeLabels(const NamedLabels & image, const std::vector<Label> & labels, const Context & context);

/** Returns the part of an image whose surfaces within `bounds` are those of the whole image. The bounds are in `frame`,
 * and may be infinite. The result has no layers if they miss the image. */
NamedLabels
Crop(const NamedLabels & image, const Bounds & bounds, const Frame & frame, const Context & context);

/** A label's closed surface, in LPS. */
struct LabelSurface
{
  Label        label;
  std::int64_t voxels;
  Mesh         mesh;
};

/** Returns the surface of each label, by rising value. */
std::vector<LabelSurface>
MeshEachLabel(const NamedLabels & image, const Context & context);

} // namespace dexel::detail

#endif
