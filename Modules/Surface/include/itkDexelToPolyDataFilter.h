#ifndef itkDexelToPolyDataFilter_h
#define itkDexelToPolyDataFilter_h

#include "dexelExport.h"
#include "itkDexelImage.h"
#include "itkDexelPipelineStep.h"
#include "itkSimpleDataObjectDecorator.h"

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

namespace itk
{
/** \class DexelToPolyDataFilter
 * \brief The closed, manifold, outward-facing surface of a dexel image, in LPS millimetres.
 *
 * A solid is contoured from the exact ends of its rays. Labels get a smooth surface each, between their voxels and the
 * rest, with the label in the cell array "Label".
 *
 * \sa PolyDataToDexelFilter
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelToPolyDataFilter : public DexelPipelineStep<ProcessObject>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelToPolyDataFilter);

  using Self = DexelToPolyDataFilter;
  using Superclass = DexelPipelineStep<ProcessObject>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using PolyDataObjectType = SimpleDataObjectDecorator<vtkSmartPointer<vtkPolyData>>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "DexelToPolyDataFilter";
  }

  void
  SetInput(const DexelImage * dexels);

  /** The same object after every Update, so a VTK filter can be given it beforehand. */
  vtkPolyData *
  GetOutput();

  /** The output as a part of the ITK pipeline. */
  PolyDataObjectType *
  GetOutputObject();

  /** Decimates the surface to within this many millimetres; 0 keeps every triangle. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  using Superclass::MakeOutput;
  DataObjectPointer
  MakeOutput(DataObjectPointerArraySizeType index) override;

protected:
  using Superclass::SetInput;

  DexelToPolyDataFilter();

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  double m_Tolerance = 0;
};
} // namespace itk

#endif
