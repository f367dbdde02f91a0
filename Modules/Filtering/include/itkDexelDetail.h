// The bridge between ITK and the pipeline: ITK's images as the pipeline's values, and its progress, warnings and
// exceptions as a context. It is for the filters' templates only, and may change in any release.
#ifndef itkDexelDetail_h
#define itkDexelDetail_h

#include "dexelExport.h"
#include "dexelPlacement.h"
#include "dexelRun.h"
#include "itkDexelImage.h"
#include "itkImageBase.h"
#include "itkProcessObject.h"

namespace itk::DexelDetail
{

/** Calls body with the filter's threads, progress, abort flag and warnings, and turns its errors into ITK's. */
DEXEL_EXPORT void
Run(ProcessObject & filter, const std::function<void(const dexel::Context &)> & body);

/** Runs a step on whole inputs, with the filters' spelling and failures. Call it from the body of Run. */
DEXEL_EXPORT dexel::detail::Value
RunStep(const dexel::detail::Step &   step,
        const dexel::detail::Inputs & inputs,
        const dexel::detail::Wanted & wanted,
        const dexel::Context &        context);

/** Runs a step from dexels to dexels of the same kind, and stores the result in `output`. `second` is B of a boolean,
 * a mask, or null. `box` is the output's, if it differs from the input's. */
DEXEL_EXPORT void
RunOnDexels(const dexel::detail::Step &       step,
            const DexelImage &                input,
            const DexelImage *                second,
            const std::optional<dexel::Box> & box,
            DexelImage &                      output,
            const dexel::Context &            context,
            const dexel::detail::Companions & companions = {});

/** Returns the labels of dexels that go with a filter's input, or nullopt for null. Throws dexel::Error for a solid,
 * and calls it `name`. */
DEXEL_EXPORT std::optional<dexel::detail::LabelImage>
ToCompanion(const DexelImage * dexels, const char * name);

/** Moves values into and out of a DexelImage, with the grey scan that its public methods do not show. */
struct DEXEL_EXPORT DexelAccess
{
  static dexel::detail::Value
  GetValue(const DexelImage & dexels);

  /** The value is a label image or a solid. */
  static void
  SetValue(DexelImage & dexels, const dexel::detail::Value & value);
};

/** Returns the scale step of the file that an image was read from, or 0 if it had none. */
DEXEL_EXPORT double
ScaleStep(const Object & image);

/** Gives a result on `box` the metadata of its source. `first` is the index that the metadata counts from. */
DEXEL_EXPORT void
CopyMetaData(const Object & source, const dexel::Index & first, Object & result, dexel::Box box);

/** Returns a region as a box, which is one voxel thick for a 2-D region. */
template <unsigned int VDimension>
dexel::Box
ToBox(const ImageRegion<VDimension> & region)
{
  static_assert(VDimension == 2 || VDimension == 3, "Dexel filters take 2-D and 3-D images");
  dexel::Box box{ { 0, 0, 0 }, { 1, 1, 1 } };
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    box.start[axis] = region.GetIndex(axis);
    box.size[axis] = static_cast<std::int64_t>(region.GetSize(axis));
  }
  return box;
}

/** Returns the first axes of a box as a region. */
template <unsigned int VDimension>
ImageRegion<VDimension>
ToRegion(const dexel::Box & box)
{
  ImageRegion<VDimension> region;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    region.SetIndex(axis, static_cast<IndexValueType>(box.start[axis]));
    region.SetSize(axis, static_cast<SizeValueType>(box.size[axis]));
  }
  return region;
}

/** Returns the grid of a region of an image. */
template <unsigned int VDimension>
dexel::Grid
ToGrid(const ImageBase<VDimension> & image, const ImageRegion<VDimension> & region)
{
  dexel::Grid grid;
  grid.box = ToBox(region);
  grid.dimension = VDimension;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    grid.spacing[axis] = image.GetSpacing()[axis];
    grid.origin[axis] = image.GetOrigin()[axis];
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      grid.axes[axis][i] = image.GetDirection()(i, axis);
    }
  }
  return grid;
}

/** Returns the grid of the whole image. */
template <unsigned int VDimension>
dexel::Grid
ToGrid(const ImageBase<VDimension> & image)
{
  return ToGrid(image, image.GetLargestPossibleRegion());
}

/** Returns the pixels of the image's requested region, in place. Throws dexel::Error if they are not in memory. */
template <typename TImage>
dexel::ConstPixels
View(const TImage & image)
{
  const auto & region = image.GetRequestedRegion();
  if (region.GetNumberOfPixels() == 0)
  {
    return {};
  }
  if (!image.GetBufferedRegion().IsInside(region) || image.GetBufferPointer() == nullptr)
  {
    throw dexel::Error("the input's pixels are not in memory; allocate or update the whole image first");
  }
  return { image.GetBufferPointer() + image.ComputeOffset(region.GetIndex()),
           dexel::PixelTypeOf<typename TImage::PixelType>(),
           image.GetOffsetTable()[1],
           image.GetOffsetTable()[2] };
}

/** Returns the image's requested region as an input of the pipeline. `choosing` says that labels will be chosen. */
template <typename TImage>
dexel::detail::PixelImage
ToInput(const TImage & image, bool choosing = false)
{
  using Pixel = typename TImage::PixelType;
  dexel::detail::Reading reading;
  reading.choosing = choosing;
  reading.boolean = std::is_same_v<Pixel, bool>;
  reading.step = std::is_floating_point_v<Pixel> ? ScaleStep(image) : 0;
  return { View(image), ToGrid(image, image.GetRequestedRegion()), reading };
}

/** Returns the labels of an image that goes with a filter's input, or nullopt for null. */
template <typename TImage>
std::optional<dexel::detail::LabelImage>
ReadCompanion(const TImage * image, dexel::Context context)
{
  if (image == nullptr)
  {
    return std::nullopt;
  }
  context.progress = nullptr;
  return ReadPixels(ToInput(*image), context);
}

/** Asks for all of each input of a filter. */
inline void
RequestWholeInputs(ProcessObject & filter)
{
  for (const DataObject::Pointer & input : filter.GetInputs())
  {
    if (input != nullptr)
    {
      input->SetRequestedRegionToLargestPossibleRegion();
    }
  }
}

/** Returns a pointer that keeps the image's pixels alive, even if the image releases them. */
template <typename TImage>
std::shared_ptr<const void>
HoldPixels(const TImage & image)
{
  return std::make_shared<typename TImage::PixelContainerConstPointer>(image.GetPixelContainer());
}

/** Allocates the image's requested region, and returns the request to fill it. */
template <typename TImage>
dexel::detail::Wanted
AllocateOutput(TImage & image)
{
  const auto buffer = image.GetBufferPointer() == nullptr ? dexel::Buffer::Fresh : dexel::Buffer::Unknown;
  image.SetBufferedRegion(image.GetRequestedRegion());
  image.Allocate();

  dexel::detail::Wanted wanted;
  wanted.box = ToBox(image.GetRequestedRegion());
  wanted.target = { { image.GetBufferPointer(), dexel::PixelTypeOf<typename TImage::PixelType>() }, buffer };
  return wanted;
}

} // namespace itk::DexelDetail

#endif
