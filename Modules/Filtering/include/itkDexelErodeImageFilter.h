// The ITK filter that erodes a label image.
#ifndef itkDexelErodeImageFilter_h
#define itkDexelErodeImageFilter_h

#include "itkDexelImageFilterBase.h"

namespace itk
{
/** \class DexelErodeImageFilter
 * \brief Shrinks labels by an exact distance in millimetres.
 *
 * Each label is eroded alone, so touching labels separate. The outside of the image is foreground unless SetBorder says
 * otherwise.
 *
 * \sa DexelImageFilterBase, DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TMaskImage = TImage>
class ITK_TEMPLATE_EXPORT DexelErodeImageFilter : public DexelImageFilterBase<TImage, TMaskImage>
{
  itkDexelImageFilterMacro(DexelErodeImageFilter, Erode);
};
} // namespace itk

#endif
