// Reads a vtkPolyData as triangles in LPS, and casts rays through them to make a solid or a label image.
#include "itkPolyDataToDexelFilter.h"

#include "Support/dexelVectorMath.h"
#include "dexelPolyData.h"
#include "dexelSurfaces.h"
#include "itkDexelDetail.h"

namespace itk
{

PolyDataToDexelFilter::PolyDataToDexelFilter()
{
  this->SetNumberOfRequiredInputs(1);
  this->AddOptionalInputName("ReferenceImage", 1);
}

void
PolyDataToDexelFilter::SetInput(vtkPolyData * surface)
{
  if (surface == this->GetSurface())
  {
    return;
  }
  if (surface == nullptr)
  {
    this->SetInputObject(nullptr);
    return;
  }
  auto object = PolyDataObjectType::New();
  object->Set(surface);
  this->SetInputObject(object);
}

void
PolyDataToDexelFilter::SetInputObject(const PolyDataObjectType * surface)
{
  this->SetPrimaryInput(const_cast<PolyDataObjectType *>(surface));
}

vtkPolyData *
PolyDataToDexelFilter::GetSurface() const
{
  const auto * object = static_cast<const PolyDataObjectType *>(this->GetPrimaryInput());
  return object != nullptr ? object->Get().Get() : nullptr;
}

void
PolyDataToDexelFilter::SetSpacing(double spacing)
{
  if (m_Spacing != spacing)
  {
    m_Spacing = spacing;
    this->Modified();
  }
}

void
PolyDataToDexelFilter::UpdateOutputInformation()
{
  if (vtkPolyData * surface = this->GetSurface(); surface != nullptr && surface->GetMTime() != m_SurfaceTime)
  {
    this->Modified();
  }
  Superclass::UpdateOutputInformation();
}

void
PolyDataToDexelFilter::GenerateOutputInformation()
{
  // Without a reference image the grid depends on the surface, so it is not known before the rays are cast.
  std::optional<dexel::Grid> grid;
  if (const ImageBase<3> * reference = this->GetReferenceImage())
  {
    grid = DexelDetail::ToGrid(*reference);
  }
  this->GetOutput()->SetExpectedGrid(grid);
}

void
PolyDataToDexelFilter::GenerateData()
{
  DexelDetail::Run(*this, [&](const dexel::Context & context) {
    vtkPolyData * surface = this->GetSurface();
    if (surface == nullptr)
    {
      throw dexel::Error("the input holds no vtkPolyData; call SetInput with one");
    }
    dexel::Mesh mesh = dexel::detail::FromPolyData(*surface);
    if (dexel::detail::IsMarkedRas(*surface))
    {
      std::transform(mesh.vertices.begin(), mesh.vertices.end(), mesh.vertices.begin(), dexel::detail::RasToLps);
    }
    dexel::detail::Step   conversion;
    dexel::detail::Wanted wanted;
    if (const ImageBase<3> * reference = this->GetReferenceImage())
    {
      wanted.grid = DexelDetail::ToGrid(*reference);
    }
    else
    {
      wanted.kind = dexel::detail::ValueKind::Solid;
      conversion.spacing = m_Spacing;
    }
    DexelDetail::DexelAccess::SetValue(
      *this->GetOutput(), DexelDetail::RunStep(conversion, { dexel::detail::BorrowMesh(mesh) }, wanted, context));
    m_SurfaceTime = surface->GetMTime();
  });
}

void
PolyDataToDexelFilter::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Spacing: " << (m_Spacing ? std::to_string(*m_Spacing) : "by the size of the surface") << '\n';
}

} // namespace itk
