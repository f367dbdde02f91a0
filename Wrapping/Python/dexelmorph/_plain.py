"""A short way for the commonest call, a ball on a C-ordered array, where the general one would outlast the work."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._arguments import number, vector
from ._run import thread_count, warn

_DTYPES = frozenset(np.dtype(code) for code in "?bBhHiIlLqQfd")
_OPERATIONS = dict(_core.Operation.__members__)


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
    notes: list[str] = []
    context = _core.Context(thread_count(options.get("threads")), None, notes.append)
    result = np.empty(array.shape, array.dtype)
    _core.apply_plain(_OPERATIONS[operation], array, number("radius", radius), lengths, result, context)
    if notes:
        warn(notes)
    return result
