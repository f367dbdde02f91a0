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
  const dexel::Morphology morphology = this->MakeMorphology(m_Operation);
  return this->GetPad() && !this->GetMaskImage() ? dexel::PaddedBox(input, morphology) : input.box;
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
  DexelDetail::RunJob(*this, [&](dexel::detail::Job & job, const dexel::Context & context) {
    dexel::Morphology morphology = this->MakeMorphology(m_Operation);
    this->NoteIgnored(m_Operation, context);
    if (const DexelImage * mask = this->GetMaskImage())
    {
      morphology.mask = mask->GetLabels() ? *mask->GetLabels() : mask->GetSolid()->ToLabels();
    }
    if (const dexel::Labels * labels = this->GetInput()->GetLabels())
    {
      this->GetOutput()->SetLabels(job.Apply(*labels, morphology, this->GetOutputBox(labels->GetGrid()), context));
    }
    else
    {
      this->GetOutput()->SetSolid(dexel::Apply(*this->GetInput()->GetSolid(), morphology, context));
    }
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
