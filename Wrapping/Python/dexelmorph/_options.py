"""The keywords that the operations share, and their types."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._run import Progress

Lengths: TypeAlias = float | Sequence[float]
Selection: TypeAlias = int | Iterable[int]
Threshold: TypeAlias = float | tuple[float | None, float | None]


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
    measure: "voxels" (default) measures between voxel centres. "surface" measures from each label's smooth surface,
        so that the margin is right on average, also across thick slices.
    round: "nearest" (default), or "outward" to change every voxel that the margin enters. No side then gets less than
        was asked.
    refine, level: A grey scan on the same lattice, and the grey value of an edge in it. The surface that is measured
        from follows that edge wherever the scan has it.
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
    measure: Literal["voxels", "surface"]
    round: Literal["nearest", "outward"]
    refine: Any
    level: float | None
    channel_axis: int | None
    threads: int | None
    progress: Progress | None


class DilateOptions(Options, total=False):
    """Dilation also takes one of these two. Each is an image on the same lattice.

    barrier: Growth goes round its non-zero voxels, and never through them. The nearest label by path wins.
    radius_map: In place of a radius, the millimetres by which each labelled voxel grows.
    """

    barrier: Any
    radius_map: Any


class CommonOptions(TypedDict, total=False):
    """Those of `Options` that islands and fill_holes take."""

    labels: Selection | None
    binary: bool
    threshold: Threshold | None
    channel_axis: int | None
    threads: int | None
    progress: Progress | None


class MapOptions(TypedDict, total=False):
    """Those of `Options` that distance, thickness and pieces take."""

    labels: Selection | None
    binary: bool
    threshold: Threshold | None
    threads: int | None
    progress: Progress | None


class CompareOptions(MapOptions, total=False):
    """A comparison also takes `threshold_b`, which is `threshold` for the second image."""

    threshold_b: Threshold | None


class BooleanOptions(CommonOptions, total=False):
    """The booleans also take `threshold_b`, which is `threshold` for the second image."""

    threshold_b: Threshold | None
