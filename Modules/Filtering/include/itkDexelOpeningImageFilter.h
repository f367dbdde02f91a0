// The ITK filter that opens a label image: it erodes each label, and then dilates it.
#ifndef itkDexelOpeningImageFilter_h
#define itkDexelOpeningImageFilter_h

#include "itkDexelImageFilterBase.h"

namespace itk
{
/** \class DexelOpeningImageFilter
 * \brief Removes the parts of each label that the shape does not fit in.
 *
 * Each label is eroded, then dilated, alone.
 *
 * \sa DexelImageFilterBase, DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TMaskImage = TImage>
class ITK_TEMPLATE_EXPORT DexelOpeningImageFilter : public DexelImageFilterBase<TImage, TMaskImage>
{
  itkDexelImageFilterMacro(DexelOpeningImageFilter, Open);
};
} // namespace itk

#endif
