// The ITK filter that closes a label image: it dilates each label, and then erodes it.
#ifndef itkDexelClosingImageFilter_h
#define itkDexelClosingImageFilter_h

#include "itkDexelImageFilterBase.h"

namespace itk
{
/** \class DexelClosingImageFilter
 * \brief Fills the gaps in each label that the shape does not fit in.
 *
 * Each label is closed alone, as if the image were padded with background. Only background is filled, by the nearest of
 * the labels that would fill it.
 *
 * \sa DexelImageFilterBase, DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TMaskImage = TImage>
class ITK_TEMPLATE_EXPORT DexelClosingImageFilter : public DexelImageFilterBase<TImage, TMaskImage>
{
  itkDexelImageFilterMacro(DexelClosingImageFilter, Close);
};
} // namespace itk

#endif
