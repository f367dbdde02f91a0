// VTP and legacy VTK, through VTK's readers. Those crash on some damage, which is looked for first.
#include "Images/dexelFormats.h"
#include "Images/dexelVtkReading.h"
#include "Meshes/dexelMeshFormats.h"
#include "dexelPolyData.h"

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

/** Before version 5, each cell starts with its number of points, which VTK's reader follows past the end of the list.
 */
void
CheckLegacyCells(std::string_view list, bool isText)
{
  TakeWord(list);
  const auto cells = ToNumber<double>(TakeWord(list));
  const auto size = ToNumber<std::uint64_t>(TakeWord(list));
  // An array of a field may have such a name too, and has its type next.
  if (const std::string_view rest = Trim(TakeLine(list)); size && !rest.empty() && rest[0] >= 'a' && rest[0] <= 'z')
  {
    return;
  }
  if (cells && (!size || *cells < 0))
  {
    RefuseDamaged("a list of cells has no length");
  }
  if (std::string_view next = list; !cells || ToLower(TakeWord(next).substr(0, 8)) == "offsets")
  {
    return;
  }
  for (std::uint64_t i = 0, nextCell = 0; i < *size; ++i)
  {
    const std::string_view item = isText ? TakeWord(list) : list.substr(std::min<std::uint64_t>(4 * i, list.size()), 4);
    if (item.size() < (isText ? 1U : 4U))
    {
      RefuseDamaged("its list of cells ends early");
    }
    if (i == nextCell)
    {
      const std::uint64_t points =
        isText ? ToNumber<std::uint64_t>(item).value_or(*size) : Peek<std::uint32_t>(item, 0, !NativeIsBigEndian);
      if (points >= *size - i)
      {
        RefuseDamaged("a cell has more points than its list has room for");
      }
      nextCell += points + 1;
    }
  }
}

/** Some tools save every surface as an unstructured grid. */
PolyData
ToSurface(vtkUnstructuredGrid & grid)
{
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
      throw Error("this VTK grid has cells that are no polygons; extract its surface, and save that");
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
  TakeLine(bytes);
  parsed.comments = TakeLine(bytes);
  const bool isText = ToLower(TakeWord(bytes)) == "ascii";
  parsed.doubt = isText ? DoubtLastLine(bytes) : "";
  TakeWord(bytes);
  const std::string kind = ToLower(TakeWord(bytes));
  if (kind == "structured_points" || kind == "structured_grid" || kind == "rectilinear_grid")
  {
    throw Error("this VTK file holds an image or a grid, not a surface; save it as .nrrd, .nii or .mha");
  }
  const std::string lower = ToLower(bytes);
  for (const std::string_view section : { "vertices", "lines", "polygons", "triangle_strips", "cells" })
  {
    for (auto at = lower.find(section); at != std::string::npos; at = lower.find(section, at + 1))
    {
      // VTK knows a section by the start of a word.
      if (at > 0 && lower[at - 1] <= ' ')
      {
        CheckLegacyCells(bytes.substr(at), isText);
      }
    }
  }
  parsed.mesh =
    detail::FromPolyData(kind == "unstructured_grid" ? *ToSurface(*ReadWith<vtkUnstructuredGridReader>(path))
                                                     : *ReadWith<vtkPolyDataReader>(path));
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
