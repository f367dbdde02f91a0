// The ITK filter that fills the holes of a dexel image.
#ifndef itkDexelFillHolesFilter_h
#define itkDexelFillHolesFilter_h

#include "dexelExport.h"
#include "itkDexelPiecesFilterBase.h"

namespace itk
{

/** \class DexelFillHolesFilter
 * \brief Fills the background that each label encloses, from dexels to dexels.
 *
 * \sa DexelHolesOptions, DexelFillHolesImageFilter
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelFillHolesFilter : public DexelPiecesFilterBase<DexelHolesOptions>
{
  itkDexelFilterMacro(DexelFillHolesFilter, DexelPiecesFilterBase<DexelHolesOptions>);

protected:
  DexelFillHolesFilter() = default;
};

} // namespace itk

#endif
