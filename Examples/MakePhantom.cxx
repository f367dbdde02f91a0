// Writes the demo's phantom: a jaw-like arch as CT would give it, with thicker slices than pixels.
// Label 1 is bone, 2 the teeth and 3 the nerve canal.
//
//   MakePhantom [phantom.nrrd]
#include "PhantomJaw.h"

#include <itkImage.h>
#include <itkImageFileWriter.h>
#include <itkImageRegionIteratorWithIndex.h>
#include <itkNrrdImageIO.h>

#include <iostream>

using ImageType = itk::Image<unsigned char, 3>;

int
main(int argc, char ** argv)
try
{
  const auto image = ImageType::New();
  image->SetRegions(ImageType::SizeType{ { 241, 216, 72 } });
  image->SetSpacing(std::array{ 0.4, 0.4, 0.8 }.data());
  image->SetOrigin(std::array{ -48.0, -38.0, -20.8 }.data());
  image->Allocate();

  for (itk::ImageRegionIteratorWithIndex<ImageType> voxel(image, image->GetBufferedRegion()); !voxel.IsAtEnd(); ++voxel)
  {
    const auto point = image->TransformIndexToPhysicalPoint<double>(voxel.GetIndex());
    voxel.Set(phantom::LabelAt(point[0], point[1], point[2]));
  }

  const auto writer = itk::ImageFileWriter<ImageType>::New();
  writer->SetImageIO(itk::NrrdImageIO::New());
  writer->SetFileName(argc > 1 ? argv[1] : "phantom.nrrd");
  writer->SetInput(image);
  writer->UseCompressionOn();
  writer->Update();
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
