// The ITK filter that fills the holes of a label image.
#ifndef itkDexelFillHolesImageFilter_h
#define itkDexelFillHolesImageFilter_h

#include "itkDexelPiecesImageFilterBase.h"

namespace itk
{

/** \class DexelFillHolesImageFilter
 * \brief Fills the background that each label encloses.
 *
 * \sa DexelHolesOptions, DexelFillHolesFilter
 * \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT DexelFillHolesImageFilter : public DexelPiecesImageFilterBase<TImage, DexelHolesOptions>
{
  itkDexelFilterMacro(DexelFillHolesImageFilter, DexelPiecesImageFilterBase<TImage, DexelHolesOptions>);

protected:
  DexelFillHolesImageFilter() = default;
};

} // namespace itk

#endif
