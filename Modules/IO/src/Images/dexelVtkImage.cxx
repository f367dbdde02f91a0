// VTK's images, .vti and legacy structured points, which its readers hold whole.
#include "Images/dexelFormats.h"
#include "Images/dexelVtkReading.h"
#include "dexelPlacement.h"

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

/** VTK leaves the voxels that no piece holds as they were in memory. */
class WholeImageReader : public CheckedXml<vtkXMLImageDataReader>
{
public:
  static WholeImageReader *
  New()
  {
    auto * reader = new WholeImageReader;
    reader->InitializeObjectBase();
    return reader;
  }

protected:
  int
  ReadPrimaryElement(vtkXMLDataElement * primary) override
  {
    const Box        whole = ToBox(primary->GetAttribute("WholeExtent"));
    std::vector<Box> left{ whole };
    for (int i = 0; i < primary->GetNumberOfNestedElements(); ++i)
    {
      if (vtkXMLDataElement & piece = *primary->GetNestedElement(i); std::strcmp(piece.GetName(), "Piece") == 0)
      {
        left = detail::Subtract(left, ToBox(piece.GetAttribute("Extent")));
      }
    }
    if (!left.empty())
    {
      RefuseDamaged("its pieces do not fill its extent");
    }
    return CheckedXml::ReadPrimaryElement(primary);
  }

private:
  static Box
  ToBox(const char * extent)
  {
    const auto ends = ToNumbers<int>(extent != nullptr ? extent : "");
    if (ends.size() != 6 || std::any_of(ends.begin(), ends.end(), [](int end) {
          return end < -MaximumAxisLength || end > MaximumAxisLength;
        }))
    {
      RefuseDamaged("an extent is not six whole numbers within the limits");
    }
    Box box;
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      box.start[axis] = ends[2 * axis];
      box.size[axis] = std::max(ends[2 * axis + 1] - ends[2 * axis] + 1, 0);
    }
    if (1.0 * box.size[0] * box.size[1] * box.size[2] > UINT32_MAX)
    {
      throw Error("it has more than 2^32 voxels, which VTK would hold whole; save it as NRRD");
    }
    return box;
  }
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
    data = ReadWith<WholeImageReader>(path);
  }
  else
  {
    RequireLegacyCounts(ReadStart(path, std::filesystem::file_size(path)));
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
