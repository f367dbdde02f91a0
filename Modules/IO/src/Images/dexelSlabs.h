#ifndef dexelSlabs_h
#define dexelSlabs_h

#include "Images/dexelFormats.h"
#include "dexelPixelReader.h"

#include <deque>

// Voxels pass between a file and dexels a few slices at a time, so that they stay in the cache and never fill memory.
namespace dexel::io
{

/** The slices of one volume that have been read and not yet dropped. */
class Slabs
{
public:
  /** `layers` counts the values that lie side by side at each voxel. */
  Slabs(VoxelSource & source, const Grid & grid, PixelType type, std::int64_t layers, detail::PixelReader & reader);

  /** Reads up to slice `past`, and on while less than `memory` bytes are held. Returns how far it has come. */
  std::int64_t
  Read(std::int64_t past, std::size_t memory, const Context & context);

  /** Frees what lies wholly before the slice. */
  void
  DropBefore(std::int64_t slice);

  /** The slices [first, past), which must be held. */
  [[nodiscard]] Labels
  Join(std::int64_t first, std::int64_t past, std::size_t layer, const Context & context) const;

private:
  struct Slab
  {
    std::int64_t        past = 0;
    std::vector<Labels> layers;
    std::size_t         memory = 0;
  };

  [[nodiscard]] std::vector<Labels>
  Convert(const char * bytes, const Grid & grid) const;

  VoxelSource &         m_Source;
  Grid                  m_Grid;
  PixelType             m_Type;
  std::size_t           m_Layers;
  detail::PixelReader & m_Reader;
  std::deque<Slab>      m_Held;
  std::size_t           m_Memory = 0;
  std::int64_t          m_Past = 0;
};

/** Slices that follow each other, as one image; of these, only [first, past). */
Labels
Stack(const std::vector<Labels> & parts, std::int64_t first, std::int64_t past, const Context & context);

/** Appends the voxels of the layers, side by side. */
void
WriteSlabs(const std::vector<Labels> & layers, PixelType type, VoxelSink & sink, const Context & context);

} // namespace dexel::io

#endif
