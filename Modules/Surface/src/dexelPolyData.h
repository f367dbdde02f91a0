#ifndef dexelPolyData_h
#define dexelPolyData_h

#include "dexelMesh.h"

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

namespace dexel::detail
{

/** The cell array that holds each triangle's label. */
constexpr const char * LabelArrayName = "Label";

/** Adds a polygon of the mesh's vertices as triangles. */
void
AddPolygon(const std::vector<std::uint32_t> & cell, Mesh & mesh);

/** The polygons and strips as triangles, with their labels if they have any. Points and lines are left out. Throws
 * Error for a cell that names a missing point, or a point that is not finite. */
Mesh
FromPolyData(vtkPolyData & data);

/** With points as floats, as mesh files hold them. */
vtkSmartPointer<vtkPolyData>
ToPolyData(const Mesh & mesh);

/** Slicer's mark of the coordinate system: the field array "SPACE". */
bool
IsMarkedRas(vtkPolyData & data);
void
MarkAsLps(vtkPolyData & data);

} // namespace dexel::detail

#endif
