#ifndef itkDexelMorphologyFilter_h
#define itkDexelMorphologyFilter_h

#include "dexelExport.h"
#include "itkDexelImageSource.h"
#include "itkDexelMorphologyOptions.h"

namespace itk
{
/** \class DexelMorphologyFilter
 * \brief Dilates, erodes, opens, closes or hollows dexels, and gives dexels.
 *
 * Labels follow the rules of DexelImageFilterBase. A solid has no border and grows its lattice as needed; it takes no
 * labels, overwrite or mask.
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

  void
  SetInput(const DexelImage * dexels);

  const DexelImage *
  GetInput() const;

  /** Optional. Changes are confined to its labelled voxels, which lie at the places of the input's. */
  itkSetInputMacro(MaskImage, DexelImage);
  itkGetInputMacro(MaskImage, DexelImage);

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
  dexel::Box
  GetOutputBox(const dexel::Grid & input) const;

  dexel::Operation m_Operation = dexel::Operation::Dilate;
};
} // namespace itk

#endif
