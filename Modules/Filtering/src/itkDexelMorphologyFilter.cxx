// Works out the grid of the output, and hands the input to the library as one step.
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
  // Nothing may change outside a mask, so padding would add only background.
  if (!this->GetPad() || this->GetMaskImage() != nullptr)
  {
    return input.box;
  }
  return FindPaddedBox(step, input, input.box, std::nullopt);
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
    std::optional<dexel::Box> box;
    if (input.GetLabels() != nullptr)
    {
      box = this->GetOutputBox(input.GetGrid());
    }
    dexel::detail::Companions companions{ DexelDetail::ToCompanion(this->GetBarrierImage(), "the barrier") };
    if (const DataObject * radii = ProcessObject::GetInput("RadiusMap"))
    {
      this->NoteReplacedShape(context);
      const auto * flat = dynamic_cast<const Image<float, 2> *>(radii);
      companions.radiusMap = flat != nullptr ? DexelDetail::ToInput(*flat)
                                             : DexelDetail::ToInput(dynamic_cast<const Image<float, 3> &>(*radii));
    }
    DexelDetail::RunOnDexels(step, input, this->GetMaskImage(), box, *this->GetOutput(), context, companions);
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
