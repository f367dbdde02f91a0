// The ITK filter that dilates a label image.
#ifndef itkDexelDilateImageFilter_h
#define itkDexelDilateImageFilter_h

#include "itkDexelImageFilterBase.h"

namespace itk
{
/** \class DexelDilateImageFilter
 * \brief Grows labels by an exact distance in millimetres.
 *
 * A background voxel takes the nearest label in reach, the smaller value on a tie. Labelled voxels do not change.
 *
 * With a barrier or a radius map, the filter asks for its whole input and makes its whole output. Update then throws
 * ExceptionObject if distances are to be measured from the surface or rounded outward. A radius map also excludes a
 * barrier and Pad.
 *
 * \sa DexelImageFilterBase, DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TMaskImage = TImage>
class ITK_TEMPLATE_EXPORT DexelDilateImageFilter : public DexelImageFilterBase<TImage, TMaskImage>
{
  itkDexelImageFilterMacro(DexelDilateImageFilter, Dilate);

public:
  using RadiusMapType = Image<float, TImage::ImageDimension>;

  /** An optional barrier. Growth goes round its non-zero voxels, and never through them. A voxel takes the label that
   * has the shortest path to it. The barrier's voxels must line up with the input's, as a mask's must. */
  itkSetInputMacro(BarrierImage, TMaskImage);
  itkGetInputMacro(BarrierImage, TMaskImage);

  /** An optional image of radii in millimetres, in place of the shape. Each labelled voxel grows by its own. */
  itkSetInputMacro(RadiusMap, RadiusMapType);
  itkGetInputMacro(RadiusMap, RadiusMapType);

protected:
  void
  EnlargeOutputRequestedRegion(DataObject * output) override
  {
    if (this->IsUneven())
    {
      output->SetRequestedRegionToLargestPossibleRegion();
    }
  }

  void
  GenerateInputRequestedRegion() override
  {
    if (this->IsUneven())
    {
      DexelDetail::RequestWholeInputs(*this);
    }
    else
    {
      Superclass::GenerateInputRequestedRegion();
    }
  }

  dexel::detail::Companions
  ReadCompanions(const dexel::Context & context) const override
  {
    dexel::detail::Companions companions{ DexelDetail::ReadCompanion(this->GetBarrierImage(), context) };
    if (const RadiusMapType * map = this->GetRadiusMap())
    {
      this->NoteReplacedShape(context);
      companions.radiusMap = DexelDetail::ToInput(*map);
    }
    return companions;
  }

private:
  bool
  IsUneven() const
  {
    return this->GetBarrierImage() != nullptr || this->GetRadiusMap() != nullptr;
  }
};
} // namespace itk

#endif
