#ifndef itkDexelImage_h
#define itkDexelImage_h

#include "dexelExport.h"
#include "dexelScanEdge.h"
#include "dexelSolid.h"
#include "itkDataObject.h"
#include "itkObjectFactory.h"

#include <variant>

namespace itk
{
namespace DexelDetail
{
struct DexelAccess;
}

/** \class DexelImage
 * \brief A shape as dexels: runs along parallel rays.
 *
 * It holds either labels on a 2-D or 3-D voxel grid, whose endpoints are whole numbers, or a solid, whose endpoints are
 * real. Filters between dexel images never go back to voxels. A dexel image is small, so it is always made whole and is
 * not streamed.
 *
 * \sa ImageToDexelFilter, DexelMorphologyFilter, DexelBooleanFilter, DexelToImageFilter
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelImage : public DataObject
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelImage);

  using Self = DexelImage;
  using Superclass = DataObject;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "DexelImage";
  }

  void
  SetLabels(const dexel::Labels & labels);

  void
  SetSolid(const dexel::Solid & solid);

  /** Null if the image holds a solid. */
  const dexel::Labels *
  GetLabels() const;

  /** Null if the image holds labels. */
  const dexel::Solid *
  GetSolid() const;

  /** The grid of what the image holds. */
  const dexel::Grid &
  GetGrid() const;

  /** The grid that the image will have after an update, if its source can tell beforehand. */
  const std::optional<dexel::Grid> &
  GetExpectedGrid() const;

  void
  SetExpectedGrid(const std::optional<dexel::Grid> & grid);

  void
  Initialize() override;

  void
  CopyInformation(const DataObject * data) override;

  void
  Graft(const DataObject * data) override;

protected:
  DexelImage() = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  friend struct DexelDetail::DexelAccess;

  std::variant<dexel::Labels, dexel::Solid> m_Content;
  std::optional<dexel::Grid>                m_ExpectedGrid;

  /** The grey scan that the labels were made from or refined by. Their surface follows its edge. */
  std::optional<dexel::detail::ScanEdge> m_Edge;
};
} // namespace itk

#endif
