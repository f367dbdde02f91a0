// Writes the demo's phantom: a jaw-like arch as CT would give it, with thicker slices than pixels.
// Label 1 is bone, 2 the teeth and 3 the nerve canal.
//
//   MakePhantom [phantom.nrrd]
#include <itkImage.h>
#include <itkImageFileWriter.h>
#include <itkImageRegionIteratorWithIndex.h>
#include <itkNrrdImageIO.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace
{
using ImageType = itk::Image<unsigned char, 3>;

constexpr double ArchRadius = 24;
constexpr double BodyLength = 34;

/** A place beside the arch's centre line, which is a half circle about the origin with a straight body on each side. */
struct ArchPlace
{
  double along;   // millimetres from the chin, the same on both sides
  double outward; // toward the cheek
};

ArchPlace
Locate(double x, double y)
{
  if (y < 0)
  {
    return { ArchRadius * std::atan2(std::abs(x), -y), std::hypot(x, y) - ArchRadius };
  }
  return { ArchRadius * itk::Math::pi_over_2 + y, std::abs(x) - ArchRadius - 0.006 * y * y };
}

double
Square(double value)
{
  return value * value;
}

bool
IsTooth(const ArchPlace & place, double x, double z)
{
  constexpr double pitch = 8.2;
  const double     number = std::floor(place.along / pitch);

  // The fifth tooth on the left is missing, which leaves a site for an implant.
  if (number > 6 || (number == 4 && x > 0))
  {
    return false;
  }
  const double width = 2.8 + 0.3 * number;
  const double across = Square((place.along - (number + 0.5) * pitch) / 3.8) + Square(place.outward / width);
  const bool   crown = across + Square(Square((z - 15) / 4.5)) <= 1;
  const bool   root = z > -1 && z < 15 && across <= 0.55 * (z + 1) / 16;
  return crown || root;
}

unsigned char
LabelAt(const ImageType::PointType & point)
{
  const ArchPlace place = Locate(point[0], point[1]);
  const double    z = point[2];
  if (IsTooth(place, point[0], z))
  {
    return 2;
  }

  // The body is widest below the crest, so it has undercuts; behind the teeth it rises into the ramus.
  const double end = ArchRadius * itk::Math::pi_over_2 + BodyLength;
  const double rise = std::clamp((place.along - 58) / 10, 0.0, 1.0);
  const double lift = 9 * rise * rise * (3 - 2 * rise);
  const double height = (z + 1 - lift) / (12 + lift);
  const double width = 6 - 1.2 * height - 1.5 * rise;
  const double beyond = std::max(place.along - end, 0.0) / 5;
  if (Square(place.outward / width) + std::pow(std::abs(height), 3) + Square(beyond) > 1)
  {
    return 0;
  }
  const double canalHeight = -6 + 0.012 * Square(std::max(place.along - 45, 0.0));
  return place.along > 22 && std::hypot(place.outward, z - canalHeight) <= 1.4 ? 3 : 1;
}
} // namespace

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
    voxel.Set(LabelAt(image->TransformIndexToPhysicalPoint<double>(voxel.GetIndex())));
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
