// VTK's images, .vti and legacy structured points, which its readers hold whole.
#include "Images/dexelFormats.h"
#include "Images/dexelVtkReading.h"

#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkStructuredPoints.h>
#include <vtkStructuredPointsReader.h>
#include <vtkXMLImageDataReader.h>

#include <cstring>
#include <filesystem>

namespace dexel::io
{
namespace
{
class ArraySource : public VoxelSource
{
public:
  explicit ArraySource(vtkDataArray * array)
    : m_Array(array)
    , m_Next(static_cast<const char *>(array->GetVoidPointer(0)))
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    std::memcpy(bytes, m_Next, size);
    m_Next += size;
  }

private:
  vtkSmartPointer<vtkDataArray> m_Array;
  const char *                  m_Next;
};

/** The active array, unless there is none or another is asked for. */
vtkDataArray *
FindValues(vtkDataSetAttributes & arrays, const std::string & wanted)
{
  if (arrays.GetNumberOfArrays() < 2 || (wanted.empty() && arrays.GetScalars() != nullptr))
  {
    return arrays.GetScalars() != nullptr ? arrays.GetScalars() : arrays.GetArray(0);
  }
  std::vector<SeriesName> names;
  for (int i = 0; i < arrays.GetNumberOfArrays(); ++i)
  {
    const char * name = arrays.GetArrayName(i) != nullptr ? arrays.GetArrayName(i) : "";
    names.push_back({ name, name });
  }
  return arrays.GetArray(static_cast<int>(ChooseSeries(names, wanted, "VTK")));
}

PixelType
TypeOf(vtkDataArray & array)
{
  switch (array.GetDataType())
  {
    vtkTemplateMacro(return PixelTypeOf<VTK_TT>());
    default:
      throw Error("its values are single bits; save them as bytes");
  }
}
} // namespace

OpenedImage
OpenVtkImage(const std::string & path, const Selection & selection, const Context &)
{
  vtkSmartPointer<vtkImageData> data;
  if (HasExtension(path, ".vti"))
  {
    RequireClosingTag(ReadStart(path, std::filesystem::file_size(path)));
    data = ReadWith<CheckedXml<vtkXMLImageDataReader>>(path);
  }
  else
  {
    data = ReadWith<vtkStructuredPointsReader>(path);
  }
  vtkDataArray * atPoints = FindValues(*data->GetPointData(), selection.series);
  const bool     inCells = atPoints == nullptr;
  vtkDataArray * values = inCells ? FindValues(*data->GetCellData(), selection.series) : atPoints;

  OpenedImage image;
  Grid &      grid = image.header.grid;
  Vector      first{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const int    points = data->GetDimensions()[axis];
    const bool   between = inCells && points > 1;
    const auto & turn = *data->GetDirectionMatrix();
    const double step = data->GetSpacing()[axis];
    SetStep(grid,
            axis,
            { step * turn.GetElement(0, axis), step * turn.GetElement(1, axis), step * turn.GetElement(2, axis) });
    grid.box.size[axis] = points - (between ? 1 : 0);
    grid.origin[axis] = data->GetOrigin()[axis];
    first[axis] = data->GetExtent()[2 * axis] + (between ? 0.5 : 0);
  }
  grid.origin = ToPoint(grid, first);
  grid.dimension = grid.box.size[2] == 1 ? 2 : 3;
  if (values == nullptr || values->GetNumberOfTuples() != CountVoxels(grid.box))
  {
    throw Error("it has no value for each voxel; copy it again if it is truncated, or else save it with scalars");
  }
  image.header.type = TypeOf(*values);
  image.header.layers = values->GetNumberOfComponents();
  image.voxels = std::make_unique<ArraySource>(values);
  return image;
}

} // namespace dexel::io
