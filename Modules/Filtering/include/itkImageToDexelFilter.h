#ifndef itkImageToDexelFilter_h
#define itkImageToDexelFilter_h

#include "itkDexelDetail.h"
#include "itkDexelImageSource.h"

namespace itk
{
/** \class ImageToDexelFilter
 * \brief Turns a 2-D or 3-D label image into dexels, with rays along its first axis.
 *
 * Zero is background and every other value is a label. Nothing is lost: DexelToImageFilter gives the image back.
 * \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT ImageToDexelFilter : public DexelImageSource
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ImageToDexelFilter);

  using Self = ImageToDexelFilter;
  using Superclass = DexelImageSource;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "ImageToDexelFilter";
  }

  void
  SetInput(const TImage * image)
  {
    this->SetPrimaryInput(const_cast<TImage *>(image));
  }

  const TImage *
  GetInput() const
  {
    return static_cast<const TImage *>(this->GetPrimaryInput());
  }

  /** Makes a mask, of label 1, of the grey values from `lower` to `upper`, both included. */
  void
  SetThreshold(double lower, double upper = std::numeric_limits<double>::infinity())
  {
    if (const std::array range{ lower, upper }; m_Threshold != range)
    {
      m_Threshold = range;
      this->Modified();
    }
  }

protected:
  using Superclass::SetInput;

  ImageToDexelFilter()
  {
    this->SetNumberOfRequiredInputs(1);
  }

  void
  GenerateOutputInformation() override
  {
    const dexel::Grid grid = DexelDetail::ToGrid(*this->GetInput());
    this->GetOutput()->SetExpectedGrid(grid);
    // The metadata of dexels counts from index zero, so that it holds however later steps pad them.
    DexelDetail::CopyMetaData(*this->GetInput(), grid.box.start, *this->GetOutput(), { {}, grid.box.size });
  }

  void
  GenerateData() override
  {
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      this->GetOutput()->SetLabels(DexelDetail::Read(*this->GetInput(), context, m_Threshold));
    });
  }

private:
  std::optional<std::array<double, 2>> m_Threshold;
};
} // namespace itk

#endif
