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
 * A piece can reach anywhere, so these filters ask for their whole input, and make their whole output.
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
  GenerateData() override
  {
    DexelDetail::RunJob(*this, [&](dexel::detail::Job & job, const dexel::Context & context) {
      const dexel::Labels input = DexelDetail::Read(*this->GetInput(), DexelDetail::Part(context, 0, 0.3));
      const dexel::Labels result = this->Clean(job, input, DexelDetail::Part(context, 0.3, 0.7));
      DexelDetail::Write(result, *this->GetOutput(), DexelDetail::Part(context, 0.7, 1));
    });
  }
};

} // namespace itk

#endif
