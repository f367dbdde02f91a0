#ifndef itkDexelMapImageFilterBase_h
#define itkDexelMapImageFilterBase_h

#include "itkDexelDetail.h"
#include "itkDexelLabelOptions.h"
#include "itkDexelPipelineStep.h"
#include "itkImageToImageFilter.h"

namespace itk
{

/** \class DexelMapImageFilterBase
 * \brief The base of the filters that give each voxel of a label image a length in millimetres, as a float.
 *
 * The input is a 2-D or 3-D label image. Labels that are not chosen count as background. A length can depend on any
 * voxel, so these filters ask for their whole input, and make their whole output.
 * \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT DexelMapImageFilterBase
  : public DexelLabelOptions<DexelPipelineStep<ImageToImageFilter<TImage, Image<float, TImage::ImageDimension>>>>
{
protected:
  /** Returns the step of the pipeline that makes the map. */
  virtual dexel::detail::Step
  MakeStep() const = 0;

  void
  EnlargeOutputRequestedRegion(DataObject * output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  void
  GenerateData() override
  {
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      const dexel::detail::Step step = this->MakeStep();
      const auto                input = DexelDetail::ToInput(*this->GetInput(), !step.labels.empty());
      DexelDetail::RunStep(step, { input }, DexelDetail::AllocateOutput(*this->GetOutput()), context);
    });
  }
};

} // namespace itk

#endif
