// One ITK pipeline from a label image with 1 mm voxels to a vtkPolyData that lies 0.3 mm outside its surface.
#include "itkDexelMorphologyFilter.h"
#include "itkImage.h"
#include "itkImageRegionRange.h"
#include "itkImageToDexelFilter.h"
#include "itkPolyDataToDexelFilter.h"

int
main()
{
  using ImageType = itk::Image<std::uint8_t, 3>;
  auto image = ImageType::New();
  image->SetRegions(ImageType::SizeType{ { 30, 30, 30 } });
  image->Allocate(true);
  const itk::ImageRegionRange<ImageType> block(*image, { { { 5, 5, 5 } }, { { 20, 20, 20 } } });
  std::fill(block.begin(), block.end(), 1);

  auto labels = itk::ImageToDexelFilter<ImageType>::New();
  labels->SetInput(image);

  // Labels grow by whole voxels. Their surface, as a solid, grows by any length.
  auto surface = itk::DexelToPolyDataFilter::New();
  surface->SetInput(labels->GetOutput());
  auto solid = itk::PolyDataToDexelFilter::New();
  solid->SetInputObject(surface->GetOutputObject());
  solid->SetSpacing(0.2);

  auto offset = itk::DexelMorphologyFilter::New();
  offset->SetInput(solid->GetOutput());
  offset->SetOperation(dexel::Operation::Dilate);
  offset->SetRadius(0.3);

  auto result = itk::DexelToPolyDataFilter::New();
  result->SetInput(offset->GetOutput());
  result->SetTolerance(0.02);
  result->Update();

  const double gap = result->GetOutput()->GetBounds()[1] - surface->GetOutput()->GetBounds()[1];
  std::cout << result->GetOutput()->GetNumberOfPolys() << " triangles, " << gap << " mm outside the labels' surface\n";
  return std::abs(gap - 0.3) < 0.05 ? 0 : 1;
}
