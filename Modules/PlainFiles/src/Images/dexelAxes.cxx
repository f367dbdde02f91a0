// The axes of an image as files describe them: their sizes, directions and units, and the order of the planes.
#include "Images/dexelAxes.h"

#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelFiles.h"
#include "dexelWords.h"

#include <cassert>
#include <cmath>

namespace dexel::io
{
namespace
{
using detail::Text;

/** Returns whether the rows and columns are parallel to the plane z = 0. */
bool
IsAxial(const Grid & grid)
{
  return grid.axes[0][2] == 0 && grid.axes[1][2] == 0;
}
} // namespace

std::vector<StackAxis>
StackOf(const ImageHeader & header)
{
  const StackAxis slices{ 'Z', header.grid.box.size[2] };
  if (header.layers <= 1)
  {
    return { slices };
  }
  if (header.stack.empty())
  {
    const StackAxis channels{ 'C', header.layers };
    return header.interleaved ? std::vector{ channels, slices } : std::vector{ slices, channels };
  }
  // Padding or resampling may have changed the number of slices.
  std::vector<StackAxis> stack = header.stack;
  for (StackAxis & axis : stack)
  {
    if (axis.kind == 'Z')
    {
      axis = slices;
    }
  }
  return stack;
}

std::pair<std::int64_t, std::int64_t>
LocatePlane(const std::vector<StackAxis> & stack, std::int64_t plane)
{
  std::int64_t layer = 0;
  std::int64_t slice = 0;
  std::int64_t layerStride = 1;
  for (const auto & [kind, size] : stack)
  {
    assert(size > 0);
    if (kind == 'Z')
    {
      slice = plane % size;
    }
    else
    {
      layer += plane % size * layerStride;
      layerStride *= size;
    }
    plane /= size;
  }
  return { layer, slice };
}

void
RequireVoxels(const Index & size)
{
  if (*std::min_element(size.begin(), size.end()) < 1)
  {
    RefuseMalformed(Text("its header gives the size ", size, ", which is impossible; export the file again"));
  }
}

std::int64_t
CountBytes(const ImageHeader & header)
{
  RequireVoxels(header.grid.box.size);
  Grid unsheared = header.grid;
  unsheared.axes = Grid().axes;
  RequireValid(unsheared);
  if (header.layers < 1 || header.layers > static_cast<std::int64_t>(MostLayers))
  {
    RefuseUnsupported(
      Text("it claims ", header.layers, " values a voxel, and the limit is ", MostLayers, "; split it"));
  }
  return CountVoxels(header.grid.box) * header.layers * static_cast<std::int64_t>(SizeOf(header.type));
}

void
SetStep(Grid & grid, std::size_t axis, const Vector & step)
{
  const double length = std::hypot(step[0], step[1], step[2]);
  grid.spacing[axis] = length;
  if (length > 0)
  {
    grid.axes[axis] = { step[0] / length, step[1] / length, step[2] / length };
  }
}

Vector
NormalOf(const Grid & grid)
{
  return detail::Cross(grid.axes[0], grid.axes[1]);
}

void
MakeFlat(Grid & grid)
{
  grid.dimension = 2;
  grid.box.size[2] = 1;
  // ITK gives an axial 2-D image the third axis +z, even if that makes the axes left-handed.
  SetStep(grid, 2, IsAxial(grid) ? Vector{ 0, 0, 1 } : NormalOf(grid));
  grid.spacing[2] = 1;
}

Vector
FirstPoint(const Grid & grid)
{
  const Index & start = grid.box.start;
  return ToPoint(grid, { static_cast<double>(start[0]), static_cast<double>(start[1]), static_cast<double>(start[2]) });
}

std::size_t
CountFileAxes(const Grid & grid)
{
  return grid.dimension == 2 && IsAxial(grid) && grid.origin[2] == 0 ? 2 : 3;
}

std::optional<double>
MillimetresIn(std::string_view unit)
{
  // The micrometre is also written with the micro sign or a Greek mu in UTF-8, in Latin-1, and with ImageJ's escape.
  const std::pair<const char *, double> units[] = {
    { "mm millimeter millimetre", 1 },  { "cm centimeter centimetre", 10 },
    { "m meter metre", 1000 },          { "um micron micrometer micrometre \xC2\xB5m \xCE\xBCm \xB5m \\u00b5m", 1e-3 },
    { "nm nanometer nanometre", 1e-6 }, { "in inch", 25.4 },
  };
  const std::string word = ToLower(Trim(unit));
  for (const auto & [names, millimetres] : units)
  {
    for (const std::string & name : Split(names, ' '))
    {
      // A symbol has no plural: "ms" is not metres.
      const bool isSymbol = name.size() <= 3;
      if (word == name || (!isSymbol && word == name + 's'))
      {
        return millimetres;
      }
    }
  }
  return std::nullopt;
}

} // namespace dexel::io
