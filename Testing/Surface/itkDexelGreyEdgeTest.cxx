// The filters' surfaces on a grey edge, and their margins from surfaces, held to a ball of known radius.
#include "dexelMeshOracle.h"
#include "dexelPolyData.h"
#include "itkDexelDilateImageFilter.h"
#include "itkDexelMorphologyFilter.h"
#include "itkDexelToImageFilter.h"
#include "itkDexelToPolyDataFilter.h"
#include "itkImage.h"
#include "itkImageRegionIteratorWithIndex.h"
#include "itkImageToDexelFilter.h"
#include "itkStreamingImageFilter.h"

#include <gtest/gtest.h>

namespace
{
using namespace dexel::test;
using Mask = itk::Image<std::uint8_t, 3>;
using Scan = itk::Image<float, 3>;

constexpr double Radius = 15;

/** Returns valueAt(distance from the origin) on thick slices, in a region that starts below index zero. */
template <typename TImage, typename TValueAt>
typename TImage::Pointer
MakeImage(const TValueAt & valueAt)
{
  auto image = TImage::New();
  image->SetRegions({ { { -20, -20, -8 } }, { { 41, 41, 17 } } });
  image->SetSpacing(std::array{ 1.17, 1.17, 3.0 }.data());
  image->SetOrigin(std::array{ 0.2, 0.1, 0.7 }.data());
  image->Allocate();
  for (itk::ImageRegionIteratorWithIndex<TImage> voxel(image, image->GetBufferedRegion()); !voxel.IsAtEnd(); ++voxel)
  {
    const auto point = image->template TransformIndexToPhysicalPoint<double>(voxel.GetIndex());
    voxel.Set(static_cast<typename TImage::PixelType>(valueAt(point.GetVectorFromOrigin().GetNorm())));
  }
  return image;
}

/** The edge of the ball is at 300. */
Scan::Pointer
MakeScan()
{
  return MakeImage<Scan>([](double distance) { return 300 + 100 * (Radius - distance); });
}

Mask::Pointer
MakeMask()
{
  return MakeImage<Mask>([](double distance) { return distance <= Radius; });
}

double
LargestErrorOfSurface(const itk::DexelImage * dexels)
{
  auto surface = itk::DexelToPolyDataFilter::New();
  surface->SetInput(dexels);
  surface->Update();
  const dexel::Mesh mesh = dexel::detail::FromPolyData(*surface->GetOutput());
  return VertexErrors(mesh, [](const dexel::Vector & p) { return std::sqrt(Inner(p, p)) - Radius; }).back();
}

/** Returns the radius of the ball that has the volume of a mask. */
double
RadiusOf(const Mask & mask)
{
  const std::uint8_t * first = mask.GetBufferPointer();
  const auto           voxels = std::count(first, first + mask.GetBufferedRegion().GetNumberOfPixels(), 1);
  return std::cbrt(static_cast<double>(voxels) * 1.17 * 1.17 * 3 * 3 / (4 * std::acos(-1.0)));
}

TEST(GreyEdgeFilters, AThresholdKeepsItsEdgeThroughAClosing)
{
  auto dexels = itk::ImageToDexelFilter<Scan>::New();
  auto closing = itk::DexelMorphologyFilter::New();
  dexels->SetInput(MakeScan());
  dexels->SetThreshold(300);
  closing->SetInput(dexels->GetOutput());
  closing->SetOperation(dexel::Operation::Close);
  closing->SetRadius(2);

  // Interpolating the distance across a slice of 3 mm is up to 3^2 / (8 * 15) mm out.
  EXPECT_LT(LargestErrorOfSurface(dexels->GetOutput()), 0.08);
  EXPECT_LT(LargestErrorOfSurface(closing->GetOutput()), 0.08);

  auto image = itk::DexelToImageFilter<Mask>::New();
  closing->SetOperation(dexel::Operation::Dilate);
  closing->SetMeasure(dexel::Measure::Surface);
  image->SetInput(closing->GetOutput());
  image->Update();
  EXPECT_NEAR(RadiusOf(*image->GetOutput()), Radius + 2, 0.1);
}

TEST(GreyEdgeFilters, AGreyImageRefinesAMask)
{
  auto dexels = itk::ImageToDexelFilter<Mask>::New();
  dexels->SetInput(MakeMask());
  EXPECT_GT(LargestErrorOfSurface(dexels->GetOutput()), 0.3);
  dexels->SetGreyImage(MakeScan());
  EXPECT_THROW(dexels->Update(), itk::ExceptionObject);
  dexels->SetLevel(300);
  EXPECT_LT(LargestErrorOfSurface(dexels->GetOutput()), 0.08);
  dexels->SetGreyImage(static_cast<const Scan *>(nullptr));
  EXPECT_GT(LargestErrorOfSurface(dexels->GetOutput()), 0.3);
}

TEST(GreyEdgeFilters, AnImageFilterMeasuresFromTheSurfaceAlsoWhenStreamed)
{
  const Mask::Pointer mask = MakeMask();
  auto                dilation = itk::DexelDilateImageFilter<Mask>::New();
  auto                streamed = itk::StreamingImageFilter<Mask, Mask>::New();
  dilation->SetInput(mask);
  dilation->SetRadius(3);
  streamed->SetInput(dilation->GetOutput());
  streamed->SetNumberOfStreamDivisions(5);
  const auto meanMargin = [&] {
    streamed->Update();
    return RadiusOf(*streamed->GetOutput()) - RadiusOf(*mask);
  };
  EXPECT_LT(meanMargin(), 2.5);
  dilation->SetMeasure(dexel::Measure::Surface);
  EXPECT_NEAR(meanMargin(), 3, 0.1);
  dilation->SetRounding(dexel::Rounding::Outward);
  EXPECT_GT(meanMargin(), 4);
}

} // namespace
