// Reads meshes from .vtp and legacy .vtk files through VTK's readers. Those crash on some kinds of damage, which are
// looked for first.
#include "Images/dexelVtkReading.h"
#include "Meshes/dexelOtherMeshes.h"
#include "dexelPolyData.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkPolyDataReader.h>
#include <vtkUnstructuredGrid.h>
#include <vtkUnstructuredGridReader.h>
#include <vtkXMLPolyDataReader.h>

namespace dexel::io
{
namespace
{
using PolyData = vtkSmartPointer<vtkPolyData>;

/** Returns the polygons of an unstructured grid, as which some tools save every surface. Points and lines are passed
 * over. Throws Error for any other cell, such as a tetrahedron. */
PolyData
ToSurface(vtkUnstructuredGrid & grid)
{
  if (grid.GetNumberOfCells() > 0 && !grid.GetCells()->IsValid())
  {
    RefuseDamaged("the offsets of its cells are out of order or range");
  }
  for (int i = 0; i < grid.GetCellData()->GetNumberOfArrays(); ++i)
  {
    if (grid.GetCellData()->GetAbstractArray(i)->GetNumberOfTuples() < grid.GetNumberOfCells())
    {
      RefuseDamaged("an array lacks a value for each cell");
    }
  }
  auto data = PolyData::New();
  data->SetPoints(grid.GetPoints());
  data->AllocateEstimate(grid.GetNumberOfCells(), 3);
  data->GetCellData()->CopyAllocate(grid.GetCellData());
  for (vtkIdType cell = 0; cell < grid.GetNumberOfCells(); ++cell)
  {
    const int type = grid.GetCellType(cell);
    if (type == VTK_TRIANGLE || type == VTK_QUAD || type == VTK_POLYGON)
    {
      vtkIdType         count = 0;
      const vtkIdType * points = nullptr;
      grid.GetCellPoints(cell, count, points);
      data->GetCellData()->CopyData(
        grid.GetCellData(), cell, data->InsertNextCell(type, static_cast<int>(count), points));
    }
    else if (type > VTK_POLY_LINE)
    {
      RefuseUnsupported("this VTK grid has cells that are no polygons; extract its surface, and save that");
    }
  }
  return data;
}

} // namespace

ParsedMesh
ReadLegacyVtk(const std::string & path, std::string_view bytes)
{
  RequireLegacyCounts(bytes);
  ParsedMesh parsed;
  // The header is a line with the version, a line with the title, the encoding, and DATASET with the kind of data.
  TakeLine(bytes);
  parsed.comments = TakeLine(bytes);
  const bool isText = ToLower(TakeWord(bytes)) == "ascii";
  if (isText)
  {
    parsed.doubt = DoubtLastLine(bytes);
  }
  TakeWord(bytes);
  const std::string kind = ToLower(TakeWord(bytes));
  if (kind == "structured_points" || kind == "structured_grid" || kind == "rectilinear_grid")
  {
    RefuseUnsupported("this VTK file holds an image or a grid, not a surface; save it as .nrrd, .nii or .mha");
  }
  RequireLegacyCells(path, bytes, isText);
  if (kind == "unstructured_grid")
  {
    parsed.mesh = detail::FromPolyData(*ToSurface(*ReadWith<vtkUnstructuredGridReader>(path)));
  }
  else
  {
    parsed.mesh = detail::FromPolyData(*ReadWith<vtkPolyDataReader>(path));
  }
  return parsed;
}

ParsedMesh
ReadVtp(const std::string & path, std::string_view bytes)
{
  RequireClosingTag(bytes);
  const PolyData data = ReadWith<CheckedXml<vtkXMLPolyDataReader>>(path);
  ParsedMesh     parsed;
  parsed.mesh = detail::FromPolyData(*data);
  if (data->GetFieldData()->HasArray("SPACE") != 0)
  {
    parsed.comments = detail::IsMarkedRas(*data) ? "SPACE=RAS" : "SPACE=LPS";
  }
  return parsed;
}

} // namespace dexel::io
