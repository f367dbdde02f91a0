// Copies points, cells and labels between vtkPolyData and Mesh. Polygons are split into triangles.
// The data may come from a damaged file, so every index is checked before it is used.
#include "dexelPolyData.h"

#include "Mesh/dexelDiagonals.h"
#include "Mesh/dexelPolygons.h"
#include "Support/dexelText.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkFloatArray.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkIntArray.h>
#include <vtkLongLongArray.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

namespace dexel::detail
{
namespace
{

/** The indices of the vertices of one polygon or strip. */
using Cell = std::vector<std::uint32_t>;

/** The largest label that is read from an array of floats. It is a round number that a 64-bit integer still holds. */
constexpr double LargestFloatLabel = 1e18;

constexpr const char * SpaceArrayName = "SPACE";

/** Adds the triangles of a strip, in which each vertex makes a triangle with the two before it. */
void
AddStrip(const Cell & cell, Mesh & mesh)
{
  for (std::size_t i = 0; i + 2 < cell.size(); ++i)
  {
    Triangle triangle{ cell[i], cell[i + 1], cell[i + 2] };
    // Every second triangle of a strip runs the other way round.
    if (i % 2 == 1)
    {
      std::swap(triangle[0], triangle[1]);
    }
    mesh.triangles.push_back(triangle);
  }
}

/** Returns the label of one cell. Throws Error if it is not a whole number. */
Label
ReadLabel(vtkDataArray & labels, vtkIdType cell)
{
  if (labels.GetDataType() != VTK_FLOAT && labels.GetDataType() != VTK_DOUBLE)
  {
    // A double would round the largest 64-bit labels.
    return labels.GetVariantValue(cell).ToLongLong();
  }
  const double value = labels.GetTuple1(cell);
  if (value != std::round(value) || std::abs(value) > LargestFloatLabel)
  {
    throw Error(Text(
      "cell ", cell, " has the label ", value, "; make the array ", LabelArrayName, " whole numbers, or remove it"));
  }
  return static_cast<Label>(value);
}

/** Adds the labels as the cell scalars, in a VTK array of the given type. */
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
  // VTK numbers all cells in one sequence: points, lines, polygons and then strips. The labels follow that sequence.
  vtkIdType                 number = data.GetNumberOfVerts() + data.GetNumberOfLines();
  std::vector<SplitPolygon> polygons;
  const auto                addCells = [&](vtkCellArray & cells, void (&add)(const Cell &, Mesh &)) {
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
      const std::size_t first = mesh.triangles.size();
      add(cell, mesh);
      if (&add == &AddPolygon && cell.size() > 3)
      {
        polygons.push_back({ first, mesh.triangles.size() });
      }
      if (labelled)
      {
        mesh.labels.resize(mesh.triangles.size(), ReadLabel(*labels, number));
      }
    }
  };
  addCells(*data.GetPolys(), AddPolygon);
  addCells(*data.GetStrips(), AddStrip);
  SeparateDiagonals(mesh, polygons);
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
    if (std::all_of(mesh.labels.begin(), mesh.labels.end(), fitsInt))
    {
      AddLabels<vtkIntArray>(mesh.labels, *data);
    }
    else
    {
      AddLabels<vtkLongLongArray>(mesh.labels, *data);
    }
  }
  return data;
}

void
SetPointScalars(const char * name, const std::vector<float> & values, vtkPolyData & data)
{
  vtkNew<vtkFloatArray> array;
  array->SetName(name);
  array->SetNumberOfValues(static_cast<vtkIdType>(values.size()));
  std::copy(values.begin(), values.end(), array->GetPointer(0));
  // SetScalars would remove the array that has been the scalars so far.
  data.GetPointData()->AddArray(array);
  data.GetPointData()->SetActiveScalars(name);
}

bool
IsMarkedRas(vtkPolyData & data)
{
  vtkFieldData * fields = data.GetFieldData();
  if (fields == nullptr)
  {
    return false;
  }
  auto * space = vtkStringArray::SafeDownCast(fields->GetAbstractArray(SpaceArrayName));
  return space != nullptr && space->GetNumberOfValues() > 0 && space->GetValue(0).find("RAS") != std::string::npos;
}

void
MarkAsLps(vtkPolyData & data)
{
  vtkNew<vtkStringArray> space;
  space->SetName(SpaceArrayName);
  space->InsertNextValue("LPS");
  data.GetFieldData()->AddArray(space);
}

} // namespace dexel::detail
