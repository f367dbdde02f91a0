// Makes the surface of a solid or a label image, decimates it if that was asked for, and copies it into a vtkPolyData.
#include "itkDexelToPolyDataFilter.h"

#include "dexelPolyData.h"
#include "dexelSurfaces.h"
#include "itkDexelDetail.h"

namespace itk
{
namespace
{
/** The part of the progress bar that making the surface gets when decimation follows. It is a rough share of the time.
 */
constexpr double ShareBeforeDecimation = 0.3;

dexel::Mesh
MakeSurface(const DexelImage & dexels, const dexel::Context & context)
{
  if (const dexel::Labels * labels = dexels.GetLabels())
  {
    return dexel::ToMesh(*labels, context);
  }
  return dexel::ToMesh(*dexels.GetSolid(), context);
}
} // namespace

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
    const bool   decimates = m_Tolerance != 0;
    const double share = decimates ? ShareBeforeDecimation : 1;
    dexel::Mesh  mesh = MakeSurface(input, DexelDetail::Part(context, 0, share));
    if (decimates)
    {
      mesh = dexel::Decimate(mesh, m_Tolerance, DexelDetail::Part(context, share, 1));
    }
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
