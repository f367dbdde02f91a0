// The ITK filter that removes the small connected components of a label image.
#ifndef itkDexelIslandsImageFilter_h
#define itkDexelIslandsImageFilter_h

#include "itkDexelPiecesImageFilterBase.h"

namespace itk
{

/** \class DexelIslandsImageFilter
 * \brief Keeps the largest pieces of each label, those above a volume, or those that touch a seed.
 *
 * \sa DexelIslandsOptions, DexelIslandsFilter
 * \ingroup DexelMorphology
 */
template <typename TImage>
class ITK_TEMPLATE_EXPORT DexelIslandsImageFilter : public DexelPiecesImageFilterBase<TImage, DexelIslandsOptions>
{
  itkDexelFilterMacro(DexelIslandsImageFilter, DexelPiecesImageFilterBase<TImage, DexelIslandsOptions>);

  /** Optional seeds. Only the pieces that share a voxel with them stay. Their voxels must line up with the input's, but
   * the image may be flipped, permuted, cropped or padded. */
  itkSetInputMacro(SeedImage, TImage);
  itkGetInputMacro(SeedImage, TImage);

protected:
  DexelIslandsImageFilter() = default;

  dexel::detail::Companions
  ReadCompanions(const dexel::Context & context) const override
  {
    dexel::detail::Companions companions;
    companions.seeds = DexelDetail::ReadCompanion(this->GetSeedImage(), context);
    return companions;
  }
};

} // namespace itk

#endif
