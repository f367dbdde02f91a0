"""Operations on the layers of a segmentation, for the Slicer extension. They are not part of the public interface."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from . import _core
from ._image import Image
from ._kinds import unwrap
from ._request import Request
from ._run import Run
from ._voxels import Voxels, step_for


@dataclass(frozen=True, eq=False)
class Layers:
    """A segmentation whose segments may overlap. It can stand for the anatomy of a guide, and for a plan's "bone".

    images: One or more label images with the same grid and layout in memory. No label is in two of them.
    names: What the report calls the labels, by their values.
    """

    images: Sequence[Image]
    names: Mapping[int, str]

    def read(self, options: Mapping[str, Any], run: Run) -> list[Voxels]:
        """Returns each image as dexels. The options are those that Voxels.read heeds."""
        return [Voxels.read(*unwrap(image), options, run.step(0)) for image in self.images]


def apply_to_layers(
    function: str, layers: Sequence[Image], arguments: Mapping[str, Any], options: Mapping[str, Any]
) -> list[Image]:
    """Returns the layers after an operation in which no segment grows into another.

    A segment gains only voxels that are background in every layer, and a voxel that several claim goes to the nearest.

    function: The name of one of the package's offsets, "islands" or "fill_holes".
    layers: One or more label images with the same grid, type and layout in memory. No label is in two of them.
    arguments, options: That function's own arguments, and its keywords such as `measure` and `progress`.
    """
    request = Request(function, arguments, options)
    with request.start() as run:
        read = [Voxels.read(*unwrap(layer), {}, run.step(0.1)) for layer in layers]
        step = step_for(request, read[0].kind, read[0].order, run)
        results = _core.run_on_exclusive_layers(step, [layer.labels for layer in read], run.step(0.9))
        return [replace(layer, labels=labels).write(run.step(1)) for layer, labels in zip(read, results, strict=True)]
