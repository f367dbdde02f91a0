"""Nodes as they are shown, so through every transform, in the LPS millimetres of dexelmorph; and the way back."""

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

SAMPLE_STEP = 0.5


def flip(points: ArrayLike) -> NDArray[np.float64]:
    """From RAS to LPS, and back."""
    flipped: NDArray[np.float64] = np.asarray(points, float) * (-1, -1, 1)
    return flipped + 0.0  # No -0.0 in a saved plan.


def control_points(markup: Any) -> NDArray[np.float64]:
    """Those that have been placed."""
    placed = [i for i in range(markup.GetNumberOfControlPoints()) if _is_placed(markup, i)]
    return flip(np.reshape([markup.GetNthControlPointPositionWorld(i) for i in placed], (-1, 3)))


def _is_placed(markup: Any, index: int) -> bool:
    return bool(markup.GetNthControlPointPositionStatus(index) == markup.PositionDefined)


def drawn_points(curve: Any) -> NDArray[np.float64]:
    """The corners of the line that Slicer draws, whatever the curve's type. A closed one does not repeat its start."""
    points = flip(numpy_support.vtk_to_numpy(curve.GetCurvePointsWorld().GetData()))
    return points[:-1] if curve.GetCurveClosed() and np.allclose(points[0], points[-1], rtol=0, atol=1e-4) else points


def frame_of(matrix: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The origin of a vtkMatrix4x4, and its axes as rows."""
    columns = flip(np.reshape(matrix.GetData(), (4, 4))[:3].T)
    return columns[3], columns[:3]


class Surfaces:
    """Gives the same Mesh for a node until it changes, so that what was prepared for that mesh can be kept."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[object, dexelmorph.Mesh]] = {}

    def get(self, use: str, node: Any, segments: Sequence[str] = ()) -> dexelmorph.Mesh:
        if node.IsA(SEGMENTATION):
            segments = [segment for segment in segments if node.GetSegmentation().GetSegment(segment)]
            if not segments:
                what = _("the anatomy, leaving out those that are kept out") if use == "Anatomy" else _("its part")
                raise ValueError(_("Tick segments of {name} for {what}").format(name=node.GetName(), what=what))
            data = [_source_of(node, segment) for segment in segments]
        else:
            data = [node.GetMesh()]
        transforms = []
        parent = node.GetParentTransformNode()
        while parent:
            transforms.append(parent.GetTransformToParent())
            parent = parent.GetParentTransformNode()
        state = node, list(segments), [(one, one.GetMTime()) for one in (*data, *transforms) if one]
        if use not in self._known or self._known[use][0] != state:
            self._known[use] = state, read_mesh(node, segments)
        return self._known[use][1]


def read_mesh(node: Any, segments: Sequence[str] = ()) -> dexelmorph.Mesh:
    """The surface of a model, or of segments together."""
    surface = _segment_surface(node, segments) if node.IsA(SEGMENTATION) else node.GetPolyData()
    triangles = vtk.vtkTriangleFilter()
    triangles.SetInputData(surface or vtk.vtkPolyData())
    triangles.Update()
    if not triangles.GetOutput().GetNumberOfPolys():
        raise ValueError(_("{name} has no surface").format(name=node.GetName()))
    faces = numpy_support.vtk_to_numpy(triangles.GetOutput().GetPolys().GetConnectivityArray()).reshape(-1, 3)
    return _moved(_to_world(node), numpy_support.vtk_to_numpy(triangles.GetOutput().GetPoints().GetData()), faces)


def _moved(transform: Any, points: NDArray[Any], faces: NDArray[Any]) -> dexelmorph.Mesh:
    """In LPS, from a transform into RAS. A mirror would turn the faces inside out."""
    before, after = vtk.vtkPoints(), vtk.vtkPoints()
    before.SetData(numpy_support.numpy_to_vtk(points.astype(float), deep=True))
    after.SetDataTypeToDouble()
    transform.TransformPoints(before, after)
    axes = [transform.TransformVectorAtPoint(points.mean(axis=0).tolist(), axis) for axis in np.eye(3).tolist()]
    turned = faces[:, ::-1] if np.linalg.det(axes) < 0 else faces
    return dexelmorph.Mesh(flip(numpy_support.vtk_to_numpy(after.GetData())), turned.copy())


def _source_of(node: Any, segment: str) -> Any:
    segmentation = node.GetSegmentation()
    return segmentation.GetSegment(segment).GetRepresentation(segmentation.GetSourceRepresentationName())


def _merge(node: Any, segments: Sequence[str]) -> Any:
    """One label image, in which the segments count from 1."""
    names, merged = vtk.vtkStringArray(), slicer.vtkOrientedImageData()
    for segment in segments:
        names.InsertNextValue(segment)
    extent = slicer.vtkSegmentation.EXTENT_UNION_OF_EFFECTIVE_SEGMENTS_PADDED
    node.GenerateMergedLabelmapForAllSegments(merged, extent, None, names)
    return merged


def _array_of(image: Any) -> NDArray[Any]:
    if image.IsEmpty() or not image.GetPointData().GetScalars():
        return np.zeros((1, 1, 1), np.uint8)
    flat: NDArray[Any] = numpy_support.vtk_to_numpy(image.GetPointData().GetScalars())
    return flat.reshape(image.GetDimensions(), order="F")


def _to_world(node: Any) -> Any:
    transform = vtk.vtkGeneralTransform()
    slicer.vtkMRMLTransformNode.GetTransformBetweenNodes(node.GetParentTransformNode(), None, transform)
    return transform


def sample_segments(node: Any, segments: Sequence[str], around: dexelmorph.Mesh) -> dexelmorph.Image:
    """Over the bounds of a mesh. The segments count from 1."""
    points, box, sampled = flip(around.vertices), slicer.vtkOrientedImageData(), slicer.vtkOrientedImageData()
    box.SetOrigin(points.min(axis=0).tolist())
    box.SetSpacing([SAMPLE_STEP] * 3)
    box.SetDimensions((np.ptp(points, axis=0) // SAMPLE_STEP + 2).astype(int).tolist())
    resample = slicer.vtkOrientedImageDataResample.ResampleOrientedImageToReferenceOrientedImage
    if not (merged := _merge(node, segments)).IsEmpty():
        resample(merged, box, sampled, False, False, _to_world(node))
    return dexelmorph.Image(_array_of(sampled).copy(), SAMPLE_STEP, flip(box.GetOrigin()).tolist(), "RAS")


def _segment_surface(node: Any, segments: Sequence[str]) -> Any:
    """Voxels get the surface that the dexel program gives them, since Slicer's smoothing shrinks thin parts."""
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
    return to_polydata(_moved(placement, mesh.vertices / merged.GetSpacing() + merged.GetExtent()[::2], mesh.faces))


def to_polydata(mesh: dexelmorph.Mesh) -> Any:
    points, faces, surface = vtk.vtkPoints(), vtk.vtkCellArray(), vtk.vtkPolyData()
    points.SetData(numpy_support.numpy_to_vtk(flip(mesh.vertices), deep=True))
    faces.SetData(3, numpy_support.numpy_to_vtkIdTypeArray(mesh.faces.astype(np.int64).ravel(), deep=True))
    surface.SetPoints(points)
    surface.SetPolys(faces)
    return surface


def show_mesh(model: Any, mesh: dexelmorph.Mesh) -> None:
    """The mesh is in world coordinates, so the model leaves any transform."""
    model.SetAndObserveTransformNodeID(None)
    model.SetAndObservePolyData(to_polydata(mesh))
    model.CreateDefaultDisplayNodes()


def read_mesh_file(path: str) -> dexelmorph.Mesh:
    model, storage = slicer.vtkMRMLModelNode(), slicer.vtkMRMLModelStorageNode()
    model.SetName(path)
    storage.SetFileName(path)
    if not Path(path).is_file() or not storage.ReadData(model):
        raise OSError(_("{path} cannot be read as a model").format(path=path))
    return read_mesh(model)


def write_stl(mesh: dexelmorph.Mesh, path: Path) -> None:
    """In LPS, and marked so."""
    model, storage = slicer.vtkMRMLModelNode(), slicer.vtkMRMLModelStorageNode()
    model.SetAndObservePolyData(to_polydata(mesh))
    storage.SetFileName(str(path))
    if not storage.WriteData(model):
        raise OSError(_("{path} cannot be written").format(path=path))
