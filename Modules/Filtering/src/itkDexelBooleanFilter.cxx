// Hands the two inputs to the library as one boolean step.
#include "itkDexelBooleanFilter.h"

#include "itkDexelDetail.h"

namespace itk
{

DexelBooleanFilter::DexelBooleanFilter()
{
  this->SetNumberOfRequiredInputs(2);
}

void
DexelBooleanFilter::SetInput1(const DexelImage * dexels)
{
  this->SetNthInput(0, const_cast<DexelImage *>(dexels));
}

void
DexelBooleanFilter::SetInput2(const DexelImage * dexels)
{
  this->SetNthInput(1, const_cast<DexelImage *>(dexels));
}

void
DexelBooleanFilter::SetOperation(dexel::Boolean operation)
{
  this->Change(m_Operation, operation);
}

void
DexelBooleanFilter::GenerateData()
{
  const auto & a = static_cast<const DexelImage &>(*this->GetInput(0));
  const auto & b = static_cast<const DexelImage &>(*this->GetInput(1));
  DexelDetail::Run(*this, [&](const dexel::Context & context) {
    DexelDetail::RunOnDexels(
      this->StartStep(dexel::detail::NameBoolean(m_Operation)), a, &b, std::nullopt, *this->GetOutput(), context);
  });
}

void
DexelBooleanFilter::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  constexpr std::array names{ "Union", "Intersection", "Difference" };
  os << indent << "Operation: " << names.at(static_cast<std::size_t>(m_Operation)) << '\n';
}

} // namespace itk
