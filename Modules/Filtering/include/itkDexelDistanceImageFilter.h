#ifndef itkDexelDistanceImageFilter_h
#define itkDexelDistanceImageFilter_h

#include "itkDexelMapImageFilterBase.h"

namespace itk
{

/** \class DexelDistanceImageFilter
 * \brief Gives each voxel its exact distance, in millimetres, to the centre of the nearest foreground voxel.
 *
 * An image that has no foreground gets infinity everywhere, with a warning.
 *
 * \sa DexelMapImageFilterBase
 * \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT DexelDistanceImageFilter : public DexelMapImageFilterBase<TImage>
{
  itkDexelFilterMacro(DexelDistanceImageFilter, DexelMapImageFilterBase<TImage>);

  /** Gives each foreground voxel minus its distance to the nearest background voxel, in place of zero. */
  itkSetMacro(Signed, bool);
  itkGetConstMacro(Signed, bool);
  itkBooleanMacro(Signed);

protected:
  DexelDistanceImageFilter() = default;

  dexel::detail::Step
  MakeStep() const override
  {
    dexel::detail::Step step = this->StartStep("distance");
    step.isSigned = m_Signed;
    return step;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Signed: " << (m_Signed ? "On" : "Off") << '\n';
  }

private:
  bool m_Signed = false;
};

} // namespace itk

#endif
