// The ITK filter that removes the small connected components of a dexel image.
#ifndef itkDexelIslandsFilter_h
#define itkDexelIslandsFilter_h

#include "dexelExport.h"
#include "itkDexelPiecesFilterBase.h"

namespace itk
{

/** \class DexelIslandsFilter
 * \brief Keeps the largest pieces of each label, or those above a volume, from dexels to dexels.
 *
 * \sa DexelIslandsOptions, DexelIslandsImageFilter
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelIslandsFilter : public DexelPiecesFilterBase<DexelIslandsOptions>
{
  itkDexelFilterMacro(DexelIslandsFilter, DexelPiecesFilterBase<DexelIslandsOptions>);

  /** For labels: optional seeds, as in DexelIslandsImageFilter. */
  itkSetInputMacro(SeedImage, DexelImage);
  itkGetInputMacro(SeedImage, DexelImage);

protected:
  DexelIslandsFilter() = default;

  dexel::detail::Companions
  GetCompanions() const override
  {
    dexel::detail::Companions companions;
    companions.seeds = DexelDetail::ToCompanion(this->GetSeedImage(), "the image of seeds");
    return companions;
  }
};

} // namespace itk

#endif
