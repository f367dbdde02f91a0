// Binds grids and label images, and views NumPy arrays as pixels without copying them.
#include "Pieces/dexelNumbering.h"
#include "Storage/dexelLabelData.h"
#include "dexelPipelineBinding.h"
#include "dexelPlacement.h"

#include <nanobind/stl/tuple.h>

#include <cstring>

namespace dexel::python
{
using namespace detail;
namespace
{

using Threshold = std::optional<std::array<double, 2>>;

template <typename... T>
PixelType
FindPixelType(const nb::dlpack::dtype & dtype)
{
  for (const auto & [known, type] : { std::pair{ nb::dtype<T>(), PixelTypeOf<T>() }... })
  {
    if (known == dtype)
    {
      return type;
    }
  }
  throw nb::type_error("Pixels must be bool, integers, float32 or float64");
}

PixelType
TypeOf(const nb::dlpack::dtype & dtype)
{
  using namespace std;
  return FindPixelType<bool, uint8_t, int8_t, uint16_t, int16_t, uint32_t, int32_t, uint64_t, int64_t, float, double>(
    dtype);
}

/** Returns an array's pixels in place. Throws Error unless it has the grid's size, and its rays have no gaps. */
template <typename TPixels, typename TArray>
TPixels
PixelsOf(const TArray & array, const Grid & grid)
{
  std::array<std::int64_t, 3> strides{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const auto length = static_cast<std::int64_t>(array.shape(2 - axis));
    const bool stepped = length > 1 && array.size() > 0;
    strides[axis] = stepped ? array.stride(2 - axis) : 0;
    if (length != grid.box.size[axis] || (stepped && (strides[axis] < 1 || strides[0] > 1)))
    {
      throw Error("The array is not laid out as its grid");
    }
  }
  return { array.data(), TypeOf(array.dtype()), strides[1], strides[2] };
}

using GridState = std::tuple<Index, Index, Vector, Vector, std::array<Vector, 3>, unsigned int>;

/** For pickle: the grid, the pixel type, the number of runs in each ray, and all the runs. */
using LabelsState = std::tuple<GridState, int, nb::bytes, nb::bytes>;

GridState
GetGridState(const Grid & grid)
{
  return { grid.box.start, grid.box.size, grid.spacing, grid.origin, grid.axes, grid.dimension };
}

Grid
RestoreGrid(const GridState & state)
{
  const auto & [start, size, spacing, origin, axes, dimension] = state;
  const Grid grid{ { start, size }, spacing, origin, axes, dimension };
  RequireValid(grid);
  return grid;
}

LabelsState
GetLabelsState(const Labels & labels)
{
  const Index &             size = labels.GetGrid().box.size;
  RayReader                 read(LabelData::Of(labels));
  std::vector<std::int32_t> counts;
  std::vector<LabelRun>     runs;
  for (int slice = 0; slice < size[2]; ++slice)
  {
    for (int row = 0; row < size[1]; ++row)
    {
      const Ray<LabelRun> ray = read(row, slice);
      counts.push_back(static_cast<std::int32_t>(ray.size()));
      runs.insert(runs.end(), ray.begin(), ray.end());
    }
  }
  return { GetGridState(labels.GetGrid()),
           static_cast<int>(labels.GetPixelType()),
           nb::bytes(counts.data(), counts.size() * sizeof(std::int32_t)),
           nb::bytes(runs.data(), runs.size() * sizeof(LabelRun)) };
}

template <typename T>
std::vector<T>
Unpack(const nb::bytes & bytes)
{
  std::vector<T> items(bytes.size() / sizeof(T));
  std::copy_n(bytes.c_str(), items.size() * sizeof(T), reinterpret_cast<char *>(items.data()));
  return items;
}

void
RestoreLabels(Labels & place, const LabelsState & state)
{
  LabelData data;
  data.grid = RestoreGrid(std::get<0>(state));
  data.type = static_cast<PixelType>(std::get<1>(state));
  const auto counts = Unpack<std::int32_t>(std::get<2>(state));
  const auto runs = Unpack<LabelRun>(std::get<3>(state));

  std::vector<std::size_t> firstRunOf{ 0 };
  for (const std::int32_t count : counts)
  {
    firstRunOf.push_back(firstRunOf.back() + count);
  }
  const Index & size = data.grid.box.size;
  if (static_cast<std::int64_t>(counts.size()) != size[1] * size[2] || firstRunOf.back() != runs.size())
  {
    throw Error("the pickled Dexels are damaged; make them again");
  }
  const auto fillRay = [&](int row, int slice, std::vector<LabelRun> & ray) {
    const std::size_t index = slice * size[1] + row;
    ray.assign(runs.data() + firstRunOf[index], runs.data() + firstRunOf[index + 1]);
  };
  new (&place) Labels(data.Generate(Task(), fillRay).ToLabels());
}

void
MakePixelImage(PixelImage *           place,
               const Volume<nb::ro> & array,
               const Grid &           grid,
               const Threshold &      threshold,
               bool                   choosing,
               double                 step)
{
  const Reading reading{ FrontEnd::Python, threshold, choosing, array.dtype() == nb::dtype<bool>(), step };
  new (place) PixelImage{ PixelsOf<ConstPixels>(array, grid), grid, reading };
}

void
SetEdge(LabelImage &                  image,
        const Volume<nb::ro> &        array,
        const Grid &                  grid,
        const std::array<double, 2> & range,
        bool                          requested)
{
  image.edge = ScanEdge{ PixelsOf<ConstPixels>(array, grid), grid, range, requested };
}

} // namespace

void
WriteInto(Wanted & wanted, const Volume<> & array, const Grid & grid, bool zeroed)
{
  wanted.target = { PixelsOf<Pixels>(array, grid), zeroed ? Buffer::Zeroed : Buffer::Unknown };
}

void
BindImages(nb::module_ & m)
{
  nb::class_<Box>(m, "Box")
    .def(nb::init<Index, Index>())
    .def_ro("start", &Box::start)
    .def_ro("size", &Box::size)
    .def("enclose", nb::overload_cast<const Box &, const Box &>(&Enclose));

  nb::class_<Grid>(m, "Grid")
    .def(nb::init<Box, Vector, Vector, std::array<Vector, 3>, unsigned int>())
    .def_ro("box", &Grid::box)
    .def_ro("spacing", &Grid::spacing)
    .def_ro("axes", &Grid::axes)
    .def_ro("dimension", &Grid::dimension)
    .def("point", &ToPoint)
    .def("require_valid", nb::overload_cast<const Grid &>(&RequireValid))
    .def("require_same_voxels", &RequireSameVoxels)
    .def("placement", &FindPlacement)
    .def("__getstate__", GetGridState)
    .def("__setstate__", [](Grid & place, const GridState & state) { new (&place) Grid(RestoreGrid(state)); });
  nb::class_<Placement>(m, "Placement")
    .def_ro("axes", &Placement::axes)
    .def_ro("flipped", &Placement::flipped)
    .def_ro("box", &Placement::box);

  nb::class_<Labels>(m, "Labels")
    .def(
      "to_pixels",
      [](const Labels & labels, const Volume<> & array, bool zeroed, const Context & context) {
        labels.ToPixels(PixelsOf<Pixels>(array, labels.GetGrid()), zeroed ? Buffer::Zeroed : Buffer::Unknown, context);
      },
      Unlocked())
    .def_prop_ro("grid", &Labels::GetGrid, nb::rv_policy::copy)
    .def_prop_ro("pixel_type", [](const Labels & labels) { return static_cast<int>(labels.GetPixelType()); })
    .def("summarize", nb::overload_cast<const Context &>(&Labels::Summarize, nb::const_), Unlocked())
    .def("measure", MeasureLabels, Unlocked())
    .def("reframe", &Labels::Reframe, Unlocked())
    .def("__getstate__", GetLabelsState)
    .def("__setstate__", RestoreLabels);
  nb::class_<LabelSummary>(m, "LabelSummary")
    .def_ro("label", &LabelSummary::label)
    .def_ro("voxels", &LabelSummary::voxels)
    .def_ro("bounds", &LabelSummary::bounds);
  nb::class_<LabelMoments>(m, "LabelMoments").def_ro("centroid", &LabelMoments::centroid);

  // These two refer to arrays, and keep them alive.
  nb::class_<PixelImage>(m, "PixelImage")
    .def(
      "__init__", MakePixelImage, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::keep_alive<1, 2>())
    .def(
      "read",
      [](const PixelImage & pixels, const Context & context) { return ReadPixels(pixels, context).labels; },
      Unlocked());
  nb::class_<LabelImage>(m, "LabelImage")
    .def("__init__",
         [](LabelImage * place, const Labels & labels, bool boolean, const std::array<int, 3> & indexOrder) {
           new (place) LabelImage{ labels, {}, std::nullopt, boolean, indexOrder };
         })
    .def("set_edge", SetEdge, nb::keep_alive<1, 2>())
    .def_ro("labels", &LabelImage::labels, nb::rv_policy::copy)
    .def_prop_ro("has_edge", [](const LabelImage & image) { return image.edge.has_value(); });
}

} // namespace dexel::python
