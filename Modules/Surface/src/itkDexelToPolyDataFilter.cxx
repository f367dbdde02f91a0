// Makes the surface of a solid or a label image, decimates it if that was asked for, and copies it into a vtkPolyData.
#include "itkDexelToPolyDataFilter.h"

#include "dexelPolyData.h"
#include "dexelSurfaces.h"
#include "itkDexelDetail.h"

namespace itk
{

DexelToPolyDataFilter::DexelToPolyDataFilter()
{
  this->SetNumberOfRequiredInputs(1);
  this->SetNumberOfRequiredOutputs(1);
  this->SetPrimaryOutput(Self::MakeOutput(0));
}

ProcessObject::DataObjectPointer
DexelToPolyDataFilter::MakeOutput(DataObjectPointerArraySizeType)
{
  auto output = PolyDataObjectType::New();
  output->Set(vtkSmartPointer<vtkPolyData>::New());
  return output.GetPointer();
}

void
DexelToPolyDataFilter::SetInput(const DexelImage * dexels)
{
  this->SetPrimaryInput(const_cast<DexelImage *>(dexels));
}

DexelToPolyDataFilter::PolyDataObjectType *
DexelToPolyDataFilter::GetOutputObject()
{
  return static_cast<PolyDataObjectType *>(this->GetPrimaryOutput());
}

vtkPolyData *
DexelToPolyDataFilter::GetOutput()
{
  return this->GetOutputObject()->Get();
}

void
DexelToPolyDataFilter::GenerateData()
{
  const auto & input = static_cast<const DexelImage &>(*this->GetPrimaryInput());
  DexelDetail::Run(*this, [&](const dexel::Context & context) {
    dexel::detail::Step conversion;
    if (m_Tolerance != 0)
    {
      conversion.decimate = m_Tolerance;
    }
    const auto result = DexelDetail::RunStep(
      conversion, { DexelDetail::DexelAccess::GetValue(input) }, { dexel::detail::ValueKind::Mesh }, context);
    const dexel::Mesh & mesh = *std::get<dexel::detail::SharedMesh>(result);
    // The output object is filled and not replaced, because a VTK filter may hold it already.
    this->GetOutput()->ShallowCopy(dexel::detail::ToPolyData(mesh));
    dexel::detail::MarkAsLps(*this->GetOutput());
    this->GetOutput()->Modified();
  });
}

void
DexelToPolyDataFilter::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Tolerance: " << m_Tolerance << '\n';
}

} // namespace itk
