"""A short way for the commonest call, a ball on a C-ordered array, where the general one would outlast the work."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._arguments import number, vector
from ._run import Run

_DTYPES = frozenset(np.dtype(code) for code in "?bBhHiIlLqQfd")
_OPERATIONS = dict(_core.Operation.__members__)
_ORIGIN = (0, 0, 0)

# A ball is the same whichever way the axes point.
_AXES = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


def is_plain(array: Any, radius: Any, spacing: Any, options: Mapping[str, Any]) -> bool:
    return (
        type(array) is np.ndarray
        and type(radius) in (int, float)
        and (spacing is None or type(spacing) in (int, float, tuple))
        and len(options) == ("threads" in options)
        and array.ndim in (2, 3)
        and min(array.shape) > 1
        and array.dtype in _DTYPES
        and (flags := array.flags).c_contiguous
        and flags.aligned
    )


def apply_plain(operation: str, array: Any, radius: Any, spacing: Any, options: Mapping[str, Any]) -> Any:
    axes = array.ndim
    if type(spacing) is tuple:
        lengths = vector("spacing", spacing, axes)
    else:
        lengths = (1.0 if spacing is None else number("spacing", spacing),) * axes
    with Run(options.get("threads")) as run:
        size, lengths = (*array.shape[::-1], 1)[:3], (*lengths[::-1], 1.0)[:3]
        grid = _core.Grid(_core.Box(_ORIGIN, size), lengths, _ORIGIN, _AXES, axes)
        morphology = _core.Morphology()
        morphology.operation = _OPERATIONS[operation]
        morphology.shape = _core.Shape.ball(number("radius", radius))
        result = np.zeros(array.shape, array.dtype)
        source, target = (array, result) if axes == 3 else (array[None], result[None])
        run.job.apply_into(source, grid, None, 0.0, morphology, target, True, run.step(1))
    return result
