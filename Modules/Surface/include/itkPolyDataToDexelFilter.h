// The ITK filter that starts a dexel pipeline from a VTK surface.
#ifndef itkPolyDataToDexelFilter_h
#define itkPolyDataToDexelFilter_h

#include "dexelExport.h"
#include "itkDexelImageSource.h"
#include "itkDexelToPolyDataFilter.h"
#include "itkImageBase.h"

namespace itk
{
/** \class PolyDataToDexelFilter
 * \brief Finds the solid that the polygons and triangle strips of a vtkPolyData enclose.
 *
 * The filter casts parallel rays through the surface along each of three axes. It keeps the intervals in which a ray is
 * inside, which are called dexels. If a reference image is set, the output is a label image on that image's grid
 * instead.
 *
 * The points are taken to be millimetres toward the patient's left, posterior and superior (LPS). If the field array
 * "SPACE" says "RAS", as in some files of 3D Slicer, they are converted. The surface may have holes, overlapping parts
 * or inward normals. One with holes gives a warning.
 *
 * Update throws ExceptionObject if there is no surface, if its cells or points are damaged, or if the spacing is not
 * positive or would take too many rays.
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

  /** Sets the surface. Update notices when the surface has been modified, but it does not update the VTK filter that
   * made the surface. */
  void
  SetInput(vtkPolyData * surface);

  /** Sets the surface to the output of another ITK filter, such as DexelToPolyDataFilter::GetOutputObject. */
  void
  SetInputObject(const PolyDataObjectType * surface);

  /** Sets the distance between neighbouring rays, in millimetres. Two solids can be combined only if they have the same
   * spacing. */
  void
  SetSpacing(double spacing);

  /** Returns the spacing, or nullopt if none was set. In that case the filter chooses one that suits the surface. */
  itkGetConstReferenceMacro(Spacing, std::optional<double>);

  /** An optional image, of which only the grid is used. The output then holds the voxels whose centres are inside the
   * surface, and the spacing is ignored. */
  itkSetInputMacro(ReferenceImage, ImageBase<3>);
  itkGetInputMacro(ReferenceImage, ImageBase<3>);

  /** Marks the filter as modified if the surface has changed since it was last read. ITK's pipeline calls this. */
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
  /** Returns the input surface, or null if there is none. */
  vtkPolyData *
  GetSurface() const;

  std::optional<double> m_Spacing;

  /** The surface's modification time when it was last read. ITK cannot track this, because VTK has its own clock. */
  vtkMTimeType m_SurfaceTime = 0;
};
} // namespace itk

#endif
