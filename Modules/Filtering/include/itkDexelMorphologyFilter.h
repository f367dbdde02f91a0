// The ITK filter that dilates, erodes, opens, closes or hollows a dexel image.
#ifndef itkDexelMorphologyFilter_h
#define itkDexelMorphologyFilter_h

#include "dexelExport.h"
#include "itkDexelImageSource.h"
#include "itkDexelMorphologyOptions.h"
#include "itkImage.h"

namespace itk
{
/** \class DexelMorphologyFilter
 * \brief Dilates, erodes, opens, closes or hollows dexels, and gives dexels.
 *
 * Labels follow the rules of DexelImageFilterBase. The grid of a solid grows to hold the result, so a solid has no
 * border. Update throws ExceptionObject if a solid is given a choice of labels, Overwrite or a mask.
 *
 * \sa DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelMorphologyFilter : public DexelMorphologyOptions<DexelImageSource>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelMorphologyFilter);

  using Self = DexelMorphologyFilter;
  using Superclass = DexelMorphologyOptions<DexelImageSource>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "DexelMorphologyFilter";
  }

  /** Sets the labels or the solid to work on. The output holds the same kind. */
  void
  SetInput(const DexelImage * dexels);

  const DexelImage *
  GetInput() const;

  /** An optional mask. Voxels change only where it has a label. Its voxels must line up with the input's. */
  itkSetInputMacro(MaskImage, DexelImage);
  itkGetInputMacro(MaskImage, DexelImage);

  /** For a dilation of labels: an optional barrier, as in DexelDilateImageFilter. */
  itkSetInputMacro(BarrierImage, DexelImage);
  itkGetInputMacro(BarrierImage, DexelImage);

  /** For a dilation of labels: an optional 2-D or 3-D image of radii, as in DexelDilateImageFilter. */
  template <unsigned int VDimension>
  void
  SetRadiusMap(const Image<float, VDimension> * radii)
  {
    static_assert(VDimension == 2 || VDimension == 3, "Dexel filters take 2-D and 3-D images");
    ProcessObject::SetInput("RadiusMap", const_cast<Image<float, VDimension> *>(radii));
  }

  /** Chooses the operation. The default is the dilation. */
  void
  SetOperation(dexel::Operation operation);
  itkGetConstMacro(Operation, dexel::Operation);

protected:
  using Superclass::SetInput;

  DexelMorphologyFilter();

  void
  GenerateOutputInformation() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  /** Returns the box of the output for labels on this grid. It is the grid's own, unless Pad is on. */
  dexel::Box
  GetOutputBox(const dexel::Grid & input) const;

  dexel::Operation m_Operation = dexel::Operation::Dilate;
};
} // namespace itk

#endif
