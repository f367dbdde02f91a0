#include "dexelPolyData.h"

#include "Support/dexelText.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkFloatArray.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkIntArray.h>
#include <vtkLongLongArray.h>
#include <vtkPolygon.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace dexel::detail
{
namespace
{

using Cell = std::vector<std::uint32_t>;

void
AddStrip(const Cell & cell, Mesh & mesh)
{
  for (std::size_t i = 0; i + 2 < cell.size(); ++i)
  {
    mesh.triangles.push_back({ cell[i + i % 2], cell[i + 1 - i % 2], cell[i + 2] });
  }
}

Label
ReadLabel(vtkDataArray & labels, vtkIdType cell)
{
  const double value = labels.GetTuple1(cell);
  if (labels.GetDataType() != VTK_FLOAT && labels.GetDataType() != VTK_DOUBLE)
  {
    return labels.GetVariantValue(cell).ToLongLong();
  }
  if (value != std::round(value) || std::abs(value) > 1e18)
  {
    throw Error(Text(
      "cell ", cell, " has the label ", value, "; make the array ", LabelArrayName, " whole numbers, or remove it"));
  }
  return static_cast<Label>(value);
}

template <typename TArray>
void
AddLabels(const std::vector<Label> & labels, vtkPolyData & data)
{
  vtkNew<TArray> array;
  array->SetName(LabelArrayName);
  array->SetNumberOfValues(static_cast<vtkIdType>(labels.size()));
  std::copy(labels.begin(), labels.end(), array->GetPointer(0));
  data.GetCellData()->SetScalars(array);
}

} // namespace

void
AddPolygon(const Cell & cell, Mesh & mesh)
{
  const auto count = static_cast<vtkIdType>(cell.size());
  if (count > 3)
  {
    // A fan would spill out of a concave polygon.
    vtkNew<vtkPolygon> polygon;
    vtkNew<vtkIdList>  ears;
    for (vtkIdType i = 0; i < count; ++i)
    {
      polygon->GetPointIds()->InsertNextId(i);
      polygon->GetPoints()->InsertNextPoint(mesh.vertices[cell[i]].data());
    }
    if (polygon->Triangulate(ears) != 0 && ears->GetNumberOfIds() == 3 * (count - 2))
    {
      for (vtkIdType i = 0; i < ears->GetNumberOfIds(); i += 3)
      {
        mesh.triangles.push_back({ cell[ears->GetId(i)], cell[ears->GetId(i + 1)], cell[ears->GetId(i + 2)] });
      }
      return;
    }
  }
  for (vtkIdType i = 1; i + 1 < count; ++i)
  {
    mesh.triangles.push_back({ cell[0], cell[i], cell[i + 1] });
  }
}

Mesh
FromPolyData(vtkPolyData & data)
{
  Mesh            mesh;
  const vtkIdType points = data.GetNumberOfPoints();
  if (points > std::numeric_limits<std::uint32_t>::max())
  {
    throw Error(Text("the mesh has ", points, " points, which is too many; decimate it"));
  }
  mesh.vertices.resize(points);
  for (vtkIdType i = 0; i < points; ++i)
  {
    data.GetPoint(i, mesh.vertices[i].data());
  }
  RequireValid(mesh);

  vtkDataArray * labels = data.GetCellData()->GetArray(LabelArrayName);
  const bool     labelled =
    labels != nullptr && labels->GetNumberOfComponents() == 1 && labels->GetNumberOfTuples() == data.GetNumberOfCells();
  vtkIdType  number = data.GetNumberOfVerts() + data.GetNumberOfLines();
  const auto addCells = [&](vtkCellArray & cells, void (&add)(const Cell &, Mesh &)) {
    if (cells.GetNumberOfCells() > 0 && !cells.IsValid())
    {
      throw Error("the mesh's list of cells is damaged; export it again");
    }
    vtkNew<vtkIdList> ids;
    Cell              cell;
    for (vtkIdType i = 0; i < cells.GetNumberOfCells(); ++i, ++number)
    {
      cells.GetCellAtId(i, ids);
      cell.clear();
      for (const vtkIdType id : *ids)
      {
        if (id < 0 || id >= points)
        {
          throw Error(Text("cell ", number, " uses point ", id, " of ", points, "; export the mesh again"));
        }
        cell.push_back(static_cast<std::uint32_t>(id));
      }
      add(cell, mesh);
      if (labelled)
      {
        mesh.labels.resize(mesh.triangles.size(), ReadLabel(*labels, number));
      }
    }
  };
  addCells(*data.GetPolys(), AddPolygon);
  addCells(*data.GetStrips(), AddStrip);
  return mesh;
}

vtkSmartPointer<vtkPolyData>
ToPolyData(const Mesh & mesh)
{
  vtkNew<vtkFloatArray> coordinates;
  coordinates->SetNumberOfComponents(3);
  coordinates->SetNumberOfTuples(static_cast<vtkIdType>(mesh.vertices.size()));
  float * coordinate = coordinates->GetPointer(0);
  for (const Vector & vertex : mesh.vertices)
  {
    coordinate = std::copy(vertex.begin(), vertex.end(), coordinate);
  }
  vtkNew<vtkPoints> points;
  points->SetData(coordinates);

  vtkNew<vtkIdTypeArray> corners;
  corners->SetNumberOfValues(static_cast<vtkIdType>(3 * mesh.triangles.size()));
  vtkIdType * corner = corners->GetPointer(0);
  for (const Triangle & triangle : mesh.triangles)
  {
    corner = std::copy(triangle.begin(), triangle.end(), corner);
  }
  vtkNew<vtkCellArray> cells;
  if (!mesh.triangles.empty())
  {
    cells->SetData(3, corners);
  }

  auto data = vtkSmartPointer<vtkPolyData>::New();
  data->SetPoints(points);
  data->SetPolys(cells);
  if (!mesh.labels.empty())
  {
    const auto fitsInt = [](Label label) { return label == static_cast<int>(label); };
    std::all_of(mesh.labels.begin(), mesh.labels.end(), fitsInt) ? AddLabels<vtkIntArray>(mesh.labels, *data)
                                                                 : AddLabels<vtkLongLongArray>(mesh.labels, *data);
  }
  return data;
}

bool
IsMarkedRas(vtkPolyData & data)
{
  vtkFieldData * fields = data.GetFieldData();
  auto *         space = fields != nullptr ? vtkStringArray::SafeDownCast(fields->GetAbstractArray("SPACE")) : nullptr;
  return space != nullptr && space->GetNumberOfValues() > 0 && space->GetValue(0).find("RAS") != std::string::npos;
}

void
MarkAsLps(vtkPolyData & data)
{
  vtkNew<vtkStringArray> space;
  space->SetName("SPACE");
  space->InsertNextValue("LPS");
  data.GetFieldData()->AddArray(space);
}

} // namespace dexel::detail
