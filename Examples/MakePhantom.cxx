// Writes the demo's phantom: a jaw-like arch as CT would give it, with thicker slices than pixels.
// Label 1 is bone, 2 the teeth and 3 the nerve canal. The grey scan of it is blurred and noisy, and its marrow is
// nearly as dark as soft tissue. A second phantom is a lumbar vertebra, whose label 2 is the nerves in its canal.
//
//   MakePhantom [phantom.nrrd [ct.nrrd [vertebra.nrrd]]]
#include "PhantomJaw.h"
#include "PhantomScan.h"
#include "PhantomVertebra.h"

#include <itkImage.h>
#include <itkImageFileWriter.h>
#include <itkNrrdImageIO.h>

#include <cmath>
#include <iostream>

namespace
{

/** Writes valueAt(voxel) for each voxel, which is given by its place in memory. Labels are compressed. */
template <typename TPixel, typename TValueAt>
void
Write(const char * path, const TValueAt & valueAt)
{
  using ImageType = itk::Image<TPixel, 3>;
  const auto image = ImageType::New();
  image->SetRegions(typename ImageType::SizeType{ { phantom::Size[0], phantom::Size[1], phantom::Size[2] } });
  image->SetSpacing(phantom::Spacing.data());
  image->SetOrigin(phantom::Origin.data());
  image->Allocate();
  for (std::size_t voxel = 0; voxel < phantom::VoxelCount; ++voxel)
  {
    image->GetBufferPointer()[voxel] = static_cast<TPixel>(valueAt(voxel));
  }

  const auto writer = itk::ImageFileWriter<ImageType>::New();
  writer->SetImageIO(itk::NrrdImageIO::New());
  writer->SetFileName(path);
  writer->SetInput(image);
  writer->SetUseCompression(sizeof(TPixel) == 1);
  writer->Update();
}

/** Writes labelAt(x, y, z) at the centre of each voxel. */
template <typename TLabelAt>
void
WriteLabels(const char * path, const TLabelAt & labelAt)
{
  Write<unsigned char>(path, [&](std::size_t voxel) {
    const phantom::Point centre = phantom::PointOf(voxel);
    return labelAt(centre[0], centre[1], centre[2]);
  });
}

} // namespace

int
main(int argc, char ** argv)
try
{
  WriteLabels(argc > 1 ? argv[1] : "phantom.nrrd", phantom::LabelAt);
  if (argc != 2)
  {
    const std::vector<double> scan = phantom::MakeScan();
    Write<short>(argc > 2 ? argv[2] : "ct.nrrd", [&](std::size_t voxel) { return std::lround(scan[voxel]); });
  }
  if (argc == 1 || argc > 3)
  {
    WriteLabels(argc > 3 ? argv[3] : "vertebra.nrrd", phantom::VertebraLabelAt);
  }
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
