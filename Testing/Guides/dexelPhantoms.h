// The demo's two phantoms as label images, on the grid that MakePhantom writes them on.
#ifndef dexelPhantoms_h
#define dexelPhantoms_h

#include "../../Examples/PhantomJaw.h"
#include "../../Examples/PhantomVertebra.h"
#include "dexelLabels.h"

namespace dexel::test
{

/** Returns the image whose voxel at each LPS place has the label labelAt(x, y, z). */
template <typename TLabelAt>
Labels
SampleLabels(const Grid & grid, const TLabelAt & labelAt)
{
  std::vector<std::uint8_t> pixels;
  for (int slice = 0; slice < grid.box.size[2]; ++slice)
  {
    for (int row = 0; row < grid.box.size[1]; ++row)
    {
      for (int column = 0; column < grid.box.size[0]; ++column)
      {
        const Vector at = ToPoint(grid, { 1.0 * column, 1.0 * row, 1.0 * slice });
        pixels.push_back(static_cast<std::uint8_t>(labelAt(at[0], at[1], at[2])));
      }
    }
  }
  return Labels::FromPixels({ pixels.data() }, grid);
}

inline const Grid PhantomGrid{ { {}, { 241, 216, 72 } }, { 0.4, 0.4, 0.8 }, { -48, -38, -20.8 } };

/** Label 1 is bone, 2 the teeth and 3 the nerve canal. */
inline const Labels &
PhantomJaw()
{
  static const Labels labels = SampleLabels(PhantomGrid, phantom::LabelAt);
  return labels;
}

/** Label 1 is bone, and 2 the nerves. */
inline const Labels &
PhantomVertebra()
{
  static const Labels labels = SampleLabels(PhantomGrid, phantom::VertebraLabelAt);
  return labels;
}

} // namespace dexel::test

#endif
