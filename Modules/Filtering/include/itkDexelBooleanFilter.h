// The ITK filter for the booleans of two dexel images.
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
 * The two inputs must both hold labels or both hold solids, and their voxels or rays must line up. Otherwise Update
 * throws ExceptionObject.
 *
 * A voxel keeps the label that it has in the first input. A union takes the label of the second input where the first
 * is background. In a union, SetLabels chooses the labels of the second input that are added. In an intersection or a
 * difference, it chooses the labels of the first input that are cut.
 *
 * \ingroup DexelMorphology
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

  /** Sets the first operand. For labels, the output has its grid. */
  void
  SetInput1(const DexelImage * dexels);

  /** Sets the second operand, which a difference takes away from the first. */
  void
  SetInput2(const DexelImage * dexels);

  /** Chooses the boolean. The default is the union. */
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
