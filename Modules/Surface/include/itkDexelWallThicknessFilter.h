// The ITK filter that measures the walls of a VTK surface.
#ifndef itkDexelWallThicknessFilter_h
#define itkDexelWallThicknessFilter_h

#include "dexelExport.h"
#include "itkDexelToPolyDataFilter.h"

namespace itk
{
/** \class DexelWallThicknessFilter
 * \brief Gives each point of a closed surface the thickness of the wall there, in millimetres.
 *
 * The thickness is the length of the shortest ray that goes straight in from one of the point's triangles, up to where
 * it comes out again. The output is the input with the point scalars "thickness", which are floats. A point that has no
 * wall behind it gets infinity. A surface with holes gives a warning.
 *
 * Update throws ExceptionObject if there is no surface, or if its cells or points are damaged.
 *
 * \sa DexelThicknessImageFilter
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelWallThicknessFilter : public DexelPipelineStep<ProcessObject>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelWallThicknessFilter);

  using Self = DexelWallThicknessFilter;
  using Superclass = DexelPipelineStep<ProcessObject>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using PolyDataObjectType = DexelToPolyDataFilter::PolyDataObjectType;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "DexelWallThicknessFilter";
  }

  /** Sets the surface. Update notices when the surface has been modified, but it does not update the VTK filter that
   * made the surface. */
  void
  SetInput(vtkPolyData * surface);

  /** Sets the surface to the output of another ITK filter, such as DexelToPolyDataFilter::GetOutputObject. */
  void
  SetInputObject(const PolyDataObjectType * surface);

  /** Returns the surface with its thickness, which is empty until Update is called. Every Update fills the same object.
   */
  vtkPolyData *
  GetOutput();

  /** Marks the filter as modified if the surface has changed since it was last read. ITK's pipeline calls this. */
  void
  UpdateOutputInformation() override;

protected:
  using Superclass::SetInput;

  DexelWallThicknessFilter();

  void
  GenerateData() override;

private:
  /** Returns the input surface, or null if there is none. */
  vtkPolyData *
  GetSurface() const;

  /** The surface's modification time when it was last read. ITK cannot track this, because VTK has its own clock. */
  vtkMTimeType m_SurfaceTime = 0;
};
} // namespace itk

#endif
