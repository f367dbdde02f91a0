#include "itkDexelMorphologyFilter.h"

#include "itkDexelDetail.h"

namespace itk
{

DexelMorphologyFilter::DexelMorphologyFilter()
{
  this->SetNumberOfRequiredInputs(1);
  this->AddOptionalInputName("MaskImage", 1);
}

void
DexelMorphologyFilter::SetInput(const DexelImage * dexels)
{
  this->SetPrimaryInput(const_cast<DexelImage *>(dexels));
}

const DexelImage *
DexelMorphologyFilter::GetInput() const
{
  return static_cast<const DexelImage *>(this->GetPrimaryInput());
}

void
DexelMorphologyFilter::SetOperation(dexel::Operation operation)
{
  this->Change(m_Operation, operation);
}

dexel::Box
DexelMorphologyFilter::GetOutputBox(const dexel::Grid & input) const
{
  const dexel::detail::Step step = this->MakeStep(m_Operation);
  return this->GetPad() && !this->GetMaskImage() ? FindPaddedBox(step, input, input.box, std::nullopt) : input.box;
}

void
DexelMorphologyFilter::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  if (auto grid = this->GetInput()->GetExpectedGrid())
  {
    DexelDetail::Run(*this, [&](const dexel::Context &) { grid->box = this->GetOutputBox(*grid); });
    this->GetOutput()->SetExpectedGrid(grid);
  }
}

void
DexelMorphologyFilter::GenerateData()
{
  DexelDetail::Run(*this, [&](const dexel::Context & context) {
    const DexelImage &        input = *this->GetInput();
    const dexel::detail::Step step = this->MakeStep(m_Operation);
    this->NoteIgnored(m_Operation, context);
    const auto box = input.GetLabels() != nullptr ? std::optional(this->GetOutputBox(input.GetGrid())) : std::nullopt;
    DexelDetail::RunOnDexels(step, input, this->GetMaskImage(), box, *this->GetOutput(), context);
  });
}

void
DexelMorphologyFilter::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  constexpr std::array names{ "Dilate", "Erode", "Open", "Close", "Shell" };
  os << indent << "Operation: " << names.at(static_cast<std::size_t>(m_Operation)) << '\n';
}

} // namespace itk
