"""Checks the types of a caller's arguments, and turns them into plain Python numbers.

Each function takes the argument's `name` for its messages. A wrong type raises TypeError, and a wrong value raises
DexelError. Whether a number is in range for its operation is judged later, by the C++ code.
"""

import numbers
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._messages import DexelError


def is_scalar(value: Any) -> bool:
    """Returns whether a value stands for one number. A NumPy array without axes does."""
    if isinstance(value, (list, tuple)):
        return False
    return not hasattr(value, "__len__") or getattr(value, "ndim", 1) == 0


def number(name: str, value: Any) -> float:
    """Returns any real number as a float. A truth value is refused, since it is seldom meant as a length."""
    # The usual types are tested first, since the general checks would take much of a small call's time.
    if type(value) is float or (type(value) is int and abs(value) < 1 << 63):
        return float(value)
    if (
        not is_scalar(value)
        or isinstance(value, (bool, np.bool_, np.complexfloating))
        or not hasattr(value, "__float__")
    ):
        raise TypeError(f"{name} must be a number, not {reprlib.repr(value)}")
    try:
        return float(value)
    except OverflowError:
        raise DexelError(f"{name} is too large") from None


def vector(name: str, value: Any, length: int) -> tuple[float, ...]:
    """Returns a sequence of exactly `length` real numbers as a tuple of floats."""
    if type(value) is not tuple and (is_scalar(value) or isinstance(value, (str, bytes, Mapping, set))):
        raise TypeError(f"{name} must be {length} numbers, not {reprlib.repr(value)}")
    if len(value) != length:
        raise DexelError(f"{name} must be {length} numbers, not {len(value)}")
    return tuple([number(name, value[index]) for index in range(length)])


def integer(name: str, value: Any) -> int:
    """Returns any whole number as an int. A truth value is refused."""
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise TypeError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    return int(value)


def axis_of(name: str, value: Any, axes: int) -> int:
    """Returns an axis counted from the first. A negative value counts from the last, as in NumPy."""
    if not -axes <= integer(name, value) < axes:
        raise DexelError(f"{name} must be an axis from 0 to {axes - 1}, not {value}")
    return int(value) % axes


def flag(name: str, value: Any) -> bool:
    """Returns a truth value, which may also be given as an int or as NumPy's bool."""
    if not isinstance(value, (int, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {reprlib.repr(value)}")
    return bool(value)


def choice(name: str, value: Any, words: Sequence[str]) -> str:
    """Returns the value if it is one of `words`."""
    if not isinstance(value, str) or value not in words:
        raise DexelError(f"{name} must be {' or '.join(map(repr, words))}, not {reprlib.repr(value)}")
    return value


def refuse(given: Mapping[str, Any], names: tuple[str, ...], reason: str) -> None:
    """Raises if one of these options is in use. It would have no effect, and the caller expects one."""
    for name in _in_use(given):
        if name in names:
            raise DexelError(f"{name} {reason}", "option-not-applicable")


def require_apply(given: Mapping[str, Any], *, mesh_in: bool) -> None:
    """Raises for an option that has no effect in a call that gives a mesh. The pipeline knows which those are."""
    for name in _in_use(given):
        _core.require_applies("label" if name == "labels" else name.replace("_", "-"), mesh_in, True)


def _in_use(given: Mapping[str, Any]) -> list[str]:
    """Returns the names of the options whose value is neither None nor False."""
    return [name for name, value in given.items() if value is not None and value is not False]
