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
  DexelDetail::RunJob(*this, [&](dexel::detail::Job & job, const dexel::Context & context) {
    if (a.GetLabels() && b.GetLabels())
    {
      const auto combination = dexel::detail::Combination::Of(m_Operation, this->GetLabels(), this->GetBinary());
      this->GetOutput()->SetLabels(job.Combine(*a.GetLabels(), *b.GetLabels(), combination, context));
    }
    else if (a.GetSolid() && b.GetSolid())
    {
      RequireApplies(
        this->GetLabels().empty() ? "" : "--label", { false, true, true }, dexel::detail::FrontEnd::Filters, context);
      this->GetOutput()->SetSolid(dexel::Combine(*a.GetSolid(), *b.GetSolid(), m_Operation, context));
    }
    else
    {
      throw dexel::Error("one input holds labels and the other a solid; convert one of them first");
    }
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
