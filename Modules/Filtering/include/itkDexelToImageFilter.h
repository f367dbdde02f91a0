// The ITK filter that ends a chain of dexel filters with a label image.
#ifndef itkDexelToImageFilter_h
#define itkDexelToImageFilter_h

#include "itkDexelDetail.h"
#include "itkDexelImage.h"
#include "itkDexelPipelineStep.h"
#include "itkImageSource.h"

namespace itk
{
/** \class DexelToImageFilter
 * \brief Turns dexels into a label image on their own grid.
 *
 * A solid gives a voxel wherever its rays cross, with label 1 if that point is inside. Update throws ExceptionObject if
 * the pixel type cannot hold a label, or if the dexels are 3-D and the image type is 2-D. Only the requested region is
 * written. \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT DexelToImageFilter : public DexelPipelineStep<ImageSource<TImage>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelToImageFilter);

  using Self = DexelToImageFilter;
  using Superclass = DexelPipelineStep<ImageSource<TImage>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "DexelToImageFilter";
  }

  /** Sets the labels or the solid to convert. */
  void
  SetInput(const DexelImage * dexels)
  {
    this->SetPrimaryInput(const_cast<DexelImage *>(dexels));
  }

  const DexelImage *
  GetInput() const
  {
    return static_cast<const DexelImage *>(this->GetPrimaryInput());
  }

protected:
  using Superclass::SetInput;

  DexelToImageFilter()
  {
    this->SetNumberOfRequiredInputs(1);
  }

  void
  GenerateOutputInformation() override
  {
    constexpr unsigned int dimension = TImage::ImageDimension;
    const DexelImage *     input = this->GetInput();
    if (!input->GetExpectedGrid())
    {
      // The grid of a solid depends on its shape, so the solid must be made before the output's region is known.
      const_cast<DexelImage *>(input)->Update();
    }
    const dexel::Grid grid = input->GetExpectedGrid().value_or(input->GetGrid());
    if (grid.dimension > dimension)
    {
      itkExceptionMacro(<< "the dexels are 3-D; give the filter a 3-D image type");
    }
    typename TImage::DirectionType direction;
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      for (unsigned int i = 0; i < dimension; ++i)
      {
        direction(i, axis) = grid.axes[axis][i];
      }
    }
    TImage * output = this->GetOutput();
    output->SetLargestPossibleRegion(DexelDetail::ToRegion<dimension>(grid.box));
    output->SetSpacing(grid.spacing.data());
    output->SetOrigin(grid.origin.data());
    output->SetDirection(direction);
    DexelDetail::CopyMetaData(*input, {}, *output, grid.box);
  }

  void
  GenerateData() override
  {
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      dexel::detail::Job job(dexel::detail::FrontEnd::Filters);
      // The default step only converts. Its notes are dropped, since the filter that made the dexels has given them.
      job.Run({},
              { DexelDetail::DexelAccess::GetValue(*this->GetInput()) },
              DexelDetail::AllocateOutput(*this->GetOutput()),
              { context.threads, context.progress, {} });
    });
  }
};
} // namespace itk

#endif
