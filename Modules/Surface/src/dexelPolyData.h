// Conversions between VTK's vtkPolyData and our Mesh. The filters and the readers and writers of VTK files share them.
#ifndef dexelPolyData_h
#define dexelPolyData_h

#include "dexelMesh.h"

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

namespace dexel::detail
{

/** The name of the cell array that holds each triangle's label. */
constexpr const char * LabelArrayName = "Label";

/** Returns the polygons and triangle strips as triangles. Cells that are points or lines are left out. If there is an
 * array of labels, each triangle gets the label of its cell. The coordinates are copied as they are; see IsMarkedRas.
 * Throws Error for a damaged list of cells, a point that is not finite, or a label that is not a whole number. */
Mesh
FromPolyData(vtkPolyData & data);

/** Returns the mesh as a new vtkPolyData, with its labels if it has any. The points are floats, as in mesh files. */
vtkSmartPointer<vtkPolyData>
ToPolyData(const Mesh & mesh);

/** Gives the data an array of this name, with one value for each point, and makes that its point scalars. */
void
SetPointScalars(const char * name, const std::vector<float> & values, vtkPolyData & data);

/** Returns whether the data says that its axes point to the patient's right, anterior and superior (RAS). 3D Slicer
 * records that in the field array "SPACE". Our own axes point to the left, posterior and superior (LPS). */
bool
IsMarkedRas(vtkPolyData & data);

/** Records in the field array "SPACE" that the coordinates are LPS. */
void
MarkAsLps(vtkPolyData & data);

} // namespace dexel::detail

#endif
