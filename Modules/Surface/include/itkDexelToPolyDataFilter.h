// The ITK filter that ends a dexel pipeline with a VTK surface.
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
 * \brief Makes the closed, manifold, outward-facing surface of a dexel image.
 *
 * A dexel image holds a shape as the intervals in which parallel rays are inside it. It is either a solid, whose
 * intervals have real endpoints, or a label image. The vertices of a solid's surface are the endpoints of its
 * intervals. Each label of a label image gets a smooth surface of its own, which passes between its voxels and all
 * others. The cell array "Label" then gives the label of each triangle.
 *
 * The points are floats, in millimetres toward the patient's left, posterior and superior (LPS). The field array
 * "SPACE" says so, which tells 3D Slicer where to place the surface.
 *
 * Update throws ExceptionObject if there is no input, or if the tolerance is negative or not finite.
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

  /** Sets the solid or the label image whose surface is made. */
  void
  SetInput(const DexelImage * dexels);

  /** Returns the surface, which is empty until Update is called. Every Update fills the same object, so it can be given
   * to a VTK filter beforehand. */
  vtkPolyData *
  GetOutput();

  /** Returns the surface wrapped as an ITK data object, for PolyDataToDexelFilter::SetInputObject. */
  PolyDataObjectType *
  GetOutputObject();

  /** The distance, in millimetres, by which the surface may move so that it has fewer triangles. The default of 0 keeps
   * every triangle. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  /** Returns a new, empty output. ITK's pipeline calls this. */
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
