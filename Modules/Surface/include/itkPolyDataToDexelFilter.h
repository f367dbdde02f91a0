#ifndef itkPolyDataToDexelFilter_h
#define itkPolyDataToDexelFilter_h

#include "dexelExport.h"
#include "itkDexelImageSource.h"
#include "itkDexelToPolyDataFilter.h"
#include "itkImageBase.h"

namespace itk
{
/** \class PolyDataToDexelFilter
 * \brief The solid that the polygons and strips of a vtkPolyData enclose, as dexels with real endpoints.
 *
 * Points are LPS millimetres, unless the field array "SPACE" says "RAS". The surface may have holes, overlapping parts
 * or inward normals; an open one gives a warning. With a reference image the output is labels on that image's grid
 * instead of a solid.
 *
 * \sa DexelToPolyDataFilter, DexelMorphologyFilter, DexelBooleanFilter
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT PolyDataToDexelFilter : public DexelImageSource
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(PolyDataToDexelFilter);

  using Self = PolyDataToDexelFilter;
  using Superclass = DexelImageSource;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using PolyDataObjectType = DexelToPolyDataFilter::PolyDataObjectType;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "PolyDataToDexelFilter";
  }

  /** Update notices when it has been modified, but does not update the VTK filter that made it. */
  void
  SetInput(vtkPolyData * surface);

  /** Takes the surface from an ITK pipeline. */
  void
  SetInputObject(const PolyDataObjectType * surface);

  /** The pitch of the rays in millimetres. Solids must have the same one to be combined. */
  void
  SetSpacing(double spacing);

  /** Empty until it is set, and then the pitch is chosen from the size of the surface. */
  itkGetConstReferenceMacro(Spacing, std::optional<double>);

  itkSetInputMacro(ReferenceImage, ImageBase<3>);
  itkGetInputMacro(ReferenceImage, ImageBase<3>);

  void
  UpdateOutputInformation() override;

protected:
  using Superclass::SetInput;

  PolyDataToDexelFilter();

  void
  GenerateOutputInformation() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  vtkPolyData *
  GetSurface() const;

  std::optional<double> m_Spacing;

  /** VTK and ITK keep separate clocks, so this is VTK's time of the surface that was last read. */
  vtkMTimeType m_SurfaceTime = 0;
};
} // namespace itk

#endif
