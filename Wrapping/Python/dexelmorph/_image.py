"""The Image class, which is an array with its place in the patient, and its conversion to a grid of the C++ code.

The C++ code reads an image along rays, which are lines of voxels along axis 0 of its grid. To spare a copy, that axis
is made whichever axis of the array is fastest in memory. An `order` lists the array's axis for each axis of the grid.
"""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import axis_of, is_scalar, number, vector
from ._messages import DexelError
from ._options import Lengths

_IDENTITY = np.eye(3)

# The direction toward each side of the patient, in LPS.
_LETTERS = {"L": (1, 0, 0), "R": (-1, 0, 0), "P": (0, 1, 0), "A": (0, -1, 0), "S": (0, 0, 1), "I": (0, 0, -1)}


class Image:
    """A 2-D or 3-D NumPy or Dask array, placed in LPS millimetres. The array is not copied.

    spacing: One length, or one for each axis of the array.
    origin: The centre of the first voxel.
    direction: Where each axis of the array points: letters such as "SPL" (the first axis toward superior, and so on),
        or a matrix whose columns are unit vectors. By default "LPS".
    channel_axis: A further axis of the array, which lists channels. `spacing` and `direction` leave it out.
    """

    array: Any
    spacing: tuple[float, ...]
    origin: tuple[float, ...]
    direction: NDArray[np.float64]
    channel_axis: int | None = None

    # If it was read from a file, or made from an image that was: the Source that describes that file.
    _source: Any = None

    def __init__(
        self,
        array: Any,
        spacing: Lengths = 1.0,
        origin: Sequence[float] = (0, 0, 0),
        direction: str | ArrayLike | None = None,
        *,
        channel_axis: int | None = None,
    ) -> None:
        self.array = array if is_lazy(array) else np.asarray(array)
        if self.array.dtype.kind not in "biuf" or self.array.dtype.itemsize > 8:
            found = self.array.dtype if self.array.ndim else type(array).__name__
            raise TypeError(f"an image must be an array of bool, integers or floats, not {found}")
        axes = self.array.ndim
        if channel_axis is not None:
            self.channel_axis = axis_of("channel_axis", channel_axis, axes)
            axes -= 1
        if axes not in (2, 3):
            remedy = "; name an axis of channels with channel_axis=" if axes == 4 and channel_axis is None else ""
            raise DexelError(f"an image must have 2 or 3 axes, not the shape {self.array.shape}{remedy}")
        if is_scalar(spacing):
            self.spacing = (number("spacing", spacing),) * axes
        else:
            self.spacing = vector("spacing", spacing, axes)
        if axes == 2 and not is_scalar(origin) and len(origin) == 2:
            self.origin = (*vector("origin", origin, 2), 0.0)
        else:
            self.origin = vector("origin", origin, 3)
        self.direction = _direction(direction, axes)

    def __repr__(self) -> str:
        return f"Image({self.array.dtype} {self.array.shape}, spacing={self.spacing}, origin={self.origin})"


def is_lazy(array: Any) -> bool:
    """Returns whether this is a Dask array, whose values are computed only when they are asked for."""
    return is_instance(array, "dask.array", "Array")


def is_instance(value: Any, module: str, name: str) -> bool:
    """Returns whether a value is an instance of the class `name` of an optional library.

    The library is not imported for that. If nobody has imported it yet, the value cannot have come from it.
    """
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def memory_order(array: Any) -> tuple[int, ...]:
    """Returns the array's axes from the fastest in memory to the slowest.

    An axis of length one comes last whatever its stride, because rays along it would be one voxel long.
    """
    if is_lazy(array):
        return tuple(reversed(range(array.ndim)))
    shape, strides = array.shape, array.strides
    if array.flags.c_contiguous and min(shape) > 1:
        return tuple(range(array.ndim - 1, -1, -1))
    return tuple(sorted(range(array.ndim), key=lambda axis: (shape[axis] == 1, abs(strides[axis]))))


def grid_of(image: Image, order: Sequence[int]) -> _core.Grid:
    """Returns the image's grid, with its axes in this order. Raises DexelError for a bad spacing or direction."""
    columns = image.direction.T.tolist()
    size = [image.array.shape[axis] for axis in order]
    spacing = [image.spacing[axis] for axis in order]
    axes = [columns[axis] for axis in order]
    if len(order) == 2:
        size.append(1)
        spacing.append(1.0)
        # The third axis is the cross product of the others. np.cross would take as long as all the rest of a call.
        (a, b, c), (d, e, f) = axes
        axes.append([b * f - c * e, c * d - a * f, a * e - b * d])
    grid = _core.Grid(_core.Box((0, 0, 0), size), spacing, image.origin, axes, len(order))
    grid.require_valid()
    return grid


def _direction(direction: Any, axes: int) -> NDArray[np.float64]:
    """Returns the `direction` of an Image as a matrix with three rows, and a column for each axis of the array."""
    if direction is None:
        return _IDENTITY[:, :axes].copy()
    if isinstance(direction, str):
        if len(direction) == axes and set(direction) <= set(_LETTERS):
            matrix = np.array([_LETTERS[letter] for letter in direction], float).T
            # No two letters may lie along the same axis of the patient.
            if np.abs(matrix).sum(axis=1).max() == 1:
                return matrix
        raise DexelError(f"direction must be {axes} letters, one from each of LR, AP and SI, not {direction!r}")
    matrix = np.array(direction, float)
    if matrix.shape not in ((3, axes), (axes, axes)):
        raise DexelError(f"direction must be a {axes} by {axes} matrix, not of shape {matrix.shape}")
    return np.pad(matrix, ((0, 3 - len(matrix)), (0, 0)))
