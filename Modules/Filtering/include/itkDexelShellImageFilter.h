// The ITK filter that hollows a label image, as the difference of two offsets.
#ifndef itkDexelShellImageFilter_h
#define itkDexelShellImageFilter_h

#include "itkDexelImageFilterBase.h"

namespace itk
{
/** \class DexelShellImageFilter
 * \brief Keeps the wall between two offsets of the labels.
 *
 * The wall is offset(To) minus offset(From), where a negative offset is an erosion. A voxel inside a label keeps that
 * label, and one outside takes the nearest.
 *
 * \sa DexelImageFilterBase, DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TMaskImage = TImage>
class ITK_TEMPLATE_EXPORT DexelShellImageFilter : public DexelImageFilterBase<TImage, TMaskImage>
{
  itkDexelImageFilterMacro(DexelShellImageFilter, Shell);
};
} // namespace itk

#endif
