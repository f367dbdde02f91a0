"""Works out which voxels the segments gain and lose, when they lie in several layers that may overlap.

The operation runs on each layer alone. A segment gains only voxels that are empty in every layer, and a voxel that
several segments claim goes to the nearest of them.
"""

import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import dexelmorph

from .settings import CLEANINGS, OPERATIONS, Settings


class Change(NamedTuple):
    """Voxels to add to the segment `label`, or to remove from it. `voxels` is a mask of the box `bounds`."""

    label: int
    add: bool
    bounds: tuple[slice, ...]
    voxels: NDArray[np.bool_]


def find_changes(
    layers: list[dexelmorph.Image], settings: Settings, progress: Callable[[float], object]
) -> tuple[list[Change], list[str]]:
    """Returns the changes, with all removals first, and dexelmorph's notes about them.

    The layers are label images on one grid, and no label is in two of them.
    """
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dexelmorph.DexelWarning)
        # These notes would speak of one cropped layer, and not of the segmentation.
        warnings.filterwarnings("ignore", "growth was cut off|the result is empty")
        changes = list(_operate(layers, settings, progress))
    return changes, list(dict.fromkeys(str(warning.message) for warning in caught))


def _operate(
    layers: list[dexelmorph.Image], settings: Settings, progress: Callable[[float], object]
) -> Iterator[Change]:
    operation = getattr(dexelmorph, OPERATIONS[settings.operation])
    gained = np.zeros_like(layers[0].array)
    empty = np.logical_and.reduce([layer.array == 0 for layer in layers])
    for done, layer in enumerate(layers):

        def report(fraction: float, done: int = done) -> None:
            progress((done + fraction) / len(layers))

        result = operation(layer, progress=report, **settings.arguments(layer.direction)).array
        yield from _by_label(layer.array * (result != layer.array), add=False)
        _claim(gained, result * empty, layers, settings)
    yield from _by_label(gained, add=True)


def _claim(gained: NDArray[Any], claims: NDArray[Any], layers: list[dexelmorph.Image], settings: Settings) -> None:
    """Adds one layer's claims. Where another layer got there first, growing the two rivals shows which is nearer."""
    contested = np.nonzero((gained != 0) & (claims != 0))
    rivals = np.sort([gained[contested], claims[contested]], axis=0)
    np.copyto(gained, claims, where=claims != 0)
    diagonal = float(np.linalg.norm(np.multiply(gained.shape, layers[0].spacing)))
    shape: dict[str, Any] = {"radius": diagonal} if settings.operation in CLEANINGS else settings.shape()
    for pair in np.unique(rivals, axis=1).T:
        both = np.zeros_like(gained)
        for label in pair[::-1]:
            for layer in layers:
                both[layer.array == label] = label
        image = dexelmorph.Image(both, layers[0].spacing, direction=layers[0].direction)
        voxels = tuple(indices[(pair == rivals.T).all(axis=1)] for indices in contested)
        gained[voxels] = dexelmorph.dilate(image, **shape).array[voxels]


def _by_label(labels: NDArray[Any], *, add: bool) -> Iterator[Change]:
    """Yields one change for each label of the array, which holds the voxels of that label."""
    for label, facts in dexelmorph.info(labels)["labels"].items():
        yield Change(label, add, facts["bounds"], labels[facts["bounds"]] == label)
