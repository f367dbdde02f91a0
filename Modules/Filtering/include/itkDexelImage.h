// The ITK data object that passes dexels from one filter to the next, so that a chain of filters never goes back to
// voxels.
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
 * \brief A shape held as dexels, which are the intervals in which parallel rays are inside it.
 *
 * It holds one of two things. Labels lie on a 2-D or 3-D grid of voxels, so their intervals end at whole numbers. A
 * solid is made from a surface, and its intervals end exactly on that surface.
 *
 * A dexel image is small, so it is always made whole and is not streamed.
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

  /** Replaces the content by a label image. */
  void
  SetLabels(const dexel::Labels & labels);

  /** Replaces the content by a solid. */
  void
  SetSolid(const dexel::Solid & solid);

  /** Returns the labels, or null if the image holds a solid. */
  const dexel::Labels *
  GetLabels() const;

  /** Returns the solid, or null if the image holds labels. */
  const dexel::Solid *
  GetSolid() const;

  /** Returns the grid of the labels, or that through whose voxel centres the solid's rays run. */
  const dexel::Grid &
  GetGrid() const;

  /** Returns the grid that the image will have after an update, or nullopt if its source cannot tell yet. */
  const std::optional<dexel::Grid> &
  GetExpectedGrid() const;

  /** Announces that grid. The filter that makes the image calls this, so that later filters can plan their regions. */
  void
  SetExpectedGrid(const std::optional<dexel::Grid> & grid);

  /** Releases the content, which leaves labels with no voxels. */
  void
  Initialize() override;

  /** Copies the expected grid and the metadata. Throws ExceptionObject if `data` is another kind of object. */
  void
  CopyInformation(const DataObject * data) override;

  /** Does the same as CopyInformation, and also shares the content of `data`. */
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
