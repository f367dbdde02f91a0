// Stores the content of a DexelImage, and copies it for ITK's pipeline. Copies are cheap, since dexels are shared.
#include "itkDexelImage.h"

#include "itkProcessObject.h"

namespace itk
{
namespace
{
const DexelImage &
AsDexels(const DataObject & data)
{
  const auto * dexels = dynamic_cast<const DexelImage *>(&data);
  if (dexels == nullptr)
  {
    itkGenericExceptionMacro(<< "a DexelImage cannot be copied from a " << data.GetNameOfClass());
  }
  return *dexels;
}
} // namespace

void
DexelImage::SetLabels(const dexel::Labels & labels)
{
  m_Content = labels;
  m_Edge.reset();
  // Only a source can say what grid to expect.
  if (!this->GetSource())
  {
    m_ExpectedGrid.reset();
  }
  this->Modified();
}

void
DexelImage::SetSolid(const dexel::Solid & solid)
{
  m_Content = solid;
  m_Edge.reset();
  m_ExpectedGrid.reset();
  this->Modified();
}

const dexel::Labels *
DexelImage::GetLabels() const
{
  return std::get_if<dexel::Labels>(&m_Content);
}

const dexel::Solid *
DexelImage::GetSolid() const
{
  return std::get_if<dexel::Solid>(&m_Content);
}

const dexel::Grid &
DexelImage::GetGrid() const
{
  return std::visit([](const auto & content) -> const dexel::Grid & { return content.GetGrid(); }, m_Content);
}

const std::optional<dexel::Grid> &
DexelImage::GetExpectedGrid() const
{
  return m_ExpectedGrid;
}

void
DexelImage::SetExpectedGrid(const std::optional<dexel::Grid> & grid)
{
  m_ExpectedGrid = grid;
}

void
DexelImage::Initialize()
{
  Superclass::Initialize();
  m_Content = dexel::Labels();
  m_Edge.reset();
}

void
DexelImage::CopyInformation(const DataObject * data)
{
  if (data != nullptr)
  {
    m_ExpectedGrid = AsDexels(*data).m_ExpectedGrid;
    this->SetMetaDataDictionary(data->GetMetaDataDictionary());
  }
}

void
DexelImage::Graft(const DataObject * data)
{
  if (data != nullptr)
  {
    this->CopyInformation(data);
    m_Content = AsDexels(*data).m_Content;
    m_Edge = AsDexels(*data).m_Edge;
    this->Modified();
  }
}

void
DexelImage::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  const dexel::Grid & grid = this->GetGrid();
  const auto          print = [&](const char * name, const auto & values) {
    os << indent << name << ": [" << values[0] << ", " << values[1] << ", " << values[2] << "]\n";
  };
  os << indent << "Content: " << (this->GetLabels() ? "Labels" : "Solid") << '\n';
  os << indent << "Dimension: " << grid.dimension << '\n';
  print("Index", grid.box.start);
  print("Size", grid.box.size);
  print("Spacing", grid.spacing);
  print("Origin", grid.origin);
  for (const dexel::Vector & axis : grid.axes)
  {
    print("Axis", axis);
  }
}

} // namespace itk
