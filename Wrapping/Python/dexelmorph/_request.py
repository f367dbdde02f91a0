"""An operation as it was asked for, and its translation into a step of the pipeline."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from . import _core
from ._arguments import axis_of, choice, flag, integer, is_scalar, number, vector
from ._messages import DexelError
from ._options import BooleanOptions, CommonOptions, DilateOptions, Options
from ._run import Run

# In the order in which the pipeline takes margins.
_SIDES = ("L", "R", "A", "P", "S", "I")

# The functions whose operation has another name in the pipeline.
OPERATION_OF = {"opening": "open", "closing": "close", "fill_holes": "fill"}

# The options that take one of a few words.
_CHOICES = {
    "border": ("foreground", "background"),
    "method": ("auto", "power-diagram"),
    "measure": ("voxels", "surface"),
    "round": ("nearest", "outward"),
}

# The options that are images which steer a step. Such a step needs its input whole.
COMPANIONS = ("barrier", "radius_map", "seeds")

# Within a slice, 4 and 8 neighbours are what 6 and 26 are in space.
_CONNECTIVITY_IN_SPACE = {4: 6, 8: 26}


@dataclass(frozen=True)
class Request:
    """It holds only Python values, so that Dask can send it to a worker.

    function: The name of the package's function.
    arguments: The function's own arguments that were given, by their names.
    options: Its keywords, as `Options` describes them.
    """

    function: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of_offset(cls, function: str, radius: Any, options: Mapping[str, Any]) -> Self:
        require_known(function, options, DilateOptions if function == "dilate" else Options)
        if options.get("radius_map") is not None:
            if radius is not None or options.get("margins") is not None:
                raise TypeError(
                    "radius_map gives each voxel its radius, so dilate() takes no radius or margins with it"
                )
            return cls(function, {}, options)
        if (radius is None) == (options.get("margins") is None):
            raise TypeError(f"{function}() needs either a radius or margins")
        return cls(function, {"margins": options["margins"]} if radius is None else {"radius": radius}, options)

    @classmethod
    def of_shell(cls, inner: Any, outer: Any, options: Mapping[str, Any]) -> Self:
        require_known("shell", options, Options)
        if options.get("margins") is not None:
            raise TypeError("shell() takes inner and outer offsets, and no radius or margins; each may be a mapping")
        return cls("shell", {"inner": inner, "outer": outer}, options)

    @classmethod
    def of_boolean(cls, function: str, options: Mapping[str, Any]) -> Self:
        require_known(function, options, BooleanOptions)
        return cls(function, {}, options)

    @classmethod
    def of_islands(
        cls, largest: Any, min_volume: Any, seeds: Any, drop_border: Any, connectivity: Any, options: Mapping[str, Any]
    ) -> Self:
        require_known("islands", options, CommonOptions)
        if not flag("drop_border", drop_border) and largest is None and min_volume is None and seeds is None:
            raise TypeError("islands() needs largest or min_volume, or else seeds or drop_border")
        if largest is not None and integer("largest", largest) < 1:
            raise DexelError(f"largest must be 1 or more, not {largest}")
        arguments = _given(largest=largest, min_volume=min_volume) | {"connectivity": connectivity}
        return cls("islands", arguments, {**options, **_given(seeds=seeds), "drop_border": bool(drop_border)})

    @classmethod
    def of_holes(cls, max_volume: Any, per_slice: Any, connectivity: Any, options: Mapping[str, Any]) -> Self:
        require_known("fill_holes", options, CommonOptions)
        arguments = _given(max_volume=max_volume, per_slice=per_slice) | {"connectivity": connectivity}
        return cls("fill_holes", arguments, options)

    @property
    def is_boolean(self) -> bool:
        return self.function in ("union", "intersect", "subtract")

    @property
    def is_offset(self) -> bool:
        return self.function in ("dilate", "erode", "opening", "closing", "shell")

    @property
    def has_companions(self) -> bool:
        return any(self.options.get(name) is not None for name in COMPANIONS)

    @property
    def uses_sides(self) -> bool:
        """Whether it has lengths toward the sides of the patient."""
        return any(isinstance(value, Mapping) for value in self.arguments.values())

    def with_options(self, **options: Any) -> Self:
        return replace(self, options={**self.options, **options})

    def start(self, *, whole: bool = True) -> Run:
        """Returns the run that has this request's threads and progress."""
        return Run(self.options.get("threads"), self.options.get("progress"), whole=whole)

    def step(self, order: Sequence[int] = (0, 1, 2), *, oriented: bool = True) -> _core.Step:
        """Returns the step of the pipeline, or raises if an argument is bad. The mask is an input, and no part of it.

        order: The caller's axis for each axis of the grid.
        oriented: Whether the input knows how it lies in the patient.
        """
        step = _core.Step(OPERATION_OF.get(self.function, self.function))
        for name, value in self.arguments.items():
            self._set_argument(step, name, value, order, oriented)
        for name, value in self.options.items():
            if name in _CHOICES:
                step.set(name, choice(name, value, _CHOICES[name]))
            elif name in ("binary", "overwrite", "pad", "drop_border"):
                step.set(name.replace("_", "-"), flag(name, value))
            elif name == "labels":
                step.set("label", label_list(value))
        step.require_valid()
        return step

    def _set_argument(self, step: _core.Step, name: str, value: Any, order: Sequence[int], oriented: bool) -> None:
        if name == "radius":
            step.set("radius", _radii(value, order))
        elif name == "margins":
            step.set("margins", _sides(value, oriented))
        elif name in ("inner", "outer"):
            lengths = _sides(value, oriented) if isinstance(value, Mapping) else [number(name, value)]
            step.set("from" if name == "inner" else "to", lengths)
        elif name == "largest":
            step.set("largest", min(int(value), 1 << 62))
        elif name == "per_slice":
            step.set("per-slice", str(order.index(axis_of("per_slice", value, len(order)))))
        elif name == "connectivity":
            step.set("connectivity", _connectivity(value, flat=len(order) == 2 or "per_slice" in self.arguments))
        elif name == "holes":
            for hole in value:
                step.set("drain", vector("each of holes", hole, 4))
        elif name == "direction":
            step.set("direction", vector(name, value, 3))
        elif name == "tolerance" and self.function != "compare":
            step.set("decimate", number(name, value))
        elif name == "spacing":
            step.set("spacing", number("the spacing of a mesh's rays", value))
        else:
            # Any other argument is one number, and its name is the id of its option.
            step.set(name.replace("_", "-"), number(name, value))

    def with_pitch(self, spacing: Any) -> Self:
        """Returns the request with a pitch of the rays, or as it is if that is None."""
        return replace(self, arguments={**self.arguments, **_given(spacing=spacing)})


def require_known(function: str, options: Mapping[str, Any], known: type) -> None:
    """Raises TypeError for a keyword that the TypedDict `known` lacks."""
    for name in options:
        if name not in known.__annotations__:
            raise TypeError(f"{function}() has no option {name!r}; it has {', '.join(known.__annotations__)}")


def label_list(labels: Any) -> list[int]:
    """Returns labels as the C++ code takes them: an empty list for all, and large uint64 values by their bits."""
    if labels is None:
        return []
    if hasattr(labels, "tolist"):
        labels = labels.tolist()
    several = isinstance(labels, Iterable) and not isinstance(labels, str)
    values = [integer("each label", value) for value in (labels if several else [labels])]
    if not values:
        raise DexelError("labels is empty; pass None for all of them")
    if any(value == 0 or not -(1 << 63) <= value < 1 << 64 for value in values):
        raise DexelError("labels must fit in 64 bits, and cannot be 0, which is the background")
    return [value - (1 << 64) if value >= 1 << 63 else value for value in values]


def threshold_range(threshold: Any) -> tuple[float, float] | None:
    """Returns the lowest and the highest grey value of the foreground, or None if there is no threshold."""
    if threshold is None:
        return None
    low, high = (threshold, None) if is_scalar(threshold) or len(threshold) != 2 else threshold
    return (
        -math.inf if low is None else number("threshold", low),
        math.inf if high is None else number("threshold", high),
    )


def _given(**arguments: Any) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


def _radii(radius: Any, order: Sequence[int]) -> list[float]:
    """Returns one radius, or three along the axes of the grid."""
    if is_scalar(radius) or isinstance(radius, str):
        return [number("radius", radius)]
    radii = vector("radius", radius, len(order))
    return [*(radii[axis] for axis in order), 0][:3]


def _sides(margins: Any, oriented: bool) -> list[float]:
    if not isinstance(margins, Mapping):
        raise TypeError("margins must be a mapping, such as {'L': 5, 'A': 7}")
    if not margins or not set(margins) <= set(_SIDES):
        raise DexelError(f"margins must name sides among {', '.join(_SIDES)}, not {list(margins)}")
    if not oriented:
        raise DexelError(
            "margins need to know how the array lies in the patient; pass it as, for example, "
            "dexelmorph.Image(array, spacing, direction='SPL')"
        )
    return [number(f"margin {side}", margins.get(side, 0)) for side in _SIDES]


def _connectivity(connectivity: Any, *, flat: bool) -> str:
    neighbours = integer("connectivity", connectivity)
    if flat:
        neighbours = _CONNECTIVITY_IN_SPACE.get(neighbours, neighbours)
    # The pipeline judges the number, once it fits a C++ int.
    return str(max(-1, min(neighbours, 1 << 30)))
