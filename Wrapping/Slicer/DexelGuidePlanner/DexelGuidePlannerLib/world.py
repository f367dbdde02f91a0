"""Converts between Slicer's nodes and dexelmorph's points, meshes and images.

A node is read as the user sees it, that is, in world coordinates after all its transforms. Slicer's axes point to the
patient's right, anterior and superior (RAS), and dexelmorph's to the left, posterior and superior (LPS). Arrays and
meshes that come from this file or go to it are LPS, and VTK objects are RAS.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import slicer
import vtk
from numpy.typing import ArrayLike, NDArray
from vtkmodules.util import numpy_support

import dexelmorph
from DexelSupport import tr as _

from .kinds import MODEL, SEGMENTATION

_T = TypeVar("_T")

# Two points of a curve count as one within this many millimetres, which allows for their rounding to float.
SAME_POINT = 1e-4


def flip(points: ArrayLike) -> NDArray[np.float64]:
    """Converts points or directions from RAS to LPS, or from LPS to RAS."""
    flipped: NDArray[np.float64] = np.asarray(points, float) * (-1, -1, 1)
    return flipped + 0.0  # Adding zero turns -0.0 into 0.0, which reads better in a saved plan.


def control_points(markup: Any) -> NDArray[np.float64]:
    """Returns those of a markup's control points that have been placed, one in each row."""
    placed = [i for i in range(markup.GetNumberOfControlPoints()) if _is_placed(markup, i)]
    return flip(np.reshape([markup.GetNthControlPointPositionWorld(i) for i in placed], (-1, 3)))


def _is_placed(markup: Any, index: int) -> bool:
    return bool(markup.GetNthControlPointPositionStatus(index) == markup.PositionDefined)


def drawn_points(curve: Any) -> NDArray[np.float64]:
    """Returns the corners of the polyline that Slicer draws for a curve. A closed curve does not repeat its start."""
    points = flip(numpy_support.vtk_to_numpy(curve.GetCurvePointsWorld().GetData()))
    if curve.GetCurveClosed() and np.allclose(points[0], points[-1], rtol=0, atol=SAME_POINT):
        return points[:-1]
    return points


def frame_of(matrix: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Returns the origin of a vtkMatrix4x4, and its three axes as rows."""
    columns = flip(np.reshape(matrix.GetData(), (4, 4))[:3].T)
    return columns[3], columns[:3]


def unit(vector: ArrayLike) -> NDArray[np.float64]:
    """Returns the vector of length one that points the same way."""
    values: NDArray[np.float64] = np.asarray(vector, float)
    return values / float(np.linalg.norm(values))


def square_to(direction: ArrayLike, near: ArrayLike) -> NDArray[np.float64]:
    """Returns the unit vector at right angles to `direction` that is nearest to `near`, or any if all are as near."""
    way = unit(direction)
    rest = np.asarray(near, float) - np.dot(np.asarray(near, float), way) * way
    if np.linalg.norm(rest) < 1e-6:
        rest = np.cross(way, np.eye(3)[np.argmin(abs(way))])
    return unit(rest)


def set_points(markup: Any, points: ArrayLike) -> None:
    """Replaces a markup's control points by these."""
    given = flip(points).tolist()
    with slicer.util.NodeModify(markup):
        if markup.GetNumberOfControlPoints() != len(given):
            markup.RemoveAllControlPoints()
        # Points that can stay are only moved, since the user may be dragging one.
        for index, point in enumerate(given):
            if index < markup.GetNumberOfControlPoints():
                markup.SetNthControlPointPositionWorld(index, point)
            else:
                markup.AddControlPointWorld(point)


class Cache:
    """Keeps what was read from nodes, and returns the very same object until they change.

    So a caller can tell by identity that the work which it did for a mesh or an image is still good.
    """

    def __init__(self) -> None:
        self._known: dict[str, tuple[object, Any]] = {}

    def get(self, use: str, state: object, read: Callable[[], _T]) -> _T:
        """Returns the result of `read`, which is called only if `state` is not what it last was for this `use`."""
        if use not in self._known or self._known[use][0] != state:
            self._known[use] = state, read()
        result: _T = self._known[use][1]
        return result

    def model(self, use: str, node: Any, segments: Sequence[str] = ()) -> dexelmorph.Mesh:
        """Returns the surface of a model, or of these segments together. Raises ValueError if there is none."""
        if node.IsA(SEGMENTATION):
            segments = [segment for segment in segments if node.GetSegmentation().GetSegment(segment)]
        return self.get(use, state_of(node, segments), lambda: read_mesh(node, segments))


def state_of(node: Any, segments: Sequence[str] = ()) -> object:
    """Returns a value that changes when a model, a volume or the given segments are edited or moved."""
    if node.IsA(SEGMENTATION):
        data = [source_of(node, segment) for segment in segments]
    else:
        data = [node.GetMesh()] if node.IsA(MODEL) else [node, node.GetImageData()]
    return node, list(segments), [(one, one.GetMTime()) for one in (*data, *_transforms_of(node)) if one]


def _transforms_of(node: Any) -> list[Any]:
    """Returns the chain of transforms from a node up to the world."""
    transforms = []
    parent = node.GetParentTransformNode()
    while parent:
        transforms.append(parent.GetTransformToParent())
        parent = parent.GetParentTransformNode()
    return transforms


def read_mesh(node: Any, segments: Sequence[str] = ()) -> dexelmorph.Mesh:
    """Returns the surface of a model, or of the given segments together. Raises ValueError if there is none."""
    surface = _segment_surface(node, segments) if node.IsA(SEGMENTATION) else node.GetPolyData()
    triangles = vtk.vtkTriangleFilter()
    triangles.SetInputData(surface or vtk.vtkPolyData())
    triangles.Update()
    if not triangles.GetOutput().GetNumberOfPolys():
        raise ValueError(_("{name} has no surface").format(name=node.GetName()))
    faces = numpy_support.vtk_to_numpy(triangles.GetOutput().GetPolys().GetConnectivityArray()).reshape(-1, 3)
    return _moved(to_world(node), numpy_support.vtk_to_numpy(triangles.GetOutput().GetPoints().GetData()), faces)


def _moved(transform: Any, points: NDArray[Any], faces: NDArray[Any]) -> dexelmorph.Mesh:
    """Returns the mesh of these points and faces, after a VTK transform that takes the points to RAS."""
    before, after = vtk.vtkPoints(), vtk.vtkPoints()
    before.SetData(numpy_support.numpy_to_vtk(points.astype(float), deep=True))
    after.SetDataTypeToDouble()
    transform.TransformPoints(before, after)
    axes = [transform.TransformVectorAtPoint(points.mean(axis=0).tolist(), axis) for axis in np.eye(3).tolist()]
    if np.linalg.det(axes) < 0:
        # A mirroring transform would turn the faces inside out.
        faces = faces[:, ::-1]
    return dexelmorph.Mesh(flip(numpy_support.vtk_to_numpy(after.GetData())), faces.copy())


def source_of(node: Any, segment: str) -> Any:
    """Returns the data that the user edits for a segment, which is a labelmap or a surface."""
    segmentation = node.GetSegmentation()
    return segmentation.GetSegment(segment).GetRepresentation(segmentation.GetSourceRepresentationName())


def _merge(node: Any, segments: Sequence[str]) -> Any:
    """Returns one labelmap of the given segments, in which they are numbered from 1."""
    names, merged = vtk.vtkStringArray(), slicer.vtkOrientedImageData()
    for segment in segments:
        names.InsertNextValue(segment)
    extent = slicer.vtkSegmentation.EXTENT_UNION_OF_EFFECTIVE_SEGMENTS_PADDED
    node.GenerateMergedLabelmapForAllSegments(merged, extent, None, names)
    return merged


def array_of(image: Any) -> NDArray[Any]:
    """Returns a view of an image's voxels, indexed by i, j, k. An empty image gives one voxel of background."""
    if image.IsEmpty() or not image.GetPointData().GetScalars():
        return np.zeros((1, 1, 1), np.uint8)
    flat: NDArray[Any] = numpy_support.vtk_to_numpy(image.GetPointData().GetScalars())
    return flat.reshape(image.GetDimensions(), order="F")


def to_world(node: Any) -> Any:
    """Returns the VTK transform from a node's own coordinates to the world's."""
    transform = vtk.vtkGeneralTransform()
    slicer.vtkMRMLTransformNode.GetTransformBetweenNodes(node.GetParentTransformNode(), None, transform)
    return transform


def _segment_surface(node: Any, segments: Sequence[str]) -> Any:
    """Returns the surface of the given segments together, as a vtkPolyData in the node's own coordinates, or None.

    A labelmap gets the surface that the dexel program would give it, because Slicer's own smoothing shrinks thin parts.
    """
    if not segments:
        return None
    if not node.GetSegmentation().IsSourceRepresentationImageData():
        node.CreateClosedSurfaceRepresentation()
        together = vtk.vtkAppendPolyData()
        for segment in segments:
            together.AddInputData(node.GetClosedSurfaceInternalRepresentation(segment))
        together.Update()
        return together.GetOutput()

    merged, matrix = _merge(node, segments), vtk.vtkMatrix4x4()
    voxels = array_of(merged)
    if not voxels.any():
        return None
    mesh = dexelmorph.to_mesh(voxels != 0, merged.GetSpacing())
    merged.GetImageToWorldMatrix(matrix)
    placement = vtk.vtkTransform()
    placement.SetMatrix(matrix)
    # The matrix takes voxel indices, and those of the merged image start at the corner of its extent.
    indices = mesh.vertices / merged.GetSpacing() + merged.GetExtent()[::2]
    return to_polydata(_moved(placement, indices, mesh.faces))


def to_polydata(mesh: dexelmorph.Mesh) -> Any:
    """Returns a copy of the mesh as a vtkPolyData."""
    points, faces, surface = vtk.vtkPoints(), vtk.vtkCellArray(), vtk.vtkPolyData()
    points.SetData(numpy_support.numpy_to_vtk(flip(mesh.vertices), deep=True))
    faces.SetData(3, numpy_support.numpy_to_vtkIdTypeArray(mesh.faces.astype(np.int64).ravel(), deep=True))
    surface.SetPoints(points)
    surface.SetPolys(faces)
    return surface


def with_normals(surface: Any) -> Any:
    """Returns a vtkPolyData of triangles with a normal at each point, so that it is shaded smoothly."""
    normals = vtk.vtkTriangleMeshPointNormals()
    normals.SetInputData(surface)
    normals.Update()
    return normals.GetOutput()


def show_mesh(model: Any, mesh: dexelmorph.Mesh) -> None:
    """Puts a mesh into a model node. The mesh is in world coordinates, so the model is taken out of any transform."""
    model.SetAndObserveTransformNodeID(None)
    model.SetAndObservePolyData(to_polydata(mesh))
    model.CreateDefaultDisplayNodes()


def read_mesh_file(path: str) -> dexelmorph.Mesh:
    """Reads a mesh with Slicer's own reader, without adding it to the scene. Raises OSError if that fails."""
    model, storage = slicer.vtkMRMLModelNode(), slicer.vtkMRMLModelStorageNode()
    model.SetName(path)
    storage.SetFileName(path)
    if not Path(path).is_file() or not storage.ReadData(model):
        raise OSError(_("{path} cannot be read as a model").format(path=path))
    return read_mesh(model)


def write_stl(mesh: dexelmorph.Mesh, path: Path) -> None:
    """Writes a mesh as an STL file whose header says that it is LPS. Raises OSError if that fails."""
    model, storage = slicer.vtkMRMLModelNode(), slicer.vtkMRMLModelStorageNode()
    model.SetAndObservePolyData(to_polydata(mesh))
    storage.SetFileName(str(path))
    if not storage.WriteData(model):
        raise OSError(_("{path} cannot be written").format(path=path))
