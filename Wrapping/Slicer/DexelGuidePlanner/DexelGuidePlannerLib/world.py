"""Converts between Slicer's nodes and dexelmorph's points, meshes and images.

A node is read as the user sees it, that is, in world coordinates after all its transforms. Slicer's axes point to the
patient's right, anterior and superior (RAS), and dexelmorph's to the left, posterior and superior (LPS). Arrays and
meshes that come from this file or go to it are LPS, and VTK objects are RAS.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import slicer
import vtk
from numpy.typing import ArrayLike, NDArray
from vtkmodules.util import numpy_support

import dexelmorph
from DexelSupport import tr as _

from .kinds import SEGMENTATION

# The voxel size, in millimetres, at which segments are checked against a guide. It is half the usual minimum wall.
SAMPLE_STEP = 0.5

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


class Surfaces:
    """A cache of the surfaces of nodes.

    It returns the very same Mesh for a node until that node changes. So a caller can tell by identity that the work
    which it did for a mesh is still good.
    """

    def __init__(self) -> None:
        # For each use: the state of the node when it was last read, and the mesh that this gave.
        self._known: dict[str, tuple[object, dexelmorph.Mesh]] = {}

    def get(self, use: str, node: Any, segments: Sequence[str] = ()) -> dexelmorph.Mesh:
        """Returns the surface of a model, or of the given segments of a segmentation.

        `use` names what the surface is for, such as "Anatomy", and one surface is kept for each use. Raises ValueError
        if none of the segments exists, or if there is no surface.
        """
        if node.IsA(SEGMENTATION):
            segments = [segment for segment in segments if node.GetSegmentation().GetSegment(segment)]
            if not segments:
                what = _("the anatomy, leaving out those that are kept out") if use == "Anatomy" else _("its part")
                raise ValueError(_("Tick segments of {name} for {what}").format(name=node.GetName(), what=what))
            data = [_source_of(node, segment) for segment in segments]
        else:
            data = [node.GetMesh()]
        state = node, list(segments), [(one, one.GetMTime()) for one in (*data, *_transforms_of(node)) if one]
        if use not in self._known or self._known[use][0] != state:
            self._known[use] = state, read_mesh(node, segments)
        return self._known[use][1]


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
    return _moved(_to_world(node), numpy_support.vtk_to_numpy(triangles.GetOutput().GetPoints().GetData()), faces)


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


def _source_of(node: Any, segment: str) -> Any:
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


def _array_of(image: Any) -> NDArray[Any]:
    """Returns a view of an image's voxels, indexed by i, j, k. An empty image gives one voxel of background."""
    if image.IsEmpty() or not image.GetPointData().GetScalars():
        return np.zeros((1, 1, 1), np.uint8)
    flat: NDArray[Any] = numpy_support.vtk_to_numpy(image.GetPointData().GetScalars())
    return flat.reshape(image.GetDimensions(), order="F")


def _to_world(node: Any) -> Any:
    """Returns the VTK transform from a node's own coordinates to the world's."""
    transform = vtk.vtkGeneralTransform()
    slicer.vtkMRMLTransformNode.GetTransformBetweenNodes(node.GetParentTransformNode(), None, transform)
    return transform


def sample_segments(node: Any, segments: Sequence[str], around: dexelmorph.Mesh) -> dexelmorph.Image:
    """Returns a label image of the given segments, numbered from 1, that covers the bounding box of `around`."""
    points, box, sampled = flip(around.vertices), slicer.vtkOrientedImageData(), slicer.vtkOrientedImageData()
    box.SetOrigin(points.min(axis=0).tolist())
    box.SetSpacing([SAMPLE_STEP] * 3)
    box.SetDimensions((np.ptp(points, axis=0) // SAMPLE_STEP + 2).astype(int).tolist())
    resample = slicer.vtkOrientedImageDataResample.ResampleOrientedImageToReferenceOrientedImage
    if not (merged := _merge(node, segments)).IsEmpty():
        resample(merged, box, sampled, False, False, _to_world(node))
    return dexelmorph.Image(_array_of(sampled).copy(), SAMPLE_STEP, flip(box.GetOrigin()).tolist(), "RAS")


def _segment_surface(node: Any, segments: Sequence[str]) -> Any:
    """Returns the surface of the given segments together, as a vtkPolyData in the node's own coordinates, or None.

    A labelmap gets the surface that the dexel program would give it, because Slicer's own smoothing shrinks thin parts.
    """
    if not node.GetSegmentation().IsSourceRepresentationImageData():
        node.CreateClosedSurfaceRepresentation()
        together = vtk.vtkAppendPolyData()
        for segment in segments:
            together.AddInputData(node.GetClosedSurfaceInternalRepresentation(segment))
        together.Update()
        return together.GetOutput()

    merged, matrix = _merge(node, segments), vtk.vtkMatrix4x4()
    voxels = _array_of(merged)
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
