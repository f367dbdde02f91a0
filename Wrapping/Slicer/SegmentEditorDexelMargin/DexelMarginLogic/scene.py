"""Reads segments from a scene, and hands their changes to the Segment Editor, which applies the masking settings."""

import warnings
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import slicer
import vtk
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy

import dexelmorph
from DexelSupport import tr as _

from .changes import find_changes
from .settings import Settings

# The first and the last index along i, j and k, as two rows.
Extent: TypeAlias = NDArray[np.int64]


def apply(
    settings: Settings,
    editor: Any,
    reference: Any,
    save_for_undo: Callable[[], object],
    edit: Callable[[Any, str, Any, bool], object],
    progress: Callable[[float], object] = lambda fraction: None,
) -> list[str]:
    """Changes the segmentation as one step of undo, and returns what the user should know.

    editor: The vtkMRMLSegmentEditorNode.
    reference: The Segment Editor's reference geometry.
    edit: Adds a labelmap to a segment, or removes it: called with the segmentation node, the segment's ID, the
        labelmap, and whether to add.
    progress: Takes the fraction done. It may raise to cancel, since it is not called once the editing has begun.
    """
    node = editor.GetSegmentationNode()
    segment_ids = _chosen_segments(editor, settings)
    filled = _filled_extent(node, segment_ids, reference)
    if filled is None:
        return [_("The segments are empty.")]

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dexelmorph.DexelWarning)
        # These speak of one cropped layer, and not of the segmentation.
        warnings.filterwarnings("ignore", "growth was cut off|the result is empty")
        spacing, direction = _placement(node, reference)
        volume = _rows(reference.GetExtent())
        reach = np.ceil(settings.reach() / spacing).astype(np.int64) + 1
        extent = filled + np.array([-reach, reach])
        # Without a reference image, the "volume" is only the box around the segments, and no edge of the scan.
        name = slicer.vtkSegmentationConverter.GetReferenceImageGeometryParameterName()
        unbounded = (
            settings.outside_is_empty and settings.uses("outside_is_empty")
        ) or not node.GetSegmentation().GetConversionParameter(name)
        if not unbounded:
            extent = _overlap(extent, volume)
        layers = [
            dexelmorph.Image(_read(node, layer, reference, extent), spacing.tolist(), direction=direction)
            for layer in _by_layer(node, segment_ids)
        ]
        changes = list(find_changes(layers, settings, progress))
    notes = list(dict.fromkeys(str(warning.message) for warning in caught))

    editable = _editable(editor, reference, extent, volume)
    save_for_undo()
    selected = editor.GetSelectedSegmentID()
    at_edge = False
    try:
        for change in changes:
            segment_id = segment_ids[change.label - 1]
            box = extent[0] + np.array([(bound.start, bound.stop - 1) for bound in change.bounds]).T
            at_edge |= change.add and not unbounded and bool((box == volume).any())
            labelmap = _labelmap(reference, box)
            labelmap.AllocateScalars(vtk.VTK_UNSIGNED_CHAR, 1)
            _pixels(labelmap)[...] = change.voxels & editable[change.bounds]
            # The masking settings treat the selected segment specially.
            editor.SetSelectedSegmentID(segment_id)
            edit(node, segment_id, labelmap, change.add)
    finally:
        editor.SetSelectedSegmentID(selected)
    if at_edge and settings.operation in ("Grow", "Hollow"):
        notes.append(_("Growth reached the edge of the volume and stopped there."))
    return notes if changes else [*notes, _("Nothing changed at this size.")]


def _chosen_segments(editor: Any, settings: Settings) -> list[str]:
    node = editor.GetSegmentationNode()
    if not settings.all_visible:
        if not node.GetSegmentation().GetSegment(editor.GetSelectedSegmentID() or ""):
            raise ValueError(_("No segment is selected"))
        return [editor.GetSelectedSegmentID()]
    visible = vtk.vtkStringArray()
    if node.GetDisplayNode():
        node.GetDisplayNode().GetVisibleSegmentIDs(visible)
    if not visible.GetNumberOfValues():
        raise ValueError(_("No segment is visible"))
    return [visible.GetValue(index) for index in range(visible.GetNumberOfValues())]


def _by_layer(node: Any, segment_ids: list[str]) -> list[dict[str, int]]:
    """Each segment's label, by layer. Labels follow the list, so that the earlier segment wins a tie."""
    layers: dict[int, dict[str, int]] = {}
    for label, segment_id in enumerate(segment_ids, 1):
        layers.setdefault(node.GetSegmentation().GetLayerIndex(segment_id), {})[segment_id] = label
    return list(layers.values())


def _strings(values: Any) -> Any:
    array = vtk.vtkStringArray()
    for value in values:
        array.InsertNextValue(value)
    return array


def _filled_extent(node: Any, segment_ids: list[str], reference: Any) -> Extent | None:
    extent = [0, -1] * 3
    node.GetSegmentation().DetermineCommonLabelmapExtent(extent, reference, _strings(segment_ids), True)
    rows = _rows(extent)
    return rows if (rows[0] <= rows[1]).all() else None


def _placement(node: Any, reference: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The spacing and the LPS directions of the voxels as they are shown, so with any transform."""
    matrix, to_world = vtk.vtkMatrix4x4(), vtk.vtkMatrix4x4()
    reference.GetImageToWorldMatrix(matrix)
    if parent := node.GetParentTransformNode():
        if not parent.IsTransformToWorldLinear():
            raise ValueError(_("The segmentation is under a warping transform; harden or remove the transform first"))
        parent.GetMatrixTransformToWorld(to_world)
    vtk.vtkMatrix4x4.Multiply4x4(to_world, matrix, matrix)
    steps = np.diag([-1, -1, 1]) @ np.reshape(matrix.GetData(), (4, 4))[:3, :3]
    spacing = np.linalg.norm(steps, axis=0)
    return spacing, steps / spacing


def _editable(editor: Any, reference: Any, extent: Extent, volume: Extent) -> NDArray[np.bool_]:
    """Two gaps in Slicer's masking: it lets a segment be erased outside the masking segment, and it masks nothing
    outside the volume."""
    node, mode = editor.GetSegmentationNode(), editor.GetMaskMode()
    if mode == node.EditAllowedInsideSingleSegment:
        editable = _read(node, {editor.GetMaskSegmentID(): 1}, reference, extent).astype(bool)
    else:
        editable = np.ones(extent[1] - extent[0] + 1, bool, order="F")
    inside = mode in (node.EditAllowedInsideAllSegments, node.EditAllowedInsideVisibleSegments)
    if inside or editor.GetSourceVolumeIntensityMask():
        within = np.zeros_like(editable)
        within[tuple(slice(first, last + 1) for first, last in (_overlap(extent, volume) - extent[0]).T)] = True
        editable &= within
    return editable


def _read(node: Any, labels: dict[str, int], reference: Any, extent: Extent) -> NDArray[Any]:
    values = vtk.vtkIntArray()
    for label in labels.values():
        values.InsertNextValue(label)
    merged = slicer.vtkOrientedImageData()
    mode = slicer.vtkSegmentation.EXTENT_REFERENCE_GEOMETRY
    if not node.GenerateMergedLabelmapForAllSegments(
        merged, mode, _labelmap(reference, extent), _strings(labels), values
    ):
        raise ValueError(_("The segments could not be read as a binary labelmap"))
    return _pixels(merged).astype(np.int16, copy=False)


def _labelmap(reference: Any, extent: Extent) -> Any:
    matrix = vtk.vtkMatrix4x4()
    reference.GetImageToWorldMatrix(matrix)
    labelmap = slicer.vtkOrientedImageData()
    labelmap.SetImageToWorldMatrix(matrix)
    labelmap.SetExtent(extent.T.ravel().tolist())
    return labelmap


def _pixels(labelmap: Any) -> NDArray[Any]:
    """A view, indexed by i, j, k."""
    return np.reshape(vtk_to_numpy(labelmap.GetPointData().GetScalars()), labelmap.GetDimensions(), order="F")


def _rows(extent: Any) -> Extent:
    return np.array(extent, np.int64).reshape(3, 2).T


def _overlap(a: Extent, b: Extent) -> Extent:
    return np.array([np.maximum(a[0], b[0]), np.minimum(a[1], b[1])])
