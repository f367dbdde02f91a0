// The ITK filter that numbers the connected components of a label image.
#ifndef itkDexelPiecesImageFilter_h
#define itkDexelPiecesImageFilter_h

#include "itkDexelDetail.h"
#include "itkDexelPiecesOptions.h"
#include "itkDexelPipelineStep.h"
#include "itkImageToImageFilter.h"

namespace itk
{

/** \class DexelPiecesImageFilter
 * \brief Numbers the connected components of a 2-D or 3-D label image from 1, in order of falling size.
 *
 * Voxels of different labels are never in one piece, unless Binary is on. Labels that are not chosen become background.
 * Of two equal pieces, the first in index order gets the lower number. The filter asks for its whole input.
 *
 * Update throws ExceptionObject if the output's pixel type cannot hold the number of pieces.
 *
 * \sa DexelPiecesOptions, DexelIslandsImageFilter
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TOutputImage = Image<std::uint32_t, TImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT DexelPiecesImageFilter
  : public DexelPiecesOptions<DexelPipelineStep<ImageToImageFilter<TImage, TOutputImage>>>
{
  itkDexelFilterMacro(DexelPiecesImageFilter,
                      DexelPiecesOptions<DexelPipelineStep<ImageToImageFilter<TImage, TOutputImage>>>);

protected:
  DexelPiecesImageFilter() = default;

  void
  EnlargeOutputRequestedRegion(DataObject * output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  void
  GenerateData() override
  {
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      dexel::detail::Step step = this->StartStep("pieces");
      step.islands.connectivity = this->GetConnectivity();
      const auto input = DexelDetail::ToInput(*this->GetInput(), !step.labels.empty());
      DexelDetail::RunStep(step, { input }, DexelDetail::AllocateOutput(*this->GetOutput()), context);
    });
  }
};

} // namespace itk

#endif
