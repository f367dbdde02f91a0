// Reads VTK's images: .vti, and legacy .vtk files of structured points. VTK's readers hold them whole. Values may lie
// at the points of the grid or in the cells between them.
#include "Images/dexelOtherImages.h"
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

namespace dexel::io
{
namespace
{
/** Gives the bytes of an array that VTK has read. */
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

/** Refuses a .vti whose pieces do not fill it. VTK would leave the other voxels as they happened to be in memory. */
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
    std::vector<Box> unfilled{ whole };
    for (int i = 0; i < primary->GetNumberOfNestedElements(); ++i)
    {
      if (vtkXMLDataElement & piece = *primary->GetNestedElement(i); std::strcmp(piece.GetName(), "Piece") == 0)
      {
        unfilled = detail::Subtract(unfilled, ToBox(piece.GetAttribute("Extent")));
      }
    }
    if (!unfilled.empty())
    {
      RefuseDamaged("its pieces do not fill its extent");
    }
    return CheckedXml::ReadPrimaryElement(primary);
  }

private:
  /** Parses an extent, which is the first and the last index along each axis in turn. */
  static Box
  ToBox(const char * extent)
  {
    const auto ends = ToNumbers<int>(extent != nullptr ? extent : "");
    const auto isTooFar = [](int end) { return end < -MaximumAxisLength || end > MaximumAxisLength; };
    if (ends.size() != 6 || std::any_of(ends.begin(), ends.end(), isTooFar))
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
      RefuseUnsupported("it has more than 2^32 voxels, which VTK would hold whole; save it as NRRD");
    }
    return box;
  }
};

/** Returns the array that `wanted` means, or else the active or the only one. Returns null if there is none. */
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
      RefuseUnsupported("its values are single bits; save them as bytes");
  }
}
} // namespace

OpenedImage
OpenVtkImage(const std::string & path, const Selection & selection, const Context &)
{
  vtkSmartPointer<vtkImageData> data;
  if (HasExtension(path, ".vti"))
  {
    RequireClosingTag(ReadWholeFile(path));
    data = ReadWith<WholeImageReader>(path);
  }
  else
  {
    RequireLegacyCounts(ReadWholeFile(path));
    data = ReadWith<vtkStructuredPointsReader>(path);
  }
  vtkDataArray * atPoints = FindValues(*data->GetPointData(), selection.series);
  const bool     inCells = atPoints == nullptr;
  vtkDataArray * values = inCells ? FindValues(*data->GetCellData(), selection.series) : atPoints;

  OpenedImage image;
  Grid &      grid = image.header.grid;
  Vector      firstIndex{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto & directions = *data->GetDirectionMatrix();
    const double step = data->GetSpacing()[axis];
    SetStep(grid,
            axis,
            { step * directions.GetElement(0, axis),
              step * directions.GetElement(1, axis),
              step * directions.GetElement(2, axis) });
    grid.box.size[axis] = data->GetDimensions()[axis];
    grid.origin[axis] = data->GetOrigin()[axis];
    firstIndex[axis] = data->GetExtent()[2 * axis];
    // Cells lie between the points, so there is one fewer, and the first is half a step in.
    if (inCells && grid.box.size[axis] > 1)
    {
      grid.box.size[axis] -= 1;
      firstIndex[axis] += 0.5;
    }
  }
  grid.origin = ToPoint(grid, firstIndex);
  grid.dimension = grid.box.size[2] == 1 ? 2 : 3;
  if (values == nullptr || values->GetNumberOfTuples() != CountVoxels(grid.box))
  {
    RefuseMalformed("it has no value for each voxel; copy it again if it is truncated, or else save it with scalars");
  }
  // VTK knows nothing of a patient.
  image.header.hasOrientation = false;
  image.header.type = TypeOf(*values);
  image.header.layers = values->GetNumberOfComponents();
  image.voxels = std::make_unique<ArraySource>(values);
  return image;
}

} // namespace dexel::io
