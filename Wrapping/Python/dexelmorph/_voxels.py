"""Arrays to dexels and back, with the rays along whichever axis is fastest in memory."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import refuse
from ._image import Image, grid_of, is_lazy, memory_order
from ._kinds import Kind, Output, unwrap, unwrap_beside
from ._options import BooleanOptions, Cleaning, Request, choice_of, threshold_range
from ._run import Run

_T = TypeVar("_T")

# Inner functions evaluate their annotations on every call, and subscripting NDArray is slow.
_Array: TypeAlias = NDArray[Any]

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
    def read(cls, image: Image, kind: Kind, options: Mapping[str, Any], context: _core.Context) -> Self:
        """Of the options it heeds `threshold`, and whether `labels` will be chosen."""
        order = _order_of(image)
        view, threshold = _plain_rays(image.array, order), _threshold(options, image.array)
        choosing = options.get("labels") is not None
        labels = _core.Labels.from_pixels(view, grid_of(image, order), threshold, choosing, kind.step, context)
        return cls(labels, kind, image.array.dtype if threshold is None else _PIXEL_TYPES[0], order)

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

    def companion(self, name: str, source: Any, options: Mapping[str, Any], context: _core.Context) -> _core.Labels:
        """A mask or a second operand. If both have a place in the patient, Core brings it onto our grid."""
        # Dexels keep their voxels here; the class itself is built on this module.
        source = getattr(source, "_dexels", source)
        if isinstance(source, Voxels):
            refuse(options, ("threshold",), "cannot change once Dexels are made; pass it to Dexels()")
            if source.kind.oriented and self.kind.oriented:
                return source.labels
            if source.order == self.order:
                self.labels.grid.require_same_voxels(source.labels.grid)
                return source.labels
            source = source.write(context)
        image, kind = unwrap_beside(source, self.kind, self.shape, self.by_array_axis(self.labels.grid.spacing))
        if kind.oriented and self.kind.oriented:
            return self.read(image, kind, options, context).labels
        _order_of(image)
        array, grid = companion_array(name, image, kind, self.shape, self.kind), self.labels.grid
        if kind.oriented:
            grid.require_same_voxels(grid_of(image, self.order))
        view, choosing = _plain_rays(array, self.order), options.get("labels") is not None
        return _core.Labels.from_pixels(view, grid, _threshold(options, array), choosing, kind.step, context)

    def morphology(self, request: Request, run: Run) -> _core.Morphology:
        morphology = request.morphology(self.order, oriented=self.kind.oriented)
        if (mask := request.options.get("mask")) is not None:
            morphology.mask = self.companion("mask", mask, {}, run.step(0.25))
        return morphology

    def apply(self, request: Request, run: Run) -> Self:
        morphology = self.morphology(request, run)
        box = self.labels.padded_box(morphology) if request.pads() else self.labels.grid.box
        return replace(self, labels=run.job.apply(self.labels, morphology, box, run.step(0.85)))

    def chosen(self, options: Mapping[str, Any], run: Run) -> _core.Labels:
        """Only the `labels` of the options, merged into one if they say `binary`."""
        return run.job.choose(self.labels, *choice_of(options), run.step(0))

    def combine(self, other: Any, operation: _core.Boolean, options: BooleanOptions, run: Run) -> Self:
        adds = operation is _core.Boolean.union
        its_own = {"threshold": options.get("threshold_b"), "labels": options.get("labels") if adds else None}
        second = self.companion("the second image", other, its_own, run.step(0.5))
        labels = run.job.combine(self.labels, second, operation, *choice_of(options), self.dtype == bool, run.step(0.8))
        return replace(self, labels=labels)

    def clean(self, cleaning: Cleaning, run: Run) -> Self:
        native = cleaning.native(self.order)
        if isinstance(native, _core.Holes):
            return replace(self, labels=run.job.fill_holes(self.labels, native, run.step(0.8)))
        axes = self.by_array_axis(range(3))
        fastest_first = [*(axes if self.kind.first_axis_fastest else axes[::-1]), 2][:3]
        return replace(self, labels=run.job.islands(self.labels, native, run.step(0.8), fastest_first))

    def write(self, context: _core.Context) -> Any:
        return self.kind.build(self.output(context))

    def output(self, context: _core.Context) -> Output:
        def write(pixels: _Array, zeroed: bool) -> None:
            self.labels.to_pixels(pixels, zeroed, context)

        return _output(self.labels.grid.box, self.dtype, self.order, write)


def apply_to_array(image: Image, kind: Kind, request: Request, run: Run) -> Any:
    """Reads, applies and writes. Core is faster in one step, if nothing here must look at the labels between."""
    options, array = request.options, image.array
    if request.pads() or options.get("mask") is not None:
        return Voxels.read(image, kind, options, run.step(0.2)).apply(request, run).write(run.step(1))
    order, threshold = _order_of(image), _threshold(options, array)
    grid, morphology = grid_of(image, order), request.morphology(order, oriented=kind.oriented)
    view = _plain_rays(array, order)

    def write(pixels: _Array, zeroed: bool) -> None:
        run.job.apply_into(view, grid, threshold, kind.step, morphology, pixels, zeroed, run.step(1))

    return kind.build(_output(grid.box, array.dtype if threshold is None else _PIXEL_TYPES[0], order, write))


def _output(
    box: _core.Box, dtype: np.dtype[Any], order: tuple[int, ...], write: Callable[[NDArray[Any], bool], None]
) -> Output:
    """`write` takes an array of slices, rows and rays, and whether it holds zeros."""
    size, start = box.size, box.start
    places = [order.index(axis) for axis in range(len(order))]

    def array() -> _Array:
        # Fresh pages are zero already, so the background is never touched.
        pixels = np.zeros(size[::-1], _core_type(dtype))
        write(pixels, True)
        return (pixels if len(order) == 3 else pixels[0]).T.transpose(places).astype(dtype, copy=False)

    def fill(target: _Array) -> None:
        write(_as_rays(target, order), False)

    return Output(
        tuple([size[place] for place in places]), dtype, tuple([start[place] for place in places]), array, fill
    )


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
    flags = view.flags
    if flags.c_contiguous and flags.aligned:
        return True
    if not flags.aligned or (view.shape[2] > 1 and view.strides[2] != view.itemsize):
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


def _order_of(image: Image) -> tuple[int, ...]:
    if image.channel_axis is not None:
        raise ValueError(f"one channel is needed here, and the image has the shape {image.array.shape}; take one")
    return memory_order(image.array)


def _threshold(options: Mapping[str, Any], array: Any) -> tuple[float, ...] | None:
    """Core compares in the pixels' type, but gets half floats as float32."""
    bounds = threshold_range(options.get("threshold"))
    if bounds is None or array.dtype.char != "e":
        return bounds
    return tuple(float(np.float16(bound)) if abs(bound) <= np.finfo(np.float16).max else bound for bound in bounds)
