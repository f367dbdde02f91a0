// What the filters' templates share. Not for use outside this module.
#ifndef itkDexelDetail_h
#define itkDexelDetail_h

#include "dexelExport.h"
#include "dexelRules.h"
#include "itkImageBase.h"
#include "itkProcessObject.h"

namespace itk::DexelDetail
{

/** Calls body with the filter's threads, progress, abort flag and warnings, and turns its errors into ITK's. */
DEXEL_EXPORT void
Run(ProcessObject & filter, const std::function<void(const dexel::Context &)> & body);

/** Calls work(job, context) as Run does, for a filter that makes its whole output at once. */
DEXEL_EXPORT void
RunJob(ProcessObject & filter, const std::function<void(dexel::detail::Job &, const dexel::Context &)> & work);

/** The scale step of the file that an image was read from, or 0. */
DEXEL_EXPORT double
ScaleStep(const Object & image);

/** Gives a result on `box` the metadata of its source. `first` is the index that the metadata counts from. */
DEXEL_EXPORT void
CopyMetaData(const Object & source, const dexel::Index & first, Object & result, dexel::Box box);

/** The context for the stretch [from, to] of the progress. */
DEXEL_EXPORT dexel::Context
Part(const dexel::Context & context, double from, double to);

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

template <unsigned int VDimension>
dexel::Grid
ToGrid(const ImageBase<VDimension> & image)
{
  return ToGrid(image, image.GetLargestPossibleRegion());
}

/** The pixels of the image's requested region, in place. */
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

template <typename TImage>
dexel::detail::Reading
ReadingOf(const TImage & image)
{
  using Pixel = typename TImage::PixelType;
  return { dexel::detail::FrontEnd::Filters,
           {},
           false,
           std::is_same_v<Pixel, bool>,
           std::is_floating_point_v<Pixel> ? ScaleStep(image) : 0 };
}

/** The labels in the image's requested region. */
template <typename TImage>
dexel::Labels
Read(const TImage & image, const dexel::Context & context, const std::optional<std::array<double, 2>> & threshold = {})
{
  dexel::detail::Reading reading = ReadingOf(image);
  reading.threshold = threshold;
  dexel::detail::PixelReader reader(reading);
  dexel::Labels              labels = reader.Read(View(image), ToGrid(image, image.GetRequestedRegion()), context);
  reader.Report(context);
  return labels;
}

/** Allocates the image's requested region, and says what its pixels hold. */
template <typename TImage>
std::pair<dexel::Pixels, dexel::Buffer>
Allocate(TImage & image)
{
  const auto buffer = image.GetBufferPointer() == nullptr ? dexel::Buffer::Fresh : dexel::Buffer::Unknown;
  image.SetBufferedRegion(image.GetRequestedRegion());
  image.Allocate();
  return { { image.GetBufferPointer(), dexel::PixelTypeOf<typename TImage::PixelType>() }, buffer };
}

/** Allocates the image's requested region, which is the labels' box, and fills it. */
template <typename TImage>
void
Write(const dexel::Labels & labels, TImage & image, const dexel::Context & context)
{
  const auto [pixels, buffer] = Allocate(image);
  labels.ToPixels(pixels, buffer, context);
}

} // namespace itk::DexelDetail

#endif
