// The filter that starts a chain of steps on dexels, from a label image or from a threshold of a scan.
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
 *
 * With a threshold or a grey image, the output also keeps hold of the grey values, and a surface that is made of it
 * follows their edge. Openings, closings, booleans and cleaning pass that edge on. A dilation, an erosion or a shell
 * moves the surface away from it, and drops it.
 *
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

  /** Makes a mask, of label 1, of the grey values from `lower` to `upper`, both included. A surface that is made
   * of the output lies where the interpolated grey values cross the threshold. */
  void
  SetThreshold(double lower, double upper = std::numeric_limits<double>::infinity())
  {
    if (const std::array range{ lower, upper }; m_Threshold != range)
    {
      m_Threshold = range;
      this->Modified();
    }
  }

  /** Optional, for an input that is a mask already. A surface that is made of the output lies on this scan's edge
   * wherever the scan has one beside the mask's. The scan may have any pixel type, and lies on the input's lattice. */
  template <typename TGreyImage>
  void
  SetGreyImage(const TGreyImage * scan)
  {
    this->ProcessObject::SetInput("GreyImage", const_cast<TGreyImage *>(scan));
    m_ViewGreyImage = [](const DataObject & data) {
      const auto &            image = static_cast<const TGreyImage &>(data);
      dexel::detail::ScanEdge edge{ DexelDetail::View(image), DexelDetail::ToGrid(image, image.GetRequestedRegion()) };
      edge.owner = DexelDetail::HoldPixels(image);
      return edge;
    };
  }

  template <typename TGreyImage>
  void
  SetGreyImage(const SmartPointer<TGreyImage> & scan)
  {
    this->SetGreyImage(scan.GetPointer());
  }

  /** The grey value of that edge. It must be set if there is a grey image. */
  void
  SetLevel(double level)
  {
    if (m_Level != level)
    {
      m_Level = level;
      this->Modified();
    }
  }

protected:
  using Superclass::SetInput;

  ImageToDexelFilter()
  {
    this->SetNumberOfRequiredInputs(1);
    this->AddOptionalInputName("GreyImage", 1);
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
      dexel::detail::PixelImage input = DexelDetail::ToInput(*this->GetInput());
      input.reading.threshold = m_Threshold;
      dexel::detail::LabelImage image = ReadPixels(input, context);
      if (image.edge)
      {
        image.edge->owner = DexelDetail::HoldPixels(*this->GetInput());
      }
      if (const DataObject * scan = this->ProcessObject::GetInput("GreyImage"))
      {
        if (!m_Level)
        {
          throw dexel::Error("a grey image needs the grey value of its edge; call SetLevel");
        }
        image.edge = m_ViewGreyImage(*scan);
        image.edge->range[0] = *m_Level;
        image.edge->requested = true;
      }
      DexelDetail::DexelAccess::SetValue(*this->GetOutput(), image);
    });
  }

private:
  std::optional<std::array<double, 2>> m_Threshold;
  std::optional<double>                m_Level;

  /** Knows the pixel type of the grey image. */
  dexel::detail::ScanEdge (*m_ViewGreyImage)(const DataObject &) = nullptr;
};
} // namespace itk

#endif
