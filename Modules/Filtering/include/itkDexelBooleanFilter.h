#ifndef itkDexelBooleanFilter_h
#define itkDexelBooleanFilter_h

#include "dexelExport.h"
#include "itkDexelImageSource.h"
#include "itkDexelLabelOptions.h"

namespace itk
{
/** \class DexelBooleanFilter
 * \brief The union, intersection or difference of two dexel images.
 *
 * Both hold labels, or both solids, on one lattice. Voxels keep their label in the first input; a union
 * takes the second's label where the first is background. SetLabels chooses those of the second that a union adds, or
 * those of the first that the other two cut. \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelBooleanFilter : public DexelLabelOptions<DexelImageSource>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelBooleanFilter);

  using Self = DexelBooleanFilter;
  using Superclass = DexelLabelOptions<DexelImageSource>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "DexelBooleanFilter";
  }

  void
  SetInput1(const DexelImage * dexels);

  void
  SetInput2(const DexelImage * dexels);

  void
  SetOperation(dexel::Boolean operation);
  itkGetConstMacro(Operation, dexel::Boolean);

protected:
  DexelBooleanFilter();

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  dexel::Boolean m_Operation = dexel::Boolean::Union;
};
} // namespace itk

#endif
