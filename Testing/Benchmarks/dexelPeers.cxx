#include "dexelPeers.h"

#include "Support/dexelMemory.h"
#include "Support/dexelTask.h"
#include "itkBinaryDilateImageFilter.h"
#include "itkBinaryThresholdImageFilter.h"
#include "itkFlatStructuringElement.h"
#include "itkSignedMaurerDistanceMapImageFilter.h"

namespace peers
{
using suite::Mask;

void
MaurerAndThreshold(const Mask * mask, double radius)
{
  using Distances = itk::Image<float, 3>;
  auto distances = itk::SignedMaurerDistanceMapImageFilter<Mask, Distances>::New();
  distances->SetInput(mask);
  distances->SquaredDistanceOn();
  distances->UseImageSpacingOn();
  auto threshold = itk::BinaryThresholdImageFilter<Distances, Mask>::New();
  threshold->SetInput(distances->GetOutput());
  threshold->SetUpperThreshold(static_cast<float>(radius * radius));
  threshold->Update();
}

void
BinaryDilate(const Mask * mask, double radius)
{
  using Ball = itk::FlatStructuringElement<3>;
  Ball::RadiusType voxels;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    voxels[axis] = static_cast<itk::SizeValueType>(radius / mask->GetSpacing()[axis]);
  }
  auto dilate = itk::BinaryDilateImageFilter<Mask, Mask, Ball>::New();
  dilate->SetInput(mask);
  dilate->SetKernel(Ball::Ball(voxels));
  dilate->SetForegroundValue(1);
  dilate->Update();
}

void
AllocateAndCopy(const Mask * mask)
{
  auto copy = Mask::New();
  copy->SetRegions(mask->GetBufferedRegion());
  copy->Allocate();
  const std::size_t bytes = mask->GetBufferedRegion().GetNumberOfPixels();
  dexel::detail::AdviseHugePages(copy->GetBufferPointer(), bytes);
  dexel::detail::Task({ 2, {}, {} }).ForRanges(bytes, 1 << 19, [&](std::size_t first, std::size_t last) {
    std::copy(mask->GetBufferPointer() + first, mask->GetBufferPointer() + last, copy->GetBufferPointer() + first);
  });
}

} // namespace peers
