// Writes the demo's phantom: a jaw-like arch as CT would give it, with thicker slices than pixels.
// Label 1 is bone, 2 the teeth and 3 the nerve canal. The grey scan of it is noisy, with marrow as dark as soft tissue.
// A second phantom is a lumbar vertebra, whose label 2 is the nerves in its canal.
//
//   MakePhantom [phantom.nrrd [ct.nrrd [vertebra.nrrd]]]
#include "PhantomJaw.h"
#include "PhantomVertebra.h"

#include <itkImage.h>
#include <itkImageFileWriter.h>
#include <itkImageRegionIteratorWithIndex.h>
#include <itkNrrdImageIO.h>

#include <cmath>
#include <iostream>
#include <random>

namespace
{
using ImageType = itk::Image<unsigned char, 3>;
using ScanType = itk::Image<short, 3>;

unsigned char
LabelAt(const ImageType::PointType & point)
{
  return phantom::LabelAt(point[0], point[1], point[2]);
}

/** In Hounsfield units. Marrow lies in pockets, where bone is all round. */
double
DensityAt(const ImageType::PointType & point)
{
  constexpr std::array<double, 4> densities{ 40, 1100, 1900, 40 };
  const unsigned char             label = LabelAt(point);
  bool marrow = label == 1 && std::sin(1.3 * point[0]) + std::sin(1.1 * point[1]) + std::sin(1.2 * point[2]) > 0.9;
  for (int side = 0; side < 6 && marrow; ++side)
  {
    ImageType::PointType beside = point;
    beside[side / 2] += side % 2 == 0 ? 2 : -2;
    marrow = LabelAt(beside) == 1;
  }
  return marrow ? 150 : densities.at(label);
}

template <typename TImage, typename TValueAt>
void
Write(const char * path, const TValueAt & valueAt)
{
  const auto image = TImage::New();
  image->SetRegions(ImageType::SizeType{ { 241, 216, 72 } });
  image->SetSpacing(std::array{ 0.4, 0.4, 0.8 }.data());
  image->SetOrigin(std::array{ -48.0, -38.0, -20.8 }.data());
  image->Allocate();
  for (itk::ImageRegionIteratorWithIndex<TImage> voxel(image, image->GetBufferedRegion()); !voxel.IsAtEnd(); ++voxel)
  {
    voxel.Set(valueAt(image->template TransformIndexToPhysicalPoint<double>(voxel.GetIndex())));
  }

  const auto writer = itk::ImageFileWriter<TImage>::New();
  writer->SetImageIO(itk::NrrdImageIO::New());
  writer->SetFileName(path);
  writer->SetInput(image);
  writer->SetUseCompression(std::is_same_v<TImage, ImageType>);
  writer->Update();
}

} // namespace

int
main(int argc, char ** argv)
try
{
  Write<ImageType>(argc > 1 ? argv[1] : "phantom.nrrd", LabelAt);
  if (argc != 2)
  {
    // The sum of four bytes is near enough to normal noise, here of 110 HU, and the same with every library.
    std::mt19937 random(1);
    Write<ScanType>(argc > 2 ? argv[2] : "ct.nrrd", [&](const ImageType::PointType & point) {
      const auto   bits = random();
      const double sum = (bits & 255) + (bits >> 8 & 255) + (bits >> 16 & 255) + (bits >> 24);
      return static_cast<short>(DensityAt(point) + 0.75 * (sum - 510));
    });
  }
  if (argc == 1 || argc > 3)
  {
    Write<ImageType>(argc > 3 ? argv[3] : "vertebra.nrrd", [](const ImageType::PointType & point) {
      return phantom::VertebraLabelAt(point[0], point[1], point[2]);
    });
  }
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
