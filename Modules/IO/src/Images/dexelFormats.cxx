// What the readers and writers of several formats need: sizes, axes, units and pixel types.
#include "Images/dexelFormats.h"

#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <cmath>
#include <cstring>

namespace dexel::io
{
namespace
{
using detail::Text;

template <typename T>
void
Rescale(const char * in, std::size_t count, double slope, double intercept, double * out)
{
  for (std::size_t i = 0; i < count; ++i)
  {
    T value;
    std::memcpy(&value, in + i * sizeof(T), sizeof(T));
    out[i] = slope * static_cast<double>(value) + intercept;
  }
}

template <typename T>
void
Narrow(const double * in, std::size_t count, char * out)
{
  for (std::size_t i = 0; i < count; ++i)
  {
    const auto value = static_cast<T>(in[i]);
    std::memcpy(out + i * sizeof(T), &value, sizeof(T));
  }
}
} // namespace

const char *
NameOf(PixelType type)
{
  constexpr std::array names{ "uint8", "int8",   "uint16", "int16",   "uint32",
                              "int32", "uint64", "int64",  "float32", "float64" };
  return names.at(static_cast<std::size_t>(type));
}

std::vector<StackAxis>
StackOf(const ImageHeader & header)
{
  std::vector<StackAxis> stack = header.stack;
  if (stack.empty() || header.layers == 1)
  {
    stack = { { 'Z', 1 } };
    stack.insert(header.interleaved ? stack.begin() : stack.end(), header.layers > 1 ? 1 : 0, { 'C', header.layers });
  }
  for (StackAxis & axis : stack)
  {
    axis.size = axis.kind == 'Z' ? header.grid.box.size[2] : axis.size;
  }
  return stack;
}

std::pair<std::int64_t, std::int64_t>
LocatePlane(const std::vector<StackAxis> & stack, std::int64_t plane)
{
  std::int64_t layer = 0;
  std::int64_t slice = 0;
  std::int64_t stride = 1;
  for (const auto & [kind, size] : stack)
  {
    if (kind == 'Z')
    {
      slice = plane % size;
    }
    else
    {
      layer += plane % size * stride;
      stride *= size;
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
    throw Error(Text("its header gives the size ", size, ", which is impossible; export the file again"));
  }
}

std::int64_t
CountBytes(const ImageHeader & header)
{
  RequireVoxels(header.grid.box.size);
  Grid square = header.grid;
  square.axes = Grid().axes;
  RequireValid(square);
  if (header.layers < 1 || header.layers > static_cast<std::int64_t>(MostLayers))
  {
    throw Error(Text("it claims ", header.layers, " values a voxel, and the limit is ", MostLayers, "; split it"));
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
  // As ITK places a 2-D image in space, whichever its handedness.
  const bool axial = grid.axes[0][2] == 0 && grid.axes[1][2] == 0;
  SetStep(grid, 2, axial ? Vector{ 0, 0, 1 } : NormalOf(grid));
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
  return grid.dimension == 2 && grid.axes[0][2] == 0 && grid.axes[1][2] == 0 && grid.origin[2] == 0 ? 2 : 3;
}

std::optional<double>
MillimetresIn(std::string_view unit)
{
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
      if (word == name || (name.size() > 3 && word == name + 's'))
      {
        return millimetres;
      }
    }
  }
  return std::nullopt;
}

void
ToDoubles(const char * in, PixelType type, std::size_t count, double slope, double intercept, double * out)
{
  constexpr std::array functions{ Rescale<std::uint8_t>,  Rescale<std::int8_t>,   Rescale<std::uint16_t>,
                                  Rescale<std::int16_t>,  Rescale<std::uint32_t>, Rescale<std::int32_t>,
                                  Rescale<std::uint64_t>, Rescale<std::int64_t>,  Rescale<float>,
                                  Rescale<double> };
  functions.at(static_cast<std::size_t>(type))(in, count, slope, intercept, out);
}

void
FromDoubles(const double * in, std::size_t count, PixelType type, char * out)
{
  constexpr std::array functions{ Narrow<std::uint8_t>,  Narrow<std::int8_t>,   Narrow<std::uint16_t>,
                                  Narrow<std::int16_t>,  Narrow<std::uint32_t>, Narrow<std::int32_t>,
                                  Narrow<std::uint64_t>, Narrow<std::int64_t>,  Narrow<float>,
                                  Narrow<double> };
  functions.at(static_cast<std::size_t>(type))(in, count, out);
}

void
SwapBytes(char * bytes, std::size_t size, std::size_t width)
{
  for (std::size_t at = 0; width > 1 && at < size; at += width)
  {
    std::reverse(bytes + at, bytes + at + width);
  }
}

} // namespace dexel::io
