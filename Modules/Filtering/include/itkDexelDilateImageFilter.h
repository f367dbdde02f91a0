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
 * \sa DexelImageFilterBase, DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TMaskImage = TImage>
class ITK_TEMPLATE_EXPORT DexelDilateImageFilter : public DexelImageFilterBase<TImage, TMaskImage>
{
  itkDexelImageFilterMacro(DexelDilateImageFilter, Dilate);
};
} // namespace itk

#endif
