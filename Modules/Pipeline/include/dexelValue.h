// The values that steps of the pipeline take and give. All are cheap to copy, since their bulk is shared.
#ifndef dexelValue_h
#define dexelValue_h

#include "dexelMesh.h"
#include "dexelPixelReader.h"
#include "dexelSegments.h"
#include "dexelSolid.h"

#include <variant>

namespace dexel::detail
{

/** A label image as dexels. */
struct LabelImage
{
  Labels labels;

  /** The labels that were chosen in another way than by the step's list, as by a segment's name. If there are any, they
   * replace that list for this image, and a union adds to the first of them. */
  std::vector<Label> chosen{};

  std::optional<ScanEdge> edge{};

  /** The caller's image holds truth values, so whatever a union adds becomes label 1. */
  bool boolean = false;

  /** The grid's axes, from the fastest to the slowest of the caller's index order. It breaks ties between pieces. */
  std::array<int, 3> indexOrder{ 0, 1, 2 };
};

/** A caller's pixels that have not been read yet. Some steps are faster when they read pixels themselves. */
struct PixelImage
{
  ConstPixels pixels;
  Grid        grid;
  Reading     reading;
};

using SharedMesh = std::shared_ptr<const Mesh>;

using Value = std::variant<LabelImage, PixelImage, Segmentation, Solid, SharedMesh>;

/** Returns a value that owns a mesh. */
inline SharedMesh
ShareMesh(Mesh && mesh)
{
  return std::make_shared<const Mesh>(std::move(mesh));
}

/** Returns a value that only refers to a mesh. The mesh must outlive it, and any result that is made from it. */
inline SharedMesh
BorrowMesh(const Mesh & mesh)
{
  return { SharedMesh(), &mesh };
}

} // namespace dexel::detail

#endif
