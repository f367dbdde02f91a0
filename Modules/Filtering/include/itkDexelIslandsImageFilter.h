// The ITK filter that removes the small connected components of a label image.
#ifndef itkDexelIslandsImageFilter_h
#define itkDexelIslandsImageFilter_h

#include "itkDexelPiecesImageFilterBase.h"

namespace itk
{

/** \class DexelIslandsImageFilter
 * \brief Keeps the largest pieces of each label, or those above a volume.
 *
 * \sa DexelIslandsOptions, DexelIslandsFilter
 * \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT DexelIslandsImageFilter : public DexelPiecesImageFilterBase<TImage, DexelIslandsOptions>
{
  itkDexelFilterMacro(DexelIslandsImageFilter, DexelPiecesImageFilterBase<TImage, DexelIslandsOptions>);

protected:
  DexelIslandsImageFilter() = default;
};

} // namespace itk

#endif
