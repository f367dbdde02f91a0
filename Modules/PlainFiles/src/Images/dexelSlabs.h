// Voxels pass between a file and dexels in slabs of a few slices, so that they stay in the cache and never fill memory.
#ifndef dexelSlabs_h
#define dexelSlabs_h

#include "Images/dexelFormats.h"
#include "dexelPixelReader.h"

#include <deque>

namespace dexel::io
{

/** Reads one volume slab by slab, and holds as dexels the slabs that have not been dropped yet. */
class Slabs
{
public:
  /** `layers` counts the values that lie side by side at each voxel. `reader` turns them into labels. It and the source
   * must outlive this. */
  Slabs(VoxelSource & source, const Grid & grid, PixelType type, std::int64_t layers, detail::PixelReader & reader);

  /** Reads all slices before `past`, and goes on while less than `memory` bytes are held. Returns the first slice that
   * is still unread. Throws Error if the file is damaged, or its values are not labels. */
  std::int64_t
  Read(std::int64_t past, std::size_t memory, const Context & context);

  /** Frees the slabs that lie wholly before `slice`. */
  void
  DropBefore(std::int64_t slice);

  /** Returns the slices [first, past) of one layer as an image. They must be held. */
  [[nodiscard]] Labels
  Join(std::int64_t first, std::int64_t past, std::size_t layer, const Context & context) const;

private:
  struct Slab
  {
    /** The slice after its last. */
    std::int64_t        past = 0;
    std::vector<Labels> layers;
    std::size_t         memory = 0;
  };

  /** Turns the voxels of one slab into dexels, for each of its layers. */
  [[nodiscard]] std::vector<Labels>
  Convert(const char * bytes, const Grid & grid) const;

  VoxelSource &         m_Source;
  Grid                  m_Grid;
  PixelType             m_Type;
  std::size_t           m_Layers;
  detail::PixelReader & m_Reader;
  std::deque<Slab>      m_Held;

  /** The bytes that the held slabs take, and the first slice that is still unread. */
  std::size_t  m_Memory = 0;
  std::int64_t m_Past = 0;
};

/** Returns the slices [first, past) of `parts` as one image. The parts are slabs of one grid, in order, and must hold
 * all those slices. */
Labels
Stack(const std::vector<Labels> & parts, std::int64_t first, std::int64_t past, const Context & context);

/** Appends the voxels of the layers to a file, side by side, as values of `type`. The layers share a grid. */
void
WriteSlabs(const std::vector<Labels> & layers, PixelType type, VoxelSink & sink, const Context & context);

} // namespace dexel::io

#endif
