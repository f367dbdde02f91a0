// The slices that the frames of a DICOM SEG stand for. A SEG mostly leaves out its empty frames, so the distance
// between those that it has need not be the gap between slices.
#ifndef dexelSegStacking_h
#define dexelSegStacking_h

#include "Dicom/dexelSeries.h"

namespace dexel::io
{

/** The planes that the frames lie in, and how thick a slab each frame stands for. */
class SegStacking
{
public:
  /** `frames` must not be empty, and must outlive this. `statedGap` and `statedThickness` are the file's Spacing
   * Between Slices and Slice Thickness, or 0 where it gives none. Throws Error unless the frames are parallel. */
  SegStacking(const std::vector<Grid> & frames, double statedGap, double statedThickness);

  /** Returns the smallest grid that holds every frame. Throws Error if it is beyond the limits. */
  [[nodiscard]] Grid
  MakeGrid() const;

  /** Takes the scan's slices for the planes, if the frames lie on them. Those say best how thick each frame is. Returns
   * whether the frames then lie on the scan's very voxels. */
  bool
  Adopt(const Scan & scan);

  /** Gives a note if the gap between slices had to be guessed. */
  void
  NoteGuess(const Context & context) const;

  /** Returns a frame as thick as the slab that it stands for, and centred in that slab. */
  [[nodiscard]] Grid
  Thicken(Grid frame) const;

private:
  void
  FindGap(double statedGap, double statedThickness);

  const std::vector<Grid> & m_Frames;
  Vector                    m_Normal;

  /** How far along the normal each plane lies, in rising order. */
  std::vector<double> m_Heights;

  /** The gap between slices, and the least distance between two planes that have frames. */
  double m_Gap = 1;
  double m_LeastDistance = 0;

  bool m_IsGapStated = false;

  /** Whether the frames are equally thick, and lie whole gaps apart. */
  bool m_IsEven = true;

  /** Whether the planes are those of a scan. */
  bool m_IsAdopted = false;
};

} // namespace dexel::io

#endif
