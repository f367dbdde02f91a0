#ifndef itkDexelThicknessImageFilter_h
#define itkDexelThicknessImageFilter_h

#include "itkDexelMapImageFilterBase.h"

namespace itk
{

/** \class DexelThicknessImageFilter
 * \brief Gives each labelled voxel its local thickness in millimetres, after Hildebrand and Ruegsegger.
 *
 * Each labelled voxel has an open ball, whose radius is its distance to the nearest voxel of another value. A voxel's
 * thickness is the diameter of the largest such ball that holds it. The background gets zero.
 *
 * \sa DexelMapImageFilterBase
 * \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT DexelThicknessImageFilter : public DexelMapImageFilterBase<TImage>
{
  itkDexelFilterMacro(DexelThicknessImageFilter, DexelMapImageFilterBase<TImage>);

  /** Measures the background instead, which gives the spacing between structures. */
  itkSetMacro(Background, bool);
  itkGetConstMacro(Background, bool);
  itkBooleanMacro(Background);

protected:
  DexelThicknessImageFilter() = default;

  dexel::detail::Step
  MakeStep() const override
  {
    dexel::detail::Step step = this->StartStep("thickness");
    step.ofBackground = m_Background;
    return step;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Background: " << (m_Background ? "On" : "Off") << '\n';
  }

private:
  bool m_Background = false;
};

} // namespace itk

#endif
