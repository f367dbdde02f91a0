// The ITK filter that compares two label images.
#ifndef itkDexelCompareImageFilter_h
#define itkDexelCompareImageFilter_h

#include "itkDexelDetail.h"
#include "itkDexelLabelOptions.h"
#include "itkDexelPipelineStep.h"
#include "itkImageToImageFilter.h"

#include <map>

namespace itk
{

/** \class DexelCompareImageFilter
 * \brief Measures how each label of one image overlaps the same label of another, and how far apart they lie.
 *
 * The images are 2-D or 3-D. Their voxels must line up, but either may be flipped, permuted, cropped or padded. The
 * output is the first input, passed through. Update throws ExceptionObject if the voxels do not line up, or if the
 * tolerance is negative.
 *
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TSecondImage = TImage>
class ITK_TEMPLATE_EXPORT DexelCompareImageFilter
  : public DexelLabelOptions<DexelPipelineStep<ImageToImageFilter<TImage, TImage>>>
{
  itkDexelFilterMacro(DexelCompareImageFilter,
                      DexelLabelOptions<DexelPipelineStep<ImageToImageFilter<TImage, TImage>>>);

  /** The measures of one label by their names: dice, surface_dice, hausdorff, hausdorff95, mean_distance, gap and
   * margin. docs/measuring.md defines them. Lengths are in millimetres. */
  using MeasuresType = std::map<std::string, double>;
  using ResultsType = std::map<dexel::Label, MeasuresType>;

  /** Sets image A, such as a prediction or a tumour. */
  void
  SetInput1(const TImage * image)
  {
    this->SetInput(image);
  }

  /** Image B, such as the reference or the ablation. */
  itkSetInputMacro(Input2, TSecondImage);
  itkGetInputMacro(Input2, TSecondImage);

  /** The distance in millimetres up to which two surfaces agree, for the surface Dice. The default is 1. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  /** After Update, the measures of each label that either image has. A label that one image lacks gives a warning. Its
   * Dice scores are 0, and its lengths are NaN. */
  itkGetConstReferenceMacro(Results, ResultsType);

protected:
  DexelCompareImageFilter()
  {
    this->AddRequiredInputName("Input2", 1);
  }

  /** Turns off ITK's check that both images have one grid. They need only lie on one lattice. */
  void
  VerifyInputInformation() const override
  {}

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

  void
  GenerateData() override
  {
    m_Results.clear();
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      dexel::detail::Step step = this->StartStep("compare");
      step.tolerance = m_Tolerance;
      const bool                  choosing = !step.labels.empty();
      const dexel::detail::Inputs inputs{ DexelDetail::ToInput(*this->GetInput(), choosing),
                                          DexelDetail::ToInput(*this->GetInput2(), choosing) };
      const dexel::detail::Result result = RunJob(dexel::detail::FrontEnd::Filters, step, inputs, {}, context);
      for (const dexel::detail::LabelFigures & figures : result.figures)
      {
        m_Results[figures.label].insert(figures.values.begin(), figures.values.end());
      }
    });
    this->GraftOutput(const_cast<TImage *>(this->GetInput()));
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Tolerance: " << m_Tolerance << '\n';
  }

private:
  double      m_Tolerance = 1;
  ResultsType m_Results;
};

} // namespace itk

#endif
