// What the two filters on the connected components of a dexel image share.
#ifndef itkDexelPiecesFilterBase_h
#define itkDexelPiecesFilterBase_h

#include "dexelMeshPieces.h"
#include "itkDexelDetail.h"
#include "itkDexelImageSource.h"
#include "itkDexelPiecesOptions.h"

namespace itk
{

/** \class DexelPiecesFilterBase
 * \brief The base of the filters that drop islands or fill holes within a chain of dexels.
 * \ingroup DexelMorphology
 */
template <template <typename> class TOptions>
class ITK_TEMPLATE_EXPORT DexelPiecesFilterBase : public TOptions<DexelImageSource>
{
public:
  /** Sets the labels or the solid to work on. The output holds the same kind. */
  void
  SetInput(const DexelImage * dexels)
  {
    this->SetPrimaryInput(const_cast<DexelImage *>(dexels));
  }

  const DexelImage *
  GetInput() const
  {
    return static_cast<const DexelImage *>(this->GetPrimaryInput());
  }

protected:
  using ProcessObject::SetInput;

  DexelPiecesFilterBase()
  {
    this->SetNumberOfRequiredInputs(1);
  }

  /** Returns the images that steer the step. */
  virtual dexel::detail::Companions
  GetCompanions() const
  {
    return {};
  }

  void
  GenerateData() override
  {
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      DexelDetail::RunOnDexels(
        this->MakeStep(), *this->GetInput(), nullptr, std::nullopt, *this->GetOutput(), context, this->GetCompanions());
    });
  }
};

} // namespace itk

#endif
