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
    const double         share = m_Tolerance != 0 ? 0.3 : 1;
    const dexel::Context first = DexelDetail::Part(context, 0, share);
    dexel::Mesh          mesh =
      input.GetLabels() ? dexel::ToMesh(*input.GetLabels(), first) : dexel::ToMesh(*input.GetSolid(), first);
    if (m_Tolerance != 0)
    {
      mesh = dexel::Decimate(mesh, m_Tolerance, DexelDetail::Part(context, share, 1));
    }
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
