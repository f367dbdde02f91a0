// What the two filters on the connected components of a label image share.
#ifndef itkDexelPiecesImageFilterBase_h
#define itkDexelPiecesImageFilterBase_h

#include "itkDexelDetail.h"
#include "itkDexelPiecesOptions.h"
#include "itkDexelPipelineStep.h"
#include "itkImageToImageFilter.h"

namespace itk
{

/** \class DexelPiecesImageFilterBase
 * \brief The base of the filters that drop a label image's islands or fill its holes.
 *
 * A connected component can reach anywhere, so these filters ask for their whole input, and make their whole output.
 * \ingroup DexelMorphology
 */
template <typename TImage, template <typename> class TOptions>
class ITK_TEMPLATE_EXPORT DexelPiecesImageFilterBase
  : public TOptions<DexelPipelineStep<ImageToImageFilter<TImage, TImage>>>
{
protected:
  void
  GenerateOutputInformation() override
  {
    ImageToImageFilter<TImage, TImage>::GenerateOutputInformation();
    this->GetOutput()->SetMetaDataDictionary(this->GetInput()->GetMetaDataDictionary());
  }

  void
  EnlargeOutputRequestedRegion(DataObject * output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  void
  GenerateInputRequestedRegion() override
  {
    DexelDetail::RequestWholeInputs(*this);
  }

  /** Turns off ITK's check that seeds have the input's grid. They need only lie on its lattice. */
  void
  VerifyInputInformation() const override
  {}

  /** Returns the images that steer the step. */
  virtual dexel::detail::Companions
  ReadCompanions(const dexel::Context &) const
  {
    return {};
  }

  void
  GenerateData() override
  {
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      const dexel::detail::Step step = this->MakeStep();
      const auto                input = DexelDetail::ToInput(*this->GetInput(), !step.labels.empty());
      DexelDetail::RunStep(step,
                           { input, std::nullopt, this->ReadCompanions(context) },
                           DexelDetail::AllocateOutput(*this->GetOutput()),
                           context);
    });
  }
};

} // namespace itk

#endif
