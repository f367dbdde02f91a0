"""The keywords of the five operations, and their translation for Core."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias, TypedDict

from . import _core
from ._arguments import axis_of, choice, flag, integer, is_scalar, number, vector
from ._run import Progress, Run

Lengths: TypeAlias = float | Sequence[float]
Selection: TypeAlias = int | Iterable[int]
Threshold: TypeAlias = float | tuple[float | None, float | None]

_SIDES = ("L", "R", "A", "P", "S", "I")


class Options(TypedDict, total=False):
    """The keywords of dilate, erode, opening, closing and shell.

    margins: In place of a radius, millimetres toward each side of the patient, as {"L": 5, "R": 5, "A": 7}. The sides
        are L, R, A, P, S and I; one that is left out is 0.
    labels: The label or labels that act; by default all. The rest stay as they are.
    binary: Merge the labels that act into one, of value 1.
    overwrite: Let the labels that act grow over the rest.
    threshold: Make a uint8 mask of the grey values from `low`, or within `(low, high)`, both included.
    mask: An image on the same lattice. Changes are confined to its non-zero voxels.
    border: What erosion and opening take the outside of the image to be: "foreground" (default) or "background".
    pad: Enlarge the grid so that no growth is cut off.
    method: "auto" (default), or "power-diagram" for the algorithm as published. The result is the same.
    channel_axis: The axis of a bare array that lists channels. Each channel is treated alone.
    threads: The most threads to use; by default all.
    progress: Called on the calling thread with the fraction done. Raise from it to cancel.
    """

    margins: Mapping[str, float] | None
    labels: Selection | None
    binary: bool
    overwrite: bool
    threshold: Threshold | None
    mask: Any
    border: Literal["foreground", "background"]
    pad: bool
    method: Literal["auto", "power-diagram"]
    channel_axis: int | None
    threads: int | None
    progress: Progress | None


class CommonOptions(TypedDict, total=False):
    """Those of `Options` that islands and fill_holes take."""

    labels: Selection | None
    binary: bool
    threshold: Threshold | None
    channel_axis: int | None
    threads: int | None
    progress: Progress | None


class BooleanOptions(CommonOptions, total=False):
    """The booleans also take `threshold_b`, which is `threshold` for the second image."""

    threshold_b: Threshold | None


def require_known(function: str, options: Mapping[str, Any], known: type) -> None:
    for name in options:
        if name not in known.__annotations__:
            raise TypeError(f"{function}() has no option {name!r}; it has {', '.join(known.__annotations__)}")


@dataclass(frozen=True)
class Request:
    """An operation as it was asked for. It holds only Python values, so Dask can send it to a worker."""

    operation: str
    radius: Lengths | None
    options: Options
    offsets: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        require_known(self.operation, self.options, Options)
        sizes = (self.radius is not None) + (self.options.get("margins") is not None)
        if self.operation == "shell" and sizes:
            raise TypeError("shell() takes inner and outer offsets, and no radius or margins")
        if self.operation != "shell" and sizes != 1:
            raise TypeError(f"{self.operation}() needs either a radius or margins")

    def pads(self) -> bool:
        return flag("pad", self.options.get("pad", False))

    def morphology(self, order: Sequence[int] = (0, 1, 2), *, oriented: bool = True) -> _core.Morphology:
        """All but the mask. `order` gives the caller's axis for each axis of the grid."""
        result = _core.Morphology()
        result.operation = _core.Operation[self.operation]
        if self.offsets is None:
            result.shape = self._shape(order, oriented)
        else:
            result.inner, result.outer = number("inner", self.offsets[0]), number("outer", self.offsets[1])
        options = self.options
        if "border" in options:
            result.border = choice("border", options["border"], _core.Border)
        if "method" in options:
            result.method = choice("method", options["method"], _core.Method)
        result.labels, result.binary = choice_of(options)
        result.overwrite = flag("overwrite", options.get("overwrite", False))
        result.require_valid()
        return result

    def _shape(self, order: Sequence[int], oriented: bool) -> _core.Shape:
        margins = self.options.get("margins")
        if margins is None:
            if is_scalar(self.radius) or isinstance(self.radius, str):
                return _core.Shape.ball(number("radius", self.radius))
            radii = vector("radius", self.radius, len(order))
            return _core.Shape.ellipsoid([*(radii[axis] for axis in order), 0][:3])
        if not isinstance(margins, Mapping):
            raise TypeError("margins must be a mapping, such as {'L': 5, 'A': 7}")
        if not margins or not set(margins) <= set(_SIDES):
            raise ValueError(f"margins must name sides among {', '.join(_SIDES)}, not {list(margins)}")
        if not oriented:
            raise ValueError(
                "margins need to know how the array lies in the patient; pass it as, for example, "
                "dexelmorph.Image(array, spacing, direction='SPL')"
            )
        return _core.Shape.margins([number(f"margin {side}", margins.get(side, 0)) for side in _SIDES])


def label_list(labels: Any) -> list[int]:
    """As Core takes them: empty for all, and uint64 values by their bits."""
    if labels is None:
        return []
    labels = labels.tolist() if hasattr(labels, "tolist") else labels
    several = isinstance(labels, Iterable) and not isinstance(labels, str)
    values = [integer("each label", value) for value in (labels if several else [labels])]
    if not values:
        raise ValueError("labels is empty; pass None for all of them")
    if any(value == 0 or not -(1 << 63) <= value < 1 << 64 for value in values):
        raise ValueError("labels must fit in 64 bits, and cannot be 0, which is the background")
    return [value - (1 << 64) if value >= 1 << 63 else value for value in values]


def threshold_range(threshold: Any) -> tuple[float, float] | None:
    if threshold is None:
        return None
    low, high = (threshold, None) if is_scalar(threshold) or len(threshold) != 2 else threshold
    return (
        -math.inf if low is None else number("threshold", low),
        math.inf if high is None else number("threshold", high),
    )


def run_of(options: Mapping[str, Any], *, whole: bool = True) -> Run:
    return Run(options.get("threads"), options.get("progress"), whole=whole)


def choice_of(options: Mapping[str, Any]) -> tuple[list[int], bool]:
    """The labels that act, and whether they are merged."""
    return label_list(options.get("labels")), flag("binary", options.get("binary", False))


@dataclass(frozen=True)
class Cleaning:
    """A request to drop islands or, if it has neither of their tests, to fill holes."""

    options: CommonOptions
    connectivity: int
    largest: int | None = None
    min_volume: float | None = None
    max_volume: float | None = None
    per_slice: int | None = None

    @classmethod
    def of_islands(cls, largest: Any, min_volume: Any, connectivity: int, options: CommonOptions) -> Self:
        require_known("islands", options, CommonOptions)
        if largest is None and min_volume is None:
            raise TypeError("islands() needs largest or min_volume")
        if largest is not None and integer("largest", largest) < 1:
            raise ValueError(f"largest must be 1 or more, not {largest}")
        return cls(options, connectivity, largest, min_volume)

    @classmethod
    def of_holes(cls, max_volume: Any, per_slice: Any, connectivity: int, options: CommonOptions) -> Self:
        require_known("fill_holes", options, CommonOptions)
        return cls(options, connectivity, max_volume=max_volume, per_slice=per_slice)

    def native(self, order: Sequence[int] = (0, 1, 2)) -> _core.Islands | _core.Holes:
        """`order` gives the caller's axis for each axis of the grid."""
        connectivity = integer("connectivity", self.connectivity)
        if len(order) == 2 or self.per_slice is not None:
            connectivity = {4: 6, 8: 26}.get(connectivity, connectivity)
        shared = (max(-1, min(connectivity, 1 << 30)), *choice_of(self.options))
        if self.largest is not None or self.min_volume is not None:
            least = 0 if self.min_volume is None else number("min_volume", self.min_volume)
            return _core.Islands(min(int(self.largest or 0), 1 << 62), least, *shared)
        axis = None if self.per_slice is None else order.index(axis_of("per_slice", self.per_slice, len(order)))
        return _core.Holes(
            math.inf if self.max_volume is None else number("max_volume", self.max_volume), axis, *shared
        )
