"""Applies the Dexel margin effect to the segments of a scene.

It copies the chosen segments into label images that are cropped to the region that can change. dexelmorph then works
out which voxels each segment gains and loses. Those go to the Segment Editor as ordinary edits, so that its settings
for masking, overwriting and undo apply.

A layer is one labelmap of a segmentation. Segments that overlap lie in different layers.
"""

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

# A box of voxels. Row 0 holds its first index along i, j and k, and row 1 its last.
Extent: TypeAlias = NDArray[np.int64]

# Measuring from the surface and rounding outward can reach two voxels past the size. One more is left as background.
SPARE_VOXELS = 3


def apply(
    settings: Settings,
    editor: Any,
    reference: Any,
    save_for_undo: Callable[[], object],
    edit: Callable[[Any, str, Any, bool], object],
    progress: Callable[[float], object] = lambda fraction: None,
) -> list[str]:
    """Changes the segmentation as one step of undo, and returns the notes that the user should see.

    editor: The vtkMRMLSegmentEditorNode.
    reference: The Segment Editor's reference geometry, whose extent is that of the volume.
    save_for_undo: Called once, just before the first edit.
    edit: Adds a labelmap to a segment, or removes it: called with the segmentation node, the segment's ID, the
        labelmap, and whether to add.
    progress: Takes the fraction done. It may raise to cancel, since it is not called once the editing has begun.

    Raises ValueError if no segment is chosen, or if the segmentation is under a transform that is not linear.
    """
    node = editor.GetSegmentationNode()
    segment_ids = _chosen_segments(editor, settings)
    filled = _filled_extent(node, segment_ids, reference)
    if filled is None:
        return [_("The segments are empty.")]

    # The work is done on the box around the segments, grown by the operation's reach.
    spacing, direction = _placement(node, reference)
    reach = np.ceil(settings.reach() / spacing).astype(np.int64) + SPARE_VOXELS
    extent = filled + np.array([-reach, reach])
    volume = _as_extent(reference.GetExtent())
    has_edge = _has_edge(node, settings)
    if has_edge:
        extent = _overlap(extent, volume)
    layers = [
        dexelmorph.Image(_read(node, layer, reference, extent), spacing.tolist(), direction=direction)
        for layer in _by_layer(node, segment_ids)
    ]
    changes, notes = find_changes(layers, settings, progress)

    editable = _editable(editor, reference, extent, volume)
    save_for_undo()
    selected = editor.GetSelectedSegmentID()
    reached_edge = False
    try:
        for change in changes:
            segment_id = segment_ids[change.label - 1]
            box = extent[0] + np.array([(bound.start, bound.stop - 1) for bound in change.bounds]).T
            if change.add and (box == volume).any():
                reached_edge = True
            labelmap = _empty_labelmap(reference, box)
            labelmap.AllocateScalars(vtk.VTK_UNSIGNED_CHAR, 1)
            _pixels(labelmap)[...] = change.voxels & editable[change.bounds]
            # The masking settings treat the selected segment specially, so each is selected while it is edited.
            editor.SetSelectedSegmentID(segment_id)
            edit(node, segment_id, labelmap, change.add)
    finally:
        editor.SetSelectedSegmentID(selected)
    if has_edge and reached_edge and settings.operation in ("Grow", "Hollow"):
        notes.append(_("Growth reached the edge of the volume and stopped there."))
    if not changes:
        notes.append(_("Nothing changed at this size."))
    return notes


def _has_edge(node: Any, settings: Settings) -> bool:
    """Returns whether the segments end at the edge of the volume, which is then taken to cut through the anatomy."""
    if settings.outside_is_empty and settings.uses("outside_is_empty"):
        return False
    # Without a reference image, Slicer's "volume" is only the box around the segments, and not the edge of a scan.
    name = slicer.vtkSegmentationConverter.GetReferenceImageGeometryParameterName()
    return bool(node.GetSegmentation().GetConversionParameter(name))


def _chosen_segments(editor: Any, settings: Settings) -> list[str]:
    """Returns the IDs of the segments that are to change. Raises ValueError if there are none."""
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
    """Numbers the segments from 1, and returns for each layer the numbers of its segments, by their IDs.

    The numbers follow the list of segments. The lower label wins a tie, and so the earlier segment does.
    """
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
    """Returns the box around the voxels of these segments, or None if they are all empty."""
    extent = [0, -1] * 3
    node.GetSegmentation().DetermineCommonLabelmapExtent(extent, reference, _strings(segment_ids), True)
    filled = _as_extent(extent)
    if (filled[0] > filled[1]).any():
        return None
    return filled


def _placement(node: Any, reference: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Returns the spacing of the voxels, and their axes in LPS as columns, after any transform of the segmentation."""
    matrix, to_world = vtk.vtkMatrix4x4(), vtk.vtkMatrix4x4()
    reference.GetImageToWorldMatrix(matrix)
    if parent := node.GetParentTransformNode():
        if not parent.IsTransformToWorldLinear():
            raise ValueError(_("The segmentation is under a warping transform; harden or remove the transform first"))
        parent.GetMatrixTransformToWorld(to_world)
    vtk.vtkMatrix4x4.Multiply4x4(to_world, matrix, matrix)
    # Each column is the step from one voxel to the next. Negating x and y converts it from Slicer's RAS to LPS.
    steps = np.diag([-1, -1, 1]) @ np.reshape(matrix.GetData(), (4, 4))[:3, :3]
    spacing = np.linalg.norm(steps, axis=0)
    return spacing, steps / spacing


def _editable(editor: Any, reference: Any, extent: Extent, volume: Extent) -> NDArray[np.bool_]:
    """Returns which voxels of `extent` may change, as far as the Segment Editor does not see to that itself.

    Its masking has two gaps. It lets a segment be erased outside the masking segment, and it masks nothing outside the
    volume.
    """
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
    """Returns the voxels of `extent`, in which each of the given segments has its given label."""
    values = vtk.vtkIntArray()
    for label in labels.values():
        values.InsertNextValue(label)
    merged = slicer.vtkOrientedImageData()
    mode = slicer.vtkSegmentation.EXTENT_REFERENCE_GEOMETRY
    if not node.GenerateMergedLabelmapForAllSegments(
        merged, mode, _empty_labelmap(reference, extent), _strings(labels), values
    ):
        raise ValueError(_("The segments could not be read as a binary labelmap"))
    return _pixels(merged).astype(np.int16, copy=False)


def _empty_labelmap(reference: Any, extent: Extent) -> Any:
    """Returns a labelmap that covers `extent` on the grid of `reference`. Its voxels are not allocated yet."""
    matrix = vtk.vtkMatrix4x4()
    reference.GetImageToWorldMatrix(matrix)
    labelmap = slicer.vtkOrientedImageData()
    labelmap.SetImageToWorldMatrix(matrix)
    labelmap.SetExtent(extent.T.ravel().tolist())
    return labelmap


def _pixels(labelmap: Any) -> NDArray[Any]:
    """Returns a view of a labelmap's voxels, indexed by i, j, k."""
    return np.reshape(vtk_to_numpy(labelmap.GetPointData().GetScalars()), labelmap.GetDimensions(), order="F")


def _as_extent(extent: Any) -> Extent:
    """Converts VTK's six numbers, which are the first and last index along each axis in turn."""
    return np.array(extent, np.int64).reshape(3, 2).T


def _overlap(a: Extent, b: Extent) -> Extent:
    return np.array([np.maximum(a[0], b[0]), np.minimum(a[1], b[1])])
