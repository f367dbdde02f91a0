// Holds the filters that measure, and those that other images steer, to closed forms, in 2-D and in 3-D.
#include "itkDexelCompareImageFilter.h"
#include "itkDexelDilateImageFilter.h"
#include "itkDexelDistanceImageFilter.h"
#include "itkDexelPiecesImageFilter.h"
#include "itkDexelThicknessImageFilter.h"
#include "itkImageRegionIteratorWithIndex.h"

#include <gtest/gtest.h>

namespace
{
/** Returns an image with steps of 0.5 mm along axis 0. Label 1 is a slab at x in [2, 6), and label 2 one in [9, 11). */
template <unsigned int VDimension>
auto
MakeSlabs()
{
  using Image = itk::Image<std::uint8_t, VDimension>;
  auto image = Image::New();
  image->SetRegions({ Image::IndexType::Filled(-3), Image::SizeType::Filled(18) });
  auto spacing = image->GetSpacing();
  spacing[0] = 0.5;
  image->SetSpacing(spacing);
  image->Allocate();
  for (itk::ImageRegionIteratorWithIndex<Image> voxel(image, image->GetBufferedRegion()); !voxel.IsAtEnd(); ++voxel)
  {
    const auto x = voxel.GetIndex()[0];
    voxel.Set((x >= 2 && x < 6) + 2 * (x >= 9 && x < 11));
  }
  return image;
}

/** Returns the output of a filter at this place along axis 0. */
template <typename TFilter>
auto
At(const TFilter & filter, int x)
{
  filter->Update();
  auto index = filter->GetOutput()->GetBufferedRegion().GetUpperIndex();
  index[0] = x;
  return filter->GetOutput()->GetPixel(index);
}

template <unsigned int VDimension>
void
CheckMaps()
{
  using Image = itk::Image<std::uint8_t, VDimension>;
  const auto image = MakeSlabs<VDimension>();

  const auto distance = itk::DexelDistanceImageFilter<Image>::New();
  distance->SetInput(image);
  EXPECT_FLOAT_EQ(At(distance, -3), 2.5F);
  EXPECT_FLOAT_EQ(At(distance, 3), 0);
  EXPECT_EQ(distance->GetOutput()->GetSpacing(), image->GetSpacing());
  distance->SignedOn();
  EXPECT_FLOAT_EQ(At(distance, 3), -1);
  distance->SetLabels({ 2 });
  EXPECT_FLOAT_EQ(At(distance, 3), 3);

  const auto thickness = itk::DexelThicknessImageFilter<Image>::New();
  thickness->SetInput(image);
  EXPECT_FLOAT_EQ(At(thickness, 2), 2);
  EXPECT_FLOAT_EQ(At(thickness, 9), 1);
  EXPECT_FLOAT_EQ(At(thickness, 7), 0);
  thickness->BackgroundOn();
  EXPECT_FLOAT_EQ(At(thickness, 7), 2);
  EXPECT_FLOAT_EQ(At(thickness, 2), 0);
}

template <unsigned int VDimension>
void
CheckPiecesAndComparison()
{
  using Image = itk::Image<std::uint8_t, VDimension>;
  const auto image = MakeSlabs<VDimension>();

  const auto pieces = itk::DexelPiecesImageFilter<Image>::New();
  pieces->SetInput(image);
  pieces->BinaryOn();
  EXPECT_EQ(At(pieces, 2), 1U);
  EXPECT_EQ(At(pieces, 9), 2U);
  pieces->SetLabels({ 2 });
  EXPECT_EQ(At(pieces, 2), 0U);
  EXPECT_EQ(At(pieces, 9), 1U);

  // Each slab gains two voxels on its outer side. Label 1 also gains two of the three between them.
  const auto dilation = itk::DexelDilateImageFilter<Image>::New();
  dilation->SetInput(image);
  dilation->SetRadius(1);
  const auto comparison = itk::DexelCompareImageFilter<Image>::New();
  comparison->SetInput1(image);
  comparison->SetInput2(dilation->GetOutput());
  comparison->Update();
  ASSERT_EQ(comparison->GetResults().size(), 2U);
  const auto first = comparison->GetResults().at(1);
  EXPECT_DOUBLE_EQ(first.at("dice"), 2.0 * 4 / (4 + 8));
  EXPECT_DOUBLE_EQ(first.at("hausdorff"), 1);
  EXPECT_DOUBLE_EQ(first.at("surface_dice"), 1);
  EXPECT_DOUBLE_EQ(first.at("margin"), 1.5);
  EXPECT_DOUBLE_EQ(comparison->GetResults().at(2).at("margin"), 1);
  comparison->SetTolerance(0.5);
  comparison->Update();
  EXPECT_LT(comparison->GetResults().at(1).at("surface_dice"), 1);
}

template <unsigned int VDimension>
void
CheckUnevenDilations()
{
  using Image = itk::Image<std::uint8_t, VDimension>;
  const auto image = MakeSlabs<VDimension>();
  const auto dilation = itk::DexelDilateImageFilter<Image>::New();
  dilation->SetInput(image);

  // A voxel's distance to label 2 is its radius, so label 1 reaches 3.5 mm from x = 2 and 2 mm from x = 5.
  const auto radii = itk::DexelDistanceImageFilter<Image>::New();
  radii->SetInput(image);
  radii->SetLabels({ 2 });
  dilation->SetRadiusMap(radii->GetOutput());
  EXPECT_EQ(At(dilation, -3), 1);
  EXPECT_EQ(At(dilation, 8), 1);
  EXPECT_EQ(At(dilation, 11), 0);

  // This wall lies at x in [9, 11), so all beyond it stays background.
  const auto wall = MakeSlabs<VDimension>();
  std::replace(
    wall->GetBufferPointer(), wall->GetBufferPointer() + wall->GetBufferedRegion().GetNumberOfPixels(), 1, 0);
  dilation->SetBarrierImage(wall);
  EXPECT_THROW(dilation->Update(), itk::ExceptionObject);
  dilation->SetRadiusMap(nullptr);
  dilation->SetRadius(20);
  EXPECT_EQ(At(dilation, 8), 1);
  EXPECT_EQ(At(dilation, 11), 0);
}
} // namespace

TEST(MapFilters, MeasureSlabsInTwoAndThreeDimensions)
{
  CheckMaps<2>();
  CheckMaps<3>();
}

TEST(MapFilters, NumberAndCompareSlabs)
{
  CheckPiecesAndComparison<2>();
  CheckPiecesAndComparison<3>();
}

TEST(MapFilters, GrowSlabsUnevenly)
{
  CheckUnevenDilations<2>();
  CheckUnevenDilations<3>();
}
