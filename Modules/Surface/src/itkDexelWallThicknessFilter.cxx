// Reads a vtkPolyData as triangles, and adds their thickness to a copy of it. The points keep their order.
#include "itkDexelWallThicknessFilter.h"

#include "dexelPolyData.h"
#include "itkDexelDetail.h"

namespace itk
{

DexelWallThicknessFilter::DexelWallThicknessFilter()
{
  this->SetNumberOfRequiredInputs(1);
  this->SetNumberOfRequiredOutputs(1);
  auto output = PolyDataObjectType::New();
  output->Set(vtkSmartPointer<vtkPolyData>::New());
  this->SetPrimaryOutput(output);
}

void
DexelWallThicknessFilter::SetInput(vtkPolyData * surface)
{
  if (surface != this->GetSurface())
  {
    auto object = PolyDataObjectType::New();
    object->Set(surface);
    this->SetInputObject(object);
  }
}

void
DexelWallThicknessFilter::SetInputObject(const PolyDataObjectType * surface)
{
  this->SetPrimaryInput(const_cast<PolyDataObjectType *>(surface));
}

vtkPolyData *
DexelWallThicknessFilter::GetSurface() const
{
  const auto * object = static_cast<const PolyDataObjectType *>(this->GetPrimaryInput());
  return object != nullptr ? object->Get().Get() : nullptr;
}

vtkPolyData *
DexelWallThicknessFilter::GetOutput()
{
  return static_cast<PolyDataObjectType *>(this->GetPrimaryOutput())->Get();
}

void
DexelWallThicknessFilter::UpdateOutputInformation()
{
  if (vtkPolyData * surface = this->GetSurface(); surface != nullptr && surface->GetMTime() != m_SurfaceTime)
  {
    this->Modified();
  }
  Superclass::UpdateOutputInformation();
}

void
DexelWallThicknessFilter::GenerateData()
{
  DexelDetail::Run(*this, [&](const dexel::Context & context) {
    vtkPolyData * surface = this->GetSurface();
    if (surface == nullptr)
    {
      throw dexel::Error("the input holds no vtkPolyData; call SetInput with one");
    }
    const dexel::Mesh     mesh = dexel::detail::FromPolyData(*surface);
    dexel::detail::Result result =
      RunJob(dexel::detail::FrontEnd::Filters, { "thickness" }, { dexel::detail::BorrowMesh(mesh) }, {}, context);
    // Splitting polygons into triangles may have added vertices after the surface's own.
    result.vertexMap.resize(surface->GetNumberOfPoints());

    this->GetOutput()->ShallowCopy(surface);
    dexel::detail::SetPointScalars("thickness", result.vertexMap, *this->GetOutput());
    this->GetOutput()->Modified();
    m_SurfaceTime = surface->GetMTime();
  });
}

} // namespace itk
