"""Reads a segmentation as label images and a volume as a grey image, in world coordinates, and writes the labels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import slicer
import vtk
from numpy.typing import NDArray
from vtkmodules.util import numpy_support

import dexelmorph
from dexelmorph._layers import Layers
from DexelSupport import tr as _

from . import world


@dataclass(frozen=True, eq=False)
class Labels(Layers):
    """All segments of a segmentation. Those that overlap lie in different images, so that none hides another.

    of: The label of each segment that is not empty, by its ID.
    sizes: The number of voxels of each label.
    """

    of: dict[str, int]
    sizes: dict[int, int]

    def merge(self, labels: Sequence[int]) -> dexelmorph.Image:
        """Returns a mask of these labels together."""
        first = self.images[0]
        is_wanted = np.zeros(max(self.sizes) + 1, bool)
        is_wanted[list(labels)] = True
        mask = is_wanted[first.array.T]
        for image in self.images[1:]:
            mask |= is_wanted[image.array.T]
        return dexelmorph.Image(mask.T, first.spacing, first.origin, first.direction)

    def at(self, points: NDArray[np.float64]) -> set[int]:
        """Returns the labels that any of the points lies in."""
        first = self.images[0]
        indices = np.rint((points - first.origin) @ first.direction / first.spacing).astype(int)
        inside = indices[((indices >= 0) & (indices < first.array.shape)).all(axis=1)]
        return {int(label) for image in self.images for label in image.array[tuple(inside.T)]} - {0}


def read_labels(node: Any) -> Labels:
    """Returns the segments of a segmentation that is edited as a labelmap. Raises ValueError if all are empty."""
    segmentation = node.GetSegmentation()
    numbers = number(segmentation)
    layers: dict[Any, list[str]] = {}
    for segment in numbers:
        if (source := world.source_of(node, segment)) and not source.IsEmpty():
            layers.setdefault(source, []).append(segment)
    if not layers:
        raise ValueError(_("The segments of {name} are empty").format(name=node.GetName()))

    grid, to_world = _common_grid(node, list(layers))
    images = []
    sizes: dict[int, int] = {}
    for source, segments in layers.items():
        voxels = _on_grid(source, grid, to_world)
        table = np.zeros(max(int(voxels.max()), 0) + 1, np.min_scalar_type(max(numbers.values())))
        for segment in segments:
            if (value := segmentation.GetSegment(segment).GetLabelValue()) < len(table):
                table[value] = numbers[segment]
        # Transposed, the voxels are in the order in which NumPy is fastest.
        labels = table[voxels.T]
        sizes |= {label: int(size) for label, size in enumerate(np.bincount(labels[labels != 0])) if size}
        images.append(_placed(labels.T, _matrix_of(grid), grid.GetExtent()[::2]))
    present = {segment: label for segment, label in numbers.items() if label in sizes}
    if not present:
        raise ValueError(_("The segments of {name} are empty").format(name=node.GetName()))
    names = {label: segmentation.GetSegment(segment).GetName() for segment, label in present.items()}
    return Labels(images, names, present, sizes)


def read_scan(node: Any) -> dexelmorph.Image:
    """Returns a copy of a volume. Raises ValueError if it is under a transform that warps it."""
    to_world, matrix = _linear_to_world(node), vtk.vtkMatrix4x4()
    if to_world is None or not node.GetImageData():
        raise ValueError(_("{name} is empty, or under a warping transform; harden that").format(name=node.GetName()))
    node.GetIJKToRASMatrix(matrix)
    voxels = slicer.util.arrayFromVolume(node).copy().T
    return _placed(voxels, to_world @ _to_array(matrix), node.GetImageData().GetExtent()[::2])


def write_labels(labels: Labels, path: Path) -> None:
    """Writes the labels as a Slicer segmentation, with their values and names. Raises OSError if that fails."""
    node, storage = slicer.vtkMRMLSegmentationNode(), slicer.vtkMRMLSegmentationStorageNode()
    for image in labels.images:
        layer, matrix = slicer.vtkOrientedImageData(), np.eye(4)
        matrix[:3] = world.flip([*(image.direction * image.spacing).T, image.origin]).T
        layer.SetDimensions(image.array.shape)
        layer.SetImageToWorldMatrix(_to_matrix(matrix))
        layer.GetPointData().SetScalars(numpy_support.numpy_to_vtk(image.array.ravel(order="F"), deep=True))
        for label in np.unique(image.array[image.array != 0]).tolist():
            segment = slicer.vtkSegment()
            segment.SetName(labels.names[label])
            segment.SetLabelValue(label)
            segment.AddRepresentation(node.GetSegmentation().GetSourceRepresentationName(), layer)
            node.GetSegmentation().AddSegment(segment, f"Segment_{label}")
    # Slicer would otherwise crop the file to the segments, and their surface changes where the image's edge cuts it.
    converter = slicer.vtkSegmentationConverter
    whole = converter.SerializeImageGeometry(layer)
    node.GetSegmentation().SetConversionParameter(converter.GetReferenceImageGeometryParameterName(), whole)
    storage.SetCropToMinimumExtent(False)
    storage.SetFileName(str(path))
    if not storage.WriteData(node):
        raise OSError(_("{path} cannot be written").format(path=path))


def number(segmentation: Any) -> dict[str, int]:
    """Returns a label for each segment, by its ID. It is the segment's own value, unless another segment has that too.

    So the labels of a plan that was written for a label image mean the same once Slicer has loaded that image.
    """
    values = {one: segmentation.GetSegment(one).GetLabelValue() for one in segmentation.GetSegmentIDs()}
    uses, unused = Counter(values.values()), count(max(values.values(), default=0) + 1)
    return {segment: value if uses[value] == 1 else next(unused) for segment, value in values.items()}


def _to_array(matrix: Any) -> NDArray[np.float64]:
    return np.reshape(matrix.GetData(), (4, 4))


def _to_matrix(array: NDArray[np.float64]) -> Any:
    matrix = vtk.vtkMatrix4x4()
    matrix.DeepCopy(array.ravel().tolist())
    return matrix


def _matrix_of(image: Any) -> NDArray[np.float64]:
    """Returns the matrix that takes the indices of a vtkOrientedImageData to its coordinates."""
    matrix = vtk.vtkMatrix4x4()
    image.GetImageToWorldMatrix(matrix)
    return _to_array(matrix)


def _linear_to_world(node: Any) -> NDArray[np.float64] | None:
    """Returns the matrix from a node's own coordinates to the world's, or None if its transforms warp it."""
    parent, matrix = node.GetParentTransformNode(), vtk.vtkMatrix4x4()
    if parent and not (parent.IsTransformToWorldLinear() and parent.GetMatrixTransformToWorld(matrix)):
        return None
    return _to_array(matrix)


def _placed(voxels: NDArray[Any], matrix: NDArray[np.float64], first: Sequence[int]) -> dexelmorph.Image:
    """Returns the image of these voxels. The matrix takes indices to RAS, and `first` are those of the first voxel."""
    steps = world.flip(matrix[:3, :3].T)
    spacing = np.linalg.norm(steps, axis=1)
    return dexelmorph.Image(
        voxels, spacing.tolist(), world.flip((matrix @ [*first, 1])[:3]).tolist(), steps.T / spacing
    )


def _common_grid(node: Any, layers: list[Any]) -> tuple[Any, Any]:
    """Returns an image without voxels, in world coordinates, that holds every layer and the volume that was segmented.

    It has the layers' own voxels if it can, and the second result is then None. If the layers have different voxels, or
    are sheared or warped, it lies along the world's axes. The second result is then the transform that takes them
    there.
    """
    same_voxels = slicer.vtkOrientedImageDataResample.DoGeometriesMatch
    grid, to_world = slicer.vtkOrientedImageData(), _linear_to_world(node)
    if to_world is not None and all(same_voxels(layers[0], layer) for layer in layers):
        matrix = to_world @ _matrix_of(layers[0])
        axes = matrix[:3, :3] / np.linalg.norm(matrix[:3, :3], axis=0)
        if np.allclose(axes.T @ axes, np.eye(3), atol=1e-4):
            # Slicer crops a layer to its segments, but what lies round them in the volume is known to be empty.
            converter, volume = slicer.vtkSegmentationConverter, slicer.vtkOrientedImageData()
            text = node.GetSegmentation().GetConversionParameter(converter.GetReferenceImageGeometryParameterName())
            has_volume = text and converter.DeserializeImageGeometry(text, volume, False)
            boxes = [*layers, volume] if has_volume and same_voxels(layers[0], volume) else layers
            extents = np.array([box.GetExtent() for box in boxes])
            grid.SetExtent(
                np.column_stack([extents[:, ::2].min(axis=0), extents[:, 1::2].max(axis=0)]).ravel().tolist()
            )
            grid.SetImageToWorldMatrix(_to_matrix(matrix))
            return grid, None
    bounds, step = [0.0] * 6, min(min(layer.GetSpacing()) for layer in layers)
    node.GetRASBounds(bounds)
    lower, upper = np.reshape(bounds, (3, 2)).T
    grid.SetOrigin((lower - step).tolist())
    grid.SetSpacing([step] * 3)
    grid.SetDimensions(((upper - lower) // step + 3).astype(int).tolist())
    return grid, world.to_world(node)


def _on_grid(layer: Any, grid: Any, to_world: Any) -> NDArray[Any]:
    """Returns a layer's voxels over the whole grid, indexed by i, j, k.

    The arguments are as _common_grid gives them.
    """
    if to_world:
        sampled = slicer.vtkOrientedImageData()
        resample = slicer.vtkOrientedImageDataResample.ResampleOrientedImageToReferenceOrientedImage
        resample(layer, grid, sampled, False, False, to_world)
        layer = sampled
    voxels = world.array_of(layer)
    if layer.GetExtent() == grid.GetExtent():
        return voxels
    whole = np.zeros(grid.GetDimensions(), voxels.dtype, order="F")
    if not layer.IsEmpty():
        first = np.subtract(layer.GetExtent()[::2], grid.GetExtent()[::2])
        whole[tuple(map(slice, first, first + voxels.shape))] = voxels
    return whole
