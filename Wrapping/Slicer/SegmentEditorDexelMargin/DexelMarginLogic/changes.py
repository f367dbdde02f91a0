"""Has dexelmorph run an operation on the layers of a segmentation, and lists the voxels that segments gain and lose.

dexelmorph sees to it that segments do not grow into one another, even where they lie in different layers.
"""

import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import dexelmorph
from dexelmorph._layers import apply_to_layers
from DexelSupport import tr as _

from .settings import OPERATIONS, Settings

# The notes with these codes would speak of the cropped layers, and not of the segmentation.
IDLE_NOTES = "cut-off", "empty-result"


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
    arguments = settings.arguments(layers[0].direction)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dexelmorph.DexelWarning)
        options = settings.options() | {"progress": progress}
        results = apply_to_layers(OPERATIONS[settings.operation], layers, arguments, options)
    notes = [_for_the_panel(one.message) for one in caught if getattr(one.message, "code", "") not in IDLE_NOTES]

    removals: list[Change] = []
    additions: list[Change] = []
    for before, after in zip(layers, results, strict=True):
        removals += _by_label(before.array * (after.array == 0), add=False)
        additions += _by_label(after.array * (before.array == 0), add=True)
    return removals + additions, notes


def _for_the_panel(note: object) -> str:
    """Returns the text of a note, with the names of the panel's controls in place of Python's keywords."""
    controls = {'measure="surface"': _("Measure from the surface"), 'round="outward"': _("Round outward")}
    text = str(note)
    for keyword, control in controls.items():
        text = text.replace(keyword, f'"{control}"')
    return text


def _by_label(labels: NDArray[Any], *, add: bool) -> Iterator[Change]:
    """Yields one change for each label of the array, which holds the voxels of that label."""
    for label, facts in dexelmorph.info(labels)["labels"].items():
        yield Change(label, add, facts["bounds"], labels[facts["bounds"]] == label)
