"""Arrays to dexels and back, with the rays along whichever axis is fastest in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import flag
from ._image import Image, grid_of, is_lazy, memory_order
from ._kinds import Kind, Output, unwrap
from ._options import BooleanOptions, Request, Selection, Threshold, label_list, threshold_range
from ._run import Run

_T = TypeVar("_T")

# In the order of Core's PixelType.
_PIXEL_TYPES = [np.dtype(code) for code in ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8")]


@dataclass(frozen=True)
class Voxels:
    """A label image as dexels, and what it takes to give it back as it came."""

    labels: _core.Labels
    kind: Kind
    dtype: np.dtype[Any]

    # The array's axis for each axis of the grid.
    order: tuple[int, ...]

    @classmethod
    def read(cls, image: Image, kind: Kind, threshold: Threshold | None, context: _core.Context) -> Self:
        order = memory_order(image.array)
        labels = _read(image.array, grid_of(image, order), order, threshold, context)
        return cls(labels, kind, image.array.dtype if threshold is None else np.dtype(np.uint8), order)

    @classmethod
    def applied(cls, image: Image, kind: Kind, request: Request, run: Run) -> Self:
        """`read`, then `apply`. Core does both faster as one step, if nothing here must look at the labels between."""
        options, array = request.options, image.array
        looks = request.pads() or any(options.get(name) is not None for name in ("threshold", "mask", "labels"))
        if looks or array.dtype.kind == "f":
            return cls.read(image, kind, options.get("threshold"), run.step(0.2)).apply(request, run)
        order = memory_order(array)
        grid, morphology = grid_of(image, order), request.morphology(order, oriented=kind.oriented)
        labels = _core.Labels.from_applying(_plain_rays(array, order), grid, morphology, run.step(0.85))
        return cls(labels, kind, array.dtype, order)

    @classmethod
    def made(cls, labels: _core.Labels, kind: Kind | None = None, order: tuple[int, ...] = (0, 1, 2)) -> Self:
        """For labels that came from a mesh. Without a kind, their grid lies along the LPS axes."""
        if kind is None:
            _, kind = unwrap(Image(np.empty((0, 0, 0)), labels.grid.spacing, labels.grid.point((0, 0, 0))))
        return cls(labels, kind, _PIXEL_TYPES[labels.pixel_type], order)

    def by_array_axis(self, values: Sequence[_T]) -> tuple[_T, ...]:
        return tuple(values[self.order.index(axis)] for axis in range(len(self.order)))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.by_array_axis(self.labels.grid.box.size)

    def companion(self, name: str, source: Any, context: _core.Context) -> _core.Labels:
        """A mask or a second operand, with its rays along ours."""
        # Dexels keep their voxels here; the class itself is built on this module.
        source = getattr(source, "_dexels", source)
        if isinstance(source, Voxels):
            if source.order == self.order:
                return source.labels
            source = source.write(context)
        image, kind = unwrap(source)
        array = companion_array(name, image, kind, self.shape, self.kind)
        grid = grid_of(image, self.order) if kind.oriented else self.labels.grid
        return _read(array, grid, self.order, None, context)

    def morphology(self, request: Request, run: Run) -> _core.Morphology:
        morphology = request.morphology(self.order, oriented=self.kind.oriented)
        if (mask := request.options.get("mask")) is not None:
            morphology.mask = self.companion("mask", mask, run.step(0.25))
        return morphology

    def note_absent(self, morphology: _core.Morphology, run: Run) -> None:
        """A mistyped label would otherwise get no margin, and no word of it."""
        if chosen := morphology.labels:
            for label in sorted(set(chosen) - {summary.label for summary in self.labels.summarize()}):
                run.note(f"the image has no label {label}")

    def apply(self, request: Request, run: Run, *, whole: bool = True) -> Self:
        morphology = self.morphology(request, run)
        if whole:
            self.note_absent(morphology, run)
        box = self.labels.padded_box(morphology) if request.pads() else self.labels.grid.box
        return type(self)(self.labels.apply(morphology, box, run.step(0.85)), self.kind, self.dtype, self.order)

    def chosen(self, labels: Selection | None, binary: bool, context: _core.Context) -> Self:
        """Only the given labels, merged into one if `binary`."""
        result = self.labels if labels is None else self.labels.select(label_list(labels), context)
        return replace(self, labels=result.merge(1, context) if flag("binary", binary) else result)

    def combine(self, other: Any, operation: _core.Boolean, options: BooleanOptions, run: Run) -> Self:
        labels, binary = label_list(options.get("labels")) or None, options.get("binary", False)
        second = replace(self, labels=self.companion("the second image", other, run.step(0.5)))
        aside, union = run.step(0.5), operation is _core.Boolean.union
        if union:
            second = second.chosen(labels, binary or self.dtype == bool, aside)
        result = self.chosen(labels, binary, aside).labels.combine(second.labels, operation, run.step(0.8))
        if labels:
            rest = self.labels.combine(self.labels.select(labels, aside), _core.Boolean.subtract, aside)
            result = rest.combine(result, _core.Boolean.union, aside)
        return replace(self, labels=result)

    def write(self, context: _core.Context) -> Any:
        box = self.labels.grid.box
        axes = len(self.order)

        def array() -> NDArray[Any]:
            # Fresh pages are zero already, so the background is never touched.
            pixels = np.zeros(box.size[::-1], _core_type(self.dtype))
            self.labels.to_pixels(pixels, True, context)
            result = pixels.reshape(pixels.shape[-axes:]).transpose(self.by_array_axis(range(axes - 1, -1, -1)))
            return result.astype(self.dtype, copy=False)

        def fill(target: NDArray[Any]) -> None:
            self.labels.to_pixels(_as_rays(target, self.order), False, context)

        return self.kind.build(Output(self.shape, self.dtype, self.by_array_axis(box.start), array, fill))


def companion_array(name: str, image: Image, kind: Kind, shape: tuple[int, ...], beside: Kind) -> Any:
    """A bare array that goes with an image is laid out like that image's own array."""
    flip = beside.reverses_axes and not kind.oriented
    expected = shape[::-1] if flip else shape
    if image.array.shape != expected:
        raise ValueError(f"{name} has the shape {image.array.shape}, but must have {expected} to share the grid")
    return image.array.T if flip else image.array


def _core_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(np.float32) if dtype.char == "e" else dtype if dtype.isnative else dtype.newbyteorder("=")


def _as_rays(array: NDArray[Any], order: tuple[int, ...]) -> NDArray[Any]:
    """A view whose axes are slice, row and ray."""
    view = array.transpose(order[::-1])
    return view if view.ndim == 3 else view[None]


def _has_plain_rays(view: NDArray[Any]) -> bool:
    if not view.flags.aligned or (view.shape[2] > 1 and view.strides[2] != view.itemsize):
        return False
    extent = view.shape[2] * view.itemsize
    for axis in (1, 0):
        if view.shape[axis] > 1:
            if view.strides[axis] < extent or view.strides[axis] % view.itemsize:
                return False
            extent = view.strides[axis] * view.shape[axis]
    return True


def _plain_rays(array: Any, order: tuple[int, ...]) -> NDArray[Any]:
    """As Core reads them; a copy only if it must be."""
    if is_lazy(array):
        raise TypeError("this call needs its images in memory; call compute() on the Dask array first")
    view = _as_rays(array, order)
    dtype = _core_type(view.dtype)
    return view if view.dtype == dtype and _has_plain_rays(view) else view.astype(dtype, order="C")


def _read(
    array: Any, grid: _core.Grid, order: tuple[int, ...], threshold: Threshold | None, context: _core.Context
) -> _core.Labels:
    view = _plain_rays(array, order)
    if threshold is None:
        return _core.Labels.from_pixels(view, grid, context)
    return _core.Labels.from_threshold(view, grid, *threshold_range(threshold), context)
