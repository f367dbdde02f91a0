#ifndef dexelLayers_h
#define dexelLayers_h

#include "Images/dexelSlabs.h"
#include "Support/dexelText.h"
#include "dexelImageStreams.h"

// What the readers of plain images and of layered ones share.
namespace dexel::io
{

/** As Naming, and gives the remedy for grey values. */
template <typename TWork>
auto
Reading(const std::string & path, const TWork & work)
{
  return Naming(path, [&] {
    try
    {
      return work();
    }
    catch (const GreyValuesError & error)
    {
      const bool mark = std::string_view(error.what()).find("the negative value") != std::string_view::npos;
      throw GreyFileError(
        path,
        detail::Text(error.what(),
                     "; make a mask of it with --threshold LO[:HI]",
                     mark ? ", or, if that value marks voxels to ignore, choose with --label N" : ""));
    }
  });
}

inline void
RequireNoSegments(const Selection & selection)
{
  if (!selection.segments.empty())
  {
    throw Error("it has no named segments, as a .seg.nrrd has; choose with --label N");
  }
}

/** How the image's pixels become labels. */
inline detail::Reading
ReadingOf(const ImageHeader & header, const Selection & selection)
{
  return { detail::FrontEnd::Program, selection.threshold, !selection.labels.empty(), false, header.step };
}

inline bool
IsSegmentation(const std::string & path, const OpenedImage & image)
{
  return image.segmentation || IsSegmentation(path, image.header);
}

/** Whether a file of this name must describe its labels as segments. */
inline bool
NeedsSegments(const std::string & path)
{
  return IsSegmentation(path, ImageHeader()) || IsDicomPath(path);
}

/** With the selection's segments chosen. */
Segmentation
ReadSegments(const OpenedImage & image, const Selection & selection, const Context & context);

} // namespace dexel::io

#endif
