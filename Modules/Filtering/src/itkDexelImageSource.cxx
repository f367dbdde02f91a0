// Makes and returns a filter's DexelImage output.
#include "itkDexelImageSource.h"

namespace itk
{

DexelImageSource::DexelImageSource()
{
  this->SetNumberOfRequiredOutputs(1);
  this->SetPrimaryOutput(DexelImage::New());
}

DexelImage *
DexelImageSource::GetOutput()
{
  return static_cast<DexelImage *>(this->GetPrimaryOutput());
}

const DexelImage *
DexelImageSource::GetOutput() const
{
  return static_cast<const DexelImage *>(this->GetPrimaryOutput());
}

ProcessObject::DataObjectPointer
DexelImageSource::MakeOutput(DataObjectPointerArraySizeType)
{
  return DexelImage::New().GetPointer();
}

} // namespace itk
