// Holds the filters that make maps to closed forms, in 2-D and in 3-D.
#include "itkDexelDistanceImageFilter.h"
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

template <unsigned int VDimension>
void
CheckMaps()
{
  using Image = itk::Image<std::uint8_t, VDimension>;
  const auto image = MakeSlabs<VDimension>();
  const auto at = [](const auto & filter, int x) {
    filter->Update();
    auto index = Image::IndexType::Filled(1);
    index[0] = x;
    return filter->GetOutput()->GetPixel(index);
  };

  const auto distance = itk::DexelDistanceImageFilter<Image>::New();
  distance->SetInput(image);
  EXPECT_FLOAT_EQ(at(distance, -3), 2.5F);
  EXPECT_FLOAT_EQ(at(distance, 3), 0);
  EXPECT_EQ(distance->GetOutput()->GetSpacing(), image->GetSpacing());
  distance->SignedOn();
  EXPECT_FLOAT_EQ(at(distance, 3), -1);
  distance->SetLabels({ 2 });
  EXPECT_FLOAT_EQ(at(distance, 3), 3);

  const auto thickness = itk::DexelThicknessImageFilter<Image>::New();
  thickness->SetInput(image);
  EXPECT_FLOAT_EQ(at(thickness, 2), 2);
  EXPECT_FLOAT_EQ(at(thickness, 9), 1);
  EXPECT_FLOAT_EQ(at(thickness, 7), 0);
  thickness->BackgroundOn();
  EXPECT_FLOAT_EQ(at(thickness, 7), 2);
  EXPECT_FLOAT_EQ(at(thickness, 2), 0);
}
} // namespace

TEST(MapFilters, MeasureSlabsInTwoAndThreeDimensions)
{
  CheckMaps<2>();
  CheckMaps<3>();
}
